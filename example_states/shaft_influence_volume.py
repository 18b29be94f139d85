"""The influence volumes V* at the shaft's hole, by the non-local energy method."""

import showing
from paraview import simple

from paraview_plugin.colouring import colour_result

model = simple.XMLUnstructuredGridReader(registrationName="shaft.vtu", FileName=str(showing.HERE / "shaft.vtu"))
bending = simple.FatigueLoadCase(registrationName="Bending", Input=model, Stress="S_bending", Amplitude=110)
torsion = simple.FatigueLoadCase(registrationName="Torsion", Input=bending, Stress="S_torsion", Amplitude=50)
iron = simple.FatigueMaterial(registrationName="EN-GJS800-2", Input=torsion, Name="EN-GJS800-2", AxialSlope=10)
result = simple.FatigueNonLocalEnergy(registrationName="Non-local energy", Input=iron, Exclude=["z<3", "z>77"])
showing.report(result)

whole, close = showing.two_views("RenderView")
for view in (close, whole):
    colour_result(result, "life", view)
showing.look(whole, (6, 0, 40), (0.75, -0.55, 0.35), (0, 0, 1), 105)
showing.look(close, (0.7, -7, 50), (0.35, -0.75, 0.55), (0, 0, 1), 16)
showing.save(result, whole)
