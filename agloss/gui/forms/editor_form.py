"""An editor for each field of an options dataclass, under its label."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from agloss.analyses.framework.options import MORE_OPTIONS, Spec, default_of, shown_specs
from agloss.gui.forms.editors import Context, Editor
from agloss.gui.widgets import MARGIN, Fold, Label, column, holding
from agloss.text.language import _
from agloss.text.messages import InputError


class EditorMaker(Protocol):
    def __call__(self, spec: Spec, context: Context, *, optional: bool) -> Editor: ...


class EditorForm(QWidget):
    edited = Signal()

    def __init__(self, options: Any, context: Context, make_editor: EditorMaker, extra: QWidget | None = None) -> None:
        """`extra` goes between the usual options and the folded ones."""
        super().__init__()
        self._options, defaults = options, type(options)()
        self.editors: dict[str, Editor] = {}
        groups: dict[str, QVBoxLayout] = {"": column(spacing=MARGIN)}
        for key, spec in shown_specs(options).items():
            editor = self.editors[key] = make_editor(spec, context, optional=getattr(defaults, key) is None)
            editor.edited.connect(self._follow_defaults)
            label = Label(_(spec.label))
            label.setToolTip(editor.toolTip())
            groups.setdefault(spec.group, column(spacing=MARGIN)).addLayout(column(label, editor, spacing=2))
        usual = groups.pop("")
        if extra:
            usual.addWidget(extra)
        self.folds = {name: Fold(_(name), holding(groups[name])) for name in sorted(groups, key=MORE_OPTIONS.__eq__)}
        own, of_model = getattr(options, "OWN_GROUPS", self.folds), column(spacing=MARGIN)
        for name, fold in self.folds.items():
            (usual if name in own else of_model).addWidget(fold)
        of_model.setContentsMargins(8, 0, 0, 0)
        self.model_fold = Fold(_("The model"), holding(of_model)) if of_model.count() else None
        if self.model_fold:
            usual.addWidget(self.model_fold)
        self.setLayout(usual)
        self.set_options(options)

    def set_context(self, context: Context) -> None:
        for editor in self.editors.values():
            editor.set_context(context)

    def set_options(self, options: Any) -> None:
        """A fold opens if it holds something that was set, unless it is only a matter of computing."""
        self._options = options
        for key, editor in self.editors.items():
            editor.set_value(getattr(options, key))
            is_set = getattr(options, key) != default_of(options, key) or editor.shows_example
            if is_set and editor.spec.group != MORE_OPTIONS:
                self._reveal(editor)

    def options(self, *, point_out: bool = True) -> Any:
        """Or an `InputError` that names the entry at fault, which is then given the focus."""
        values = {}
        for key, editor in self.editors.items():
            try:
                values[key] = editor.value()
            except InputError as error:
                if point_out:
                    self.point_out(key)
                raise InputError(f"{_(editor.spec.label)}: {error}") from None
        return replace(self._options, **values)

    def point_out(self, key: str) -> None:
        self._reveal(self.editors[key])
        self.editors[key].setFocus()

    def _follow_defaults(self) -> None:
        """An option that stood at its default moves with it, when the one that rules that default out is changed."""
        with suppress(InputError):
            before, self._options = self._options, self.options(point_out=False)
            for key, editor in self.editors.items():
                was, now = default_of(before, key), default_of(self._options, key)
                if was != now and editor.value() == was:
                    editor.set_value(now)
        self.edited.emit()

    def _reveal(self, editor: Editor) -> None:
        if editor.spec.group:
            self.folds[editor.spec.group].heading.setChecked(True)
        if self.model_fold and self.model_fold.isAncestorOf(editor):
            self.model_fold.heading.setChecked(True)
