"""Mid-side nodes that the solver left blank, or that a converter put in the wrong order."""

from collections.abc import Iterator

import numpy as np

from notchlife.arrays import Floats
from notchlife.geometry.cell_types import CELL_TYPES
from notchlife.io.conversion.layout import Layout

_SAMPLED_CELLS = 200


def misordered_cells(layout: Layout) -> Iterator[str]:
    """The cell types in which, as a rule, some mid-side node lies where another should."""
    whole = layout.whole
    for cell_type, cells in whole.by_type(layout.main):
        cell = CELL_TYPES[cell_type]
        if cell.order == 1:
            continue
        sample = cells[:: len(cells) // _SAMPLED_CELLS + 1]
        nodes = whole.points[whole.connectivity[whole.entries(sample, range(len(cell.nodes)))]]
        places = CELL_TYPES[cell.linear].values(cell.nodes[cell.corners :]) @ nodes[:, : cell.corners]
        distances = np.linalg.norm(nodes[:, cell.corners :, None] - places[:, None], axis=3)
        # In a thin, curved cell a node may well lie nearer to a parallel edge, but not right on its middle.
        own, rounding = np.diagonal(distances, axis1=1, axis2=2), 1e-3 * np.ptp(nodes, axis=1).max(axis=1)
        if np.mean((own > 10 * distances.min(axis=2) + rounding[:, None]).any(axis=1)) > 0.5:
            yield cell.name


def fill_mid_side(layout: Layout, stress: Floats) -> int:
    """Interpolate from the corners, in place, where a cell holds NaN or zeros at all its other nodes.

    A lone NaN is a fault and a lone zero is a stress, so both stay. Returns how many points were given a stress.
    """
    first = stress[:, 0]
    suspects = np.flatnonzero(np.isnan(first) | (first == 0))
    blank = np.zeros(len(stress), bool)
    blank[suspects] = np.isnan(stress[suspects]).all(axis=1) | ~stress[suspects].any(axis=1)
    if not blank.any():
        return 0
    whole, was_nan = layout.whole, np.isnan(first)
    filled = np.zeros(len(stress), bool)
    for cell_type, cells in whole.by_type(layout.own):
        cell = CELL_TYPES[cell_type]
        if cell.order == 1:
            continue
        cells = cells[blank[whole.connectivity[whole.offsets[cells] + cell.corners]]]
        nodes = whole.connectivity[whole.entries(cells, range(len(cell.nodes)))]
        corners, inner = nodes[:, : cell.corners], nodes[:, cell.corners :]
        # A collapsed edge has its corner for a mid-side node.
        collapsed = (inner[:, :, None] == corners[:, None, :]).any(axis=2)
        chosen = (blank[inner] | collapsed).all(axis=1)
        for column, weights in enumerate(CELL_TYPES[cell.linear].values(cell.nodes[cell.corners :])):
            parents, rows = np.flatnonzero(np.abs(weights) > 1e-9), chosen & ~collapsed[:, column]
            stress[inner[rows, column]] = weights[parents] @ stress[corners[rows][:, parents]]
            filled[inner[rows, column]] = True
    changed = stress[filled]
    return int(np.count_nonzero(np.isfinite(changed[:, 0]) & (was_nan[filled] | changed.any(axis=1))))
