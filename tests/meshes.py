"""Small structured meshes of every cell type, with fields whose values are known."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from notchlife.geometry.cells import CELL_TYPES
from notchlife.mesh import Mesh, Plane
from notchlife.model import Model

VTK_TYPE = {cell.name: vtk for vtk, cell in CELL_TYPES.items()}
#: Every kind of cell, by names such as "tetra10" and "quad8".
SOLIDS = [cell.name for cell in CELL_TYPES.values() if cell.dimension == 3]
SECTIONS = [cell.name for cell in CELL_TYPES.values() if cell.dimension == 2]

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def _pieces(kind):
    """The corners of the cells that fill a unit square or cube."""
    cell = CELL_TYPES[VTK_TYPE[kind]]
    corners = cell.nodes[: cell.corners]
    if kind.startswith(("triangle", "wedge")):
        return [corners, corners * [-1, -1, 1] + [1, 1, 0]]
    if kind.startswith("tetra"):
        return [np.cumsum([[0, 0, 0], *steps], axis=0) for steps in itertools.permutations(np.eye(3))]
    if kind.startswith("pyramid"):
        bases = [np.roll(corners[:4] + np.array([0, 0, side]), axis, axis=1) for axis in range(3) for side in (0, 1)]
        return [np.vstack([base, [0.5, 0.5, 0.5]]) for base in bases]
    return [corners]


def grid(kind, *ticks, mapping=None, **keys):
    """Cells between the ticks of each axis, with all nodes then moved by `mapping`. The keywords are Mesh's.

    Nodes that land on each other become one, so a ring closes, and cells at a pole collapse. Tetrahedra and pyramids
    come in both orientations.
    """
    cell = CELL_TYPES[VTK_TYPE[kind]]
    ticks = [*ticks[: cell.dimension], [0.0, 0.0]][:3]
    pieces = CELL_TYPES[cell.linear].values(cell.nodes) @ np.array(_pieces(kind), dtype=float)
    counts = np.array([len(axis) - 1 for axis in ticks])
    origins = np.indices(counts).reshape(3, -1).T
    twelfths = (12 * origins[:, None, None] + np.rint(12 * pieces).astype(int)).reshape(-1, 3)
    used, connectivity = np.unique(np.ravel_multi_index(twelfths.T, 12 * counts + 1), return_inverse=True)
    places = np.unravel_index(used, 12 * counts + 1)
    points = np.column_stack([np.interp(p / 12, range(len(t)), t) for p, t in zip(places, ticks, strict=True)])
    if mapping:
        points = np.column_stack(mapping(*points.T))
        first = np.arange(len(points))
        pairs = cKDTree(points).query_pairs(1e-12 * np.abs(points).max(), output_type="ndarray")
        np.minimum.at(first, pairs[:, 1], pairs[:, 0])
        kept, numbers = np.unique(first, return_inverse=True)
        points, connectivity = points[kept], numbers[connectivity]
    offsets = np.arange(0, len(connectivity) + 1, len(cell.nodes))
    return Mesh(points, np.full(len(offsets) - 1, VTK_TYPE[kind]), offsets, connectivity, **keys)


def box(kind="hexahedron8", size=(1, 1, 1), cells=(3, 3, 3), **keys):
    """A box, or a rectangle in z = 0, with one corner at the origin."""
    return grid(kind, *(np.linspace(0, s, n + 1) for s, n in zip(size, cells, strict=False)), **keys)


def _polar(radius, angle, z):
    return radius * np.cos(angle), radius * np.sin(angle), z


def round_bar(kind="hexahedron20", radius=5.0, length=10.0, cells=(5, 16, 2), bore=0.0):
    """A bar along z from 0, with `cells` along the radius, round it and along it. The cells on its axis are collapsed.

    Its fields, each 1 at the surface: "tension", "bending" (σzz = y/R), "bending_y" (σzz = x/R) and "torsion".
    """
    ends = ((bore, radius), (0, 2 * np.pi), (0, length))
    mesh = grid(kind, *(np.linspace(*end, n + 1) for end, n in zip(ends, cells, strict=True)), mapping=_polar)
    x, y, _ = mesh.points.T / radius
    zz, yz, xz = np.eye(6)[[2, 4, 5]]
    fields = {"tension": np.outer(np.ones_like(x), zz), "bending": np.outer(y, zz), "bending_y": np.outer(x, zz)}
    return Model(mesh, fields | {"torsion": np.outer(x, yz) - np.outer(y, xz)})


def kirsch(points, radius, angle=0.0):
    """Plane stress (points, 6) round a hole on the z axis, under unit tension at `angle` radians from x."""
    x, y = np.asarray(points, dtype=float).T[:2]
    theta, q = np.arctan2(y, x), radius**2 / (x**2 + y**2)
    cos, sin = np.cos(2 * (theta - angle)), np.sin(2 * (theta - angle))
    radial = (1 - q) / 2 + (1 - 4 * q + 3 * q**2) * cos / 2
    hoop = (1 + q) / 2 - (1 + 3 * q**2) * cos / 2
    shear = -(1 + 2 * q - 3 * q**2) * sin / 2
    c, s, zero = np.cos(theta), np.sin(theta), np.zeros_like(x)
    xx = radial * c**2 + hoop * s**2 - 2 * shear * s * c
    return np.column_stack([xx, radial + hoop - xx, zero, (radial - hoop) * s * c + shear * (c**2 - s**2), zero, zero])


def holed_plate(kind="quad8", radius=0.25, thickness=1.0, cells=(16, 48, 4), outer=10.0, quarter=False):
    """A disc of `outer` hole radii round a hole on the z axis: in z = 0, or for solid cells from there to `thickness`.

    `cells` are along the radius, round the hole and through the thickness. Its fields are Kirsch's: "tension" along x,
    which peaks at (0, ±radius), "tension_y" and "shear". A `quarter` has x, y ≥ 0 and both planes of symmetry.
    """
    mesh = grid(
        kind,
        radius * np.geomspace(1, outer, cells[0] + 1),
        np.linspace(0, np.pi / 2 if quarter else 2 * np.pi, cells[1] + 1),
        np.linspace(0, thickness, cells[-1] + 1),
        mapping=_polar,
        symmetry=(Plane((1, 0, 0), 0), Plane((0, 1, 0), 0)) if quarter else (),
    )
    along_x, rising, along_y, falling = (kirsch(mesh.points, radius, n * np.pi / 4) for n in range(4))
    return Model(mesh, {"tension": along_x, "tension_y": along_y, "shear": rising - falling})


def nearest_point(mesh, position):
    return int(np.linalg.norm(mesh.points - position, axis=1).argmin())


def rotation(seed=0):
    """An arbitrary rotation matrix."""
    return Rotation.from_quat(np.random.default_rng(seed).normal(size=4)).as_matrix()


def as_matrices(stress):
    return np.asarray(stress)[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def turned_stress(stress, matrix):
    return (matrix @ as_matrices(stress) @ matrix.T)[..., _ROWS, _COLUMNS]


def turned(model, matrix=None, shift=(0, 0, 0)):
    """The model turned about the origin, by `rotation()` unless a matrix is given, and then shifted."""
    matrix, mesh = rotation() if matrix is None else matrix, model.mesh
    planes = tuple(Plane(tuple(matrix @ p.normal), p.offset + matrix @ p.normal @ shift) for p in mesh.symmetry)
    axis = mesh.revolution_axis and tuple(matrix @ mesh.revolution_axis)
    mesh = replace(mesh, points=mesh.points @ matrix.T + shift, symmetry=planes, revolution_axis=axis)
    return replace(model, mesh=mesh, fields={name: turned_stress(f, matrix) for name, f in model.fields.items()})


def _with_points(model, mesh, old):
    arrays = {k: {n: v[old] for n, v in getattr(model, k).items()} for k in ("fields", "scalars", "regions")}
    excluded = None if model.excluded is None else model.excluded[old]
    return replace(model, mesh=mesh, excluded=excluded, **arrays)


def renumbered(model, seed=0):
    """The model with its points and cells shuffled, and for each new point its old number."""
    random, mesh = np.random.default_rng(seed), model.mesh
    old = random.permutation(len(mesh.points))
    types, offsets, used = mesh.cells(random.permutation(len(mesh.cell_types)))
    mesh = replace(mesh, points=mesh.points[old], cell_types=types, offsets=offsets, connectivity=np.argsort(old)[used])
    return _with_points(model, mesh, old), old


def unmerged(model):
    """The model with each cell's own copy of its points, and for each new point its old number."""
    old = model.mesh.connectivity
    return _with_points(
        model, replace(model.mesh, points=model.mesh.points[old], connectivity=range(len(old))), old
    ), old


def joined(*meshes, **keys):
    """Several meshes as one, with no point merged. The keywords are Mesh's."""
    firsts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    return Mesh(
        np.vstack([mesh.points for mesh in meshes]),
        np.concatenate([mesh.cell_types for mesh in meshes]),
        np.cumsum(np.concatenate([[0], *(np.diff(mesh.offsets) for mesh in meshes)])),
        np.concatenate([mesh.connectivity + first for mesh, first in zip(meshes, firsts, strict=False)]),
        **keys,
    )


def mirrored(mesh):
    """The same cells with their nodes running the other way round, as a mirror or another solver leaves them."""
    connectivity = mesh.connectivity.copy()
    for vtk in np.unique(mesh.cell_types):
        nodes = CELL_TYPES[vtk].nodes
        order = cKDTree(nodes).query(nodes[:, [1, 0, 2]])[1]
        firsts = mesh.offsets[:-1][mesh.cell_types == vtk, None]
        connectivity[firsts + np.arange(len(nodes))] = mesh.connectivity[firsts + order]
    return replace(mesh, connectivity=connectivity)


def sector(kind, angle, cells=(8, 12, 2), thickness=1.0, inner=0.02, **keys):
    """The unit disc within `angle` degrees, centred on +x and graded towards its tip at the origin.

    Under 180 it is a sharp edge, and over 180 a V-notch that opens towards −x.
    """
    half = np.radians(angle) / 2
    radii = np.append(0, np.geomspace(inner, 1, cells[0]))
    ticks = radii, np.linspace(-half, half, cells[1] + 1), np.linspace(0, thickness, cells[2] + 1)
    return grid(kind, *ticks, mapping=_polar, **keys)
