"""One column of a claim table. Columns are never changed in place, so a running analysis keeps the data it began with."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Flags, Integers
from agloss.data.dates import NO_DATE, iso

Texts = NDArray[np.object_]


class Kind(StrEnum):
    NUMBER = "number"
    DATE = "date"
    TEXT = "text"


class Question(Enum):
    DATE_ORDER = auto()
    DECIMAL = auto()


@dataclass(frozen=True)
class Doubt:
    """The column reads in two ways, and holds one of them until the user has chosen."""

    question: Question
    example: str


@dataclass(frozen=True, eq=False)
class Column:
    """`values` are floats, seconds or strings by `kind`; an empty cell is NaN, NaT or ""."""

    name: str
    kind: Kind
    values: NDArray[Any]
    # The text of the cells that are not of the column's kind, and "" elsewhere. None if there are none.
    strays: Texts | None = None
    doubt: Doubt | None = None

    @classmethod
    def empty(cls, name: str, kind: Kind, rows: int) -> "Column":
        if kind is Kind.TEXT:
            return cls(name, kind, np.full(rows, "", dtype=object))
        return cls(name, kind, np.full(rows, np.nan if kind is Kind.NUMBER else NO_DATE))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def has_value(self) -> Flags:
        return self.values != "" if self.kind is Kind.TEXT else ~np.isnan(self.values)

    @property
    def unreadable(self) -> Flags:
        unreadable = np.zeros(len(self), dtype=bool)
        if self.strays is not None:
            without_value = np.flatnonzero(~self.has_value)
            unreadable[without_value] = self.strays[without_value] != ""
        return unreadable

    @property
    def missing(self) -> Flags:
        return ~(self.has_value | self.unreadable)

    def stray(self, row: int) -> str:
        return "" if self.strays is None else self.strays[row]

    def text(self, row: int) -> str:
        """The cell with every digit, in a form that reads back the same in any locale."""
        value = self.values[row]
        if self.kind is Kind.TEXT:
            return value
        if np.isnan(value):
            return self.stray(row)
        return iso(value) if self.kind is Kind.DATE else number_text(value)

    def take(self, rows: Integers | Flags | slice) -> "Column":
        strays = None if self.strays is None else self.strays[rows]
        return replace(self, values=self.values[rows], strays=strays)

    def with_cells(self, rows: Integers, cells: "Column") -> "Column":
        """`cells` is of the same kind, and has a cell for each row or one for all."""
        values = self.values.copy()
        values[rows] = cells.values
        if self.strays is None and cells.strays is None:
            return replace(self, values=values)
        strays = np.full(len(self), "", dtype=object) if self.strays is None else self.strays.copy()
        strays[rows] = "" if cells.strays is None else cells.strays
        return replace(self, values=values, strays=strays)


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
