"""The chain ladder's errors: to ultimate (Mack 1993, 1999), and a step at a time (Merz and Wüthrich 2008, 2014)."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.reserving.ladder import Links, developed
from agloss.core.reserving.tails import log_line, tail_variances
from agloss.core.reserving.triangle import Estimate, Triangle


@dataclass(frozen=True)
class RunOff:
    """The variance of the change in the estimated ultimate, in each step to come. They add up to Mack's."""

    by_origin: Floats  # steps × origins
    total: Floats


@dataclass(frozen=True)
class Mack:
    """The arrays have a place for each link, and a last for the tail."""

    triangle: Triangle
    reserves: Estimate
    factors: Floats
    variances: Floats  # σ²: an amount C grows with a variance of σ²C
    factor_variances: Floats  # σ² over the volume behind the factor

    @classmethod
    def of(
        cls, triangle: Triangle, links: Links, tail: float = 1.0, *, log_linear: bool = False, tail_error: bool = False
    ) -> "Mack":
        """Without `tail_error`, a tail scales the errors and adds none of its own."""
        factors = links.factors()
        reserves = developed(triangle, triangle.paid, factors, tail)
        factors = np.where(np.isfinite(factors), factors, 1)
        variances = link_variances(links, factors, log_linear=log_linear)
        of_factors = ratio(variances, np.abs(links.before).sum(axis=0))
        last, of_tail = tail_variances(tail if tail_error else 1, factors, variances, of_factors)
        return cls(
            triangle, reserves, np.append(factors, tail), np.append(variances, last), np.append(of_factors, of_tail)
        )

    @property
    def estimate(self) -> Estimate:
        """From one development to the next, an origin's amount C has process variance ← f² × process variance + σ²C,
        and parameter variance ← f² × parameter variance + C² Var f.

        The total's parameter variance takes the sum of the origins' C, since they share the factors.
        """
        starts, growth = self._starts, self._growth_after**2
        variances, of_factors = self._in_use(self.variances), self._in_use(self.factor_variances)
        process = np.where(starts != 0, np.abs(starts) * variances * growth, 0).sum(axis=1)
        parameter = np.where(starts != 0, starts**2 * of_factors * growth, 0).sum(axis=1)
        joint = starts.sum(axis=0) ** 2 @ (of_factors * growth)
        return replace(
            self.reserves, errors=np.sqrt(process + parameter), total_error=float(np.sqrt(process.sum() + joint))
        )

    def run_off(self) -> RunOff:
        """In each step, the amounts n that pass a link differ from their forecast by a variance of σ²n + n² Var f.

        That moves their own ultimates, and through the factor those of all the origins that have still to pass it.
        """
        starts, growth = self._starts, self._growth_after**2
        variances, of_factors = self._in_use(self.variances), self._in_use(self.factor_variances)
        wait = np.arange(self.triangle.width) - self.triangle.last[:, None]
        by_origin, total = [], []
        for step in range(wait.max() + 1):
            passing, later = np.abs(starts) * (wait == step), starts * (wait > step)
            volume = passing.sum(axis=0)
            surprise = variances * volume + of_factors * volume**2
            credibility = ratio(of_factors, variances + of_factors * volume)
            own = variances * passing + of_factors * passing**2
            by_origin.append(np.where(starts != 0, own + surprise * (credibility * later) ** 2, 0) @ growth)
            total.append(surprise * (1 + credibility * later.sum(axis=0)) ** 2 @ growth)
            of_factors = credibility * variances
        return RunOff(np.array(by_origin), np.array(total))

    @property
    def _starts(self) -> Floats:
        """What each origin is expected to bring to each link that is still ahead of it."""
        assert self.reserves.projected is not None
        is_ahead: Flags = np.arange(self.triangle.width) >= self.triangle.last[:, None]
        return np.where(is_ahead, self.reserves.projected, 0)

    @property
    def _growth_after(self) -> Floats:
        return np.cumprod(np.append(self.factors[1:], 1)[::-1])[::-1]

    def _in_use(self, variances: Floats) -> Floats:
        """That of a link which nothing has to pass may be unknown."""
        return np.where(self._starts.any(axis=0), variances, 0)


def link_variances(links: Links, factors: Floats, *, log_linear: bool) -> Floats:
    """σ² of each column. One with a single ratio takes it from those before."""
    ratios = links.ratios
    counts = np.count_nonzero(~np.isnan(ratios), axis=0)
    variances = ratio(np.nansum(links.before * (ratios - factors) ** 2, axis=0), counts - 1.0, otherwise=np.nan)
    line = log_line(np.arange(len(variances), dtype=float), variances) if log_linear else None
    for column in np.flatnonzero(np.isnan(variances)).tolist():
        if line is not None:
            variances[column] = np.exp(np.polyval(line, column))
        elif column > 1:
            earlier, later = variances[column - 2 : column]
            variances[column] = np.min([earlier, later, later**2 / earlier if earlier else 0])
    return variances
