"""Capital: each sector's part of the whole's TVaR, and the chance that a fund runs out."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.distribution import LEVEL_SLACK


class WorstPeriods:
    """Euler's allocation: a part's co-TVaR is its mean in the worst periods of the whole, so the parts add up.

    Periods that tie with the percentile share what is left of the weight.
    """

    def __init__(self, whole: Floats, percents: Iterable[float]) -> None:
        levels = np.array(list(percents)) / 100
        quantiles = np.sort(whole)[np.ceil(len(whole) * (levels - LEVEL_SLACK)).astype(np.intp) - 1, None]
        self._chosen = np.flatnonzero(whole >= quantiles.min(initial=np.inf))
        above, at = whole[self._chosen] > quantiles, whole[self._chosen] == quantiles
        worst = len(whole) * (1 - levels[:, None])
        left = (worst - above.sum(axis=1, keepdims=True)) / at.sum(axis=1, keepdims=True)
        self._weights = (above + left * at) / worst

    def mean_of(self, part: Floats) -> Floats:
        """At each level. That of the whole itself is its TVaR."""
        return self._weights @ part[self._chosen]


def tvars(periods: Floats, percents: Iterable[float]) -> Floats:
    return WorstPeriods(periods, percents).mean_of(periods)


@dataclass(frozen=True)
class Fund:
    capital: float | None  # at the start
    premium: float  # in each period
    target: float  # the chance of ruin that is accepted


@dataclass(frozen=True)
class Ruin:
    """Within so many periods."""

    periods: int
    probability: float  # NaN with no capital given
    capital_needed: float


class Deficits:
    """The most that claims have run ahead of premiums at any period's end, along each path."""

    def __init__(self, fund: Fund, paths: int) -> None:
        self._fund, self._now, self._worst = fund, np.zeros(paths), np.zeros(paths)
        self.ruin: list[Ruin] = []

    def add(self, costs: Floats) -> None:
        fund = self._fund
        self._now += costs - fund.premium
        np.maximum(self._worst, self._now, out=self._worst)
        probability = np.nan if fund.capital is None else float(np.mean(self._worst > fund.capital * (1 + 1e-12)))
        needed = float(np.quantile(self._worst, 1 - fund.target, method="inverted_cdf"))
        self.ruin.append(Ruin(len(self.ruin) + 1, probability, needed))
