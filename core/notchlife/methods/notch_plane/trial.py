"""One trial plane through a surface point: its point Q, the variance of the shear there, and whether it is allowed."""

import math
from typing import NamedTuple

from notchlife.arrays import Floats, Ints
from notchlife.geometry.clearance import Skin, clearance
from notchlife.geometry.edge_rule import SLACK, across, crosses_a_gap
from notchlife.geometry.locating import Cells, add_stress
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Vector, cross, dot, mix, normalised, tensor_at, traction

#: The variance of a plane that is out.
OUT = -1.0
#: A fitted field has this degree, and is fitted out to this multiple of the distance that it serves.
DEGREE, FIT_REACH = 4, 1.1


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
def steepest(site: Site, n: Vector) -> Vector:
    """The direction in the plane n that leads most steeply into the material."""
    way = across(site.inward, n)
    return normalised(way if dot(way, way) > 1e-12 else across(site.side, n))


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
def variance(cells: Cells, field: Field, site: Site, n: Vector, hint: int) -> tuple[float, Vector, int]:
    """The largest Var[q · σ(Q, t) · n] over q, that q, and the cell at Q. Luo 2020, Eq. 12."""
    stress, way = field.stress, steepest(site, n)
    for channel in range(len(stress)):
        for component in range(6):
            stress[channel, component] = 0.0
    if len(field.fit):
        place = dot(way, site.inward), dot(way, site.side), dot(way, site.other)
        add_polynomial(field.fit, mix(1 / FIT_REACH, place, 0.0, place), stress)
    else:
        cell = add_stress(cells, field.unit, field.odd, mix(1.0, site.origin, site.length, way), hint, 1.0, stress)
        if cell < 0:
            return OUT, way, hint
        hint = cell
    level = cross(n, way)
    for channel in range(len(stress)):
        force = traction(tensor_at(stress, channel), n)
        stress[channel, 0], stress[channel, 1] = dot(force, way), dot(force, level)
    aa, ab, bb = 0.0, 0.0, 0.0
    for mode in range(len(field.mixing)):
        a, b = 0.0, 0.0
        for channel in range(len(stress)):
            a += field.mixing[mode, channel] * stress[channel, 0]
            b += field.mixing[mode, channel] * stress[channel, 1]
        aa, ab, bb = aa + a * a, ab + a * b, bb + b * b
    half = (aa - bb) / 2
    radius = math.sqrt(half * half + ab * ab)
    q = mix(half + radius, way, ab, level) if half > 0 else mix(ab, way, radius - half, level)
    return (aa + bb) / 2 + radius, normalised(q) if radius > 0 else way, hint


@kernel
def is_allowed(cells: Cells, skin: Skin, site: Site, n: Vector, hint: int) -> bool:
    """Whether the segment from O to Q stays in the material, and at its middle and end keeps clear of other faces.

    At the angle θ to the focus path, its own flat face would leave it cos θ of that path's clearance.
    """
    way = steepest(site, n)
    level = site.clear * dot(way, site.inward) - 2 * SLACK
    for depth in (site.length, site.length / 2):
        bound = max(level, SLACK) * depth
        distance, _, hint = clearance(cells, skin, mix(1.0, site.origin, depth, way), bound, hint)
        if distance < level * depth or hint < 0:
            return False
    return not crosses_a_gap(cells, skin, site.origin, way, site.length, level)
