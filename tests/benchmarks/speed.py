"""The loss model against the published algorithm and R's actuar, and how its time grows.

AGLOSS_REFERENCE_DATA=... python -m tests.benchmarks.speed
"""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.studies.study import parse_study
from agloss.core.work import Cancelled
from tests.benchmarks import baseline
from tests.benchmarks.measuring import mean_total, measure, study, write_claims
from tests.support import STUDIES, example, reference_file, reference_study


def actuar_seconds(path):
    if not shutil.which("Rscript"):
        return None
    finished = subprocess.run(["Rscript", Path(__file__).with_name("actuar.R"), path], capture_output=True, text=True)
    return None if finished.returncode else [float(seconds) for seconds in finished.stdout.split()]


def against_the_yardsticks():
    danish = reference_file("danish_fire.csv")
    unit, actuar = baseline.seconds_per_10000_periods(danish), actuar_seconds(danish)
    cases = (
        ("1,000,000 periods", 100 * unit, {"periods": 10**6, "bootstrap": 0}),
        ("1,000 replicates", 1000 * unit, {}),
    )
    for index, (name, yardstick, options) in enumerate(cases):
        ours = measure(mean_total, reference_study("danish", **options), repeats=5)
        peer = (
            f"{actuar[index] / ours.seconds:.0f}× actuar ({actuar[index]:.1f} s)"
            if actuar
            else "actuar is not installed"
        )
        speed = f"{yardstick / ours.seconds:.0f}× the baseline ({yardstick:.1f} s)"
        print(f"{name}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB; {speed}; {peer}", flush=True)


def the_example_and_the_default():
    """As multiples of the baseline's time for 10,000 periods, taken next to each."""
    danish, million = reference_file("danish_fire.csv"), {"periods": 10**6, "bootstrap": 0}
    for name, raw in (
        ("The example, default forecast", example("retailer")),
        ("The example, original model", example("retailer") | {"format": 1}),
        ("1,000,000 periods, default forecast", reference_study("danish", **million) | {"format": 2}),
    ):
        ours, unit = measure(mean_total, raw, repeats=5), baseline.seconds_per_10000_periods(danish)
        print(f"{name}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB; {ours.seconds / unit:.1f} units", flush=True)


def growth(folder, format):
    def simulated(claims, sectors):
        write_claims(folder / f"{claims}-{sectors}.csv", claims, sectors)
        return study(folder / f"{claims}-{sectors}.csv")

    pairs = {
        "periods": [reference_study("danish", periods=periods, bootstrap=0) for periods in (500_000, 5_000_000)],
        "replicates": [reference_study("danish", bootstrap=replicates) for replicates in (1000, 10_000)],
        "sectors": [simulated(1000 * sectors, sectors) for sectors in (2, 20)],
        "claims": [simulated(claims, 1) for claims in (10_000, 100_000)],
    }
    print(f"With the defaults of format {format}")
    for name, studies in pairs.items():
        small, large = (measure(mean_total, each | {"format": format}, repeats=2).seconds for each in studies)
        print(f"Ten times the {name}: {large / small:.1f}× the time ({small:.1f} s, {large:.1f} s)", flush=True)


def slowest_cancel(raw, delays=(0.05, 0.3, 0.6, 1.0, 1.7, 2.5)):
    waits = []
    for delay in delays:
        deadline = time.perf_counter() + delay

        def cancel_when_due(fraction, deadline=deadline):
            if time.perf_counter() > deadline:
                raise Cancelled

        try:
            with threaded_work(cancel_when_due, 2) as work:
                list(parse_study(raw, Path()).run(work))
        except Cancelled:
            waits.append(time.perf_counter() - deadline)
    return max(waits)


if __name__ == "__main__":
    against_the_yardsticks()
    the_example_and_the_default()
    with tempfile.TemporaryDirectory() as scratch:
        for format in (1, 2):
            growth(Path(scratch), format)
    print(f"The default stops at most {slowest_cancel(example('retailer')):.2f} s after Cancel", flush=True)
    for name in STUDIES:
        seconds = measure(mean_total, reference_study(name), repeats=1).seconds
        print(
            f"{name}: {seconds:.1f} s; stops at most {slowest_cancel(reference_study(name)):.2f} s after Cancel",
            flush=True,
        )
