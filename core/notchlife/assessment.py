"""From a model, a loading, a material and a method to a result."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from notchlife.arrays import Columns, Ints, Progress, no_progress
from notchlife.cautions import field_cautions, spot_cautions
from notchlife.errors import InputError
from notchlife.hot_spots import find_hot_spots, hot_spot_records, severity
from notchlife.load_factor import factor_for_life
from notchlife.loading import Loading
from notchlife.markers import marker_shapes
from notchlife.methods.base import Assessment, Method, Problem
from notchlife.methods.registry import method_from_keys
from notchlife.model import Model
from notchlife.problems import Materials, pose
from notchlife.result import LARGEST_SAFETY_FACTOR, LONGEST_LIFE, Result, Shapes
from notchlife.signals import Cycle, History
from notchlife.status import NOT_ASSESSED, Status

_Posed = Sequence[tuple[Method, Problem]]


def assess(
    model: Model,
    loading: Loading,
    material: Materials,
    method: Method | str = "mwcm",
    *,
    target_life: float | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Assess a model for fatigue.

    `material` is one Material, or a mapping from the model's regions to theirs; a point between two takes the worse
    result. `method` is a method with its options, or a job file's name for one. With a `target_life`, the result also
    has the `load_factor` that gives it. Bad input raises InputError.
    """
    method = method_from_keys({"name": method}) if isinstance(method, str) else method
    signals = loading.signals()
    posed = pose(model, signals, material, method)
    method = posed[0][0]
    has_life = method.has_life(posed[0][1].material, signals)
    if target_life is not None and not has_life:
        raise InputError(f"target_life needs a life, and there is none: {_why_no_life(*posed[0])}.")

    share = 1.0 if target_life is None else 0.2
    parts = _solve(posed, lambda done: progress(share * done))
    arrays, owners = _gather(posed, parts)
    heights, faintest = severity(arrays, isinstance(signals, History))
    if np.isnan(heights).all():
        raise InputError(" ".join(["no point could be assessed.", *field_cautions(arrays)]))
    points = _known_hot_spots(parts, heights)
    spots = hot_spot_records(model, arrays, find_hot_spots(model.mesh, heights, faintest) if points is None else points)

    warnings = [*model.warnings, *(text for part in parts for text in part.warnings), *field_cautions(arrays)]
    warnings += spot_cautions([posed[owners[spot["point"]]] for spot in spots], spots)
    notes = [*model.notes, *(text for part in parts for text in part.notes)]
    if not has_life:
        (warnings if isinstance(signals, History) else notes).append(
            f"There is no life or damage: {_why_no_life(*posed[0])}."
        )
    if not np.any([signals.sine, signals.cosine] if isinstance(signals, Cycle) else signals.covariance):
        warnings.append("No load varies in time, so there is no fatigue. Give a load an amplitude or a history.")

    load_factor = None
    if target_life is not None:
        load_factor = factor_for_life(
            lambda factor, told: _shortest_life(posed, factor, told),
            target_life,
            float(np.nanmin(arrays["life"])),
            lambda done: progress(share + (1 - share) * done),
        )
    drawn = [part.shapes for part in parts if part.shapes is not None]
    return Result(
        arrays,
        tuple(spots),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(notes)),
        Shapes.joined(drawn) if drawn else marker_shapes(model.mesh, spots),
        "cycles" if isinstance(signals, Cycle) else "blocks",
        {"name": method.name, **method.to_keys()},
        load_factor,
    )


def _why_no_life(method: Method, problem: Problem) -> str:
    if isinstance(problem.signals, History) and not method.counts:
        return f"{method.name} counts no cycles, and gives a history only the safety factor of its whole path"
    return f"the material lacks {', '.join(problem.material.missing(*method.life_needs)) or 'an S-N slope'}"


def _solve(posed: _Posed, progress: Progress) -> list[Assessment]:
    def solved(index: int) -> Assessment:
        method, problem = posed[index]
        return method.assess(replace(problem, progress=lambda done: progress((index + done) / len(posed))))

    return [solved(index) for index in range(len(posed))]


def _shortest_life(posed: _Posed, factor: float, progress: Progress) -> float:
    signals = posed[0][1].signals.scaled(factor)
    scaled = [(method, replace(problem, signals=signals)) for method, problem in posed]
    return float(np.nanmin(_gather(scaled, _solve(scaled, progress))[0]["life"]))


def _finished(problem: Problem, part: Assessment) -> Columns:
    """The method's columns with their caps, the life, and NaN wherever a point was not assessed."""
    columns = dict(part.columns)
    columns["safety_factor"] = np.minimum(columns["safety_factor"], LARGEST_SAFETY_FACTOR)
    if "damage" in columns:
        columns["damage"] = np.minimum(columns["damage"], LONGEST_LIFE)
        failure = 1.0 if isinstance(problem.signals, Cycle) else problem.material.critical_damage
        with np.errstate(divide="ignore", over="ignore"):
            columns["life"] = np.minimum(failure / columns["damage"], LONGEST_LIFE)
        columns["log_life"] = np.log10(columns["life"])
    status = columns.pop("status").astype(np.int32)
    status[np.isnan(columns["safety_factor"]) & (status & NOT_ASSESSED.value == 0)] |= Status.NO_STRESS.value
    blank = status & NOT_ASSESSED.value != 0
    if blank.any():
        columns = {name: np.where(blank, _blank(values), values.T).T for name, values in columns.items()}
    return columns | {"status": status}


def _blank(values: np.ndarray) -> float:
    return math.nan if values.dtype.kind == "f" else 0


def _gather(posed: _Posed, parts: Sequence[Assessment]) -> tuple[Columns, Ints]:
    """Arrays over the whole mesh, and for each point the index of the problem whose result it shows."""
    count = len(posed[0][1].mesh.points)
    arrays: Columns = {}
    owners = np.full(count, -1)
    status = np.full(count, Status.EXCLUDED.value, np.int32)
    for _, problem in posed:
        status[problem.points] = Status.INTERIOR.value
    for index, ((_, problem), part) in enumerate(zip(posed, parts, strict=True)):
        columns, points = _finished(problem, part), part.points
        if len(parts) == 1 and len(points) == count:
            return {name: np.ascontiguousarray(values) for name, values in columns.items()}, owners + 1
        rows: slice | np.ndarray = slice(None)
        if index:
            rows = (owners[points] < 0) | _worse(
                columns, {name: values[points] for name, values in arrays.items()}, problem
            )
        for name, values in columns.items():
            empty = status if name == "status" else np.full((count, *values.shape[1:]), _blank(values), values.dtype)
            arrays.setdefault(name, empty)[points[rows]] = values[rows]
        owners[points[rows]] = index
    return arrays, owners


def _worse(new: Columns, old: Columns, problem: Problem) -> np.ndarray:
    """Where the new result is the worse. What could not be assessed is worse than anything."""
    worse = ~(new["safety_factor"] >= old["safety_factor"]) & ~np.isnan(old["safety_factor"])
    if isinstance(problem.signals, History) and "life" in new:
        return (new["life"] < old["life"]) | (worse & ~(new["life"] > old["life"]))
    return worse


def _known_hot_spots(parts: Sequence[Assessment], heights: np.ndarray) -> Ints | None:
    known = [part.hot_spots for part in parts if part.hot_spots is not None]
    if len(known) <= 1:
        return known[0] if known else None
    points = np.unique(np.concatenate(known))
    return points[np.argsort(-heights[points], kind="stable")]
