"""A change of a layer's terms, against the first run, as the window does both.

AGLOSS_REFERENCE_DATA=... python -m tests.benchmarks.pricing
"""

import time
from dataclasses import replace
from pathlib import Path

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.framework.options import changed
from agloss.analyses.studies.study import parse_study
from tests.support import example, reference_file


def seconds_to_reports(analysis, request):
    """To the first price that is shown, and to the finished report."""
    start = time.perf_counter()
    with threaded_work(lambda fraction: None, 2) as work:
        times = [time.perf_counter() - start for _report in analysis.reports(request, work)]
    return times[0], times[-1]


def compare(name, data, first, second):
    study = parse_study({"format": 2, "analysis": "layer-price", "data": data, "options": {"tower": first}}, Path())
    runs = []
    for _repeat in range(3):
        with threaded_work(lambda fraction: None, 2) as work:
            request = study.request(work)
        again = replace(request, options=changed(request.options, {"tower": second, "reinstatements": 1}))
        runs.append([*seconds_to_reports(study.analysis, request), *seconds_to_reports(study.analysis, again)])
    shown, whole, shown_again, whole_again = map(min, zip(*runs, strict=True))
    print(
        f"{name}: the first run takes {whole:.2f} s, and shows a price after {shown:.2f} s. After a change of terms "
        f"the price takes {shown_again / whole:.0%} of that run, and the finished report {whole_again / whole:.0%}."
    )


if __name__ == "__main__":
    danish = {"file": reference_file("danish_fire.csv"), "time": "date", "amount": "amount"}
    compare("Danish", danish, "20 xs 10", "30 xs 15")
    by_cover = danish | {"file": reference_file("danish_fire_by_cover.csv"), "sector": "sector"}
    compare("Danish by cover", by_cover, "20 xs 10", "30 xs 15")
    compare("The example loss run", example("burning-cost")["data"], "200k xs 50k", "150k xs 100k")
