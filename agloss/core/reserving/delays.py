"""The distribution of the delay, from claims that are in the file only because their delay had ended."""

from dataclasses import dataclass
from itertools import combinations
from typing import Protocol

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.binning import binned
from agloss.core.estimation.estimate import Estimate
from agloss.core.fitting.families import EXPONENTIAL, GAMMA, LOGNORMAL, NORMAL, WEIBULL
from agloss.core.fitting.search import CheckedFit, Families
from agloss.core.work import Work

MIXTURE = (GAMMA, NORMAL, EXPONENTIAL)
# A component that the delays do not call for would be free to hide claims beyond the longest delay seen.
MIXTURE_AND_PARTS: tuple[Families, ...] = tuple(
    part for size in (3, 2, 1) for part in combinations(MIXTURE, size) if part != (NORMAL,)
)
OTHER_MODELS: tuple[Families, ...] = ((LOGNORMAL,), (WEIBULL,), (GAMMA, LOGNORMAL), (GAMMA, GAMMA, GAMMA))


class DelayDistribution(Protocol):
    def within(self, delays: Floats) -> Floats:
        """P(U ≤ each), as one row."""

    def replicates(self, delays: Floats, rng: np.random.Generator, rows: int, work: Work) -> Floats:
        """The same, refitted to reweighted claims."""


@dataclass(frozen=True)
class FittedDelay:
    checked: CheckedFit

    def within(self, delays: Floats) -> Floats:
        return -np.expm1(self.checked.fit.model.log_survival(delays))

    def replicates(self, delays: Floats, rng: np.random.Generator, rows: int, work: Work) -> Floats:
        fitter, solution = self.checked.fitter, self.checked.fit.solution
        assert solution
        return -np.expm1(fitter.replicates(solution, fitter.in_cells.reweighted(rng, rows), work).log_survival(delays))


@dataclass(frozen=True)
class ProductLimitDelay:
    """It takes no delay to be longer than the longest seen."""

    estimate: Estimate

    def within(self, delays: Floats) -> Floats:
        return _within(self.estimate, delays)

    def replicates(self, delays: Floats, rng: np.random.Generator, rows: int, work: Work) -> Floats:
        coarse = binned(self.estimate, work)
        centre, drawn = _within(coarse, delays), _within(coarse.resampled(rng, rows, work), delays)
        return np.clip(self.within(delays) + drawn - centre, 0, 1)


def _within(estimate: Estimate, delays: Floats) -> Floats:
    cumulative = estimate.distribution.cumulative
    return (cumulative / cumulative[:, -1:])[:, np.searchsorted(estimate.cells.high, delays, side="right")]
