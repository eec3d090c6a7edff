"""Questions and messages in boxes of their own."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from agloss.text.language import _
from agloss.text.messages import InputError


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "agloss", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def failure_text(error: BaseException) -> str:
    if isinstance(error, InputError):
        # The window's users have no study to write.
        return re.sub(r" \(" + _("in a study:") + r"[^)]*\)", "", str(error))
    if isinstance(error, MemoryError):
        return _("There is not enough memory for this. Close other programs, or work with fewer claims or periods.")
    return _("Something went wrong in agloss itself ({error}). Your claims are unchanged.").format(error=repr(error))


def warn(parent: QWidget, text: str) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def tell(parent: QWidget, text: str) -> None:
    box = _box(parent, QMessageBox.Icon.Information, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, question: str, *answers: str, risky: bool = False) -> int | None:
    """The position of the answer chosen, or None for Cancel. The first is the default, unless it is `risky`."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    cancel = box.addButton(_("Cancel"), QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(cancel if risky else buttons[0])
    box.setEscapeButton(cancel)
    box.exec()
    chosen = next((index for index, each in enumerate(buttons) if each is box.clickedButton()), None)
    box.deleteLater()
    return chosen
