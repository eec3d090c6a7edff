"""Candidate thresholds, each with its two fits, and the choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.goodness import ks_p_value
from agloss.core.extremes.gpd import FEWEST_EXCESSES, GpdFit, exponential_batch, fit_batch, fit_gpd, pareto_alpha
from agloss.core.extremes.proposal import FEW_EXCESSES
from agloss.core.work import Stream, generator

REJECTED_BELOW = 0.05


class Reason(Enum):
    PARETO_FITS_BEST = auto()
    ONLY_GPD_FITS = auto()
    NONE_FITS = auto()
    TOO_FEW = auto()
    UNTESTED = auto()


@dataclass(frozen=True)
class Threshold:
    value: float
    excesses: Excesses
    alpha: float
    gpd: GpdFit | None  # None if there are too few claims
    pareto_p: float = np.nan
    gpd_p: float = np.nan

    @classmethod
    def of(cls, sample: Sample, value: float) -> "Threshold":
        excesses = Excesses.of(sample, value)
        return cls(value, excesses, pareto_alpha(excesses, value), fit_gpd(excesses))

    @property
    def exact(self) -> int:
        return int(self.excesses.exact_count[0])

    @property
    def sound_gpd(self) -> GpdFit | None:
        return self.gpd if self.gpd and self.gpd.converged else None

    def tested(self, replicates: int, seed: int) -> "Threshold":
        """Its random numbers depend on its own claims alone, so other candidates never change its p-values."""
        rng, found = generator(seed, Stream.TAIL_TEST, len(self.excesses)), self
        if np.isfinite(self.alpha) and self.exact >= FEWEST_EXCESSES - 2:
            logs = self.excesses.on_logs(self.value)
            found = replace(
                found, pareto_p=ks_p_value(logs, exponential_batch(logs), exponential_batch, replicates, rng)
            )
        if fit := self.sound_gpd:
            found = replace(found, gpd_p=ks_p_value(self.excesses, fit.distribution, fit_batch, replicates, rng))
        return found


def recommend(candidates: Sequence[Threshold]) -> tuple[Threshold, Reason]:
    """The highest Pareto p-value among those with enough claims for a test to mean something."""
    enough = [each for each in candidates if each.exact >= FEW_EXCESSES]
    if not enough:
        return max(candidates, key=lambda each: each.exact), Reason.TOO_FEW
    by_pareto = max(enough, key=lambda each: np.nan_to_num(each.pareto_p, nan=-1))
    by_gpd = max(enough, key=lambda each: np.nan_to_num(each.gpd_p, nan=-1))
    if by_pareto.pareto_p >= REJECTED_BELOW:
        return by_pareto, Reason.PARETO_FITS_BEST
    if by_gpd.gpd_p >= REJECTED_BELOW:
        return by_gpd, Reason.ONLY_GPD_FITS
    is_tested = np.isfinite([by_pareto.pareto_p, by_gpd.gpd_p]).any()
    return min(enough, key=lambda each: each.exact), Reason.NONE_FITS if is_tested else Reason.UNTESTED
