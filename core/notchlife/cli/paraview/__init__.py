"""Finding a ParaView and preparing it for the plugin. Nothing here runs inside ParaView."""
