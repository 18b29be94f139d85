"""`notchlife install-plugin`, from a wheel outside the checkout, for a user who has settings of their own."""

import json
import platform
import sys
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from notchlife.cli.main import main
from notchlife.cli.paraview import packages, plugin_list
from notchlife.cli.paraview.probe import Host
from notchlife.cli.paraview.programs import find_pvpython
from notchlife.errors import InputError
from paraview_session import run

SETTINGS = "[General]\nGeneralSettings.ShowWelcomeDialog=false\nmine=σ\n\n[MainWindow]\nSize=@Size(900 700)\n"
LOOK = """
from paraview import simple
import json, os, numpy, paraview_plugin, vtkmodules, sys

found = {
    "filters": [name for name in vars(simple) if name.startswith("Fatigue")],
    "places": {each.__name__: each.__file__ for each in (numpy, vtkmodules, paraview_plugin)},
    "examples": os.listdir(os.environ["NOTCHLIFE_EXAMPLES"]),
    "pyvista": "pyvista" in sys.modules,
}
with open("found.json", "w") as file:
    json.dump(found, file)
"""


def succeeded(*command, **options):
    done = run(command=list(map(str, command)), timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_install_use_and_undo(environment, tmp_path):
    site, home = tmp_path / "site of notchlife", tmp_path / "a user's home"
    succeeded(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, Path(__file__).parents[2])
    usual = {"cwd": tmp_path, "env": environment | {"HOME": str(home), "PYTHONPATH": ""}}
    ours = usual | {"env": usual["env"] | {"PYTHONPATH": str(site)}}
    notchlife = (sys.executable, "-m", "notchlife")
    version = succeeded("pvpython", "--version", **usual).stdout.split()[-1]
    settings = home / ".config" / "ParaView" / f"ParaView{version if version.startswith('5.') else ''}.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(SETTINGS)

    assert "FatigueMWCM" in succeeded(*notchlife, "install-plugin", "--no-compile", **ours).stdout
    assert settings.read_text().startswith(SETTINGS)

    (tmp_path / "look.py").write_text(LOOK)
    (tmp_path / "nothing.xml").write_text(
        '<pqevents><pqevent object="pqClientMainWindow" command="pause" arguments="1"/></pqevents>'
    )
    for command in (["pvbatch", "look.py"], ["paraview", "--script=look.py", "--test-script=nothing.xml", "--exit"]):
        succeeded(*command, **usual)
        found = json.loads((tmp_path / "found.json").read_text())
        (tmp_path / "found.json").unlink()
        assert {"FatigueLoadCase", "FatigueMWCM", "FatigueJob"} <= set(found["filters"])
        assert [name for name, place in found["places"].items() if str(tmp_path) in place] == ["paraview_plugin"]
        assert "shaft_mwcm.pvsm" in found["examples"]
        assert not found["pyvista"]

    succeeded(*notchlife, "install-plugin", "--undo", **ours)
    assert "notchlife" not in settings.read_text()
    assert "mine=" in settings.read_text()
    assert [path for path in home.rglob("*") if "notchlife" in path.name or path.suffix == ".py"] == []

    plugin = site / "paraview_plugin" / "entry" / "notchlife_plugin.py"
    bare = usual | {"env": usual["env"] | {"PYTHONPATH": str(site / "paraview_plugin" / "startup")}}
    done = run("-c", f"from paraview import simple; simple.LoadPlugin({str(plugin)!r})", command=["pvpython"], **bare)
    assert "Run `notchlife install-plugin`" in done.stdout + done.stderr


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_another_plugin_and_every_other_byte_stay(tmp_path, newline):
    other = r"  <Plugin name=\"Mine\" filename=\"/opt/mine.so\" auto_load=\"1\" />\n"
    listed = rf'Local%3A\opt\pv\paraview="<?xml version=\"1.0\" ?>\n<Plugins>\n{other}</Plugins>\n"'
    before = f"{SETTINGS}\n[PluginsList]\n{listed}\n".replace("\n", newline).encode()
    (settings := tmp_path / "ParaView.ini").write_bytes(before)
    for _ in range(2):
        plugin_list.add_plugin(settings, Path("/opt/pv/paraview"))
    assert [settings.read_text().count(text) for text in ("notchlife_plugin.py", "mine.so", "Local%3A")] == [1, 1, 1]
    plugin_list.remove_plugin(settings)
    assert settings.read_bytes() == before


def test_a_damaged_list_is_left_alone(tmp_path):
    (settings := tmp_path / "ParaView.ini").write_text(before := '[PluginsList]\nLocal%3A\\opt\\paraview="<Plugins>\n')
    with pytest.raises(InputError, match="damaged"):
        plugin_list.add_plugin(settings, Path("/opt/paraview"))
    assert settings.read_text() == before


@pytest.mark.parametrize(
    ("named", "programs"),
    [("ParaView-5.13", "ParaView-5.13/bin"), ("ParaView.app/Contents/MacOS/paraview", "ParaView.app/Contents/bin")],
)
def test_the_official_builds_are_found_by_folder_or_program(tmp_path, named, programs):
    for path in (tmp_path / programs / "pvpython", tmp_path / "ParaView.app/Contents/MacOS/paraview"):
        path.parent.mkdir(parents=True)
        path.touch(0o755)
    assert find_pvpython(str(tmp_path / named)) == tmp_path / programs / "pvpython"


def test_a_place_without_paraview(tmp_path, capsys):
    assert main(["install-plugin", str(tmp_path)]) == 2
    assert "no pvpython there" in capsys.readouterr().err


def test_packages_are_fetched_for_a_newer_python_than_ours_and_without_numpy(tmp_path, monkeypatch):
    for name, version, python, needs in (
        ("numpy", "9.0", "3.30", ""),
        ("kernels", "1.0", "3.30", "Requires-Dist: numpy\n"),
        ("kernels", "2.0", "3.31", ""),
    ):
        with zipfile.ZipFile(tmp_path / f"{name}-{version}-cp3{python[2:]}-none-any.whl", "w") as wheel:
            about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\nRequires-Python: >={python}\n{needs}"
            for file, text in (("METADATA", about), ("WHEEL", "Wheel-Version: 1.0\n"), ("RECORD", "")):
                wheel.writestr(f"{name}-{version}.dist-info/{file}", text)
            wheel.writestr(f"{name}/__init__.py", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    host = Host(tmp_path, "9.0", "", "3.30.1", platform.machine(), {"numpy": "9.0"}, "", "", [])
    packages._fetch([Requirement("kernels")], host, folder := tmp_path / "packages")
    assert sorted(path.name for path in folder.iterdir()) == ["kernels", "kernels-1.0.dist-info"]
