"""CSV and other text with a row of numbers on each line."""

import functools
import itertools
import re
from collections.abc import Iterator

import numpy as np

from notchlife.errors import InputError
from notchlife.io.tables.cells import CLOCK, NUMBER, TEXT, decimal_mark, is_comment, kind, split, trimmed
from notchlife.io.tables.header import Header, find_header
from notchlife.io.tables.options import NO_SEPARATOR, TableOptions
from notchlife.io.tables.rows import RowReader
from notchlife.io.tables.separators import find_separator
from notchlife.io.tables.table import Table, check_size

_Lines = list[tuple[int, str]]

#: The most lines above the values, and the longest line.
LONGEST_HEAD = 2000
_LONGEST_LINE = 2**17
_SAMPLE_LINES, _SAMPLE_LETTERS = 400, 40_000
_SEPARATOR_NAMES = {"\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons"}
_FOOTER = re.compile(
    r"[-=*_\s\[<\"]*(end\b|eof|ende\b|(grand )?totals?\b|sum(me|a)?\b|gesamt|mean\b|average|mittelwert|"
    r"m(in|ax)(imum)?\b|count\b|std|rms|generated|exported|created|source\b|notes?\b|[-=_]{3})",
    re.IGNORECASE,
)


def read_delimited(text: str, options: TableOptions) -> Table:
    """The table in `text`. What `options` leave open is found from a sample of the lines."""
    text, separator = _prepared(text, options)
    end, footer = _end_of_values(text)
    head = list(itertools.islice(_lines(text, end), LONGEST_HEAD))
    if not head:
        raise InputError("there are no rows of numbers.")
    sample = _sample(text, end, head)
    separator = separator or find_separator(sample, options.decimal)
    header = find_header(head, sample, separator)
    check_size(text.count("\n", 0, end), len(header.kinds))

    rows = [(line, split(each, separator)) for line, each in sample if line >= header.start and not is_comment(each)]
    columns = [
        [(line, cells[column]) for line, cells in rows if column < len(cells)]
        for column, letter in enumerate(header.kinds)
        if letter == NUMBER
    ]
    decimal, grouped = (options.decimal, True) if options.decimal else decimal_mark(columns, separator)
    start = sum(len(line) + 1 for line in text[:end].split("\n", header.start - 1)[:-1])
    values, lines = RowReader(separator, decimal, grouped, header.kinds).read(text, start, end, header.start)
    _check_last_row(text, end, int(lines[-1]), rows, header, separator)

    all_lines = functools.cache(lambda: text.split("\n"))

    def cell(row: int, column: int) -> str:
        return "".join(split(all_lines()[lines[row] - 1], separator)[column : column + 1])

    notes = [f"columns parted by {_SEPARATOR_NAMES.get(separator, repr(separator))}"] * (separator != NO_SEPARATOR)
    notes += ["decimal comma"] * (decimal == ",")
    notes.append(f"values from line {header.start}" + ("" if any(map(any, header.headings)) else ", with no header"))
    warnings = []
    if skipped := int(lines[-1] - lines[0]) + 1 - len(lines):
        first = lines[np.argmax(np.diff(lines) > 1)] + 1
        notes.append(f"{skipped:,} empty or comment lines skipped, the first at line {first}")
        if len(header.kinds) == 1 and skipped < len(lines) - 1 and not all_lines()[first - 1].strip():
            warnings.append(f"line {first} is empty and was skipped. In a single column, that may be a gap.")
    above = [(line, each.strip()) for line, each in head if line < header.start and not is_comment(each)]
    if len(header.kinds) == 1 and len(above) > 1 and re.search(r"\d", above[-1][1]):
        warnings.append(f"line {above[-1][0]}, {above[-1][1][:40]!r}, was taken for a header and not for a value.")
    notes += [f"the closing line {footer.strip()[:40]!r} ignored"] * bool(footer)
    clocks = tuple(column for column, letter in enumerate(header.kinds) if letter == CLOCK)
    return Table(values, header.headings, lines, cell, "line", clocks, None, tuple(notes), tuple(warnings))


def _prepared(text: str, options: TableOptions) -> tuple[str, str | None]:
    """The text with each row on one line and what is to be skipped made empty, and the separator if it is stated."""
    if options.skip_rows:
        skipped = min(options.skip_rows, text.count("\n") + 1)
        text = "\n" * skipped + "".join(text.split("\n", skipped)[skipped:])
    separator = options.separator
    if stated := re.match(r'"?sep=([^\w\n"+.-])"?[,;\t]*(?=\n)', text):  # Excel's convention
        text, separator = text[stated.end() :], separator or stated[1]
    if '"' in text[:_SAMPLE_LETTERS]:
        # A quoted cell may hold line breaks. They move to the end of its row, so that later lines keep their numbers.
        row = r'(?m)^(?:[^"\n]|(?<![^,;\t|\n])"(?:[^"]|""){0,400}"(?![^,;\t|\n]))*$'
        joined = re.sub(row, lambda found: _on_one_line(found[0]), text[:_SAMPLE_LETTERS])
        text = joined + text[_SAMPLE_LETTERS:]
    return text, separator


def _on_one_line(row: str) -> str:
    return row.replace("\n", " ") + "\n" * row.count("\n")


def _end_of_values(text: str) -> tuple[int, str]:
    """Where the values end, and the first of the lines of totals or remarks that follow them."""
    end, footer = len(text), ""
    while end > 0:
        start = text.rfind("\n", 0, end) + 1
        line = text[start:end]
        if start and _FOOTER.match(line) and len(text) - start < 1000 and not _is_label(text, start):
            footer = line
        elif not _is_blank(line) and not is_comment(line):
            break
        end = max(start - 1, 0)
    return end, footer


def _is_label(text: str, start: int) -> bool:
    """Whether the line's first word is one of a column of labels, such as the names of blocks."""
    above = [line for line in text[max(0, start - 4000) : start].split("\n")[1:] if not _is_blank(line)]
    others = [line for line in above if not _FOOTER.match(line)][-1:] or above[-1:]
    return bool(others and re.match(r'\s*"?[^\W\d]', others[0])) and not re.search(r"(?i)total|sum", text[start:])


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\u00a0') and line.strip() != '""'


def _lines(text: str, end: int) -> Iterator[tuple[int, str]]:
    start, number = 0, 1
    while start < end:
        line = _line_at(text, start, end)
        if not _is_blank(line):
            yield number, line
        start, number = start + len(line) + 1, number + 1


def _line_at(text: str, start: int, end: int) -> str:
    stop = text.find("\n", start, end)
    if (stop if stop >= 0 else end) - start > _LONGEST_LINE:
        number = text.count("\n", 0, start) + 1
        raise InputError(f"line {number} is longer than {_LONGEST_LINE:,} characters. Give each sample a row.")
    return text[start : stop if stop >= 0 else end]


def _sample(text: str, end: int, head: _Lines) -> _Lines:
    """The first lines, and lines at even distances through the rest."""
    length = sum(len(line) for _, line in head) / len(head)
    count = int(np.clip(_SAMPLE_LETTERS / length, 24, _SAMPLE_LINES))
    if len(head) <= count:
        return head
    sample, number, counted = dict(head[: count // 4]), 1, 0
    for position in np.linspace(0, end - 1, count, dtype=int):
        start = text.rfind("\n", 0, position) + 1
        number, counted = number + text.count("\n", counted, start), start
        if not _is_blank(line := _line_at(text, start, end)):
            sample[number] = line
    return sorted(sample.items())


def _check_last_row(
    text: str, end: int, line: int, rows: list[tuple[int, list[str]]], header: Header, separator: str
) -> None:
    """Refuse a last row that is a summary, or that stops in the middle of a number."""
    last = trimmed(split(text[text.rfind("\n", 0, end) + 1 : end], separator))
    others = [trimmed(cells) for number, cells in rows if number < line and any(cells)]
    if not last or not others:
        return
    if len(last) > 1 and re.match(r"[^\W\d]{4}", last[0]) and all(kind(row[0]) != TEXT for row in others):
        if header.kinds[0] in (NUMBER, CLOCK):
            raise InputError(f"line {line} starts with {last[0][:40]!r}. If it is no sample, delete it.")
        return
    decimals = {len(re.sub(r"^[^.,]*", "", row[-1])) for row in others}
    is_fixed = len(others) > 8 and len(decimals) == 1 and header.kinds[-1] == NUMBER
    if end == len(text) and is_fixed and len(re.sub(r"^[^.,]*", "", last[-1])) < decimals.pop():
        raise InputError(
            f"the file seems cut off: line {line} ends in {last[-1][:40]!r}, with fewer digits than every other line "
            "and no line end. If the value is whole, end the line."
        )
