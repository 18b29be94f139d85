"""What makes a ParaView load the plugin by itself. All of it is in the user's own folders, and is noted for undoing."""

import json
import shutil
from pathlib import Path

from notchlife.cli.paraview import plugin_list
from notchlife.cli.paraview.probe import Host
from notchlife.cli.paraview.programs import MACROS, PLUGIN_FILE, PLUGIN_FOLDER, choice_file, sibling
from notchlife.errors import InputError
from notchlife.io.atomic import replacing
from paraview_plugin.host import data_folder


def register(host: Host) -> list[Path]:
    """Register the plugin with this ParaView, and return the files that were written or changed."""
    files = {choice_file(): str(host.pvpython)}
    if host.user_site:
        module = f"notchlife_autoload_{host.packages_name.rpartition('-')[2]}"
        call = f"import {module}; {module}.arm({host.modules!a}, {str(PLUGIN_FILE)!a})\n"
        files[Path(host.user_site, f"{module}.py")] = (PLUGIN_FOLDER / "autoload.py").read_text(encoding="utf-8")
        files[Path(host.user_site, f"{module}.pth")] = call
    try:
        program, settings = sibling(host.pvpython, "paraview"), plugin_list.settings_files(host.version)
    except InputError:  # A build for servers has no window, and so no list of plugins.
        program, settings = host.pvpython, []
    for macro in MACROS.glob("*.py") if settings else ():
        files[plugin_list.settings_folder() / "Macros" / macro.name] = macro.read_text(encoding="utf-8")
    record = _recorded()
    for kind, paths in (("files", files), ("settings", settings), ("packages", [host.packages])):
        record[kind] = sorted({*record[kind], *map(str, paths)})
    for path, text in ({_record_file(): json.dumps(record, indent=1)} | files).items():
        with replacing(path) as (draft,):
            draft.write_text(text, encoding="utf-8")
    for path in settings:
        plugin_list.add_plugin(path, program)
    return [*files, *settings]


def unregister() -> list[Path]:
    """Undo every registration, and return the files and folders that were removed or changed."""
    record = {kind: [Path(path) for path in paths if Path(path).exists()] for kind, paths in _recorded().items()}
    for path in record["settings"]:
        plugin_list.remove_plugin(path)
    for path in record["files"]:
        path.unlink()
    for path in record["packages"]:
        shutil.rmtree(path)
    _record_file().unlink(missing_ok=True)
    return [path for paths in record.values() for path in paths]


def _record_file() -> Path:
    return data_folder() / "installed.json"


def _recorded() -> dict[str, list[str]]:
    if not _record_file().exists():
        return {"files": [], "settings": [], "packages": []}
    try:
        return json.loads(_record_file().read_text(encoding="utf-8"))
    except ValueError:
        raise InputError(f"{_record_file()} is damaged. Delete it, and run `notchlife install-plugin` again.") from None
