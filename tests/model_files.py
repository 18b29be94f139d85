"""VTK data and files as solvers would write them, made from known meshes and fields."""

from importlib.resources import files

import h5py
import numpy as np
import pyvista as pv
from scipy.io import netcdf_file

SHAFT = str(files("notchlife") / "data" / "shaft.vtu")
ORDER = ["xx", "yy", "zz", "xy", "yz", "xz"]


def grid_of(mesh, point_data=None, cell_data=None):
    """A PyVista grid with the points and cells of a Mesh."""
    cells = np.insert(mesh.connectivity, mesh.offsets[:-1], np.diff(mesh.offsets))
    grid = pv.UnstructuredGrid(cells, mesh.cell_types.copy(), mesh.points.copy())
    for attributes, arrays in ((grid.point_data, point_data), (grid.cell_data, cell_data)):
        for name, values in (arrays or {}).items():
            attributes.set_array(np.array(values), name)
    return grid


def in_order(stress, order):
    """The columns of `stress` that a text such as "xx yy zx" names."""
    return stress[..., [ORDER.index("".join(sorted(component))) for component in order.split()]]


def name_components(array, names):
    for index, name in enumerate(names.split()):
        array.SetComponentName(index, name)


def linear_field(points):
    """A stress whose six components all differ, and all vary linearly."""
    return np.arange(10.0, 70, 10) + np.asarray(points) @ np.random.default_rng(1).normal(size=(3, 6))


def cell_nodes(mesh):
    """The connectivity of a mesh of one cell type, as a table."""
    return mesh.connectivity.reshape(len(mesh.cell_types), -1)


def said(model):
    return " ".join(model.notes + model.warnings)


def write_exodus(path, mesh, variables, times=(0.0,)):
    """One block of eight-node hexahedra. Each of the nodal `variables` is (steps, points)."""
    sizes = {"time_step": None, "len_string": 33, "len_name": 33, "len_line": 81, "four": 4, "num_dim": 3}
    sizes |= {"num_nodes": len(mesh.points), "num_elem": len(mesh.cell_types), "num_el_blk": 1}
    sizes |= {"num_el_in_blk1": len(mesh.cell_types), "num_nod_per_el1": 8, "num_nod_var": len(variables)}
    with netcdf_file(path, "w", version=2) as file:
        file.api_version = file.version = np.float32(5)
        file.floating_point_word_size, file.file_size, file.title = 8, 1, "test"
        for name, size in sizes.items():
            file.createDimension(name, size)

        def add(name, kind, dimensions, values):
            variable = file.createVariable(name, kind, dimensions.split())
            variable[:] = values
            return variable

        add("time_whole", "d", "time_step", times)
        add("eb_status", "i", "num_el_blk", [1])
        add("eb_prop1", "i", "num_el_blk", [1]).name = "ID"
        for axis, values in zip("xyz", mesh.points.T, strict=True):
            add(f"coord{axis}", "d", "num_nodes", values)
        add("connect1", "i", "num_el_in_blk1 num_nod_per_el1", cell_nodes(mesh) + 1).elem_type = "HEX8"
        add("name_nod_var", "c", "num_nod_var len_name", np.array(list(variables), "S33").view("S1").reshape(-1, 33))
        for number, values in enumerate(variables.values(), 1):
            add(f"vals_nod_var{number}", "d", "time_step num_nodes", values)
    return path


def frd_text(mesh, steps):
    """A .frd of eight-node hexahedra. Each step is (time, node numbers from 0, their stresses)."""

    def rows(numbers, values):
        return [f" -1{n + 1:10d}" + "".join(f"{v:12.5E}" for v in row) for n, row in zip(numbers, values, strict=True)]

    count = len(mesh.points)
    lines = ["    1C", f"    2C{count:30d}{1:38d}", *rows(range(count), mesh.points), " -3"]
    lines.append(f"    3C{len(mesh.cell_types):30d}{1:38d}")
    for number, nodes in enumerate(cell_nodes(mesh) + 1, 1):
        lines += [f" -1{number:10d}    1    0    1", " -2" + "".join(f"{node:10d}" for node in nodes)]
    lines.append(" -3")
    for step, (time, numbers, stress) in enumerate(steps, 1):
        lines += [
            f"  100CL  {100 + step}{time:12.9f}{len(numbers):12d}{0:22d}{step:5d}{1:12d}",
            " -4  STRESS      6    1",
        ]
        lines += [f" -5  {name:8}    1    4    1    1" for name in ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX")]
        lines += [*rows(numbers, stress), " -3"]
    return "\n".join([*lines, " 9999", ""])


_MED_HEXAHEDRON = "000 010 110 100 001 011 111 101", "01 12 23 30 45 56 67 74 04 15 26 37"
_MED_WEDGE = "000 010 100 001 011 101", "01 12 20 34 45 53 03 14 25"
#: MED's reference cells: the corners, the edges that hold a node, and the faces and the body that do.
MED_CELLS = {
    "T10": ("000 010 100 001", "01 12 20 03 13 23", ""),
    "P13": ("000 020 220 200 111", "01 12 23 30 04 14 24 34", ""),
    "P15": (*_MED_WEDGE, ""),
    "P18": (*_MED_WEDGE, "0143 1254 2035"),
    "H20": (*_MED_HEXAHEDRON, ""),
    "H27": (*_MED_HEXAHEDRON, "0123 0154 1265 2376 3047 4567 01234567"),
}


def write_med(path, kind):
    """One cell with `linear_field` at its nodes, for each of its nodes, and at Gauss points."""
    corners, *groups = (text.split() for text in MED_CELLS[kind])
    corners = 10 * np.array([list(word) for word in corners], float)
    nodes = np.array([*corners, *(corners[list(map(int, word))].mean(axis=0) for group in groups for word in group)])
    gauss = (corners + corners.mean(axis=0)) / 2
    with h5py.File(path, "w") as file:
        mesh = file.create_group("ENS_MAA/M")
        mesh.attrs.update(DIM=3, ESP=3)
        mesh["-1-1/NOE/COO"], mesh[f"-1-1/MAI/{kind}/NOD"] = nodes.T.ravel(), np.arange(len(nodes)) + 1
        file["GAUSS/G/COO"], file["GAUSS/G/GAU"] = nodes.T.ravel(), gauss.T.ravel()
        file["GAUSS/G"].attrs["DIM"] = 3
        for name, place, where in (
            ("NOEU", "NOE", nodes),
            ("ELNO", f"NOE.{kind}", nodes),
            ("ELGA", f"MAI.{kind}", gauss),
        ):
            field, order = file.create_group(f"CHA/SIGM_{name}"), "xx yy zz xy xz yz"
            field.attrs.update(MAI="M", NCO=6, NOM="".join(f"SI{c.upper():14}" for c in order.split()))
            field[f"0101/{place}/ALL/CO"] = in_order(linear_field(where), order).T.ravel()
            field["0101"].attrs["PDT"] = 0.0
            field[f"0101/{place}/ALL"].attrs.update(NGA=1 if place == "NOE" else len(where), GAU="G")
    return path
