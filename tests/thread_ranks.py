"""Threads as ranks, and models cut up for them."""

import functools
from concurrent.futures import ThreadPoolExecutor
from queue import Queue

import numpy as np

from notchlife.io.sources import DataSource
from notchlife.io.spread import Spread
from notchlife.parallel.ranks import Ranks


def on_ranks(count, work):
    """What `work(ranks)` returns or raises on each rank. A rank that waits for a message in vain raises Empty."""
    lines = {(one, other): Queue() for one in range(count) for other in range(count)}

    def swap(rank, other, message):
        lines[rank, other].put(message)
        return lines[other, rank].get(timeout=600)

    def run(rank):
        ranks = Ranks(rank, tuple(range(count)), functools.partial(swap, rank))
        try:
            with ranks.together():
                return work(ranks)
        except Exception as error:
            return error

    with ThreadPoolExecutor(count) as pool:
        outcomes = list(pool.map(run, range(count)))
    assert all(line.empty() for line in lines.values())
    return outcomes


def cut(grid, owners, ghosts=False):
    """A grid for each value of the cells' `owners`. The point array "row" has each point's row in the whole."""
    grid = grid.copy(deep=False)
    grid.point_data["row"] = np.arange(grid.n_points)
    parts = []
    for rank in range(owners.max() + 1):
        held = owners == rank
        if ghosts:
            used = np.zeros(grid.n_points, bool)
            used[grid.cell_connectivity[np.repeat(held, np.diff(grid.offset))]] = True
            held = np.logical_or.reduceat(used[grid.cell_connectivity], grid.offset[:-1])
        parts.append(grid.extract_cells(np.flatnonzero(held)))
        if ghosts:
            parts[-1].cell_data["vtkGhostType"] = (owners[held] != rank).astype(np.uint8)
    return parts


def spread_results(job, parts):
    """Each rank's Result, with one of `parts` for each."""

    def work(ranks):
        part = parts[ranks.rank]
        return Spread(ranks, DataSource(part), {0: part}).run(job)

    outcomes = on_ranks(len(parts), work)
    for outcome in sorted(outcomes, key=lambda outcome: type(outcome) is RuntimeError):
        if isinstance(outcome, Exception):
            raise outcome
    return outcomes
