"""A triangle's full default run, against the baseline's 10,000 periods; and a change of one link ratio after it.

AGLOSS_REFERENCE_DATA=... python -m tests.benchmarks.triangles
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.framework.options import changed
from agloss.analyses.studies.study import parse_study
from tests.benchmarks.baseline import seconds_per_10000_periods
from tests.benchmarks.pricing import seconds_to_reports
from tests.support import reference_file
from tests.triangles import LONG, cells


def simulated(size):
    """With premiums and incurred amounts, so that most methods run."""
    rng, is_past = np.random.default_rng(1), np.add.outer(np.arange(size), np.arange(size)) < size
    paid = np.cumsum(rng.gamma(30, 1000 * np.exp(-4 * np.arange(size) / size), (size, size)), axis=1)
    incurred = paid + (paid[:, -1:] - paid) * rng.uniform(0.6, 1, (size, size))
    return cells(np.where(is_past, paid, np.nan), incurred=incurred, premium=np.full(size, 1.4 * paid[:, -1].mean()))


def compare(size, period, baseline):
    with tempfile.TemporaryDirectory() as folder:
        simulated(size).to_csv(Path(folder, "cells.csv"), index=False)
        options = {"incurred": "incurred", "premium": "premium", "period": period}
        raw = {"format": 2, "analysis": "triangle", "data": {"file": "cells.csv", **LONG}, "options": options}
        study, runs = parse_study(raw, Path(folder)), []
        for _repeat in range(3):
            with threaded_work(lambda fraction: None, 2) as work:
                request = study.request(work)
            edited = replace(request, options=changed(request.options, {"links": [{"origin": 2021, "development": 1}]}))
            runs.append([seconds_to_reports(study.analysis, each)[1] for each in (request, edited)])
    first, again = np.min(runs, axis=0)
    print(
        f"{size} × {size} by {period}: {first:.2f} s, {first / baseline:.1f} times the baseline; "
        f"an edit {again / baseline:.1f} times"
    )


if __name__ == "__main__":
    seconds = seconds_per_10000_periods(reference_file("danish_fire.csv"))
    print(f"The baseline takes {seconds:.3f} s")
    for shape in ((10, "year"), (20, "year"), (40, "year"), (40, "quarter")):
        compare(*shape, seconds)
