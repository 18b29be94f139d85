"""Which character parts the columns of a text file."""

import itertools
import math
import re
from collections.abc import Sequence

from notchlife.errors import InputError
from notchlife.io.tables.cells import CLOCK, NUMBER, is_comment, kind, number, split
from notchlife.io.tables.options import NO_SEPARATOR

#: In the order in which they win a tie.
_SEPARATORS = ("\t", ";", "|", ",", " ", ":")
_LONGEST_PIECE = 400


def find_separator(sample: Sequence[tuple[int, str]], decimal: str | None) -> str:
    """The separator that leaves most of the lines as numbers. `sample` has lines with their numbers, in order."""
    scores = dict.fromkeys((*_SEPARATORS, NO_SEPARATOR), 0.0)
    data = []
    for line_number, line in sample:
        shares = {} if is_comment(line) else _shares(line[:_LONGEST_PIECE])
        best = max(shares.values(), default=0)
        for separator, share in shares.items():
            # The power keeps a title with a number in it from counting for much.
            scores[separator] += share**4 if share == best else 0
        if best > 0.5:
            data.append((line_number, line.strip()))
    separator = next(each for each in _SEPARATORS if scores[each] >= 0.8 * max(map(scores.__getitem__, _SEPARATORS)))
    if scores[separator] <= 0.15 * scores[NO_SEPARATOR] and separator != ",":
        return NO_SEPARATOR
    if separator not in ", " or not data or not _could_be_one_column([line for _, line in data]):
        return separator
    above = [line for line_number, line in sample if line_number < data[0][0]]
    headers = [line for line in above if not is_comment(line)] or above
    if separator == "," and decimal == ",":
        return NO_SEPARATOR
    return separator if _are_columns(data, headers[-1] if headers else "", separator) else NO_SEPARATOR


def _shares(line: str) -> dict[str, float]:
    """For each separator in the line, the share of its letters and digits that then lie in numbers."""
    letters = max(1, sum(map(str.isalnum, line)))
    shares = {}
    for separator in (*_SEPARATORS, NO_SEPARATOR):
        cells = split(line, separator)
        if len(cells) > 1 or separator == NO_SEPARATOR:
            numbers = "".join(cell for cell in cells if kind(cell) in (NUMBER, CLOCK))
            shares[separator] = sum(map(str.isalnum, numbers)) / letters
    return shares


def _could_be_one_column(lines: list[str]) -> bool:
    fits = (sum(not math.isnan(number(line.strip('"'), mark)) for line in lines) for mark in ".,")
    return max(fits) >= 0.9 * len(lines)


def _are_columns(data: list[tuple[int, str]], header: str, separator: str) -> bool:
    """Whether lines such as 1,5 or 1 234 are two columns and not one number."""
    rows = [split(line, separator) for _, line in data]
    parted = [index for index, row in enumerate(rows) if len(row) > 1]
    if not parted:
        return False
    if separator == " ":
        return len(parted) == len(rows)
    firsts = [number(row[0], ".") for row in rows]
    counts_up = len(rows) > 3 and all(one < other for one, other in itertools.pairwise(firsts))
    names = split(header, separator)
    # "Force, N" heads one column as well as two.
    if len(names) > 1 and (counts_up or not re.search(r"\S, ", header)):
        return True
    if len(names) == 1 and not counts_up and (header or len(parted) < 0.98 * len(rows)):
        return False
    line_number, line = data[parted[0]]
    raise InputError(
        f"line {line_number}: {line!r} could be one number or {len(rows[parted[0]])} columns. "
        'Give decimal = "," for decimal commas, separator = "," for columns, or separator = "none" for one column.'
    )
