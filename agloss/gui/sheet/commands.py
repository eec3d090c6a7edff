"""What the Edit menu does to the sheet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from agloss.analyses.framework.fields import SectorRenaming, Text
from agloss.analyses.framework.options import given_options, option, specs
from agloss.analyses.transforms.arithmetic import Condition
from agloss.analyses.transforms.transform import Sheet, Transform
from agloss.core.arrays import Flags, Integers
from agloss.data.editing import cells, structure
from agloss.data.editing.cells import Block
from agloss.data.editing.edits import Change
from agloss.data.editing.matching import Comparison
from agloss.data.roles.roles import Role
from agloss.data.table.cells import Conventions, converted
from agloss.data.table.column import Doubt, Kind
from agloss.data.writing.tables import clipboard_text
from agloss.gui.doubts import ask_about
from agloss.gui.forms.context import form_context, with_sectors
from agloss.gui.forms.editors import Context
from agloss.gui.forms.form_dialog import FormDialog
from agloss.gui.sheet.find_dialog import FindDialog
from agloss.gui.sheet.model import SPARE_ROWS
from agloss.gui.sheet.page import SheetPage
from agloss.project.steps import DELETE, RENAME, RETYPE, SORT, Step
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

# A spreadsheet could not take more.
MOST_COPIED_CELLS = 10_000_000
_LONG_PASTE = 50_000
EDITING_TOPIC, TRANSFORMS_TOPIC = "sheet.md#editing", "sheet.md#transformations"


@dataclass(frozen=True)
class _Name:
    name: str = option("", N_("New name"), N_("No other column may have it."), Text())


class SheetCommands:
    def __init__(self, page: SheetPage) -> None:
        self._page, self._document = page, page.document
        self._finder: FindDialog | None = None

    @property
    def column(self) -> int:
        return min(max(self._page.view.currentIndex().column(), 0), len(self._document.table.columns) - 1)

    def copy(self, then: Callable[[], None] | None = None) -> None:
        blocks = self._page.blocks()

        def text(sheet: Sheet) -> str:
            rows, columns = _rectangle(blocks())
            if len(rows) * len(columns) > MOST_COPIED_CELLS:
                message = _("That is more than the limit of {limit} cells to copy. Save the claims as a file instead.")
                raise InputError(message.format(limit=formatting.exact(MOST_COPIED_CELLS)))
            chosen = replace(sheet.table, columns=tuple(sheet.table.columns[position] for position in columns))
            return clipboard_text(chosen.take(rows), sheet.work) if len(rows) else ""

        def deliver(copied: str) -> None:
            QGuiApplication.clipboard().setText(copied)
            if then:
                then()

        self._document.compute(text, deliver)

    def cut(self) -> None:
        self.copy(then=self.clear)

    def paste(self) -> None:
        """One cell fills the selection; more go in from its corner, and the sheet grows to hold them."""
        text, areas, model = QGuiApplication.clipboard().text(), self._page.view.areas(), self._page.model
        if not text or not areas:
            self._document.refused.emit(InputError(_("Copy some cells first, then select where they go.")))
            return
        area, positions, in_view = areas[0], model.positions, model.rows_in_view

        def change(sheet: Sheet) -> Change:
            texts = cells.split_clipboard(text)
            # Empty rows are pasted only over data, and none is left between the data and what is pasted below it.
            start = min(area.rows.start, in_view)
            while len(texts) > max(in_view - start, 1) and not any(texts[-1]):
                texts.pop()
            if len(texts) == len(texts[0]) == 1:
                # Selecting a whole column takes in the empty rows after the data, which are not meant.
                whole = area.rows.stop >= in_view + SPARE_ROWS and area.rows.start < in_view
                block = Block(positions(start, in_view if whole else start + len(area.rows)), area.columns)
                texts = [texts[0] * len(area.columns)]
            else:
                columns = range(area.columns.start, area.columns.start + len(texts[0]))
                block = Block(positions(start, start + len(texts)), columns)
            return cells.enter(sheet.table, _("Paste"), block, texts, sheet.conventions, sheet.work)

        self._document.perform(change, quick=False if len(text) > _LONG_PASTE else None)

    def clear(self) -> None:
        if blocks := self._selected():
            self._document.perform(lambda sheet: cells.clear(sheet.table, blocks()))

    def fill_down(self) -> None:
        areas, positions, in_view = self._page.view.areas(), self._page.model.positions, self._page.model.rows_in_view

        def change(sheet: Sheet) -> Change:
            ends = [in_view if area.rows.stop >= in_view + SPARE_ROWS else area.rows.stop for area in areas]
            blocks = [
                Block(positions(area.rows.start, end), area.columns) for area, end in zip(areas, ends, strict=True)
            ]
            return cells.fill_down(sheet.table, blocks)

        self._document.perform(change)

    def insert_rows(self) -> None:
        rows = next((area.rows for area in self._page.view.areas()), range(1))
        position = min(self._page.model.position(rows.start), len(self._document.table))
        count = 1 if len(rows) >= self._page.model.rowCount() else len(rows)
        self._document.perform(lambda sheet: structure.insert_rows(sheet.table, position, count))

    def delete_rows(self) -> None:
        if blocks := self._selected():
            self._document.perform(lambda sheet: structure.delete_rows(_union([block.rows for block in blocks()])))

    def insert_column(self, offset: int) -> None:
        position = self.column + offset
        self._document.perform(lambda sheet: structure.insert_column(sheet.table, position))

    def delete_columns(self) -> None:
        positions = {position for area in self._page.view.areas() for position in area.columns} or {self.column}
        step = Step(DELETE, {"columns": [self._document.table.names[position] for position in sorted(positions)]})
        self._document.perform(
            lambda sheet: structure.delete_columns(sheet.table, sheet.roles, positions), quick=True, step=step
        )

    def rename_column(self) -> None:
        position = self.column

        def rename(sheet: Sheet, options: _Name) -> Change:
            return structure.rename_column(sheet.table, sheet.roles, position, options.name)

        old, context = self._document.table.names[position], form_context(self._document)
        self._ask(_("Rename column"), "", _Name(old), context, rename, Step(RENAME, {"column": old}))

    def change_kind(self, kind: Kind) -> None:
        position = self.column

        def convert(conventions: Conventions) -> None:
            self._document.perform(
                lambda sheet: structure.change_kind(sheet.table, position, kind, conventions, sheet.work),
                step=Step(RETYPE, {"column": self._document.table.names[position], "type": kind.value}),
            )

        def settle(doubt: Doubt | None) -> None:
            conventions = ask_about(self._page, self._document.table.names[position], doubt) if doubt else Conventions()
            if conventions:
                convert(conventions)

        self._document.compute(
            lambda sheet: converted(sheet.table.columns[position], kind, Conventions(), sheet.work).doubt, settle
        )

    def set_role(self, role: Role | None) -> None:
        name, roles = self._document.table.names[self.column], self._document.roles
        self._document.set_roles(roles.assigned(role, name) if role else roles.without_column(name))

    def sort(self, *, descending: bool) -> None:
        position = self.column
        self._document.perform(
            lambda sheet: structure.sort_rows(sheet.table, sheet.roles, position, descending=descending),
            step=Step(SORT, {"column": self._document.table.names[position], "descending": descending}),
        )

    def filter(self) -> None:
        def apply(condition: Condition, done: Callable[[], None]) -> None:
            def narrow(matching: Flags) -> None:
                self._page.conditions.append(condition)
                self._page.model.keep_only(matching)
                done()

            self._document.compute(condition.rows, narrow)

        view = self._page.view
        cell = view.currentIndex().data(Qt.ItemDataRole.EditRole) or None
        start = Condition(self._document.table.names[self.column], Comparison.EQUAL, cell)
        description = _("Shows only the rows that meet the condition. You can then have analyses use only those.")
        FormDialog(
            self._page,
            self._document,
            _("Filter"),
            description,
            start,
            form_context(self._document),
            apply,
            EDITING_TOPIC,
        ).open()

    def find(self) -> None:
        self._finder = self._finder or FindDialog(self._page)
        self._finder.show()
        self._finder.activateWindow()

    def transform(self, transform: Transform) -> None:
        def show(context: Context) -> None:
            self._ask(
                _(transform.title),
                _(transform.description),
                transform.options(),
                context,
                transform.run,
                Step(transform.name),
                TRANSFORMS_TOPIC,
            )

        if any(isinstance(spec.field, SectorRenaming) for spec in specs(transform.options).values()):
            with_sectors(self._document, show)
        else:
            show(form_context(self._document))

    def _ask(
        self,
        title: str,
        description: str,
        options: Any,
        context: Context,
        make: Callable[[Sheet, Any], Change],
        step: Step,
        topic: str = EDITING_TOPIC,
    ) -> None:
        def act(chosen: Any, done: Callable[[], None]) -> None:
            repeatable = replace(step, options={**step.options, **given_options(chosen)})
            self._document.perform(lambda sheet: make(sheet, chosen), then=done, step=repeatable)

        FormDialog(self._page, self._document, title, description, options, context, act, topic).open()

    def _selected(self) -> Callable[[], list[Block]] | None:
        has_data = any(area.rows.start < self._page.model.rows_in_view for area in self._page.view.areas())
        return self._page.blocks() if has_data else None


def _union(parts: list[Integers]) -> Integers:
    return parts[0] if len(parts) == 1 else np.unique(np.concatenate([np.zeros(0, dtype=int), *parts]))


def _rectangle(blocks: list[Block]) -> tuple[Integers, list[int]]:
    """Several blocks can be copied together if they have the same rows, or the same columns."""
    rows = _union([block.rows for block in blocks])
    columns = sorted({position for block in blocks for position in block.columns})
    for position in columns:
        if len(_union([block.rows for block in blocks if position in block.columns])) < len(rows):
            raise InputError(_("These cells do not line up. Copy one block, or blocks with the same rows or columns."))
    return rows, columns
