"""Inputs that the benchmarks share."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomli_w
from scipy import signal

import notchlife as nl
from notchlife.methods.base import Method

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import meshes

MATERIAL_KEYS = {"name": "S35C", "reference_cycles": 2e6, "axial_slope": 9.0, "torsion_slope": 12.0}
MATERIAL_KEYS |= {"rotating_bending_limit": 250.0, "youngs_modulus": 210e3, "poisson_ratio": 0.3}
MATERIAL = nl.library_material(**MATERIAL_KEYS)
SHAFT = Path(nl.__file__).parent / "data" / "shaft.vtu"


def random_cloud(points: int, channels: int) -> nl.Model:
    """Points with unrelated stresses, so that none is easier than another. The fields are "0", "1" and so on."""
    random = np.random.default_rng(0)
    fields = {str(i): random.normal(size=(points, 6)) for i in range(channels)}
    return nl.Model(nl.Mesh(random.uniform(0, 100, (points, 3))), fields)


def plate(points: int, kind: str = "tetra10") -> nl.Model:
    """Kirsch's "tension" and "shear" in a thick holed plate of about so many points, turned off the axes."""
    side = points ** (1 / 3) / (2 if kind == "tetra10" else 1)
    cells = (round(0.8 * side), round(2.56 * side), round(0.48 * side))
    model = meshes.holed_plate(kind, radius=2, thickness=6, cells=cells, outer=8)
    return meshes.turned(replace(model, fields={name: model.fields[name] for name in ("tension", "shear")}))


def plate_cycle(phase: float = 90.0) -> nl.Loading:
    return nl.Loading([nl.Load("tension", 110), nl.Load("shear", 55, phase=phase)])


def again(model: nl.Model, loading: nl.Loading, method: Method) -> Callable[[], object]:
    """An assessment that keeps what it derives from the mesh, as another Apply does."""
    return lambda: nl.assess(model, loading, MATERIAL, method)


def afresh(model: nl.Model, loading: nl.Loading, method: Method) -> Callable[[], object]:
    """An assessment that finds nothing cached with its mesh."""
    return lambda: nl.assess(replace(model, mesh=replace(model.mesh)), loading, MATERIAL, method)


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
