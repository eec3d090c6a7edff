"""A column's cells as the sheet shows and prints them."""

import numpy as np

from agloss.data.parsing.dates import are_years
from agloss.data.parsing.numbers import unmistakable
from agloss.data.parsing.vocabulary import IDENTIFIER_WORDS, POLICY_WORDS, mentions
from agloss.data.table.column import Column, Kind
from agloss.text import formatting


def usual_decimals(column: Column) -> int | None:
    """Those that line the column up; None for years and identifiers, which are not grouped."""
    sample = column.values[:500] if column.kind is Kind.NUMBER else np.zeros(0)
    sample = sample[np.abs(sample) < 1e15]
    if are_years(sample) or mentions(column.name, IDENTIFIER_WORDS | POLICY_WORDS):
        return None
    return next((decimals for decimals in range(9) if np.array_equal(sample.round(decimals), sample)), 0)


def shown_text(column: Column, row: int, decimals: int | None) -> str:
    value = column.values[row]
    if column.kind is Kind.DATE and not np.isnan(value):
        return formatting.date(column.text(row))
    if column.kind is not Kind.NUMBER or np.isnan(value):
        return column.text(row)
    if decimals is not None and abs(value) < 1e15:
        # The column's usual decimals, unless they would hide a digit of this cell.
        return formatting.fixed(value, decimals) if round(value, decimals) == value else formatting.exact(value)
    return column.text(row).replace(".", formatting.marks.decimal)


def editable_text(column: Column, row: int) -> str:
    """In a form that reads back the same, whatever the column's own order of dates or decimal mark."""
    if column.kind is Kind.NUMBER and not np.isnan(column.values[row]):
        return unmistakable(shown_text(column, row, None))
    return column.text(row)
