"""Simulate the examples of reserves: a growing book with reporting delays, its triangle, and catastrophes.

python resources/examples/make_reserves.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

FIRST_DAY, YEARS = np.datetime64("2018-01-01"), 8
DAYS = round(365.25 * YEARS)


def simulate_book(rng: np.random.RandomState, claims: int) -> pd.DataFrame:
    """In days. The rate doubles over the history, and a claim that is slow to settle costs more."""
    occurred = DAYS * (np.sqrt(1 + 3 * rng.random_sample(claims)) - 1)
    delay = np.where(rng.random_sample(claims) < 0.6, rng.exponential(25, claims), rng.gamma(1.3, 170, claims))
    handling = rng.gamma(1.8, 230, claims)
    amount = 2500 * (0.6 + handling / 900) * rng.lognormal(0, 0.8, claims) * 1.03 ** (occurred / 365.25)
    days = {"occurred": occurred, "reported": occurred + delay, "settled": occurred + delay + handling}
    return pd.DataFrame(days).astype(int).assign(amount=amount.round(2)).sort_values(["occurred", "reported", "amount"])


def claim_file(book: pd.DataFrame) -> pd.DataFrame:
    known = book[book.reported < DAYS]
    dates = {name: FIRST_DAY + known[name].to_numpy() for name in ("occurred", "reported", "settled")}
    dates["settled"] = np.where(known.settled < DAYS, dates["settled"], np.datetime64("NaT"))
    return pd.DataFrame({f"{name}_date": each for name, each in dates.items()}).assign(amount=known.amount.to_numpy())


def triangle(book: pd.DataFrame, rng: np.random.RandomState) -> pd.DataFrame:
    """With case estimates that are a little low, and premiums for a loss ratio of about 70%."""
    years = (book[["occurred", "reported", "settled"]] / 365.25).astype(int)
    estimates, rows = book.amount * rng.lognormal(-0.15, 0.3, len(book)), []
    for origin in range(YEARS):
        own = years.occurred == origin
        exposure = round(10_000 * (1 + (origin + 0.5) / YEARS))
        for age in range(YEARS - origin):
            reported, settled = (own & (years[name] <= origin + age) for name in ("reported", "settled"))
            amounts = round(book.amount[settled].sum()), round(estimates[reported & ~settled].sum())
            premium = round(exposure * 450 * 1.03**origin, -3)
            rows.append((2018 + origin, age + 1, *amounts, reported.sum(), settled.sum(), int(premium), exposure))
    columns = "origin development cumulative_paid outstanding reported finalised premium exposure"
    return pd.DataFrame(rows, columns=columns.split())


def reporting(rng: np.random.RandomState) -> pd.DataFrame:
    rows = []
    for event, rate in (("Simulated flood", 0.3), ("Simulated storm", 0.2)):
        percents = 100 * -np.expm1(-np.cumsum(rng.gamma(1.5, rate / 1.5, 16)))
        rows += [(event, week, round(percent, 2)) for week, percent in enumerate(percents, start=1)]
    return pd.DataFrame(rows, columns=["event", "week", "reported_percent"])


def catastrophes(rng: np.random.RandomState) -> pd.DataFrame:
    years = np.repeat(np.arange(2006, 2026), rng.poisson(24, 20))
    return pd.DataFrame(
        {"year": years, "loss": (40 * 1.05 ** (years - 2006) * rng.lognormal(0, 1.1, len(years))).round(1)}
    )


def simulate() -> dict[str, str]:
    """Each file's text."""
    # The legacy generator is the one whose stream numpy promises never to change.
    rng = np.random.RandomState(2018)
    files = {
        "simulated_reports.csv": claim_file(simulate_book(rng, 4000)),
        "simulated_triangle.csv": triangle(simulate_book(rng, 10_000), rng),
        "simulated_reporting.csv": reporting(np.random.RandomState(1)),
        "simulated_catastrophes.csv": catastrophes(rng),
    }
    return {name: frame.to_csv(index=False, lineterminator="\n") for name, frame in files.items()}


if __name__ == "__main__":
    for name, text in simulate().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
