"""From the work at the points to the landscape over the cells, at the applied load and at the limit."""

from dataclasses import dataclass

import numpy as np

from notchlife.arrays import Floats, Ints, Progress, no_progress
from notchlife.geometry.merging import merged_ids
from notchlife.methods.base import Problem
from notchlife.methods.energy.constants import Constants
from notchlife.methods.energy.domain import Domain, used_points
from notchlife.methods.energy.landscape import Landscape
from notchlife.methods.energy.pointwise import Pointwise, PointWork
from notchlife.methods.energy.safety import safety_factors
from notchlife.status import Status

_MOST_ROUNDS = 8
_SETTLED = 1e-3


@dataclass(frozen=True, eq=False)
class Field:
    """The `points` that can be assessed, and for each the `node` that stands for all that coincide with it.

    `status` has a row for each point of the mesh, and says why a point of the problem is not among them.
    """

    domain: Domain
    points: Ints
    node: Ints
    status: np.ndarray

    @classmethod
    def of(cls, problem: Problem) -> "Field":
        mesh, count = problem.mesh, len(problem.mesh.points)
        chosen, unknown = np.zeros((2, count), dtype=bool)
        used, merged = used_points(mesh), merged_ids(mesh)
        chosen[problem.points] = used[problem.points]
        unknown[merged[chosen & ~np.isfinite(np.einsum("pcs->p", problem.unit))]] = True
        status = np.where(used, unknown[merged] * Status.NO_STRESS.value, Status.EXCLUDED.value).astype(np.int32)
        points = np.flatnonzero(chosen & (status == 0))
        return cls(Domain.of(mesh, chosen, unknown), points, merged[points], status)

    def landscape(self, level: Floats) -> Landscape:
        """Coincident points share the mean of their levels."""
        copies = np.bincount(self.node, minlength=len(self.status))
        merged = np.bincount(self.node, level, len(self.status)) / np.maximum(copies, 1)
        return Landscape(self.domain, merged, np.flatnonzero(copies).astype(np.int64, copy=False))

    def critical_rows(self, region_of_point: Ints, work: PointWork, threshold: float) -> Ints:
        """For each region, the row with the most damaging work.

        That need not be the highest level: where smaller cycles begin to count, they add work and lower the level.
        """
        region = region_of_point[self.node]
        rows = np.flatnonzero(region >= 0)
        damaging = work.kept[rows] - work.cycles[rows] * threshold
        rows = rows[np.argsort(-damaging, kind="stable")]
        return rows[np.unique(region[rows], return_index=True)[1]]


def guarded_safety_factors(
    field: Field, pointwise: Pointwise, applied: PointWork, constants: Constants, progress: Progress
) -> tuple[Floats, float]:
    """`safety_factors` where the cycles that are harmless depend on the load factor.

    The first round keeps only each point's largest cycle, which gives too low a factor. Each further round keeps the
    cycles that are not harmless at the least factor of the round before, until that factor settles.
    """
    largest = applied.level.copy()
    counted = np.flatnonzero(applied.cycles > 0)
    largest[counted] = pointwise.work(field.points[counted], np.inf, between(progress, 0, 0.4)).level
    level = largest
    found = earlier = safety_factors(field.landscape(level), constants, no_progress)
    for done in range(_MOST_ROUNDS):
        least = found[0].min()
        threshold = (constants.threshold / least) ** 2
        counted = np.flatnonzero((largest >= threshold) & np.isfinite(least))
        share = between(progress, 1 - 0.6 / (done + 1), 1 - 0.6 / (done + 2))
        before, level = level, largest.copy()
        level[counted] = pointwise.work(field.points[counted], threshold, share).level
        if np.allclose(level, before, rtol=1e-6, atol=0):
            return found
        earlier, found = found, safety_factors(field.landscape(level), constants, no_progress)
        if abs(found[0].min() / least - 1) < _SETTLED:
            return found
    return min(found, earlier, key=lambda result: result[0].min())


def between(progress: Progress, start: float, stop: float) -> Progress:
    """The progress of a stage that fills this part of the whole."""
    return lambda fraction: progress(start + fraction * (stop - start))
