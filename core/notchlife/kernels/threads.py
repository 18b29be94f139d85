"""Work in chunks on all cores, with progress, and stoppable between chunks."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numba
import numpy as np

from notchlife.arrays import Columns, Progress, no_progress

_Item = TypeVar("_Item")
_Part = TypeVar("_Part")
_CHUNK_SECONDS = 0.2


def map_chunks(
    work: Callable[[slice], _Part], count: int, progress: Progress = no_progress, largest: int = 16384
) -> list[_Part]:
    """Call `work` on consecutive slices of `range(count)`, and return its results in order.

    The slices start small and grow, up to `largest` items, while they stay quick; so no result may depend on them.
    `NUMBA_NUM_THREADS` sets the number of threads. `progress` is called on the caller's thread.
    """
    threads = numba.config.NUMBA_NUM_THREADS

    def timed(chunk: slice) -> tuple[_Part, slice, float]:
        began = time.perf_counter()
        return work(chunk), chunk, time.perf_counter() - began

    parts = []
    running: deque[Future[tuple[_Part, slice, float]]] = deque()
    start, size = 0, min(16, largest)
    pool = ThreadPoolExecutor(threads)
    try:
        while start < count or running:
            while start < count and len(running) < 2 * threads:
                # Shorter slices at the end keep every thread busy to the last.
                stop = min(count, start + min(size, max(size // 8, (count - start) // (2 * threads), 1)))
                running.append(pool.submit(timed, slice(start, stop)))
                start = stop
            part, chunk, seconds = running.popleft().result()
            parts.append(part)
            fitting = (chunk.stop - chunk.start) * _CHUNK_SECONDS / max(seconds, 1e-6)
            size = max(1, int(min(fitting, 4 * size, largest)))
            progress(chunk.stop / count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return parts


def map_each(work: Callable[[_Item], _Part], items: Sequence[_Item]) -> list[_Part]:
    """Call `work` on each of a few large items, and return its results in order."""
    return map_chunks(lambda one: work(items[one.start]), len(items), largest=1)


def map_columns(
    work: Callable[[slice], Columns], count: int, progress: Progress = no_progress, largest: int = 16384
) -> Columns:
    """As `map_chunks`, for work that gives a row for each item. Each thread copies its own rows into the whole."""
    whole: Columns = {}
    lock = threading.Lock()

    def fill(chunk: slice) -> None:
        part = work(chunk)
        with lock:
            if not whole:
                whole.update({name: np.empty((count, *rows.shape[1:]), rows.dtype) for name, rows in part.items()})
        for name, values in whole.items():
            np.copyto(values[chunk], part[name], casting="safe")

    map_chunks(fill, count, progress, largest)
    return whole
