"""Two MPI ranks of one thread against one, in pvbatch, on a plate of quadratic tetrahedra that is cut in halves."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import tomli_w
from cases import low_passed
from timing import heading, report

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from meshes import holed_plate
from model_files import grid_of
from thread_ranks import STEEL, cut, write_pieces

CYCLE = [{"stress": "tension", "amplitude": 120.0}, {"stress": "shear", "amplitude": 60.0, "phase": 90.0}]
HISTORY = [{"stress": name, "history": "road.csv", "column": name} for name in ("tension", "shear")]
SAMPLES = 20_000
#: For each, the loads and the method's keys.
CASES = {
    f"MWCM, point method, {SAMPLES:,} samples": (HISTORY, {"screening": False}),
    "MWCM, point method, a cycle": (CYCLE, {}),
    "MWCM at every point, a cycle": (CYCLE, {"distance": "none"}),
    "non-local energy, a cycle": (CYCLE, {"name": "nonlocal-energy"}),
}

# The model is read before the clock starts. Each run moves it, so that nothing is remembered of its mesh.
SCRIPT = """
import json, sys, time
from paraview.simple import *

def timed(source, case, shift):
    moved = Transform(Input=source, TransformAllInputVectors=0)
    moved.Transform.Translate = [0, 0, shift]
    moved.UpdatePipeline()
    result, times = FatigueJob(Input=moved), []
    for job in (f"{case}.toml", f"{case}-again.toml"):
        result.JobFile, began = job, time.perf_counter()
        result.UpdatePipeline()
        times.append(time.perf_counter() - began)
    assert "safety_factor" in result.PointData.keys()
    Delete(result)
    Delete(moved)
    return times

small, large, cases = OpenDataFile("small.pvtu"), OpenDataFile("large.pvtu"), range(int(sys.argv[1]))
for case in cases:
    timed(small, case, 0)
print("times", json.dumps([[timed(large, case, 2 * case + run) for run in range(2)] for case in cases]))
"""


def write_plate(path: Path, cells: tuple[int, int, int], ranks: int) -> int:
    model = holed_plate("tetra10", radius=2, thickness=6, cells=cells, outer=8)
    grid = grid_of(model.mesh, {name: model.fields[name] for name in ("tension", "shear")})
    write_pieces(path, cut(grid, (grid.cell_centers().points[:, 0] > 0) * (ranks - 1)))
    return grid.n_points


def seconds_on(ranks: int, folder: Path) -> np.ndarray:
    """The shortest times (cases, 2) of a first Apply, and of another with a new load."""
    command = ["mpiexec", "-n", str(ranks), sys.executable, "-m", "notchlife", "pvbatch", "timed.py", str(len(CASES))]
    settings = ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM")
    environment = os.environ | dict.fromkeys((*settings, "OMPI_MCA_rmaps_base_oversubscribe"), "1")
    done = subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return np.min(json.loads(done.stdout.partition("times")[2].splitlines()[0]), axis=1)


def main() -> None:
    times = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "timed.py").write_text(SCRIPT)
        np.savetxt(folder / "road.csv", 30 * low_passed(SAMPLES, 2).T, "%.6g", ",", header="tension,shear", comments="")
        for case, (loads, method) in enumerate(CASES.values()):
            for suffix, unit in (("", 1.0), ("-again", 0.95)):
                keys = {"material": STEEL, "load": [load | {"unit_load": unit} for load in loads], "method": method}
                (folder / f"{case}{suffix}.toml").write_text(tomli_w.dumps(keys))
        for ranks in (1, 2):
            write_plate(folder / "small.pvtu", (4, 12, 2), ranks)
            points = write_plate(folder / "large.pvtu", (40, 120, 24), ranks)
            times.append(seconds_on(ranks, folder))
    heading(f"Two MPI ranks of one thread against one, {points:,} points")
    for title, one, two in zip(CASES, *times, strict=True):
        report(f"{title} ({one[0]:.2g} s on one)", one[0] / two[0], "times as fast", "1.7")
        report(f"  again with a new load ({one[1]:.2g} s on one)", one[1] / two[1], "times as fast", "1.7")


if __name__ == "__main__":
    main()
