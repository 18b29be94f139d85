"""Material constants from test results. `sn_curve`, `mean_stress` and `notch` take numbers; `run` reads the files."""
