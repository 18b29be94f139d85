from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import notchlife as nl
from meshes import (
    SECTIONS,
    SOLIDS,
    box,
    grid,
    holed_plate,
    joined,
    mirrored,
    nearest_point,
    round_bar,
    sector,
    unmerged,
)
from notchlife.geometry.merging import merged_ids
from notchlife.geometry.solid import solid_of


def degrees_between(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def box_normals(points, dimension, size=1):
    """The sum of the normals of those sides of a box that each point is on."""
    return (1.0 * np.isclose(points, size) - np.isclose(points, 0)) * (np.arange(3) < dimension)


def surface_of(mesh):
    return np.isin(np.arange(len(mesh.points)), solid_of(mesh).surface_points)


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("kind", SOLIDS + SECTIONS)
def test_a_box_has_its_normals_and_bisectors_at_every_node(kind, inverted):
    mesh = grid(kind, [0, 0.02, 0.3, 1], [0, 0.6, 1], [0, 0.9, 1])
    mesh = mirrored(mesh) if inverted else mesh
    solid = solid_of(mesh)
    sides, points = box_normals(mesh.points, solid.dimension), solid.surface_points
    assert list(points) == list(np.flatnonzero(sides.any(axis=1)))
    assert solid.normals(points) == approx(sides[points] / np.linalg.norm(sides[points], axis=1)[:, None], abs=1e-8)
    assert list(solid.is_smooth(points)) == list(np.abs(sides[points]).sum(axis=1) == 1)


@pytest.mark.parametrize(
    ("kind", "degrees"),
    [("quad8", 0.3), ("triangle6", 0.3), ("hexahedron20", 0.3), ("wedge15", 0.3), ("tetra10", 0.4), ("quad4", 3)],
)
def test_normals_follow_a_coarse_and_uneven_hole(kind, degrees):
    """Its faces span 15° to 30°. A flat face alone would be off by half of that."""
    angles = np.radians(np.cumsum([0, *[15, 20, 25, 30, 28, 24, 20, 18] * 2]))
    mesh = grid(kind, [1, 2], angles, [0, 1, 2], mapping=lambda r, a, z: (r * np.cos(a), r * np.sin(a), z))
    x, y, z = mesh.points.T
    wall = np.flatnonzero(np.isclose(np.hypot(x, y), 1) & ((z % 2 > 0) | (kind in SECTIONS)))
    assert degrees_between(solid_of(mesh).normals(wall), mesh.points[wall] * [-1, -1, 0]).max() < degrees


@pytest.mark.parametrize("kind", ["hexahedron20", "tetra10", "wedge15", "hexahedron27"])
def test_a_ball_has_radial_normals_and_distances_even_at_its_poles(kind):
    def spherical(r, a, b):
        return r * np.sin(a) * np.cos(b), r * np.sin(a) * np.sin(b), r * np.cos(a)

    mesh = grid(kind, [0.4, 1], np.linspace(0, np.pi, 9), np.linspace(0, 2 * np.pi, 17), mapping=spherical)
    solid, radii = solid_of(mesh), np.linalg.norm(mesh.points, axis=1)
    points = solid.surface_points
    assert list(points) == list(np.flatnonzero(np.abs(radii - 0.7) > 0.29))
    assert degrees_between(solid.normals(points), mesh.points[points] * (radii[points, None] - 0.7)).max() < 2
    places = np.random.default_rng(0).uniform(-0.8, 0.8, (500, 3))
    assert solid.clearance(places) == approx(0.3 - np.abs(np.linalg.norm(places, axis=1) - 0.7), abs=2e-3)


@pytest.mark.parametrize("angle", [30, 90, 135, 225, 270, 300, 345, 359, 359.8])
@pytest.mark.parametrize("kind", ["quad4", "quad8", "triangle3", "hexahedron8", "hexahedron20", "wedge6", "tetra4"])
def test_an_edge_a_notch_and_a_crack_have_their_bisector(kind, angle):
    mesh = sector(kind, angle, cells=(3, 12, 2), inner=0.2)
    tip = np.array([nearest_point(mesh, (0, 0, 0.5))])
    assert solid_of(mesh).normals(tip)[0] == approx([-1, 0, 0], abs=1e-6)
    if angle >= 90:
        direction, status = solid_of(mesh).focus_paths(tip, 0.1)
        assert (*direction[0], status[0]) == approx([1, 0, 0, 0], abs=1e-6)


def test_each_side_of_an_edge_counts_once_however_many_faces_it_has():
    mesh = grid("tetra4", [0, 0.01, 1], [0, 1], [0, 0.3, 1], mapping=lambda x, y, z: (x, y, z + 0.8 * x))
    edge = np.array([nearest_point(mesh, (0, 0, 0.3))])
    assert solid_of(mesh).normals(edge)[0] == approx([-(0.5**0.5), -(0.5**0.5), 0])


@pytest.mark.parametrize("shift", [0, 3000])
@pytest.mark.parametrize("kind", ["tetra10", "hexahedron8", "quad8"])
def test_unmerged_points_that_were_rounded_apart_make_no_surface(kind, shift):
    plate = holed_plate(kind, radius=2, thickness=4, cells=(4, 12, 2))
    loose, old = unmerged(plate)
    noise = 1 + 6e-8 * np.random.default_rng(0).uniform(-1, 1, loose.mesh.points.shape)
    mesh = replace(loose.mesh, points=(loose.mesh.points + shift) * noise)
    assert list(merged_ids(mesh)) == list(np.unique(old, return_index=True)[1][old])
    assert list(surface_of(mesh)) == list(surface_of(plate.mesh)[old])


def test_tiny_cells_far_from_the_origin_keep_their_points_apart():
    ticks = np.append(0, np.geomspace(1e-4, 1, 6))
    mesh = grid("hexahedron20", *[ticks] * 3)
    assert list(merged_ids(replace(mesh, points=mesh.points + 1e4))) == list(range(len(mesh.points)))


@pytest.mark.parametrize(("left", "right"), [("hexahedron8", "tetra10"), ("quad8", "triangle3")])
def test_blocks_that_touch_without_sharing_nodes_have_no_surface_between_them(left, right):
    fine, coarse = np.linspace(0, 1, 6), np.linspace(0, 1, 4)
    mesh = joined(grid(left, [0, 0.5], fine, fine), grid(right, [0.5, 1], coarse, coarse))
    solid = solid_of(mesh)
    assert list(surface_of(mesh)) == list(box_normals(mesh.points, solid.dimension).any(axis=1))
    assert solid.clearance([[0.5, 0.4, 0.45]]) == approx(0.4)


def test_a_sleeve_on_a_core_with_another_mesh_has_no_surface_between_them():
    kind = "hexahedron20"
    mesh = joined(round_bar(kind, 3, 10, (2, 20, 2)).mesh, round_bar(kind, 5, 10, (2, 28, 3), bore=3).mesh)
    x, y, z = mesh.points.T
    assert list(surface_of(mesh)) == list((np.hypot(x, y) > 4.99) | (z % 10 == 0))


def test_a_narrow_slot_is_a_surface():
    mesh = joined(box("quad4"), box("quad4", cells=(2, 2), mapping=lambda x, y, z: (x + 1.002, y, z)))
    assert surface_of(mesh)[np.abs(mesh.points[:, 0] - 1) < 0.01].all()


def test_stray_faces_unused_points_and_doubled_cells_change_nothing():
    block = box("tetra4")
    stray = box("quad4", size=(3, 3))
    mesh = joined(block, block, stray, nl.Mesh([[0.0, 0, 0], [9, 9, 9]]))
    assert list(surface_of(mesh)) == [*surface_of(block)] * 2 + [False] * (len(stray.points) + 2)


@pytest.mark.parametrize("kind", ["tetra10", "hexahedron27", "pyramid13", "wedge6", "voxel8"])
def test_the_drawn_surface_faces_out_and_is_closed(kind):
    mesh = box(kind, size=(1, 2, 3))
    assert np.linalg.det(mesh.points[solid_of(mesh).surface_triangles()] + 1).sum() / 6 == approx(6)


@pytest.mark.parametrize(
    ("mesh", "reason"),
    [
        (nl.Mesh([[0, 0, 0]]), "needs solid or plane cells"),
        (box("quad4", shell=True), "is a shell"),
        (box("quad4", mapping=lambda x, y, z: (x, y, 0.1 * x * x)), "is a shell"),
        (box("quad4", mapping=lambda x, y, z: (x + 1e4, y, 0.1 * x * x)), "is a shell"),
        (nl.Mesh(np.eye(3), [7], [0, 3], [0, 1, 2]), "VTK type 7"),
        (nl.Mesh(np.eye(3), [10], [0, 3], [0, 1, 2]), "too few points"),
        (nl.Mesh(np.zeros((4, 3)), [10], [0, 4], range(4)), "shrunk to points"),
    ],
)
def test_what_is_no_body_is_refused(mesh, reason):
    with pytest.raises(nl.InputError, match=reason):
        solid_of(mesh)
