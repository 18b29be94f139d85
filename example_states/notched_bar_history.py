"""A grooved bar under random tension and torsion, by the notch critical plane."""

import showing
from paraview import simple

from paraview_plugin.colouring import colour_result, outline_of

path, loads = showing.HERE / "notched_bar.vtu", str(showing.HERE / "notched_bar_loads.csv")
source = simple.XMLUnstructuredGridReader(registrationName=path.name, FileName=str(path))
for name in ("tension", "torsion"):
    source = simple.FatigueLoadCase(
        registrationName=name.capitalize(), Input=source, Stress=name, Kind="history", History=loads, Column=name
    )
steel = simple.FatigueMaterial(registrationName="En3B", Input=source, Name="En3B-Susmel")
result = simple.FatigueNotchCriticalPlane(
    registrationName="Notch critical plane", Input=steel, Section="axisymmetric", Exclude=["y<-5", "y>5"]
)
showing.report(result)

bar, curves = showing.two_views("XYChartView")
history = simple.CSVReader(registrationName="notched_bar_loads.csv", FileName=loads)
showing.chart(curves, history, "time", {"tension": "Tension", "torsion": "Torsion"}, ("Time [s]", "Net stress [MPa]"))
# The model is a section. Its outline, swept round the axis, shows the result on the bar.
swept = simple.RotationalExtrusion(
    registrationName="Bar", Input=outline_of(result), RotationAxis=(0, 1, 0), Capping=0, Resolution=60
)
display = simple.Show(swept, bar)
simple.ColorBy(display, ("POINTS", "life"))
display.InterpolateScalarsBeforeMapping, display.Ambient, display.Diffuse = 0, 0.25, 0.8
colour_result(result, "life", bar)
simple.Hide(outline_of(result), bar)
showing.look(bar, (0, 0, -1.2), (0.95, 0.25, 0.1), (0, 1, 0), 19)
showing.save(result, bar)
