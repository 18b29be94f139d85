"""The list of plugins in ParaView's settings file. Only our entry is touched; every other byte stays."""

import os
import re
import sys
from pathlib import Path
from xml.sax.saxutils import escape

from notchlife.cli.paraview.programs import PLUGIN_FILE
from notchlife.errors import InputError
from notchlife.io.atomic import replacing

_SECTION = "[PluginsList]"
# The list is XML inside one of Qt's quoted strings, so its quotes and line breaks have a backslash before them.
_EMPTY_LIST = r'"<?xml version=\"1.0\" ?>\n<Plugins>\n</Plugins>\n"'
_OUR_ENTRY = re.compile(rf" *<Plugin [^<>]*[/\\]{re.escape(PLUGIN_FILE.name)}\\\"[^<>]*/>(\\n)?")


def settings_folder() -> Path:
    """Where ParaView keeps the user's settings and macros."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"]) / "ParaView"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "ParaView"


def settings_files(version: str) -> list[Path]:
    """The files that this version may read. From 6 on, the name need not hold the version."""
    names = [f"ParaView{version}.ini", *(["ParaView.ini"] if int(version.split(".")[0]) >= 6 else [])]
    return [settings_folder() / name for name in names]


def add_plugin(settings: Path, program: Path) -> None:
    """Have `program` load the plugin as it starts."""
    text = _OUR_ENTRY.sub("", _read(settings))
    newline = "\r\n" if "\r\n" in text else "\n"
    if _SECTION not in text.splitlines():
        text += f"{newline}{_SECTION}{newline}"
    path = escape(PLUGIN_FILE.as_posix(), {'"': "&quot;", "\\": "&#92;"}).encode("ascii", "xmlcharrefreplace").decode()
    entry = rf"  <Plugin name=\"notchlife\" filename=\"{path}\" auto_load=\"1\" />\n"
    for key in _keys(program):
        line = re.compile(rf"^{re.escape(key)}=[^\r\n]*", re.MULTILINE)
        if not line.search(text):
            text = text.replace(_SECTION, f"{_SECTION}{newline}{key}={_EMPTY_LIST}", 1)
        old = line.findall(text)[0]
        if not old.endswith('"') or "</Plugins>" not in old:
            raise InputError(f"{settings}: its list of plugins is damaged. Delete the line that starts with {key}.")
        text = text.replace(old, old.replace("</Plugins>", f"{entry}</Plugins>"), 1)
    _write(settings, text)


def remove_plugin(settings: Path) -> None:
    """Take the plugin out of every list in the file."""
    if _OUR_ENTRY.search(text := _read(settings)):
        _write(settings, _OUR_ENTRY.sub("", text))


def _keys(program: Path) -> list[str]:
    """Qt's spelling of the list's name, which holds the path of the running program."""
    program = program.resolve()
    # In the official Linux builds, `paraview` only starts `paraview-real`.
    programs = [program, *program.parent.glob("paraview-real")]
    return ["".join(map(_key_character, f"Local:{each.as_posix()}")) for each in programs]


def _key_character(character: str) -> str:
    if character == "/":
        return "\\"
    if re.fullmatch(r"[\w.-]", character, re.ASCII):
        return character
    return f"%{ord(character):02X}" if ord(character) < 256 else f"%U{ord(character):04X}"


def _read(settings: Path) -> str:
    return settings.read_bytes().decode("utf-8", "surrogateescape") if settings.exists() else ""


def _write(settings: Path, text: str) -> None:
    with replacing(settings) as (draft,):
        draft.write_bytes(text.encode("utf-8", "surrogateescape"))
        if settings.exists():
            draft.chmod(settings.stat().st_mode)
