"""Each stress method beside MWCM on the bundled shaft, and what the guards cost."""

import tempfile
from dataclasses import replace
from pathlib import Path

import tomli_w
from cases import MATERIAL_KEYS, SHAFT, afresh, again, low_passed
from timing import command, heading, report, seconds

import notchlife as nl

METHODS = {
    "MWCM": nl.MWCM(screening=False),
    "Carpinteri-Spagnoli": nl.CarpinteriSpagnoli(),
    "Carpinteri-Spagnoli, weighted axes": nl.CarpinteriSpagnoli(axes="weighted"),
    "notch critical plane": nl.NotchCriticalPlane(),
    "notch critical plane, fitted": nl.NotchCriticalPlane(field="fitted"),
    "von Mises MWCM": nl.VonMisesMWCM(),
    "Crossland": nl.Crossland(),
    "Dang Van": nl.DangVan(),
    "Papadopoulos, plane": nl.Papadopoulos(variant="plane"),
    "Papadopoulos, integral": nl.Papadopoulos(variant="integral"),
    "Findley": nl.Findley(),
    "Matake": nl.Matake(),
}
GUARDED = ("MWCM", "Carpinteri-Spagnoli", "notch critical plane")


def cycle(phase: float) -> list[dict]:
    return [{"stress": "S_bending", "amplitude": 100.0}, {"stress": "S_torsion", "amplitude": 60.0, "phase": phase}]


def compare(title: str, shaft: nl.Model, loading: nl.Loading, target: str, proportional: bool = False) -> None:
    heading(f"The shaft by the point method, {title}")
    for kind, work in (("a new model", afresh), ("the surface known", again)):
        labels = [label for label in METHODS if proportional or label != "von Mises MWCM"]
        times = {label: seconds(work(shaft, loading, METHODS[label])) for label in labels}
        report(f"{kind}: MWCM", 1000 * times["MWCM"], "ms")
        for label in labels[1:]:
            report(f"  {label}", times[label] / times["MWCM"], "× MWCM", target)
    for label in GUARDED:
        published = seconds(again(shaft, loading, replace(METHODS[label], as_published=True)))
        report(f"{label} with its guards", times[label] / published, "× as published")


def whole_command(name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job.toml")
        keys = {"model": {"file": str(SHAFT)}, "material": MATERIAL_KEYS, "load": cycle(90.0), "method": {"name": name}}
        job.write_text(tomli_w.dumps(keys))
        return command(["-m", "notchlife", "run", job, "--out", job.with_suffix(".vtu")])[0]


def main() -> None:
    shaft = nl.read_model(SHAFT)
    for phase in (0.0, 90.0):
        loading = nl.Loading([nl.Load(**keys) for keys in cycle(phase)])
        compare(f"bending and torsion at {phase:g}°", shaft, loading, "under 10", proportional=not phase)
    baseline = whole_command("mwcm")
    for name in ("carpinteri-spagnoli", "notch-critical-plane"):
        report(f"the whole command, {name}", whole_command(name) / baseline, "× MWCM", "under 10")
    bending, torsion = low_passed(10_000, 2)
    road = nl.Loading([nl.Load("S_bending", history=40 * bending), nl.Load("S_torsion", history=25 * torsion)])
    compare("two channels of 10,000 samples", shaft, road, "under 30")


if __name__ == "__main__":
    main()
