"""The shaft under bending and torsion, by MWCM and the point method."""

import showing
from paraview import simple

from paraview_plugin.colouring import colour_result

model = simple.XMLUnstructuredGridReader(registrationName="shaft.vtu", FileName=str(showing.HERE / "shaft.vtu"))
bending = simple.FatigueLoadCase(registrationName="Bending", Input=model, Stress="S_bending", Amplitude=100)
torsion = simple.FatigueLoadCase(registrationName="Torsion", Input=bending, Stress="S_torsion", Amplitude=60)
steel = simple.FatigueMaterial(
    registrationName="S35C", Input=torsion, Name="S35C", ReferenceCycles=2e6, AxialSlope=9, TorsionSlope=12
)
result = simple.FatigueMWCM(registrationName="MWCM", Input=steel, Exclude=["z<3", "z>77"])
showing.report(result)

whole, close = showing.two_views("RenderView")
colour_result(result, "life", close)
colour_result(result, "safety_factor", whole)
showing.look(whole, (6, 0, 40), (0.45, -0.85, 0.3), (0, 0, 1), 105)
showing.look(close, (0.7, -9.6, 50), (-0.2, -0.95, 0.15), (0, 0, 1), 10)
showing.save(result, whole)
