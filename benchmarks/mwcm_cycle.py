"""MWCM under two channels out of phase, beside a NumPy scan of planes and FLife's search for the plane."""

import tempfile
from pathlib import Path

import numpy as np
from cases import MATERIAL, SHAFT, random_cloud, write_job
from FLife.multiaxial.cplane import max_variance
from timing import command, heading, report, seconds

import notchlife as nl

POINTS = 1_000_000
LOADS = [{"stress": "0", "amplitude": 60.0}, {"stress": "1", "amplitude": 40.0, "phase": 90.0}]


def scan(sine: np.ndarray, cosine: np.ndarray) -> np.ndarray:
    """The largest shear amplitude over planes and directions in steps of 10°."""
    theta, phi, psi = (grid.ravel() for grid in np.meshgrid(*[np.radians(np.arange(0, 180, 10))] * 3))
    n = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    a = np.stack([-np.sin(phi), np.cos(phi), 0 * phi])
    q = np.cos(psi) * a + np.sin(psi) * np.cross(n, a, axis=0)
    weights = np.concatenate([n * q, n * np.roll(q, -1, axis=0) + q * np.roll(n, -1, axis=0)])
    parts = np.array_split(np.arange(len(sine)), len(sine) // 100)
    return np.sqrt(np.concatenate([((sine[p] @ weights) ** 2 + (cosine[p] @ weights) ** 2).max(axis=1) for p in parts]))


def flife(sine: np.ndarray, cosine: np.ndarray) -> None:
    for modes in np.stack([sine, cosine], axis=1)[:, :, [0, 1, 2, 3, 5, 4]]:
        max_variance((modes.T @ modes / 2)[None], 1.0, "maxshear")


def main() -> None:
    heading(f"MWCM, two channels out of phase, {POINTS:,} unrelated points")
    model, loading = random_cloud(POINTS, 2), nl.Loading([nl.Load(**load) for load in LOADS])
    sine, cosine = 60 * model.fields["0"][:20_000], 40 * model.fields["1"][:20_000]
    method = nl.MWCM(distance="none")
    ours = POINTS / seconds(lambda: nl.assess(model, loading, MATERIAL, method))
    scanned = len(sine) / seconds(lambda: scan(sine, cosine))
    report("ours, in memory", ours / 1e6, "million points/s")
    report("  against the NumPy scan in 10° steps", ours / scanned, "times", "40")
    report("  against FLife's max_variance", ours * seconds(lambda: flife(sine[:50], cosine[:50]), 1) / 50, "times")
    found = nl.assess(model, loading, MATERIAL, method)["shear_amplitude"][: len(sine)]
    report("  the scan's amplitude is low by up to", 100 * np.max(1 - scan(sine, cosine) / found), "%")
    with tempfile.TemporaryDirectory() as folder:
        loads = [load | {"stress": f"S{load['stress']}"} for load in LOADS]
        time, memory = command(write_job(Path(folder), model, loads, {"distance": "none"}))
        report("the whole command, against the scan", POINTS / time / scanned, "times", "10")
        report("  its peak memory", memory, "MiB")
        time, _ = command(["-m", "notchlife", "run", SHAFT.with_suffix(".toml"), "--out", Path(folder, "shaft.vtu")])
        report("the whole command on the shaft, by the point method", time, "s", "under 5")


if __name__ == "__main__":
    main()
