"""A macro: colour the selected fatigue result by its life."""

from paraview_plugin.colouring import run_macro

run_macro("life")
