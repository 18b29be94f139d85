"""Names for the array types in signatures."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

#: Named arrays with one row for each point.
Columns = dict[str, NDArray[Any]]

#: Told the fraction of the work that is done. It may raise to stop the work.
Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """The progress callback of a caller who is not watching."""
