"""Lets ParaView 5.11 load Python plugins on Python 3.11, which dropped a function that it imports.

The launchers put this folder on PYTHONPATH. The `sitecustomize` that it hides still runs.
"""

import importlib.machinery
import importlib.util
import inspect
import os
import sys

vars(inspect).setdefault("getargspec", inspect.getfullargspec)

_here = os.path.dirname(os.path.realpath(__file__))
_hidden = importlib.machinery.PathFinder.find_spec(
    "sitecustomize", [folder for folder in sys.path if os.path.realpath(folder) != _here]
)
# The mark stops the copies of two installations from running each other for ever.
if _hidden and _hidden.loader and not getattr(sys, "notchlife_started", False):
    vars(sys)["notchlife_started"] = True
    _hidden.loader.exec_module(importlib.util.module_from_spec(_hidden))
