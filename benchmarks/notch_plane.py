"""The notch critical plane beside MWCM on the bundled shaft, what its guard costs, and how it scales."""

import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomli_w
from cases import MATERIAL, MATERIAL_KEYS, SHAFT, low_passed
from timing import command, heading, report, seconds

import notchlife as nl
from notchlife.geometry.solid import solid_of

NOTCH = nl.NotchCriticalPlane()
CYCLE = [{"stress": "S_bending", "amplitude": 100.0}, {"stress": "S_torsion", "amplitude": 60.0, "phase": 90.0}]


def road(samples):
    bending, torsion = low_passed(samples, 2)
    return nl.Loading([nl.Load("S_bending", history=40 * bending), nl.Load("S_torsion", history=25 * torsion)])


def first_time(model, loading, method):
    """With the surface and the focus paths still to find: a copy of the mesh is new to the caches."""
    return seconds(lambda: nl.assess(replace(model, mesh=replace(model.mesh)), loading, MATERIAL, method))


def next_time(model, loading, method):
    return seconds(lambda: nl.assess(model, loading, MATERIAL, method))


def compare(title, shaft, loading, target):
    heading(title)
    for label, time in (("a new model", first_time), ("again, with the surface known", next_time)):
        ours, theirs = time(shaft, loading, NOTCH), time(shaft, loading, nl.MWCM())
        report(f"{label}: {ours:.3g} s", ours / theirs, "× MWCM", target)
    for label, method in (
        ("as published", replace(NOTCH, as_published=True)),
        ("fitted", replace(NOTCH, field="fitted")),
    ):
        report(label, next_time(shaft, loading, method) / ours, "× the default")


def whole_command(name):
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job.toml")
        keys = {"model": {"file": str(SHAFT)}, "material": MATERIAL_KEYS, "load": CYCLE, "method": {"name": name}}
        job.write_text(tomli_w.dumps(keys))
        return command(["-m", "notchlife", "run", job, "--out", job.with_suffix(".vtu")])[0]


def cost(model, loading):
    """The time, and the peak of the memory that the assessment takes."""
    time = next_time(model, loading, NOTCH)
    tracemalloc.start()
    nl.assess(model, loading, MATERIAL, NOTCH)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([time, peak])


def scale(shaft):
    heading("The notch critical plane with ten times the work")
    tenth = np.ones(len(shaft.mesh.points), bool)
    tenth[solid_of(shaft.mesh).surface_points[::10]] = False
    few = replace(shaft, excluded=tenth)
    base = cost(few, road(10_000))
    for what, model, samples in (("points", shaft, 10_000), ("samples", few, 100_000)):
        time, memory = cost(model, road(samples)) / base
        report(f"ten times the {what}: time", time, "×", "under 11")
        report(f"ten times the {what}: memory", memory, "×", "under 11")


def main():
    shaft = nl.read_model(SHAFT)
    cycle = nl.Loading([nl.Load(**keys) for keys in CYCLE])
    compare("The notch critical plane on the shaft under bending and torsion at 90°", shaft, cycle, "under 10")
    report("the whole command", whole_command(NOTCH.name) / whole_command("mwcm"), "× MWCM", "under 10")
    compare(
        "The notch critical plane on the shaft under two channels of 10,000 samples", shaft, road(10_000), "under 30"
    )
    scale(shaft)


if __name__ == "__main__":
    main()
