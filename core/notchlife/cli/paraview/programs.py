"""Where ParaView's programs are, and the environment that they are started in."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import paraview_plugin
from notchlife.errors import InputError
from paraview_plugin.host import data_folder

PLUGIN_FOLDER = Path(paraview_plugin.__file__).resolve().parent
PLUGIN_FILE = PLUGIN_FOLDER / "entry" / "notchlife_plugin.py"
MACROS = PLUGIN_FOLDER / "macros"

# A program that inherits these takes itself for a rank of the running job.
_MPI_PREFIXES = ("OMPI_", "PMI_", "PMIX_", "HYDRA_", "I_MPI_")
# Where the programs lie below a folder that a user may name; the last two are a macOS bundle's.
_BELOW = (".", "bin", "Contents/bin", "Contents/MacOS")


def choice_file() -> Path:
    """The file in which `install-plugin` notes the ParaView that it was given."""
    return data_folder() / "paraview.txt"


def find_pvpython(place: str | None = None) -> Path:
    """The pvpython of the ParaView at `place`, a folder or any of its programs; else of the one in use."""
    if place := place or os.environ.get("NOTCHLIFE_PARAVIEW"):
        if found := _program_at(Path(shutil.which(place) or place).expanduser(), "pvpython"):
            return found
        raise InputError(f"{place}: no pvpython there. Name ParaView's folder, or one of its programs.")
    for candidate in _usual_places():
        if found := _program_at(candidate, "pvpython"):
            return found
    raise InputError(
        "ParaView with Python was not found. Install it (Debian, Ubuntu: apt install paraview python3-paraview), "
        "or set NOTCHLIFE_PARAVIEW to its folder."
    )


def sibling(pvpython: Path, program: str) -> Path:
    """Another program of the same ParaView."""
    if found := _program_at(pvpython, program):
        return found
    raise InputError(f"the ParaView in {pvpython.parent} has no {program}.")


def plain_environment() -> dict[str, str]:
    """The environment for a short run of our own: outside any MPI job, and with no plugin."""
    dropped = (*_MPI_PREFIXES, "PYTHONHOME", "PV_PLUGIN_")
    return {name: value for name, value in os.environ.items() if not name.startswith(dropped)}


def plugin_environment(macros: bool) -> dict[str, str]:
    """The caller's environment, with what makes ParaView load the plugin."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONHOME"}
    folders = {"PYTHONPATH": PLUGIN_FOLDER / "startup", "PV_PLUGIN_PATH": PLUGIN_FILE.parent}
    folders |= {"PV_MACRO_PATH": MACROS} if macros else {}
    for name, folder in folders.items():
        others = [entry for entry in environment.get(name, "").split(os.pathsep) if entry and entry != str(folder)]
        environment[name] = os.pathsep.join([str(folder), *others])
    return environment


def _usual_places() -> Iterator[Path]:
    if choice_file().is_file():
        yield Path(choice_file().read_text(encoding="utf-8"))
    yield from (Path(found) for name in ("paraview", "pvpython") if (found := shutil.which(name)))
    parents = [Path("/Applications"), Path.home() / "Applications", Path("/opt"), Path.home()]
    if sys.platform == "win32":
        parents = [Path(os.environ.get("PROGRAMFILES", "C:/Program Files"))]
    found_there = [folder for parent in parents for folder in parent.glob("[Pp]ara[Vv]iew*")]
    yield from sorted(found_there, key=lambda folder: [int(n) for n in re.findall(r"\d+", folder.name)], reverse=True)


def _program_at(place: Path, program: str) -> Path | None:
    folders = [place]
    if place.is_file():
        # A link on the PATH stands for the installation that it points into.
        folders = [place.resolve().parent, place.parent]
        folders += [folder.parents[1] for folder in folders if folder.parent.name == "Contents"]
    name = f"{program}.exe" if sys.platform == "win32" else program
    candidates = (folder / below / name for folder in folders for below in _BELOW)
    return next((path.absolute() for path in candidates if path.is_file() and os.access(path, os.X_OK)), None)
