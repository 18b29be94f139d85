"""From a job's loads and events to a Loading, and the load cases that it needs."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from notchlife.errors import located
from notchlife.io.job_loads import EventOptions, LoadOptions
from notchlife.io.model_options import Case
from notchlife.io.sources import Source
from notchlife.loading import Load, Loading


@dataclass(frozen=True)
class LoadPlan:
    """A load's keys, its place in the job, and the paths of its result and of its history or table of blocks."""

    options: LoadOptions
    where: str
    file: Path | None
    table: Path | None


@dataclass(frozen=True)
class EventPlan:
    """Loads that act together."""

    loads: tuple[LoadPlan, ...]
    options: EventOptions | None = None
    where: str = "[[load]]"


class LoadingBuilder:
    """Reads each file once, and gathers the cases to load and what the user should know. The dicts are ordered sets."""

    def __init__(self, source: Source, open_file: Callable[[Any], Source]) -> None:
        self.open_file = functools.cache(open_file)
        self.cases: dict[Case, None] = {}
        self.notes: dict[str, None] = {}
        self.warnings: dict[str, None] = {}

    def loading(self, plans: Sequence[EventPlan]) -> Loading:
        """The loading that the plans describe."""
        return Loading([self._load(plan) for plan in plans[0].loads])

    def _load(self, plan: LoadPlan) -> Load:
        keys = plan.options
        case = Case(keys.stress, keys.step, plan.file)
        self.cases[case] = None
        with located(plan.where):
            if plan.table is None:
                return Load(case.name, keys.amplitude, keys.mean, keys.phase, keys.frequency, keys.unit_load)
            table = np.genfromtxt(plan.table, delimiter=",", names=True)
            values = table[keys.column or (table.dtype.names or ())[-1]]
            return Load(case.name, unit_load=keys.unit_load, history=keys.scale * values + keys.offset)
