"""What one ParaView's Python is, asked once and remembered until it changes."""

import hashlib
import json
import os
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from packaging.version import Version

from notchlife.cli.paraview.programs import PLUGIN_FOLDER, plain_environment
from notchlife.errors import InputError
from notchlife.io.atomic import replacing
from paraview_plugin.host import MARK, data_folder

_SCRIPT = PLUGIN_FOLDER / "host.py"


@dataclass(frozen=True)
class Host:
    """A ParaView. `modules` is the folder of its `paraview` package. `versions` has NumPy and each package that the
    plugin needs, with None for those that it lacks."""

    pvpython: Path
    version: str
    modules: str
    python: str
    machine: str
    versions: dict[str, str | None]
    packages_name: str
    user_site: str
    search_path: list[str]

    @property
    def packages(self) -> Path:
        """Our folder for what it lacks."""
        return data_folder() / self.packages_name


def probe(pvpython: Path) -> Host:
    """Describe the ParaView that `pvpython` belongs to, or say why the plugin cannot run in it."""
    settings = [os.environ.get(name) for name in ("PYTHONPATH", "PYTHONNOUSERSITE", "PYTHONUSERBASE")]
    memo = data_folder() / f"host-{hashlib.sha256(repr([pvpython, _SCRIPT, settings]).encode()).hexdigest()[:12]}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        kept = json.loads(memo.read_text(encoding="utf-8"))
        if kept["stamps"] == _stamps(host := Host(pvpython, **kept["host"])):
            return host
    answer = run_script(pvpython, [str(_SCRIPT)], plain_environment())
    host = Host(pvpython, **answer)
    if Version(host.python) < Version("3.10") or Version(host.versions["numpy"] or "0") < Version("1.24"):
        raise InputError(
            f"ParaView {host.version} has Python {host.python} and NumPy {host.versions['numpy']}; the plugin needs "
            "3.10 and 1.24. Install a newer ParaView, and set NOTCHLIFE_PARAVIEW to its folder."
        )
    with replacing(memo) as (path,):
        path.write_text(json.dumps({"host": answer, "stamps": _stamps(host)}), encoding="utf-8")
    return host


def run_script(pvpython: Path, arguments: Sequence[str], environment: dict[str, str]) -> dict:
    """Run a script of ours, and return the JSON that it prints after `MARK`."""
    done = subprocess.run(
        [pvpython, *arguments], env=environment, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    for line in done.stdout.splitlines():
        if line.startswith(MARK):
            return json.loads(line.removeprefix(MARK))
    last_words = "\n".join((done.stdout + done.stderr).strip().splitlines()[-15:])
    raise InputError(f"{pvpython} failed with status {done.returncode}:\n{last_words}")


def _stamps(host: Host) -> list[int]:
    """Times that change when ParaView, or any package that it sees, is installed or removed."""
    paths: list[Path | str] = [host.pvpython, _SCRIPT, host.user_site, *host.search_path]
    return [os.stat(path).st_mtime_ns if os.path.exists(path) else 0 for path in paths]
