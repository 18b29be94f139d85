"""Each criterion beside MWCM on the bundled shaft; what the Carpinteri-Spagnoli guard costs, and how its work grows."""

import tracemalloc
from dataclasses import replace

import numpy as np
from cases import MATERIAL, SHAFT, low_passed, random_cloud
from timing import heading, report, seconds

import notchlife as nl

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


def compare(title, model, loading, distance, target="", without=None):
    """Times are those of `assess` when the loads change: the surface and its focus paths are known."""

    def timed(method):
        return seconds(lambda: nl.assess(model, loading, MATERIAL, replace(method, distance=distance)), repeats=5)

    heading(f"{title}, distance = {distance}")
    baseline = timed(nl.MWCM(screening=False))
    report("MWCM", 1000 * baseline, "ms")
    times = {label: timed(method) for label, method in METHODS.items() if label != without}
    for label, time in times.items():
        report(label, time / baseline, "× MWCM", target)
    guard = times["Carpinteri-Spagnoli"] / timed(nl.CarpinteriSpagnoli(as_published=True))
    report("Carpinteri-Spagnoli with its guard", guard, "× as published")


def on_the_shaft():
    shaft = nl.read_model(SHAFT)
    for phase, without in ((0, None), (90, "von Mises MWCM")):
        cycle = nl.Loading([nl.Load("S_bending", amplitude=100), nl.Load("S_torsion", amplitude=60, phase=phase)])
        for distance in ("point", "none"):
            compare(f"The shaft under bending and torsion at {phase}°", shaft, cycle, distance, "under 10", without)
    bending, torsion = low_passed(10_000, 2)
    road = nl.Loading([nl.Load("S_bending", history=30 * bending), nl.Load("S_torsion", history=20 * torsion)])
    compare("The shaft under two channels of 10,000 samples", shaft, road, "point", without="von Mises MWCM")


def cost(points, loads):
    """The time and the peak memory of Carpinteri-Spagnoli on a cloud."""
    model = random_cloud(points, len(loads))

    def work():
        nl.assess(model, nl.Loading(loads), MATERIAL, nl.CarpinteriSpagnoli(distance="none"))

    time = seconds(work)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([time, peak])


def growth():
    def recorded(channels):
        return [nl.Load(str(i), history=40 * values) for i, values in enumerate(channels)]

    def sinusoids(samples):
        return np.sin(0.0731 * np.arange(samples) + [[0], [np.pi / 2]])

    cycle = [nl.Load("0", amplitude=50), nl.Load("1", amplitude=40, phase=90)]
    cases = {
        "100,000 to 1,000,000 points, a cycle": lambda times: cost(100_000 * times, cycle),
        "10,000 to 100,000 samples, 4 random channels": lambda times: cost(
            5000, recorded(low_passed(10_000 * times, 4))
        ),
        "10,000 to 100,000 samples, 2 sinusoids": lambda times: cost(5000, recorded(sinusoids(10_000 * times))),
    }
    heading("Carpinteri-Spagnoli with ten times the work")
    for label, measure in cases.items():
        for what, ratio in zip(("time", "memory"), measure(10) / measure(1), strict=True):
            report(f"{label}: {what}", ratio, "×", "under 11")


def main():
    on_the_shaft()
    growth()


if __name__ == "__main__":
    main()
