"""What exporting needs of Qt: an application, its thread, and fonts that measure the same on every device."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThread, Signal
from PySide6.QtGui import QFont, QFontInfo, QGuiApplication, QRawFont
from PySide6.QtWidgets import QApplication

from agloss.core.work import Work
from agloss.text.language import _
from agloss.text.messages import InputError

Outcome = TypeVar("Outcome")

# Paper is measured in pixels of this resolution, as in a web page.
PAPER_DPI = 96


def start_without_window() -> None:
    """For the command line. It needs no display, and ignores one that is named but not there."""
    if QApplication.instance() is None:
        # The other systems always have their own platform, and only it finds their fonts.
        platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
        os.environ.pop("QT_QPA_PLATFORMTHEME", None)
        QApplication(["agloss", *platform])
    if not QRawFont.fromFont(paper_font(12)).supportsCharacter(ord("a")):
        raise InputError(_("There is no font to write the report in. Install one, such as Debian's fonts-dejavu-core."))


def paper_font(pixels: int, *, bold: bool = False) -> QFont:
    font = QFont(QFontInfo(QGuiApplication.font()).family())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class _Errand(QObject):
    sent = Signal()

    def __init__(self, function: Callable[[], Any]) -> None:
        super().__init__()
        self._function = function
        self.outcome: Future[Any] = Future()

    def run(self) -> None:
        self.deleteLater()
        if self.outcome.set_running_or_notify_cancel():
            try:
                self.outcome.set_result(self._function())
            except Exception as error:
                self.outcome.set_exception(error)


def on_window_thread(function: Callable[[], Outcome], work: Work) -> Outcome:
    """For the short steps of a worker's task that need widgets."""
    application = QApplication.instance()
    assert application
    if QThread.isMainThread():
        return function()
    errand = _Errand(function)
    outcome = errand.outcome
    errand.moveToThread(application.thread())
    errand.sent.connect(errand.run, Qt.ConnectionType.QueuedConnection)
    errand.sent.emit()
    try:
        # A window that is closing waits for this worker, and runs no errand.
        while not wait([outcome], timeout=0.05).done:
            work.check()
    finally:
        outcome.cancel()
    return outcome.result()
