"""The cross-section of a smooth round bar, on a mesh of nine-node quadrilaterals."""

import numpy as np

from notchlife.model import Model
from notchlife.validation.holed_plate import polar_mesh

_RINGS, _SECTORS = 10, 24


def round_bar() -> Model:
    """The bar lies along z. Its fields are 1 at the surface: "tension", "bending", "bending_y" and "torsion"."""
    mesh = polar_mesh(np.linspace(0, 1, 2 * _RINGS + 1), _SECTORS)
    x, y, _ = mesh.points.T[..., None]
    zz, yz, xz = np.eye(6)[[2, 4, 5]]
    fields = {"tension": np.ones_like(x) * zz, "bending": y * zz, "bending_y": x * zz, "torsion": x * yz - y * xz}
    return Model(mesh, fields)
