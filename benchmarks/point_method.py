"""The point method on quadratic tetrahedra, beside local MWCM on all their points and VTK's surface extraction."""

import pyvista
from cases import SHAFT, afresh, again, meshes, plate, plate_cycle
from timing import heading, peak_memory, report, seconds
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

import notchlife as nl


def surface_of(grid: pyvista.UnstructuredGrid) -> None:
    extraction = vtkDataSetSurfaceFilter()
    extraction.SetInputData(grid)
    extraction.Update()


def beside_the_baseline(title: str, model: nl.Model) -> None:
    mesh, cycle = model.mesh, plate_cycle()
    heading(f"The point method on {len(mesh.points):,} nodes of quadratic tetrahedra, {title}")
    grid = pyvista.UnstructuredGrid({24: mesh.connectivity.reshape(-1, 10)}, mesh.points)
    surface = seconds(lambda: surface_of(grid))
    local, point = (seconds(afresh(model, cycle, nl.MWCM(distance=form))) for form in ("none", "point"))
    report("local MWCM on all points, two channels out of phase", local, "s")
    report("the surface, by vtkDataSetSurfaceFilter", surface, "s")
    report(f"the point method: {point:.2g} s", point / (local + surface), "× both", "at most 1")
    report("again, on the same mesh", seconds(again(model, cycle, nl.MWCM())), "s")
    report("peak memory, besides the model", peak_memory(afresh(model, cycle, nl.MWCM())), "MiB")


def main() -> None:
    model = plate(1_000_000)
    beside_the_baseline("numbered in order", model)
    beside_the_baseline("numbered at random", meshes.renumbered(model)[0])

    heading("The forms of the critical distance on the shaft")
    shaft, loading = nl.read_model(SHAFT), nl.Loading([nl.Load("S_bending", 100), nl.Load("S_torsion", 60, phase=90)])
    for form in ("point", "line", "volume"):
        report(form, seconds(afresh(shaft, loading, nl.MWCM(distance=form)), 1), "s")
        report(f"{form}, again", seconds(again(shaft, loading, nl.MWCM(distance=form))), "s")


if __name__ == "__main__":
    main()
