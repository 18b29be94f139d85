"""What a user waits for besides the work: the start of a command, and the first compilation."""

import os
import tempfile
from pathlib import Path

import tomli_w
from cases import MATERIAL_KEYS, SHAFT, low_passed
from timing import command, heading, report

LIBRARIES = "import numpy, scipy, numba, meshio, pyvista, matplotlib.pyplot"
METHODS = ("mwcm", "carpinteri-spagnoli", "notch-critical-plane", "nonlocal-energy")


def first_run(folder: Path, method: str, loads: list[dict], cache: str) -> float:
    """How much longer a job takes the first time."""
    keys = {"model": {"file": str(SHAFT)}, "material": MATERIAL_KEYS, "load": loads, "method": {"name": method}}
    (folder / "job.toml").write_text(tomli_w.dumps(keys))
    first, second = (
        command(["-m", "notchlife", "run", folder / "job.toml"], 1, NUMBA_CACHE_DIR=cache)[0] for _ in "12"
    )
    return first - second


def main() -> None:
    heading("Start-up")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        report("notchlife --help", command(["-m", "notchlife", "--help"], 3)[0], "s")
        demo = command(["-m", "notchlife", "demo", "--out", folder], 4)[0]
        report("notchlife demo", demo, "s")
        report(f"  against {LIBRARIES}", demo / command(["-c", LIBRARIES], 4)[0], "times", "under 3")

        heading("The first compilation, each from an empty cache, and then for a history")
        low_passed(500, 1)[0].tofile(folder / "road.csv", os.linesep)
        cycle = [{"stress": "S_bending", "amplitude": 100.0}]
        history = [{"stress": "S_bending", "history": "road.csv", "scale": 30.0}]
        for method in METHODS:
            report(f"{method}, a cycle", first_run(folder, method, cycle, str(folder / method)), "s")
            report("  a history", first_run(folder, method, history, str(folder / method)), "s")


if __name__ == "__main__":
    main()
