"""`notchlife paraview`, `pvbatch`, `pvpython` and `pvserver`: the program itself, with the plugin loaded."""

import os
import subprocess
import sys
from collections.abc import Sequence

from notchlife.cli.paraview.packages import prepared
from notchlife.cli.paraview.programs import find_pvpython, plugin_environment, sibling
from notchlife.cli.paraview.registration import has_macros


def launch(program: str, arguments: Sequence[str]) -> int:
    """Become `program`, so that its exit status, signals and MPI rank are the caller's. Windows can only wait."""
    pvpython = find_pvpython()
    command = [str(sibling(pvpython, program)), *arguments]
    prepared(pvpython)
    # Macros that are installed already would get a second button, unless ParaView is told to ignore its settings.
    ignores_settings = bool({"--dr", "--disable-registry"} & set(arguments))
    environment = plugin_environment(macros=ignores_settings or not has_macros())
    if sys.platform != "win32":
        sys.stdout.flush()
        sys.stderr.flush()
        os.execve(command[0], command, environment)
    return subprocess.call(command, env=environment)
