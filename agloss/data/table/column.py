"""One column of a claim table. It is never changed in place, so a running analysis keeps the data it began with."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Flags, Integers
from agloss.data.parsing.dates import NO_DATE, iso


class Kind(StrEnum):
    NUMBER = "number"
    DATE = "date"
    TEXT = "text"


class Ambiguity(Enum):
    DATE_ORDER = auto()
    DECIMAL = auto()


@dataclass(frozen=True)
class Doubt:
    """The column reads in two ways, and holds one of them until the user has chosen."""

    ambiguity: Ambiguity
    example: str


@dataclass(frozen=True, eq=False)
class Texts:
    """Row i holds `words[codes[i]]`. Millions of rows then copy as fast as numbers do."""

    codes: Integers
    words: list[str]

    @classmethod
    def blank(cls, rows: int) -> "Texts":
        return cls(np.zeros(rows, dtype=np.int32), [""])

    @property
    def filled(self) -> Flags:
        return np.fromiter(map(bool, self.words), dtype=bool, count=len(self.words))[self.codes]

    def take(self, rows: Integers | Flags | slice) -> "Texts":
        codes = self.codes[rows]
        if len(codes) >= len(self.words):
            return Texts(codes, self.words)
        # A few cells kept for an undo must not keep every word of the column alive.
        used, codes = np.unique(codes, return_inverse=True)
        return Texts(codes.astype(np.int32), [self.words[code] for code in used])


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Kind
    # Floats or seconds, with NaN or NaT where a cell has no value. A text column has none at all.
    values: NDArray[Any]
    # A text column's cells. In any other, the cells that are not of its kind; None if there are none.
    texts: Texts | None = None
    doubt: Doubt | None = None
    # How its file wrote it, where the cells showed that: a decimal mark, or an order of dates.
    notation: str | None = None

    @classmethod
    def of_texts(cls, name: str, texts: Texts) -> "Column":
        return cls(name, Kind.TEXT, np.broadcast_to(np.nan, len(texts.codes)), texts)

    @classmethod
    def empty(cls, name: str, kind: Kind, rows: int) -> "Column":
        if kind is Kind.TEXT:
            return cls.of_texts(name, Texts.blank(rows))
        return cls(name, kind, np.full(rows, np.nan if kind is Kind.NUMBER else NO_DATE))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def has_value(self) -> Flags:
        return self.texts.filled if self.texts and self.kind is Kind.TEXT else ~np.isnan(self.values)

    @property
    def unreadable(self) -> Flags:
        return self.texts.filled if self.texts and self.kind is not Kind.TEXT else np.zeros(len(self), dtype=bool)

    @property
    def missing(self) -> Flags:
        return ~(self.has_value | self.unreadable)

    def word(self, row: int) -> str:
        """The text of a cell that holds no number or date."""
        return self.texts.words[self.texts.codes[row]] if self.texts else ""

    def text(self, row: int) -> str:
        """The cell with every digit, in a form that reads back the same in any locale."""
        value = self.values[row]
        if np.isnan(value):
            return self.word(row)
        return iso(value) if self.kind is Kind.DATE else number_text(value)

    def all_text(self) -> list[str]:
        return [self.text(row) for row in range(len(self))]

    def take(self, rows: Integers | Flags | slice) -> "Column":
        texts = self.texts and self.texts.take(rows)
        if texts and self.kind is Kind.TEXT:
            return Column.of_texts(self.name, texts)
        return replace(self, values=self.values[rows], texts=texts)

    def with_cells(self, rows: Integers | Flags, cells: "Column") -> "Column":
        """`cells` is of the same kind, and has a cell for each row or one for all."""
        texts = None
        if self.texts or cells.texts:
            old, new = self.texts or Texts.blank(len(self)), cells.texts or Texts.blank(1)
            texts = Texts(old.codes.copy(), old.words + new.words)
            texts.codes[rows] = new.codes + len(old.words)
        if self.kind is Kind.TEXT:
            return replace(self, texts=texts)
        values = self.values.copy()
        values[rows] = cells.values
        return replace(self, values=values, texts=texts)


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
