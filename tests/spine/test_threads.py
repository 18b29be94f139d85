import numpy as np
import pytest

from notchlife.kernels.threads import map_chunks, map_columns


@pytest.mark.parametrize("count", [1, 17, 100_003])
def test_every_row_is_done_once_and_progress_rises_to_one(count):
    values, told = np.arange(count), []
    columns = map_columns(lambda chunk: {"pair": np.outer(values[chunk], [1, 2])}, count, told.append)
    assert np.array_equal(columns["pair"], np.outer(values, [1, 2]))
    assert told == sorted(told)
    assert told[-1] == 1


def test_an_error_in_progress_stops_the_work():
    def stop(done):
        raise KeyboardInterrupt

    begun = []
    with pytest.raises(KeyboardInterrupt):
        map_chunks(begun.append, 1_000_000, stop, largest=10)
    assert len(begun) < 1000
