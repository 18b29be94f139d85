"""Files and Python objects as VTK data: one module for each kind."""
