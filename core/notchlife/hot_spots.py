"""Finds the distinct worst places of a result."""

from typing import Any

import numpy as np

from notchlife.arrays import Columns, Floats, Ints
from notchlife.geometry.merging import merged_ids
from notchlife.kernels.peaks import pass_heights
from notchlife.mesh import Mesh
from notchlife.methods.base import Problem
from notchlife.model import Model
from notchlife.signals import History

MOST_HOT_SPOTS = 10
#: Under a history, a place with less than this share of the worst damage is no hot spot.
FAINTEST = 1e-6

# Severity goes as stress: damage is ranked by its tenth root. A peak must stand this far above its pass.
_DAMAGE_ROOT = 0.1
_PROMINENCE = 0.1
_FAINTEST_STRESS = 0.1
_CLOUD_POINTS, _CLOUD_NEIGHBOURS = 20_000, 8
_VERTEX_TYPES = 2


def severity(arrays: Columns, problem: Problem) -> tuple[Floats, float]:
    """What hot spots are ranked by, NaN where not assessed; and the share of its maximum that is too mild to list.

    That is the damage under a history, and the safety factor under a cycle. With a finite-life distance the life is
    read at another depth than the safety factor, and can be worst elsewhere: then it ranks the points that have one.
    """
    damage, material = arrays.get("damage"), problem.material
    if damage is not None and isinstance(problem.signals, History) and (damage > 0).any():
        return damage**_DAMAGE_ROOT, FAINTEST**_DAMAGE_ROOT
    with np.errstate(divide="ignore"):
        heights = 1 / arrays["safety_factor"]
    if damage is not None and material.critical_distance_law and "critical_distance" in arrays:
        heights = np.where(damage > 0, (damage * material.reference_cycles) ** _DAMAGE_ROOT, heights)
    return heights, _FAINTEST_STRESS


def find_hot_spots(mesh: Mesh, heights: Floats, faintest: float) -> Ints:
    """The peaks of `heights`, worst first: each is parted from every worse one by a dip, so a ring is one hot spot."""
    if np.isnan(heights).all():
        return np.empty(0, np.int64)
    points = np.flatnonzero(heights >= faintest * np.nanmax(heights))
    places = np.full(len(heights), -1)
    if (mesh.cell_types > _VERTEX_TYPES).any():
        points = points[np.argsort(-heights[points])]
        merged, offsets, connectivity = merged_ids(mesh), mesh.offsets, mesh.connectivity
        places[merged[points[::-1]]] = np.arange(len(points))[::-1]  # the worst copy of a point stands for all
        places = places[merged]
    else:
        if len(points) > _CLOUD_POINTS:
            points = points[np.argpartition(-heights[points], _CLOUD_POINTS)[:_CLOUD_POINTS]]
        points = points[np.argsort(-heights[points], kind="stable")]
        places[points] = np.arange(len(points))
        offsets, connectivity = _neighbourhoods(mesh.points, points)
    ranked = heights[points]
    distinct = pass_heights(ranked, places, offsets, connectivity) <= (1 - _PROMINENCE) * ranked
    return points[distinct & (places[points] == np.arange(len(points)))][:MOST_HOT_SPOTS]


def _neighbourhoods(positions: Floats, points: Ints) -> tuple[Ints, Ints]:
    """Cells for a cloud: lines from each point to its nearest neighbours."""
    from scipy.spatial import KDTree

    count = min(len(points), _CLOUD_NEIGHBOURS + 1)
    nearest = KDTree(positions[points]).query(positions[points], count)[1].reshape(len(points), count)
    lines = np.stack([np.repeat(points, count), points[nearest].ravel()], axis=1)
    return np.arange(0, lines.size + 1, 2), lines.ravel()


def hot_spot_records(model: Model, arrays: Columns, points: Ints) -> list[dict[str, Any]]:
    """Each point's place and values, in plain Python types."""
    return [
        {"rank": rank, "point": int(point), "position": (model.mesh.points[point] / model.length_scale).tolist()}
        | {name: values[point].tolist() for name, values in arrays.items()}
        for rank, point in enumerate(points, 1)
    ]
