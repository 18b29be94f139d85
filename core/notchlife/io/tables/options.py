"""What the user says about a table that its file does not."""

import codecs
from dataclasses import dataclass
from typing import Any

from notchlife.errors import InputError
from notchlife.options import Options, option, specs

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
#: The `separator` of a file with one column.
NO_SEPARATOR = "none"


def _setting(help: str, **spec: Any) -> Any:
    return option(None, help, group="File format", only_if=("kind", ("auto", "history", "blocks")), **spec)


@dataclass(frozen=True)
class TableOptions(Options):
    """How to read a table. Each is found from the file where it is not given."""

    separator: str | None = _setting('What parts the columns: one character, "tab", "space", or "none" for one column.')
    decimal: str | None = _setting("The decimal mark. The other mark may then group thousands.", choices=(".", ","))
    encoding: str | None = _setting('The encoding of a text file, such as "cp1251", where names are read wrongly.')
    skip_rows: int | None = _setting("The number of lines to ignore at the top of the file.", at_least=0)
    sheet: str | int | None = _setting("The sheet of a workbook, by its name or its number from 1.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.separator is not None:
            mark = _SEPARATORS.get(self.separator.lower(), self.separator.lower())
            if mark != NO_SEPARATOR and (len(mark) != 1 or mark.isalnum() or mark in '"+-.\r\n\0'):
                raise InputError(f'separator must be a character such as ";", or tab, space or none, not {mark!r}.')
            object.__setattr__(self, "separator", mark)
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(f'unknown encoding {self.encoding!r}. Examples: "utf-8", "cp1252".') from None

    @property
    def table_options(self) -> "TableOptions":
        """These settings without those that a subclass adds."""
        return TableOptions(**{spec.name: getattr(self, spec.name) for spec in specs(TableOptions)})
