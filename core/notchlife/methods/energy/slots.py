"""The regions above each of a falling row of thresholds, numbered together: one slot for each region at each."""

from dataclasses import dataclass

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.kernels.jit import inline, kernel
from notchlife.methods.energy.basins import Basins, chain_ends

#: A region goes by its highest basin. That leads it from the threshold FIRST until before LAST, at threshold j in the
#: slot BASE + j; from then on it is part of the region of HEIR.
FIRST, LAST, BASE, HEIR = range(4)


@dataclass(frozen=True, eq=False)
class Slots:
    """`table` has a row for each basin, and `joins_at` the level below which it is part of its heir's region."""

    thresholds: Floats
    table: Ints
    joins_at: Floats
    count: int

    @classmethod
    def of(cls, basins: Basins, thresholds: Floats) -> "Slots":
        first, last = (np.searchsorted(-thresholds, -level, side="right") for level in (basins.height, basins.saddle))
        # Of the basins that join one another between the same two thresholds, the last speaks for all.
        speaker = chain_ends(np.where(last[basins.parent] == last, basins.parent, np.arange(len(last))))
        ends = np.cumsum(last - first)
        table = np.column_stack([first, last, ends - last, basins.parent[speaker]]).astype(np.int64)
        return cls(thresholds, table, basins.saddle[speaker], int(ends[-1:].sum()))

    def basins(self) -> Ints:
        """The highest basin of each slot's region."""
        return np.repeat(np.arange(len(self.table)), self.table[:, LAST] - self.table[:, FIRST])


@inline
def slot_of(table: Ints, basin: int, j: int) -> int:
    """The slot of the region that holds a basin at threshold j, which must be below its peak."""
    while table[basin, LAST] <= j:
        basin = table[basin, HEIR]
    return table[basin, BASE] + j


@inline
def first_below(thresholds: Floats, level: float, j: int) -> int:
    """The first threshold below `level`, sought from number j."""
    while j > 0 and thresholds[j - 1] < level:
        j -= 1
    while j < len(thresholds) and thresholds[j] >= level:
        j += 1
    return j


@kernel
def hand_down(table: Ints, thresholds: int, sums: Floats) -> None:
    """Add each slot's row to that of the region which holds it at the next threshold."""
    for basin in range(len(table) - 1, -1, -1):
        for j in range(table[basin, FIRST], min(table[basin, LAST], thresholds - 1)):
            source, target = table[basin, BASE] + j, slot_of(table, basin, j + 1)
            for k in range(sums.shape[1]):
                sums[target, k] += sums[source, k]
