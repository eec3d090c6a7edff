import gc
import threading

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QMessageBox

from agloss.gui.tasks import Runner
from agloss.gui.window import MainWindow


class User:
    """Works the window as a person would."""

    def __init__(self, qtbot, monkeypatch, folder, window):
        self.qtbot, self.monkeypatch, self.folder, self.window = qtbot, monkeypatch, folder, window
        self.sheet = window.sheet.view
        self.asked = []

    @property
    def table(self):
        return self.window.document.table

    @property
    def page(self):
        return self.window.results.current

    def wait(self):
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: not any(each.busy for each in self.window.findChildren(Runner)), timeout=120_000)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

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

    def will_save_as(self, name):
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *arguments: (str(self.folder / name), ""))

    def will_answer(self, *texts):
        """The next questions, in turn, with the buttons that start with these texts."""

        def answer():
            box = QApplication.activeModalWidget()
            if not isinstance(box, QMessageBox):
                QTimer.singleShot(10, self.window, answer)
                return
            self.asked.append(box.text())
            if texts[1:]:
                self.will_answer(*texts[1:])
            next(each for each in box.buttons() if each.text().startswith(texts[0])).click()

        QTimer.singleShot(10, self.window, answer)

    def dialog(self, kind=QDialog):
        return next((each for each in self.window.findChildren(kind) if each.isVisible()), None)


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    window = MainWindow()
    window.resize(1280, 800)
    window.show()
    yield User(qtbot, monkeypatch, tmp_path, window)
    window.document.mark_saved(window.document.table.source)
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    for thread in threading.enumerate():
        if thread.name.startswith("agloss"):
            thread.join(10)
            assert not thread.is_alive()
