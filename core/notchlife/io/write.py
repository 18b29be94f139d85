"""Results as VTK data and VTK files."""

from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData, vtkTable

from notchlife.arrays import Columns
from notchlife.errors import InputError
from notchlife.io.sources import Source
from notchlife.result import Result


def _array(values: Any, name: str) -> Any:
    values = np.asarray(values)
    if values.dtype.kind in "UO":
        array = vtkStringArray()
        for text in values:
            array.InsertNextValue(str(text))
    else:
        array = numpy_to_vtk(
            np.ascontiguousarray(values.astype(np.uint8) if values.dtype == bool else values), deep=True
        )
    array.SetName(name)
    return array


def check_result_path(path: Path) -> None:
    """Refuse a name that a result cannot be written to."""
    if path.suffix.lower() != ".vtu":
        raise InputError(f"{path}: a result is written as .vtu. Change the suffix.")


def attach_result(data: Any, arrays: Columns) -> Any:
    """A shallow copy of `data` with the point arrays added."""
    copy = data.NewInstance()
    copy.ShallowCopy(data)
    for name, values in arrays.items():
        copy.GetPointData().AddArray(_array(values, name))
    return copy


def _write(data: Any, path: Path) -> None:
    from vtkmodules.vtkIOXML import vtkXMLDataSetWriter

    writer = vtkXMLDataSetWriter()
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.SetCompressorTypeToNone()
    writer.Write()


def write_result(source: Source, result: Result, path: Path) -> None:
    """Write the source's mesh with the result's arrays."""
    _write(attach_result(source.data(0), result.arrays), path)


def shapes_data(result: Result, length_scale: float) -> Any:
    """The result's geometry in the model's own units."""
    shapes, data, points = result.shapes, vtkPolyData(), vtkPoints()
    points.SetData(_array(shapes.points / length_scale, "Points"))
    data.SetPoints(points)
    for rows, put in ((shapes.lines, data.SetLines), (shapes.triangles, data.SetPolys)):
        cells = vtkCellArray()
        cells.SetData(_array(np.arange(len(rows) + 1) * rows.shape[1], ""), _array(rows.ravel().astype(np.int64), ""))
        put(cells)
    return attach_result(data, shapes.point_data)


def write_shapes(result: Result, length_scale: float, path: Path) -> None:
    """Write the result's geometry."""
    _write(shapes_data(result, length_scale), path)


def hot_spot_table(result: Result) -> Any:
    """One row for each hot spot."""
    table = vtkTable()
    for name in result.hot_spots[0] if result.hot_spots else ():
        table.AddColumn(_array([np.nan if spot[name] is None else spot[name] for spot in result.hot_spots], name))
    return table
