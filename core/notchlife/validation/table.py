"""What a validation case gives: a table, and predictions to draw against measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its files. Numbers stay numbers, and None is an empty cell.

    `series` maps a label to (measured, predicted) values of `quantity`. Lives are drawn on logarithmic axes.
    """

    name: str
    title: str
    header: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    series: Mapping[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)
    quantity: str = "life, cycles"
    logarithmic: bool = True

    def column(self, heading: str) -> list[Cell]:
        """The cells under one heading."""
        return [row[self.header.index(heading)] for row in self.rows]
