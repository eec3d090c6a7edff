"""A list of programmes, with the terms of one in view under a diagram of who pays what."""

from contextlib import suppress
from dataclasses import replace

from agloss.analyses.decisions.names import entry_names, numbered_name
from agloss.analyses.decisions.options import Terms
from agloss.analyses.framework.options import Spec
from agloss.data.limits import MOST_COVERS
from agloss.gui.forms.cover_diagram import CoverDiagram
from agloss.gui.forms.editor_form import EditorForm
from agloss.gui.forms.editors import Context, Editor
from agloss.gui.widgets import ComboBox, button, column, holding, row, tooltip
from agloss.text.language import _
from agloss.text.messages import InputError


class ProgrammeEditor(Editor):
    def __init__(self, spec: Spec, form: EditorForm) -> None:
        super().__init__(spec, optional=False)
        self.form, self.box, self.diagram = form, ComboBox(), CoverDiagram()
        self._entries: list[Terms] = []
        self._position = 0
        self.add, self.add_part = button(_("Add"), self._add), button(_("Add a part"), self._add_part)
        self.remove = button(_("Remove"), self._remove)
        self.add.setToolTip(tooltip(_("Another programme, starting from these terms.")))
        self.add_part.setToolTip(tooltip(_("More terms for this programme: another sector's, or a higher layer.")))
        for each in (self.add, self.add_part, self.remove):
            each.setMinimumWidth(each.fontMetrics().horizontalAdvance(each.text()) + 12)
        self._details = holding(column(self.diagram, form, spacing=4))
        self.setLayout(column(self.box, row(self.add, self.add_part, self.remove, spacing=3), self._details))
        self.setFocusProxy(self.add)
        self.box.activated.connect(self._choose)
        form.edited.connect(self._take_terms)

    def value(self) -> tuple[Terms, ...]:
        if self._entries:
            self._entries[self._position] = self.form.options(point_out=False)
        return tuple(self._entries)

    def set_value(self, value: tuple[Terms, ...]) -> None:
        self._entries = list(value)
        self._show(min(self._position, max(len(value) - 1, 0)))

    def set_context(self, context: Context) -> None:
        self.form.set_context(context)

    def _show(self, position: int) -> None:
        self._position = position
        if self._entries:
            self.form.set_options(self._entries[position])
        self._refresh()

    def _refresh(self) -> None:
        names = entry_names(self._entries)
        part = _("{name}, part {number}")
        self.box.offer(
            [
                (
                    position,
                    part.format(name=name, number=names[: position + 1].count(name)) if names.count(name) > 1 else name,
                )
                for position, name in enumerate(names)
            ]
        )
        self.box.choose(self._position)
        for widget in (self.box, self.add_part, self.remove, self._details):
            widget.setVisible(bool(names))
        for widget in (self.add, self.add_part):
            widget.setEnabled(len(names) < MOST_COVERS)
        self.add.setText(_("Add") if names else _("Add a programme"))
        if names:
            self.diagram.show_terms(self._entries[self._position])

    def _take_terms(self) -> None:
        with suppress(InputError):
            self.value()
            self._refresh()
        self.edited.emit()

    def _is_valid(self) -> bool:
        """The terms in view cannot be left while one of them is wrong, or what was typed would be lost."""
        try:
            if self._entries:
                self.form.options()
        except InputError:
            self.box.choose(self._position)
            return False
        return True

    def _choose(self, position: int) -> None:
        if self._is_valid():
            self._show(position)

    def _append(self, terms: Terms) -> None:
        self._entries.append(terms)
        self._show(len(self._entries) - 1)
        self.form.editors["deductible"].setFocus()
        self.edited.emit()

    def _add(self) -> None:
        if self._is_valid():
            self._append(replace(self._entries[self._position] if self._entries else Terms(), name=None, premium=None))

    def _add_part(self) -> None:
        """Parts are joined by a name, which the terms of one of them would not fit."""
        if self._is_valid():
            terms, taken = self._entries[self._position], entry_names(self._entries)
            free = next(name for name in map(numbered_name, range(MOST_COVERS + 1)) if name not in taken)
            terms = self._entries[self._position] = replace(terms, name=terms.name or free)
            top = (terms.deductible or 0) + terms.limit if terms.limit else terms.deductible
            self._append(Terms(terms.name, terms.sector, top, basis=terms.basis, expenses=terms.expenses))

    def _remove(self) -> None:
        del self._entries[self._position]
        self._show(max(self._position - 1, 0))
        self.edited.emit()
