"""Simulate the example: five years of a retailer's claims in four sectors, with deductibles and limits.

python resources/examples/make_retailer.py
"""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SEED = 2021
FIRST_DAY, DAYS = np.datetime64("2021-01-01"), 1826


@dataclass(frozen=True)
class Sector:
    name: str
    claims_a_year: float
    median: float
    sigma: float  # of the logarithm
    deductibles: tuple[int, ...]
    limits: tuple[int, ...]


SECTORS = (
    Sector("Liability", 45, 5200, 1.0, (0, 1000), (20_000, 500_000)),
    Sector("Property", 70, 4200, 1.0, (500, 1000), (20_000, 1_000_000)),
    Sector("Theft", 190, 1100, 0.9, (250, 500), (5000, 100_000)),
    Sector("Transport", 95, 2100, 1.0, (300,), (10_000, 250_000)),
)


def simulate() -> str:
    """The file's text. A claim under its deductible never reaches it, and one over its limit is cut off there."""
    # The legacy generator is the one whose stream numpy promises never to change.
    rng = np.random.RandomState(SEED)
    rows = []
    for sector in SECTORS:
        for _claim in range(rng.poisson(sector.claims_a_year * DAYS / 365.25)):
            day = FIRST_DAY + rng.randint(DAYS)
            amount = round(sector.median * np.exp(sector.sigma * rng.standard_normal()), 2)
            deductible, limit = rng.choice(sector.deductibles), rng.choice(sector.limits)
            if amount > deductible:
                rows.append((str(day), sector.name, f"{min(amount, limit):.2f}", deductible, limit))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [("date", "sector", "amount", "deductible", "limit"), *sorted(rows)]
    )
    return text.getvalue()


if __name__ == "__main__":
    Path(__file__).with_name("simulated_retailer.csv").write_text(simulate(), encoding="utf-8", newline="\n")
