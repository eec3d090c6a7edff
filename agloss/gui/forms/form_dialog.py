"""A form in a dialog, which stays open until what it asks for has been done."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from agloss.gui.dialogs import failure_text
from agloss.gui.document import Document
from agloss.gui.forms.editors import Context
from agloss.gui.forms.form import Form
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.widgets import MARGIN, Bar, Label, column, ok_and_cancel, row
from agloss.text.messages import InputError


class FormDialog(QDialog):
    """`act(options, done)` starts the work on the document, and calls `done` once it has succeeded."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        title: str,
        description: str,
        options: Any,
        context: Context,
        act: Callable[[Any, Callable[[], None]], None],
        topic: str,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self._document, self._act = document, act
        self.form, self.error = Form(options, context), Bar("error")
        progress = Progress(document.runner)
        self.setLayout(
            column(
                Label(description),
                self.form,
                self.error,
                None,
                row(progress, None, ok_and_cancel(self)),
                margin=MARGIN,
                spacing=MARGIN,
            )
        )
        document.refused.connect(self._show_error)
        offer_help(self, topic)

    def accept(self) -> None:
        self.error.say("")
        try:
            self._act(self.form.options(), super().accept)
        except InputError as error:
            self._show_error(error)

    def reject(self) -> None:
        self._document.runner.cancel()
        super().reject()

    def _show_error(self, error: Exception) -> None:
        self.error.say(failure_text(error))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
