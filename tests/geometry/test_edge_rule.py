import numpy as np
import pytest
from pytest import approx

from meshes import box, grid, holed_plate, joined, nearest_point, sector
from notchlife.geometry.solid import solid_of
from notchlife.status import Status
from spot_checks import planes

#: In a thin wall a path may give up half a percent of its clearance, to lead away from the rim.
AS_GOOD = 0.995
SPHERE = np.vstack([planes(10_000)[0], -planes(10_000)[0]])
TURN = np.linspace(0, 2 * np.pi, 20_000)
CIRCLE = np.column_stack([np.cos(TURN), np.sin(TURN), 0 * TURN])


def path_at(mesh, position, depth):
    direction, status = solid_of(mesh).focus_paths(np.array([nearest_point(mesh, position)]), depth)
    return direction[0], status[0]


def assert_as_a_scan(mesh, depth, distance, points=None, slack=2e-3):
    """Compare the paths with the best of many directions, given the true `distance` of places from the surface."""
    solid = solid_of(mesh)
    points = solid.surface_points if points is None else points
    trials = SPHERE if solid.dimension == 3 else CIRCLE
    for point, direction, status in zip(points, *solid.focus_paths(points, depth), strict=True):
        origin, inward = mesh.points[point], -solid.normals(np.array([point]))[0]
        clear, own = (distance(origin + depth * way) / depth for way in (trials, direction[None]))
        assert own[0] > min(0.7, AS_GOOD * clear.max()) - slack, origin
        assert (status == 0) == (own[0] > 0.7 - slack) or abs(own[0] - 0.7) < 2 * slack, origin
        if clear.max() > 0.7 + slack:
            least = np.arccos((trials[clear > 0.7 + slack] @ inward).max())
            assert np.arccos(min(1, direction @ inward)) < least + 0.01, origin


@pytest.mark.parametrize("kind", ["quad4", "triangle6", "hexahedron8", "tetra10", "wedge15", "pyramid5"])
def test_beside_a_right_angle_the_tilt_is_the_least_that_clears_it(kind):
    shares = np.array([0.05, 0.2, 0.5, 0.69, 0.71, 2])
    mesh = grid(kind, [0, *shares, 10], [0, 10], [0, 5, 10])
    for share in shares:
        sine = max(0, 0.7 - share)
        direction, status = path_at(mesh, (share, 0, 5), 1.0)
        assert (*direction, status) == approx([sine, np.sqrt(1 - sine**2), 0, 0], abs=1e-4)


@pytest.mark.parametrize("depth", [0.1, 0.4, 0.68, 0.9])
def test_every_path_in_a_box_is_that_of_a_scan(depth):
    size = np.array([1, 1.5, 3])
    mesh = grid("hexahedron8", [0, 0.03, 0.25, 1], [0, 0.01, 0.1, 1.5], [0, 0.05, 0.6, 3])
    assert_as_a_scan(mesh, depth, lambda x: np.minimum(x, size - x).min(axis=1))


@pytest.mark.parametrize("angle", [20, 60, 100, 150, 270, 340])
def test_every_path_near_a_sharp_edge_or_notch_is_that_of_a_scan(angle):
    def distance(x):
        radius, spare = np.hypot(x[:, 0], x[:, 1]), np.radians(angle / 2) - np.abs(np.arctan2(x[:, 1], x[:, 0]))
        return np.minimum(radius * np.sin(spare.clip(-np.pi / 2, np.pi / 2)), 1 - radius)

    assert_as_a_scan(sector("quad8", angle, cells=(8, 16, 1)), 0.1, distance)


@pytest.mark.parametrize(("radius", "thickness"), [(0.25, 1), (0.03, 1), (1, 0.2)])
def test_every_path_near_a_hole_is_that_of_a_scan(radius, thickness):
    mesh = holed_plate("hexahedron20", radius, thickness, (10, 24, 6), outer=3 / radius).mesh
    x, y, _ = mesh.points.T
    points = np.intersect1d(solid_of(mesh).surface_points, np.flatnonzero((y == 0) & (x > 0) & (x < 2)))

    def distance(x):
        return np.min([np.hypot(x[:, 0], x[:, 1]) - radius, x[:, 2], thickness - x[:, 2]], axis=0)

    assert_as_a_scan(mesh, 0.123, distance, points)


@pytest.mark.parametrize("kind", ["quad8", "hexahedron8", "tetra10"])
@pytest.mark.parametrize(("wall", "thin"), [(3, False), (1.5, False), (1.3, True), (0.5, True), (0.02, True)])
def test_a_thin_wall_is_read_at_its_middle_and_flagged(kind, wall, thin):
    mesh = box(kind, size=(20, wall, 20), cells=(4, 1, 4))
    direction, status = path_at(mesh, (10, 0, 10), 1.0)
    assert status == thin * Status.THIN
    assert direction[1] == approx(wall / 2 if thin else min(1, wall - 0.7), abs=1e-3)


@pytest.mark.parametrize("wall", [0.05, 0.15, 0.5])
def test_a_path_does_not_cross_a_gap_into_another_part(wall):
    skin = grid("quad4", [-10, 0, 10], [0, wall])
    mesh = joined(skin, grid("quad4", [-10, 10], [wall + 0.05, 10]))
    direction, status = path_at(mesh, (0, 0, 0), 1.0)
    assert status == Status.THIN
    assert 0 < direction[1] < wall


def test_a_part_smaller_than_the_depth_has_no_path():
    solid = solid_of(box())
    assert set(solid.focus_paths(solid.surface_points, 2.0)[1]) == {Status.OUTSIDE}


def test_each_point_may_have_its_own_depth():
    solid = solid_of(box("tetra10"))
    points = solid.surface_points
    depths = np.where(points % 2, 0.1, 0.4)
    apart = np.where(points[:, None] % 2, *(solid.focus_paths(points, depth)[0] for depth in (0.1, 0.4)))
    assert solid.focus_paths(points, depths)[0] == approx(apart)
