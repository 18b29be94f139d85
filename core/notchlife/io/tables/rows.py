"""The values of a text file: by NumPy where a stretch of lines is regular, and cell by cell where it is not."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchlife.arrays import Floats, Ints
from notchlife.errors import InputError
from notchlife.io.tables.cells import CLOCK, NUMBER, clock, is_comment, number, split, trimmed
from notchlife.io.tables.options import NO_SEPARATOR

_STRETCH = 2**18
_LOST = re.compile(r'""|#{3,}')


@dataclass(frozen=True)
class RowReader:
    """`kinds` has a letter for each column's usual cell, and `grouped` allows the other mark between thousands."""

    separator: str
    decimal: str
    grouped: bool
    kinds: str

    def read(self, text: str, start: int, end: int, first_line: int) -> tuple[Floats, Ints]:
        """The values in `text[start:end]`, and the line of each row. Empty rows and comments are left out."""
        parts = []
        while start < end:
            stop = text.find("\n", start + _STRETCH, end)
            stretch = text[start : stop if stop >= 0 else end]
            parts.append(self._regular(stretch, first_line) or self.cell_by_cell(stretch, first_line))
            start += len(stretch) + 1
            first_line += stretch.count("\n") + 1
        return np.concatenate([values for values, _ in parts]), np.concatenate([lines for _, lines in parts])

    def cell_by_cell(self, stretch: str, first_line: int) -> tuple[Floats, Ints]:
        """The same as `read`, slowly."""
        width = len(self.kinds)
        # Between spaces there are no empty cells, so a short row does not show which value it lacks.
        fewest = width if self.separator == " " else self.kinds.rfind(NUMBER) + 1
        rows, lines = [], []
        for line_number, line in enumerate(stretch.split("\n"), first_line):
            cells = split(line, self.separator)
            filled = len(trimmed(cells))
            # In a single column, "" is how a gap is written, and #### a number too wide for its cell.
            if (not filled or is_comment(line)) and not (width == 1 and _LOST.fullmatch(line)):
                continue
            if filled > width or len(cells) < fewest:
                cause = "a value is missing, or the file is cut off" if filled < width else "a separator is in a value"
                raise InputError(
                    f"line {line_number} has {filled} value{'s' * (filled != 1)}, where the rows have {width}: "
                    f"{line.strip()[:60]!r}. The channels are of unequal length, {cause}."
                )
            cells += [""] * (width - len(cells))
            rows.append([self._value(cell, letter) for cell, letter in zip(cells, self.kinds, strict=False)])
            lines.append(line_number)
        return np.array(rows, float).reshape(-1, width), np.array(lines, np.int64)

    def _value(self, cell: str, letter: str) -> float:
        if not cell:
            return math.nan
        return clock(cell) if letter == CLOCK else number(cell, self.decimal, self.grouped)

    def _regular(self, stretch: str, first_line: int) -> tuple[Floats, Ints] | None:
        if any(mark in stretch for mark in ("#", "//", "%", "!")):
            return None
        swapped = self.decimal == ","
        if swapped and (self.separator == "," or ("." in stretch and CLOCK not in self.kinds)):
            return None
        # Points become commas, so that NumPy refuses a number that has one.
        lines = (stretch.translate({44: 46, 46: 44}) if swapped else stretch).split("\n")
        numbers = np.arange(first_line, first_line + len(lines))
        if "" in lines:
            numbers = numbers[[bool(line) for line in lines]]
            lines = [line for line in lines if line]
        if not lines or not lines[0].strip():
            return None

        def other(column: int) -> Callable[[str], float]:
            if column >= len(self.kinds):
                return {"": math.nan}.__getitem__
            letter, back = self.kinds[column], {44: 46, 46: 44} if swapped else {}
            return lambda cell: self._value(cell.strip().translate(back), letter)

        count = len(split(lines[0], self.separator))
        converters: Any = {
            column: other(column) for column in range(count) if self.kinds[column : column + 1] != NUMBER
        }
        delimiter = {" ": None, NO_SEPARATOR: "\0"}.get(self.separator, self.separator)
        try:
            values = np.loadtxt(
                lines,
                delimiter=delimiter,
                comments=None,
                quotechar='"',
                ndmin=2,
                converters=converters or None,
                encoding=None,
            )
        except ValueError:
            return None
        if values.shape != (len(lines), count) or count < len(self.kinds):
            return None
        return values[:, : len(self.kinds)], numbers
