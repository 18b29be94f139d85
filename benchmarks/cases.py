"""Inputs that the benchmarks share."""

from pathlib import Path

import numpy as np
import tomli_w
from scipy import signal

import notchlife as nl

MATERIAL_KEYS = {"name": "S35C", "reference_cycles": 2e6, "axial_slope": 9.0, "torsion_slope": 12.0}
ENERGY_KEYS = MATERIAL_KEYS | {"rotating_bending_limit": 250.0, "youngs_modulus": 210e3, "poisson_ratio": 0.3}
MATERIAL = nl.library_material(**MATERIAL_KEYS)
SHAFT = Path(nl.__file__).parent / "data" / "shaft.vtu"


def random_cloud(points: int, channels: int) -> nl.Model:
    """Points with unrelated stresses, so that none is easier than another. The fields are "0", "1" and so on."""
    random = np.random.default_rng(0)
    fields = {str(i): random.normal(size=(points, 6)) for i in range(channels)}
    return nl.Model(nl.Mesh(random.uniform(0, 100, (points, 3))), fields)


def low_passed(samples: int, channels: int) -> np.ndarray:
    """Gaussian noise (channels, samples) of unit deviation, filtered at a twentieth of the sampling rate."""
    white = np.random.default_rng(1).normal(size=(channels, samples))
    smooth = signal.sosfilt(signal.butter(4, 0.1, output="sos"), white)
    return smooth / smooth.std(axis=1, keepdims=True)


def history_loading(model: nl.Model, channels: np.ndarray) -> nl.Loading:
    """One channel on each of the model's fields."""
    return nl.Loading([nl.Load(name, history=channel) for name, channel in zip(model.fields, channels, strict=True)])


def write_job(folder: Path, model: nl.Model, loads: list[dict], method: dict) -> list:
    """Write a cloud and its job, and return the arguments of the command that runs it."""
    import pyvista

    data = pyvista.PolyData(model.mesh.points).cast_to_unstructured_grid()
    for name, values in model.fields.items():
        data[f"S{name}"] = values.astype(np.float32)
    data.save(folder / "model.vtu", compression=None)
    keys = {"model": {"file": "model.vtu"}, "material": MATERIAL_KEYS, "load": loads, "method": method}
    (folder / "job.toml").write_text(tomli_w.dumps(keys))
    return ["-m", "notchlife", "run", folder / "job.toml", "--out", folder / "r.vtu", "--summary", folder / "r.json"]
