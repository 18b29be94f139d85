"""The one conversion from VTK data to a Model."""

from collections.abc import Callable, Sequence
from typing import Any

from vtkmodules.util.numpy_support import vtk_to_numpy

from notchlife.errors import unknown
from notchlife.io.model_options import Case, ModelOptions
from notchlife.io.planes import symmetry_plane
from notchlife.io.sources import Source, open_source
from notchlife.io.units import MM_PER_UNIT, MPA_PER_UNIT
from notchlife.mesh import Mesh
from notchlife.model import Model


def load_model(
    source: Source,
    cases: Sequence[Case],
    options: ModelOptions,
    scalars: Sequence[str] = (),
    open_file: Callable[[Any], Source] = open_source,
) -> Model:
    """The model with one field for each case, and the named scalar arrays."""
    data, scale = source.data(0), MM_PER_UNIT[options.length_unit]
    cells, arrays = data.GetCells(), data.GetPointData()

    def values(name: str) -> Any:
        if not arrays.HasArray(name):
            raise unknown("array", name, map(arrays.GetArrayName, range(arrays.GetNumberOfArrays())))
        return vtk_to_numpy(arrays.GetArray(name)).astype(float)

    mesh = Mesh(
        vtk_to_numpy(data.GetPoints().GetData()).astype(float) * scale,
        vtk_to_numpy(data.GetCellTypesArray()),
        vtk_to_numpy(cells.GetOffsetsArray()),
        vtk_to_numpy(cells.GetConnectivityArray()),
        tuple(symmetry_plane(text, scale) for text in options.symmetry),
    )
    fields = {case.name: values(case.stress) * MPA_PER_UNIT[options.stress_unit] for case in cases}
    return Model(mesh, fields, {name: values(name) for name in scalars}, length_scale=scale)
