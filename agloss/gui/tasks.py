"""Work that runs off the window's thread."""

import gc
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal

from agloss.analyses.framework.analysis import threaded_work
from agloss.core.work import Cancelled, Work

Result = TypeVar("Result")

_POLL_MS = 15
_FINISHED = object()


@dataclass
class _Task:
    """All that the worker shares with the window. It holds nothing of Qt's."""

    job: Callable[[Work], Iterable[Any]]
    results: SimpleQueue[Any] = field(default_factory=SimpleQueue)
    cancelled: threading.Event = field(default_factory=threading.Event)
    progress: float = 0.0

    def run(self) -> None:
        try:
            with threaded_work(self._advance) as work:
                for result in self.job(work):
                    self.results.put(result)
        except Cancelled:
            pass
        except Exception as error:
            self.results.put(error)
        finally:
            self.results.put(_FINISHED)

    def _advance(self, fraction: float) -> None:
        if self.cancelled.is_set():
            raise Cancelled
        self.progress = max(self.progress, fraction)


class Runner(QObject):
    """Runs one task at a time. A new one cancels the last, whose results are then never delivered."""

    busy_changed = Signal(bool)
    progressed = Signal(float)
    failed = Signal(Exception)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.label = ""
        self._task: _Task | None = None
        self._deliver: Callable[[Any], None] = lambda result: None
        self._threads: list[threading.Thread] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(self, label: str, job: Callable[[Work], Result], deliver: Callable[[Result], None]) -> None:
        """`deliver` gets the result on the window's thread, once the runner is free again."""
        self.stream(label, lambda work: [_Last(job(work))], deliver)

    def stream(self, label: str, job: Callable[[Work], Iterable[Any]], deliver: Callable[[Any], None]) -> None:
        """As `start`, for a job that yields several results."""
        if self._task:
            self._task.cancelled.set()
        self.label, self._task, self._deliver = label, _Task(job), deliver
        thread = threading.Thread(target=self._task.run, name="agloss-task")
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        thread.start()
        self._timer.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._task:
            self._task.cancelled.set()
            self._finish()

    def shut_down(self) -> None:
        self.cancel()
        for thread in self._threads:
            thread.join()

    def _poll(self) -> None:
        task = self._task
        if task is None:
            return
        self.progressed.emit(task.progress)
        try:
            result = task.results.get_nowait()
        except Empty:
            return
        deliver = self._deliver
        if result is _FINISHED or isinstance(result, _Last | Exception):
            self._finish()
        if isinstance(result, Exception):
            self.failed.emit(result)
        elif result is not _FINISHED:
            deliver(result.value if isinstance(result, _Last) else result)

    def _finish(self) -> None:
        self._task, self._deliver = None, lambda result: None
        self._timer.stop()
        self.busy_changed.emit(False)


@dataclass(frozen=True)
class _Last:
    value: Any


def prepare_for_threads() -> None:
    """Settings of the whole process, without which worker threads could stall or crash the window."""
    # Qt calls into Python for every cell it paints, and would wait 5 ms for a busy worker each time.
    # Windows waits in whole milliseconds, and would spin on a wait of none.
    sys.setswitchinterval(0.0011 if sys.platform == "win32" else 0.0002)
    if gc.isenabled():
        # A collection started by a worker would destroy Qt's objects on the wrong thread.
        gc.disable()
        gc.freeze()
        timer = QTimer(QCoreApplication.instance(), interval=3000)
        timer.timeout.connect(lambda: gc.collect())
        timer.start()
