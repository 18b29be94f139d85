"""The [notch] step of a calibration: read the model, find L or its law, and check them with the point method."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from notchlife.arrays import Floats
from notchlife.assessment import assess
from notchlife.calibration.keys import NotchOptions
from notchlife.calibration.notch import NotchField, critical_distance, distance_law, notch_field
from notchlife.calibration.result import Calibration, NotchFit
from notchlife.calibration.sn_curve import SNCurve
from notchlife.errors import InputError, located
from notchlife.io.job import model_from_table
from notchlife.io.model_options import Case
from notchlife.io.read import load_model
from notchlife.io.sources import open_source
from notchlife.loading import Load, Loading
from notchlife.material import Material
from notchlife.methods.mwcm import MWCM
from notchlife.model import Model

# The shortest life of the law, where no tests show one.
_SHORTEST_LIFE = 1e4
# How far MWCM may miss the notched curve without a warning: in life, or for a limit alone in load.
_LIFE_MISS, _LOAD_MISS = 1.5, 1.03


def fit_notch(found: Calibration, options: NotchOptions, model_table: Mapping[str, Any], folder: Path) -> None:
    """Give the material its critical distance: a law from a notched curve, or L from a notched limit."""
    path, model_options = model_from_table(model_table, found.material, folder)
    if path is None:
        raise InputError("[model]: file is missing. Name the notched specimen's FE result.")
    with located("[notch]"):
        source, case = open_source(path), Case(options.stress, options.step)
        model = load_model(source, [case], model_options)
        found.files += source.files
        found.notes += model.notes
        found.warnings += model.warnings
        position = options.position and [model.length_scale * value for value in options.position]
        field = notch_field(model, case.name, options.unit_load, position)
        root = ", ".join(
            f"{value:.4g}" for value in model.mesh.points[field.points[0]].round(9) / model.length_scale + 0
        )
        found.notes.append(f"[notch]: the root is at ({root}), with {field.curve()[0]:.4g} times the nominal stress.")
        loads = _fit(found, options, field)
        _check(found, model, Load(case.name, unit_load=options.unit_load), field, loads)


def _fit(found: Calibration, options: NotchOptions, field: NotchField) -> dict[float, float]:
    """Set the distance, and return the notched amplitude at each life that it was fitted at."""
    material = found.material
    reference, limit, slope = material.values("reference_cycles", "axial_limit", "axial_slope")
    if options.limit and options.slope:
        found.curves["notch"] = SNCurve(options.limit, options.slope, reference)
    notched = found.curves.get("notch")
    needs = ["axial_limit", *["axial_slope"] * bool(notched)]
    needs += [key.replace("axial", "torsion") for key in needs if options.match == "mwcm"]
    if missing := material.missing(*needs):
        raise InputError(f"this needs {', '.join(missing)}. Give each in [material], or tests to fit it to.")

    def distance(life: float, amplitude: float) -> float:
        plain = limit * (reference / life) ** (1 / slope if notched else 0)
        with located(f"at {life:.3g} cycles"):
            return critical_distance(field.depths, _curve(field, options.match, material, life), plain / amplitude)

    loads = {life: float(notched.amplitude(life)) for life in _lives(options, notched)} if notched else {}
    loads = loads or {reference: options.limit or 0.0}
    lives, distances = list(loads), [distance(*each) for each in loads.items()]
    found.notch = NotchFit(field.depths, _curve(field, options.match, material, lives[-1]), lives, distances)
    found.notes.append(
        f"[notch]: L is {' and '.join(f'{d:.4g} mm at {n:.3g}' for n, d in zip(lives, distances, strict=True))} cycles."
    )
    if field.cell_size > min(distances):
        found.warnings.append(
            f"[notch]: the cells at the root are {field.cell_size:.3g} mm, larger than L. Refine them."
        )
    if not notched:
        if material.critical_distance:
            found.warnings.append(f"[notch]: this L replaces the {material.critical_distance:.4g} mm found otherwise.")
        found.material = replace(material, critical_distance=distances[0])
        return loads
    law = distance_law(lives, distances)
    if law[1] > 0:
        if distances[1] > 1.01 * distances[0]:
            found.warnings.append(
                "[notch]: L grows with the life, which the law cannot do. The smaller L is kept for all."
            )
        law = (distances[0], 0.0)
    found.material = replace(material, critical_distance_law=law)
    if material.critical_distance:
        found.notes.append(
            f"Safety factors take critical_distance = {material.critical_distance:.4g} mm. Lives take the law, which "
            f"gives {law[0] * reference ** law[1]:.4g} mm at the limit."
        )
    return loads


def _lives(options: NotchOptions, notched: SNCurve) -> list[float]:
    if options.lives:
        return sorted(options.lives)
    tests = notched.specimens
    shortest = float(tests.cycles[~tests.runouts].min()) if tests else _SHORTEST_LIFE
    return [min(shortest, notched.reference_cycles / 10), notched.reference_cycles]


def _curve(field: NotchField, match: str, material: Material, life: float) -> Floats:
    """The stress-distance curve; for MWCM, as the plain axial stress that has the same life."""
    if match == "principal":
        return field.curve()
    reference, axial, axial_slope = material.values("reference_cycles", "axial_limit", "axial_slope")
    signals = Loading([Load("unit", amplitude=1)]).signals()
    method = MWCM(distance="none").resolved(material, signals)

    def measure(stress: Floats) -> Floats:
        at_limit = method.evaluate(stress[:, None], signals, material)["safety_factor"].clip(None, 1e30)
        if life == reference:
            return axial / at_limit
        # The damage at twice the limit's load shows the slope k(ρ) of each tensor's own curve.
        damage = method.evaluate(2 * at_limit[:, None, None] * stress[:, None], signals, material)["damage"]
        slope = np.log2((damage * reference).clip(2))
        return axial / at_limit * (reference / life) ** (1 / axial_slope - 1 / slope)

    return field.curve(measure)


def _check(found: Calibration, model: Model, load: Load, field: NotchField, loads: dict[float, float]) -> None:
    """Say what MWCM's point method makes of the notched specimen with the constants found."""
    material = replace(found.material, surface_factor=1.0)
    has_law = len(loads) > 1
    if material.missing("torsion_limit", *["torsion_slope"] * has_law):
        return
    elsewhere = np.ones(len(model.mesh.points), bool)
    elsewhere[field.points] = False
    root, method = replace(model, excluded=elsewhere), MWCM(distance="point", below_limit="extend")
    for life, amplitude in loads.items():
        spot = assess(root, Loading([replace(load, amplitude=amplitude)]), material, method).hot_spots[0]
        ratio = spot["life"] / life if has_law else spot["safety_factor"]
        what = (
            f"{ratio:.3g} times the {life:.3g} cycles of the notched curve"
            if has_law
            else f"a safety factor of {ratio:.3g}"
        )
        line = f"[notch]: at {amplitude:.4g} MPa, MWCM's point method gives {what}."
        if max(ratio, 1 / ratio) > (_LIFE_MISS if has_law else _LOAD_MISS):
            found.warnings.append(
                f'{line} Where the stress below the notch is not uniaxial, match = "mwcm" mends that.'
            )
        else:
            found.notes.append(line)
