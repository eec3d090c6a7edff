"""Checks on the number of claims over time, for one sector or several together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.core.checks.check import Assumption, Check, Profile, scatter_about_fit, student
from agloss.core.model.frequency.history import History, edges_back_from_the_end

# The bias in next period's count from which a departure matters.
LEAST_BIAS = 0.05
_LEAST_SD_RATIO = 1.3
_LEAST_VARIATION = 0.02
_FAR_BELOW = 0.7
_LEAST_EXPECTED = 5
_MOST_STRETCHES = 240


@dataclass(frozen=True)
class Tally:
    edges: Floats
    seen: Floats
    expected: Floats

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def profile(self, dispersion: float) -> Profile:
        return Profile(self.middles, self.seen, self.expected, np.sqrt(dispersion * self.expected))


class Counts:
    def __init__(self, histories: Sequence[History], horizon: float, next_start: float, dispersion: float) -> None:
        """`dispersion` is the model's variance over mean of the recorded count."""
        self._histories, self._horizon, self._next_start, self._dispersion = histories, horizon, next_start, dispersion
        self.start, self.end = min(each.start for each in histories), max(each.end for each in histories)
        self._units, self._is_dated = histories[0].units, histories[0].year is not None
        # Where times are plain numbers, rates are per horizon.
        self.year = histories[0].year or horizon
        self._claims = sum(len(each.times) for each in histories)

    def tally(self, length: float) -> Tally:
        edges = edges_back_from_the_end(self.start, self.end, length, units=self._units)[-_MOST_STRETCHES - 1 :]
        seen = np.sum([each.claims_between(edges) for each in self._histories], axis=0)
        return Tally(edges, seen, np.sum([each.expected_between(edges) for each in self._histories], axis=0))

    @property
    def stretch(self) -> float:
        """The shortest of a month, a quarter, a year and so on that holds a few claims."""
        span = self.end - self.start
        least = max(_LEAST_EXPECTED * span / self._claims, span / _MOST_STRETCHES, float(self._units))
        usual = [self.year / 12, self.year / 4, self.year / 2, self.year] if self._is_dated else []
        fitting = [length for length in usual if least <= length * (1 + 1e-9) and length <= max(span / 6, self._units)]
        other = max(least, span / 12)
        return fitting[0] if fitting else float(np.ceil(other) if self._units else other)

    @property
    def shown(self) -> float:
        """The stretch for a chart: a year, if there are a few."""
        return self.year if self.end - self.start >= 3.9 * self.year >= 3.9 * self.stretch else self.stretch

    def checks(self, *, with_spread: bool) -> Iterator[Check]:
        tally = self.tally(self.stretch)
        if np.count_nonzero(tally.expected) >= 4:
            yield from self._trend_and_season(tally)
        if with_spread:
            yield from self._spread()
        yield from self._recent()

    def _trend_and_season(self, tally: Tally) -> Iterator[Check]:
        known = tally.expected > 0
        seen, expected, years = tally.seen[known], tally.expected[known], (tally.middles[known] - self.end) / self.year
        in_year = round(self.year / self.stretch) if self._is_dated else 0
        has_seasons = in_year > 1 and len(seen) >= 2 * in_year and np.isclose(in_year * self.stretch, self.year)
        season = (np.flatnonzero(known) - len(known)) % in_year if has_seasons else np.zeros(len(seen), dtype=int)

        def fitted(growth: float, seasons: Integers) -> Floats:
            trend = expected * np.exp(growth * years)
            return trend * ratio(sums_at(seasons, seen), sums_at(seasons, trend))[seasons]

        def score(growth: float) -> float:
            return float(np.dot(seen - fitted(growth, season), years))

        steepest = 10 / np.ptp(years)
        if score(-steepest) * score(steepest) >= 0:
            return
        growth = optimize.brentq(score, -steepest, steepest, xtol=1e-6 * steepest)
        full, flat = fitted(growth, season), fitted(0, season)
        scatter, freedom = scatter_about_fit(_residuals(seen, full), len(seen) - season.max() - 2)
        t = np.sign(growth) * np.sqrt(max(_deviance(seen, flat) - _deviance(seen, full), 0) / scatter)
        ahead = (self._next_start + self._horizon / 2 - self.end) / self.year
        bias = float(np.expm1(min(growth * ahead - np.log(np.average(np.exp(growth * years), weights=expected)), 20)))
        profile, yearly = self.tally(self.shown).profile(self._dispersion), float(np.expm1(min(growth, 20)))
        yield Check(Assumption.RATE, student(t, freedom), bias, abs(bias) > LEAST_BIAS, profile, yearly, t)

        if has_seasons:
            plain = fitted(growth, np.zeros_like(season))
            f = max(_deviance(seen, plain) - _deviance(seen, full), 0) / (in_year - 1) / scatter
            by_season, usual = sums_at(season, seen, in_year), sums_at(season, plain, in_year)
            bias = self._seasonal_bias(ratio(by_season, usual, otherwise=1.0))
            x = self.end + (np.arange(in_year) + 0.5 - in_year) * self.stretch
            profile, p_value = (
                Profile(x, by_season, usual, np.sqrt(scatter * usual)),
                special.fdtrc(in_year - 1, freedom, f),
            )
            yield Check(Assumption.SEASON, p_value, bias, abs(bias) > LEAST_BIAS, profile, statistic=f)

    def _seasonal_bias(self, factors: Floats) -> float:
        """The next period's seasons against the history's. Whole years have none."""

        def average(start: float, end: float) -> float:
            phase = (np.linspace(start, end, 4801)[:-1] + (end - start) / 9600 - self.end) / self.year % 1
            return float(factors[np.minimum(phase * len(factors), len(factors) - 1).astype(int)].mean())

        return average(self._next_start, self._next_start + self._horizon) / average(self.start, self.end) - 1

    def _spread(self) -> Iterator[Check]:
        """Of yearly counts, against the model's. Where claims are dated by the year, the model already has it."""
        length = self.year if self.end - self.start >= 3.9 * self.year else self.year / 4
        tally = self.tally(max(length, (self.end - self.start) / 40))
        if len(tally.seen) < 4 or tally.expected.min() < _LEAST_EXPECTED or (self._units and length < 2):
            return
        expected = tally.expected * tally.seen.sum() / tally.expected.sum()
        freedom, squares = len(expected) - 1, np.sum(_residuals(tally.seen, expected) ** 2) / self._dispersion
        times, profile = float(np.sqrt(squares / freedom)), tally.profile(self._dispersion)
        p_value = special.chdtrc(freedom, squares)
        is_large = times > _LEAST_SD_RATIO and np.std(tally.seen / expected) > _LEAST_VARIATION
        yield Check(Assumption.DISPERSION, p_value, times, bool(is_large), profile, statistic=float(squares))

    def _recent(self) -> Iterator[Check]:
        """The last month, quarter, half-year or year against those before it."""
        lengths = [self.year / parts for parts in (12, 4, 2, 1)] if self._is_dated else [(self.end - self.start) / 10]
        found = []
        for length in lengths:
            tally = self.tally(length) if length >= self._units else None
            if tally is None or len(tally.seen) < 4 or tally.expected.min() < _LEAST_EXPECTED:
                continue
            seen, expected = tally.seen[-37:], tally.expected[-37:]
            usual = expected * max(seen[:-1].sum(), 0.5) / expected[:-1].sum()
            residuals = 2 * (np.sqrt(seen + 0.375) - np.sqrt(usual + 0.125))
            scatter, freedom = scatter_about_fit(residuals[:-1], len(seen) - 2)
            t = residuals[-1] / np.sqrt(scatter * len(seen) / (len(seen) - 1))
            share, p_value = seen[-1] / usual[-1], special.stdtr(freedom, t)
            # A book that shrinks steadily is not incomplete.
            is_large = share < _FAR_BELOW * min(seen[-4:-1].max() / usual[-2], 1)
            profile = Profile(tally.middles[-37:], seen, usual, np.sqrt(scatter * usual))
            found.append(Check(Assumption.RECENT, p_value, share, bool(is_large), profile, tally.edges[-2], t))
        if found:
            best = min(found, key=lambda check: (not check.is_large, check.p_value))
            yield replace(best, p_value=min(best.p_value * len(found), 1))


def _residuals(seen: Floats, expected: Floats) -> Floats:
    return ratio(seen - expected, np.sqrt(expected))


def _deviance(seen: Floats, expected: Floats) -> float:
    return float(2 * np.sum(special.xlogy(seen, ratio(seen, expected, otherwise=1.0)) - seen + expected))
