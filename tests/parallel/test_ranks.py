"""What ranks do together, and that none waits for ever."""

import numpy as np
import pytest

from notchlife.errors import InputError
from notchlife.parallel.boxes import meeting
from notchlife.parallel.cores import fair_threads
from thread_ranks import on_ranks


def test_parcels_reach_their_ranks():
    got = on_ranks(3, lambda ranks: ranks.exchange({other: (ranks.rank, other) for other in range(ranks.rank + 1)}))
    assert got == [{0: (0, 0), 1: (1, 0), 2: (2, 0)}, {1: (1, 1), 2: (2, 1)}, {2: (2, 2)}]


def test_reductions():
    def work(ranks):
        value, sparse = [1.0, np.nan, 5.0][ranks.rank], np.eye(3)[ranks.rank] * (ranks.rank + 1)
        return (
            ranks.sum(ranks.rank),
            ranks.min(value),
            ranks.max(value),
            *ranks.sparse_sum(sparse),
            ranks.decide(2, sum),
        )

    assert on_ranks(3, work) == [(3, 1, 5, 1, 2, 3, 6)] * 3


@pytest.mark.parametrize("failing", [{0}, {2}, {1, 2}, {0, 1, 2, 3}])
@pytest.mark.parametrize("step", range(6))
def test_an_error_on_any_rank_at_any_step_reaches_all(failing, step):
    """Rank 3 is left out of the inner group, as one without cells is."""

    def work(ranks):
        def check(here):
            if ranks.rank in failing and here == step:
                raise InputError("it broke.")

        check(0)
        group = ranks.among(ranks.rank < 3)
        if ranks.rank in group.members:
            with group.together():
                check(1)
                group.sum(1)
                with group.together():
                    check(2)
                check(3)
        check(4)
        ranks.sum(1)
        check(5)

    assert [(type(error), str(error)) for error in on_ranks(4, work)] == [(InputError, "it broke.")] * 4


def test_a_fault_names_its_rank_and_a_missing_file_its_name(tmp_path):
    first, second = on_ranks(2, lambda ranks: 1 / (1 - ranks.rank))
    assert "on rank 1" in str(first) and "ZeroDivisionError" in str(first) and isinstance(second, ZeroDivisionError)
    first, _ = on_ranks(2, lambda ranks: ranks.rank and (tmp_path / "road.csv").read_text())
    assert isinstance(first, InputError) and str(first).startswith(f"rank 1: {tmp_path / 'road.csv'}")


@pytest.mark.parametrize(
    ("places", "threads"),
    [
        ([("a", range(8))] * 2, [4, 4]),
        ([("a", range(6))] * 3, [2, 2, 2]),
        ([("a", range(2))] * 3, [1, 1, 1]),
        ([("a", range(4)), ("a", range(4, 8)), ("a", range(4, 8))], [4, 2, 2]),
        ([("a", range(8)), ("b", range(8))], [8, 8]),
    ],
)
def test_ranks_split_the_cores_that_they_share(places, threads):
    def work(ranks):
        machine, cores = places[ranks.rank]
        return fair_threads(ranks, machine, frozenset(cores))

    assert on_ranks(len(places), work) == threads


def test_boxes_meet_as_by_trying_every_pair():
    random = np.random.default_rng(0)
    lows = random.uniform(0, 1, (2, 400, 3))
    boxes, others = np.concatenate([lows, lows + random.uniform(0, 0.1, lows.shape)], axis=2)
    expected = ((boxes[:, None, :3] <= others[:, 3:]) & (others[:, :3] <= boxes[:, None, 3:])).all(axis=2).any(axis=1)
    assert 0.1 < expected.mean() < 0.9
    assert np.array_equal(meeting(boxes, others), expected)
