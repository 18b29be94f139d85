import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from vtkmodules.vtkCommonDataModel import vtkGenericCell

from meshes import SECTIONS, SOLIDS, VTK_TYPE, box, grid, joined, mirrored, rotation, round_bar
from notchlife.geometry.cell_types import CELL_TYPES
from notchlife.geometry.solid import solid_of

KINDS = SOLIDS + SECTIONS
BENDABLE = [kind for kind in KINDS if not kind.startswith(("voxel", "pixel"))]


def cell_of(kind):
    return CELL_TYPES[VTK_TYPE[kind]]


def polynomial(points, degree):
    """A unit field whose six components are full polynomials of that degree."""
    powers = np.array([p for p in itertools.product(range(3), repeat=3) if sum(p) <= degree])
    return ((points[:, None] ** powers).prod(axis=2) @ np.random.default_rng(1).normal(size=(len(powers), 6)))[:, None]


def places_in_the_box(kind, count=200):
    """At random in the unit square or cube, a third of them on its faces, edges and corners."""
    places = np.random.default_rng(0).uniform(-0.07, 1.07, (count, 3)).clip(0, 1)
    return places * (np.arange(3) < cell_of(kind).dimension)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "pyramid13"])
def test_the_shape_functions_are_those_of_vtk(kind):
    theirs = vtkGenericCell()
    theirs.SetCellType(VTK_TYPE[kind])
    for local in np.random.default_rng(0).uniform(0, 0.33, (5, 3)) * (np.arange(3) < cell_of(kind).dimension):
        weights = [0.0] * len(cell_of(kind).nodes)
        theirs.InterpolateFunctions(local, weights)
        assert cell_of(kind).values(local) == approx(weights, abs=1e-8)


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_cell_returns_its_own_polynomials(kind, inverted):
    mesh = grid(kind, [0, 0.01, 0.3, 1], [0, 0.6, 1], [0, 0.9, 1])
    skew = rotation() @ [[1, 0.4, 0], [0, 1, 0.3], [0, 0, 2]] if kind in BENDABLE else np.eye(3)
    mesh = replace(mirrored(mesh) if inverted else mesh, points=mesh.points @ skew.T)
    places, order = places_in_the_box(kind) @ skew.T, cell_of(kind).order
    found = solid_of(mesh).interpolate(polynomial(mesh.points, order), places)
    assert found == approx(polynomial(places, order), abs=1e-6)


@pytest.mark.parametrize("kind", BENDABLE)
def test_a_distorted_cell_returns_a_linear_field(kind):
    def warp(x, y, z):
        bubble = np.sin(np.pi * x) * np.sin(np.pi * y) * (np.sin(np.pi * z) if kind in SOLIDS else 1)
        return x + 0.2 * bubble, y - 0.15 * bubble, z + 0.1 * bubble * (kind in SOLIDS)

    mesh, places = box(kind, mapping=warp), places_in_the_box(kind, 1000)
    assert solid_of(mesh).interpolate(polynomial(mesh.points, 1), places) == approx(polynomial(places, 1), abs=1e-6)


@pytest.mark.parametrize("kind", BENDABLE)
def test_every_place_in_a_coarse_curved_cell_is_found(kind):
    """Thin cells that turn through 45°, and so bulge far beyond their corners."""
    cell = cell_of(kind)
    angles = np.linspace(0, np.pi if cell.order == 2 else 1, 5)
    outer = 1.6 if kind.startswith(("tetra", "triangle", "wedge", "pyramid")) else 1.05
    mesh = grid(kind, [1, outer], angles, [0, 1], mapping=lambda r, a, z: (r * np.cos(a), r * np.sin(a), z))
    local = np.random.default_rng(0).dirichlet(np.full(cell.corners, 0.3), 100) @ cell.nodes[: cell.corners]
    places = (cell.values(local) @ mesh.points[mesh.connectivity.reshape(-1, len(cell.nodes))]).reshape(-1, 3)
    assert solid_of(mesh).interpolate(polynomial(mesh.points, 1), places) == approx(polynomial(places, 1), abs=1e-6)


@pytest.mark.parametrize("kind", ["hexahedron8", "hexahedron20", "hexahedron27", "wedge15", "tetra4"])
def test_collapsed_cells_hold_their_places(kind):
    mesh = round_bar(kind, 1, 1, (2, 8, 2)).mesh
    places = (places_in_the_box(kind) - [0.5, 0.5, 0]) * np.geomspace([1e-9, 1e-9, 1], 1, 200)
    places[:10, :2] = 0
    assert solid_of(mesh).interpolate(polynomial(mesh.points, 1), places) == approx(polynomial(places, 1), abs=1e-6)


@pytest.mark.parametrize("kind", ["quad8", "triangle6", "hexahedron20", "wedge15", "tetra10"])
def test_quarter_point_cells_give_the_square_root(kind):
    mesh = box(kind, cells=(1, 1, 1), mapping=lambda x, y, z: (x * x, y, z))
    places = places_in_the_box(kind) ** [4, 1, 1]
    found = solid_of(mesh).interpolate(polynomial(mesh.points ** [0.5, 1, 1], 1), places)
    assert found == approx(polynomial(places ** [0.5, 1, 1], 1), abs=1e-4)


@pytest.mark.parametrize(
    "kinds", [("hexahedron20", "pyramid13", "wedge15", "tetra10", "hexahedron27"), ("quad9", "triangle6", "quad8")]
)
def test_a_mixed_mesh_is_one_body(kinds):
    ends = np.linspace(0, 1, len(kinds) + 1)
    mesh = joined(*(grid(kind, ends[i : i + 2], [0, 0.5, 1], [0, 0.5, 1]) for i, kind in enumerate(kinds)))
    solid, places = solid_of(mesh), places_in_the_box(kinds[0])
    assert solid.interpolate(polynomial(mesh.points, 2), places) == approx(polynomial(places, 2), abs=1e-6)
    outside = np.isin(mesh.points[:, : solid.dimension], (0, 1)).any(axis=1)
    assert list(solid.surface_points) == list(np.flatnonzero(outside))


@pytest.mark.parametrize("kind", KINDS)
def test_there_is_no_stress_outside(kind):
    mesh = box(kind, cells=(2, 2, 2))
    places = [[-0.002, 0.3, 0.3], [0.4, 1.002, 0.4], [1e30, 0, 0], [np.nan, 0.5, 0.5], [np.inf, 0.5, 0.5]]
    assert np.isnan(solid_of(mesh).interpolate(polynomial(mesh.points, 1), places)).all()


def test_fields_of_another_mesh_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        solid_of(box()).interpolate(np.zeros((5, 1, 6)), [[0.5, 0.5, 0.5]])
