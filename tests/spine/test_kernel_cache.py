import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import notchlife

SCRIPT = """
import logging; logging.basicConfig(level=logging.INFO)
from notchlife.kernels.wohler import Curves, reference_shear
from notchlife.kernels.doubled import doubled
print(doubled(Curves(145.0, 28.5, -1.0, 2.0, 1.0, 9.0, 12.0, 2e6, 0)))
"""
DOUBLED = """
from notchlife.kernels.jit import kernel
from notchlife.kernels.wohler import reference_shear

@kernel
def doubled(curves):
    return 2 * reference_shear(curves, 1.0)
"""


@pytest.fixture
def install(tmp_path):
    """A copy of the package, with one more kernel that calls a kernel of another file."""
    package = tmp_path / "site" / "notchlife"
    shutil.copytree(Path(notchlife.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__", "data"))
    (package / "kernels" / "doubled.py").write_text(DOUBLED)
    return package


def started(install, cache):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(install.parent), "XDG_CACHE_HOME": str(cache)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-B", "-c", SCRIPT], env=environment, text=True, **pipes)


def outcome(process):
    """What it printed, and whether it said that it compiles."""
    printed, said = process.communicate()
    assert process.returncode == 0, said
    return float(printed), "Compiling kernels" in said


def test_one_of_several_processes_compiles_and_a_changed_callee_compiles_again(install, tmp_path):
    files = sorted(install.rglob("*"))
    processes = [started(install, tmp_path / "cache") for _ in range(3)]
    assert sorted(map(outcome, processes)) == [(233, False), (233, False), (233, True)]
    assert sorted(install.rglob("*")) == files  # so a read-only install does as well

    callee = install / "kernels" / "wohler.py"
    callee.write_text(callee.read_text().replace("torsion_limit - curves.loss", "torsion_limit + curves.loss"))
    assert outcome(started(install, tmp_path / "cache")) == (347, True)


def test_with_nowhere_to_cache_it_still_runs(install, tmp_path):
    (tmp_path / "file").touch()
    assert outcome(started(install, tmp_path / "file")) == (233, True)
