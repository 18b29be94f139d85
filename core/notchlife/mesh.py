"""Points and cells, in mm and in VTK's numbering."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from notchlife.arrays import Floats, Ints
from notchlife.errors import InputError

_VERTEX_TYPES = 2


@dataclass(frozen=True)
class Plane:
    """The points x with normal · x = offset. The normal has unit length, and the offset is in mm."""

    normal: tuple[float, float, float]
    offset: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """An unstructured mesh; without cells, a point cloud.

    Cell i has the VTK type `cell_types[i]` and the points `connectivity[offsets[i]:offsets[i + 1]]`. Points may be
    unused or coincident, and cells of a lower dimension than the mesh's are ignored. `symmetry` lists the cuts that are
    no free surface. A 2D mesh is a `shell`, or else a section through a body that has a `thickness` or is turned about
    `revolution_axis`, a direction through the origin.

    What is derived from a mesh is cached on its identity, so keep the object to assess it again, and never change it.
    """

    points: Floats
    cell_types: NDArray[np.uint8] = field(default_factory=lambda: np.empty(0, np.uint8))
    offsets: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    connectivity: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    symmetry: tuple[Plane, ...] = ()
    shell: bool = False
    thickness: float | None = None
    revolution_axis: tuple[float, float, float] | None = None

    def __post_init__(self) -> None:
        points = np.asarray(self.points, dtype=np.float64)
        if points.ndim != 2 or points.shape[1] not in (2, 3):
            raise InputError(f"points must have 2 or 3 coordinates each, not the shape {points.shape}.")
        if not np.isfinite(points).all():
            raise InputError("some points have coordinates that are not numbers. Export the mesh again.")
        if points.shape[1] == 2:
            points = np.pad(points, ((0, 0), (0, 1)))
        object.__setattr__(self, "points", np.ascontiguousarray(points))
        for name, dtype in (("cell_types", np.uint8), ("offsets", np.int64), ("connectivity", np.int64)):
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), dtype=dtype))
        offsets, used = self.offsets, self.connectivity
        if (
            len(offsets) != len(self.cell_types) + 1
            or offsets[0]
            or offsets[-1] != len(used)
            or (np.diff(offsets) < 0).any()
        ):
            raise InputError("the cells' offsets do not match their types and points. Export the mesh again.")
        if len(used) and not 0 <= used.min() <= used.max() < len(points):
            raise InputError("some cells name points that do not exist. Export the mesh again.")

    @property
    def is_cloud(self) -> bool:
        """Whether there are no cells but vertices."""
        return not (self.cell_types > _VERTEX_TYPES).any()

    def cells(self, chosen: Ints) -> tuple[NDArray[np.uint8], Ints, Ints]:
        """The types, offsets and connectivity of the chosen cells alone."""
        sizes = self.offsets[chosen + 1] - self.offsets[chosen]
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        entries = np.repeat(self.offsets[chosen] - offsets[:-1], sizes) + np.arange(offsets[-1])
        return self.cell_types[chosen], offsets, self.connectivity[entries]
