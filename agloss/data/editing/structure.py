"""Inserting, deleting, renaming, retyping and sorting rows and columns."""

from collections.abc import Collection

import numpy as np

from agloss.core.arrays import Integers
from agloss.core.work import Work
from agloss.data.editing.edits import (
    Change,
    DeleteColumn,
    DeleteRows,
    EditSequence,
    InsertColumn,
    InsertRows,
    RenameColumn,
    Reorder,
    steps,
)
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import Conventions, converted
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, default_name
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, quoted


def insert_rows(table: ClaimTable, position: int, count: int) -> Change:
    return Change(ngettext("Insert row", "Insert rows", count), InsertRows.blank(table, position, count))


def delete_rows(rows: Integers) -> Change:
    return Change(ngettext("Delete row", "Delete rows", len(rows)), DeleteRows(rows))


def insert_column(table: ClaimTable, position: int) -> Change:
    name = table.unused_name(default_name(len(table.columns)))
    return Change(_("Insert column"), InsertColumn(position, Column.empty(name, Kind.NUMBER, len(table))))


def delete_columns(table: ClaimTable, roles: Roles, positions: Collection[int]) -> Change:
    if len(positions) >= len(table.columns):
        raise InputError(_("A sheet needs at least one column. To start again, use File → New sheet."))
    for position in positions:
        roles = roles.renamed(table.names[position], None)
    edit = EditSequence(tuple(DeleteColumn(position) for position in sorted(positions, reverse=True)))
    return Change(ngettext("Delete column", "Delete columns", len(positions)), edit, roles)


def rename_column(table: ClaimTable, roles: Roles, position: int, name: str) -> Change:
    name, old = " ".join(name.split()), table.names[position]
    if not name:
        raise InputError(_("A column needs a name. Type one."))
    if name != old and name in table.names:
        raise InputError(_("There is already a column {name}. Choose another name.").format(name=quoted(name)))
    return Change(_("Rename column"), RenameColumn(position, name), roles.renamed(old, name))


def change_kind(table: ClaimTable, position: int, kind: Kind, conventions: Conventions, work: Work) -> Change:
    column = converted(table.columns[position], kind, conventions, work)
    message = ""
    if unreadable := np.count_nonzero(column.unreadable):
        message = _("Cells that do not fit the new type keep their text and are marked: {count}.")
        message = message.format(count=formatting.exact(unreadable))
    return Change(_("Change type"), steps(DeleteColumn(position), InsertColumn(position, column)), message=message)


def sort_rows(table: ClaimTable, roles: Roles, position: int, *, descending: bool) -> Change:
    """Equal cells keep their order, and cells without a value go last either way."""
    column = table.columns[position]
    if column.texts and column.kind is Kind.TEXT:
        words = np.array([word.casefold() for word in column.texts.words], dtype=object)
        keys = np.unique(words, return_inverse=True)[1][column.texts.codes].astype(float)
    else:
        keys = column.values.astype(float)
    keys[~column.has_value] = np.nan
    order = np.argsort(-keys if descending else keys, kind="stable")
    message = _("Gaps are read in the order of the rows, so sorting has changed when each claim occurred.")
    return Change(_("Sort"), Reorder(order), message=message if roles.gap else "")
