"""Starting the application."""

import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from agloss.data import formatting
from agloss.data.resources import RESOURCES


def launch(file: Path | None = None) -> int:
    application = QApplication(["agloss"])
    application.setApplicationName("agloss")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "agloss.svg")))
    application.setStyle("Fusion")
    formatting.use_locale(QLocale.system().name())
    from agloss.gui.dialogs import show_failure
    from agloss.gui.preferences import usual_home
    from agloss.gui.window import MainWindow

    window = MainWindow(usual_home())

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        show_failure(window, error)

    sys.excepthook = report
    window.show()
    QTimer.singleShot(0, window, lambda: window.begin(file))
    return application.exec()
