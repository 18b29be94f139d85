"""The non-local energy method beside local MWCM, and how its time and memory grow with points and samples."""

import sys
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from cases import MATERIAL, history_loading, low_passed
from timing import heading, report, seconds

import notchlife as nl

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import meshes

STEEL = replace(MATERIAL, rotating_bending_limit=250.0, youngs_modulus=210e3, poisson_ratio=0.3)
ENERGY, LOCAL = nl.NonLocalEnergy(), nl.MWCM(distance="none", screening=False)


def holed_plate(kind: str, points: int) -> nl.Model:
    """Kirsch's fields in a thick plate, turned so that all six components work."""
    side = round(points ** (1 / 3) / (2 if kind == "tetra10" else 1))
    plate = meshes.holed_plate(kind, cells=(side, side, side), quarter=True)
    return meshes.turned(replace(plate, fields={name: plate.fields[name] for name in ("tension", "shear")}))


def cycle(phase: float) -> nl.Loading:
    return nl.Loading([nl.Load("tension", 110), nl.Load("shear", 55, phase=phase)])


def afresh(model: nl.Model, loading: nl.Loading, method: nl.MWCM | nl.NonLocalEnergy) -> Callable[[], object]:
    """An assessment that finds nothing cached with its mesh."""
    return lambda: nl.assess(replace(model, mesh=replace(model.mesh)), loading, STEEL, method)


def peak_memory(work: Callable[[], object]) -> float:
    """The most that `work` holds at once, in MiB."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def cycles(kind: str) -> None:
    small, large = holed_plate(kind, 100_000), holed_plate(kind, 1_000_000)
    heading(f"Non-local energy under a cycle, {len(large.mesh.points):,} points of {kind}")
    for phase in (0, 90):
        first, local = (seconds(afresh(large, cycle(phase), method), 2) for method in (ENERGY, LOCAL))
        report(f"two channels at {phase}°, with the V* bodies", first / local, "times local MWCM's time", "at most 5")
    report("  that is", first, "s")
    report("again on the same mesh", seconds(lambda: nl.assess(large, cycle(90), STEEL, ENERGY), 2), "s")
    tenfold = 10 * len(small.mesh.points) / len(large.mesh.points)
    less, more = (afresh(model, cycle(90), ENERGY) for model in (small, large))
    report("ten times the points: time", tenfold * first / seconds(less), "times", "under 11")
    report("ten times the points: memory", tenfold * peak_memory(more) / peak_memory(less), "times", "under 11")


def histories() -> None:
    plate = holed_plate("hexahedron8", 125)
    points = len(plate.mesh.points)
    heading(f"Non-local energy under two low-passed channels, {points:,} points")
    short, long = (history_loading(plate, np.array([[45], [22]]) * low_passed(n, 2)) for n in (2000, 20_000))
    for label, method in (("as published", nl.NonLocalEnergy(as_published=True)), ("with the guards", ENERGY)):
        less, more = (afresh(plate, loading, method) for loading in (short, long))
        time = seconds(more, 1)
        report(f"20,000 samples, {label}", points * 20_000 / time / 1e6, "million samples/s")
        report("  ten times the samples: time", time / seconds(less, 1), "times", "under 11")
        added = (peak_memory(more) - peak_memory(less)) * 2**20 / 18_000
        report("  memory for each further sample, whatever the points", added, "bytes")


def main() -> None:
    for kind in ("tetra10", "hexahedron8"):
        cycles(kind)
    histories()


if __name__ == "__main__":
    main()
