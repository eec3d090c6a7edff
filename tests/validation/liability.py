"""Simulated liability books whose claims' final costs are known, and the loss runs that they would give."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

YEAR = 365.25


@dataclass(frozen=True)
class Kind:
    """By default large claims are reported late, settle slowly and are under-reserved."""

    claims: int = 15_000
    years: int = 10
    sigma: float = 1.5
    delay: float = 0.5  # in years, of a median claim
    delay_by_size: float = 0.35
    duration: float = 1.3
    adequacy: float = 0.75  # of a median claim's first reserve
    nil: float = 0.1
    zero_reserves: float = 0.0
    reopened: float = 0.0
    growth: float = 0.0
    inflation: float = 0.0
    drifts: bool = False  # whether the final cost is a random walk from the first reserve, rather than fixed at once


KINDS = {
    "late and large": Kind(),
    "growing, with inflation": Kind(growth=0.08, inflation=0.06),
    "zero reserves, reopened": Kind(zero_reserves=0.15, reopened=0.06, nil=0.25),
    "reserves that drift": Kind(drifts=True, delay_by_size=0.1, duration=2, sigma=1.3),
    "over-reserved, quick": Kind(adequacy=1.3, delay=0.08, delay_by_size=0, duration=0.8, sigma=1.2),
}


class Book:
    """Times are in years from the start of 2015."""

    def __init__(self, seed, kind=None, **changes):
        self.kind = kind = replace(kind or Kind(), **changes)
        rng = np.random.default_rng(seed)
        size = rng.poisson(kind.claims)
        force = np.log1p(kind.growth) + 1e-9
        self.occurred = np.sort(np.log1p(rng.random(size) * np.expm1(force * kind.years)) / force)
        largeness = rng.normal(size=size)
        worth = np.exp(8.5 + kind.sigma * largeness) * (1 + kind.inflation) ** self.occurred
        self.reported = self.occurred + rng.gamma(1.1, kind.delay * np.exp(kind.delay_by_size * largeness))
        self.closed = self.reported + rng.gamma(2, kind.duration / 2 * np.exp(0.3 * largeness))
        self._error = np.log(kind.adequacy) - 0.15 * largeness + rng.normal(-0.1, 0.45, size)
        self._worth, self._walk = worth, None
        self._reserved_from = self.reported + rng.exponential(0.7, size) * (rng.random(size) < kind.zero_reserves)
        if kind.drifts:
            self._walk = np.cumsum(rng.normal(0.1 * 0.75 ** np.arange(60), 0.3, (size, 60)), axis=1)
            worth = worth * np.exp(self._walk[np.arange(size), self._reviews(self.closed) + 1])
        self._settled_for = np.round(worth * (rng.random(size) > kind.nil * np.exp(-0.4 * largeness)), 2)
        self._reopened = np.where(rng.random(size) < kind.reopened, self.closed + rng.exponential(1, size), np.inf)
        self._extra = np.round(self._worth * rng.exponential(0.5, size), 2) * np.isfinite(self._reopened)
        self.final = self._settled_for + self._extra

    def _reviews(self, time):
        return np.clip(time - self.reported, 0, 58).astype(int)

    def state(self, time):
        """Each claim's incurred, its paid and whether it is open, once it has been reported."""
        progress = np.clip((time - self.reported) / (self.closed - self.reported), 0, 1)
        if self._walk is None:
            estimate = self._worth * np.exp(self._error * (1 - 0.7 * progress))
        else:
            estimate = self._worth * np.exp(self._walk[np.arange(len(progress)), self._reviews(time)])
        estimate = np.round(estimate * (time >= self._reserved_from), 2)
        paid = np.round(0.5 * progress * np.minimum(estimate, self._settled_for), 2)
        is_open, is_open_again = time < self.closed, (time >= self._reopened) & (time < self._reopened + 1)
        settled = np.where(time >= self._reopened + 1, self.final, self._settled_for)
        incurred = np.where(is_open, estimate, settled + np.round(0.7 * self._extra, 2) * is_open_again)
        return incurred, np.where(is_open, paid, settled), is_open | is_open_again

    def listing(self, time):
        incurred, paid, is_open = self.state(time)
        rows = {
            "claim": [f"C{number:06}" for number in range(len(paid))],
            "valued": dated(np.array([time - 1e-6]))[0],
            "date": dated(self.occurred),
            "reported": dated(self.reported),
            "status": np.where(is_open, "Open", "Closed"),
            "paid": paid,
            "outstanding": np.round(incurred - paid, 2),
            "amount": np.round(incurred, 2),
        }
        return pd.DataFrame(rows)[self.reported < time]

    def valuations(self, times=None):
        times = range(1, self.kind.years + 1) if times is None else times
        return pd.concat([self.listing(time) for time in times], ignore_index=True)

    def transactions(self):
        """At the end of each quarter in which a claim's paid or reserve moved."""
        rows = self.valuations(np.arange(1, 4 * self.kind.years + 1) / 4).sort_values(["claim", "valued"])
        moves = rows.groupby("claim")[["paid", "outstanding"]].diff()
        is_first = moves.paid.isna()
        moves = moves.fillna(rows[["paid", "outstanding"]]).round(2)
        rows = rows[["claim", "date", "reported"]].assign(
            booked=rows.valued, payment=moves.paid, reserve=moves.outstanding
        )
        return rows[is_first | (moves != 0).any(axis=1)]

    def yearly_cost(self, deductible=0, limit=np.inf):
        """Of the claims that occurred, on average over the years."""
        return np.clip(self.final - deductible, 0, limit).sum() / self.kind.years

    @property
    def unpaid(self):
        time = self.kind.years
        return self.final.sum() - self.state(time)[1][self.reported < time].sum()

    @property
    def unreported(self):
        return self.final[self.reported >= self.kind.years].sum()


def dated(times):
    """Each twelfth of a year is a calendar month."""
    months = np.datetime64("2015-01") + np.floor(np.minimum(times, 200) * 12).astype(int)
    first, length = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - months
    return first + (length.astype(int) * (times * 12 % 1)).astype(int)


VALUATIONS = {
    "claim_id": "claim",
    "valuation_time": "valued",
    "report_time": "reported",
    "status": "status",
    "paid": "paid",
    "outstanding": "outstanding",
}
TRANSACTIONS = {
    "claim_id": "claim",
    "transaction_time": "booked",
    "report_time": "reported",
    "paid": "payment",
    "outstanding": "reserve",
}
