"""Of the planes that tie in shear, the most damaging."""

import math
from typing import NamedTuple

from notchlife.arrays import Floats
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Tensor, Vector, added, dot, mix, principal_axes, shear_plane, tensor_at, traction
from notchlife.kernels.wohler import Curves, reference_shear, stress_ratio

_GOLDEN = (3 - math.sqrt(5)) / 2
_CONE_STEPS, _RIDGE_STEPS, _REFINEMENTS = 16, 36, 26


class Path(NamedTuple):
    """The stress at one point: `mean`, and the first `size` of `modes` as amplitudes about it.

    `states` are extreme stresses of a history, less the mean; the half ranges among them give a second ρ. With
    `by_range` their half range of shear is also what ranks the planes.
    """

    mean: Tensor
    modes: Floats
    size: int
    states: Floats
    by_range: bool


class Plane(NamedTuple):
    """A plane, with how near it is to its limit, and its τa and ρ from the modes."""

    severity: float
    normal: Vector
    direction: Vector
    shear: float
    ratio: float


@kernel
def judge(path: Path, curves: Curves, n: Vector, q: Vector) -> Plane:
    """The plane n, sheared along q."""
    shear, normal = 0.0, 0.0
    for i in range(path.size):
        force = traction(tensor_at(path.modes, i), n)
        shear += dot(force, q) ** 2
        normal += dot(force, n) ** 2
    shear, mean = math.sqrt(shear), dot(traction(path.mean, n), n)
    ratio = stress_ratio(curves, shear, math.sqrt(normal), mean)
    ranked, worse = shear, ratio
    if len(path.states):
        shear_low, shear_high, low, high = math.inf, -math.inf, math.inf, -math.inf
        for i in range(len(path.states)):
            force = traction(tensor_at(path.states, i), n)
            shear_low, shear_high = min(shear_low, dot(force, q)), max(shear_high, dot(force, q))
            low, high = min(low, dot(force, n)), max(high, dot(force, n))
        half_range = (shear_high - shear_low) / 2
        worse = max(ratio, stress_ratio(curves, half_range, (high - low) / 2, mean + (high + low) / 2))
        ranked = half_range if path.by_range else shear
    # The small term settles the choice among planes that all lie past a limit of ρ.
    severity = ranked / reference_shear(curves, worse) * (1 + 1e-7 * worse / (1 + abs(worse)))
    return Plane(severity, n, q, shear, ratio)


@kernel
def worst_plane(path: Path, curves: Curves, alternating: Tensor, tie: float) -> Plane:
    """Of the planes of this tensor's largest shear: two, or a cone where two principal values agree within `tie`."""
    values, e1, e2, e3 = principal_axes(alternating)
    n, q = shear_plane(e1, e3)
    best, swapped = judge(path, curves, n, q), judge(path, curves, q, n)
    if swapped.severity > best.severity:
        best = swapped
    upper, lower = values[0] - values[1], values[1] - values[2]
    if not min(upper, lower) < tie * (upper + lower):
        return best
    axis, start = (e1, e3) if lower < upper else (e3, e1)
    low, at, high, step = 0.0, 0.0, 0.0, 2 * math.pi / _CONE_STEPS
    mildest, top = math.inf, -1.0
    for i in range(_CONE_STEPS + _REFINEMENTS):
        angle = i * step if i < _CONE_STEPS else _next_trial(low, at, high)
        n, q = shear_plane(axis, mix(math.cos(angle), start, math.sin(angle), e2))
        plane = judge(path, curves, n, q)
        low, at, high = _bracket(low, at, high, angle, plane.severity > top, step if i < _CONE_STEPS else 0.0)
        mildest, top = min(mildest, plane.severity), max(top, plane.severity)
        if plane.severity > best.severity:
            best = plane
        if i == _CONE_STEPS - 1 and top - mildest <= 1e-9 * top:
            break
    return best


@kernel
def worst_on_ridge(path: Path, curves: Curves, tie: float) -> Plane:
    """Of all the planes round the first two modes, each with its own τa."""
    s, t = tensor_at(path.modes, 0), tensor_at(path.modes, 1)
    best = Plane(-1.0, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 0.0, 0.0)
    low, at, high, step = 0.0, 0.0, 0.0, math.pi / _RIDGE_STEPS
    for i in range(_RIDGE_STEPS + _REFINEMENTS):
        angle = i * step if i < _RIDGE_STEPS else _next_trial(low, at, high)
        plane = worst_plane(path, curves, added(added(s, math.cos(angle) - 1, s), math.sin(angle), t), tie)
        low, at, high = _bracket(
            low, at, high, angle, plane.severity > best.severity, step if i < _RIDGE_STEPS else 0.0
        )
        if plane.severity > best.severity:
            best = plane
    return best


@kernel
def _next_trial(low: float, at: float, high: float) -> float:
    """Golden section: a point in the longer side of the bracket."""
    return at + _GOLDEN * (high - at if high - at > at - low else low - at)


@kernel
def _bracket(low: float, at: float, high: float, trial: float, better: bool, step: float) -> Vector:
    """The bracket round the best angle after a trial, which belongs to a scan if it has a `step`."""
    if step > 0:
        return (trial - step, trial, trial + step) if better else (low, at, high)
    if better:
        return (at, trial, high) if trial > at else (low, trial, at)
    return (low, at, trial) if trial > at else (trial, at, high)
