"""Assessing bare points, and slow, obvious MWCM to compare with."""

import numpy as np
import rainflow

import notchlife as nl

AXIAL, SHEAR = [1.0, 0, 0, 0, 0, 0], [0, 0, 0, 1.0, 0, 0]
CURVES = {"reference_cycles": 2e6, "axial_slope": 9, "torsion_slope": 12}
S35C = nl.library_material("S35C", **CURVES)
S65A = nl.library_material("S65A", **CURVES)


def cloud(**fields):
    """Points in a row, with these fields."""
    fields = {name: np.atleast_2d(values) for name, values in fields.items()}
    count = len(next(iter(fields.values())))
    return nl.Model(nl.Mesh(np.outer(np.arange(count), [1.0, 0, 0])), fields)


def local(model, loads, material=S35C, **options):
    loading = loads if isinstance(loads, nl.Loading) else nl.Loading(loads)
    return nl.assess(model, loading, material, nl.MWCM(distance="none", **options))


def specimen(loads, material=S35C, **options):
    """The one hot spot of a point with the fields "axial" and "shear"."""
    return local(cloud(axial=AXIAL, shear=SHEAR), loads, material, **options).hot_spots[0]


def resolver(n, q):
    """The six weights that give q · σ · n."""
    n, q = np.asarray(n), np.asarray(q)
    pairs = ((0, 1), (1, 2), (0, 2))
    shears = [n[..., i] * q[..., j] + n[..., j] * q[..., i] for i, j in pairs]
    return np.stack([*(n[..., i] * q[..., i] for i in range(3)), *shears], axis=-1)


def planes(count):
    """Evenly spread normals on a half sphere, with two directions in each plane."""
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - np.sqrt(5))
    n = np.stack([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z], axis=1)
    a = np.stack([-np.sin(turn), np.cos(turn), 0 * z], axis=1)
    return n, a, np.cross(n, a)


def scanned_amplitude(modes, count=20_000):
    """The largest |q · S_i · n| over many planes, and exactly over q, for modes (paths, modes, 6)."""
    n, a, b = planes(count)
    along_a, along_b = resolver(n, a), resolver(n, b)
    largest = []
    for path in modes:
        x, y = path @ along_a.T, path @ along_b.T
        xx, yy, xy = (x * x).sum(axis=0), (y * y).sum(axis=0), (x * y).sum(axis=0)
        largest.append(np.sqrt(((xx + yy) / 2 + np.sqrt((xx - yy) ** 2 / 4 + xy**2)).max()))
    return np.array(largest)


def closed_cycles(signal):
    """(range, count) of a block that is closed on itself, by the `rainflow` package."""
    top = int(np.argmax(signal))
    # The package needs three samples, and drops a last one that repeats the one before.
    ring = np.concatenate([signal[top:], signal[: top + 1]])
    ring = ring[np.append(True, np.diff(ring) != 0)]
    return [(size, count) for size, _, count, _, _ in rainflow.extract_cycles(ring) if size > 0]


def miner(signal, ratio, material, gate=0.05):
    """Damage on the modified Wöhler curve for `ratio`, with Haibach's slope below the limit."""
    limit = material.torsion_limit - (material.torsion_limit - material.axial_limit / 2) * ratio
    slope = (material.axial_slope - material.torsion_slope) * ratio + material.torsion_slope
    return sum(
        count * (size / 2 / limit) ** (slope if size / 2 >= limit else 2 * slope - 1) / material.reference_cycles
        for size, count in closed_cycles(signal)
        if size >= gate * np.ptp(signal)
    )


def noise(seed, samples, channels, smoothing=6):
    """Low-passed signals (samples, channels) of unit deviation."""
    white = np.random.default_rng(seed).normal(size=(samples + smoothing - 1, channels))
    smooth = np.stack([np.convolve(column, np.hanning(smoothing + 2)[1:-1], "valid") for column in white.T], axis=1)
    return smooth / smooth.std(axis=0)
