"""Time and peak memory, each case in a process of its own."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

import agloss
import agloss.api  # so that importing is not timed, as it is not for the yardsticks


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    value: object


def _measure(function, arguments, repeats):
    times = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        value = function(*arguments)
        times.append(time.perf_counter() - start)
    return Measurement(min(times), peak_megabytes(), value)


def peak_megabytes():
    if sys.platform == "linux":
        # getrusage would report the parent's peak, which a child inherits.
        with open("/proc/self/status") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(function, *arguments, repeats=3):
    """The best of some runs."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, function, arguments, repeats).result()


def mean_total(study):
    """From the file to the report, on two threads."""
    rows = agloss.run(study, threads=2).to_dict()["tables"]["statistics"]
    return next(row["value"] for row in rows if (row["sector"], row["variable"], row["layer"]) == (None, "total", None))


def write_claims(path, claims, sectors, years=11):
    """Simulated, in order of date. Returns their total."""
    rng = np.random.default_rng(1)
    days = pd.date_range("2010-01-01", periods=round(365.25 * years)).strftime("%Y-%m-%d")
    frame = pd.DataFrame(
        {
            "date": pd.Categorical.from_codes(np.sort(rng.integers(len(days), size=claims)), days),
            "sector": pd.Categorical.from_codes(
                rng.integers(sectors, size=claims), [f"line {each}" for each in range(sectors)]
            ),
            "amount": rng.lognormal(7, 1.3, claims).round(2),
        }
    )
    frame.to_csv(path, index=False)
    return frame.amount.sum()


def study(path, **options):
    data = {"file": path, "time": "date", "amount": "amount", "sector": "sector"}
    return {"analysis": "aggregate-loss", "data": data, "options": {"layers": [2000, 20_000], **options}}
