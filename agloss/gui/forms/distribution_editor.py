"""A frequency or a severity: fitted to the claims, typed with its parameters, or a table of amounts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from agloss.analyses.fitting.fields import BEST, ModelName, named_families
from agloss.analyses.fitting.names import capitalised, family_title
from agloss.analyses.fitting.typed import (
    DISCRETE,
    AmountTable,
    DistributionField,
    GivenDistribution,
    TypedField,
    TypedPart,
)
from agloss.analyses.framework.options import Spec
from agloss.core.fitting.families import GAMMA, POISSON
from agloss.core.fitting.fit import MOST_COMPONENTS
from agloss.gui.forms.editors import Context, Editor
from agloss.gui.forms.model_editors import ModelEditor
from agloss.gui.forms.typed_text import typed_number, typed_numbers
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import (
    GAP,
    MARGIN,
    Bar,
    ComboBox,
    Label,
    button,
    column,
    holding,
    ok_and_cancel,
    remove_button,
    row,
)
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_FITTED, _TYPED = "fitted", "typed"


class PartEditor(QWidget):
    """One family with its parameters."""

    edited = Signal()
    removed = Signal()

    def __init__(self, part: TypedPart) -> None:
        super().__init__()
        self.box, self.lines = ComboBox(), dict[str, QLineEdit]()
        families = named_families(counts=part.family.counts)
        self.box.offer([(family, capitalised(family_title(family))) for family in families])
        self.box.setAccessibleName(_("Family"))
        self.box.choose(part.family)
        self.box.activated.connect(self._change_family)
        self._remove, self._form = remove_button(_("Remove this component"), self.removed.emit), QFormLayout()
        self._form.setVerticalSpacing(3)
        self.setLayout(column(row(self.box, self._remove), self._form, spacing=3))
        self._is_alone = True
        self._show({name: formatting.exact(value) for name, value in (part.named | {"weight": part.weight}).items()})

    def raw(self) -> dict[str, Any]:
        raw = {"family": self.box.chosen().name}
        for name, line in self.lines.items():
            try:
                raw[name] = 1 if name == "weight" and self._is_alone else typed_number(line.text())
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        return raw

    def set_alone(self, is_alone: bool) -> None:
        self._is_alone = is_alone
        self._remove.setVisible(not is_alone)
        self._form.setRowVisible(self.lines["weight"], not is_alone)

    def _change_family(self) -> None:
        self._show({name: line.text() for name, line in self.lines.items()})
        self.edited.emit()

    def _show(self, texts: dict[str, str]) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.lines = {name: QLineEdit(texts.get(name, "")) for name in (*self.box.chosen().parameters, "weight")}
        for name, line in self.lines.items():
            line.setAccessibleName(name)
            line.textEdited.connect(self.edited)
            self._form.addRow(Label(_("weight") if name == "weight" else name, wrap=False), line)
        self.set_alone(self._is_alone)


class DistributionEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        assert isinstance(spec.field, DistributionField)
        self._counts, self._has_claims, self._best_is_unset = spec.field.counts, True, True
        self.source, self.parts = ComboBox(), list[PartEditor]()
        table = [] if self._counts else [(DISCRETE, _("A table of amounts"))]
        self._names_models = not isinstance(spec.field, TypedField)
        fitted = _("Fitted to the claims") if self._names_models else _(spec.unset)
        self.source.offer([(_FITTED, fitted), (_TYPED, _("Typed")), *table])
        self.fitted = ModelEditor(replace(spec, field=ModelName(self._counts), unset=""), optional=False)
        self.fitted.box.setAccessibleName(_("Model"))
        self.add, self._parts = button(_("Add a component"), self._add), column(spacing=GAP)
        self.values = QLineEdit(placeholderText=_("Amounts: 1; 2; 5"))
        self.chances = QLineEdit(placeholderText=_("Their probabilities"))
        for line in (self.values, self.chances):
            line.setAccessibleName(line.placeholderText())
        self._panes = {
            _FITTED: self.fitted,
            _TYPED: holding(column(self._parts, row(self.add, None), spacing=4)),
            DISCRETE: holding(column(self.values, self.chances, spacing=4)),
        }
        self.setLayout(column(self.source, *self._panes.values(), spacing=4))
        self.setFocusProxy(self.source)
        self.source.activated.connect(self._show_pane)
        for signal in (self.source.activated, self.fitted.edited, self.values.textEdited, self.chances.textEdited):
            signal.connect(self.edited)
        self._append(self._example)

    @property
    def shows_example(self) -> bool:
        return not self._has_claims

    def raw(self) -> Any:
        if self.source.chosen() == _FITTED:
            return None if self.fitted.raw() == BEST and self._best_is_unset else self.fitted.raw()
        if self.source.chosen() == _TYPED:
            return [part.raw() for part in self.parts]
        values, chances = (typed_numbers(line.text()) for line in (self.values, self.chances))
        return {"family": DISCRETE, "values": values, "probabilities": chances}

    def set_context(self, context: Context) -> None:
        self._has_claims = len(context.table) > 0 or bool(context.sectors)

    def set_value(self, value: GivenDistribution | None) -> None:
        """With no claims open, the form starts on an example to type over."""
        self._best_is_unset = value != BEST
        if value is None or isinstance(value, str):
            self.source.choose(_FITTED if value or self._has_claims else _TYPED)
            self.fitted.set_value(value or BEST)
        elif isinstance(value, AmountTable):
            self.source.choose(DISCRETE)
            for line, numbers in ((self.values, value.values), (self.chances, value.probabilities)):
                line.setText("; ".join(map(formatting.exact, numbers)))
        else:
            self.source.choose(_TYPED)
            for part in list(self.parts):
                self._remove(part)
            for typed in value.parts:
                self._append(typed)
        self._show_pane()

    @property
    def _example(self) -> TypedPart:
        return TypedPart(POISSON, (4,)) if self._counts else TypedPart(GAMMA, (2, 500))

    def _show_pane(self) -> None:
        for source, pane in self._panes.items():
            pane.setVisible(source == self.source.chosen() and (source != _FITTED or self._names_models))

    def _add(self) -> None:
        self._append(replace(self._example, weight=0))
        self.parts[-1].box.setFocus()
        self.edited.emit()

    def _append(self, typed: TypedPart) -> None:
        part = PartEditor(typed)
        part.edited.connect(self.edited)
        part.removed.connect(partial(self._remove, part))
        part.removed.connect(self.edited)
        self.parts.append(part)
        self._parts.addWidget(part)
        self._refresh()

    def _remove(self, part: PartEditor) -> None:
        self.parts.remove(part)
        part.hide()
        part.deleteLater()
        self._refresh()

    def _refresh(self) -> None:
        self.add.setEnabled(len(self.parts) < MOST_COMPONENTS)
        for part in self.parts:
            part.set_alone(len(self.parts) == 1)


class DistributionButton(Editor):
    """For a cell of a grid, which has no room for the whole editor."""

    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._value: GivenDistribution | None = None
        self.button = button("", self._open)
        self.setLayout(row(self.button))
        self.setFocusProxy(self.button)

    def value(self) -> GivenDistribution | None:
        return self._value

    def set_value(self, value: GivenDistribution | None) -> None:
        self._value = value
        self.button.setText(_("Change…") if value else _("Type one…"))

    def _open(self) -> None:
        DistributionDialog(self, self._take).open()

    def _take(self, value: GivenDistribution | None) -> None:
        self.set_value(value)
        self.edited.emit()


class DistributionDialog(QDialog):
    def __init__(self, owner: DistributionButton, take: Callable[[GivenDistribution | None], None]) -> None:
        super().__init__(owner)
        self.setWindowTitle(_(owner.spec.label))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.editor, self.error, self._take = DistributionEditor(owner.spec, optional=True), Bar("error"), take
        self.editor.setToolTip(owner.toolTip())
        self.setLayout(
            column(Label(_(owner.spec.help)), self.editor, None, self.error, ok_and_cancel(self), margin=MARGIN)
        )
        self.editor.set_value(owner.value())
        self.resize(340, 300)
        offer_help(self, "programmes.md#your-own-assumptions")

    def accept(self) -> None:
        try:
            self._take(self.editor.value())
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()
