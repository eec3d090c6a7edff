"""Check an installed agloss, away from any checkout: the window, the examples, the help, Spanish and a PDF report.

python -I packaging/check_installed.py
"""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

import agloss
from agloss.gui.application import show_start
from agloss.gui.help.window import HelpWindow
from agloss.text.resources import EXAMPLE_STUDY


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it took too long"
        QApplication.processEvents()
        time.sleep(0.01)


def main(folder: Path) -> None:
    assert "site-packages" in agloss.__file__, "this agloss is not an installed one"
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "AGLOSS_LANGUAGE": "es", "XDG_DATA_HOME": str(folder)}
    _application, start = show_start(None)
    start.welcome.examples.cards["forecast"].click()
    start.load()
    wait_for(lambda: start.main and start.main.has_report())
    window = start.main
    assert window and window.results.current and "siniestros" in window.results.current.view.answer.text()
    window.menu_actions["tutorial"].trigger()
    manual = window.findChild(HelpWindow)
    assert manual and "Un primer análisis" in manual.browser.toPlainText()
    window.shut_down()

    for study in sorted(set(EXAMPLE_STUDY.parent.glob("*.toml")) - {EXAMPLE_STUDY}):
        result = agloss.run(study)
    result.save(folder / "report.pdf")
    assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")
    print("The installed agloss works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
