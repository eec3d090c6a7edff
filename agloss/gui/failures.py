"""What happens when agloss itself goes wrong: a line in the log, and one dialog with the details."""

import faulthandler
import logging
import platform
import sys
import threading
import traceback
from contextlib import suppress
from importlib.metadata import version
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from agloss.gui import dialogs
from agloss.gui.widgets import MARGIN, Label, column
from agloss.text.language import _
from agloss.text.messages import InputError

LOG = logging.getLogger("agloss")
_LOG_BYTES = 1_000_000


def start_log(home: Path) -> None:
    """Without a folder that can be written, agloss still runs."""
    with suppress(OSError):
        home.mkdir(parents=True, exist_ok=True, mode=0o700)
        handler = RotatingFileHandler(home / "agloss.log", maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        LOG.addHandler(handler)
        # A crash inside Qt leaves no exception. Its file must stay open, which the rotating one does not.
        faulthandler.enable((home / "crashes.log").open("a"))


def show_failure(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        dialogs.warn(parent, str(error))
        return
    system = f"agloss {version('agloss')}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    details = "".join([system, "\n", *traceback.format_exception(error)])
    LOG.error("%s", details)
    window = parent.window()
    # An error in painting comes again with every frame.
    if not any(each.isVisible() for each in window.findChildren(FailureDialog)):
        FailureDialog(window, dialogs.failure_text(error), details).open()


class FailureDialog(QDialog):
    def __init__(self, parent: QWidget, text: str, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("agloss")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.details = QPlainTextEdit(details, readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName(_("Details"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        copy = buttons.addButton(_("Copy the details"), QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(details))
        buttons.rejected.connect(self.reject)
        advice = _("Your work is still here. Save it, and pass these details on to whoever supports agloss for you.")
        logs = [each.baseFilename for each in LOG.handlers if isinstance(each, RotatingFileHandler)]
        places = [Label(_("They are also in {file}.").format(file=file), faint=True).selectable() for file in logs]
        self.setLayout(column(Label(text, bold=True), Label(advice), self.details, *places, buttons, margin=MARGIN))
        self.resize(600, 400)


class Catcher(QObject):
    """Brings every uncaught exception, of any thread, to the window's."""

    caught = Signal(BaseException)

    def install(self) -> None:
        sys.excepthook = self._take
        threading.excepthook = lambda hook: self._take(hook.exc_type, hook.exc_value, hook.exc_traceback)

    def _take(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        self.caught.emit(error or kind())
