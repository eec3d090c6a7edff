"""The claim table, and the record of where it came from."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.parsing.dates import DateOrder
from agloss.data.table.column import Ambiguity, Column, Doubt, Kind
from agloss.data.table.fingerprint import Fingerprint
from agloss.text.language import _
from agloss.text.messages import InputError, Note, quoted, suggestion
from agloss.text.names import folded_column

# The separator of text whose columns are set apart by one or more spaces.
SPACES = " "


@dataclass(frozen=True)
class ReadSettings:
    """How to read a file. None means: find out."""

    sheet: str | tuple[str, ...] | None = None  # several are stacked
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: DateOrder | None = None
    header_row: int | None = None  # from 1; 0 if the file has no header
    range: str | None = None  # a block of cells, such as B4:L15
    transpose: bool | None = None


@dataclass(frozen=True)
class Source:
    path: Path | None = None
    asked: ReadSettings = field(default_factory=ReadSettings)
    found: ReadSettings = field(default_factory=ReadSettings)
    sheets: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    # Whether the file holds anything that the table does not: other sheets, titles, totals, formulas.
    holds_more: bool = False
    fingerprint: Fingerprint | None = field(default=None, compare=False)
    edited: bool = False  # since the file was read
    former_name: str | None = None  # of the file that a project's claims came from, which it no longer depends on
    like_sheets: tuple[str, ...] = ()  # that have the columns of the one that was read, itself among them

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.former_name or _("Untitled sheet")

    @property
    def sha256(self) -> str | None:
        return self.fingerprint.result() if self.fingerprint else None


@dataclass(frozen=True, eq=False)
class ClaimTable:
    columns: tuple[Column, ...]
    # Each row's number in the file, as a spreadsheet shows it. A row keeps its number when others move.
    row_numbers: Integers
    source: Source = field(default_factory=Source)

    @classmethod
    def of(cls, *columns: Column) -> "ClaimTable":
        return cls(columns, np.arange(2, len(columns[0]) + 2))

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def position(self, name: str) -> int:
        """Of the column with this name, or else of the only one that differs from it just in case or spacing."""
        if name in self.names:
            return self.names.index(name)
        alike = [index for index, each in enumerate(self.names) if folded_column(each) == folded_column(name)]
        if len(alike) == 1:
            return alike[0]
        message = _("{file} has no column {name}. {suggestion}")
        raise InputError(
            message.format(file=self.source.name, name=quoted(name), suggestion=suggestion(name, self.names))
        )

    def column(self, name: str) -> Column:
        return self.columns[self.position(name)]

    def take(self, rows: Integers | slice) -> "ClaimTable":
        return replace(
            self, columns=tuple(column.take(rows) for column in self.columns), row_numbers=self.row_numbers[rows]
        )

    def unused_name(self, name: str) -> str:
        return unique_name(name, self.names)


def empty_table() -> ClaimTable:
    kinds = {_("date"): Kind.DATE, _("sector"): Kind.TEXT, _("amount"): Kind.NUMBER}
    return ClaimTable.of(*(Column.empty(name, kind, 0) for name, kind in kinds.items()))


def unique_name(name: str, taken: list[str]) -> str:
    candidate, copy = name, 1
    while candidate in taken:
        copy += 1
        candidate = f"{name} ({copy})"
    return candidate


def default_name(position: int) -> str:
    return _("Column {number}").format(number=position + 1)


def doubt_text(name: str, doubt: Doubt) -> str:
    if doubt.ambiguity is Ambiguity.DATE_ORDER:
        message = _(
            "The dates in column {column} are ambiguous: {example} may have the day or the month first. "
            'Choose the order of dates (in a study: date_order = "dmy" or "mdy" under [data]).'
        )
    else:
        message = _(
            "The numbers in column {column} are ambiguous: the mark in {example} may set off thousands or decimals. "
            'Choose the decimal mark (in a study: decimal = "." or "," under [data]).'
        )
    return message.format(column=quoted(name), example=quoted(doubt.example))
