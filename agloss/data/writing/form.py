"""How a text file writes its cells, so that the program it came from can still read it once it is saved."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from agloss.data.parsing.dates import DateOrder
from agloss.data.table.cells import cell_text
from agloss.data.table.column import Kind
from agloss.data.table.table import SPACES, ClaimTable, ReadSettings

SEPARATORS = {".csv": ",", ".txt": "\t", ".tsv": "\t"}

_HEAD_BYTES = 2**16
_DATE = re.compile(r"(?<![0-9.])[0-9]{1,2}([./-])[0-9]{1,2}\1[0-9]{2,4}(?![0-9.])")


@dataclass(frozen=True)
class TextForm:
    separator: str = "\t"
    decimal: str = "."
    # Without the mark, Excel takes UTF-8 for the local code page.
    encoding: str = "utf-8-sig"
    line_end: str = "\n"
    date_mark: str = ""  # with none, dates are in ISO form

    def date(self, moment: datetime, order: str | None) -> str:
        """In the `order` in which its column was read."""
        if not self.date_mark or order not in (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST):
            return cell_text(moment)
        day, space, time = cell_text(moment).partition(" ")
        parts = dict(zip("ymd", day.split("-"), strict=True))
        return self.date_mark.join(parts[letter] for letter in str(order)) + space + time

    @property
    def settings(self) -> ReadSettings:
        return ReadSettings(encoding=self.encoding, separator=self.separator, decimal=self.decimal)


def source_form(table: ClaimTable, path: Path) -> TextForm | None:
    """That of the table's own file, if `path` is a text file of the same kind."""
    source, extension = table.source, path.suffix.lower()
    encoding, separator = source.found.encoding, source.found.separator
    if not (encoding and separator and extension in SEPARATORS and extension == Path(source.name).suffix.lower()):
        return None
    head = _head(source.path, encoding)
    if separator == SPACES or separator not in "\t;|,":
        separator = SEPARATORS[extension]
    marks = (column.notation for column in table.columns if column.kind is Kind.NUMBER and column.notation)
    decimal = source.found.decimal or next(marks, "," if separator == ";" else ".")
    if encoding == "utf-8" and head.isascii() and not _is_ascii(table):
        encoding = "utf-8-sig"
    date = _DATE.search(head)
    return TextForm(separator, decimal, encoding, "\r\n" if "\r\n" in head else "\n", date[1] if date else "/")


def _head(path: Path | None, encoding: str) -> str:
    if path:
        with suppress(OSError, UnicodeError), path.open("rb") as file:
            return file.read(_HEAD_BYTES).decode(encoding, "replace")
    return ""


def _is_ascii(table: ClaimTable) -> bool:
    words = (column.texts.words for column in table.columns if column.texts)
    return all("".join(each).isascii() for each in (table.names, *words))
