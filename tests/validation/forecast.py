"""The record of the default forecast: on real books, and on simulated ones whose truth is known.

AGLOSS_REFERENCE_DATA=... python -m tests.validation.forecast [books] [intervals] [widths] [--histories 400]
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import stats

from tests.support import Outcome, reference_file, study_of
from tests.validation.books import book
from tests.validation.histories import DAYS, YEARS, Scenario

WINDOW = {"observed_from": "2020-01-01", "observed_to": "2024-12-30"}
AMOUNTS = {
    "gamma 0.7": stats.gamma(0.7, scale=1000),
    "lognormal 1.5": stats.lognorm(1.5, scale=1000),
    "Weibull 0.5": stats.weibull_min(0.5, scale=1000),
    "Pareto 2.5": stats.lomax(2.5, scale=1000),
    "Pareto 1.5": stats.lomax(1.5, scale=1000),
}
# Claims a year, the sd of their logarithms, and years.
STEADY = [(200, 1.0, 2), (200, 1.0, 5), (200, 1.0, 10), (200, 1.5, 10), (20, 1.5, 10), (2000, 1.0, 10)]


def forecast(folder, claims, *, analysis="aggregate-loss", **settings):
    """With the defaults of format 2."""
    study = study_of(folder, claims, analysis=None, **settings)
    return Outcome(study | {"format": 2, "analysis": analysis}, threads=1)


def real_books(periods=20_000):
    """A row for each past year of each book: the default forecast's, with the original model's score."""
    found = []
    for name, first, last in pd.read_csv(reference_file("books/index.csv")).itertuples(index=False):
        data = {"file": reference_file(f"books/{name}.csv"), "time": "date", "amount": "amount"}
        options = {"observed_from": first, "observed_to": last}
        ranges = [
            Outcome({"format": format, "analysis": "back-test", "data": data, "options": options | {"periods": size}})
            .result.table("ranges")
            .set_index("outlook")
            .loc[outlook]
            for format, outlook, size in ((2, "adaptive", periods), (1, "stationary", 100))
        ]
        original = {f"original_{key}": ranges[1][key].to_numpy() for key in ("score", "held", "p99.5")}
        found.append(ranges[0].assign(book=name, **original))
    years = pd.concat(found, ignore_index=True)
    return years.assign(past=years.outcome > years["p99.5"], original_past=years.outcome > years["original_p99.5"])


def relative_scores(years):
    by_book = years.groupby("book")[["score", "original_score"]].mean()
    return by_book.score / by_book.original_score


def scenario(name, *, insured):
    """Insured claims have deductibles that hide up to 40% of them, and limits that cut off up to 10%."""
    amounts = AMOUNTS[name]
    if not insured:
        return Scenario(name, amounts)
    return Scenario(name, amounts, lower=(0, *amounts.ppf([0.2, 0.4])), limit=(*amounts.ppf([0.9, 0.98]), np.inf))


@cache
def truth(name, claims):
    """The mean and percentile 99.5 of a year's total, for a history of so many claims."""
    rng, rate = np.random.default_rng(0), claims / DAYS * 365.25
    totals = []
    for _chunk in range(20):
        counts = rng.poisson(rate, 10_000)
        amounts = AMOUNTS[name].rvs(counts.sum(), random_state=rng)
        totals.append(np.bincount(np.repeat(np.arange(len(counts)), counts), amounts, len(counts)))
    return rate * AMOUNTS[name].mean(), np.quantile(totals, 0.995)


def intervals_cover(name, claims, insured, seed, replicates=400):
    """Whether the default's interval holds the mean; whether the stationary outlook's do, and p99.5; and the error."""
    rng, kind = np.random.default_rng(seed), scenario(name, insured=insured)
    recorded, roles = kind.recorded(rng, kind.complete(rng, rng.poisson(claims)))
    settings = {"data": roles, "bootstrap": replicates, "back_test": False, "seed": seed, **WINDOW}
    with tempfile.TemporaryDirectory() as folder:
        default = forecast(folder, recorded, periods=5000, **settings)
        stationary = forecast(folder, recorded, engine="exact", **settings)
    mean, rare = truth(name, claims)
    tests = ((default, "mean", mean), (stationary, "mean", mean), (stationary, "p99.5", rare))
    bounds = [(*result.interval("total", statistic), true) for result, statistic, true in tests]
    return *(lower <= true <= upper for lower, upper, true in bounds), default("total") / mean - 1


def against_the_truth(rate, sigma, years, seed):
    """A steady book's range over the true one, the share of years that it holds, its mean's error, and its verdict."""
    rng = np.random.default_rng(seed)
    totals = np.array([rng.lognormal(7, sigma, count).sum() for count in rng.poisson(rate, 2000)])
    with tempfile.TemporaryDirectory() as folder:
        result = forecast(folder, book(rng, rate, years, sigma=sigma), periods=10_000, bootstrap=0)
    low, high = result("total", "p5"), result("total", "p95")
    return (
        (high - low) / np.ptp(np.quantile(totals, [0.05, 0.95])),
        np.mean((low <= totals) & (totals <= high)),
        result("total") / (rate * np.exp(7 + sigma**2 / 2)) - 1,
        result.json["verdict"]["level"] == "sound",
    )


def print_books():
    years = real_books()
    by_book = years.groupby("book")[["held", "original_held", "past", "original_past"]].sum()
    print(by_book.assign(years=years.groupby("book").size(), score=relative_scores(years).round(2)).to_string())
    print(f"held {years.held.mean():.1%} (original {years.original_held.mean():.1%}) of {len(years)} years")
    print(f"above the range {(years.outcome > years.upper).sum()}, below it {(years.outcome < years.lower).sum()}")
    print(f"score {stats.gmean(relative_scores(years)):.2f}")
    print(years[years.past].assign(times=years.outcome / years["p99.5"])[["book", "period", "times"]].to_string())


def print_intervals(pool, histories):
    print(f"{YEARS} years. Default's mean, stationary mean and p99.5 covered; the default's median and mean error")
    for insured in (False, True):
        for name in AMOUNTS:
            for claims in (100, 1000):
                found = np.array(list(pool.map(partial(intervals_cover, name, claims, insured), range(histories))))
                covered = " ".join(f"{each:.1%}" for each in found[:, :3].mean(axis=0))
                errors = f"{np.median(found[:, 3]):+.1%} {found[:, 3].mean():+.1%}"
                print(f"{name}, {claims} claims{', insured' * insured}: {covered}; {errors}", flush=True)


def print_widths(pool, histories):
    for steady in STEADY:
        width, held, error, sound = np.transpose(list(pool.map(partial(against_the_truth, *steady), range(histories))))
        figures = f"{np.median(width):.2f} as wide, holds {held.mean():.1%}, mean {error.mean():+.1%}"
        print(f"{steady}: {figures}, sound {sound.mean():.0%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=["books", "intervals", "widths"])
    parser.add_argument("--histories", type=int, default=400)
    parser.add_argument("--processes", type=int)
    asked = parser.parse_args()
    with ProcessPoolExecutor(asked.processes) as processes:
        if "books" in asked.parts:
            print_books()
        if "intervals" in asked.parts:
            print_intervals(processes, asked.histories)
        if "widths" in asked.parts:
            print_widths(processes, asked.histories // 4)
