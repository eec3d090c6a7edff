"""The names of a triangle's origins and developments, and their order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.parsing.dates import are_years
from agloss.data.table.column import Column, Kind
from agloss.text.language import _
from agloss.text.messages import quoted
from agloss.text.names import folded

_NUMBERS = re.compile(r"[0-9]{1,9}")
_YEAR_AND_PART = re.compile(r"[12][0-9]{3}\.?[0-9]{1,2}")  # 20201, 2020.1, 202008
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


def ordered_origins(column: Column) -> tuple[list[str], Integers, float]:
    """The names from the oldest, each cell's place among them, and the years from one to the next."""
    if column.kind is not Kind.TEXT and not column.unreadable.any():
        values, first, place = np.unique(column.values, return_index=True, return_inverse=True)
        names = [column.text(row) for row in first]
        if column.kind is Kind.DATE:
            days = np.median(np.diff(values) / np.timedelta64(1, "D")) if len(values) > 1 else 365
            return names, place, float(min(_LENGTHS, key=lambda years: abs(np.log(365.25 * years / days))))
        return names, place, _years_apart([(int(name[:4]),) for name in names if _YEAR_AND_PART.fullmatch(name)])
    texts = column.all_text()
    spellings = {folded(text): text for text in reversed(texts)}
    keys = list(dict.fromkeys(map(folded, texts)))
    numbers = {key: _year_first(spellings[key]) for key in keys}
    # Names that their numbers do not tell apart, such as those with a month in words, keep the file's order.
    keys = sorted(keys, key=numbers.__getitem__) if len(set(numbers.values())) == len(keys) else keys
    places = {key: place for place, key in enumerate(keys)}
    return (
        [spellings[key] for key in keys],
        np.array([places[folded(text)] for text in texts]),
        _years_apart(list(numbers.values())),
    )


def _year_first(text: str) -> tuple[int, ...]:
    return tuple(sorted(map(int, _NUMBERS.findall(text)), key=lambda number: not are_years(np.array([number]))))


def _years_apart(numbers: Sequence[tuple[int, ...]]) -> float:
    """From the most origins that share a year."""
    years = [each[0] for each in numbers if each and are_years(np.array(each[:1]))]
    most = max(map(years.count, years), default=1)
    return 1 / next((parts for parts in (1, 2, 4, 12) if most <= parts), 52)
