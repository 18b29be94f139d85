"""A hole in a wide plate, with Kirsch's plane-stress field on a mesh of nine-node quadrilaterals."""

import numpy as np

from notchlife.arrays import Floats
from notchlife.mesh import Mesh
from notchlife.model import Model

BIQUADRATIC_QUAD = 28
_RINGS, _SECTORS, _OUTER = 16, 180, 10.0
_NODES = np.array([[0, 2, 2, 0, 1, 2, 1, 0, 1], [0, 0, 2, 2, 0, 1, 2, 1, 1]])


def _kirsch(reach: Floats, angle: Floats, pull: float) -> Floats:
    """The stress at `reach` hole radii, under unit tension at the angle `pull`."""
    q, twice = reach**-2.0, 2 * (angle - pull)
    mean = 0.5 - q * np.cos(twice)
    # (σrr − σθθ)/2 + i τrθ, turned to x and y.
    deviator = (-q + (1 - 2 * q + 3 * q * q) * np.cos(twice) - 1j * (1 + 2 * q - 3 * q * q) * np.sin(twice)) / 2
    deviator *= np.exp(2j * angle)
    return np.column_stack([mean + deviator.real, mean - deviator.real, 0 * q, deviator.imag, 0 * q, 0 * q])


def holed_plate(radius: float) -> Model:
    """The fields are remote unit "tension" along x, and "shear". The hole has a point at every degree."""
    rings, sectors = 2 * _RINGS + 1, 2 * _SECTORS
    ring, sector = np.indices((rings, sectors)).reshape(2, -1)
    reach, angle = _OUTER ** (ring / (rings - 1)), sector * (2 * np.pi / sectors)
    first_ring, first_sector = 2 * np.indices((_RINGS, _SECTORS)).reshape(2, -1, 1)
    cells = (first_ring + _NODES[0]) * sectors + (first_sector + _NODES[1]) % sectors
    points = radius * reach[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    mesh = Mesh(points, np.full(len(cells), BIQUADRATIC_QUAD), 9 * np.arange(len(cells) + 1), cells.ravel())
    shear = _kirsch(reach, angle, np.pi / 4) - _kirsch(reach, angle, -np.pi / 4)
    return Model(mesh, {"tension": _kirsch(reach, angle, 0), "shear": shear}, excluded=ring > 0)


def angle_of(model: Model, point: int) -> int:
    """The angle, in degrees up to 90, between the tension and the radius to a point."""
    x, y, _ = np.abs(model.mesh.points[point])
    return round(float(np.degrees(np.arctan2(y, x))))
