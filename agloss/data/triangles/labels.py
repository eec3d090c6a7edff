"""The names of a triangle's origins and developments, and their order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.column import Column, Kind
from agloss.data.language import _
from agloss.data.messages import quoted
from agloss.data.names import folded
from agloss.data.roles import are_years
from agloss.data.timeline import Timeline

_NUMBERS = re.compile(r"[0-9]{1,9}")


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
    if column.kind is not Kind.TEXT:
        values, first, place = np.unique(column.values, return_index=True, return_inverse=True)
        unit = Timeline.of(values).unit if column.kind is Kind.DATE else None
        return [column.text(row) for row in first], place, unit.days / 365.25 if unit else 1.0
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
    return 1 / max(map(years.count, years), default=1)
