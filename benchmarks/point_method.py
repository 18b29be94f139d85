"""The point method on quadratic tetrahedra, beside local MWCM on all their points and VTK's surface extraction."""

import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pyvista
from cases import MATERIAL, SHAFT
from timing import heading, report, seconds
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

import notchlife as nl

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from meshes import holed_plate, renumbered

CYCLE = nl.Loading([nl.Load("tension", 120), nl.Load("shear", 60, phase=90)])


def plate(*cells: int) -> nl.Model:
    return holed_plate("tetra10", radius=2, thickness=6, cells=cells, outer=8)


def assess_anew(model: nl.Model, distance: str = "point", loading: nl.Loading = CYCLE) -> None:
    """Assess a mesh of which nothing is remembered."""
    nl.assess(replace(model, mesh=replace(model.mesh)), loading, MATERIAL, nl.MWCM(distance=distance))


def peak_memory(model: nl.Model) -> float:
    """The most MiB that the point method holds at once, besides the model."""
    tracemalloc.start()
    assess_anew(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def beside_the_baseline(title: str, model: nl.Model) -> float:
    mesh = model.mesh
    heading(f"The point method on {len(mesh.points):,} nodes of quadratic tetrahedra, {title}")
    grid = pyvista.UnstructuredGrid({24: mesh.connectivity.reshape(-1, 10)}, mesh.points)
    surface = seconds(lambda: surface_of(grid))
    local, point = (seconds(lambda form=form: assess_anew(model, form)) for form in ("none", "point"))
    report("local MWCM on all points, two channels out of phase", local, "s")
    report("the surface, by vtkDataSetSurfaceFilter", surface, "s")
    report("the point method", point, "s")
    report("the point method", point / (local + surface), "× both", "at most 1")
    report("again, on the same mesh", seconds(lambda: nl.assess(model, CYCLE, MATERIAL)), "s")
    return point


def surface_of(grid: pyvista.UnstructuredGrid) -> None:
    extraction = vtkDataSetSurfaceFilter()
    extraction.SetInputData(grid)
    extraction.Update()


def main() -> None:
    small, large = plate(18, 60, 11), plate(40, 128, 24)
    time = beside_the_baseline("numbered in order", large)
    tenfold = 10 * len(small.mesh.points) / len(large.mesh.points)
    report("ten times the points", tenfold * time / seconds(lambda: assess_anew(small)), "× the time", "under 11")
    memory = peak_memory(large)
    report("ten times the points", tenfold * memory / peak_memory(small), "× the memory", "under 11")
    report("peak memory, besides the model", memory, "MiB")
    large = renumbered(large)[0]
    beside_the_baseline("numbered at random", large)

    heading("The forms of the critical distance on the shaft")
    shaft, loading = nl.read_model(SHAFT), nl.Loading([nl.Load("S_bending", 100), nl.Load("S_torsion", 60, phase=90)])
    for form in ("point", "line", "volume"):
        method = nl.MWCM(distance=form)
        report(form, seconds(lambda form=form: assess_anew(shaft, form, loading), 1), "s")
        report(f"{form}, again", seconds(lambda method=method: nl.assess(shaft, loading, MATERIAL, method)), "s")


if __name__ == "__main__":
    main()
