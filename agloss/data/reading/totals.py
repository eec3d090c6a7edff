"""Rows that add up other rows, and would count their claims twice."""

import re
from functools import reduce

import numpy as np

from agloss.core.arrays import Flags, Floats
from agloss.data.reading.grid import GridColumn
from agloss.data.table.cells import Cell, RawColumn
from agloss.data.table.column import Column, Kind

_PLAIN_LABEL = re.compile(r"(?:(?:grand|gran|suma) )?(?:total(?:s|es)?|sum|suma)(?: general)?\s*:?", re.IGNORECASE)
_LABEL = re.compile(r"\b(?:(?:sub-?)?total(?:s|es)?|sum|suma)\b", re.IGNORECASE)
_MOST_LABELLED = 5000


def total_rows(raw: list[GridColumn], columns: list[Column], *, labelled_only: bool) -> Flags:
    """A label alone is not enough, as “Total loss” may be a kind of claim: the row must add up, or close the table."""
    rows = len(columns[0])
    totals = np.zeros(rows, dtype=bool)
    numbers = [column.values for column in columns if column.kind is Kind.NUMBER]
    texts = [column for column in raw if isinstance(column, RawColumn)]
    if rows < 2 or not numbers:
        return totals

    labelled = np.flatnonzero(reduce(np.logical_or, (column.where(_is_label) for column in texts), totals))

    start = 0
    for row in labelled if len(labelled) <= _MOST_LABELLED else labelled[-1:]:
        named_sum = any(_is_plain_label(column.distinct[column.codes[row]]) for column in texts)
        sparse = _is_sparse(columns, row)
        # The sum of a single row is no evidence, as two claims may well be equal.
        sections = [slice(first, row) for first in {0, start} if row - first > (0 if sparse or named_sum else 1)]
        adds_up = any(_adds_up(values[part][~totals[part]], values[row]) for part in sections for values in numbers)
        closes = named_sum and row == labelled[-1] and row >= rows - 3 and (sparse or totals[labelled[:-1]].all())
        if adds_up or (closes and _exceeds_all(numbers, row)):
            totals[row], start = True, row + 1

    last = rows - 1
    only_numbers = not any(column.kind is not Kind.NUMBER and column.text(last) for column in columns)
    if rows > 2 and not labelled_only and only_numbers and _is_sparse(columns, last):
        totals[last] |= any(_adds_up(values[:last][~totals[:last]], values[last]) for values in numbers)
    return totals


def ends_in_its_sum(column: Column) -> bool:
    """With no label and no gap to show it, such a row may be a claim, so the user is only told."""
    if column.kind is not Kind.NUMBER or (column.values[:1000] > column.values[-1]).any():
        return False
    if np.count_nonzero(column.values[:-1] > 0) < 4:
        return False
    return _adds_up(column.values[:-1], column.values[-1])


def _is_sparse(columns: list[Column], row: int) -> bool:
    """Whether the row has fewer cells filled than the one above it."""
    return sum(bool(column.text(row)) - bool(column.text(row - 1)) for column in columns) < 0


def _adds_up(values: Floats, total: float) -> bool:
    """To within the rounding of the figures shown."""
    return bool(total > 0 and abs(np.nansum(values) - total) <= 1e-4 * total)


def _exceeds_all(numbers: list[Floats], row: int) -> bool:
    return any(values[row] > np.max(values[:row], where=~np.isnan(values[:row]), initial=0) for values in numbers)


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 80 and bool(_LABEL.search(cell))


def _is_plain_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PLAIN_LABEL.fullmatch(cell))
