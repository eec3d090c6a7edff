"""A seeded monkey at the real window. AGLOSS_MONKEY=SEED,STEPS runs another."""

import logging
import os
import random
import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

from agloss.analyses.framework.analysis import Request
from agloss.core.work import Work
from agloss.gui.failures import FailureDialog
from agloss.gui.tasks import Runner
from agloss.render.export import report_dict
from agloss.text.resources import example_study
from tests.data.test_loss_runs import MOVED, VALUED
from tests.support import simulated_claims

SEED, STEPS = map(int, os.environ.get("AGLOSS_MONKEY", "1,2000").split(","))
TEXTS = [
    "",
    "0",
    "1",
    "2",
    "5",
    "12",
    "150",
    "2000",
    "-3",
    "0.5",
    "1e30",
    "x",
    "2021-06-30",
    "2022",
    "1; 2",
    "=1+1",
    "2000 xs 500",
    "1k xs 1k; unlimited xs 2k",
    "<b>",
]
KEYS = [
    Qt.Key.Key_Down,
    Qt.Key.Key_Up,
    Qt.Key.Key_Right,
    Qt.Key.Key_Return,
    Qt.Key.Key_Escape,
    Qt.Key.Key_Delete,
    Qt.Key.Key_End,
]
# They would end the test, or reach a real printer.
LEFT_ALONE = ("quit", "print")
OFTEN = dict.fromkeys(("open", "undo", "run"), 6) | dict.fromkeys(("add-table", "update-claims", "run-all"), 3)
# These take seconds, and have tests of their own.
SELDOM = (
    "example",
    "save-pdf",
    "save-html",
    "save-xlsx",
    "save-periods",
    "manual",
    "tutorial",
    "glossary",
    "help",
    "new",
)


class Clock:
    """Timers ring, and workers deliver, only when told to. So a seed takes the same steps on any machine."""

    def __init__(self, monkeypatch):
        self.running = {}
        monkeypatch.setattr(QTimer, "start", lambda timer, *interval: self.running.setdefault(timer))
        monkeypatch.setattr(QTimer, "stop", lambda timer: self.running.pop(timer, None))
        monkeypatch.setattr(QTimer, "isActive", lambda timer: timer in self.running)

    def tick(self):
        for timer in list(self.running):
            if not isValid(timer):
                self.running.pop(timer, None)
            elif timer in self.running:
                self._ring(timer)

    def run_down(self):
        while self.running:
            self.tick()

    def _ring(self, timer):
        if timer.isSingleShot():
            timer.stop()
        elif isinstance(runner := timer.parent(), Runner):
            while runner._task.results.empty():
                QApplication.processEvents()  # a worker may need the window's thread
                time.sleep(0.001)
        timer.timeout.emit()


class Monkey:
    def __init__(self, user):
        self.user, self.window, self.rng = user, user.window, random.Random(SEED)
        claims = simulated_claims(80, sector=["a", "b"] * 40)
        claims["report date"] = claims.date + claims.amount.astype(int).astype("timedelta64[s]") * 3000
        claims.to_csv(user.folder / "claims.csv", index=False)
        claims.assign(date=claims.date + np.timedelta64(365, "D")).to_csv(user.folder / "later.csv", index=False)
        others = {
            "loss run.csv": VALUED,
            "transactions.csv": MOVED,
            "profile.csv": "Sum insured,Premium\n1000,50\n5000,80\n",
            "exposure.csv": "year,policies\n" + "".join(f"{year},100\n" for year in range(2019, 2028)),
        }
        for name, text in others.items():
            (user.folder / name).write_text(text, encoding="utf-8")
        self.files = [user.folder / "claims.csv"] * 6 + [
            *(user.folder / name for name in ("later.csv", *others)),
            example_study("triangle"),
            example_study("ibnr").with_name("simulated_reporting.csv"),
        ]
        patch = user.monkeypatch.setattr
        patch(QMessageBox, "exec", lambda box: self.rng.choice(box.buttons()).click())
        patch(
            QFileDialog,
            "getOpenFileName",
            lambda *given: (str(self.rng.choice([*self.files, *user.folder.glob("*.agloss")])), ""),
        )
        patch(QFileDialog, "getSaveFileName", lambda *given: (str(user.folder / f"saved{self.rng.randrange(3)}"), ""))
        patch(QFileDialog, "getOpenFileNames", lambda *given: ([str(self.rng.choice(self.files))], ""))
        patch(QPrintDialog, "exec", lambda dialog: QDialog.DialogCode.Rejected)
        patch(QInputDialog, "getText", lambda *given, **more: (self.rng.choice(TEXTS), True))
        self.clock, self.results_checked = Clock(user.monkeypatch), 0

    def step(self):
        moves = {
            self.menu: 30,
            self.button: 12,
            self.type: 20,
            self.choose: 14,
            self.cell: 14,
            self.tab: 5,
            self.paste: 2,
            self.resize: 1,
            self.clock.tick: 15,
        }
        self.rng.choices(list(moves), list(moves.values()))[0]()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if popup := QApplication.activePopupWidget():
            if actions := [
                each for each in popup.actions() if each.isEnabled() and each.objectName() not in LEFT_ALONE
            ]:
                self.rng.choice(actions).trigger()
            popup.close()
        failure = self.user.dialog(FailureDialog)
        assert failure is None, failure.details.toPlainText()

    @property
    def front(self):
        return self.user.dialog(QDialog) or self.window

    def some(self, kind):
        found = [each for each in self.front.findChildren(kind) if each.isVisible() and each.isEnabled()]
        return self.rng.choice(found) if found else None

    def menu(self):
        if self.front is not self.window:
            self.rng.choice([self.front.accept, self.front.reject])()
            return
        actions = self.window.menu_actions
        ids = [id for id in actions.topics if actions[id].isEnabled() and id not in LEFT_ALONE]
        weights = [0.03 if id.startswith(SELDOM) else 0.2 if id.startswith(("role", "kind")) else 1 for id in ids]
        weights = [OFTEN.get(id, weight) for id, weight in zip(ids, weights, strict=True)]
        actions[self.rng.choices(ids, weights)[0]].trigger()

    def button(self):
        if (button := self.some(QAbstractButton)) and "example" not in button.text():
            self.user.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def type(self):
        if line := self.some(QLineEdit):
            self.user.fill(line, self.rng.choice(TEXTS))

    def choose(self):
        if (box := self.some(QComboBox)) and box.count():
            box.setCurrentIndex(self.rng.randrange(box.count()))
            box.activated.emit(box.currentIndex())

    def cell(self):
        view = self.some(QAbstractItemView)
        if view and view.rect().isValid():
            point = view.viewport().rect().center() * (2 * self.rng.random())
            modifier = self.rng.choice([Qt.KeyboardModifier.NoModifier] * 3 + [Qt.KeyboardModifier.ShiftModifier])
            self.user.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, point)
            if view is self.user.sheet and self.rng.random() < 0.4:
                self.user.qtbot.keyClick(view, self.rng.choice([Qt.Key.Key_7, *KEYS]))

    def tab(self):
        if (tabs := self.some(QTabBar)) and tabs.count():
            tabs.setCurrentIndex(self.rng.randrange(tabs.count()))

    def paste(self):
        QGuiApplication.clipboard().setText(self.rng.choice(["1\t2\n3\t4", "a,b\n1,2", "2020-02-02\t9", ""]))

    def resize(self):
        self.window.resize(*self.rng.choice([(800, 600), (1280, 800)]))

    def check_results(self):
        """A result that passes for current must be what the present claims and options give."""
        for page in self.window.results.pages:
            if page.report and page.is_up_to_date and not page.report.pending:
                request = Request(
                    page.source.marked_table(),
                    page.source.roles,
                    page.setup.options,
                    page.setup.sectors if page.source.roles.sector else {},
                )
                *_earlier, fresh = page.analysis.reports(request, Work())
                assert report_dict(fresh)["tables"] == report_dict(page.report)["tables"]
                self.results_checked += 1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_random_actions_leave_no_crash_thread_or_stale_result(user, caplog):
    monkey = Monkey(user)
    for step in range(STEPS):
        monkey.step()
        if step % 50 == 49:
            # Most work is interrupted, but some must get to finish.
            monkey.clock.run_down()
            monkey.check_results()
    assert monkey.results_checked > 5 and [each for each in caplog.records if each.levelno >= logging.ERROR] == []
    assert len(user.window.findChildren(QWidget)) < 20_000
