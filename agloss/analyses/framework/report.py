"""A report is plain data: an answer in words, notes, tables and charts. Projects store these fields by name."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from functools import partial
from typing import Any

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.record import Record
from agloss.text import formatting
from agloss.text.language import N_, Phrase, _
from agloss.text.messages import Note, Remedy

Value = str | int | float | bool | None

_INFINITE = (math.inf, -math.inf)
_MOST_PRINTED_COLUMNS = 41


class Format(StrEnum):
    TEXT = auto()
    NUMBER = auto()  # an estimate, shown to four digits
    ROUGH = auto()  # to three
    EXACT = auto()  # a count, or a number that the user gave
    PERCENT = auto()
    CHANCE = auto()  # a p-value
    CHANGE = auto()  # a share, with its sign
    ERROR = auto()  # the same, where it may be tiny
    PRECISE = auto()  # to six digits, to be typed elsewhere
    DECIMALS = auto()  # to two places, where only differences matter
    WHOLE = auto()  # to the unit
    FACTOR = auto()  # to three places


PLACES = {Format.WHOLE: 0, Format.DECIMALS: 2, Format.FACTOR: 3}
_WRITERS: Mapping[Format, Callable[[float], str]] = {
    Format.CHANCE: formatting.chance,
    Format.CHANGE: formatting.change,
    Format.ERROR: partial(formatting.change, decimals=2),
    Format.ROUGH: partial(formatting.number, digits=3),
    Format.PRECISE: partial(formatting.number, digits=6),
    **{form: partial(formatting.fixed, decimals=places) for form, places in PLACES.items()},
}


@dataclass(frozen=True)
class Heading:
    key: str
    label: str
    format: Format = Format.NUMBER
    # What people read in place of the column's identifiers, None among them.
    words: Mapping[Any, str] = field(default_factory=dict)
    holds_dates: bool = False  # as ISO text
    optional: bool = False  # people are spared the column if it has nothing in it

    @property
    def one_line(self) -> str:
        return " ".join(self.label.split())


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Value, ...], ...]
    shown: bool = True  # false for a table that the topics already show in a friendlier form
    in_summary: bool = False  # printed by the command line
    percent_rows: frozenset[int] = frozenset()
    remark: str = ""  # how to read it
    shaded: frozenset[tuple[int, int]] = frozenset()  # cells, by row and column; no column is then optional
    # The cells that a click can act on, such as link ratios: what each one's row and column stand for.
    links: Mapping[tuple[int, int], tuple[str | None, str]] = field(default_factory=dict)
    hint: str = ""  # what the user can do with it; it is not printed
    is_working: bool = False  # whether it is for the analyst, more than for those who read the result
    folded: bool = False  # on screen, until it is asked for

    @classmethod
    def of(
        cls, name: str, title: str, headings: Iterable[Heading], rows: Iterable[Iterable[Any]], **more: Any
    ) -> "Table":
        cells, worded = list(map(tuple, rows)), list(headings)
        for column, heading in enumerate(worded):
            if phrases := {row[column].key: str(row[column]) for row in cells if isinstance(row[column], Phrase)}:
                worded[column] = replace(heading, words={**heading.words, **phrases})
        return cls(name, title, tuple(worded), tuple(tuple(map(plain, row)) for row in cells), **more)

    @property
    def is_sound(self) -> bool:
        return bool(self.headings) and all(len(row) == len(self.headings) for row in self.rows)

    @property
    def is_printable(self) -> bool:
        """A wider one would fill many pages. The workbook has it."""
        return len(self.headings) <= _MOST_PRINTED_COLUMNS

    @property
    def for_people(self) -> "Table":
        kept = [
            column
            for column, heading in enumerate(self.headings)
            if not heading.optional or any(row[column] is not None and row[column] is not False for row in self.rows)
        ]
        rows = tuple(tuple(row[column] for column in kept) for row in self.rows)
        return replace(self, headings=tuple(self.headings[column] for column in kept), rows=rows)

    def with_row_marked(self, row: int) -> "Table":
        """For people, with that row shaded. −1 is the last."""
        shown = self.for_people
        return replace(shown, shaded=frozenset((row % len(self.rows), column) for column in range(len(shown.headings))))

    def text(self, row: int, column: int) -> str:
        heading, value = self.headings[column], self.rows[row][column]
        if value in heading.words:
            return heading.words[value]
        if value is None or isinstance(value, str):
            return "–" if value is None else formatting.date(value) if heading.holds_dates else value
        if math.isinf(value):
            return formatting.number(value)
        if heading.format in _WRITERS:
            return _WRITERS[heading.format](value)
        if self.is_percent(row, column):
            return formatting.percent(value, 3)
        return formatting.number(value) if heading.format is Format.NUMBER else formatting.exact(value)

    def texts(self, row: int) -> list[str]:
        return [self.text(row, column) for column in range(len(self.headings))]

    def is_percent(self, row: int, column: int) -> bool:
        return self.headings[column].format in (Format.PERCENT, Format.CHANGE, Format.ERROR) or row in self.percent_rows

    def cell(self, row: int, column: int) -> str | float:
        """For a spreadsheet: a number with every digit, or else the words."""
        value = self.rows[row][column]
        if value in self.headings[column].words:
            return self.headings[column].words[value]
        if isinstance(value, int | float):
            return float(value) if math.isfinite(value) else formatting.number(value)
        return value or ""

    def records(self) -> list[dict[str, Value]]:
        """As JSON can hold them, with None for what is infinite."""
        keys = [heading.key for heading in self.headings]
        return [
            {key: None if value in _INFINITE else value for key, value in zip(keys, row, strict=True)}
            for row in self.rows
        ]


@dataclass(frozen=True)
class Lead:
    """A button that starts another analysis from this result."""

    label: str
    analysis: str
    changes: Mapping[str, Any]  # to its `options` and `sectors`
    choices: tuple["Lead", ...] = ()  # for a button that offers several, and starts none itself


@dataclass(frozen=True)
class Topic:
    """One variable of one sector, with its own charts and figures."""

    title: str
    charts: tuple[Chart, ...]
    table: Table | None = None
    subject: tuple[Value, ...] = ()  # the same in every report that has this variable
    lead: Lead | None = None


@dataclass(frozen=True)
class Overview:
    """Tables of one shape that compare the topics, each by another statistic. The first column names the rows."""

    tables: tuple[Table, ...]
    topic_at: Mapping[tuple[int, int], int]  # from (row, column) to the topic's position


@dataclass(frozen=True)
class Basis:
    """What an answer on claims rests on."""

    text: str  # to stand beside the answer
    reconciliation: Table
    rows_used: int
    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True)
class PastAndNext:
    """The past periods' totals, with the forecast next to them."""

    chart: Chart
    table: Table


@dataclass(frozen=True)
class Glance:
    """What stands beside the answer on a first screen, with all else folded away."""

    figures: str  # the line under the answer
    chart: Chart
    table: Table
    other_model: Remedy


class Trust(StrEnum):
    SOUND = auto()
    CAUTION = auto()
    UNRELIABLE = auto()


_TRUST_WORDS = {
    Trust.SOUND: N_("Sound: no check speaks against this forecast."),
    Trust.CAUTION: N_("Use with care. {reason}"),
    Trust.UNRELIABLE: N_("Unreliable. {reason}"),
}


@dataclass(frozen=True)
class Verdict:
    level: Trust
    reason: str  # the text of the gravest warning
    record: str = ""  # how the model did on the history's own past
    remedy: Remedy | None = None

    @property
    def text(self) -> str:
        return f"{_(_TRUST_WORDS[self.level]).format(reason=self.reason)} {self.record}".strip()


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
    highlights: tuple[Chart | Table, ...] = ()  # what a printed report shows, in order
    rows_used: int = 0
    title: str = ""
    misfit: str = ""  # in a report stored before there were verdicts: that the model does not suit the data
    remedies: tuple[Remedy, ...] = ()
    records: tuple[Record, ...] = ()  # one; or in a comparison, one for each side
    basis: Basis | None = None
    history: PastAndNext | None = None
    verdict: Verdict | None = None
    glance: Glance | None = None
    factors_to_ultimate: tuple[float, ...] = ()  # by year, the youngest first: for other analyses to develop claims by
    figures: str = ""  # the lines under the answer, where there is no glance
    key_table: Table | None = None  # it stands with the answer, before any chart
    lead: Lead | None = None
    currency: str = ""
    language: str = ""  # of its words, if it is known

    @property
    def warnings(self) -> list[Note]:
        return [note for note in self.notes if note.level == "warning"]

    @property
    def further_warnings(self) -> list[Note]:
        """Those that the verdict does not give."""
        return [note for note in self.warnings if not (self.verdict and note.text == self.verdict.reason)]

    @property
    def opening(self) -> list[str]:
        """The paragraphs that follow the answer."""
        verdict = self.verdict.text if self.verdict else ""
        texts = (*self.figures_text.split("\n"), self.basis_text, verdict, self.misfit, self.detail)
        return [text for text in texts if text]

    @property
    def figures_text(self) -> str:
        return self.glance.figures if self.glance else self.figures

    @property
    def basis_text(self) -> str:
        money = _("Amounts in {currency}").format(currency=self.currency) if self.currency else ""
        return " · ".join(filter(None, [self.basis.text if self.basis else "", money]))

    def renamed(self, title: str) -> "Report":
        return replace(self, title=title, records=tuple(replace(record, title=title) for record in self.records))

    def check(self) -> None:
        """For a report read from a file: raise `ValueError` unless its parts fit together."""
        overview = self.overview or Overview((), {})
        parts = [*self.tables, *self.highlights, *overview.tables]
        parts += [part for topic in self.topics for part in (*topic.charts, topic.table) if part]
        parts += [self.history.chart, self.history.table] if self.history else []
        parts += [self.glance.chart, self.glance.table] if self.glance else []
        parts += [self.basis.reconciliation] if self.basis else []
        parts += [self.key_table] if self.key_table else []
        has_parts = self.records and self.topics and all(topic.charts for topic in self.topics)
        leads_to_topics = all(0 <= topic < len(self.topics) for topic in overview.topic_at.values())
        if not (has_parts and leads_to_topics and all(part.is_sound for part in parts)):
            raise ValueError("the report's parts do not fit together")


def plain(value: Any) -> Value:
    """With no numpy scalars or enums, and None for what is undefined."""
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if isinstance(value, Phrase):
        return value.key
    if isinstance(value, Enum):
        return value.value
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and math.isnan(value) else value
