"""MWCM under a cycle, and the rows of results that a history fills too."""

import math

import numpy as np

from notchlife.arrays import Floats
from notchlife.kernels.curves import cycle_damage
from notchlife.kernels.jit import kernel
from notchlife.kernels.planes import Search, find_peaks, set_modes
from notchlife.kernels.tensors import Vector, combine
from notchlife.kernels.ties import Path, Plane, worst_on_ridge, worst_plane
from notchlife.kernels.wohler import Curves, equivalent_shear, limited, reference_shear, slope
from notchlife.status import Status

#: The columns of a row of results. NORMAL and DIRECTION are the first of three.
SAFETY, EQUIVALENT, DAMAGE, SHEAR, RATIO, CYCLES, FLAGS, NORMAL = range(8)
DIRECTION, WIDTH = 10, 13
_RATIO_FLOOR = Status.RATIO_FLOOR.value


@kernel
def tied_plane(path: Path, curves: Curves, search: Search, index: int, peaks: int, tie: float) -> Plane:
    """The worst plane of one peak; after the last peak, that of the ridge."""
    if index < peaks:
        return worst_plane(path, curves, combine(search.modes, search.peaks[index]), tie)
    return worst_on_ridge(path, curves, tie)


@kernel
def write_row(rows: Floats, p: int, curves: Curves, n: Vector, q: Vector, shear: float, ratio: float) -> None:
    """Write what follows from the largest amplitude on a plane."""
    rows[p, SAFETY] = reference_shear(curves, ratio) / shear
    rows[p, EQUIVALENT] = equivalent_shear(curves, shear, ratio)
    rows[p, SHEAR], rows[p, RATIO] = shear, limited(curves, ratio)
    rows[p, FLAGS] = _RATIO_FLOOR if ratio < curves.lowest_ratio else 0
    for c in range(3):
        rows[p, NORMAL + c], rows[p, DIRECTION + c] = n[c], q[c]


@kernel
def assess_cycles(stress: Floats, mixing: Floats, curves: Curves, tie: float, search: Search, rows: Floats) -> None:
    """Fill a row for each point's unit stresses. The rows of `mixing` weigh the channels: sine, cosine and mean."""
    tensors, no_states = np.empty((2, 6)), np.empty((0, 6))
    for p in range(len(stress)):
        for i in range(2):
            for c in range(6):
                tensors[i, c] = 0.0
                for j in range(stress.shape[1]):
                    tensors[i, c] += mixing[i, j] * stress[p, j, c]
        path = Path(combine(stress[p], mixing[2]), search.modes, 2, no_states, False)
        peaks, ridge = find_peaks(search, set_modes(tensors, search.modes), tie)
        severity = -1.0
        for index in range(peaks + ridge):
            plane = tied_plane(path, curves, search, index, peaks, tie)
            if plane.severity > severity:
                severity = plane.severity
                write_row(rows, p, curves, plane.normal, plane.direction, plane.shear, plane.ratio)
        k = slope(curves, rows[p, RATIO])
        if not math.isnan(k):  # Louks 2014, Eq. 5
            rows[p, DAMAGE] = cycle_damage(1 / rows[p, SAFETY], k, curves.reference_cycles, curves.below_limit)
