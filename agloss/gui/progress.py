"""A task's progress bar."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from agloss.gui.tasks import Runner
from agloss.gui.widgets import Elided, button, row
from agloss.text.language import _


class Progress(QWidget):
    """A runner's progress and its Cancel button. Work that is over in a moment never shows it."""

    def __init__(self, runner: Runner, delay_ms: int = 100) -> None:
        super().__init__()
        self._runner = runner
        self.label = Elided()
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setFixedSize(110, 12)
        self.cancel = button(_("Cancel"), runner.cancel)
        self.setLayout(row(self.label, self._bar, self.cancel))
        self.hide()
        self._delay = QTimer(self, singleShot=True, interval=delay_ms)
        self._delay.timeout.connect(self.show)
        runner.busy_changed.connect(self._follow)
        runner.progressed.connect(self._advance)

    def _advance(self, fraction: float) -> None:
        self._bar.setValue(int(1000 * fraction))

    def _follow(self, busy: bool) -> None:
        self.label.setText(self._runner.label)
        self._bar.setValue(0)
        if busy:
            self._delay.start()
        else:
            self._delay.stop()
            self.hide()
