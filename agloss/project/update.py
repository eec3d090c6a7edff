"""A table's claims replaced by those of a newer file, with all that was made of the old ones."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from agloss.analyses.transforms.transform import Sheet
from agloss.core.work import Work
from agloss.data.editing.edits import RenameColumn
from agloss.data.reading.reader import read_table
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.cells import Conventions
from agloss.data.table.table import ClaimTable, doubt_text
from agloss.project.contents import ProjectTable
from agloss.project.differences import Differences
from agloss.project.moving_on import months_later
from agloss.project.steps import BY_HAND, DELETE, RENAME, Step, has_column
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, info, listed, quoted, warning

_MANY_GONE = 0.2


@dataclass(frozen=True)
class Update:
    old: ProjectTable
    table: ClaimTable
    steps: tuple[Step, ...]  # those that were repeated
    notes: tuple[Note, ...]
    missing: tuple[str, ...]  # columns that it cannot do without
    spare: tuple[str, ...]  # the file's other new columns, which may be those under another name
    months: int = 0  # by which the file ends later

    @classmethod
    def of(cls, old: ProjectTable, read: ClaimTable, work: Work, renamed: Mapping[str, str] | None = None) -> "Update":
        """`renamed` gives the file's column for each that is missing."""
        table, notes, steps = _named_as_before(read, old, renamed or {}), list(_reading_notes(read)), []
        spare = tuple(name for name in table.names if name not in _file_columns(old))
        for step in (each for each in old.steps if each.action != BY_HAND):
            try:
                table = step.repeated(Sheet(table, old.roles, Conventions(), work.part(0, 0.5)))
            except InputError as error:
                text = _("The step {step} could not be repeated. {cause}").format(step=quoted(step.label), cause=error)
                notes.append(warning("step-failed", text))
            steps.append(step)
        absent = [name for name in old.table.names if name not in table.names]
        if needed := [name for name in absent if name in _used_columns(old)]:
            sources = [name for name in absent if name in _file_columns(old) and (name in needed or old.steps)]
            return cls(old, table, tuple(steps), tuple(notes), tuple(sources or needed), spare)
        for column in (table.column(name) for name in _used_columns(old)):
            if column.doubt:
                raise InputError(doubt_text(column.name, column.doubt))
        found = [
            *_difference_notes(Differences.of(old.table, table, old.roles), old.roles),
            *_column_notes(absent, spare),
        ]
        found += _step_notes(old, len(steps) - sum(note.code == "step-failed" for note in notes))
        table = replace(table, source=replace(table.source, edited=bool(steps or renamed)))
        return cls(old, table, tuple(steps), (*found, *notes), (), spare, months_later(old.table, table, old.roles))

    @property
    def updated(self) -> ProjectTable:
        if self.missing:
            message = _(
                "{file} has no column {names}, which the project uses. Give the file's columns the names that they had."
            )
            raise InputError(message.format(file=self.table.source.name, names=listed(map(quoted, self.missing))))
        return replace(self.old, table=self.table, steps=self.steps)


def read_like(old: ClaimTable, path: Path, work: Work) -> ClaimTable:
    """With the old file's settings. But a block of cells would cut a longer file short, and sheets and titles move."""
    asked, found = old.source.asked, old.source.found
    sheet = asked.sheet or (found.sheet if old.source.sheets or found.sheet else None)
    attempts = [
        replace(asked, range=None, sheet=sheet),
        replace(asked, sheet=sheet),
        replace(asked, range=None, sheet=None, header_row=None),
    ]
    best: tuple[int, ClaimTable] | None = None
    for settings in dict.fromkeys(attempts):
        with suppress(InputError):
            table = read_table(path, settings, work)
            if any(column.doubt for column in table.columns):
                table = read_table(path, replace(settings, decimal=found.decimal, date_order=found.date_order), work)
            shared = sum(has_column(table, name) for name in old.names)
            if best is None or shared > best[0]:
                best = shared, table
            if 2 * shared > len(old.names):
                break
    return best[1] if best else read_table(path, attempts[-1], work)


def _reading_notes(table: ClaimTable) -> Iterator[Note]:
    if cells := table.source.asked.range:
        yield warning(
            "block", _("Only the cells {cells} are read, as before. Rows beyond them are not.").format(cells=cells)
        )
    yield from (note for note in table.source.notes if note.level == "warning")
    if table.source.like_sheets and isinstance(table.source.found.sheet, str):
        text = _("Only the sheet {sheet} is read, though others have the same columns: {sheets}.")
        others = listed(quoted(name) for name in table.source.like_sheets if name != table.source.found.sheet)
        yield warning("sheet", text.format(sheet=quoted(table.source.found.sheet), sheets=others))


def _file_columns(old: ProjectTable) -> list[str]:
    """As the old file had them."""
    names = old.table.names
    for step in reversed(old.steps):
        if step.action != BY_HAND:
            names = [name for name in names if name not in step.added]
        names += (
            [step.options["column"]]
            if step.action == RENAME
            else step.options["columns"]
            if step.action == DELETE
            else []
        )
    return names


def _used_columns(old: ProjectTable) -> list[str]:
    named = [old.roles.get(role) for role in Role] + [
        name for each in old.roles.where for name in (each.column, each.other)
    ]
    return [name for name in old.table.names if name in named]


def _named_as_before(table: ClaimTable, old: ProjectTable, renamed: Mapping[str, str]) -> ClaimTable:
    alike = {name: table.column(name).name for name in _file_columns(old) if has_column(table, name)}
    for name, own in {**alike, **renamed}.items():
        if name not in table.names and own in table.names and own not in alike.keys() - {name}:
            table = RenameColumn(table.position(own), name).apply(table)[0]
    return table


def _difference_notes(found: Differences, roles: Roles) -> Iterator[Note]:
    def counted(count: int, amount: float) -> str:
        items = (
            ngettext("{count} claim", "{count} claims", count)
            if roles.amount
            else ngettext("{count} row", "{count} rows", count)
        )
        return items.format(count=formatting.exact(count)) + (f" ({formatting.money(amount)})" if amount else "")

    yield info("new-claims", _("New: {items}.").format(items=counted(found.new, found.new_amount)))
    if found.changed:
        yield info(
            "changed-claims", _("With a changed amount: {items}.").format(items=counted(found.changed, found.change))
        )
    if found.gone:
        text = _("No longer there: {items}.").format(items=counted(found.gone, found.gone_amount))
        if found.gone > _MANY_GONE * found.before:
            replaces = _("The file takes the place of the old claims: it is not added to them.")
            yield warning("claims-gone", f"{text} {replaces}")
        else:
            yield info("claims-gone", text)


def _column_notes(absent: list[str], spare: tuple[str, ...]) -> Iterator[Note]:
    if absent:
        yield warning(
            "columns-missing", _("Columns that are missing: {names}.").format(names=listed(map(quoted, absent)))
        )
    if spare:
        yield info("columns-new", _("New columns: {names}.").format(names=listed(map(quoted, spare))))


def _step_notes(old: ProjectTable, repeated: int) -> Iterator[Note]:
    if repeated:
        text = ngettext("{count} transformation was repeated.", "{count} transformations were repeated.", repeated)
        yield info("steps-repeated", text.format(count=repeated))
    for step in (each for each in old.steps if each.options.get("to_date")):
        text = _("The step {step} still brings the amounts to {date}. Make it again for a later date.")
        yield warning(
            "step-dated", text.format(step=quoted(step.label), date=formatting.date(str(step.options["to_date"])))
        )
    by_hand = Counter(step.label for step in old.steps if step.action == BY_HAND)
    if by_hand:
        edits = listed(label if count == 1 else f"{label} ({count})" for label, count in by_hand.items())
        yield warning("edits-lost", _("These edits by hand cannot be carried over: {edits}.").format(edits=edits))
    elif old.table.source.edited and not old.steps:
        yield warning(
            "edits-lost", _("The old claims were edited in an earlier agloss. Those edits cannot be carried over.")
        )
