"""Matake's plane: of those that tie for the largest shear amplitude, the most damaging."""

import math

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.kernels.jit import kernel
from notchlife.kernels.paths import TIE, on_plane, trace_path
from notchlife.kernels.plane_criteria import MOST_STEPS, highest_plane, record
from notchlife.kernels.plane_search import PLANES, Goal, align, climb, grid_normal, scan, scan_peaks, value_on
from notchlife.kernels.planes import Search, find_peaks, set_modes
from notchlife.kernels.ridges import MOST_CREST_PLANES, worst_on_ridges
from notchlife.kernels.tensors import combine, principal_axes, shear_plane

# A row of `peaks` is a normal, its Ca, and whether it may lie on a ridge.
_HEIGHT, _ON_RIDGE = 3, 4


@kernel
def _peaks_of_cycle(path: Floats, search: Search, waves: Floats, peaks: Floats) -> int:
    """On an ellipse the planes of largest Ca are those of largest variance."""
    for component in range(6):
        waves[0, component], waves[1, component] = path[component, 1], path[component, 2]
    count, ridge = find_peaks(search, set_modes(waves, search.modes), TIE)
    for i in range(count):
        (first, middle, last), e1, _, e3 = principal_axes(combine(search.modes, search.peaks[i]))
        cone = min(first - middle, middle - last) < TIE * (first - last)
        for j, n in enumerate(shear_plane(e1, e3)):
            peaks[2 * i + j, 0], peaks[2 * i + j, 1], peaks[2 * i + j, 2] = n
            peaks[2 * i + j, _HEIGHT], peaks[2 * i + j, _ON_RIDGE] = (first - last) / 2, ridge or (cone and j == 0)
    return 2 * count


@kernel
def _peaks_of_history(path: Floats, shear: Goal, values: Floats, starts: Ints, peaks: Floats, work: Floats) -> int:
    scan(path, shear, values, work)
    count = scan_peaks(values, starts)
    for i in range(count):
        n, peaks[i, _HEIGHT] = climb(path, shear, grid_normal(starts[i]), values[starts[i]], np.int64(MOST_STEPS), work)
        peaks[i, 0], peaks[i, 1], peaks[i, 2] = n
        peaks[i, _ON_RIDGE] = True
    return count


@kernel
def matake(stress: Floats, states: Floats, cycle: bool, weights: Floats, search: Search, terms: Floats) -> None:
    """Fill `terms` (points, 5) with Ca, Nmax and the normal. `weights` on the first two say what is most damaging."""
    path, work, waves = np.empty((6, len(states))), np.empty((3, len(states))), np.empty((2, 6))
    values, starts = np.empty(PLANES), np.empty(PLANES, np.int64)
    peaks, crest = np.empty((PLANES, 5)), np.empty((MOST_CREST_PLANES, 3))
    for point in range(len(stress)):
        trace_path(stress[point], states, path)
        shear, damage = (cycle, False, 1.0, 0.0), (cycle, False, weights[point, 0], weights[point, 1])
        if cycle:
            axes = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
            count = _peaks_of_cycle(path, search, waves, peaks)
        else:
            axes = align(path, cycle, work)
            count = _peaks_of_history(path, shear, values, starts, peaks, work)
        floor, size = 0.0, 0.0
        for i in range(count):
            floor = max(floor, (1 - TIE) * peaks[i, _HEIGHT])
        for value in path.flat:
            size = max(size, abs(value))
        best, worst, known = axes[0], -math.inf, np.int64(0)
        if floor <= 1e-7 * size:  # Without an alternating shear, all planes tie.
            best, count = highest_plane(path, damage, values, starts, work)[0], 0
        for i in range(count):
            if peaks[i, _HEIGHT] >= floor:
                n = (peaks[i, 0], peaks[i, 1], peaks[i, 2])
                if peaks[i, _ON_RIDGE]:
                    n, known = worst_on_ridges(path, (shear, damage), n, floor, crest, known, work)
                value = value_on(path, damage, n, work)
                if value > worst:
                    best, worst = n, value
        record(terms, point, on_plane(path, cycle, best, work), best, axes)
