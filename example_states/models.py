"""The examples' models and load history. The plate and the bar are solved here, with scikit-fem."""

import shutil
from importlib import resources
from pathlib import Path

import numpy as np
import pyvista as pv
import skfem
from scipy.signal import lfilter
from skfem.helpers import sym_grad
from skfem.models.elasticity import linear_elasticity, linear_stress, plane_stress

from notchlife.mesh import Mesh
from notchlife.model import Model
from notchlife.validation.holed_plate import BIQUADRATIC_QUAD
from notchlife.validation.notched_bar import notched_bar


def write_models(folder: Path) -> None:
    """Write all that the jobs and scripts read."""
    shutil.copyfile(str(resources.files("notchlife") / "data" / "shaft.vtu"), folder / "shaft.vtu")
    _write(_quarter_plate(radius=0.25, half_width=10.0), folder / "holed_plate.vtu")
    _write(notched_bar(gross=8.0, net=5.0, root=1.25, opening=60.0), folder / "notched_bar.vtu")
    history = {"fmt": "%.2f", "delimiter": ",", "header": "time,tension,torsion", "comments": ""}
    np.savetxt(folder / "notched_bar_loads.csv", _history(), **history)


def _quarter_plate(radius: float, half_width: float, cells: int = 24) -> Model:
    """A square plate with a hole, in plane stress. The field "tension" is for 1 MPa on the edge x = half_width."""
    ticks = np.linspace(0, 1, cells + 1)
    grid = skfem.MeshQuad2.from_mesh(skfem.MeshQuad.init_tensor(ticks, ticks))
    outward, turn = grid.doflocs
    rays = np.sin(np.stack([1 - turn, turn]) * np.pi / 2)
    mesh = skfem.MeshQuad2(rays * radius * (half_width / radius / rays.max(axis=0)) ** outward, grid.t)
    scalar = skfem.Basis(mesh, skfem.ElementQuad2())
    basis, constants = scalar.with_element(skfem.ElementVector(scalar.elem)), plane_stress(210e3, 0.3)

    pulled = basis.boundary(mesh.facets_satisfying(lambda x: x[0] > half_width - 1e-9))
    load = skfem.LinearForm(lambda v, _: v[0]).assemble(pulled)
    held = np.concatenate([2 * np.flatnonzero(turn > 1 - 1e-9), 2 * np.flatnonzero(turn < 1e-9) + 1])
    moved = skfem.solve(*skfem.condense(linear_elasticity(*constants).assemble(basis), load, D=held))
    stress = linear_stress(*constants)(sym_grad(basis.interpolate(moved)))
    xx, yy, xy = (scalar.project(stress[place]) for place in ((0, 0), (1, 1), (0, 1)))

    nodes = scalar.element_dofs.T
    section = Mesh(mesh.doflocs.T, np.full(len(nodes), BIQUADRATIC_QUAD), 9 * np.arange(len(nodes) + 1), nodes.ravel())
    return Model(section, {"tension": np.column_stack([xx, yy, 0 * xx, xy, 0 * xx, 0 * xx])})


def _history(samples: int = 400) -> np.ndarray:
    """Two independent narrow-band signals, which peak at the nominal stresses 380 and 220 MPa."""
    signals = lfilter([1], [1, -1.5, 0.9], np.random.default_rng(6).normal(size=(samples, 2)), axis=0)
    return np.column_stack([0.01 * np.arange(samples), signals / np.abs(signals).max(axis=0) * [380, 220]])


def _write(model: Model, path: Path) -> None:
    grid = pv.UnstructuredGrid({BIQUADRATIC_QUAD: model.mesh.connectivity.reshape(-1, 9)}, model.mesh.points)
    for name, field in model.fields.items():
        grid.point_data.set_array(field.astype(np.float32), name)
    grid.save(path)
