"""What the notched Carpinteri-Spagnoli criterion needs of the free surface."""

from collections.abc import Callable

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.geometry.solid import solid_of
from notchlife.methods.base import Problem
from notchlife.sampling import Sample, sample_in_planes
from notchlife.status import Status

_ROWS, _COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def without_traction(stress: Floats, normals: Floats) -> Floats:
    """The part of each stress (points, channels, 6) that lies in the surface: (I − nn) σ (I − nn)."""
    n = normals[:, None, :]
    traction = sum(stress[:, :, _MATRIX[axis]] * n[:, :, axis, None] for axis in range(3))
    lever = traction - 0.5 * (traction * n).sum(axis=2, keepdims=True) * n
    return stress - lever[:, :, _ROWS] * n[:, :, _COLUMNS] - lever[:, :, _COLUMNS] * n[:, :, _ROWS]


def below_planes(problem: Problem, points: Ints, length: Floats, form: str, normals: Floats, plain: Sample) -> Sample:
    """The stress along each plane. Where that way leaves the material, `plain`, the stress on the focus path."""
    turned = sample_in_planes(solid_of(problem.mesh), problem.unit, points, length, form, normals)
    outside = turned.status & Status.OUTSIDE.value != 0
    for column, fallback in zip(turned, plain, strict=True):
        column[outside] = fallback[outside]
    return turned


def nearest_peak(problem: Problem, point: int, value: Callable[[Ints], Floats]) -> int:
    """Walk uphill in `value` over the surface points to assess, from `point` to a peak."""
    solid = solid_of(problem.mesh)
    wanted = np.zeros(len(problem.mesh.points), bool)
    wanted[problem.points] = True
    surface = solid.surface_points[wanted[solid.surface_points]]
    positions = problem.mesh.points[surface]
    while True:
        distance = np.linalg.norm(positions - problem.mesh.points[point], axis=1)
        near = np.flatnonzero(distance <= 1.5 * solid.cell_size(np.array([point]))[0])
        values = value(surface[near])
        highest = near[values >= values.max() * (1 - 1e-6)]
        if distance[highest].min() == 0:
            return point
        point = int(surface[highest[np.argmin(distance[highest])]])
