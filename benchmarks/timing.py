"""What the benchmarks share: the clock, and the lines that they print."""

import os
import platform
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence
from pathlib import Path


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time of `work`, after one run that loads or compiles its kernels.

    Short work is repeated for a second in all.
    """
    work()
    times: list[float] = []
    while len(times) < repeats or sum(times) < 1:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def peak_memory(work: Callable[[], object]) -> float:
    """The most that `work` holds at once, in MiB."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def command(arguments: Sequence[str | Path], repeats: int = 2, **environment: str) -> tuple[float, float]:
    """The shortest wall time of a Python process with these arguments, and its peak memory in MiB."""
    # A child's peak starts at its parent's, so the process that measures must be a small one.
    measure = (
        "import resource, subprocess, sys, time; began = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    runs = []
    for _ in range(repeats):
        line = [sys.executable, "-c", measure, sys.executable, *arguments]
        done = subprocess.run(line, capture_output=True, text=True, env=os.environ | environment, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr)
        runs.append(tuple(map(float, done.stdout.split())))
    return min(run[0] for run in runs), runs[-1][1]


def heading(title: str) -> None:
    """Name a benchmark and the machine."""
    print(f"\n{title} ({platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()})", flush=True)


def report(what: str, value: float, unit: str, target: str = "") -> None:
    """Print one figure."""
    print(f"  {what:<76}{value:>10.3g} {unit}" + (f"  (target: {target})" if target else ""), flush=True)
