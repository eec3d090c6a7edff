import shutil
import subprocess
import sys
import zipfile

import pytest
from PySide6.QtWidgets import QInputDialog, QMenu, QMessageBox

from agloss.gui.files.import_dialog import ImportDialog
from agloss.gui.results.comparison_dialog import ComparisonDialog
from agloss.gui.window import MainWindow
from agloss.render.stored import store
from tests.data.strategies import contents
from tests.support import ROOT, pdf_pages

CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from agloss.gui.window import MainWindow

application, home = QApplication([]), Path(sys.argv[1])
window = MainWindow(home)
window.recovery.timer.setInterval(10)
window.files.new()
window.keeper.path = home / "mine.agloss"
window.sheet.model.setData(window.sheet.model.index(0, 2), "4711")
while not list(home.glob("recovery/*/work.agloss")):
    QTest.qWait(10)
os._exit(1)
"""


def titles(user):
    return [page.title for page in user.window.results.pages]


def test_a_project_reopens_as_it_was_without_computing(user):
    user.run_quick_model()
    user.menu("histogram")
    user.window.results.select_position(0)
    user.page.form.editors["seed"].set_value(9)  # not typed, since the result would follow
    before = [(page.title, page.setup, store(page.report)) for page in user.window.results.pages]
    table, roles = contents(user.table), user.window.document.roles
    assert user.window.isWindowModified()
    path = user.save_as("work.agloss", "save-project")
    assert not user.window.isWindowModified() and user.window.windowTitle().startswith("work.agloss")
    (user.folder / "claims.csv").unlink()
    user.menu("new")
    user.open(path)
    pages = user.window.results.pages
    assert [(page.title, page.setup, store(page.report)) for page in pages] == before
    assert (contents(user.table), user.window.document.roles, user.page) == (table, roles, pages[0])
    assert user.page.view.answer.isVisible() and "options have changed" in user.page.notice.label.text()
    assert pages[1].is_up_to_date and not user.window.isWindowModified()


def test_a_stale_result_stays_stale_and_deleted_text_does_not_travel(user):
    user.open("date,amount,note\n2020-01-01,1,secret\n2020-02-03,2,plain\n")
    user.menu("box-plot")
    user.window.tabs.setCurrentIndex(0)
    user.type_in_cell(0, 2, "other")
    path = user.save_as("work.agloss", "save-project")
    user.open(path)
    assert user.page.is_stale and user.table.source.edited
    with zipfile.ZipFile(path) as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
    assert b"secret" not in everything and str(user.folder).encode() not in everything


def test_unsaved_analyses_are_asked_about_but_an_untouched_study_is_not(user, quick_example):
    user.open_tricky_claims()
    user.menu("box-plot")
    user.will_answer("Cancel")
    assert not user.window.close() and "has not been saved" in user.asked[0]
    user.will_answer("Save a project")
    user.will_save_as("work")
    user.menu("example")
    assert (user.folder / "work.agloss").exists() and titles(user) == ["Loss model"]
    assert user.window.close()


def test_a_damaged_project_leaves_the_open_work_alone(user):
    user.open_tricky_claims()
    (user.folder / "bad.agloss").write_text("no zip")
    user.open(user.folder / "bad.agloss")
    assert "damaged" in user.dialog(QMessageBox).text() and len(user.table) == 200


def test_renaming_duplicating_and_deleting(user):
    user.run_quick_model()
    user.monkeypatch.setattr(QInputDialog, "getText", lambda *arguments, **more: ("<b>Mine</b>", True))
    user.menu("rename-analysis")
    user.menu("duplicate-analysis")
    assert titles(user) == ["<b>Mine</b>", "<b>Mine</b>, copy"] and user.page.is_up_to_date
    user.menu("rename-analysis")
    assert titles(user) == ["<b>Mine</b>", "<b>Mine</b> (2)"]
    assert "&lt;b&gt;" in user.window.results.list.item(0).toolTip()
    user.will_answer("Delete")
    user.menu("delete-analysis")
    assert titles(user) == ["<b>Mine</b>"] and user.page.view.answer.isVisible()


def test_two_models_side_by_side(user):
    user.run_quick_model()
    assert not user.window.menu_actions["compare"].isEnabled()
    user.menu("duplicate-analysis")
    user.fill(user.page.form.editors["horizon"].length, "2")
    user.menu("run")
    user.menu("compare")
    dialog = user.dialog(ComparisonDialog)
    report, means = dialog.view.report, [page.report.tables[0].rows[0][4] for page in user.window.results.pages]
    assert report.overview.tables[0].rows[0][1:] == (*means, pytest.approx(1, abs=0.03))
    assert report.tables[1].rows == (("Period to predict", "1 year", "2 years"),)
    assert report.warnings[0].code == "horizons-differ"
    assert dialog.view.chart.legend.labels == ["Loss model", "Loss model, copy"]
    for position in range(len(report.topics)):
        dialog.view.show_topic(position)
    assert report.topics[0].charts[-1].x.unit == "periods"
    user.will_save_as("both.pdf")
    user.press("Save", dialog)
    assert "Options · Loss model, copy" in " ".join(pdf_pages(user.folder / "both.pdf"))


def test_work_is_recovered_after_a_crash(user):
    home = user.window.preferences.home
    subprocess.run([sys.executable, "-c", CRASH, home], cwd=ROOT, capture_output=True, timeout=120)
    user.will_answer("Cancel")
    user.window.begin(None)
    assert not user.window.document.is_open
    user.will_answer("Recover")
    user.window.begin(None)
    user.wait()
    assert user.table.columns[2].text(0) == "4711" and user.window.isWindowModified()
    user.window.recovery.timer.setInterval(10)
    user.menu("save-project")
    assert "“mine.agloss”" in user.asked[0] and (home / "mine.agloss").exists()
    user.qtbot.waitUntil(lambda: not list((home / "recovery").iterdir()))


def test_a_running_windows_copy_is_left_alone_and_goes_when_it_closes(user):
    home = user.window.preferences.home
    user.window.recovery.timer.setInterval(10)
    user.open_tricky_claims()
    user.type_in_cell(0, 1, "5")
    user.qtbot.waitUntil(lambda: bool(list(home.glob("recovery/*/work.agloss"))))
    other = MainWindow(home)
    assert not other.recovery.offer()
    other.shut_down()
    other.deleteLater()
    user.will_answer("Discard")
    user.window.close()
    user.qtbot.waitUntil(lambda: not list((home / "recovery").iterdir()))


def test_recent_files_and_the_layout_are_remembered(user):
    user.open_tricky_claims()
    user.open(shutil.copy(user.folder / "claims.csv", user.folder / "R&D.csv"))
    user.menu("histogram")
    user.window.results.setSizes([200, 1000])
    width = user.window.results.sizes()[0]
    user.window.shut_down()
    user.window = MainWindow(user.window.preferences.home)
    user.window.resize(1280, 800)
    user.window.show()
    recent = next(menu for menu in user.window.findChildren(QMenu) if "recent" in menu.title())
    recent.aboutToShow.emit()
    assert [action.text().split()[0] for action in recent.actions()[:2]] == ["R&&D.csv", "claims.csv"]
    recent.actions()[1].trigger()
    user.wait()
    user.menu("histogram")
    assert user.table.source.name == "claims.csv" and user.window.results.sizes()[0] == pytest.approx(width, abs=3)
    user.window.resize(700, 555)
    user.window.shut_down()
    third = MainWindow(user.window.preferences.home)
    assert (third.width(), third.height()) == (700, 555)
    for window in (user.window, third):
        window.deleteLater()


@pytest.mark.parametrize("content", ["", "[1]", '{"recent": 5}', '{"geometry": "é"}'])
def test_damaged_preferences_are_ignored(content, tmp_path, qapp):
    (tmp_path / "preferences.json").write_text(content, encoding="utf-8")
    window = MainWindow(tmp_path)
    assert window.preferences.read().recent == () and window.width() >= 700
    window.deleteLater()


def test_a_project_that_another_window_saved_is_not_overwritten_unasked(user):
    user.open_tricky_claims()
    path = user.save_as("work.agloss", "save-project")
    user.menu("box-plot")
    user.menu("save-project")
    assert not user.asked
    path.write_bytes(b"another window's work")
    user.will_answer("Save as another")
    user.will_save_as("mine.agloss")
    user.menu("save-project")
    assert "another window" in user.asked[0] and user.window.keeper.path.name == "mine.agloss"
    assert path.read_bytes() == b"another window's work"


def test_claims_that_changed_on_disk_are_overwritten_only_when_asked_and_keep_their_form(user):
    path = user.folder / "siniestros.csv"
    path.write_bytes("Ramo;Fecha;Importe\nDaños;25/01/2020;12,5\nRobo;03/02/2020;80\n".encode("cp1252"))
    user.open(path)
    user.click(user.dialog(ImportDialog).ok)
    user.type_in_cell(1, 2, "7.25")
    user.menu("save")
    saved = "Ramo;Fecha;Importe\nDaños;25/01/2020;12,5\nRobo;03/02/2020;7,25\n".encode("cp1252")
    assert path.read_bytes() == saved and not user.asked
    path.write_bytes(saved + b"Robo;04/02/2020;9\n")
    user.type_in_cell(1, 2, "3")
    user.will_answer("Cancel")
    user.menu("save")
    assert "another window or program" in user.asked[0] and path.read_bytes().endswith(b";9\n")
    user.will_answer("Overwrite")
    user.menu("save")
    assert path.read_bytes() == saved.replace(b"7,25", b"3")
