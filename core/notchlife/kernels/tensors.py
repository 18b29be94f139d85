"""Vectors and symmetric tensors as tuples, which kernels keep in registers. The order is xx yy zz xy yz xz."""

import math

from notchlife.arrays import Floats
from notchlife.kernels.jit import kernel, lanewise

Vector = tuple[float, float, float]
Tensor = tuple[float, float, float, float, float, float]


@lanewise
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@lanewise
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@lanewise
def mix(x: float, a: Vector, y: float, b: Vector) -> Vector:
    """x a + y b."""
    return x * a[0] + y * b[0], x * a[1] + y * b[1], x * a[2] + y * b[2]


@lanewise
def normalised(a: Vector) -> Vector:
    """`a` with unit length; the x axis if it has none."""
    square = dot(a, a)
    if square == 0:
        return 1.0, 0.0, 0.0
    scale = 1 / math.sqrt(square)
    return scale * a[0], scale * a[1], scale * a[2]


@lanewise
def perpendicular(a: Vector) -> Vector:
    """Some unit vector at right angles to `a`."""
    return normalised((-a[2], 0.0, a[0]) if abs(a[0]) > abs(a[1]) else (0.0, a[2], -a[1]))


@lanewise
def tensor(row: Floats) -> Tensor:
    """A row of six as a tuple."""
    return row[0], row[1], row[2], row[3], row[4], row[5]


@lanewise
def tensor_at(rows: Floats, i: int) -> Tensor:
    """Row i of an (n, 6) array as a tuple, without the cost of a view."""
    return rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3], rows[i, 4], rows[i, 5]


@lanewise
def added(s: Tensor, x: float, t: Tensor) -> Tensor:
    """s + x t."""
    return s[0] + x * t[0], s[1] + x * t[1], s[2] + x * t[2], s[3] + x * t[3], s[4] + x * t[4], s[5] + x * t[5]


@lanewise
def combine(stress: Floats, weights: Floats) -> Tensor:
    """Σ_j weights[j] stress[j], over as many rows as there are weights."""
    total = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for j in range(len(weights)):
        total = added(total, weights[j], tensor_at(stress, j))
    return total


@lanewise
def traction(t: Tensor, n: Vector) -> Vector:
    """t · n."""
    return dot((t[0], t[3], t[5]), n), dot((t[3], t[1], t[4]), n), dot((t[5], t[4], t[2]), n)


@lanewise
def resolved(t: Tensor, n: Vector, q: Vector) -> float:
    """q · t · n: the shear along q on the plane n, or the normal stress if q is n."""
    return dot(traction(t, n), q)


@lanewise
def deviator(t: Tensor) -> Tensor:
    mean = (t[0] + t[1] + t[2]) / 3
    return t[0] - mean, t[1] - mean, t[2] - mean, t[3], t[4], t[5]


@lanewise
def shear_product(s: Tensor, t: Tensor) -> float:
    """Half the inner product of the deviators: J2 if both are the same tensor."""
    normal = (s[0] - s[1]) * (t[0] - t[1]) + (s[1] - s[2]) * (t[1] - t[2]) + (s[2] - s[0]) * (t[2] - t[0])
    return normal / 6 + s[3] * t[3] + s[4] * t[4] + s[5] * t[5]


@lanewise
def third_invariant(t: Tensor) -> float:
    """J3, the deviator's determinant."""
    d = deviator(t)
    return dot((d[0], d[3], d[5]), cross((d[3], d[1], d[4]), (d[5], d[4], d[2])))


@lanewise
def shear_from_invariants(j2: float, j3: float) -> float:
    """The largest shear stress, h √J2, where 4h³ − 3h = y is the cosine of three times the Lode angle.

    A quartic fitted to h(y), and one Newton step, are good to 2e-10 and far quicker than the trigonometric form.
    """
    y = math.sqrt(max(0.0, 1 - 6.75 * j3 * j3 / (j2 * j2 * j2 + 1e-300)))
    h = 0.8660344 + y * (0.1663768 + y * (-0.0458585 + y * (0.0175056 - y * 0.004065)))
    return math.sqrt(j2) * (8 * h * h * h + y) / (12 * h * h - 3)


@lanewise
def largest_shear(t: Tensor) -> float:
    """(σ1 − σ3) / 2."""
    return shear_from_invariants(shear_product(t, t), third_invariant(t))


@lanewise
def principal_values(t: Tensor) -> Vector:
    """σ1 ≥ σ2 ≥ σ3, to 1e-8 of their range."""
    j2, j3 = shear_product(t, t), third_invariant(t)
    shear = shear_from_invariants(j2, j3)
    middle = -3 * j3 / (4 * shear * shear - j2) if j2 > 0 else 0.0
    mean = (t[0] + t[1] + t[2]) / 3
    first, last = mean - middle / 2 + shear, mean - middle / 2 - shear
    return first, min(first, max(last, mean + middle)), last


@lanewise
def _eigenvector(t: Tensor, value: float) -> Vector:
    """The axis of a principal value that stands apart: the longest cross product of two rows of t − value."""
    x, y, z = (t[0] - value, t[3], t[5]), (t[3], t[1] - value, t[4]), (t[5], t[4], t[2] - value)
    best, second, third = cross(x, y), cross(y, z), cross(z, x)
    if dot(second, second) > dot(best, best):
        best = second
    return normalised(third if dot(third, third) > dot(best, best) else best)


@kernel
def principal_axes(t: Tensor) -> tuple[Vector, Vector, Vector, Vector]:
    """The values σ1 ≥ σ2 ≥ σ3, and their axes e1, e2, e3, which are orthonormal even where values agree."""
    return lanewise_principal_axes(t)


@lanewise
def lanewise_principal_axes(t: Tensor) -> tuple[Vector, Vector, Vector, Vector]:
    first, middle, last = principal_values(t)
    first_apart = first - middle >= middle - last
    apart = _eigenvector(t, first if first_apart else last)
    # The other two follow from Mohr's circle in the plane at right angles.
    u = perpendicular(apart)
    v = cross(apart, u)
    uu, vv, uv = resolved(t, u, u), resolved(t, v, v), resolved(t, u, v)
    centre, half = (uu + vv) / 2, (uu - vv) / 2
    radius = math.sqrt(half * half + uv * uv)
    larger = u
    if radius > 0:
        larger = normalised(mix(half + radius, u, uv, v) if half > 0 else mix(uv, u, radius - half, v))
    value = t[0] + t[1] + t[2] - 2 * centre
    if first_apart:
        return (value, centre + radius, centre - radius), apart, larger, cross(apart, larger)
    return (centre + radius, centre - radius, value), larger, cross(apart, larger), apart


@lanewise
def shear_plane(e1: Vector, e3: Vector) -> tuple[Vector, Vector]:
    """The normal n and direction q of the largest shear between two principal axes."""
    half = math.sqrt(0.5)
    return mix(half, e1, half, e3), mix(half, e1, -half, e3)
