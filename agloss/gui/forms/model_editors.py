"""Choosing families and mixtures, with no formula to type."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QSpinBox, QWidget

from agloss.analyses.fitting.fields import MOST_MODELS, ModelName, ModelNames, named_families
from agloss.analyses.fitting.names import capitalised, family_title, model_name, parse_model
from agloss.analyses.framework.options import Spec
from agloss.core.fitting.family import Family
from agloss.core.fitting.fit import MOST_COMPONENTS
from agloss.gui.forms.editors import ChoiceEditor, Editor
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import (
    MARGIN,
    Bar,
    Label,
    button,
    column,
    empty,
    holding,
    ok_and_cancel,
    remove_button,
    row,
)
from agloss.text.language import _
from agloss.text.messages import InputError

_A_MIXTURE = object()


class MixtureDialog(QDialog):
    def __init__(self, parent: QWidget, kinds: Sequence[Sequence[Family]], then: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Build a model"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._then, self.error = then, Bar("error")
        self.counts: dict[Family, QSpinBox] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        for place, families in enumerate(kinds):
            heading = _("For counts") if families[0].counts else _("For amounts and delays")
            grid.addWidget(Label(heading, bold=True, wrap=False), 0, 2 * place, 1, 2)
            for line, family in enumerate(families, start=1):
                box = self.counts[family] = QSpinBox(maximum=1 if family.fix else MOST_COMPONENTS)
                box.setAccessibleName(family_title(family))
                box.setFixedWidth(52)
                grid.addWidget(box, line, 2 * place)
                grid.addWidget(Label(capitalised(family_title(family)), wrap=False), line, 2 * place + 1)
        offer_help(self, "fitting.md#mixtures")
        text = _("How many components of each family? One in all is that family alone.")
        self.setLayout(column(Label(text), grid, self.error, ok_and_cancel(self), margin=MARGIN, spacing=MARGIN))

    def accept(self) -> None:
        name = model_name(tuple(family for family, box in self.counts.items() for _copy in range(box.value())))
        try:
            if not name:
                raise InputError(_("Give at least one component."))
            parse_model(name)
        except InputError as error:
            self.error.say(str(error))
            return
        self._then(name)
        super().accept()


class ModelEditor(ChoiceEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._value: str | None = None
        self.box.activated.disconnect(self.edited)
        self.box.activated.connect(self._choose)
        self.set_value(None if optional else next(iter(spec.field.words)))

    def raw(self) -> str | None:
        return self._value

    def set_value(self, value: str | None) -> None:
        field, self._value = self.spec.field, value
        own = [(value, field.text(value))] if value and value not in field.words else []
        self._offer([*field.words.items(), *own, (_A_MIXTURE, _("A mixture…"))])
        self.box.choose(value)

    def _choose(self) -> None:
        if self.box.chosen() is _A_MIXTURE:
            assert isinstance(self.spec.field, ModelName)
            self.box.choose(self._value)
            MixtureDialog(self, [named_families(counts=self.spec.field.counts)], self._take).open()
        else:
            self._take(self.box.chosen())

    def _take(self, value: str | None) -> None:
        self.set_value(value)
        self.edited.emit()


class ModelListEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._names: list[str] = []
        self._rows, self._unset = column(spacing=2), Label(_(spec.unset), faint=True)
        self.add = button(_("Add a model…"), self._build)
        self.setLayout(column(self._rows, self._unset, row(self.add, None), spacing=4))
        self.setFocusProxy(self.add)

    def raw(self) -> Any:
        return self._names or None

    def set_value(self, value: Sequence[str] | None) -> None:
        self._names = list(dict.fromkeys(value or ()))
        empty(self._rows)
        for name in self._names:
            others = [each for each in self._names if each != name]
            remove = remove_button(_("Remove this model"), partial(self._take, others))
            self._rows.addWidget(holding(row(Label(capitalised(ModelNames().text((name,)))), remove)))
        self._unset.setVisible(not self._names)
        self.add.setEnabled(len(self._names) < MOST_MODELS)

    def _build(self) -> None:
        kinds = [named_families(counts=False), named_families(counts=True)]
        MixtureDialog(self, kinds, lambda name: self._take([*self._names, name])).open()

    def _take(self, names: list[str]) -> None:
        self.set_value(names)
        self.edited.emit()
