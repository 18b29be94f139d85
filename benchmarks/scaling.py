"""The four main methods with ten times the points, ten times the samples, and two threads."""

from collections.abc import Callable

import numba
from cases import afresh, history_loading, low_passed, plate, plate_cycle, random_cloud
from timing import heading, peak_memory, report, seconds

import notchlife as nl

#: For each method, the points of the smaller model under a cycle, and the samples of the shorter history.
METHODS = {
    nl.MWCM(screening=False): (100_000, 50_000),
    nl.CarpinteriSpagnoli(): (100_000, 50_000),
    nl.NotchCriticalPlane(): (20_000, 20_000),
    nl.NonLocalEnergy(): (100_000, 1000),
}


def growth(what: str, less: Callable[[], object], more: Callable[[], object], times: float = 10) -> None:
    """`more` is `times` the work of `less`; the ratios are given for ten times."""
    report(f"ten times the {what}: time", 10 / times * seconds(more, 2) / seconds(less), "times", "under 11")
    report(f"ten times the {what}: memory", 10 / times * peak_memory(more) / peak_memory(less), "times", "under 11")


def two_threads(what: str, work: Callable[[], object]) -> None:
    usual, times = numba.config.NUMBA_NUM_THREADS, []
    for numba.config.NUMBA_NUM_THREADS in (1, 2):
        times.append(seconds(work, 2))
    numba.config.NUMBA_NUM_THREADS = usual
    report(f"two threads, {what} ({times[1]:.2g} s)", times[0] / times[1], "times as fast", "1.7")


def main() -> None:
    heading("MWCM at unrelated points, with no mesh")
    local, cloud = nl.MWCM(distance="none", screening=False), random_cloud(10_000, 4)
    cycle = nl.Loading([nl.Load("0", 60), nl.Load("1", 40, phase=90)])
    two_threads("a cycle at a million points", afresh(random_cloud(1_000_000, 2), cycle, local))
    two_threads("a history at 10,000", afresh(cloud, history_loading(cloud, 20 * low_passed(50_000, 4)), local))
    for method, (points, samples) in METHODS.items():
        small, large, tiny = plate(points), plate(10 * points), plate(1000, "hexahedron8")
        sizes = f"{len(large.mesh.points):,} points under a cycle, {len(tiny.mesh.points):,} under a history"
        heading(f"{method.title}: {sizes}")
        less, more = (afresh(model, plate_cycle(), method) for model in (small, large))
        growth("points", less, more, len(large.mesh.points) / len(small.mesh.points))
        two_threads("a cycle", more)
        roads = (history_loading(tiny, [[45], [22]] * low_passed(count, 2)) for count in (samples, 10 * samples))
        less, more = (afresh(tiny, road, method) for road in roads)
        growth("samples", less, more)
        two_threads("a history", more)


if __name__ == "__main__":
    main()
