"""A numbered marker at each hot spot. It hangs on the table, so it follows every new result."""

from typing import Any

from paraview import servermanager, simple

from paraview_plugin.scene import filter_below


def label_hot_spots(result: Any, view: Any) -> None:
    """Show the markers of a method's result, and make them first if there are none."""
    if not result.GetDataInformation(1).GetNumberOfRows():
        return
    table = simple.OutputPort(result, 1)
    markers = filter_below(table, "Hot spot markers", simple.TableToPoints, XColumn="x", YColumn="y", ZColumn="z")
    is_new = servermanager.GetRepresentation(markers, view) is None
    display = simple.Show(markers, view)
    display.ColorArrayName = ("POINTS", "")
    display.PointSize, display.RenderPointsAsSpheres, display.DiffuseColor = 7, 1, (0.1, 0.1, 0.1)
    if is_new:
        _add_numbers(markers, display, view)


def _add_numbers(markers: Any, display: Any, view: Any) -> None:
    """ParaView labels only selections, which the next click clears. Its label display also works on its own."""
    numbers = servermanager._getPyProxy(servermanager.CreateProxy("representations", "DataLabelRepresentation"))
    settings = {
        "Input": markers,
        "PointLabelVisibility": 1,
        "PointFieldDataArrayName": "rank",
        "PointLabelColor": (1, 1, 1),
        "PointLabelShadow": 1,
        "PointLabelBold": 1,
        "PointLabelFontSize": 16,
    }
    for name, value in settings.items():
        numbers.SetPropertyWithName(name, value)
    manager = servermanager.ProxyManager()
    manager.RegisterProxy("representations", f"HotSpotNumbers{numbers.GetGlobalIDAsString()}", numbers)
    view.Representations.append(numbers)
    # The markers' eye in the Pipeline Browser then hides the numbers too.
    link = servermanager.vtkSMPropertyLink()
    link.AddLinkedProperty(display.SMProxy, "Visibility", link.INPUT)
    link.AddLinkedProperty(numbers.SMProxy, "Visibility", link.OUTPUT)
    manager.RegisterLink(f"HotSpotNumbers{numbers.GetGlobalIDAsString()}", link)
