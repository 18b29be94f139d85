"""A mesh as a body: its free surface, the paths into it, and the stress anywhere inside."""

import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from notchlife.arrays import Bools, Floats, Ints
from notchlife.errors import InputError
from notchlife.geometry.caching import Memory, per_mesh
from notchlife.geometry.cells import CELL_TYPES
from notchlife.geometry.clearance import clearances
from notchlife.geometry.faces import Faces, dots, faces_of, lengths, unit_vectors, unshared_sides
from notchlife.geometry.locating import INSIDE, Cells, find_cells
from notchlife.geometry.material_cells import chosen_cells, material_cells, mirror_table, scratch
from notchlife.geometry.means import stress_in_groups
from notchlife.geometry.merging import merged_ids
from notchlife.geometry.normals import surface_normals
from notchlife.geometry.patches import flat_triangles, skin_of
from notchlife.geometry.paths import Paths
from notchlife.geometry.planes import Mirror, odd_fields, parity_sums
from notchlife.kernels.threads import map_chunks
from notchlife.mesh import Mesh
from notchlife.parallel.share import Share

# A face with material this near in front of it, as a share of its width, is tied to another block.
_TIED_GAP = 1e-3


class Solid:
    """Get one from `solid_of`. Threads may share it. Lengths are in mm, and `points` are numbers of mesh points.

    The material goes on beyond a plane of symmetry as its mirror image, and a 2D model has its section at every height.
    `surface_points` lie on the free surface, in ascending order and with every copy of a coincident point.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.dimension, self._chosen = chosen_cells(mesh)
        ids = merged_ids(mesh)
        (self._cells, mirrors, self._sizes, self._orders), sides = _side_by_side(
            lambda: material_cells(mesh, ids, self._chosen, self.dimension),
            lambda: unshared_sides(mesh, self._chosen, ids, self.dimension),
        )
        self.points = self._cells.points
        faces = self._cut(mesh, list(faces_of(self._cells, ids, *sides)), mirrors, ids)
        self._faces = [free for group in faces if len((free := group.where(~self._tied(group))).nodes)]
        if not self._faces:
            raise InputError('the model has no free surface. Check symmetry, or set distance = "none".')
        self.skin = skin_of(self._cells, self._faces)

        nodes, self._normals, tangents, self._smooth = surface_normals(
            self._cells, self._faces, self._keep, self._ahead
        )
        rows = np.full(len(ids), -1)
        rows[nodes] = np.arange(len(nodes))
        self._rows = np.where(self._sizes > 0, rows[ids], -1)
        self.surface_points = np.flatnonzero(self._rows >= 0)
        self.paths = Paths(self.skin, self.points[nodes], -self._normals, tangents, *self._held(nodes))
        np.maximum.at(self.paths.sizes, self._rows[self.surface_points], self._sizes[self.surface_points])
        self.means = Memory(len(nodes))
        self._agreed: tuple[Callable[[], Floats | None], list[Floats]] = (lambda: None), []

    def cells(self) -> Cells:
        """The material for kernels, with scratch space for one thread."""
        shapes, stack = scratch()
        return self._cells._replace(shapes=shapes, stack=stack)

    def rows(self, points: Ints) -> Ints:
        """The rows of surface points in `paths`."""
        rows = self._rows[points]
        if (rows < 0).any():
            raise InputError(f"point {np.asarray(points)[rows < 0].flat[0]} is not on the free surface.")
        return rows

    def normals(self, points: Ints) -> Floats:
        """The outward normals at surface points; at an edge, notch or corner, the bisector."""
        return self._normals[self.rows(points)]

    def is_smooth(self, points: Ints) -> Bools:
        """Whether surface points are away from edges and corners."""
        return self._smooth[self.rows(points)]

    def cell_size(self, points: Ints) -> Floats:
        """The largest mean edge length among the cells at any points."""
        return self._sizes[points]

    def cell_order(self, points: Ints) -> Ints:
        """1 at points that have a linear cell, and 2 at those that have only quadratic ones."""
        return self._orders[points].astype(np.int64)

    def surface_triangles(self) -> Ints:
        """Triangles (T, 3) of mesh points that draw the free surface, facing out; of a 2D model, its section."""
        if self.dimension == 3:
            parts = [(faces, flat_triangles(faces.kind, faces.nodes)) for faces in self._faces]
            signs = np.concatenate([np.repeat(faces.signs, len(part) // len(faces.signs)) for faces, part in parts])
            triangles = np.concatenate([part for _, part in parts])
            return np.where(signs[:, None] > 0, triangles, triangles[:, ::-1])
        cells, sections = self._cells, []
        for vtk in np.unique(cells.types[self._chosen]):
            kind, firsts = CELL_TYPES[vtk], cells.offsets[self._chosen[cells.types[self._chosen] == vtk]]
            sections.append(flat_triangles(kind, cells.connectivity[firsts[:, None] + np.arange(len(kind.nodes))]))
        return np.concatenate(sections)

    def focus_paths(self, points: Ints, depth: Floats | float) -> tuple[Floats, Ints]:
        """The directions from surface points that keep the edge rule at `depth`, and their status."""
        return self.paths.focus(self.cells(), self.rows(points), depth)[:2]

    def clearance(self, xyz: Floats) -> Floats:
        """The distance of each place from the free surface; negative outside the material."""
        xyz = _places(xyz)
        distances = np.full(len(xyz), lengths(np.ptp(self._cells.tree.boxes[0].reshape(2, 3), axis=0)))
        clearances(self.cells(), self.skin, xyz, distances, np.full(len(xyz), -1))
        return distances

    def contains(self, xyz: Floats) -> Bools:
        """Whether each place is in the material."""
        return self._locate(xyz)[0] >= 0

    def interpolate(self, unit: Floats, xyz: Floats) -> Floats:
        """The unit stresses (P, C, 6) at any places, from the cells' shape functions; NaN outside the material."""
        return self.read(unit, _places(xyz)[:, None])[0][:, 0]

    def read(self, unit: Floats, xyz: Floats) -> tuple[Floats, Bools]:
        """As `interpolate` for groups of places (G, P, 3), which is quicker if they lie close; and which are inside."""
        stress, inside = stress_in_groups(self.cells(), unit, self.odd(unit), np.ascontiguousarray(xyz, dtype=float))
        stress[~inside] = np.nan
        return stress, inside

    def odd(self, unit: Floats) -> Ints:
        """For each unit field, a bit for each plane of symmetry about which it is antisymmetric."""
        (agreed_on, sums), bits = self._agreed, np.zeros(unit.shape[1], np.int64)
        for bit, mirror in enumerate(self._mirrors):
            bits |= odd_fields(sums[bit] if agreed_on() is unit else parity_sums(unit, *mirror)) << bit
        return bits

    def agree_on_parity(self, unit: Floats, share: Share) -> None:
        """Let `odd` judge these fields by the points of all ranks. Only the last, an axis, may be missing on one."""
        assert share.mine is not None
        own = [parity_sums(unit, n, on[share.mine[on]], by[share.mine[by]]) for n, on, by in self._mirrors]
        every = share.ranks.all(own)
        sums = [np.sum([each[bit] for each in every if bit < len(each)], axis=0) for bit in range(len(own))]
        self._agreed = weakref.ref(unit), sums

    def _locate(self, xyz: Floats) -> tuple[Ints, Floats]:
        xyz = _places(xyz)
        found, gaps = np.full(len(xyz), -1), np.empty(len(xyz))
        find_cells(self.cells(), xyz, found, gaps)
        return found, gaps

    def _cut(self, mesh: Mesh, groups: list[Faces], mirrors: list[Mirror], ids: Ints) -> list[Faces]:
        """Drop the faces in planes of symmetry, and keep those planes."""
        touching, self._mirrors, self._cut_nodes = [], [], []
        for mirror in mirrors:
            holds = np.bincount(ids, mirror.holds) > 0
            cuts = [holds[faces.nodes].all(axis=1) for faces in groups]
            if any(cut.any() for cut in cuts):
                touching.append(mirror)
                owners = np.concatenate([faces.cells[cut] for faces, cut in zip(groups, cuts, strict=True)])
                near = np.unique(mesh.cells(owners)[2])
                on = mirror.holds[near]
                self._mirrors.append((mirror.normal, near[on], near[~on] if not on.all() else near))
                self._cut_nodes.append(holds)
                groups = [faces.where(~cut) for faces, cut in zip(groups, cuts, strict=True)]
            elif mirror.name:
                raise InputError(f"no face of the model lies in the symmetry plane {mirror.name}. Check its position.")
        self._cells = self._cells._replace(mirrors=mirror_table(touching))
        return groups

    def _tied(self, faces: Faces) -> Bools:
        """Which faces lie wholly against other cells whose nodes they do not share."""
        kind, tied = faces.kind, np.ones(len(faces.nodes), bool)
        for local in (kind.centre, *(0.9 * kind.nodes[: kind.corners] + 0.1 * kind.centre)):
            rest = faces.where(tied)
            outward = unit_vectors(rest.normals(self._cells, local[None])[:, 0])
            steps = _TIED_GAP * rest.widths(self._cells)[:, None] * outward
            found, gaps = self._locate(rest.places(self._cells, local[None])[:, 0] + steps)
            tied[tied] = (gaps <= INSIDE) & (found != rest.cells)
            if not tied.any():
                break
        return tied

    def _held(self, nodes: Ints) -> tuple[Floats, Floats]:
        """Two orthonormal directions at each node that its path must not have; zero where it is free."""
        first, second = np.tile(self._cells.flat, (len(nodes), 1)), np.zeros((len(nodes), 3))
        for (normal, _, _), holds in zip(self._mirrors, self._cut_nodes, strict=True):
            on, taken = holds[nodes], first.any(axis=1)
            second[on & taken] = unit_vectors(normal - (first[on & taken] @ normal)[:, None] * first[on & taken])
            first[on & ~taken] = normal
        return first, second

    def _keep(self, nodes: Ints, vectors: Floats) -> Floats:
        for held in self._held(nodes):
            vectors = vectors - dots(vectors, held)[:, None] * held
        return np.where(np.abs(vectors) > 1e-14, vectors, 0)

    def _ahead(self, nodes: Ints, directions: Floats) -> Bools:
        return self.contains(self.points[nodes] + 0.05 * self._sizes[nodes, None] * directions)


def _side_by_side(*jobs: Callable[[], Any]) -> list[Any]:
    return map_chunks(lambda one: jobs[one.start](), len(jobs), largest=1)


def _places(xyz: Floats) -> Floats:
    return np.array(xyz, dtype=float, order="C").reshape(-1, 3)


@per_mesh
def solid_of(mesh: Mesh) -> Solid:
    """The body that a mesh fills. A point cloud, a shell and cells of other types than the usual are refused."""
    return Solid(mesh)
