"""How far round a point a method reads the model, and so how wide a halo must be. Lengths are in mm."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from notchlife.arrays import Columns, Floats, Ints
from notchlife.geometry.solid import solid_of
from notchlife.material import Material
from notchlife.methods.base import Method
from notchlife.methods.stress import StressMethod
from notchlife.model import Model

# In L. The deepest path that is aimed ends at L, and the edge rule looks twice as far again from there.
_REACH = 3.0
# The search for a finite life tries no L above this many times its result, or above half a cell.
_OVERSHOOT = 2.0
# A halo is made for this life at first. It is widened where a life comes out shorter.
_SHORT_LIFE = 1e4
# In cell sizes: each step of the walk to the paper's hot spot looks so far, and needs the normals there.
_WALK = 3.0


def is_local(method: Method, materials: Iterable[Material]) -> bool:
    """Whether a point's result rests on nothing but its own stress."""
    return isinstance(method, StressMethod) and not first_reach(method, materials)


def first_reach(method: Method, materials: Iterable[Material]) -> float:
    """The reach that serves unless `further_reach` says otherwise."""
    if not isinstance(method, StressMethod) or method.distance == "none":
        return 0.0
    lengths = [0.0]
    for material in materials:
        lengths.append(material.limit_distance or 0.0)
        if law := material.critical_distance_law:
            lengths.append(law[0] * _SHORT_LIFE ** law[1])
    return _REACH * max(lengths)


def further_reach(model: Model, arrays: Columns, spots: Sequence[dict[str, Any]], law: bool) -> tuple[Ints, Floats]:
    """This rank's points that were read beyond the limit's L, and how far. `law` says that L depends on the life."""
    if "critical_distance" not in arrays:
        return np.empty(0, np.int64), np.empty(0)
    solid, lengths = solid_of(model.mesh), arrays["critical_distance"]
    points = np.flatnonzero(model.share.own(np.isfinite(lengths) & (arrays.get("damage", 0) > 0) & law))
    reach = _REACH * np.maximum(_OVERSHOOT * lengths[points], solid.cell_size(points) / 2)
    for spot in spots:
        if "paper_point" in spot and spot["process"] == model.share.ranks.rank:
            ends = np.array([spot["point"], spot["paper_point"]])
            way = np.linalg.norm(np.diff(model.mesh.points[ends], axis=0))
            round_each = way / 2 + _WALK * solid.cell_size(ends) + _REACH * _OVERSHOOT * lengths[ends[0]]
            points, reach = np.append(points, ends), np.append(reach, round_each)
    return points, reach
