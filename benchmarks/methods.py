"""Each criterion beside MWCM on the bundled shaft, and what the Carpinteri-Spagnoli guard costs."""

from dataclasses import replace
from importlib.resources import files

import numpy as np
from scipy.signal import lfilter
from timing import heading, report, seconds

import notchlife as nl
from notchlife.problems import pose

STEEL = nl.library_material("S35C", axial_slope=9, torsion_slope=12, reference_cycles=2e6)
METHODS = {
    "Carpinteri-Spagnoli": nl.CarpinteriSpagnoli(),
    "Carpinteri-Spagnoli, weighted axes": nl.CarpinteriSpagnoli(axes="weighted"),
    "von Mises MWCM": nl.VonMisesMWCM(),
    "Crossland": nl.Crossland(),
    "Dang Van": nl.DangVan(),
    "Papadopoulos, plane": nl.Papadopoulos(variant="plane"),
    "Papadopoulos, integral": nl.Papadopoulos(variant="integral"),
    "Findley": nl.Findley(),
    "Matake": nl.Matake(),
}


def field_time(model, loading, method):
    """The time for the field alone: the hot spots and warnings would cost every method the same."""
    ((resolved, problem),) = pose(model, loading.signals(), STEEL, method)
    return seconds(lambda: resolved.assess(problem))


def compare(title, model, loading, distance, target=""):
    heading(f"{title}, distance = {distance}")
    baseline = field_time(model, loading, nl.MWCM(distance=distance))
    report("MWCM", 1000 * baseline, "ms")
    for label, method in METHODS.items():
        if method.refusal(STEEL, loading.signals()) is None:
            report(label, field_time(model, loading, replace(method, distance=distance)) / baseline, "× MWCM", target)
    guarded, published = (
        field_time(model, loading, nl.CarpinteriSpagnoli(distance=distance, as_published=off)) for off in (False, True)
    )
    report("Carpinteri-Spagnoli with its guard", guarded / published, "× as published")


def main():
    shaft = nl.read_model(files("notchlife") / "data" / "shaft.vtu")
    for phase in (0, 90):
        cycle = nl.Loading([nl.Load("S_bending", amplitude=100), nl.Load("S_torsion", amplitude=60, phase=phase)])
        for distance in ("point", "none"):
            compare(f"The shaft under bending and torsion at {phase}°", shaft, cycle, distance, "under 10")
    bending, torsion = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=(2, 10_000)))
    road = nl.Loading([nl.Load("S_bending", history=12 * bending), nl.Load("S_torsion", history=8 * torsion)])
    compare("The shaft under two channels of 10,000 samples", shaft, road, "point")


if __name__ == "__main__":
    main()
