"""Which planes are out: the edge rule, for a way that is tilted from the focus path."""

import math

from notchlife.geometry.clearance import Skin, clearance
from notchlife.geometry.edge_rule import SLACK, crosses_a_gap
from notchlife.geometry.locating import Cells
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Vector, dot, mix
from notchlife.methods.notch_plane.trial import Angles, Site, axes_of, capped

#: A focus path with no more than this share of its length clear may cross a gap, and no plane is tilted from it.
LEAST_CLEAR = 0.11
# Its own flat face leaves a way at the tilt θ only cos θ of its length clear. So a way keeps the focus path's clearance
# up to this tilt, which spares a little for a convex or faceted face, and beyond it that share falls as cos θ.
_KNEE = math.acos(0.8)
_PULLS = 5

#: The planes with a · tilt + b · turn + c ≥ 0, as (a, b, c). All zeros bar none.
Limit = Vector


@kernel
def checked(cells: Cells, skin: Skin, site: Site, angles: Angles, hint: int) -> tuple[bool, Limit]:
    """Whether the way from O to Q stays in the material, and at its end and middle keeps clear of the free surface.

    A way beyond the knee must pass the knee too, or it could skim along an edge. If the plane is out, the limit is
    the tangent to the rule that it breaks.
    """
    way, wanted = site.inward, 0.0
    for test in range(0 if abs(angles[0]) > _KNEE else 1, 3):
        tilt, depth = angles[0] if test else math.copysign(_KNEE, angles[0]), site.length / (2 if test == 2 else 1)
        n, way, level = axes_of(site, (tilt, angles[1]))
        wanted = site.clear * min(1.0, dot(way, site.inward) / math.cos(_KNEE)) - 2 * SLACK
        distance, rise, hint = clearance(cells, skin, mix(1.0, site.origin, depth, way), wanted * depth, hint)
        if distance < wanted * depth:
            sin = dot(n, site.inward)
            a = (site.clear * sin / math.cos(_KNEE) if abs(tilt) > _KNEE else 0.0) - dot(rise, n)
            b = -sin * dot(rise, level)
            return False, (a, b, distance / depth - wanted - SLACK / 2 - a * tilt - b * angles[1])
    return not crosses_a_gap(cells, skin, site.origin, way, site.length, max(wanted, LEAST_CLEAR)), (0.0, 0.0, 0.0)


@kernel
def pulled_in(cells: Cells, skin: Skin, site: Site, angles: Angles, hint: int) -> tuple[bool, Angles, Limit]:
    """Whether Newton's method leads from a plane to one that is allowed; that plane; and the last limit that it met."""
    met = (0.0, 0.0, 0.0)
    for _ in range(_PULLS):
        allowed, (a, b, c) = checked(cells, skin, site, angles, hint)
        steepness = math.sqrt(a * a + b * b)
        if allowed or steepness < 1e-6:
            return allowed, angles, met
        met, shift = (a, b, c), min(0.5, -(a * angles[0] + b * angles[1] + c) / steepness) / steepness
        angles = capped(angles[0] + shift * a, angles[1] + shift * b)
    return False, angles, met
