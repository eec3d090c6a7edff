"""Typing, pasting, clearing and filling cells."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Integers
from agloss.core.work import Work
from agloss.data.editing.edits import Change, Edit, EditSequence, InsertColumn, InsertRows, RetypeEmptyColumn, SetCells
from agloss.data.limits import LONGEST_CELL
from agloss.data.parsing.dates import DateOrder
from agloss.data.parsing.formulas import unguarded
from agloss.data.parsing.numbers import is_placeholder
from agloss.data.reading.dialect import cell_too_long
from agloss.data.reading.grid import check_size
from agloss.data.table.cells import Conventions, RawColumn, typed
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, default_name, unique_name
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted


@dataclass(frozen=True)
class Block:
    """A rectangle of cells. Rows are positions in the table, which a filter may have left apart."""

    rows: Integers
    columns: range


def split_clipboard(text: str) -> list[list[str]]:
    """As spreadsheets copy: tabs between cells, and quotation marks round a cell with a tab or line end in it."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # Spreadsheets do not quote a cell that merely starts with a quotation mark.
        rows = [line.split("\t") for line in text.splitlines()]
    width = max(map(len, rows), default=0)
    return [[*map(unguarded, row), *[""] * (max(width, 1) - len(row))] for row in rows]


def enter(
    table: ClaimTable, label: str, block: Block, texts: Sequence[Sequence[str]], conventions: Conventions, work: Work
) -> Change:
    """Put rows of text into a block, or one row into each of its rows. The table grows to hold it."""
    if any(len(text) > LONGEST_CELL for row in texts for text in row):
        raise cell_too_long(int(block.rows[0]) + 2)
    rows = max(len(table), int(block.rows.max()) + 1)
    check_size(rows, block.columns.stop)
    edits = _growing(table, rows)
    names, told = table.names, ""
    for position in range(len(names), block.columns.stop):
        names.append(unique_name(default_name(position), names))
        edits.append(InsertColumn(position, Column.empty(names[-1], Kind.NUMBER, rows)))

    for position, cells in zip(block.columns, zip(*texts, strict=True), strict=True):
        raw = RawColumn.of(cells, work)
        column = table.columns[position] if position < len(table.columns) else None
        kind = column.kind if column else Kind.NUMBER
        # An empty column takes the type of what is first put into it.
        if (
            not all(map(is_placeholder, raw.texts))
            and raw.likely_kind is not kind
            and (not column or _is_empty(column))
        ):
            kind = raw.likely_kind
            edits.append(RetypeEmptyColumn(position, kind))
        parsed = typed(names[position], raw, kind, column_conventions(table, column, conventions), work)
        edits.append(SetCells(position, block.rows, replace(parsed, doubt=None)))
        told = told or _reading_told(raw, parsed)
    return Change(label, EditSequence(tuple(edits)), message=told)


def column_conventions(table: ClaimTable, column: Column | None, locale: Conventions) -> Conventions:
    """What reads both ways is read as the column was written; failing that, as its file was, or by the locale."""
    own, found = column.notation if column else None, table.source.found
    decimal = own if own in (".", ",") else found.decimal
    order = DateOrder(own) if own in tuple(DateOrder) else found.date_order
    if order is DateOrder.YEAR_FIRST and not own:
        order = None
    return Conventions(usual_decimal=decimal or locale.usual_decimal, usual_date_order=order or locale.usual_date_order)


def _reading_told(raw: RawColumn, parsed: Column) -> str:
    """How the first cell that reads both ways was taken."""
    if parsed.kind is Kind.TEXT:
        return ""
    example = raw.order_evidence.example if parsed.kind is Kind.DATE else raw.decimal_evidence.example
    value = parsed.values[raw.where(lambda cell: cell == example)][:1]
    if np.isnan(value).all():
        return ""
    reading = (
        formatting.exact(value[0], grouped=False)
        if parsed.kind is Kind.NUMBER
        else formatting.long_date(value[0].item())
    )
    return _("{text} was read as {value}.").format(text=quoted(example), value=reading)


def clear(table: ClaimTable, blocks: Sequence[Block]) -> Change:
    edits = [
        SetCells(position, block.rows, Column.empty("", table.columns[position].kind, 1))
        for block in blocks
        for position in block.columns
    ]
    return Change(_("Clear cells"), EditSequence(tuple(edits)))


def fill_down(table: ClaimTable, blocks: Sequence[Block]) -> Change:
    """Copy each block's top row into the rest of it."""
    blocks = [block for block in blocks if len(block.rows) > 1 and block.rows[0] < len(table)]
    if not blocks:
        raise InputError(_("Select the cell to copy together with the cells under it."))
    edits = _growing(table, max(int(block.rows.max()) for block in blocks) + 1)
    edits += [
        SetCells(position, block.rows[1:], table.columns[position].take(block.rows[:1]))
        for block in blocks
        for position in block.columns
    ]
    return Change(_("Fill down"), EditSequence(tuple(edits)))


def _growing(table: ClaimTable, rows: int) -> list[Edit]:
    return [InsertRows.blank(table, len(table), rows - len(table))] if rows > len(table) else []


@dataclass(frozen=True)
class Totals:
    filled: int
    numbers: int
    sum: float


def totals(table: ClaimTable, blocks: Sequence[Block], work: Work) -> Totals:
    """Of the selected cells, each counted once where blocks overlap."""
    filled, numbers, total = 0, 0, 0.0
    for position, column in enumerate(table.columns):
        work.check()
        parts = [block.rows for block in blocks if position in block.columns]
        if not parts:
            continue
        cells = column.take(parts[0] if len(parts) == 1 else np.unique(np.concatenate(parts)))
        filled += int(np.count_nonzero(~cells.missing))
        if column.kind is Kind.NUMBER:
            numbers += int(np.count_nonzero(cells.has_value))
            total += float(np.nansum(cells.values))
    return Totals(filled, numbers, total)


def _is_empty(column: Column) -> bool:
    return bool(column.take(slice(1000)).missing.all() and column.missing.all())
