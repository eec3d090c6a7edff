"""Simulated books with a known future, for the checks, growth and the adaptive outlook."""

from functools import cache

import numpy as np
import pandas as pd

from tests.support import Outcome, reference_file, run

START = np.datetime64("2016-01-01")
REAL_BOOKS = {
    "Danish": ("danish_fire.csv", {"time": "date", "truncated_below": 1}),
    "Norwegian": ("norwegian_fire.csv", {"time": "year", "truncated_below": 500}),
    "Secura": ("secura.csv", {"time": "year", "truncated_below": 1_200_000}),
    "Wisconsin": (
        "wisconsin_property.csv",
        {"time": "year", "sector": "sector", "truncated_below": "deductible", "invalid_rows": "skip"},
    ),
}


def book(rng, rate, years, *, sigma=1.0, growth=0.0, inflation=0.0, shock=0.0):
    """Poisson claims at `rate` a year at first, with lognormal(7, sigma) amounts. `shock` varies each year's rate."""
    days = np.arange(round(365.25 * years))
    level = (1 + growth) ** ((days + 0.5) / 365.25) * rng.lognormal(0, shock, years + 1)[(days / 365.25).astype(int)]
    day = np.repeat(days, rng.poisson(rate / 365.25 * level))
    amounts = rng.lognormal(7, sigma, len(day)) * (1 + inflation) ** ((day + 0.5) / 365.25)
    return pd.DataFrame({"date": START + day, "amount": amounts})


def next_mean(rate, years, *, sigma=1.0, growth=0.0, inflation=0.0):
    times = years + (np.arange(1000) + 0.5) / 1000
    return rate * np.exp(7 + sigma**2 / 2) * np.mean(((1 + growth) * (1 + inflation)) ** times)


def by_year(claims):
    return claims.assign(date=claims.date.dt.year)


def by_month(claims):
    return claims.assign(date=claims.date.dt.to_period("M").dt.start_time)


def _sectors(rng, years):
    return pd.concat(book(rng, rate, years).assign(sector=f"s{rate}") for rate in (20, 60, 100, 200))


def _insured(rng, years):
    claims = _sectors(rng, years)
    claims["deductible"], claims["limit"] = (rng.choice(each, len(claims)) for each in ([0, 300, 900], [5e3, 1e9]))
    return claims[claims.amount > claims.deductible].assign(amount=lambda each: np.minimum(each.amount, each.limit))


# Each gives the claims of so many years, all of which fit the stationary model.
SOUND = {
    "200 claims a year, by the day": lambda rng, years: book(rng, 200, years),
    "15 claims a year": lambda rng, years: book(rng, 15, years),
    "5,000 claims a year, by the month": lambda rng, years: by_month(book(rng, 5000, years)),
    "A heavy tail (σ = 1.5), by the year": lambda rng, years: by_year(book(rng, 200, years, sigma=1.5)),
    "Yearly counts that vary by 20%, by the year": lambda rng, years: by_year(book(rng, 200, years, shock=0.2)),
    "Four sectors": _sectors,
}
INSURED = {"Four sectors with deductibles and limits": _insured}


def raises_alarm(folder, kind, seed):
    claims = (SOUND | INSURED)[kind](np.random.default_rng(seed), 5 + seed % 6)
    data = {"truncated_below": "deductible", "limit": "limit"} if kind in INSURED else {}
    return any(code.startswith("check-") for code in run(folder, claims, data=data).warnings)


@cache
def _yearly_totals(kind, years):
    rng = np.random.default_rng(0)
    return np.array([SOUND[kind](rng, 1).amount.sum() for _year in range(years)])


def adaptive_holds(folder, kind, seed, years=3000):
    """The share of fresh years that the 90% range from ten others holds."""
    claims, totals = SOUND[kind](np.random.default_rng(seed), 10), _yearly_totals(kind, years)
    result = run(folder, claims, outlook="adaptive", periods=4000)
    return np.mean((result("total", "p5") <= totals) & (totals <= result("total", "p95")))


def back_tests():
    """For each real book, each outlook's periods, outcomes held and summed interval score."""
    rows = []
    for name, (file, roles) in REAL_BOOKS.items():
        study = {"analysis": "back-test", "data": {"file": reference_file(file), "amount": "amount", **roles}}
        rows += [
            row | {"book": name, "score": row["score"] * row["periods"]} for row in Outcome(study).tables["scores"]
        ]
    return pd.DataFrame(rows).set_index(["outlook", "book"])[["periods", "held", "score"]]


def growth_error(folder, seed, rate=2000):
    """Of next year's mean total, for a book that grows 15% a year with 6% inflation."""
    trends = {"growth": 0.15, "inflation": 0.06}
    claims = book(np.random.default_rng(seed), rate, 8, **trends)
    return run(folder, claims, exposure_growth=15, inflation=6)("total") / next_mean(rate, 8, **trends) - 1
