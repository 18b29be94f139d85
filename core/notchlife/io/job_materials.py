"""A job's [material] table, or its [[material]] tables for the regions of a model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from notchlife.errors import InputError, located, unknown
from notchlife.io.job_files import find_file, read_toml
from notchlife.io.materials import library_names, material_from_keys
from notchlife.material import Material
from notchlife.model import Model
from notchlife.options import specs

#: The region of the one material that names none.
ELSEWHERE = "elsewhere"
#: The keys that a job's material has besides the constants.
MATERIAL_KEYS = ("file", "region")

Materials = Material | dict[str, Material]


def read_material(path: Path | str, **overrides: Any) -> Material:
    """The material in a file such as `notchlife calibrate` writes, with some constants replaced."""
    keys = read_toml(Path(path))
    with located(str(path)):
        if isinstance(keys.get("material"), dict):
            keys = keys["material"]
        in_library = str(keys.get("name")).lower() in map(str.lower, library_names())
        material = material_from_keys(keys) if in_library else Material.from_keys(keys)
    return overridden(material, overrides)


def overridden(material: Material, overrides: Mapping[str, Any]) -> Material:
    """The material with some constants replaced. A new L replaces the old one, however each is given."""
    keys = material.to_keys()
    if overrides.keys() & {"critical_distance", "threshold_range"}:
        keys |= {"critical_distance": None, "threshold_range": None}
    return Material.from_keys(keys | dict(overrides))


def materials_from_tables(tables: Sequence[Mapping[str, Any]], folder: Path) -> tuple[Materials, list[Path]]:
    """One material, or one for each region; and the files that were read."""
    by_region: dict[str, Material] = {}
    files: list[Path] = []
    for number, table in enumerate(tables, 1):
        with located("[material]" if len(tables) == 1 else f"[[material]] {number}"):
            material = _material({key: value for key, value in table.items() if key != "region"}, folder, files)
            for region in _regions(table.get("region", ELSEWHERE)):
                if region in by_region:
                    which = "only one material may be without a region" if region == ELSEWHERE else ""
                    raise InputError(f"{which or f'the region {region!r} has a material already'}.")
                by_region[region] = material
    return (by_region[ELSEWHERE] if by_region.keys() == {ELSEWHERE} else by_region), files


def _material(keys: dict[str, Any], folder: Path, files: list[Path]) -> Material:
    known = [*MATERIAL_KEYS, *(spec.name for spec in specs(Material))]
    for key in keys:
        if key not in known:
            raise unknown("key", key, known)
    if "file" not in keys:
        return material_from_keys(keys)
    if "name" in keys:
        raise InputError("give name, for a material of the library, or file, not both.")
    name = keys.pop("file")
    if not isinstance(name, str):
        raise InputError(f"file must be text in quotes, not {name!r}.")
    files.append(find_file(name, folder))
    return read_material(files[-1], **keys)


def _regions(given: Any) -> list[str]:
    names = list(given) if isinstance(given, list | tuple) else [given]
    if not names or any(type(name) not in (str, int) for name in names):
        raise InputError(f"region must be a name, a whole number or a list of them, not {given!r}.")
    return [str(name) for name in names]


def each_material(materials: Materials) -> list[Material]:
    """The materials without their regions."""
    return [materials] if isinstance(materials, Material) else list(materials.values())


def with_regions(model: Model, materials: Materials) -> Model:
    """The model with every region that `materials` names."""
    if isinstance(materials, Material):
        return model
    rest = np.ones(len(model.mesh.points), bool)
    for name in materials:
        if name != ELSEWHERE and name not in model.regions:
            cure = "" if len(model.regions) > 1 else " Name the array that holds the regions in [model] region_array."
            raise InputError(f"[[material]]: {unknown('region', name, model.regions)}{cure}")
        if name != ELSEWHERE:
            rest &= ~model.regions[name]
    return replace(model, regions={**model.regions, ELSEWHERE: rest}) if ELSEWHERE in materials else model
