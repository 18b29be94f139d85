"""Values of cells, or of each cell's nodes, brought to the points."""

from collections.abc import Sequence

import numpy as np

from notchlife.arrays import Bools, Floats, Ints
from notchlife.io.conversion.layout import Layout


class Averaging:
    """The mean over the main cells round a point, taken over all its coincident copies but for each region apart.

    A mean belongs to a *slot*: a merged point in one region. A point that regions share has several slots.
    """

    def __init__(self, layout: Layout, merged: Ints, regions: Ints, left_out: Bools) -> None:
        whole, count = layout.whole, len(merged)
        cells = np.repeat(np.arange(len(layout.main)), np.diff(whole.offsets))
        self._entries = np.flatnonzero(layout.main[cells])
        self._cells, points = cells[self._entries], whole.connectivity[self._entries]
        self._slots, of_entries = merged[points], regions[self._cells]
        first_region = np.zeros(count, np.int64)
        first_region[self._slots] = of_entries
        further = first_region[self._slots] != of_entries
        keys, places = np.unique(of_entries[further] * count + self._slots[further], return_inverse=True)
        self._slots[further] = count + places
        self._counts = np.bincount(self._slots, minlength=count + len(keys))
        self._wanted = np.zeros(len(self._counts), bool)
        self._wanted[self._slots[~left_out[self._cells]]] = True

        self._slot_of = merged.copy()
        self._slot_of[points] = self._slots
        shared = np.zeros(count, bool)
        shared[points[self._slot_of[points] != self._slots]] = True
        self._rivals = np.unique(np.stack([points[shared[points]], self._slots[shared[points]]]), axis=1)

    def means(self, values: Floats, at_nodes: bool) -> Floats:
        """The means (slots, n) of values with a row for each cell, or for each entry of the connectivity."""
        rows = self._entries if at_nodes else self._cells
        sums = [np.bincount(self._slots, column[rows], len(self._counts)) for column in values.T]
        return np.stack(sums, axis=1) / np.where(self._counts, self._counts, np.nan)[:, None]

    def choice(self, stresses: Sequence[Floats]) -> Ints:
        """One slot for each point, the same in all load cases: of the sides that are assessed, the most stressed."""
        points, slots = self._rivals
        size = sum(((stress[slots] ** 2) @ (1, 1, 1, 2, 2, 2) for stress in stresses), np.zeros(len(slots)))
        order = np.lexsort((size, self._wanted[slots], points))
        last = order[np.diff(points[order], append=-1) != 0]
        chosen = self._slot_of.copy()
        chosen[points[last]] = slots[last]
        return chosen
