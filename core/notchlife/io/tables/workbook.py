"""A sheet of an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from notchlife.errors import InputError, located, unknown
from notchlife.io.tables.cells import decimal_mark
from notchlife.io.tables.delimited import read_delimited
from notchlife.io.tables.lines import LONGEST_HEAD
from notchlife.io.tables.options import TableOptions
from notchlife.io.tables.table import LARGEST_FILE, Table, check_size, folded

_MOST_ROWS = 2**20
_NO_VALUE = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, options: TableOptions) -> Table:
    """The sheet that `options` name, or the only one with numbers. Formulas give the values last saved."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading .xlsx needs the package openpyxl. Install it, or save the sheet as CSV.") from None
    try:
        has_values = _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=has_values)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state them wrongly
            sheet = _sheet(book.worksheets, options.sheet)
            lines = []
            for row in sheet.iter_rows(values_only=True, max_row=_MOST_ROWS):
                lines.append(_filled(row))
                check_size(len(lines), len(lines[-1]))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"the workbook is cut off or damaged ({str(error)[:100]}). Save it again.") from None
    width = max(map(len, lines), default=0)
    check_size(len(lines), width)
    with located(f"sheet {sheet.title!r}"):
        # Only numbers that are kept as text have a decimal mark. The others are written with the same one.
        texts = [(row, value.strip()) for row, line in enumerate(lines, 1) for value in line if isinstance(value, str)]
        decimal = options.decimal or decimal_mark([texts], "\t")[0]
        cells = ([_text(value, decimal) for value in line] + [""] * (width - len(line)) for line in lines)
        text = "".join("\t".join(line) + "\n" for line in cells)
        table = read_delimited(text, replace(options, separator="\t", decimal=decimal))
    return replace(table, row_word="row", notes=(f"sheet {sheet.title!r}", *table.notes[1 + (decimal == ",") :]))


def _check_archive(data: bytes) -> bool:
    """Whether the formulas have values. If not, they are read as text, so that they are not taken for empty cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this is the wrong kind of file: a zip archive, but no workbook. Save it as .xlsx or CSV.")
        if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
            raise InputError(
                f"the workbook unpacks to more than {LARGEST_FILE >> 20:,} MiB, the limit. Save it as CSV."
            )
        sheets = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return not any(b"</f>" in sheet and _NO_VALUE.search(sheet) for sheet in sheets)


def _sheet(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is None:
        filled = [sheet for sheet in sheets if _has_numbers(sheet)]
        if len(filled) > 1:
            raise InputError(f"several sheets hold numbers: {', '.join(each.title for each in filled)}. Give sheet.")
        return (filled or sheets)[0]
    for names in (list(map(folded, titles)) * isinstance(wanted, str), [str(n + 1) for n in range(len(sheets))]):
        if folded(str(wanted)) in names:
            return sheets[names.index(folded(str(wanted)))]
    raise unknown("sheet", wanted, titles)


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows(values_only=True, max_row=LONGEST_HEAD)
    return sum(any(type(value) in (int, float) for value in row) for row in rows) > 1


def _filled(row: tuple[Any, ...]) -> tuple[Any, ...]:
    """The row without the empty cells at its end, which formatting alone may leave."""
    return row[: max((index + 1 for index, value in enumerate(row) if value is not None), default=0)]


def _text(value: Any, decimal: str) -> str:
    if isinstance(value, float):
        return repr(value).replace(".", decimal)
    if isinstance(value, datetime.timedelta):
        return _text(value.total_seconds(), decimal)
    return "" if value is None else " ".join(str(value).replace('"', "'").split())
