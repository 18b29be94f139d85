"""The planes through a surface point that maximise the variance of the shear at their own point Q."""

import math

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.geometry.clearance import Skin
from notchlife.geometry.locating import NO_CELL, Cells
from notchlife.geometry.tree import vector_at
from notchlife.kernels.jit import kernel
from notchlife.methods.notch_plane.climb import TIED, climb, highest_of, is_known
from notchlife.methods.notch_plane.limits import checked, pulled_in
from notchlife.methods.notch_plane.seeds import ANY_OF_MANY, KIND, MOST_SEEDS, WORST_OF_MANY, put_plane
from notchlife.methods.notch_plane.trial import (
    OUT,
    Field,
    Site,
    angles_of,
    axes_of,
    largest_variance,
    read_at,
    variance,
)
from notchlife.methods.notch_plane.visited import forget, last_cell

_TURNS = 16


def _scan() -> tuple[Floats, Ints]:
    """The angles of planes about 22° apart, and the nearest six of each. Those with no tilt come first."""
    rings = enumerate(np.radians([0, 22, 44, 66, 87]))
    turns = np.arange(_TURNS) * (2 * np.pi / _TURNS)
    scan = np.array([(tilt, turn + i % 2 * turns[1] / 2) for i, tilt in rings for turn in turns])[_TURNS // 2 :]
    tilt, turn = scan.T
    # The opposite tilt, half a turn on, is the same plane.
    gaps = [
        np.hypot(tilt[:, None] - sign * tilt, (turn[:, None] - turn + half + np.pi) % (2 * np.pi) - np.pi)
        for sign, half in ((1, 0), (-1, np.pi))
    ]
    return scan, np.argsort(np.minimum(*gaps).round(9), axis=1, kind="stable")[:, 1:7].copy()


_SCAN, _NEIGHBOURS = _scan()
_MOST_CLIMBS = 8
MOST_PLANES = 2 * MOST_SEEDS + _MOST_CLIMBS
#: The size of the scratch arrays of values and hints.
SCAN_SIZE = len(_SCAN)

# The most that the scan can lie below a peak, as a share of its variance; and below one that lies on a limit.
_PROMISING, _PROMISING_AT_LIMIT = 0.7, 0.5
# A peak of the scan belongs to a maximum that is this near.
_NEAREST = math.cos(math.radians(14))


@kernel
def _scan_planes(cells: Cells, field: Field, site: Site, values: Floats, hints: Ints) -> bool:
    """The variance on each plane of the scan. Returns whether all are numbers."""
    inside, known = False, True
    forget(field.visited)
    for i in range(SCAN_SIZE):
        n, way, level = axes_of(site, (_SCAN[i, 0], _SCAN[i, 1]))
        if i == 0 or _SCAN[i, 0] > 0:
            inside = read_at(cells, field, site, way)
        values[i] = largest_variance(field.modes, n, way, level)[0] if inside else OUT
        hints[i] = last_cell(field.visited)
        known &= math.isfinite(values[i])
    return known


@kernel
def _climb_all(
    cells: Cells,
    skin: Skin,
    field: Field,
    site: Site,
    seeds: Floats,
    strict: bool,
    values: Floats,
    hints: Ints,
    planes: Floats,
) -> int:
    """Climb from the seeds and from the peaks of the scan. Returns the number of tied planes."""
    highest, count, climbs, ring = 0.0, NO_CELL + 1, 0, values[SCAN_SIZE:]
    promising = _PROMISING_AT_LIMIT if strict else _PROMISING
    for i in range(SCAN_SIZE):
        doubtful = strict and values[i] > promising * highest
        if doubtful and not checked(cells, skin, site, (_SCAN[i, 0], _SCAN[i, 1]), hints[i])[0]:
            values[i] = OUT
        highest = max(highest, values[i])

    for i in range(len(seeds) + SCAN_SIZE):
        if i < len(seeds):
            if seeds[i, KIND] == ANY_OF_MANY:
                continue
            n = vector_at(seeds, i)
            allowed, start = True, angles_of(site, n)
            own = start
            if strict:
                allowed, start, _ = pulled_in(cells, skin, site, own, hints[0])
            value = variance(cells, field, site, start)[0]
            if not (allowed and value > _PROMISING_AT_LIMIT * highest):
                continue
            if seeds[i, KIND] == WORST_OF_MANY and start == own:  # It ties where it stands, with its own q.
                put_plane(planes, count, n, (seeds[i, 3], seeds[i, 4], seeds[i, 5]), value)
                count += 1
        else:
            j = i - len(seeds)
            is_peak = values[j] > promising * highest and climbs < _MOST_CLIMBS - (values[j] < highest)
            for k in range(6 if is_peak else 0):
                is_peak &= values[j] >= values[_NEIGHBOURS[j, k]] * (1 - 1e-9)
            start = _SCAN[j, 0], _SCAN[j, 1]
            if not is_peak or is_known(planes, count, axes_of(site, start)[0], values[j], _NEAREST):
                continue
            climbs += 1
        count = climb(cells, skin, field, site, start, strict, ring, planes, count)

    least, kept = TIED * highest_of(planes, count), 0
    for row in range(count):
        if planes[row, KIND] >= least:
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
    hints: Ints,
    planes: Floats,
    counts: Ints,
) -> None:
    """The tied planes of each site. `counts` come in as those of the seeds, and go out as −1 for a NaN stress.

    A site is five rows: O, its three axes, and its clear share. Most sites have no other face near, so the edge rule is
    first checked only on the planes that were found.
    """
    for p in range(len(counts)):
        rows, found, own_seeds = sites[p], planes[p], seeds[p][: counts[p]]
        site = Site(vector_at(rows, 0), vector_at(rows, 1), vector_at(rows, 2), vector_at(rows, 3), length, rows[4, 0])
        fit, mixing = fits[p % len(fits)], mixings[p % len(mixings)]
        own = Field(field.unit, field.odd, fit, mixing, field.stress, field.modes, field.visited)
        if site.clear == 0 or not _scan_planes(cells, own, site, values, hints):
            counts[p] = -1 if site.clear else 0
            continue
        for attempt in range(2):
            counts[p], allowed = _climb_all(cells, skin, own, site, own_seeds, attempt > 0, values, hints, found), True
            for row in range(0 if attempt else counts[p]):
                allowed = allowed and checked(cells, skin, site, angles_of(site, vector_at(found, row)), hints[0])[0]
            if allowed:
                break


# Nothing under this kernel allocates, and counting references to its many arrays would take a third of its time.
vars(find_planes).get("targetoptions", {})["_nrt"] = False
