"""A quarter of a holed plate by Carpinteri-Spagnoli, with its FE stress beside Kirsch's."""

import showing
from paraview import simple

from paraview_plugin.colouring import colour_result

path = showing.HERE / "holed_plate.vtu"
model = simple.XMLUnstructuredGridReader(registrationName=path.name, FileName=str(path))
tension = simple.FatigueLoadCase(registrationName="Tension", Input=model, Stress="tension", Amplitude=170)
steel = simple.FatigueMaterial(registrationName="S35C", Input=tension, Name="S35C")
result = simple.FatigueCarpinteriSpagnoli(
    registrationName="Carpinteri-Spagnoli",
    Input=steel,
    Section="plane-stress",
    Symmetry=["x=0", "y=0"],
    Exclude=["x>5", "y>5"],
)
showing.report(result)

plate, curves = showing.two_views("XYChartView")
# Plot Over Line misses most samples in nine-node cells, and on the very edge of a mesh.
triangles = simple.ExtractSurface(registrationName="Triangles", Input=model)
ligament = simple.PlotOverLine(registrationName="Ligament", Input=triangles, Resolution=40)
ligament.Point1, ligament.Point2 = (0.002, 0.2501, 0), (0.002, 1.25, 0)
formula = "1 + 0.5 * (0.25 / coordsY)^2 + 1.5 * (0.25 / coordsY)^4"
kirsch = simple.Calculator(registrationName="Kirsch", Input=ligament, ResultArrayName="kirsch", Function=formula)
series = {"kirsch": "Kirsch", "tension_XX": "FE model"}
lines = showing.chart(curves, kirsch, "arc_length", series, ("Depth below the hole [mm]", "Stress / remote stress"))
lines.SeriesLineStyle, lines.SeriesMarkerStyle = ["kirsch", "1", "tension_XX", "0"], ["kirsch", "0", "tension_XX", "4"]
lines.SeriesMarkerSize = ["kirsch", "4", "tension_XX", "7"]
colour_result(result, "safety_factor", plate)
showing.look(plate, (0.38, 0.3, 0), (0, 0, 1), (0, 1, 0), 1.0)
showing.save(result, plate)
