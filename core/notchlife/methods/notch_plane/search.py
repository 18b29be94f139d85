"""The planes through a surface point that maximise the variance of the shear at their own point Q."""

import math

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.geometry.clearance import Skin
from notchlife.geometry.edge_rule import across
from notchlife.geometry.locating import NO_CELL, Cells
from notchlife.geometry.tree import vector_at
from notchlife.kernels.jit import kernel
from notchlife.kernels.planes import TIE
from notchlife.kernels.tensors import Vector, cross, dot, mix, normalised
from notchlife.methods.notch_plane.seeds import ANY_OF_MANY, KIND, MOST_SEEDS, WORST_OF_MANY, put_plane
from notchlife.methods.notch_plane.trial import OUT, Field, Site, is_allowed, variance


def _scan() -> tuple[Floats, Ints]:
    """Normals about 18° apart, along the focus path and the axes across it; and the nearest six of each."""
    normals = []
    for tilt, count in ((0, 20), (17, 18), (34, 16), (51, 12), (68, 8), (84, 4)):
        turn, rise = np.arange(count // 2 if tilt == 0 else count) * (2 * np.pi / count) + 0.1, np.radians(tilt)
        normals += [(np.sin(rise), np.cos(rise) * np.cos(angle), np.cos(rise) * np.sin(angle)) for angle in turn]
    scan = np.array(normals)
    return scan, np.argsort(-np.abs(scan @ scan.T).round(9), axis=1, kind="stable")[:, 1:7].copy()


_SCAN, _NEIGHBOURS = _scan()
_MOST_CLIMBS = 8
MOST_PLANES = 2 * MOST_SEEDS + _MOST_CLIMBS
#: The size of the scratch array of values.
SCAN_SIZE = len(_SCAN)

# The amplitudes' tie, and the most that the scan can lie below a peak, as shares of a variance.
_TIED, _PROMISING = (1 - TIE) ** 2 - 1e-9, 0.75
# Angles in radians.
_FIRST_STEP, _LAST_STEP, _SAME_PLANE = 0.12, 0.002, math.cos(0.03)
_ROUNDS = 30
_COS, _SIN = np.cos(np.arange(6) * np.pi / 3), np.sin(np.arange(6) * np.pi / 3)


@kernel
def _newton_step(ring: Floats, centre: float) -> tuple[float, float]:
    """To the top of the quadratic through a hexagon and its centre, in its radii, and no further than three."""
    gx, gy = 0.0, 0.0
    for k in range(6):
        gx, gy = gx + ring[k] * _COS[k] / 3, gy + ring[k] * _SIN[k] / 3
    xx, rising, falling = ring[0] + ring[3] - 2 * centre, ring[1] + ring[4] - 2 * centre, ring[2] + ring[5] - 2 * centre
    yy, xy = (2 * (rising + falling) - xx) / 3, (rising - falling) / math.sqrt(3)
    flattest = (xx + yy) / 2 + math.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    shift = max(0.0, flattest + math.sqrt(gx * gx + gy * gy) / 3 + 1e-12 * centre)
    xx, yy = xx - shift, yy - shift
    area = xx * yy - xy * xy
    return ((xy * gy - yy * gx) / area, (xy * gx - xx * gy) / area) if area > 0 else (0.0, 0.0)


@kernel
def _known(planes: Floats, count: int, n: Vector, value: float) -> bool:
    """Whether a plane as high as this one, and next to it, has been found."""
    for row in range(count):
        if abs(dot(vector_at(planes, row), n)) > _SAME_PLANE and planes[row, KIND] >= value * (1 - 1e-9):
            return True
    return False


@kernel
def _climb(
    cells: Cells,
    skin: Skin,
    field: Field,
    site: Site,
    n: Vector,
    strict: bool,
    ring: Floats,
    planes: Floats,
    count: int,
) -> int:
    """Climb from the plane n by Newton steps on a shrinking hexagon, whose corners also serve at kinks and limits.

    Adds the peak to `planes`, with its variance for its kind, and returns their new count. Only if `strict` is each
    plane checked against the edge rule.
    """
    highest = 0.0
    for row in range(count):
        highest = max(highest, planes[row, KIND])
    value, q, hint = variance(cells, field, site, n, NO_CELL)
    step, u = _FIRST_STEP, mix(1.0, site.inward, 0.01, site.side)
    for _ in range(_ROUNDS):
        u = normalised(across(u, n))
        v, start, centre, moved, blocked = cross(n, u), n, value, 0.0, False
        for k in range(7):
            x, y = (_COS[k], _SIN[k]) if k < 6 else _newton_step(ring, centre)
            trial = normalised(mix(1.0, start, step, mix(x, u, y, v)))
            height, direction, hint = variance(cells, field, site, trial, hint)
            if k < 6:
                ring[k] = height
            if height > value * (1 + 1e-11):
                if strict and not is_allowed(cells, skin, site, trial, hint):
                    blocked = True
                else:
                    n, q, value, moved = trial, direction, height, math.sqrt(x * x + y * y)
        if blocked:  # A limit may leave only a narrow way up, so look in new directions.
            u = mix(0.93, u, 0.37, v)
        step *= min(1.3, max(moved, 0.7 if blocked else 0.25))
        step = min(step, _FIRST_STEP)
        if _known(planes, count, n, value) or value * (1 + step + 0.01) < _TIED * highest:
            return count
        if step < _LAST_STEP:
            break
    put_plane(planes, count, n, q, value)
    return count + 1


@kernel
def _search(
    cells: Cells,
    skin: Skin,
    field: Field,
    site: Site,
    seeds: Floats,
    strict: bool,
    values: Floats,
    ring: Floats,
    planes: Floats,
) -> int:
    """Climb from the seeds and from the peaks of a scan. Returns the number of tied planes; −1 for a NaN stress."""
    hint, highest, count = NO_CELL, 0.0, NO_CELL + 1
    for i in range(len(_SCAN)):
        n = mix(_SCAN[i, 0], site.inward, 1.0, mix(_SCAN[i, 1], site.side, _SCAN[i, 2], site.other))
        values[i], _, hint = variance(cells, field, site, n, hint)
        if math.isnan(values[i]):
            return -1
        if strict and values[i] > _PROMISING * highest and not is_allowed(cells, skin, site, n, hint):
            values[i] = OUT
        highest = max(highest, values[i])

    climbs = 0
    for i in range(len(seeds) + len(_SCAN)):
        if i < len(seeds):
            n = vector_at(seeds, i)
            value, q, hint = variance(cells, field, site, n, hint)
            if seeds[i, KIND] == ANY_OF_MANY or not value > 0.5 * highest:
                continue
            if strict and not is_allowed(cells, skin, site, n, hint):
                continue
            if seeds[i, KIND] == WORST_OF_MANY:  # It ties where it stands, with its own q.
                put_plane(planes, count, n, (seeds[i, 3], seeds[i, 4], seeds[i, 5]), value)
                count += 1
        else:
            j = i - len(seeds)
            is_peak = values[j] > _PROMISING * highest and climbs < _MOST_CLIMBS
            for neighbour in _NEIGHBOURS[j]:
                is_peak &= values[j] >= values[neighbour] * (1 - 1e-9)
            if not is_peak or (climbs == _MOST_CLIMBS - 1 and values[j] < highest):
                continue
            n = mix(_SCAN[j, 0], site.inward, 1.0, mix(_SCAN[j, 1], site.side, _SCAN[j, 2], site.other))
            climbs += 1
        count = _climb(cells, skin, field, site, n, strict, ring, planes, count)

    for row in range(count):
        highest = max(highest, planes[row, KIND])
    kept = 0
    for row in range(count):
        if planes[row, KIND] >= _TIED * highest:
            for column in range(planes.shape[1]):
                planes[kept, column] = planes[row, column]
            kept += 1
    return kept


@kernel
def find_planes(
    cells: Cells,
    skin: Skin,
    field: Field,
    fits: Floats,
    mixings: Floats,
    sites: Floats,
    length: float,
    seeds: Floats,
    values: Floats,
    planes: Floats,
    counts: Ints,
) -> None:
    """The tied planes of each site. `counts` come in as those of the seeds, and go out as `_search` gives them.

    A site is five rows: O, its three axes, and its clear share. Most sites have no other face near, so the edge rule is
    first checked only on the planes that were found.
    """
    ring = values[SCAN_SIZE:]
    for p in range(len(counts)):
        rows, found, own_seeds = sites[p], planes[p], seeds[p][: counts[p]]
        site = Site(vector_at(rows, 0), vector_at(rows, 1), vector_at(rows, 2), vector_at(rows, 3), length, rows[4, 0])
        own = Field(field.unit, field.odd, fits[p % len(fits)], mixings[p % len(mixings)], field.stress)
        for attempt in range(2):
            counts[p] = _search(cells, skin, own, site, own_seeds, attempt > 0, values, ring, found)
            allowed = True
            for row in range(counts[p]):
                allowed &= is_allowed(cells, skin, site, vector_at(found, row), NO_CELL)
            if allowed:
                break
