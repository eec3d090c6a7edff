"""What was done to a table since it was read, and doing it again to a newer file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from agloss.analyses.framework.options import parse_options
from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.analyses.studies.data_keys import parse_data
from agloss.analyses.transforms.transform import Sheet
from agloss.data.editing import structure
from agloss.data.editing.edits import Change, RenameColumn
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.text.language import _
from agloss.text.messages import InputError, quoted
from agloss.text.names import folded_column

BY_HAND, RENAME, DELETE, RETYPE, SORT = "", "rename-column", "delete-columns", "change-type", "sort"
STEP_OPTIONS: dict[str, dict[str, type]] = {
    RENAME: {"column": str, "name": str},
    DELETE: {"columns": list},
    RETYPE: {"column": str, "type": str},
    SORT: {"column": str, "descending": bool},
}


@dataclass(frozen=True)
class Step:
    action: str = BY_HAND  # or one of the above, or a transformation's name
    options: Mapping[str, Any] = field(default_factory=dict)
    label: str = ""
    roles: Mapping[str, Any] = field(default_factory=dict)  # before it, as keys of [data]
    added: tuple[str, ...] = ()  # the columns that it made

    def repeated(self, sheet: Sheet) -> ClaimTable:
        """A file that was saved from the sheet has had it done already, and is left as it is."""
        table = sheet.table
        if self.added and all(has_column(table, name) for name in self.added):
            return table
        changed = self._change(sheet).edit.apply(table)[0]
        made = [place for place, name in enumerate(changed.names) if name not in table.names]
        # Their names may have been given in another language.
        for place, name in zip(made, self.added, strict=False):
            changed = RenameColumn(place, name).apply(changed)[0]
        return changed

    def _change(self, sheet: Sheet) -> Change:
        table, options = sheet.table, self.options
        if self.action == DELETE:
            places = {table.position(name) for name in options["columns"] if has_column(table, name)}
            return structure.delete_columns(table, sheet.roles, places)
        if self.action == RENAME:
            return structure.rename_column(table, sheet.roles, table.position(options["column"]), options["name"])
        if self.action == RETYPE:
            conventions = Conventions(table.source.found.decimal, table.source.found.date_order)
            place = table.position(options["column"])
            return structure.change_kind(table, place, Kind(options["type"]), conventions, sheet.work)
        if self.action == SORT:
            place = table.position(options["column"])
            return structure.sort_rows(table, sheet.roles, place, descending=bool(options["descending"]))
        for transform in (each for group in TRANSFORMS for each in group if each.name == self.action):
            roles = parse_data(self.roles)[0]
            return transform.run(replace(sheet, roles=roles), parse_options(transform.options, options, self.label))
        raise InputError(_("This agloss does not know the step {name}.").format(name=quoted(self.action)))


def has_column(table: ClaimTable, name: str) -> bool:
    return name in table.names or [folded_column(each) for each in table.names].count(folded_column(name)) == 1
