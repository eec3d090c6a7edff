"""Percentile intervals from bootstrap replicates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.estimation.binning import binned
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.summary import Figures, Levels, distribution_figures
from agloss.core.work import Stream, Work, generator

Key = TypeVar("Key")
Batch = TypeVar("Batch")

# A larger difference between the coarse and the fine figure is a percentile at a jump, not an error of scale.
_LARGEST_CORRECTION = 0.04


@dataclass(frozen=True)
class Resampling:
    replicates: int
    confidence: float  # in percent
    seed: int


@dataclass(frozen=True)
class Interval:
    lower: Figures
    upper: Figures

    def rescaled(self, factor: float) -> "Interval":
        return Interval(self.lower.rescaled(factor), self.upper.rescaled(factor))

    def widened(self, estimate: Figures, other: "Interval", centre: Figures) -> "Interval":
        """To be as wide about its estimate, in proportion, as the other is about its centre."""
        scale = finite_ratio(estimate.values, centre.values)
        lower, upper = (
            np.where(centre.values > 0, bound.values * np.maximum(scale, 1e-300), estimate.values)
            for bound in (other.lower, other.upper)
        )
        wider = Interval(Figures(np.minimum(lower, self.lower.values)), Figures(np.maximum(upper, self.upper.values)))
        np.minimum(wider.upper.prob_zero, 1, out=wider.upper.prob_zero)
        return wider


def run_batches(
    batch: Callable[[np.random.Generator, int], Batch], resampling: Resampling, batch_size: int, work: Work, stream: int
) -> list[Batch]:
    """Run `batch(rng, rows)` in fixed, separately seeded batches."""

    def run(start: int) -> Batch:
        rng = generator(resampling.seed, Stream.BOOTSTRAP, stream, start)
        return batch(rng, min(batch_size, resampling.replicates - start))

    return work.map(run, range(0, resampling.replicates, batch_size))


def replicate(
    batch: Callable[[np.random.Generator, int], Mapping[Key, Figures]],
    resampling: Resampling,
    batch_size: int,
    work: Work,
    stream: int = 0,
) -> dict[Key, Figures]:
    """Each variable's figures, with a row for each bootstrap replicate."""
    batches = run_batches(batch, resampling, batch_size, work, stream)
    return {key: Figures.stacked([figures[key] for figures in batches]) for key in batches[0]}


def percentile_bounds(replicates: Floats, confidence: float) -> Floats:
    """Of each column. Replicates may be infinite."""
    tail = (1 - confidence / 100) / 2
    # Order statistic (B + 1)p is the one that is exceeded with probability 1 − p.
    bounds = np.quantile(np.minimum(replicates, 1e300), [tail, 1 - tail], axis=0, method="weibull")
    return np.where(bounds > 1e250, np.inf, bounds)


def finite_ratio(top: Floats, bottom: Floats) -> Floats:
    """One where there is no such ratio."""
    return ratio(top, np.where(np.isfinite(top + bottom), bottom, 0), otherwise=1.0)


def percentile_interval(replicates: Figures, confidence: float, *, whole_numbers: bool = False) -> Interval:
    """Efron's percentile interval: the replicates' own percentiles."""
    bounds = Figures(percentile_bounds(replicates.values, confidence))
    if whole_numbers:
        np.round(bounds.quantiles, out=bounds.quantiles)
    return Interval(Figures(bounds.values[:1]), Figures(bounds.values[1:]))


def corrected(replicates: Figures, coarse: Figures, fine: Figures) -> Figures:
    """Remove the error of the replicates' bins and lattices, as measured on the estimate itself.

    With millions of claims that error, though small, would be wider than the interval.
    """
    factor = Figures(finite_ratio(fine.values, coarse.values))
    factor.values[np.abs(factor.values - 1) > _LARGEST_CORRECTION] = 1
    factor.prob_zero[:] = 1
    return Figures(replicates.values * factor.values)


def sample_interval(fitted: FittedSample, levels: Levels, resampling: Resampling, stream: int, work: Work) -> Interval:
    """For the statistics of an unsmoothed sample."""
    coarse = binned(fitted.estimate, work)

    def batch(rng: np.random.Generator, rows: int) -> dict[None, Figures]:
        return {None: distribution_figures(coarse.resampled(rng, rows, work.within_task()).distribution, levels)}

    replicates = replicate(batch, resampling, 50, work, stream)[None]
    replicates = corrected(
        replicates,
        distribution_figures(coarse.distribution, levels),
        distribution_figures(fitted.estimate.distribution, levels),
    )
    return percentile_interval(replicates, resampling.confidence)
