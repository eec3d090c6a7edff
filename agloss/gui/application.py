"""Starting the application. A window appears at once, and the numerical libraries load behind it."""

import gc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow

from agloss.gui.failures import Catcher, show_failure, start_log
from agloss.gui.preferences import Preferences, usual_home
from agloss.gui.translation import speak
from agloss.gui.welcome import Welcome
from agloss.text.language import _
from agloss.text.resources import RESOURCES

if TYPE_CHECKING:
    from agloss.gui.window import MainWindow

_POLL_MS = 10


class Start(QMainWindow):
    """Looks like the main window, and gives way to it. A button pressed meanwhile acts once that is there."""

    def __init__(self, preferences: Preferences, file: Path | None) -> None:
        super().__init__()
        self._preferences, self._file, self._action = preferences, file, ""
        self.main: MainWindow | None = None
        self.setWindowTitle("agloss")
        self.welcome = Welcome(self._remember, self.open, preferences.read().recent)
        self.setCentralWidget(self.welcome)
        for title in (_("&File"), _("&Edit"), _("&Graphs"), _("&Analysis"), _("&Help")):
            self.menuBar().addMenu(title).setEnabled(False)
        self.statusBar().showMessage(_("Starting…"))
        preferences.place(self)
        self.catcher = Catcher(self)
        self.catcher.caught.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def load(self) -> None:
        """Once this window is showing."""
        self.catcher.install()
        # A collection started by the loading thread would destroy Qt's objects there.
        gc.disable()
        loader = ThreadPoolExecutor(1, "agloss-loader")
        self._loading = loader.submit(import_module, "agloss.analyses.studies.catalogue")
        loader.shutdown(wait=False)
        self._take_over()

    def open(self, file: Path) -> None:
        if self.main:
            self.main.files.open(file)
        else:
            self._file = file

    def _remember(self, action: str) -> None:
        self._action = action

    def _take_over(self) -> None:
        if not self._loading.done():
            QTimer.singleShot(_POLL_MS, self, self._take_over)
            return
        self._loading.result()
        gc.enable()
        if self.isVisible():
            from agloss.gui.window import MainWindow

            self.main = MainWindow(self._preferences.home)
            self.main.restoreGeometry(self.saveGeometry())
            self.main.show()
            self.hide()
            QTimer.singleShot(0, self.main, partial(self.main.begin, self._file, self._action))

    def _report(self, error: BaseException) -> None:
        show_failure(self.main or self, error)
        if self.main:
            self.main.recovery.copy_now()


class _Application(QApplication):
    start: Start | None = None

    def event(self, event: Any) -> bool:
        """macOS hands over a file that was double-clicked as an event, not as an argument."""
        if event.type() == QEvent.Type.FileOpen and isinstance(event, QFileOpenEvent) and self.start:
            self.start.open(Path(event.file()))
        return super().event(event)


def show_start(file: Path | None) -> tuple[QApplication, Start]:
    application = _Application(["agloss"])
    application.setApplicationName("agloss")
    application.setDesktopFileName("agloss")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "agloss.svg")))
    application.setStyle("Fusion")
    preferences = Preferences(usual_home())
    start_log(preferences.home)
    speak(application, preferences.read().language)
    start = application.start = Start(preferences, file)
    start.show()
    application.processEvents()
    return application, start


def launch(file: Path | None = None) -> int:
    application, start = show_start(file)
    QTimer.singleShot(0, start, start.load)
    return application.exec()
