"""A report is plain data: an answer in words, notes, tables and charts."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from agloss.analyses.charts import Chart
from agloss.data import formatting
from agloss.data.messages import Note

Value = str | int | float | bool | None


class Format(Enum):
    TEXT = auto()
    NUMBER = auto()  # an estimate, shown to four digits
    EXACT = auto()  # a count, or a number that the user gave
    PERCENT = auto()


@dataclass(frozen=True)
class Heading:
    key: str
    label: str
    format: Format = Format.NUMBER
    # What people read in place of the column's identifiers, None among them.
    words: Mapping[Any, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Value, ...], ...]
    shown: bool = True  # false for a table that the topics already show in a friendlier form
    in_summary: bool = False  # printed by the command line
    percent_rows: frozenset[int] = frozenset()

    @classmethod
    def of(
        cls, name: str, title: str, headings: Iterable[Heading], rows: Iterable[Iterable[Any]], **more: Any
    ) -> "Table":
        return cls(name, title, tuple(headings), tuple(tuple(map(plain, row)) for row in rows), **more)

    def text(self, row: int, column: int) -> str:
        heading, value = self.headings[column], self.rows[row][column]
        if value in heading.words:
            return heading.words[value]
        if value is None or isinstance(value, str):
            return "–" if value is None else value
        if heading.format is Format.PERCENT or row in self.percent_rows:
            return formatting.percent(value, 3)
        return formatting.number(value) if heading.format is Format.NUMBER else formatting.exact(value)

    def records(self) -> list[dict[str, Value]]:
        keys = [heading.key for heading in self.headings]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Topic:
    """One variable of one sector, with its own charts and figures."""

    title: str
    charts: tuple[Chart, ...]
    table: Table | None = None


@dataclass(frozen=True)
class Overview:
    """Tables of one shape that compare the topics, each by another statistic. The first column names the rows."""

    tables: tuple[Table, ...]
    topic_at: Mapping[tuple[int, int], int]  # from (row, column) to the topic's position


@dataclass(frozen=True)
class Report:
    analysis: str
    answer: str
    detail: str
    options: Mapping[str, Any]
    notes: tuple[Note, ...]
    tables: tuple[Table, ...]
    topics: tuple[Topic, ...]
    overview: Overview | None = None
    pending: str = ""  # what is still being computed

    @property
    def warnings(self) -> list[Note]:
        return [note for note in self.notes if note.level == "warning"]


def plain(value: Any) -> Value:
    """As JSON can hold it: no numpy scalars or enums, and None for what is undefined."""
    if isinstance(value, Enum):
        return value.value
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
