"""Development factors: typed, pasted, or taken from a triangle."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMenu, QToolButton

from agloss.analyses.framework.options import Spec
from agloss.core.work import Work
from agloss.data.triangles.factors import factors_in_file
from agloss.gui.failures import show_failure
from agloss.gui.forms.editors import Context, LineEditor
from agloss.gui.tasks import Runner
from agloss.gui.widgets import without_shortcut
from agloss.project.file import EXTENSION, read_project
from agloss.text.language import _
from agloss.text.messages import InputError


class PatternEditor(LineEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.runner, self.button = Runner(self), QToolButton()
        self.button.setText(_("Triangle…"))
        self.button.setToolTip(_("Take the factors of a run-off triangle"))
        self.button.clicked.connect(self._offer_triangles)
        self.runner.failed.connect(lambda error: show_failure(self, error))
        self.row.addWidget(self.button)

    def set_context(self, context: Context) -> None:
        self._patterns = context.patterns

    def _offer_triangles(self) -> None:
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, factors in self._patterns().items():
            menu.addAction(without_shortcut(title), partial(self._take, factors))
        menu.addAction(_("A triangle in another file or project…"), self._read)
        menu.popup(self.button.mapToGlobal(self.button.rect().bottomLeft()))

    def _read(self) -> None:
        name, _kind = QFileDialog.getOpenFileName(self, _("Take the factors of a run-off triangle"))
        if name:
            self.runner.start(_("Reading"), partial(factors_in, Path(name)), self._take)

    def _take(self, factors: Sequence[float]) -> None:
        self.set_value(tuple(factors))
        self.edited.emit()


def factors_in(path: Path, work: Work) -> Sequence[float]:
    """A project has the pattern that was selected in it, where a plain file has only the chain ladder's."""
    if path.suffix.lower() != EXTENSION:
        return factors_in_file(path, work)
    results = [each.result for each in read_project(path, work).analyses if each.result]
    patterns = {each.report.factors_to_ultimate for each in results if each.is_current} - {()}
    if len(patterns) != 1:
        message = _(
            "{file} must have one up-to-date triangle of yearly origins. Open it, and copy the factors from there."
        )
        raise InputError(message.format(file=path.name))
    return patterns.pop()
