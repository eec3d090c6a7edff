"""How soon the window appears, against importing the whole stack.

python -m tests.benchmarks.start
"""

import os
import subprocess
import sys
import tempfile
import time

STACK = "import numpy, scipy.stats, pandas, openpyxl, PySide6.QtWidgets, pyqtgraph; print(flush=True)"
WINDOW = """
import agloss.cli
from PySide6.QtCore import QEventLoop
from agloss.gui.application import show_start
application, start = show_start(None)
start.grab()
print(flush=True)
start.load()
while not start.main:
    application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
print(flush=True)
start.main.shut_down()
"""


def moments(code, environment):
    """From the start of a process to each line that it prints."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, env=environment) as process:
        return [time.perf_counter() - began for _line in process.stdout]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        for language in ("en", "es"):
            settings = {
                "QT_QPA_PLATFORM": "offscreen",
                **os.environ,
                "XDG_DATA_HOME": home,
                "AGLOSS_LANGUAGE": language,
            }
            (stack,), (shown, ready) = (min(moments(code, settings) for _run in range(5)) for code in (STACK, WINDOW))
            window = f"the window {shown:.2f} s ({shown / stack:.2f}×), ready in {ready:.2f} s"
            print(f"{language}: the stack {stack:.2f} s; {window}")
