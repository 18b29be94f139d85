"""The part as a body: its cells, its free surface and the paths into it."""
