"""Warnings about a column of numbers that does not look like a load's samples."""

from collections.abc import Iterator

import numpy as np

from notchlife.arrays import Floats
from notchlife.io.tables.table import Table

#: A value this many times the size of all others is no load.
_OUTLIER = 100
_FEWEST = 10


def doubts(table: Table, column: int, values: Floats) -> Iterator[str]:
    """What speaks against `values`, the table's `column`."""
    label, count = table.label(column), len(values)
    if values.min() == values.max():
        yield f"{label} never changes."
    elif count > 3 and (values[1:] > values[:-1]).all():
        yield f"{label} only rises, as a time does. Check that it is the load."
    if count > _FEWEST and table.lines is not None and table.values[0, 0] == count - 1:
        yield (
            f"{table.place(0)} starts with {count - 1}, the number of rows after it, and is read as a sample. "
            f"If it is none, give skip_rows = {table.lines[0]}."
        )
    sizes = np.abs(values)
    row = int(sizes.argmax())
    others = sizes[(sizes < sizes[row]) & (sizes > 0)]
    if len(others) > _FEWEST and sizes[row] / _OUTLIER > others.max():
        yield (
            f"{table.place(row)} has {values[row]:g} in {label}, and no other value exceeds {others.max():g}. "
            "If that is a logger's mark for an overload or a gap, mend it."
        )
