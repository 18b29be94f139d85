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


def polar_mesh(radii: Floats, sectors: int) -> Mesh:
    """Rings of `sectors` cells round the origin. The points lie on the odd number of `radii`, ring after ring."""
    places = 2 * sectors
    first_ring, first_sector = 2 * np.indices((len(radii) // 2, sectors)).reshape(2, -1, 1)
    cells = (first_ring + _NODES[0]) * places + (first_sector + _NODES[1]) % places
    points = np.outer(radii, np.exp(2j * np.pi * np.arange(places) / places)).view(float).reshape(-1, 2)
    return Mesh(points, np.full(len(cells), BIQUADRATIC_QUAD), 9 * np.arange(len(cells) + 1), cells.ravel())


def holed_plate(radius: float) -> Model:
    """The fields are remote unit "tension" along x, and "shear". The hole has a point at every degree."""
    mesh = polar_mesh(radius * np.geomspace(1, _OUTER, 2 * _RINGS + 1), _SECTORS)
    x, y, _ = mesh.points.T / radius
    reach, angle, ring = np.hypot(x, y), np.arctan2(y, x), np.arange(len(x)) // (2 * _SECTORS)
    shear = _kirsch(reach, angle, np.pi / 4) - _kirsch(reach, angle, -np.pi / 4)
    return Model(mesh, {"tension": _kirsch(reach, angle, 0), "shear": shear}, excluded=ring > 0)


def angle_of(model: Model, point: int) -> int:
    """The angle, in degrees up to 90, between the tension and the radius to a point."""
    x, y, _ = np.abs(model.mesh.points[point])
    return round(float(np.degrees(np.arctan2(y, x))))
