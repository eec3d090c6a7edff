"""The published AG.LOSS algorithm in plain vectorised numpy: the yardstick for speed.

Its means are 2 to 3% low, so it is no yardstick for accuracy.
One sector, exact amounts, three layers. A bootstrap repeats `simulate` once for each replicate.
"""

import time

import numpy as np
import pandas as pd


def bandwidth(z: np.ndarray) -> float:
    q1, q3 = np.percentile(z, [25, 75])
    return float(0.9 * min(z.std(), (q3 - q1) / 1.34) * len(z) ** -0.2)


def draw(z: np.ndarray, size: int | tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Sample from the kernel estimate of the logs `z`."""
    return np.exp(rng.choice(z, size) + bandwidth(z) * rng.standard_normal(size))


def simulate(
    gaps: np.ndarray,
    amounts: np.ndarray,
    horizon: float,
    cuts: tuple[float, float],
    periods: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Count, total, and each layer's count, total and cost: a row a period."""
    expected = horizon / gaps.mean()
    arrivals = draw(np.log(gaps), (periods, int(expected + 7 * expected**0.5 + 5)), rng).cumsum(axis=1)
    count = (arrivals <= horizon).sum(axis=1)
    claims = draw(np.log(amounts), int(count.sum()), rng)
    period = np.repeat(np.arange(periods), count)
    cell = 3 * period + np.searchsorted(cuts, claims, side="right")
    counts = np.bincount(cell, minlength=3 * periods).reshape(periods, 3)
    totals = np.bincount(cell, claims, 3 * periods).reshape(periods, 3)
    bounds = zip((0, *cuts), (*cuts, np.inf), strict=True)
    costs = [np.bincount(period, np.clip(claims - low, 0, high - low), periods) for low, high in bounds]
    return np.column_stack([count, totals.sum(axis=1), counts, totals, *costs])


def seconds_per_10000_periods(path: str) -> float:
    """Best of five, for a year of the file's claims cut at 2 and 10."""
    rng = np.random.default_rng(1)
    claims = pd.read_csv(path, parse_dates=["date"])
    days = (claims["date"] - claims["date"].min()).dt.days.to_numpy()
    gaps = np.diff(np.sort(days + rng.random(len(days))))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        simulate(gaps, claims["amount"].to_numpy(), 365.25, (2, 10), 10_000, rng)
        times.append(time.perf_counter() - start)
    return min(times)
