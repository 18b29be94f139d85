"""The edge rule: tilt a path, as little as needed, until its end keeps clear of every free surface.

Each surface near the end is replaced by its tangent plane, a wall. A wall allows a cap of directions, so the least
tilt is found exactly among the caps' rims and crossings. The walls are then measured again from the new end.
"""

import math

from notchlife.arrays import Floats, Ints
from notchlife.geometry.clearance import Skin, clearance, nearest
from notchlife.geometry.locating import Cells, folded
from notchlife.geometry.tree import vector_at
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Vector, cross, dot, mix, normalised

#: The end of a path of length r keeps this share of r from every free surface.
CLEARANCE = 0.7
#: A clearance this much short of what is wanted still counts.
SLACK = 1e-4
#: The rows of the scratch array of walls. In each: the normal g, and b, so that the clearance is r (b + g · direction).
MOST_WALLS = 8
_ROUNDS, _UNDAMPED_ROUNDS = 24, 8


@kernel
def across(v: Vector, normal: Vector) -> Vector:
    """The part of v at right angles to a unit vector."""
    return mix(1.0, v, -dot(v, normal), normal)


@kernel
def _height(walls: Floats, wall: int, direction: Vector) -> float:
    return walls[wall, 3] + dot(vector_at(walls, wall), direction)


@kernel
def _least_tilt(
    walls: Floats, count: int, level: float, start: Vector, within: Vector, tangent: Vector
) -> tuple[bool, Vector]:
    """Whether any direction at right angles to `within` keeps `level` from the walls, and the nearest to `start`."""
    held = dot(within, within) > 0
    best, score = start, -math.inf
    for k in range(-1, count):
        g, rim = (start, 1.0) if k < 0 else (vector_at(walls, k), level - walls[k, 3])
        for j in range(1 if held or k < 0 else k + 1):
            if k < 0 or (j == k and not held):
                side = across(start, g)
                side = normalised(side if dot(side, side) > 1e-6 else across(tangent, g))
                foot, reach = mix(rim, g, 0.0, g), 1 - rim * rim
            else:
                h, other = (within, 0.0) if held else (vector_at(walls, j), level - walls[j, 3])
                side, cosine = cross(g, h), dot(g, h)
                sine2 = dot(side, side)
                foot = mix((rim - cosine * other) / sine2, g, (other - cosine * rim) / sine2, h)
                reach = (1 - dot(foot, foot)) / sine2 if sine2 > 1e-12 else -1.0
            for sign in range(-1, 2 if reach >= 0 else -1, 2):
                trial = mix(1.0, foot, sign * math.sqrt(reach), side)
                merit = dot(trial, start) + 1e-9 * dot(trial, tangent)
                for wall in range(count):
                    if _height(walls, wall, trial) < level - 1e-9:
                        merit = -math.inf
                if merit > score:
                    best, score = trial, merit
    return score > -math.inf, best


@kernel
def _best_tilt(walls: Floats, count: int, level: float, start: Vector, within: Vector, tangent: Vector) -> Vector:
    """The least tilt that keeps `level` from the walls, or else the highest level that any tilt can."""
    best, low, high = start, level, level
    for wall in range(count):
        low = min(low, _height(walls, wall, start))
    while high - low > 1e-8:
        possible, direction = _least_tilt(walls, count, level, start, within, tangent)
        if possible:
            best, low = direction, level
        else:
            high = level
        level = (low + high) / 2
    return best


@kernel
def _add_wall(walls: Floats, count: int, g: Vector, b: float, direction: Vector) -> int:
    """Put a wall in place of one that faces the same way, or of the farthest if there is no room. Returns the count."""
    slot = count if count < MOST_WALLS else 0
    for wall in range(count):
        if dot(vector_at(walls, wall), g) > 0.999:
            slot = wall
            break
        if count == MOST_WALLS and _height(walls, wall, direction) > _height(walls, slot, direction):
            slot = wall
    walls[slot, 0], walls[slot, 1], walls[slot, 2], walls[slot, 3] = g[0], g[1], g[2], b
    return max(count, slot + 1)


@kernel
def tilted(
    cells: Cells,
    skin: Skin,
    walls: Floats,
    x: Vector,
    start: Vector,
    within: Vector,
    tangent: Vector,
    r: float,
    level: float,
    cell: int,
    rounds: int,
) -> tuple[Vector, float, int]:
    """The direction from x nearest to `start` whose point at r keeps `level` r clear, or else the clearest.

    It stays at right angles to `within`, unless that is zero; `tangent` breaks ties. Also returns the clearance over
    r, up to `level`, and the cell at the end.
    """
    direction, count = start, 0
    best, reached, found = start, -math.inf, -1
    for attempt in range(rounds):
        known, count = count, 0
        for wall in range(known + 1):
            # Half-way to a known wall, that wall is the nearest. The end itself comes last, and so overrules.
            probe = direction
            if wall < known:
                probe = mix(1.0, direction, -0.5 * max(0.0, _height(walls, wall, direction)), vector_at(walls, wall))
            bound = r * (level if attempt == 0 else 2.0)
            distance, g, cell = clearance(cells, skin, mix(1.0, x, r, probe), bound, cell)
            if distance < bound:
                count = _add_wall(walls, count, g, distance / r - dot(g, probe), direction)
        clear = level if distance / r >= level - SLACK else distance / r
        if clear > reached + 1e-7 or (clear == level and dot(direction, start) > dot(best, start) - SLACK):
            best, reached, found = direction, clear, cell
        if attempt == 0 and clear == level:
            break
        step = mix(1.0, _best_tilt(walls, count, level, start, within, tangent), -1.0, direction)
        if dot(step, step) < 1e-10:
            break
        direction = normalised(mix(1.0, direction, 1.0 if attempt < _UNDAMPED_ROUNDS else 0.4, step))
    return best, reached, found


@kernel
def crosses_a_gap(cells: Cells, skin: Skin, x: Vector, direction: Vector, r: float, clear: float) -> bool:
    """Whether a path with a clear end passes through air, or grazes it, on its way."""
    depth = r * (1 - clear)
    while depth > 0.05 * r and clear > 0.1:
        place = folded(cells.mirrors, cells.flat, cells.flat_offset, mix(1.0, x, depth, direction))[0]
        distance = nearest(skin, cells.stack, place, 0.6 * depth)[0]
        if distance < 0.1 * clear * depth:
            return True
        depth -= distance
    return False


@kernel
def find_paths(
    cells: Cells,
    skin: Skin,
    walls: Floats,
    origins: Floats,
    within: Floats,
    tangents: Floats,
    depths: Floats,
    free: Ints,
    directions: Floats,
    levels: Floats,
    found: Ints,
) -> None:
    """`tilted` for each origin that is `free` to tilt. The last three arguments go in, and come back changed."""
    for i in range(len(origins)):
        x, start, wanted, r = vector_at(origins, i), vector_at(directions, i), levels[i], depths[i]
        held, tangent, rounds = vector_at(within, i), vector_at(tangents, i), _ROUNDS if free[i] else 1
        direction, clear, found[i] = tilted(cells, skin, walls, x, start, held, tangent, r, wanted, found[i], rounds)
        if clear == wanted and crosses_a_gap(cells, skin, x, direction, r, clear):
            clear = 0.0
        directions[i, 0], directions[i, 1], directions[i, 2] = direction
        levels[i] = clear
