"""The claims still to be reported: how many, and what they cost.

A cell of age a lacks λ(a) (1 − F(a)) claims. Each is like a known claim with as long a delay, brought to that cell's
money by the trend in the sizes of claims, so that large claims that come late are not missed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio, sums_at
from agloss.core.caching import cached_property
from agloss.core.development.reporting import Reports, longest_delay
from agloss.core.reserving.intensity import polynomial_intensity

# What is paid of amounts that are in some year's money.
Cover = Callable[[Floats, int], Floats]

_FEWEST_IN_BAND, _MOST_BANDS = 20, 40
_USUAL_TREND, _MOST_TREND = 0.04, 0.3  # in a year; the first is the sd of its prior
# Between these numbers of standard errors, a link of size to delay goes from being ignored to being believed.
_DOUBTFUL, _CLEAR = 1.5, 3.0


@dataclass(frozen=True)
class Cells:
    """Of time, by age."""

    years_ago: Floats  # of each one's middle
    exposed: Floats  # the share of each in which claims could occur
    occurred: Floats  # and of its claims, the share that had occurred by the valuation date
    in_year: Floats  # years × cells: the share of each cell in each accident year


@dataclass(frozen=True)
class Unreported:
    reports: Reports
    cells: Cells
    ages: Integers  # of each known claim
    delays: Integers
    is_timed: Flags  # false where it is only known that a claim came before the first valuation
    costs: Floats  # one outcome of each claim's ultimate

    @cached_property
    def shares(self) -> Floats:
        return self.reports.shares()

    @property
    def shares_by_year(self) -> Floats:
        cells = self.cells
        return ratio(cells.in_year @ (cells.exposed * self.shares), cells.in_year @ cells.exposed, otherwise=1.0)

    @cached_property
    def band_ends(self) -> Integers:
        """The longest delay of each band, which holds enough claims to cost it."""
        counts = np.bincount(self._delays[self.donors], minlength=self.reports.cells)
        starts, gathered = [], 0
        for delay in range(len(counts) - 1, -1, -1):
            gathered += counts[delay]
            if gathered >= max(_FEWEST_IN_BAND, counts[delay:].sum() / _MOST_BANDS * 4):
                starts.append(delay)
                gathered = 0
        return np.array([*(start - 1 for start in starts[-2::-1]), len(counts) - 1])

    @cached_property
    def donors(self) -> Integers:
        """The claims that the unreported are like."""
        return np.flatnonzero(self.is_timed) if self.is_timed.sum() >= _FEWEST_IN_BAND else np.arange(len(self.ages))

    @cached_property
    def band(self) -> Integers:
        """Of each donor."""
        return np.searchsorted(self.band_ends, self._delays[self.donors])

    @cached_property
    def trend(self) -> tuple[float, float]:
        """Of the logarithm of a claim's cost, in a year, at a given delay; and its standard error."""
        costs = self.costs[self.donors]
        band, logs = self.band[costs > 0], np.log(costs[costs > 0])
        times = -self.cells.years_ago[self.ages[self.donors]][costs > 0]
        sizes = np.maximum(np.bincount(band, minlength=1), 1)
        logs, times = (each - (sums_at(band, each, 1) / sizes)[band] for each in (logs, times))
        if len(logs) < 2 * _FEWEST_IN_BAND or times @ times < 1e-9:
            return 0.0, 0.0
        slope, variance = times @ logs / (times @ times), logs.var() / (times @ times)
        credibility = _USUAL_TREND**2 / (_USUAL_TREND**2 + variance)
        return float(np.clip(credibility * slope, -_MOST_TREND, _MOST_TREND)), float(np.sqrt(credibility * variance))

    def in_todays_money(self, costs: Floats, trend: float | None = None) -> Floats:
        return costs * np.exp((self.trend[0] if trend is None else trend) * self.cells.years_ago[self.ages])

    def at_late_prices(self, costs: Floats) -> Floats:
        years_ago = np.average(self._years_ago, weights=self.expected_claims.sum(axis=1) + 1e-12)
        return self.in_todays_money(costs) * np.exp(-self.trend[0] * years_ago)

    @cached_property
    def costs_by_delay(self) -> float:
        """How far to believe, from 0 to 1, that the claims that come late are of another size."""
        costs, band = self.in_todays_money(self.costs)[self.donors], self.band
        capped = np.minimum(costs, np.quantile(costs, 0.99))
        if np.ptp(band) == 0 or np.ptp(capped) == 0:
            return 0.0
        evidence = abs(np.corrcoef(capped, band)[0, 1]) * np.sqrt(len(band))
        return float(np.clip((evidence - _DOUBTFUL) / (_CLEAR - _DOUBTFUL), 0, 1))

    @cached_property
    def expected_claims(self) -> Floats:
        """Years × bands."""
        return self._claims(self.shares, None)

    def expected_costs(self, costs: Floats, largest: Floats, cover: Cover | None = None) -> Floats:
        """By year, from the known claims' ultimates and the most that each could come to."""
        amounts, weights = self.in_todays_money(costs)[self.donors], self.shares_in_band(self._lacking)
        expected = np.zeros(len(self.expected_claims))
        for year in np.flatnonzero(self.expected_claims.sum(axis=1) > 1e-9).tolist():
            own = np.minimum(amounts * np.exp(-self.trend[0] * self._years_ago[year]), largest[self.donors])
            expected[year] = self.expected_claims[year] @ sums_at(
                self.band, weights * (cover(own, year) if cover else own)
            )
        return expected

    def draw(self, costs: Floats, largest: Floats, rng: np.random.Generator) -> Floats:
        """One outcome of each year's cost, with every parameter drawn as well."""
        trend, expected = rng.normal(*self.trend), self._claims(self.reports.reweighted(rng).shares(), rng)
        donors, ends = self.donors[self._by_band], np.append(0, np.cumsum(np.bincount(self.band)))
        running = np.append(0, np.cumsum(self._lacking[self._by_band] * rng.standard_exponential(len(donors))))
        year, band = np.divmod(np.repeat(np.arange(expected.size), rng.poisson(expected).ravel()), expected.shape[1])
        low, high = running[ends[band]], running[ends[band + 1]]
        drawn = np.searchsorted(running, low + rng.random(len(band)) * (high - low), side="right") - 1
        donor = donors[np.minimum(drawn, len(donors) - 1)]
        amounts = costs[donor] * np.exp(trend * (self.cells.years_ago[self.ages[donor]] - self._years_ago[year]))
        return sums_at(year, np.minimum(amounts, largest[donor]), len(expected))

    def band_chances(self, shares: Floats, ages: Integers) -> Floats:
        """Ages × bands: the chance that a claim is in each band, and was reported by that age."""
        return np.diff(shares[np.minimum(ages[:, None], self.band_ends)], axis=1, prepend=0)

    def shares_in_band(self, weights: Floats) -> Floats:
        return weights / sums_at(self.band, weights)[self.band]

    @cached_property
    def stands_for(self) -> Floats:
        """How many claims each donor does: one over the chance that a claim with its delay is reported by now."""
        older = np.cumsum(self._steady_rate[::-1])[::-1]
        return older[0] / np.maximum(older, 0.1 * older[0])[self._delays[self.donors]]

    @cached_property
    def _lacking(self) -> Floats:
        return self.stands_for - 1 + 1e-6

    @cached_property
    def _delays(self) -> Integers:
        return np.minimum(self.delays, longest_delay(self.reports.cells))

    @cached_property
    def _by_band(self) -> Integers:
        return np.argsort(self.band, kind="stable")

    @cached_property
    def _years_ago(self) -> Floats:
        """Of each year's unreported claims."""
        weights = self.cells.in_year * (self.cells.exposed * (1 - self.shares) + 1e-12)
        return ratio(weights @ self.cells.years_ago, weights.sum(axis=1))

    @cached_property
    def _steady_rate(self) -> Floats:
        """In each cell: a constant, a line or a parabola, by BIC."""
        is_exposed = self.cells.exposed > 0
        counts, reported = self.reports.by_age[is_exposed], (self.shares * self.cells.exposed)[is_exposed]
        degrees = range(int(np.clip(np.count_nonzero(counts) - 2, 1, 3)))
        rate = np.zeros(len(is_exposed))
        rate[is_exposed] = min(
            (polynomial_intensity(counts, reported, each) for each in degrees), key=lambda fit: fit.bic
        ).claims
        return rate * self.cells.exposed

    @cached_property
    def _prior_claims(self) -> float:
        """How many claims' worth the steady rate counts for against a year's own: Bühlmann's k, up to a year's."""
        seen, expected = (self.cells.in_year @ each for each in (self.reports.by_age, self._steady_rate * self.shares))
        excess = np.sum((seen - expected) ** 2) * (1 + 2 / len(seen)) - expected.sum()
        return float(min(np.sum(expected**2) / max(excess, 1e-9), expected.max()))

    def _claims(self, shares: Floats, rng: np.random.Generator | None) -> Floats:
        in_year, rate, prior = self.cells.in_year, self._steady_rate, self._prior_claims
        rate = rate * (rate @ self.shares) / (rate @ shares)
        seen = in_year @ self.reports.by_age + prior
        levels = (rng.standard_gamma(seen) if rng else seen) / (in_year @ (rate * shares) + prior)
        ages = np.arange(len(shares))
        missing = np.maximum(self.band_chances(shares, ages[-1:]) - self.band_chances(shares, ages), 0)
        # Where the last period is still running, a part of what it lacks has yet to occur.
        missing *= ratio(np.maximum(self.cells.occurred - shares, 0), 1 - shares)[:, None]
        return levels[:, None] * ((in_year * rate) @ missing)
