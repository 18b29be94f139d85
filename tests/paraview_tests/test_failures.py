"""A mistake reaches the user, and leaves no numbers behind."""

import pytest

from paraview_session import SHAFT


@pytest.mark.parametrize(
    ("where", "name", "value", "words"),
    [
        ("load", "Stress", "S_bend", "S_bending"),
        ("load", "Stress", None, "S_torsion"),
        ("load", "Step", 7, "step"),
        ("load", "UnitLoad", 0, "unit_load"),
        ("load", "History", "road.csv", "amplitude has no effect"),
        ("load", "Repeats", 3, "Event"),
        ("material", "AxialLimit", "233,5", "axial_limit"),
        ("material", "Name", "S35", "S35C"),
        ("material", "Name", None, "Choose a material"),
        ("material", "CriticalDistanceLaw", "67,4 -0,34", "decimals with a point"),
        ("method", "Distance", "pint", "point"),
        ("method", "Symmetry", "left", "left"),
    ],
)
def test_a_mistake_empties_every_output_until_it_is_mended(paraview, where, name, value, words):
    def mistaken(pv, path, where, name, value):
        result = pv.chain(path, [{"Stress": "S_bending", "Amplitude": 100}], Distance="none")
        below = pv.PassArrays(Input=result, PointDataArrays=["safety_factor"])

        def state():
            below.UpdatePipeline()
            sizes = [result.GetDataInformation(port).GetNumberOfElements(kind) for port, kind in enumerate((0, 6, 0))]
            return [below.GetDataInformation().GetNumberOfPoints(), *sizes], result.Error

        before = state()
        proxy = {"method": result, "material": result.Input, "load": result.Input.Input}[where]
        good = proxy.GetProperty(name).GetData()
        setattr(proxy, name, value)
        broken = state()
        setattr(proxy, name, good)
        return before, broken, state()

    before, (sizes, error), after = paraview(mistaken, SHAFT, where, name, value)
    assert all(before[0])
    assert sizes == [0, 0, 0, 0]
    assert words in error
    assert error in paraview.messages
    assert "Traceback" not in paraview.messages
    assert after == before == [before[0], ""]


def test_a_method_names_the_filter_that_is_missing(paraview):
    def incomplete(pv, path):
        reader = pv.OpenDataFile(path)
        load = pv.FatigueLoadCase(Input=reader, Stress="S_bending", Amplitude=1)
        results = [pv.FatigueMWCM(Input=reader), pv.FatigueMWCM(Input=load), pv.FatigueJob(Input=reader)]
        results.append(pv.FatigueJob(Input=reader, JobFile="absent.toml"))
        return [(pv.field(result), result.Error) for result in results]

    expected = ("Fatigue Load Case", "Fatigue Material", "Job File", "absent.toml")
    for (field, error), words in zip(paraview(incomplete, SHAFT), expected, strict=True):
        assert field is None
        assert words in error


def test_a_cut_off_frd_file(paraview, tmp_path):
    (tmp_path / "cut.frd").write_text("    1C\n    2C")

    def opened(pv, path):
        reader = pv.CalculiXReader(FileName=path)
        return pv.data(reader).GetNumberOfPoints(), reader.Error

    points, error = paraview(opened, tmp_path / "cut.frd")
    assert points == 0
    assert "cut off" in error


def test_warnings_reach_the_user_and_the_panel(paraview):
    def overloaded(pv, path):
        loads = [{"Stress": "S_bending", "Amplitude": 300}, {"Stress": "S_torsion"}]
        result = pv.chain(path, loads, {"Name": "S35C", "YieldStrength": 300})
        result.UpdatePipeline()
        return result.Report

    assert "yield" in paraview(overloaded, SHAFT)
    assert "yield" in paraview.messages
    assert "load 2 (S_torsion) has no amplitude" in paraview.messages
