"""The reserve for unreported claims against simulated books, and against the Australian file.

AGLOSS_REFERENCE_DATA=... python -m tests.validation.unreported [BOOKS]
"""

import sys
import tempfile

import numpy as np
import pandas as pd

from tests.support import Outcome, reference_file, run
from tests.validation.mixtures import GENERATORS

FIRST_DAY, DAYS = np.datetime64("2018-01-01"), 2191
DELAYS = {
    "The thesis's mixture": lambda rng, size: GENERATORS["delay"].draw(rng, 2 * size)[:size],
    "The same, four times as long": lambda rng, size: 4 * GENERATORS["delay"].draw(rng, 2 * size)[:size],
    "Weibull, mean 1 year": lambda rng, size: 345 * rng.weibull(0.9, size),
    "Lognormal, mean 8 months": lambda rng, size: rng.lognormal(5, 1, size),
}


def growing_book(seed, delays, size=40_000, cost=lambda delay: 1):
    """Six years over which the rate trebles. Gives the claims reported, and those to come."""
    rng = np.random.default_rng(seed)
    occurred = DAYS * (np.sqrt(1 + 8 * rng.random(size)) - 1) / 2
    delay = delays(rng, size)
    days = {"date": occurred, "reported": occurred + delay}
    book = pd.DataFrame({name: FIRST_DAY + each.astype(int) for name, each in days.items()})
    book["amount"] = (rng.lognormal(8, 1, size) * cost(delay)).round(2)
    return book[days["reported"] < DAYS], book[days["reported"] >= DAYS]


def reserve(folder, claims, **options):
    options = {"valuation_date": "2023-12-31", "bootstrap": 0} | options
    return run(folder, claims, analysis="ibnr", data={"report_time": "reported"}, **options)


def simulated_books(folder, books):
    for name, delays in DELAYS.items():
        errors, held = [], 0
        for seed in range(books):
            known, to_come = growing_book(seed, delays)
            row = reserve(folder, known, bootstrap=200).tables["ibnr"][0]
            errors.append((row["count"] / len(to_come) - 1, row["amount"] / to_come.amount.sum() - 1))
            held += row["p5"] <= to_come.amount.sum() <= row["p95"]
        (count, amount), (worst_count, worst_amount) = np.mean(errors, axis=0), np.abs(errors).max(axis=0)
        figures = f"count {count:+.1%} (at worst {worst_count:.1%}), amount {amount:+.1%} ({worst_amount:.1%})"
        print(f"{name}: {figures}; the 90% range held {held} of {books}", flush=True)


def australian():
    data = {"file": reference_file("australian_auto_injury.csv"), "time": "accident_date", "amount": "amount"}
    for until in ("report", "settlement"):
        for year in (1995, 1996, 1997):
            options = {"valuation_date": f"{year}-12-31", "observed_from": "1993-07-01", "until": until}
            study = {"analysis": "ibnr", "data": data | {f"{until}_time": f"{until}_date"}, "options": options}
            rows = Outcome(study).tables["score"]
            print(
                until,
                year,
                *(f"{row['variable']}: {row['expected']:,.0f} against {row['outcome']:,.0f};" for row in rows),
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        simulated_books(scratch, int(sys.argv[1]) if sys.argv[1:] else 20)
    australian()
