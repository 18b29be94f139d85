"""Kernels that find the cell round a point, and the stress there."""

import math
from typing import Any, NamedTuple

from numpy import int64, uint8
from numpy.typing import NDArray

from notchlife.arrays import Floats, Ints
from notchlife.geometry.cells import CENTRE, EDGE_COUNT, EDGES, NODE_COUNT, clamped, shape_functions
from notchlife.geometry.tree import Tree, squared_gap, vector_at
from notchlife.kernels.jit import kernel
from notchlife.kernels.tensors import Tensor, Vector, added, cross, dot, mix, tensor_at, traction

#: As shares of a cell's size: a point this near is in it, and one this near takes it if no cell is nearer.
INSIDE, NEARLY_INSIDE = 1e-10, 5e-4
# A node with less weight than this has no say, so that its NaN does not spread.
_NO_WEIGHT = 1e-8
_NEWTON_STEPS = 40
_MOST_REFLECTIONS = 64
#: The hint of a caller who has none. As a NumPy number it is no literal, for which Numba would compile anew.
NO_CELL: Any = int64(-1)

#: The images of the x, y and z axes.
Axes = tuple[Vector, Vector, Vector]


class Cells(NamedTuple):
    """The material, as kernels read it. `shapes` and `stack` are scratch space, so each thread needs its own.

    A row of `mirrors` is a plane of symmetry: its normal, towards the material, and its offset. `flat` and
    `flat_offset` are the plane of a 2D model, which stands for a body with that section at every height; zero in 3D.
    """

    points: Floats
    types: NDArray[uint8]
    offsets: Ints
    connectivity: Ints
    sizes: Floats
    tree: Tree
    mirrors: Floats
    flat: Vector
    flat_offset: float
    shapes: Floats
    stack: Ints


@kernel
def measure_cells(
    points: Floats, types: NDArray[uint8], offsets: Ints, connectivity: Ints, chosen: Ints, sizes: Floats, boxes: Floats
) -> None:
    """Each chosen cell's mean edge length, and a box that holds it with its curved faces."""
    for cell in chosen:
        kind, first = types[cell], offsets[cell]
        total, edges, bulge = 0.0, 0, 0.0
        for edge in range(EDGE_COUNT[kind]):
            a = vector_at(points, connectivity[first + EDGES[kind, edge, 0]])
            chord = mix(1.0, vector_at(points, connectivity[first + EDGES[kind, edge, 1]]), -1.0, a)
            total += math.sqrt(dot(chord, chord))
            edges += dot(chord, chord) > 0
            if EDGES[kind, edge, 2] >= 0:
                middle = vector_at(points, connectivity[first + EDGES[kind, edge, 2]])
                off = mix(1.0, middle, -1.0, mix(1.0, a, 0.5, chord))
                bulge = max(bulge, dot(off, off))
        sizes[cell] = total / max(edges, 1)
        margin = 1.5 * math.sqrt(bulge) + NEARLY_INSIDE * sizes[cell]
        for axis in range(3):
            low, high = math.inf, -math.inf
            for entry in range(first, first + NODE_COUNT[kind]):
                low, high = min(low, points[connectivity[entry], axis]), max(high, points[connectivity[entry], axis])
            boxes[cell, axis], boxes[cell, axis + 3] = low - margin, high + margin


@kernel
def _gap(cells: Cells, cell: int, x: Vector) -> float:
    """How far x is from a cell, in cell sizes, by Newton's method kept inside it. Leaves its weights in `shapes`."""
    kind, first, shapes = int(cells.types[cell]), cells.offsets[cell], cells.shapes
    local, gap, before = vector_at(CENTRE, kind), math.inf, (math.inf, 0.0, 0.0)
    for _ in range(_NEWTON_STEPS):
        miss, a, b, c = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), cells.flat
        for node in range(shape_functions(kind, local[0], local[1], local[2], shapes)):
            arm = mix(1.0, vector_at(cells.points, cells.connectivity[first + node]), -1.0, x)
            miss, a = mix(1.0, miss, shapes[node, 0], arm), mix(1.0, a, shapes[node, 1], arm)
            b, c = mix(1.0, b, shapes[node, 2], arm), mix(1.0, c, shapes[node, 3], arm)
        gap = math.sqrt(dot(miss, miss)) / cells.sizes[cell]
        moved, volume = mix(1.0, miss, -1.0, before), dot(a, cross(b, c))
        if gap <= INSIDE or volume == 0 or dot(moved, moved) < 1e-4 * dot(miss, miss):
            break
        step = dot(miss, cross(b, c)), dot(miss, cross(c, a)), dot(miss, cross(a, b))
        r, s, t = mix(1.0, local, -1 / volume, step)
        r, s, t = clamped(kind, r, s, t)
        if abs(r - local[0]) + abs(s - local[1]) + abs(t - local[2]) < 1e-12:
            break
        local, before = (r, s, t), miss
    return gap


@kernel
def locate(cells: Cells, x: Vector, hint: int) -> tuple[int, float]:
    """The cell that holds x, or −1, and the gap to it in cell sizes. Leaves the weights of its nodes in `shapes`.

    The cell `hint` is tried first, unless it is −1.
    """
    boxes, links = cells.tree
    stack = cells.stack
    nearest, least = -1, NEARLY_INSIDE
    stack[0], depth, cell = 0, 1, hint
    while True:
        if cell >= 0:
            gap = _gap(cells, cell, x)
            if gap <= INSIDE or depth < 0:
                return cell, gap
            if gap < least:
                nearest, least = cell, gap
        cell = -1
        while cell < 0 < depth:
            depth -= 1
            node = stack[depth]
            while squared_gap(boxes, node, x) == 0:
                if links[node] < 0:
                    cell = ~links[node]
                    break
                stack[depth] = links[node]
                depth, node = depth + 1, node + 1
        if cell < 0:
            if nearest < 0:
                return -1, math.inf
            cell, depth = nearest, -1


@kernel
def _reflected(v: Vector, normal: Vector) -> Vector:
    return mix(1.0, v, -2 * dot(v, normal), normal)


@kernel
def folded(mirrors: Floats, flat: Vector, flat_offset: float, x: Vector) -> tuple[Vector, Axes, int]:
    """The point of the model that stands for x, the axes' images there, and a bit for each mirror used an odd time."""
    x = mix(1.0, x, flat_offset - dot(x, flat), flat)
    a, b, c, used = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), 0
    for _ in range(_MOST_REFLECTIONS):
        before = used
        for mirror in range(len(mirrors)):
            normal = vector_at(mirrors, mirror)
            height = dot(x, normal) - mirrors[mirror, 3]
            if height < -1e-14 * (abs(x[0]) + abs(x[1]) + abs(x[2])):
                x = mix(1.0, x, -2 * height, normal)
                a, b, c = _reflected(a, normal), _reflected(b, normal), _reflected(c, normal)
                used ^= 1 << mirror
        if used == before:
            break
    return x, (a, b, c), used


@kernel
def _in_axes(t: Tensor, axes: Axes) -> Tensor:
    a, b, c = axes
    on_a, on_b = traction(t, a), traction(t, b)
    return dot(on_a, a), dot(on_b, b), dot(traction(t, c), c), dot(on_a, b), dot(on_b, c), dot(on_a, c)


@kernel
def add_stress(cells: Cells, unit: Floats, odd: Ints, x: Vector, hint: int, weight: float, out: Floats) -> int:
    """Add `weight` times the unit stresses at x to `out` (channels, 6). Returns the cell, or −1 outside the material.

    `odd` has for each channel a bit for each mirror about which its field is antisymmetric.
    """
    x, axes, used = folded(cells.mirrors, cells.flat, cells.flat_offset, x)
    cell = locate(cells, x, hint)[0]
    if cell < 0:
        return cell
    for channel in range(len(out)):
        stress = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        for node in range(NODE_COUNT[cells.types[cell]]):
            share = cells.shapes[node, 0]
            point = cells.connectivity[cells.offsets[cell] + node]
            if abs(share) > _NO_WEIGHT:
                stress = added(stress, share, tensor_at(unit[point], channel))
        stress, signed, flips = _in_axes(stress, axes), weight, used & odd[channel]
        while flips:
            signed, flips = -signed, flips & (flips - 1)
        for component in range(6):
            out[channel, component] += signed * stress[component]
    return cell


@kernel
def find_cells(cells: Cells, places: Floats, found: Ints, gaps: Floats) -> None:
    """`locate` for each of `places`."""
    for i in range(len(places)):
        x = folded(cells.mirrors, cells.flat, cells.flat_offset, vector_at(places, i))[0]
        found[i], gaps[i] = locate(cells, x, found[i])
