"""Draw the manual's pictures from the running application. It needs no display.

python packaging/screenshots.py [LANGUAGE]
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from agloss.gui.files.preview import PrintPreview
from agloss.gui.forms.layer_editor import LayerEditor
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.tasks import Runner
from agloss.gui.translation import speak
from agloss.gui.window import MainWindow
from agloss.text import formatting
from agloss.text.resources import MANUAL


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
    """The steps of the tutorial."""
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
