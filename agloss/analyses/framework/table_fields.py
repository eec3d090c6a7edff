"""The types of option that hold a whole table."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from agloss.analyses.framework.fields import Field, Number
from agloss.analyses.framework.options import given_options, parse_options, specs
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.reading.reader import read_table
from agloss.data.time.schedules import MOST_ROWS, Schedule, check_alike, period_label, schedule_rows
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


@dataclass(frozen=True)
class ScheduleField(Field):
    """A value for each period, by default a positive one. A study may name a file in its place."""

    least: float = SMALLEST_AMOUNT

    def from_study(self, raw: Any, folder: Path) -> Any:
        return schedule_rows(read_table(folder / raw)) if isinstance(raw, str | Path) else raw

    def parse(self, raw: Any) -> Schedule:
        rows = list(raw.items()) if isinstance(raw, Mapping) else raw
        if not (isinstance(rows, list | tuple) and rows and all(isinstance(row, list | tuple) for row in rows)):
            raise InputError(_("Give a value for each period, such as {2021 = 100, 2022 = 110}, or a file's name."))
        if len(rows) > MOST_ROWS or any(len(row) != 2 for row in rows):
            message = _("Give a period and a value in each row, up to the limit of {limit} rows.")
            raise InputError(message.format(limit=formatting.exact(MOST_ROWS)))
        labels = [period_label(str(period)) for period, _value in rows]
        check_alike(labels)
        return tuple((label, self._value(label, row[1])) for label, row in zip(labels, rows, strict=True))

    def dump(self, value: Schedule) -> dict[str, float]:
        return dict(value)

    def text(self, value: Schedule | None) -> str:
        return "; ".join(f"{period}: {formatting.exact(level)}" for period, level in value or ())

    def _value(self, period: str, raw: Any) -> float:
        try:
            return Number(self.least, LARGEST_AMOUNT).parse(raw)
        except InputError:
            message = _("The value for {period} must be a number above zero.")
            if self.least <= 0:
                message = _("The value for {period} must be a number of {least} or more.")
            raise InputError(message.format(period=period, least=formatting.exact(self.least))) from None


@dataclass(frozen=True)
class Entries(Field):
    """A list, each of whose entries has options of its own."""

    kind: type
    most: int

    def parse(self, raw: Any) -> tuple[Any, ...]:
        if not isinstance(raw, list | tuple) or len(raw) > self.most:
            raise InputError(_("Give a list of sections, up to the limit of {limit}.").format(limit=self.most))
        return tuple(
            parse_options(self.kind, entry, _("entry {number}").format(number=number))
            for number, entry in enumerate(raw, start=1)
        )

    def dump(self, value: tuple[Any, ...]) -> list[dict[str, Any]]:
        return list(map(given_options, value))

    def text(self, value: tuple[Any, ...]) -> str:
        def entry_text(entry: Any) -> str:
            given = [(spec, getattr(entry, key)) for key, spec in specs(entry).items() if key in given_options(entry)]
            return "; ".join(f"{_(spec.label)}: {spec.field.text(each)}" for spec, each in given)

        return "\n".join(map(entry_text, value))
