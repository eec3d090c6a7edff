"""Rows that add up other rows, and would count their claims twice."""

import re
from functools import reduce

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.parsing.dates import looks_like_date
from agloss.data.reading.grid import GridColumn
from agloss.data.table.cells import Cell, RawColumn
from agloss.data.table.column import Column, Kind

_TOTAL = r"(?:total(?:s|es|e)?|totais|totaux|sum|suma|soma|somme|summe|gesamt(?:summe|ergebnis)?|insgesamt)"
_PLAIN_LABEL = re.compile(rf"(?:(?:grand|gran|suma) )?{_TOTAL}(?: (?:g[eé]n[eé]ral|geral))?\s*:?", re.IGNORECASE)
_LABEL = re.compile(rf"\b(?:(?:sub-?|sous-|zwischen)?{_TOTAL}|ergebnis)\b", re.IGNORECASE)
_MOST_CANDIDATES = 5000


def total_rows(raw: list[GridColumn], columns: list[Column], *, labelled_only: bool) -> Flags:
    """A label alone is not enough, as “Total loss” may be a kind of claim: the row must add up, or close the table."""
    rows = len(columns[0])
    totals = np.zeros(rows, dtype=bool)
    numbers = [column.values for column in columns if column.kind is Kind.NUMBER]
    texts = [column for column in raw if isinstance(column, RawColumn)]
    if rows < 2 or not numbers:
        return totals

    labelled = np.flatnonzero(reduce(np.logical_or, (column.where_shaped(_is_label) for column in texts), totals))
    labelled = labelled if len(labelled) <= _MOST_CANDIDATES else labelled[-1:]
    bare = labelled[:0] if labelled_only else _bare_rows(columns)
    candidates = np.union1d(labelled, bare)
    if not len(candidates):
        return totals

    sections = _Sections(numbers)
    for row in candidates.tolist():
        sections.reach(row)
        if row in labelled:
            named_sum = any(_is_plain_label(column.distinct[column.codes[row]]) for column in texts)
            sparse = _is_sparse(columns, row)
            closes = named_sum and row == labelled[-1] and row >= rows - 3 and (sparse or totals[labelled[:-1]].all())
            # The sum of a single row is no evidence, as two claims may well be equal.
            totals[row] = sections.are_added_by(row, fewest=1 if sparse or named_sum else 2) or (
                closes and _exceeds_all(numbers, row)
            )
        else:
            totals[row] = sections.are_added_by(row, fewest=1 if totals.any() else 2, nonzero=True)
        if totals[row]:
            sections.close(row)
    if candidates[0] == 0 and rows > 3:
        totals[0] = any(_heads_its_parts(values, totals) for values in numbers)
    return totals


def ends_in_its_sum(column: Column) -> bool:
    """With no label and no gap to show it, such a row may be a claim, so the user is only told."""
    if column.kind is not Kind.NUMBER or (column.values[:1000] > column.values[-1]).any():
        return False
    if np.count_nonzero(column.values[:-1] > 0) < 4:
        return False
    return bool(_agree(np.nansum(column.values[:-1]), column.values[-1]))


class _Sections:
    """Running sums of the rows that are no totals. A total adds up from the top, or from any earlier total."""

    def __init__(self, numbers: list[Floats]) -> None:
        self._numbers, self._next_row = numbers, 0
        # For each column: the sum, the cells, and the cells other than zero.
        self._running = np.zeros((3, len(numbers)))
        self._starts = self._running[None].copy()

    def reach(self, row: int) -> None:
        for position, values in enumerate(self._numbers):
            part = np.nan_to_num(values[self._next_row : row])
            with np.errstate(over="ignore", invalid="ignore"):
                self._running[:, position] += np.array([part.sum(), len(part), np.count_nonzero(part)])
        self._next_row = row

    def close(self, row: int) -> None:
        self._starts = np.concatenate([self._starts, self._running[None]])
        self._next_row = row + 1

    def are_added_by(self, row: int, *, fewest: int, nonzero: bool = False) -> bool:
        with np.errstate(invalid="ignore"):
            sums, cells, nonzero_cells = np.moveaxis(self._running - self._starts, 1, 0)
        own = np.array([values[row] for values in self._numbers])
        return bool((_agree(sums, own) & ((nonzero_cells if nonzero else cells) >= fewest)).any())


def _bare_rows(columns: list[Column]) -> Integers:
    """Those that lack what makes a row a claim: its date, or else the cell that is most often filled."""
    dates = [column for column in columns if column.kind is Kind.DATE]
    keys = dates or [column for column in columns if column.kind is Kind.TEXT] or columns[:-1][:1]
    if not keys:
        return np.zeros(0, dtype=np.intp)
    rows = np.flatnonzero(~keys[0].has_value)
    for column in keys[1:]:
        rows = rows[~column.take(rows).has_value]
    if len(rows) > min(len(columns[0]) / 2, _MOST_CANDIDATES):
        rows = rows[rows == len(columns[0]) - 1]
    return rows[[not looks_like_date(keys[0].word(row)) for row in rows.tolist()]]


def _heads_its_parts(values: Floats, totals: Flags) -> bool:
    parts = np.nan_to_num(values[1:][~totals[1:]])
    return bool(np.count_nonzero(parts) > 2 and _agree(parts.sum(), values[0]))


def _is_sparse(columns: list[Column], row: int) -> bool:
    """Whether the row has fewer cells filled than the one above it."""
    return sum(bool(column.text(row)) - bool(column.text(row - 1)) for column in columns) < 0


def _agree(sums: Floats | float, totals: Floats | float) -> Flags:
    """To within the rounding of the figures shown."""
    return np.not_equal(totals, 0) & np.isclose(sums, totals, rtol=1e-4, atol=0)


def _exceeds_all(numbers: list[Floats], row: int) -> bool:
    return any(values[row] > np.max(values[:row], where=~np.isnan(values[:row]), initial=0) for values in numbers)


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 80 and bool(_LABEL.search(cell))


def _is_plain_label(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PLAIN_LABEL.fullmatch(cell))
