"""What the notched Carpinteri-Spagnoli criterion needs of the free surface."""

from collections.abc import Callable

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.geometry.solid import solid_of
from notchlife.methods.base import Problem

_ROWS, _COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def without_traction(stress: Floats, normals: Floats) -> Floats:
    """The part of each stress (points, channels, 6) that lies in the surface: (I − nn) σ (I − nn)."""
    n = normals[:, None, :]
    traction = sum(stress[:, :, _MATRIX[axis]] * n[:, :, axis, None] for axis in range(3))
    lever = traction - 0.5 * (traction * n).sum(axis=2, keepdims=True) * n
    return stress - lever[:, :, _ROWS] * n[:, :, _COLUMNS] - lever[:, :, _COLUMNS] * n[:, :, _ROWS]


def along_planes(
    problem: Problem, points: Ints, normals: Floats, depth: Floats, stress: Floats, direction: Floats
) -> None:
    """Turn each focus path `direction` into its plane, and replace `stress` by that at `depth` along it.

    Both stay as they are where the plane lies in the surface, or the turned path ends outside the material.
    """
    steepest = direction - (direction * normals).sum(axis=1, keepdims=True) * normals
    length = np.linalg.norm(steepest, axis=1)
    rows = np.flatnonzero(length > 1e-3)
    steepest = steepest[rows] / length[rows, None]
    there = solid_of(problem.mesh).interpolate(
        problem.unit, problem.mesh.points[points[rows]] + depth[rows, None] * steepest
    )
    inside = np.isfinite(there.sum(axis=(1, 2)))
    stress[rows[inside]], direction[rows[inside]] = there[inside], steepest[inside]


def nearest_peak(problem: Problem, point: int, value: Callable[[Ints], Floats]) -> int:
    """Walk uphill in `value` over the surface points to assess, from `point` to a peak."""
    solid = solid_of(problem.mesh)
    surface = np.intersect1d(problem.points, solid.surface_points, assume_unique=True)
    positions = problem.mesh.points[surface]
    while True:
        distance = np.linalg.norm(positions - problem.mesh.points[point], axis=1)
        near = np.flatnonzero(distance <= 1.5 * solid.cell_size(np.array([point]))[0])
        values = value(surface[near])
        highest = near[values >= values.max() * (1 - 1e-6)]
        if distance[highest].min() == 0:
            return point
        point = int(surface[highest[np.argmin(distance[highest])]])
