"""A round bar with a V groove, solved as a section with scikit-fem: x is the radius, y the axis, z the hoop."""

import math
from typing import Any

import numpy as np

from notchlife.arrays import Floats
from notchlife.errors import InputError
from notchlife.mesh import Mesh
from notchlife.model import Model
from notchlife.validation.holed_plate import BIQUADRATIC_QUAD

_POISSON = 0.3
_LAME = 2 * _POISSON / (1 - 2 * _POISSON)  # over the shear modulus
_ARC_CELLS, _FLANK_CELLS, _SHANK_CELLS, _RADIAL_CELLS = 12, 10, 8, 28


def _outline(gross: float, net: float, root: float, opening: float) -> tuple[Floats, Floats]:
    """The y and the radius of the nodes on the surface, from end to end."""
    depth, half = (gross - net) / 2, math.radians(opening) / 2
    last = min(math.pi / 2 - half, math.acos(max(-1.0, 1 - depth / root)))
    turns = np.linspace(0, last, 2 * _ARC_CELLS + 1)
    along, out = root * np.sin(turns), root * (1 - np.cos(turns))

    def graded(cells: int) -> Floats:
        corners = (np.geomspace(1, 10, cells + 1) - 1) / 9
        return np.interp(np.arange(1, 2 * cells + 1) / 2, np.arange(cells + 1), corners)

    if (rise := depth - out[-1]) > 1e-9 * depth:
        along = np.append(along, along[-1] + rise * math.tan(half) * graded(_FLANK_CELLS))
        out = np.append(out, out[-1] + rise * graded(_FLANK_CELLS))
    along = np.append(along, along[-1] + 1.5 * gross * graded(_SHANK_CELLS))
    out = np.append(out, np.full(2 * _SHANK_CELLS, depth))
    return np.concatenate([-along[:0:-1], along]), net / 2 + np.concatenate([out[:0:-1], out])


def notched_bar(gross: float, net: float, root: float, opening: float) -> Model:
    """The fields "tension" and "torsion" have a nominal stress of 1 on the net section. The region "root" is one point.

    The arguments are the two diameters and the root radius in mm, and the groove's opening angle in degrees.
    """
    try:
        import skfem
    except ImportError:
        raise InputError("the notched bars need the extra notchlife[validate]: run `pip install scikit-fem`.") from None

    along, radius = _outline(gross, net, root, opening)
    shares = 1 - (np.geomspace(200, 1, _RADIAL_CELLS + 1) - 1) / 199
    grid = skfem.MeshQuad2.from_mesh(skfem.MeshQuad.init_tensor(shares, np.arange(0.0, len(along), 2)))
    share, station = grid.doflocs[0], np.rint(grid.doflocs[1]).astype(int)
    mesh = skfem.MeshQuad2(np.stack([share * radius[station], along[station]]), grid.t)
    scalar = skfem.Basis(mesh, skfem.ElementQuad2())
    top = mesh.facets_satisfying(lambda x: x[1] > along[-1] - 1e-9)
    on_axis, at_bottom = np.flatnonzero(share < 1e-12), np.flatnonzero(station == 0)

    fields = {
        "tension": _tension(skfem, scalar, top, on_axis, at_bottom) * (net / gross) ** 2,
        "torsion": _torsion(skfem, scalar, top, at_bottom) * (net / gross) ** 3 / (gross / 2),
    }
    cells = scalar.element_dofs.T
    section = Mesh(
        mesh.doflocs.T,
        np.full(len(cells), BIQUADRATIC_QUAD),
        9 * np.arange(len(cells) + 1),
        cells.ravel(),
        revolution_axis=(0.0, 1.0, 0.0),
    )
    surface = share > 1 - 1e-12
    groove = surface & (radius[station] < gross / 2 - 1e-9)
    return Model(section, fields, regions={"root": surface & (along[station] == 0)}, excluded=~groove)


def _tension(skfem: Any, scalar: Any, top: Any, on_axis: Any, at_bottom: Any) -> Floats:
    """The stress under a unit traction on the upper end."""
    basis = scalar.with_element(skfem.ElementVector(scalar.elem))

    def strain(u: Any, x: Any) -> Floats:
        return np.array([u.grad[0, 0], u.grad[1, 1], u[0] / x[0], u.grad[0, 1] + u.grad[1, 0]])

    def stress(u: Any, x: Any) -> Floats:
        e = strain(u, x)
        return np.array([*(2 * e[:3] + _LAME * e[:3].sum(axis=0)), e[3]])

    stiffness = skfem.BilinearForm(lambda u, v, w: (stress(u, w.x) * strain(v, w.x)).sum(axis=0) * w.x[0])
    load = skfem.LinearForm(lambda v, w: v[1] * w.x[0]).assemble(basis.boundary(top))
    held = np.concatenate([2 * on_axis, 2 * at_bottom + 1])
    moved = skfem.solve(*skfem.condense(stiffness.assemble(basis), load, D=held))
    components = stress(basis.interpolate(moved), basis.global_coordinates())
    return np.pad(np.column_stack([scalar.project(each) for each in components]), ((0, 0), (0, 2)))


def _torsion(skfem: Any, scalar: Any, top: Any, at_bottom: Any) -> Floats:
    """The stress under a shear on the upper end that equals the radius. The unknown is the angle of twist."""
    stiffness = skfem.BilinearForm(lambda u, v, w: (u.grad * v.grad).sum(axis=0) * w.x[0] ** 3)
    load = skfem.LinearForm(lambda v, w: v * w.x[0] ** 3).assemble(scalar.boundary(top))
    twist = skfem.solve(*skfem.condense(stiffness.assemble(scalar), load, D=at_bottom))
    radial, axial = scalar.interpolate(twist).grad * scalar.global_coordinates()[0]
    return np.pad(np.column_stack([scalar.project(axial), scalar.project(radial)]), ((0, 0), (4, 0)))
