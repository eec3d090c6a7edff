"""The form of any options dataclass."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from agloss.analyses import fields
from agloss.analyses.options import Spec, specs
from agloss.data.language import _
from agloss.data.messages import InputError
from agloss.gui.forms.editors import BoundEditor, ChoiceEditor, ColumnEditor, Context, Editor, HorizonEditor, LineEditor
from agloss.gui.forms.factor_editor import FactorEditor
from agloss.gui.forms.layer_editor import LayerEditor
from agloss.gui.forms.renaming_editor import RenamingEditor
from agloss.gui.widgets import Fold, Label, column, holding, tooltip

_EDITORS: dict[type[fields.Field], type[Editor]] = {
    fields.Choice: ChoiceEditor,
    fields.Boolean: ChoiceEditor,
    fields.ColumnName: ColumnEditor,
    fields.FlagColumn: ColumnEditor,
    fields.Bound: BoundEditor,
    fields.Factor: FactorEditor,
    fields.HorizonField: HorizonEditor,
    fields.CutPoints: LayerEditor,
    fields.SectorRenaming: RenamingEditor,
}


def make_editor(spec: Spec, context: Context, *, optional: bool, one_line: bool = False) -> Editor:
    kind = _EDITORS.get(type(spec.field), LineEditor)
    editor = (LineEditor if one_line and kind is LayerEditor else kind)(spec, optional)
    editor.setToolTip(tooltip(_(spec.help)))
    (editor.focusProxy() or editor).setAccessibleName(_(spec.label))
    editor.set_context(context)
    return editor


class Form(QWidget):
    edited = Signal()

    def __init__(self, options: Any, context: Context, extra: QWidget | None = None) -> None:
        """`extra` goes between the usual options and the folded ones."""
        super().__init__()
        self._kind = type(options)
        defaults = self._kind()
        self.editors: dict[str, Editor] = {}
        usual, advanced = column(spacing=10), column(spacing=10)
        for key, spec in specs(options).items():
            editor = self.editors[key] = make_editor(spec, context, optional=getattr(defaults, key) is None)
            editor.set_value(getattr(options, key))
            editor.edited.connect(self.edited)
            label = Label(_(spec.label))
            label.setToolTip(editor.toolTip())
            (advanced if spec.advanced else usual).addLayout(column(label, editor, spacing=2))
        if extra:
            usual.addWidget(extra)
        self.fold = Fold(_("More options"), holding(advanced))
        usual.addWidget(self.fold)
        self.fold.setVisible(advanced.count() > 0)
        self.setLayout(usual)

    def set_context(self, context: Context) -> None:
        for editor in self.editors.values():
            editor.set_context(context)

    def options(self, *, point_out: bool = True) -> Any:
        """Or an `InputError` that names the entry at fault, which is then given the focus."""
        values = {}
        for key, editor in self.editors.items():
            try:
                values[key] = editor.value()
            except InputError as error:
                if point_out:
                    self.fold.heading.setChecked(self.fold.heading.isChecked() or editor.spec.advanced)
                    editor.setFocus()
                raise InputError(f"{_(editor.spec.label)}: {error}") from None
        return self._kind(**values)
