"""The ParaView plugin. ParaView loads `entry/notchlife_plugin.py`, which offers what `catalogue` lists."""
