"""Simulate the example of a loss run: eight years of liability claims, valued at the end of each.

python resources/examples/make_loss_run.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

FIRST_YEAR, INFLATION = 2018, 0.04
# The insured's employees in each year, who have one claim among twenty.
EMPLOYEES = np.array([3600, 3750, 3800, 4000, 4250, 4400, 4500, 4700])


def simulate_book(rng: np.random.RandomState) -> pd.DataFrame:
    """In years. A large claim is reported later, takes longer to settle, and is at first reserved too low."""
    occurred = np.repeat(np.arange(len(EMPLOYEES)), rng.poisson(EMPLOYEES / 20)) * 1.0
    occurred = np.sort(occurred + rng.random_sample(len(occurred)))
    size = rng.normal(size=len(occurred))
    reported = occurred + rng.gamma(1.1, 0.35 * np.exp(0.3 * size))
    book = {
        "occurred": occurred,
        "reported": reported,
        "closed": reported + rng.gamma(2, 0.7 * np.exp(0.3 * size)),
        "worth": np.exp(8.8 + 1.3 * size) * (1 + INFLATION) ** occurred,
        "error": rng.normal(-0.4, 0.35, len(size)) - 0.15 * size,
        "is_paid": rng.random_sample(len(size)) > 0.1 * np.exp(-0.5 * size),
    }
    return pd.DataFrame(book).assign(cost=lambda book: (book.worth * book.is_paid).round())


def dated(times: pd.Series) -> np.ndarray:
    years = np.datetime64(str(FIRST_YEAR)) + times.to_numpy().astype(int)
    return years.astype("datetime64[D]") + (times.to_numpy() % 1 * 365).astype(int)


def listing(book: pd.DataFrame, years: int) -> pd.DataFrame:
    known = book[book.reported < years]
    is_open, progress = known.closed >= years, ((years - known.reported) / (known.closed - known.reported)).clip(0, 1)
    estimate = (known.worth * np.exp(known.error * (1 - 0.7 * progress))).round(-2)
    incurred = estimate.where(is_open, known.cost).astype(int)
    paid = (0.5 * progress * np.minimum(estimate, known.cost)).where(is_open, known.cost).astype(int)
    columns = {
        "Claim number": known.index + 1001,
        "Valuation date": f"{FIRST_YEAR + years - 1}-12-31",
        "Loss date": dated(known.occurred),
        "Report date": dated(known.reported),
        "Status": np.where(is_open, "Open", "Closed"),
        "Paid": paid,
        "Outstanding": incurred - paid,
        "Incurred": incurred,
    }
    return pd.DataFrame(columns)


def simulate() -> str:
    # The legacy generator is the one whose stream numpy promises never to change.
    book = simulate_book(np.random.RandomState(2018))
    run = pd.concat([listing(book, years + 1) for years in range(len(EMPLOYEES))])
    return run.to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    Path(__file__).with_name("simulated_loss_run.csv").write_text(simulate(), encoding="utf-8", newline="\n")
