"""The non-local energy method's options, and its steps in order."""

from dataclasses import dataclass, replace

import numpy as np

from notchlife.arrays import Columns, Floats, Ints
from notchlife.material import Material
from notchlife.methods.base import Assessment, Method, Problem
from notchlife.methods.energy import findings
from notchlife.methods.energy.bodies import bodies
from notchlife.methods.energy.constants import Constants, objection
from notchlife.methods.energy.field import Field, between, guarded_safety_factors
from notchlife.methods.energy.master_curve import SPECIMENS, MasterCurve, curve_keys
from notchlife.methods.energy.pointwise import Pointwise, PointWork
from notchlife.methods.energy.regions import Regions, find_regions
from notchlife.methods.energy.safety import safety_factors
from notchlife.options import option
from notchlife.result import LARGEST_SAFETY_FACTOR, LONGEST_LIFE, Shapes
from notchlife.signals import Cycle, History, Signals
from notchlife.status import Status

# A guard is said to have decided a result that it changed by more than this.
_DECIDED = 1e-3


@dataclass(frozen=True)
class NonLocalEnergy(Method):
    """Saintier's non-local energy method.

    The strain work that a cycle or block gives to the material does damage above a threshold. Each connected region
    where it does is an influence volume V*, and its life follows from the mean of that work. So stress gradients and
    the kind of load count with no length scale. It needs a solid or 2D mesh, and the axial, rotating bending and
    torsion limits.
    """

    name = "nonlocal-energy"
    title = "Non-local energy"
    needs = ("axial_limit", "rotating_bending_limit", "torsion_limit", "youngs_modulus", "poisson_ratio")
    life_needs = ("axial_slope",)
    counts = True

    axes: str = option(
        "objective",
        "The axes of the six stress components: the principal axes of the time mean of σ·σ (objective), or the "
        "model's own, as published, in which the result changes when the model is turned.",
        choices=("objective", "model"),
        group="Work",
    )
    gate: float = option(
        0.05,
        "Under a history, a reversal smaller than this share of its component's range ends no transition.",
        at_least=0,
        at_most=0.9,
        group="Work",
    )
    master_curve: str = option(
        "auto",
        "The test whose S-N curve gives the life. Auto is the first of these for which the material has a slope.",
        choices=("auto", *SPECIMENS),
        group="Life",
    )

    def refusal(self, material: Material, signals: Signals | None = None) -> str | None:
        specimen = self._specimen(material)
        if specimen and (missing := material.missing(*curve_keys(specimen))):
            return f"the material lacks {', '.join(missing)}, for the {specimen.replace('_', ' ')} master curve"
        return objection(material)

    def has_life(self, material: Material, signals: Signals) -> bool:
        return self._specimen(material) is not None

    def resolved(self, material: Material, signals: Signals) -> "NonLocalEnergy":
        usual = "infinite" if isinstance(signals, Cycle) else "extend"
        below_limit = usual if self.below_limit == "auto" else self.below_limit
        return replace(self, below_limit=below_limit, master_curve=self._specimen(material) or "auto")

    def _specimen(self, material: Material) -> str | None:
        if self.master_curve != "auto":
            return self.master_curve
        return next((name for name in SPECIMENS if not material.missing(curve_keys(name)[1])), None)

    def assess(self, problem: Problem) -> Assessment:
        constants, specimen = Constants.of(problem.material), self._specimen(problem.material)
        curve = MasterCurve.of(problem.material, constants, specimen, self.below_limit) if specimen else None
        guarded = isinstance(problem.signals, History) and not self.as_published
        threshold, field = constants.threshold**2, Field.of(problem)
        options = self.axes == "objective", self.gate, curve.slope if curve else 2.0
        pointwise = Pointwise(problem.unit, problem.surface_factor, problem.signals, constants, *options)
        worked = 0.3 if isinstance(problem.signals, Cycle) else 0.55 if guarded else 0.85
        work = pointwise.work(field.points, threshold if guarded else 0.0, between(problem.progress, 0, worked))
        if not guarded:
            work = work._replace(log_unequal=np.zeros_like(work.level))

        land = field.landscape(work.level)
        if guarded:
            safety, whole = guarded_safety_factors(
                field, pointwise, work, constants, between(problem.progress, worked, 0.9)
            )
        else:
            safety, whole = safety_factors(land, constants, between(problem.progress, worked, 0.9))
        regions = find_regions(land, threshold, between(problem.progress, 0.9, 0.95))

        factor, critical = problem.surface_factor[field.points], field.rows_at(regions.peak, work.level)
        table = _region_columns(
            regions, PointWork(*(column[critical] for column in work)), factor[critical], constants, curve
        )
        order = np.lexsort((-regions.mean, -table.get("damage", regions.mean), regions.incomplete))
        table["influence_region"] = np.argsort(order) + 1.0
        columns = _point_columns(work, factor, constants, safety[field.node], table, regions.of_point[field.node])

        order = order[: np.count_nonzero(~regions.incomplete)]
        ranked = {name: values[critical[order]] for name, values in columns.items()}
        ranks = np.append(table["influence_region"] * ~regions.incomplete, 0).astype(np.int64)
        shapes = _shapes(*bodies(land, threshold, ranks[regions.of_basin]), ranked, problem)
        spots = critical[order] if len(critical) else np.lexsort((-work.level, columns["safety_factor"]))[:1]
        undrawn = len(order) - len(np.unique(shapes.point_data["rank"]))
        problem.progress(1.0)
        return Assessment(
            problem.points,
            _spread(columns, field, problem.points),
            field.points[spots],
            shapes,
            list(findings.warnings(ranked, regions.thin[order], whole, len(critical) - len(order))),
            list(findings.notes(constants, field.domain, len(critical), undrawn)),
        )


def _region_columns(
    regions: Regions, critical: PointWork, factor: Floats, constants: Constants, curve: MasterCurve | None
) -> Columns:
    """What all the points of a region share. λ, u and the surface factor are those of its `critical` point."""
    equivalent = np.sqrt(regions.mean)  # Saintier 2013, Eq. 36
    unequal = (critical.log_unequal > _DECIDED) * Status.UNEQUAL_LEVELS.value
    table = {
        "fatigue_index": equivalent / constants.limit,
        "equivalent_stress": equivalent * factor,
        "nonlocal_work": critical.cycles * (regions.mean - constants.threshold**2) * factor**2 / constants.modulus,
        "influence_volume": regions.volume,
        "status": np.where(regions.incomplete, Status.NO_STRESS.value, unequal),
    }
    if curve:
        table["damage"] = critical.cycles * curve.damage(equivalent, critical.log_unequal)  # Eq. 41
    return table


def _point_columns(
    work: PointWork, factor: Floats, constants: Constants, safety: Floats, table: Columns, region: Ints
) -> Columns:
    """A point in a region takes its row of `table`. One outside has its own equivalent stress, and no damage."""
    local, to_work = np.sqrt(work.level), factor**2 / constants.modulus
    columns = {name: np.zeros(len(local), values.dtype) for name, values in table.items()}
    columns |= {"fatigue_index": local / constants.limit, "equivalent_stress": local * factor}
    inside = np.flatnonzero(region >= 0)
    for name, values in table.items():
        columns[name][inside] = values[region[inside]]
    thinned = inside[work.kept[inside] < (1 - _DECIDED) * work.given[inside]]
    columns["status"][thinned] |= Status.HARMLESS_CYCLES.value
    return {
        "safety_factor": safety,
        **columns,
        "given_work": work.given * to_work,
        "damaging_work": np.maximum(work.kept - work.cycles * constants.threshold**2, 0) * to_work,  # Eq. 29
        "equivalent_cycles": work.cycles,
    }


def _spread(columns: Columns, field: Field, points: Ints) -> Columns:
    """The columns for all of `points`, with NaN where there is no result."""
    rows = np.searchsorted(points, field.points) if len(points) > len(field.points) else slice(None)
    status = field.status[points]
    status[rows] = columns["status"]
    lacking = status & Status.NO_STRESS.value > 0
    status[lacking] = Status.NO_STRESS.value
    spread = {}
    for name, values in columns.items():
        spread[name] = np.full(len(points), np.nan)
        spread[name][rows] = values
        spread[name][lacking] = np.nan
    return spread | {"status": status}


def _shapes(points: Floats, triangles: Ints, ranks: Ints, ranked: Columns, problem: Problem) -> Shapes:
    """The bodies, with their regions' results."""
    data = {name: ranked[name] for name in ("influence_region", "influence_volume")}
    data["safety_factor"] = np.minimum(ranked["safety_factor"], LARGEST_SAFETY_FACTOR)
    if "damage" in ranked:
        allowed = 1.0 if isinstance(problem.signals, Cycle) else problem.material.critical_damage
        data["life"] = allowed / np.maximum(ranked["damage"], allowed / LONGEST_LIFE)
        data["log_life"] = np.log10(data["life"])
    point_data = {name: values[ranks - 1] for name, values in data.items()}
    return Shapes(points, triangles=triangles.astype(np.int64), point_data=point_data | {"rank": ranks})
