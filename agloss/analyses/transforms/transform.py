"""What a transformation is, and the parts that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.analyses.framework.fields import ColumnName, Text
from agloss.analyses.framework.options import option
from agloss.core.work import Work
from agloss.data.editing.edits import Change, Edit, EditSequence, InsertColumn
from agloss.data.parsing.dates import NO_DATE
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Column, Kind, Texts
from agloss.data.table.table import ClaimTable, unique_name
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, listed, quoted

NOT_COMPUTED = "#ERROR!"
NUMBERS = (Kind.NUMBER,)
TIMES = (Kind.DATE, Kind.NUMBER)
ANY_KIND = tuple(Kind)


@dataclass(frozen=True)
class Sheet:
    """What a transformation works on."""

    table: ClaimTable
    roles: Roles
    conventions: Conventions
    work: Work

    def column(self, name: str | None, kinds: Sequence[Kind] = ANY_KIND) -> Column:
        if not name:
            raise InputError(_("Choose a column for each entry of the form."))
        column = self.table.column(name)
        if column.kind not in kinds:
            message = _("Column {name} is not of the type that this needs. Change its type first.")
            raise InputError(message.format(name=quoted(name)))
        return column

    def bound(self, role: Role, otherwise: float) -> NDArray[Any]:
        """A deductible or limit for each row; NaN where its cell is unreadable."""
        source = self.roles.get(role)
        if not isinstance(source, str):
            return np.full(len(self.table), otherwise if source is None else source)
        column = self.column(source, NUMBERS)
        return np.where(column.missing, otherwise, column.values)

    def adding(
        self, label: str, columns: dict[Role | None, Column], message: str = "", first: Sequence[Edit] = ()
    ) -> Change:
        """New columns at the right, each taking the role that it is listed under. No column is overwritten."""
        edits, names, roles, told = list(first), self.table.names, self.roles, [message]
        for role, column in columns.items():
            column = replace(column, name=unique_name(column.name, names))
            edits.append(InsertColumn(len(names), column))
            names.append(column.name)
            roles = roles.assigned(role, column.name) if role else roles
            if failed := np.count_nonzero(column.unreadable):
                text = _("Cells that could not be computed are marked {mark}: {count}.")
                told.append(text.format(mark=NOT_COMPUTED, count=formatting.exact(failed)))
        added = _("Added {names}.") if roles == self.roles else _("Added {names}, which analyses now use.")
        opening = added.format(names=listed(map(quoted, names[len(self.table.columns) :])))
        return Change(label, EditSequence(tuple(edits)), roles, " ".join(filter(None, [opening, *told])))


@dataclass(frozen=True)
class Transform:
    name: str
    title: str
    description: str
    options: type
    run: Callable[[Sheet, Any], Change]


def computed(name: str, values: NDArray[Any], *sources: Column) -> Column:
    """A cell is empty where a source is empty, and marked where it has no value for another reason."""
    is_date = values.dtype.kind == "M"
    failed = ~np.isfinite(values)
    values = np.where(failed, NO_DATE if is_date else np.nan, values)
    for source in sources:
        failed &= ~source.missing
    texts = Texts(failed.astype(np.int32), ["", NOT_COMPUTED]) if failed.any() else None
    return Column(name, Kind.DATE if is_date else Kind.NUMBER, values, texts)


def column_option(label: str, help: str, kinds: tuple[Kind, ...], role: Role | None = None, unset: str = "") -> Any:
    return option(None, label, help, ColumnName(kinds, role), unset=unset)


def name_option() -> Any:
    return option(
        None, N_("Name of the new column"), N_("The result goes into a new column."), Text(), unset=N_("Automatic")
    )


@dataclass(frozen=True)
class NameOnly:
    name: str | None = name_option()
