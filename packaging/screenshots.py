"""Draw the manual's pictures from the running application. It needs no display.

python packaging/screenshots.py [LANGUAGE]
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtWidgets import QApplication, QDialog, QWidget

from agloss.gui.files.preview import PrintPreview
from agloss.gui.forms.layer_editor import LayerEditor
from agloss.gui.project.report_dialog import ReportDialog
from agloss.gui.project.update_dialog import UpdateDialog
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.tasks import Runner
from agloss.gui.translation import speak
from agloss.gui.window import MainWindow
from agloss.text import formatting
from agloss.text.resources import EXAMPLE_STUDY, MANUAL


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.2:
        QApplication.processEvents()
        time.sleep(0.005)
        if any(runner.busy for runner in window.findChildren(Runner)):
            quiet_since = time.monotonic()


def choose(window: MainWindow, action: str) -> AnalysisPage:
    window.menu_actions[action].trigger()
    settle(window)
    assert window.results.current
    return window.results.current


def scenes(window: MainWindow) -> Iterator[tuple[str, QWidget]]:
    """The steps of the tutorial, and then the other screens."""
    yield "start", window
    page = choose(window, "example")
    yield "result", window
    choose(window, "print")
    preview = window.findChild(PrintPreview)
    assert preview
    yield "report", preview
    preview.reject()

    layers = page.form.editors["layers"]
    assert isinstance(layers, LayerEditor)
    layers.set_value((2000, 50_000))
    choose(window, "run")
    assert page.report
    page.view.unfold.setChecked(True)
    page.view.show_topic([topic.subject for topic in page.report.topics].index((None, "layer_cost", 2)))
    yield "layer", window
    rebate = choose(window, "deductible-rebate")
    rebate.form.editors["deductible"].set_value(2000.0)
    rebate.form.editors["new_deductible"].set_value(3000.0)
    choose(window, "run")
    yield "rebate", window
    choose(window, "density-chart").view.chart_tabs.setCurrentIndex(1)
    yield "density", window
    window.tabs.setCurrentWidget(window.sheet)
    yield "sheet", window
    window.results.select(page)
    for name, action in (("price", "job-layer"), ("ladder", "job-deductible"), ("extremes", "job-extremes")):
        choose(window, action)
        yield name, window
    yield from dialogs(window)
    window.keeper.take_as_saved()
    choose(window, "example-triangle")
    yield "triangle", window


def dialogs(window: MainWindow) -> Iterator[tuple[str, QWidget]]:
    with tempfile.TemporaryDirectory() as folder:
        lines = EXAMPLE_STUDY.with_name("simulated_retailer.csv").read_text(encoding="utf-8").splitlines()
        later = [line.replace("2025-", "2026-") for line in lines if "2025-" in line]
        Path(folder, "simulated_2026.csv").write_text("\n".join([*lines, *later]), encoding="utf-8")
        window.table_commands.update_from(Path(folder, "simulated_2026.csv"))
        settle(window)
    window.open_report()
    for name, kind in (("update", UpdateDialog), ("board", ReportDialog)):
        dialog = window.findChild(kind)
        assert isinstance(dialog, QDialog)
        yield name, dialog
        dialog.reject()


def main(language: str = "en") -> None:
    application = QApplication(["agloss", "-platform", "offscreen"])
    application.setStyle("Fusion")
    speak(application, language)
    formatting.use_locale(language)
    pictures = MANUAL / ("" if language == "en" else language) / "images"
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        window = MainWindow(Path(home))
        window.resize(1200, 720)
        window.show()
        for name, widget in scenes(window):
            settle(window)
            widget.grab().save(str(pictures / f"{name}.png"))
        window.shut_down()


if __name__ == "__main__":
    main(*sys.argv[1:])
