"""The events that a column names."""

import numpy as np
import pandas as pd

from agloss.core.arrays import Integers
from agloss.data.parsing import vocabulary
from agloss.data.parsing.vocabulary import mentions
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column
from agloss.data.table.table import ClaimTable
from agloss.text.names import folded

_SAMPLED = 20_000


def event_numbers(column: Column) -> Integers:
    """Equal for cells that differ at most in case or spacing. A row with an empty cell is an event of its own."""
    if column.texts is None:
        numbers = pd.factorize(column.values, sort=True)[0]
    else:
        raw = as_raw(column)
        words = np.array([folded(cell_text(cell)) or None for cell in raw.distinct], dtype=object)
        numbers = pd.factorize(words, sort=True)[0][raw.codes]
    alone = numbers < 0
    numbers[alone] = numbers.max(initial=0) + 1 + np.arange(np.count_nonzero(alone))
    return numbers


def likely_event_column(table: ClaimTable, roles: Roles) -> tuple[str, float] | None:
    """A column without a role whose repeated values keep one date and span sectors; with the share of rows in those."""
    if not (roles.time and roles.sector):
        return None
    some = table.take(slice(_SAMPLED))
    times, sectors = (event_numbers(some.column(name)) for name in (roles.time, roles.sector))
    for column in some.columns:
        if not roles.of_column(column.name) and mentions(
            column.name, vocabulary.EVENT_WORDS | vocabulary.IDENTIFIER_WORDS
        ):
            groups = pd.DataFrame({"time": times, "sector": sectors}).groupby(event_numbers(column))
            kinds, sizes = groups.nunique(), groups.size()
            shared = kinds.sector > 1
            if shared.any() and len(sizes) > len(some) / 50 and (kinds.time[shared] == 1).mean() > 0.9:
                return column.name, float(sizes[shared].sum() / len(some))
    return None
