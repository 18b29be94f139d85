"""The fatigue methods, one module each."""
