"""A value for each period, such as an exposure or a price index, and its place on a timeline."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from agloss.core.arrays import Floats, Integers
from agloss.core.model.frequency.history import Steps
from agloss.data.parsing.dates import Dates, are_years
from agloss.data.table.column import Kind, number_text
from agloss.data.table.table import ClaimTable, doubt_text
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.timeline import Timeline, Unit
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, listed, quoted

Schedule = tuple[tuple[str, float], ...]

MOST_ROWS = 20_000
_QUARTER = re.compile(r"(?P<year>\d{4})[ -]?[qt](?P<quarter>[1-4])|[qt](?P<q>[1-4])[ /-](?P<y>\d{4})", re.IGNORECASE)
_MONTH = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)|(?P<m>\d\d?)[-/](?P<y>\d{4})")


def period_label(text: str) -> str:
    """In one spelling: 2021, 2021-Q1, 2021-03, 2021-03-15, or a plain number."""
    text = text.strip()
    if found := _QUARTER.fullmatch(text):
        return f"{found['year'] or found['y']}-Q{found['quarter'] or found['q']}"
    if (found := _MONTH.fullmatch(text)) and 1 <= (month := int(found["month"] or found["m"])) <= 12:
        return f"{found['year'] or found['y']}-{month:02}"
    try:
        if re.fullmatch(r"-?\d{1,15}(\.\d+)?", text):
            return number_text(float(text))
        return date.fromisoformat(text).isoformat()
    except ValueError:
        message = _("{text} is not a period. Write a year, or 2021-Q1, 2021-03 or 2021-03-15.")
        raise InputError(message.format(text=quoted(text))) from None


def check_alike(labels: Sequence[str]) -> None:
    if len({_form(label) for label in labels}) > 1:
        raise InputError(
            _("The periods are of different kinds. Give all years, all quarters, all months or all dates.")
        )
    seen: set[str] = set()
    for label in labels:
        if label in seen:
            raise InputError(_("The period {period} is there twice. Give it once.").format(period=label))
        seen.add(label)


def period_bounds(schedule: Schedule) -> tuple[Dates, Dates] | None:
    """The first day of each period, and of the one after. None for periods that are plain numbers."""
    labels = [label for label, _value in schedule]
    if _form(labels[0]) == "number" and not are_years(np.array(labels, dtype=float)):
        return None
    starts, unit = _calendar_periods(labels)
    return starts, unit.start(unit.number(starts) + 1)


def _calendar_periods(labels: Sequence[str]) -> tuple[Dates, Unit]:
    form, days = _form(labels[0]), np.array([_first_day(label) for label in labels], dtype="datetime64[s]")
    unit = Timeline.of(days).unit if form == "day" else CALENDAR_UNITS["year" if form == "number" else form]
    assert unit
    return days, unit


def schedule_rows(table: ClaimTable) -> list[tuple[str, float]]:
    """From a table that was read or pasted."""
    if len(table.columns) != 2:
        message = ngettext(
            "{file} has {count} column. It needs two: the period, and its value.",
            "{file} has {count} columns. It needs two: the period, and its value.",
            len(table.columns),
        )
        raise InputError(message.format(file=table.source.name, count=len(table.columns)))
    periods, values = table.columns
    for column in table.columns:
        if column.doubt:
            raise InputError(doubt_text(column.name, column.doubt))
    lacking = ~values.has_value if values.kind is Kind.NUMBER else np.ones(len(table), dtype=bool)
    if lacking.any():
        message = _("In {file}, row {row} has no number in its second column. Correct it.")
        raise InputError(message.format(file=table.source.name, row=table.row_numbers[lacking.argmax()]))
    return list(zip(periods.all_text(), values.values.tolist(), strict=True))


@dataclass(frozen=True)
class PlacedSchedule:
    """Its periods are numbered in a row, as `unit` numbers them; or else from `origin` in equal steps."""

    timeline: Timeline
    values: dict[int, float]
    unit: Unit | None
    origin: float = 0.0
    step: float = 1.0

    @classmethod
    def of(cls, schedule: Schedule, timeline: Timeline) -> "PlacedSchedule":
        labels, values = zip(*schedule, strict=True)
        form = _form(labels[0])
        if timeline.unit is None:
            if form != "number":
                raise InputError(_("Its periods are dates, but the claims' times are plain numbers. Give numbers."))
            starts = np.array(labels, dtype=float)
            step = np.diff(np.sort(starts)).min() if len(starts) > 1 else 1.0
            numbers = np.round((starts - starts.min()) / step).astype(int).tolist()
            return cls(timeline, dict(zip(numbers, values, strict=True)), None, starts.min(), step)
        if form == "number" and not are_years(np.array(labels, dtype=float)):
            raise InputError(_("Its periods are plain numbers, but the claims have dates. Give years or dates."))
        days, unit = _calendar_periods(labels)
        return cls(timeline, dict(zip(unit.number(days).astype(int).tolist(), values, strict=True)), unit)

    @property
    def period_length(self) -> float:
        """Of one row, in the timeline's positions."""
        return self.unit.days / self.timeline.unit.days if self.unit and self.timeline.unit else self.step

    def missing(self, start: float, end: float) -> str:
        """The periods between these two positions that it lacks, in words; empty if there are none."""
        numbers = self._numbers(start, end)
        lacking = [number for number in numbers[: 10 * MOST_ROWS] if number not in self.values]
        return listed(map(self._name, lacking[:8]), total=len(lacking)) if lacking else ""

    def steps(self, start: float, end: float) -> Steps:
        """Over a stretch that it covers."""
        numbers = self._numbers(start, end)
        levels = np.array([self.values[number] for number in numbers])
        return Steps(self._starts(np.arange(numbers.start, numbers.stop + 1)), levels)

    def _numbers(self, start: float, end: float) -> range:
        inside = np.array([start, end]) + 1e-7 * (end - start) * np.array([1, -1])
        if self.unit is None:
            first, last = np.floor((inside - self.origin) / self.step)
        else:
            first, last = self.unit.number(self.timeline.moments(inside))
        return range(int(first), int(last) + 1)

    def _starts(self, numbers: Integers) -> Floats:
        return (
            self.timeline.exact_positions(self.unit.start(numbers)) if self.unit else self.origin + self.step * numbers
        )

    def _name(self, number: int) -> str:
        if self.unit:
            return period_name(self.unit, self.unit.start(number))
        return formatting.exact(self.origin + self.step * number, grouped=False)


def _form(label: str) -> str:
    if "Q" in label:
        return "quarter"
    return {1: "month", 2: "day"}.get(label[1:].count("-"), "number")


def _first_day(label: str) -> str:
    year, mark, quarter = label.partition("-Q")
    return f"{year}-{3 * int(quarter) - 2:02}" if mark else label
