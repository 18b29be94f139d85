"""One trial plane through a surface point: its point Q, and the variance of the shear there.

A plane is given by two angles. At a tilt of 0 it holds the focus path, and the turn is about that path.
"""

import math
from typing import NamedTuple

from notchlife.arrays import Floats, Ints
from notchlife.geometry.locating import Cells, add_stress
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Vector, added, dot, mix, normalised, tensor_at, traction

#: The variance of a plane that is out.
OUT = -1.0
#: The largest tilt. The plane at a right angle to the focus path has no steepest way.
STEEPEST_TILT = math.radians(89)
#: A fitted field has this degree, and is fitted out to this multiple of the distance that it serves.
DEGREE, FIT_REACH = 4, 1.1

#: A tilt and a turn, in radians.
Angles = tuple[float, float]


class Site(NamedTuple):
    """The surface point O; its focus path and two axes across it; L; and the share of L that the path keeps clear."""

    origin: Vector
    inward: Vector
    side: Vector
    other: Vector
    length: float
    clear: float


class Field(NamedTuple):
    """The unit stresses round a site: the polynomial `fit` (terms, channels, 6), or with no terms the mesh's own.

    `mixing` turns them into uncorrelated modes, and `stress` is scratch space.
    """

    unit: Floats
    odd: Ints
    fit: Floats
    mixing: Floats
    stress: Floats


@kernel
def axes_of(site: Site, angles: Angles) -> tuple[Vector, Vector, Vector]:
    """A plane's normal, its steepest way into the material, and its level direction."""
    sin, cos, x, y = math.sin(angles[0]), math.cos(angles[0]), math.cos(angles[1]), math.sin(angles[1])
    out = mix(x, site.side, y, site.other)
    return mix(sin, site.inward, cos, out), mix(cos, site.inward, -sin, out), mix(-y, site.side, x, site.other)


@kernel
def capped(tilt: float, turn: float) -> Angles:
    """These angles, with no more than the largest tilt."""
    return max(-STEEPEST_TILT, min(tilt, STEEPEST_TILT)), turn


@kernel
def angles_of(site: Site, n: Vector) -> Angles:
    """The angles of the plane with this normal."""
    x, y = dot(n, site.side), dot(n, site.other)
    return capped(math.atan2(dot(n, site.inward), math.sqrt(x * x + y * y)), math.atan2(y, x))


@kernel
def add_polynomial(fit: Floats, place: Vector, out: Floats) -> None:
    """Add a fitted field at a place in its own axes. The terms run through the powers of x, of y within, and of z."""
    term, x = 0, 1.0
    for i in range(DEGREE + 1):
        xy = x
        for j in range(DEGREE + 1 - i):
            xyz = xy
            for _ in range(DEGREE + 1 - i - j):
                for channel in range(len(out)):
                    for component in range(6):
                        out[channel, component] += xyz * fit[term, channel, component]
                term, xyz = term + 1, xyz * place[2]
            xy *= place[1]
        x *= place[0]


@kernel
def read_at(cells: Cells, field: Field, site: Site, way: Vector, hint: int) -> tuple[bool, int]:
    """Put the unit stresses at L along `way` into `field.stress`. Returns whether there are any, and the next hint."""
    stress = field.stress
    for channel in range(len(stress)):
        for component in range(6):
            stress[channel, component] = 0.0
    if len(field.fit):
        place = dot(way, site.inward), dot(way, site.side), dot(way, site.other)
        add_polynomial(field.fit, mix(1 / FIT_REACH, place, 0.0, place), stress)
        return True, hint
    cell = add_stress(cells, field.unit, field.odd, mix(1.0, site.origin, site.length, way), hint, 1.0, stress)
    return cell >= 0, cell if cell >= 0 else hint


@kernel
def largest_variance(stress: Floats, mixing: Floats, n: Vector, way: Vector, level: Vector) -> tuple[float, Vector]:
    """The largest Var[q · σ(t) · n] over q, and that q. Luo 2020, Eq. 12."""
    aa, ab, bb = 0.0, 0.0, 0.0
    for mode in range(len(mixing)):
        tensor = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        for channel in range(len(stress)):
            tensor = added(tensor, mixing[mode, channel], tensor_at(stress, channel))
        force = traction(tensor, n)
        a, b = dot(force, way), dot(force, level)
        aa, ab, bb = aa + a * a, ab + a * b, bb + b * b
    half = (aa - bb) / 2
    radius = math.sqrt(half * half + ab * ab)
    q = mix(half + radius, way, ab, level) if half > 0 else mix(ab, way, radius - half, level)
    return (aa + bb) / 2 + radius, normalised(q) if radius > 0 else way


@kernel
def variance(cells: Cells, field: Field, site: Site, angles: Angles, hint: int) -> tuple[float, Vector, int]:
    """`largest_variance` at a plane's own Q, and the next hint."""
    n, way, level = axes_of(site, angles)
    inside, hint = read_at(cells, field, site, way, hint)
    value, q = largest_variance(field.stress, field.mixing, n, way, level)
    return value if inside else OUT, q, hint
