"""From a model, a loading, a material and a method to a result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from notchlife.arrays import Progress, no_progress
from notchlife.cautions import field_cautions, spot_cautions, unlisted_cautions
from notchlife.errors import InputError
from notchlife.gathering import gather, ranked_regions
from notchlife.hot_spots import MOST_HOT_SPOTS, find_hot_spots, hot_spot_records, severity
from notchlife.load_factor import factor_for_life
from notchlife.loading import Loading
from notchlife.markers import marker_shapes
from notchlife.methods.base import Assessment, Method, Problem
from notchlife.methods.registry import method_from_keys
from notchlife.model import Model
from notchlife.problems import Materials, pose
from notchlife.result import Result
from notchlife.signals import Cycle, History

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
    fields = gather([problem for _, problem in posed], parts)
    arrays = fields.arrays
    heights, faintest = severity(arrays, posed[0][1])
    if np.isnan(heights).all():
        raise InputError(" ".join(["no point could be assessed.", *field_cautions(arrays)]))
    if parts[0].hot_spots is None:
        spots = hot_spot_records(model, arrays, find_hot_spots(model.mesh, heights, faintest))
        shapes = marker_shapes(model.mesh, spots)
    else:
        points, shapes = ranked_regions(parts, fields, heights)
        spots = hot_spot_records(model, arrays, points)

    warnings = [*model.warnings, *(text for part in parts for text in part.warnings), *field_cautions(arrays)]
    warnings += spot_cautions([(*posed[fields.owners[spot["point"]]], spot) for spot in spots[:MOST_HOT_SPOTS]])
    warnings += unlisted_cautions(model, arrays, spots)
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
    return Result(
        arrays,
        tuple(spots),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(notes)),
        shapes,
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
    return float(np.nanmin(gather([problem for _, problem in scaled], _solve(scaled, progress)).arrays["life"]))
