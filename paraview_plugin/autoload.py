"""Gives the plugin to a pvpython or pvbatch that is started the usual way, since they read no list of plugins.

`notchlife install-plugin` copies this file into the user's site-packages, with a .pth file that calls `arm`. Every
Python of that version then runs it, so it imports nothing and does nothing until that one ParaView is imported.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from typing import Any


def arm(modules: str, plugin: str) -> None:
    """`modules` is the folder of ParaView's `paraview` package, and `plugin` the file to load."""
    if os.path.isfile(plugin):
        sys.meta_path.insert(0, _Watcher(modules, plugin))


class _Watcher:
    def __init__(self, modules: str, plugin: str) -> None:
        self.modules, self.plugin = modules, plugin

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        if name == "paraview.detail.pythonalgorithm":
            import inspect

            # ParaView 5.11 imports a function that Python 3.11 dropped.
            vars(inspect).setdefault("getargspec", inspect.getfullargspec)
        if name != "paraview.simple" or os.path.realpath(self.modules) not in map(os.path.realpath, path):
            return None
        from importlib.machinery import PathFinder

        spec: Any = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module

        def execute_and_load(simple: "Any") -> None:
            execute(simple)
            if "paraview_plugin.catalogue" not in sys.modules:
                try:
                    simple.LoadPlugin(self.plugin, ns=vars(simple))
                except RuntimeError:  # ParaView has printed why; scripts that need no fatigue filter go on.
                    return

        spec.loader.exec_module = execute_and_load
        return spec
