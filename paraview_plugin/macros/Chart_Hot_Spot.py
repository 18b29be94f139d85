"""A macro: explain the selected fatigue result's worst hot spot in charts. Fatigue Inspect then chooses another."""

from paraview_plugin.charting import run_macro

run_macro()
