"""A macro: colour the selected fatigue result by its safety factor."""

from paraview_plugin.colouring import run_macro

run_macro("safety_factor")
