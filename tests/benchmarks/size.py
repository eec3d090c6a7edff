"""A national market: 13 million simulated claims in four sectors, without the window and in it.

python -m tests.benchmarks.size [FILE]      FILE keeps the claims for the next run
"""

import os
import sys
import tempfile
import time
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import pandas as pd
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

import agloss
from agloss.analyses.framework.analysis import threaded_work
from agloss.data.reading.reader import read_table
from agloss.data.table.table import ReadSettings
from tests.benchmarks.measuring import mean_total, measure, study, write_claims

CLAIMS, SECTORS, YEARS = 13_000_000, 4, 11


def total_by_pandas(path):
    return pd.read_csv(path).amount.sum()


def rows_read(path):
    with threaded_work(lambda fraction: None, 2) as work:
        return len(read_table(path, ReadSettings(), work))


def threshold(path):
    return agloss.run(study(path) | {"analysis": "extreme-claims", "options": {}}, 2).to_dict()["options"]["threshold"]


def search_for_a_threshold(path):
    reading, whole = measure(rows_read, path), measure(threshold, path)
    analysis = whole.seconds - reading.seconds
    print(f"Reading: {reading.seconds:.2f} s. Thresholds: {analysis:.2f} s more, {analysis / reading.seconds:.1f}×")


def without_the_window(path):
    pandas = measure(total_by_pandas, path, repeats=3)
    helper = "with" if find_spec("pyarrow") else "without"
    print(f"pandas.read_csv, {helper} pyarrow: {pandas.seconds:.2f} s")
    reading = measure(rows_read, path, repeats=3)
    print(f"Reading alone: {reading.seconds:.2f} s, {reading.seconds / pandas.seconds:.1f}× pandas")
    for name, replicates in (("Loss model", 0), ("With intervals", 1000)):
        ours = measure(mean_total, study(path, bootstrap=replicates), repeats=3)
        error = ours.value / (pandas.value / YEARS) - 1
        cost = f"{ours.seconds:.1f} s, {ours.seconds / pandas.seconds:.1f}× pandas, {ours.megabytes:.0f} MB"
        print(f"{name}: {cost}, mean total {error:+.3%}", flush=True)


def in_the_window(path):
    from agloss.gui.tasks import Runner
    from agloss.gui.window import MainWindow

    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application, window = QApplication([]), MainWindow(Path(path).parent)
    window.show()
    view = window.sheet.view

    def watch(name, step):
        """The longest time for which the window did not answer, until all work is over."""
        loop, timer, beats = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

        def beat():
            beats.append(time.perf_counter())
            if beats[-1] - beats[0] > 0.3 and not any(runner.busy for runner in window.findChildren(Runner)):
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        step()
        loop.exec()
        timer.stop()
        stall = max(later - earlier for earlier, later in pairwise(beats))
        print(f"{name}: longest stall {stall:.2f} s, all work over in {beats[-1] - beats[0]:.1f} s", flush=True)

    watch("Open", lambda: window.files.open(path))
    watch("Scroll to the end", view.scrollToBottom)
    watch("Select all", view.selectAll)
    watch("Edit a cell", lambda: view.sheet.setData(view.sheet.index(CLAIMS - 5, 2), "12.5"))
    for action in ("undo", "sort-down", "sample-chart"):
        watch(action.capitalize(), window.menu_actions[action].trigger)
    window.shut_down()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        claims = Path(sys.argv[1]) if sys.argv[1:] else Path(scratch, "market.csv")
        if not claims.exists():
            write_claims(claims, CLAIMS, SECTORS, YEARS)
        without_the_window(claims)
        search_for_a_threshold(claims)
        in_the_window(claims)
