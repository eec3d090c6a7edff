import logging
import subprocess
import sys
import threading

import pytest
from PySide6.QtGui import QGuiApplication

from agloss.analyses.loss_model import run as loss_model
from agloss.gui import failures
from agloss.gui.application import Start
from agloss.gui.failures import FailureDialog
from agloss.gui.preferences import Preferences
from tests.support import small_study


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setattr(failures.faulthandler, "enable", lambda file: file.close())
    failures.start_log(tmp_path / "home")
    yield tmp_path / "home" / "agloss.log"
    for handler in logging.getLogger("agloss").handlers[:]:
        handler.close()
        failures.LOG.removeHandler(handler)


def start_a_long_run(user):
    study = small_study(user.folder, "aggregate-loss")
    user.open_study(study)
    user.page.form.editors["periods"].set_value(10_000_000)
    user.menu("run", wait=False)
    assert user.page.runner.busy


def test_a_fault_in_an_analysis_is_shown_logged_and_loses_nothing(user, log, monkeypatch):
    user.run_quick_model()
    report = user.page.report
    monkeypatch.setattr(loss_model, "prepare", lambda *given: 1 / 0)
    user.menu("run")
    user.press("Copy the details", user.dialog(FailureDialog))
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text() and "Traceback" in log.read_text()
    assert user.page.report is report and len(user.table) == 200


def test_an_uncaught_fault_of_any_thread_gets_one_dialog_and_a_copy_of_the_work(user, log, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    user.open_tricky_claims()
    user.type_in_cell(0, 1, "5")
    start = Start(Preferences(user.folder / "home"), None)
    start.main = user.window
    start.catcher.install()
    user.window.menu_actions["about"].triggered.connect(lambda: [].pop())
    user.menu("about")
    thread = threading.Thread(target=lambda: {}["key"])
    thread.start()
    thread.join()
    user.wait()
    assert len(user.window.findChildren(FailureDialog)) == 1
    assert "IndexError" in log.read_text() and "KeyError" in log.read_text()
    assert list(user.folder.glob("home/recovery/*/work.agloss"))


def test_closing_the_window_stops_a_run(user):
    start_a_long_run(user)
    user.window.keeper.take_as_saved()
    assert user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("agloss")]


def test_a_result_of_claims_edited_meanwhile_is_marked_and_a_newer_run_wins(user):
    start_a_long_run(user)
    user.page.form.editors["periods"].set_value(3000)
    user.menu("run", wait=False)
    user.sheet.sheet.setData(user.sheet.sheet.index(0, 1), "77")
    user.wait()
    assert user.page.report.options["periods"] == 3000 and user.page.is_stale


def test_the_first_window_loads_no_slow_library():
    code = "import sys, agloss.cli, agloss.gui.application; print({'pandas', 'scipy', 'pyqtgraph'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
