"""Strain, triaxiality and the work of one straight step in stress. Strains and works are multiplied by E."""

import math

from notchlife.arrays import Floats
from notchlife.kernels.jit import inline, kernel
from notchlife.kernels.tensors import Tensor, added

#: A component stands still if it changes by less than this share of the largest change. A static stress would
#: otherwise do work on the strains that Poisson's ratio passes to it, whenever rounding made it seem to grow.
STILL = 1e-5
# The weight is held constant over pieces of a step in which the stress turns by about this angle.
_PIECE_ANGLE = 0.06


@kernel
def strain(s: Tensor, poisson: float) -> Tensor:
    """Hooke's law, with engineering shear strains."""
    lateral, direct = poisson * (s[0] + s[1] + s[2]), 1 + poisson
    shear = 2 * direct
    normal = direct * s[0] - lateral, direct * s[1] - lateral, direct * s[2] - lateral
    return normal[0], normal[1], normal[2], shear * s[3], shear * s[4], shear * s[5]


@kernel
def product(s: Tensor, e: Tensor) -> float:
    """Σ σ_l ε_l."""
    return s[0] * e[0] + s[1] * e[1] + s[2] * e[2] + s[3] * e[3] + s[4] * e[4] + s[5] * e[5]


@kernel
def trace(s: Tensor) -> float:
    return s[0] + s[1] + s[2]


@inline
def weight(weights: Floats, poisson: float, trace_square: float, energy: float) -> float:
    """Eq. 11's weight for a stress with this (tr σ)² and σ:ε, which give dT by Saintier 2013, Eq. 5 and 6."""
    degree = (1 - 2 * poisson) / 3 * trace_square / (energy + 1e-300)
    place = math.sqrt(degree if 0 <= degree <= 1 else 1.0) * (len(weights) - 2)
    i = int(place)
    return weights[i] + (place - i) * (weights[i + 1] - weights[i])


@kernel
def _given(start: float, end: float, change: float, strain_change: float, least: float) -> float:
    """∫ |σ dε| while |σ| grows, Saintier 2013, Eq. 3, for one component on a straight path."""
    growth = end * end - (0.0 if start * end < 0 else start * start)
    return growth * abs(strain_change / change) / 2 if growth > 0 and abs(change) > least else 0.0


@kernel
def step_work(a: Tensor, step: Tensor, start: float, end: float, poisson: float, weights: Floats) -> Tensor:
    """Each component's equivalent work, Saintier 2013, Eq. 11, from a + start · step to a + end · step."""
    change = strain(step, poisson)
    least = STILL * max(abs(step[0]), abs(step[1]), abs(step[2]), abs(step[3]), abs(step[4]), abs(step[5]))
    s, span = added(a, start, step), end - start
    # On the way, σ:ε = ss + 2 x sd + x² dd.
    ss, sd, dd = product(s, strain(s, poisson)), span * product(s, change), span * span * product(step, change)
    larger = max(ss, ss + 2 * sd + dd)
    turn = (ss * dd - sd * sd) * dd / (larger * larger * larger + 1e-300)
    pieces = 1 + int(math.sqrt(math.sqrt(turn)) / _PIECE_ANGLE) if turn > _PIECE_ANGLE**4 else 1
    work, energy = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), ss
    for piece in range(1, pieces + 1):
        x = piece / pieces
        t, next_energy = added(a, start + x * span, step), ss + x * (2 * sd + x * dd)
        given = (
            _given(s[0], t[0], step[0], change[0], least),
            _given(s[1], t[1], step[1], change[1], least),
            _given(s[2], t[2], step[2], change[2], least),
            _given(s[3], t[3], step[3], change[3], least),
            _given(s[4], t[4], step[4], change[4], least),
            _given(s[5], t[5], step[5], change[5], least),
        )
        # Sums over both ends give dT even where the path passes through zero stress.
        work = added(work, weight(weights, poisson, trace(s) ** 2 + trace(t) ** 2, energy + next_energy), given)
        s, energy = t, next_energy
    return work
