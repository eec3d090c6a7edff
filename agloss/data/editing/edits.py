"""The elementary edits. Applying one gives the new table and its undo, which holds only what was lost."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.reading.grid import check_size
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable


class Edit(Protocol):
    def apply(self, table: ClaimTable) -> tuple[ClaimTable, "Edit"]: ...


@dataclass(frozen=True)
class EditSequence:
    edits: tuple[Edit, ...] = ()

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        undone = []
        for edit in self.edits:
            table, inverse = edit.apply(table)
            undone.append(inverse)
        return table, EditSequence(tuple(reversed(undone)))


@dataclass(frozen=True)
class Change:
    """One step of the user's: an edit, the roles after it, and what they should be told of it."""

    label: str
    edit: Edit = EditSequence()
    roles: Roles | None = None  # None leaves them as they are
    message: str = ""


def steps(*edits: Edit) -> EditSequence:
    return EditSequence(edits)


def _blank_like(column: Column, rows: int) -> Column:
    return replace(Column.empty(column.name, column.kind, rows), doubt=column.doubt, notation=column.notation)


def _spliced(table: ClaimTable, position: int, removed: int, *added: Column) -> ClaimTable:
    return replace(table, columns=(*table.columns[:position], *added, *table.columns[position + removed :]))


@dataclass(frozen=True)
class SetCells:
    position: int
    rows: Integers
    cells: Column  # of the column's kind: one for each row, or one for all

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        column = table.columns[self.position]
        inverse = SetCells(self.position, self.rows, column.take(self.rows))
        return _spliced(table, self.position, 1, column.with_cells(self.rows, self.cells)), inverse


@dataclass(frozen=True)
class InsertColumn:
    position: int
    column: Column

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        check_size(len(table), len(table.columns) + 1)
        return _spliced(table, self.position, 0, self.column), DeleteColumn(self.position)


@dataclass(frozen=True)
class DeleteColumn:
    position: int

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        return _spliced(table, self.position, 1), InsertColumn(self.position, table.columns[self.position])


@dataclass(frozen=True)
class RenameColumn:
    position: int
    name: str

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        column = table.columns[self.position]
        return _spliced(table, self.position, 1, replace(column, name=self.name)), RenameColumn(
            self.position, column.name
        )


@dataclass(frozen=True)
class RetypeEmptyColumn:
    position: int
    kind: Kind

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        column = table.columns[self.position]
        retyped = Column.empty(column.name, self.kind, len(table))
        return _spliced(table, self.position, 1, retyped), RetypeEmptyColumn(self.position, column.kind)


@dataclass(frozen=True)
class InsertRows:
    positions: Integers  # rising, in the table that results
    rows: ClaimTable

    @classmethod
    def blank(cls, table: ClaimTable, position: int, count: int) -> "InsertRows":
        check_size(len(table) + count, len(table.columns))
        first = table.row_numbers.max(initial=1) + 1
        columns = tuple(Column.empty(column.name, column.kind, count) for column in table.columns)
        return cls(np.arange(position, position + count), ClaimTable(columns, np.arange(first, first + count)))

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        old = np.ones(len(table) + len(self.rows), dtype=bool)
        old[self.positions] = False
        numbers = np.zeros(len(old), dtype=np.int32)
        numbers[old], numbers[self.positions] = table.row_numbers, self.rows.row_numbers
        columns = tuple(
            _blank_like(column, len(old)).with_cells(old, column).with_cells(self.positions, added)
            for column, added in zip(table.columns, self.rows.columns, strict=True)
        )
        return replace(table, columns=columns, row_numbers=numbers), DeleteRows(self.positions)


@dataclass(frozen=True)
class DeleteRows:
    positions: Integers  # rising

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        kept = np.ones(len(table), dtype=bool)
        kept[self.positions] = False
        return table.take(np.flatnonzero(kept)), InsertRows(self.positions, table.take(self.positions))


@dataclass(frozen=True)
class Reorder:
    order: Integers

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        back = np.empty(len(self.order), dtype=np.int32)
        back[self.order] = np.arange(len(self.order))
        return table.take(self.order), Reorder(back)


@dataclass(frozen=True)
class ReplaceTable:
    table: ClaimTable

    def apply(self, table: ClaimTable) -> tuple[ClaimTable, Edit]:
        return self.table, ReplaceTable(table)
