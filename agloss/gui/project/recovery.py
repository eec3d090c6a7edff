"""A copy of unsaved work, which outlives a crash.

Each window has a copy of its own beside a lock. A copy whose lock has no living owner was left by a crash.
"""

import os
import time
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from agloss.core.work import Work
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.project.keeper import Keeper, State
from agloss.gui.tasks import Runner
from agloss.project.contents import Project
from agloss.project.file import EXTENSION, read_project, write_project
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted

_ORIGIN = "origin.txt"
_DELAY_MS = 3000
# A large table is copied less often, so that copying takes at most this share of the time.
_SHARE_OF_TIME = 0.05


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, window: QWidget, document: Document, keeper: Keeper, home: Path) -> None:
        super().__init__(window)
        self._window, self._document, self._keeper = window, document, keeper
        self._root = home / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        self._lock: QLockFile | None = None
        self._copied: State | None = None
        self.runner = Runner(self)
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self.copy_now)
        self.runner.failed.connect(self._tell_failure)
        keeper.changed.connect(self._follow)

    def offer(self) -> bool:
        """Ask about each copy left by a crash, until one is recovered. Cancel leaves it for another time."""
        for folder in sorted(self._root.glob("*/")):
            lock = _lock_of(folder)
            if not lock.tryLock(0):
                continue
            copy = _copy_in(folder)
            answer = self._ask(folder) if copy.exists() else 1
            if answer == 0:
                self._recover(folder, lock)
                return True
            if answer == 1:
                _remove(folder, lock)
            lock.unlock()
        return False

    def shut_down(self) -> None:
        """After the user has saved the work, or given it up."""
        self.timer.stop()
        self.timer.blockSignals(True)
        self._discard()

    def _ask(self, folder: Path) -> int | None:
        question = _("agloss stopped before the work on {file} was saved. There is a copy of it from {time}.")
        moment = datetime.fromtimestamp(_copy_in(folder).stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        return dialogs.ask(
            self._window,
            question.format(file=quoted(_origin(folder).name), time=formatting.date(moment)),
            _("Recover it"),
            _("Delete it"),
        )

    def _recover(self, folder: Path, lock: QLockFile) -> None:
        def show(project: Project) -> None:
            # The copy becomes this window's own, so it is there if this one crashes too.
            self._discard()
            self._folder, self._lock = folder, lock
            origin = _origin(folder)
            self._keeper.restore(project, origin if origin.is_absolute() else None, is_saved=False)

        self._document.runner.start(_("Recovering"), lambda work: read_project(_copy_in(folder), work), show)

    def _follow(self) -> None:
        if not self.timer.isActive():
            self.timer.start()

    def copy_now(self) -> None:
        state = self._keeper.state()
        if not self._keeper.has_unsaved_work:
            self._discard()
        elif self.runner.busy:
            self.timer.start()
        elif state != self._copied and self._take_lock():
            project, path, started = self._keeper.project(), _copy_in(self._folder), time.monotonic()

            origin = self._keeper.path.absolute() if self._keeper.path else self._keeper.name

            def write(work: Work) -> None:
                path.with_name(_ORIGIN).write_bytes(os.fsencode(origin))
                write_project(project, path, work, packed=False)

            def finish(_nothing: None) -> None:
                self._copied = state
                self.timer.setInterval(max(_DELAY_MS, int(1000 * (time.monotonic() - started) / _SHARE_OF_TIME)))

            self.runner.start("", write, finish)

    def _take_lock(self) -> bool:
        if self._lock is None:
            lock = _lock_of(self._folder)
            try:
                self._root.mkdir(parents=True, exist_ok=True, mode=0o700)
                if not lock.tryLock(0):
                    raise OSError(_("its folder cannot be written"))
                self._folder.mkdir(exist_ok=True)
            except OSError as error:
                self._tell_failure(error)
                return False
            self._lock = lock
        return True

    def _discard(self) -> None:
        self.runner.shut_down()
        self._copied = None
        if self._lock:
            _remove(self._folder, self._lock)
            self._lock = None

    def _tell_failure(self, error: Exception) -> None:
        self.failed.emit(_("No copy for recovery could be kept, so save your work often. {cause}").format(cause=error))


def _copy_in(folder: Path) -> Path:
    return folder / f"work{EXTENSION}"


def _origin(folder: Path) -> Path:
    """The project's whole path; or for work that has none yet, only a name."""
    with suppress(OSError):
        return Path(os.fsdecode((folder / _ORIGIN).read_bytes()))
    return Path(_("Untitled sheet"))


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder.with_suffix(".lock")))
    # However old it is, a lock holds while its owner runs.
    lock.setStaleLockTime(0)
    return lock


def _remove(folder: Path, lock: QLockFile) -> None:
    """With any temporary file that a crash left half written."""
    with suppress(OSError):
        for file in folder.iterdir():
            file.unlink()
        folder.rmdir()
    lock.unlock()
