"""What a column's heading and a sample of its cells show."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.data.parsing.dates import are_years, iso
from agloss.data.parsing.flags import flag_value
from agloss.data.parsing.vocabulary import heading_words
from agloss.data.roles.questions import Answer
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.names import folded

_SAMPLE = 5000
_VALUES_SHOWN = 3
# With fewer rows than this, values prove little, and names decide.
ENOUGH_ROWS = 20


@dataclass(frozen=True, eq=False)
class Profile:
    whole: Column
    sample: Column  # the same rows in every column

    @property
    def name(self) -> str:
        return self.whole.name

    @property
    def kind(self) -> Kind:
        return self.whole.kind

    @property
    def words(self) -> frozenset[str]:
        return heading_words(self.name)

    def says(self, *vocabularies: frozenset[str]) -> bool:
        return any(not self.words.isdisjoint(each) for each in vocabularies)

    @cached_property
    def known(self) -> Floats:
        """Its numbers or dates."""
        return self.sample.values[~np.isnan(self.sample.values)]

    @cached_property
    def filled_share(self) -> float:
        return float(self.sample.has_value.mean()) if len(self.sample) else 0.0

    @cached_property
    def group_sizes(self) -> Floats:
        """Of the rows that share a value, scaled to the whole column."""
        raw = as_raw(self.sample.take(self.sample.has_value))
        groups = np.unique([folded(cell_text(cell)) for cell in raw.distinct], return_inverse=True)[1]
        sizes = np.bincount(groups[raw.codes]) if len(raw) else np.zeros(0)
        return sizes[sizes > 0] * len(self.whole) / max(len(self.sample), 1)

    @property
    def is_flag(self) -> bool:
        return all(flag_value(cell_text(cell)) is not None for cell in as_raw(self.sample).distinct[:10])

    @property
    def holds_years(self) -> bool:
        return self.kind is Kind.NUMBER and are_years(self.known)

    @property
    def holds_whole_numbers(self) -> bool:
        return self.kind is Kind.NUMBER and bool(np.all(self.known == np.floor(self.known)))

    def as_answer(self, *, with_total: bool) -> Answer:
        """With what tells it from another column: its total or its span, and a few values."""
        column, parts = self.whole, []
        if with_total and self.kind is Kind.NUMBER:
            with np.errstate(over="ignore", invalid="ignore"):
                parts.append(_("total {total}").format(total=formatting.number(float(np.nansum(column.values)))))
        elif len(self.known):
            ends = (self._text(end(column.values)) for end in (np.nanmin, np.nanmax))
            parts.append(_("{0} to {1}").format(*ends))
        if self.filled_share < 0.95:
            parts.append(_("{share} empty").format(share=formatting.percent(1 - self.filled_share)))
        rows = np.flatnonzero(self.sample.has_value)[:_VALUES_SHOWN].tolist()
        values = [self.sample.word(row)[:20] or self._text(self.sample.values[row], grouped=with_total) for row in rows]
        return Answer(self.name, self.name, " · ".join([*parts, "; ".join([*values, "…"])]))

    def _text(self, value: np.datetime64 | float, *, grouped: bool = False) -> str:
        if isinstance(value, np.datetime64):
            return formatting.date(iso(value)[:10])
        return formatting.exact(float(f"{value:.10g}"), grouped=grouped)


def profiles_of(table: ClaimTable) -> list[Profile]:
    rows = slice(None, None, max(len(table) // _SAMPLE, 1))
    return [Profile(column, column.take(rows)) for column in table.columns]
