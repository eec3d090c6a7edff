"""The names of a triangle's origins and developments, and their order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.parsing.dates import are_years
from agloss.data.table.column import Column, Kind
from agloss.data.triangles.periods import period_starts, years_of_dates
from agloss.text.language import _
from agloss.text.messages import quoted
from agloss.text.names import folded

_NUMBERS = re.compile(r"[0-9]{1,9}")
_LENGTHS = (1 / 52, 1 / 12, 1 / 4, 1 / 2, 1)


@dataclass(frozen=True)
class Labels:
    origins: tuple[str, ...]
    developments: tuple[str, ...]

    def cell(self, origin: int | None, development: int | None) -> str:
        """In words."""
        if origin is None or development is None:
            own = _("origin {origin}") if development is None else _("development {development}")
        else:
            own = _("origin {origin}, development {development}")
        return own.format(origin=quoted(self.origins[origin or 0]), development=self.developments[development or 0])

    def cells(self, chosen: Flags) -> str:
        """The first few, in words."""
        places = [self.cell(*cell) for cell in np.argwhere(chosen)[:3].tolist()]
        rest = int(chosen.sum()) - len(places)
        return _("{items} and {count} more").format(items="; ".join(places), count=rest) if rest else "; ".join(places)


@dataclass(frozen=True)
class Origins:
    names: tuple[str, ...]  # from the oldest
    of_cell: Integers
    years_apart: float = 1.0
    starts: Floats | None = None  # in years, where the names are those of periods

    @classmethod
    def of(cls, column: Column) -> "Origins":
        if column.kind is Kind.TEXT or column.unreadable.any():
            return cls._of_names(column.all_text())
        values, first, place = np.unique(column.values, return_index=True, return_inverse=True)
        names = tuple(column.text(row) for row in first)
        if column.kind is Kind.NUMBER:
            return cls._dated(names, place, period_starts(names))
        days = np.median(np.diff(values) / np.timedelta64(1, "D")) if len(values) > 1 else 365
        apart = _nearest_length(days / 365.25)
        return cls(names, place, apart, years_of_dates(values) if apart > 1 / 52 else None)

    @classmethod
    def _of_names(cls, texts: Sequence[str]) -> "Origins":
        spellings = {folded(text): text for text in reversed(texts)}
        keys = list(dict.fromkeys(map(folded, texts)))
        numbers = {key: _year_first(spellings[key]) for key in keys}
        # Names that their numbers do not tell apart keep the file's order.
        keys = sorted(keys, key=numbers.__getitem__) if len(set(numbers.values())) == len(keys) else keys
        places, names = {key: place for place, key in enumerate(keys)}, tuple(spellings[key] for key in keys)
        return cls._dated(names, np.array([places[folded(text)] for text in texts]), period_starts(names))

    @classmethod
    def _dated(cls, names: tuple[str, ...], of_cell: Integers, starts: Floats | None) -> "Origins":
        if starts is None:
            return cls(names, of_cell, _years_apart(names))
        order = np.argsort(starts)
        apart = _nearest_length(np.diff(starts[order]).min()) if len(starts) > 1 else 1.0
        return cls(tuple(names[place] for place in order), np.argsort(order)[of_cell], apart, starts[order])

    @property
    def places(self) -> Integers:
        """In periods from the oldest, counting any that is missing."""
        if self.starts is None:
            return np.arange(len(self.names))
        return np.rint((self.starts - self.starts[0]) / self.years_apart).astype(np.intp)

    def with_missing(self, most: int) -> "Origins":
        """Those that have no row are named by their neighbours, unless they are plain numbers."""
        places = self.places
        if self.starts is None or not len(places) <= places[-1] < most or not np.diff(places).all():
            return self
        names = []
        for place in range(places[-1] + 1):
            before = int(np.searchsorted(places, place, side="right")) - 1
            name, steps = self.names[before], place - places[before]
            is_number = name.isdecimal() and self.years_apart == 1
            names.append(name if not steps else str(int(name) + steps) if is_number else f"{name} + {steps}")
        starts = self.starts[0] + self.years_apart * np.arange(len(names))
        return Origins(tuple(names), places[self.of_cell], self.years_apart, starts)


def _nearest_length(years: float) -> float:
    return float(min(_LENGTHS, key=lambda length: abs(np.log(length / years))))


def _year_first(text: str) -> tuple[int, ...]:
    return tuple(sorted(map(int, _NUMBERS.findall(text)), key=lambda number: not are_years(np.array([number]))))


def _years_apart(names: Sequence[str]) -> float:
    """From the most origins that share a year."""
    years = [each[0] for each in map(_year_first, names) if each and are_years(np.array(each[:1]))]
    most = max(map(years.count, years), default=1)
    return 1 / next((parts for parts in (1, 2, 4, 12) if most <= parts), 52)
