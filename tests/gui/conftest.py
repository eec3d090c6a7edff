import gc
import shutil
import threading

import pytest
import tomli_w
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QMessageBox

from agloss.gui.tasks import Runner
from agloss.gui.window import MainWindow
from agloss.text.resources import EXAMPLE_STUDY
from tests.support import small_study, tricky_claims


class User:
    """Works the window as a person would."""

    def __init__(self, qtbot, monkeypatch, folder, window):
        self.qtbot, self.monkeypatch, self.folder, self.window = qtbot, monkeypatch, folder, window
        self.sheet = window.sheet.view
        self.asked, self._answers = [], []
        monkeypatch.setattr(QMessageBox, "exec", lambda box: self._answer(box))

    @property
    def table(self):
        return self.window.document.table

    @property
    def page(self):
        return self.window.results.current

    def wait(self):
        QApplication.processEvents()
        self.qtbot.waitUntil(self._is_idle, timeout=120_000)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _is_idle(self):
        """A result that is about to follow its options would otherwise start at a moment that varies."""
        is_due = any(page._redraw.isActive() for page in self.window.results.pages)
        return not is_due and not any(each.busy for each in self.window.findChildren(Runner))

    def click(self, widget, *, wait=True):
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        if wait:
            self.wait()

    def press(self, text, within=None, **settings):
        buttons = (within or self.window).findChildren(QAbstractButton)
        self.click(
            next(each for each in buttons if each.isVisible() and each.text().replace("&", "").startswith(text)),
            **settings,
        )

    def menu(self, id, *, wait=True):
        action = self.window.menu_actions[id]
        assert action.isEnabled(), id
        action.trigger()
        if wait:
            self.wait()

    def choose(self, box, text):
        index = next(index for index in range(box.count()) if text in box.itemText(index))
        box.setCurrentIndex(index)
        box.activated.emit(index)
        self.wait()

    def fill(self, line, text):
        line.selectAll()
        self.qtbot.keyClick(line, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(line, text)

    def click_cell(self, view, row, column):
        index = view.model().index(row, column)
        view.scrollTo(index)
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center())

    def type_in_cell(self, row, column, text):
        self.click_cell(self.sheet, row, column)
        self.qtbot.keyClick(self.sheet, Qt.Key.Key_F2)
        editor = self.sheet.indexWidget(self.sheet.currentIndex())
        self.fill(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def open(self, source):
        """A path, or the text of a CSV file."""
        if isinstance(source, str):
            (self.folder / "claims.csv").write_text(source, encoding="utf-8")
            source = self.folder / "claims.csv"
        self.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *arguments: (str(source), ""))
        self.menu("open")

    def open_tricky_claims(self):
        self.open(tricky_claims().to_csv(index=False, lineterminator="\n"))

    def open_study(self, study):
        data = study["data"] | {"file": str(study["data"]["file"])} if "data" in study else {}
        (self.folder / "opened.toml").write_text(tomli_w.dumps(study | {"data": data}), encoding="utf-8")
        self.open(self.folder / "opened.toml")

    def run_quick_model(self):
        self.open_study(small_study(self.folder, "aggregate-loss"))

    def will_save_as(self, name):
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(self.folder / name), ""))

    def will_answer(self, *texts):
        """The next questions, in turn, with the buttons that start with these texts."""
        self._answers = list(texts)

    def _answer(self, box):
        assert self._answers, f"An unexpected question: {box.text()}"
        self.asked.append(box.text())
        text = self._answers.pop(0)
        box.show()
        next(each for each in box.buttons() if each.text().startswith(text)).click()

    def save_as(self, name, action):
        self.will_save_as(name)
        self.menu(action)
        return self.folder / name

    def dialog(self, kind=QDialog):
        return next((each for each in self.window.findChildren(kind) if each.isVisible()), None)


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    window = MainWindow(tmp_path / "home")
    window.resize(1280, 800)
    window.show()
    yield User(qtbot, monkeypatch, tmp_path, window)
    window.shut_down()
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    for thread in threading.enumerate():
        if thread.name.startswith("agloss"):
            thread.join(10)
            assert not thread.is_alive()


@pytest.fixture
def quick_example(monkeypatch, tmp_path):
    """The example, without the intervals that take most of its time."""
    shutil.copy(EXAMPLE_STUDY.with_name("simulated_retailer.csv"), tmp_path)
    study = tmp_path / EXAMPLE_STUDY.name
    study.write_text(EXAMPLE_STUDY.read_text(encoding="utf-8") + "bootstrap = 0\n", encoding="utf-8")
    monkeypatch.setattr("agloss.gui.project.opening.EXAMPLE_STUDY", study)
