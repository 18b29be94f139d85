"""One action that shows a result well. The macros call it, and so can any script:

from paraview_plugin.colouring import colour_result
colour_result(FatigueMWCM(Input=material), "life")
"""

from typing import Any

from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import vtkOutputWindow

from notchlife.errors import InputError
from paraview_plugin.colour_maps import SAFETY_FACTORS, life_decades, life_map, safety_map
from paraview_plugin.hot_spot_labels import label_hot_spots

#: What the spreadsheet shows of the hot spots. It sorts columns by name, which would push these out of sight.
_MAIN_COLUMNS = ("rank", "safety_factor", "life", "point", "position")


def colour_result(result: Any = None, array: str | None = None, view: Any = None) -> Any:
    """Colour a method's field by "life" or "safety_factor", and number its hot spots. Returns the field's display.

    By default the result is the selected filter or the nearest to it, and the array is the life if there is one.
    """
    result = _result_near(result or simple.GetActiveSource())
    result.UpdatePipeline()
    if result.Error:
        raise InputError(f"there is no result to colour: {result.Error}")
    arrays = [name for name in ("life", "safety_factor") if result.PointData[name]]
    if (array := array or next(iter(arrays), "safety_factor")) not in arrays:
        raise InputError(f"this result has no {array}. A life needs the material's S-N slopes and reference cycles.")
    view = view or _render_view()
    above = result
    while above := _input_of(above):
        simple.Hide(above, view)
    display = simple.Show(simple.OutputPort(result, 0), view)
    display.SetRepresentationType("Surface")
    display.Opacity = 1
    # A blend of two colours is steadier than a blend of two lives, when one of them is all but infinite.
    display.InterpolateScalarsBeforeMapping = 0
    display.Ambient, display.Diffuse = 0.25, 0.8
    shapes = simple.Show(simple.OutputPort(result, 2), view)
    shapes.LineWidth, shapes.Ambient, shapes.Diffuse = 3, 0.25, 0.8
    simple.ColorBy(display, ("POINTS", array))
    if result.PointData["influence_region"] and result.GetDataInformation(2).GetNumberOfCells():
        # The V* bodies lie inside the part.
        display.Opacity = 0.25
        simple.ColorBy(shapes, ("POINTS", array))
    else:
        shapes.ColorArrayName = ("POINTS", "")
        shapes.AmbientColor = shapes.DiffuseColor = (1, 1, 1)
        shapes.Opacity, shapes.Ambient, shapes.Diffuse = 0.4, 0.8, 0.2
    legend = _life_scale(result, view) if array == "life" else _safety_scale(view)
    simple.HideUnusedScalarBars(view)
    legend.Visibility = 1
    label_hot_spots(result, view)
    _keep_main_columns(simple.OutputPort(result, 1))
    simple.SetActiveView(view)
    simple.SetActiveSource(result)
    return display


def run_macro(array: str) -> None:
    """`colour_result` for a button: a mistake gets one sentence in the output window."""
    try:
        colour_result(array=array)
    except InputError as error:
        vtkOutputWindow.GetInstance().DisplayErrorText(f"ERROR: {error}\n")
    else:
        simple.RenderAllViews()


def _life_scale(result: Any, view: Any) -> Any:
    unit = result.FieldData["life_unit"].GetStringValue(0)
    decades = life_decades(result.PointData["life"].GetRange()[0], unit)
    legend = _scale("life", life_map(decades), decades, view)
    legend.Title, legend.LabelFormat = f"Life [{unit}]", _in_this_version("%.0e")
    return legend


def _safety_scale(view: Any) -> Any:
    legend = _scale("safety_factor", safety_map(), SAFETY_FACTORS, view)
    legend.Title, legend.LabelFormat = "Safety factor", _in_this_version("%g")
    return legend


def _scale(array: str, colour_map: dict[str, Any], labels: Any, view: Any) -> Any:
    table = simple.GetColorTransferFunction(array)
    for name, value in colour_map.items():
        table.SetPropertyWithName(name, value)
    simple.GetOpacityTransferFunction(array).RescaleTransferFunction(labels[0], labels[-1])
    legend = simple.GetScalarBar(table, view)
    legend.UseCustomLabels, legend.CustomLabels, legend.AddRangeLabels = 1, list(labels), 0
    legend.AutomaticLabelFormat, legend.ComponentTitle, legend.HorizontalTitle = 0, "", 1
    legend.DrawNanAnnotation, legend.NanAnnotation = 1, "not assessed"
    legend.WindowLocation, legend.ScalarBarLength = "Upper Right Corner", 0.55
    return legend


def _keep_main_columns(table: Any) -> None:
    columns = table.GetDataInformation().GetRowDataInformation()
    names = [columns.GetArrayInformation(index).GetName() for index in range(columns.GetNumberOfArrays())]
    hidden = [*(name for name in names if name not in _MAIN_COLUMNS), *(f"{name}_Magnitude" for name in names)]
    for sheet in simple.GetViews("SpreadSheetView"):
        if (shown := servermanager.GetRepresentation(table, sheet)) and shown.Visibility:
            sheet.HiddenColumnLabels = ["Row ID", *hidden]


def _in_this_version(form: str) -> str:
    """ParaView 6.1 writes number formats in braces."""
    manager = servermanager.vtkSMProxyManager
    return f"{{:{form[1:]}}}" if (manager.GetVersionMajor(), manager.GetVersionMinor()) >= (6, 1) else form


def _render_view() -> Any:
    """Apply leaves the table's view active, so the active view need not be the one to draw in."""
    views = [
        view for view in (simple.GetActiveView(), *simple.GetRenderViews()) if view and view.IsA("vtkSMRenderViewProxy")
    ]
    return views[0] if views else simple.GetActiveViewOrCreate("RenderView")


def _input_of(source: Any) -> Any:
    """The first output that feeds `source`, or None."""
    inputs = source.SMProxy.GetProperty("Input")
    return servermanager._getPyProxy(inputs.GetProxy(0)) if inputs and inputs.GetNumberOfProxies() else None


def _result_near(source: Any) -> Any:
    """The method at or above `source`; failing that, the only one that there is."""
    results = {each.SMProxy: each for each in simple.GetSources().values() if each.SMProxy.GetProperty("ChangedFiles")}
    while source and source.SMProxy not in results:
        source = _input_of(source)
    if not source and len(results) != 1:
        raise InputError("select a fatigue method, such as Fatigue MWCM, in the Pipeline Browser first.")
    return simple.OutputPort(results[source.SMProxy] if source else results.popitem()[1], 0)
