"""The statistics of one variable, from its distribution or from simulated values.

A percentile is the least x with P(Y ≤ x) ≥ p. TVaR is the mean of the worst 1 − p of outcomes, ∫ₚ¹ Q(u) du / (1 − p),
which stays right where the percentile falls on an atom.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import xlogy

from agloss.core.arrays import Floats, ratio, row_dot
from agloss.core.caching import cached_property
from agloss.core.estimation.bandwidth import interpolated_quantiles
from agloss.core.estimation.distribution import LEVEL_SLACK, Distribution
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.sketch import sketch_counts, sketch_values

# The answer in words and the comparison of the engines need these, whatever the user asks for.
_ALWAYS = (5, 25, 50, 75, 95, 99, 99.5)
_FOR_BANDS = (1, 2.5, 10, 15, 20, 30, 40, 60, 70, 80, 85, 90, 93, 97, 98, 98.5, 99.3, 99.7, 99.8)


@dataclass(frozen=True)
class Levels:
    """The probabilities at which percentiles are computed."""

    reported: tuple[float, ...]  # in percent; these must be accurate, while the rest only draw bands

    @classmethod
    def of(cls, percentiles: Iterable[float]) -> "Levels":
        return cls(tuple(sorted({*percentiles, *_ALWAYS})))

    @cached_property
    def percents(self) -> tuple[float, ...]:
        return tuple(sorted({*self.reported, *_FOR_BANDS}))

    @cached_property
    def probabilities(self) -> Floats:
        return np.array(self.percents) / 100

    def column(self, percent: float) -> int:
        return self.percents.index(percent)


@dataclass(frozen=True)
class Figures:
    """The statistics that get confidence intervals, one row for each replicate."""

    values: Floats

    @classmethod
    def of(cls, mean: Floats, sd: Floats, prob_zero: Floats, quantiles: Floats, tvars: Floats) -> "Figures":
        return cls(np.column_stack([mean, sd, prob_zero, quantiles, tvars]))

    @classmethod
    def stacked(cls, batches: Sequence["Figures"]) -> "Figures":
        return cls(np.vstack([batch.values for batch in batches]))

    def rescaled(self, factor: float) -> "Figures":
        return Figures.of(
            factor * self.mean, factor * self.sd, self.prob_zero, factor * self.quantiles, factor * self.tvars
        )

    @property
    def mean(self) -> Floats:
        return self.values[:, 0]

    @property
    def sd(self) -> Floats:
        return self.values[:, 1]

    @property
    def prob_zero(self) -> Floats:
        return self.values[:, 2]

    @property
    def quantiles(self) -> Floats:
        return self.values[:, 3 : (self.values.shape[1] + 3) // 2]

    @property
    def tvars(self) -> Floats:
        return self.values[:, (self.values.shape[1] + 3) // 2 :]


@dataclass(frozen=True)
class Summary:
    """Everything reported about one variable. NaN marks what is undefined."""

    figures: Figures
    skewness: float
    kurtosis: float  # excess: 0 for a normal distribution
    mean_absolute_deviation: float
    geometric_mean: float
    minimum: float
    maximum: float
    distribution: Distribution  # for charts
    size: int | None = None  # of the sample behind it, observed or simulated

    @property
    def mean(self) -> float:
        return float(self.figures.mean[0])

    @property
    def sd(self) -> float:
        return float(self.figures.sd[0])


def rescaled(summary: Summary, factor: float) -> Summary:
    """In another unit."""
    return replace(
        summary,
        figures=summary.figures.rescaled(factor),
        mean_absolute_deviation=factor * summary.mean_absolute_deviation,
        geometric_mean=factor * summary.geometric_mean,
        minimum=factor * summary.minimum,
        maximum=factor * summary.maximum,
        distribution=Distribution(
            factor * summary.distribution.low, factor * summary.distribution.high, summary.distribution.mass
        ),
    )


def tail_means(mean: Floats, quantiles: Floats, partial_means: Floats, levels: Floats) -> Floats:
    """TVaR from the mean and the part below each percentile, so that the far tail need not be known."""
    tvars = (mean[:, None] - partial_means) / (1 - levels)
    return np.where(tvars > quantiles * (1 + 1e-9), tvars, quantiles)


def distribution_figures(distribution: Distribution, levels: Levels) -> Figures:
    """The mean, sd, chance of zero, percentiles and TVaRs of each row."""
    quantiles, partial_means = distribution.quantile_and_partial_mean(levels.probabilities)
    tvars = tail_means(distribution.mean, quantiles, partial_means, levels.probabilities)
    return Figures.of(
        distribution.mean, clean_sd(distribution.variance, distribution.mean), distribution.prob_zero, quantiles, tvars
    )


def clean_sd(variance: Floats, mean: Floats) -> Floats:
    """The standard deviation, with the round-off of a constant variable removed."""
    sd = np.sqrt(np.maximum(variance, 0))
    return np.where(sd > 1e-12 * mean, sd, 0)


def standardised(moment: float, sd: float, order: int) -> float:
    """moment / sd^order; NaN where the sd is zero or infinite."""
    return float(moment / sd**order) if 0 < sd < np.inf else np.nan


def summarise_distribution(distribution: Distribution, levels: Levels) -> Summary:
    """Every statistic of a single distribution."""
    figures = distribution_figures(distribution, levels)
    sd = figures.sd[0]
    held = np.flatnonzero(distribution.mass[0])
    return Summary(
        figures,
        skewness=standardised(distribution.central_moment(3)[0], sd, 3),
        kurtosis=standardised(distribution.central_moment(4)[0], sd, 4) - 3,
        mean_absolute_deviation=mean_absolute_deviation(distribution, figures.mean[0]),
        geometric_mean=geometric_mean(distribution),
        minimum=float(distribution.low[0, held[0]]),
        maximum=float(distribution.high[0, held[-1]]),
        distribution=distribution,
    )


def summarise_sample(fitted: FittedSample, levels: Levels) -> Summary:
    """Of the unsmoothed estimate. Where every claim weighs the same, sd and percentiles match a spreadsheet's."""
    distribution, size = fitted.estimate.distribution, len(fitted.sample)
    summary = replace(summarise_distribution(distribution, levels), size=size)
    if size < 2 or not fitted.sample.exact.all() or fitted.estimate.truncation_varies:
        return summary
    plain = summary.figures
    quantiles = interpolated_quantiles(distribution, levels.probabilities, size)[None]
    sd = plain.sd * np.sqrt(size / (size - 1))
    return replace(summary, figures=Figures.of(plain.mean, sd, plain.prob_zero, quantiles, plain.tvars))


def mean_absolute_deviation(distribution: Distribution, mean: float) -> float:
    """E|Y − μ| = 2 E(μ − Y)₊, which needs no tail."""
    below = distribution.between(0, mean)
    return float(2 * row_dot(below.mass, mean - below.middle)[0])


def geometric_mean(distribution: Distribution) -> float:
    """exp E[ln Y], with Y uniform within each cell; 0 if Y can be zero."""
    if distribution.prob_zero[0] > 1e-9:
        return 0.0
    held = (distribution.mass[0] > 0) & (distribution.high[0] > 0)
    low, high, mass = distribution.low[0, held], distribution.high[0, held], distribution.mass[0, held]
    mean_log = ratio(xlogy(high, high) - xlogy(low, low), high - low) - 1
    logs = np.where(high - low > 1e-4 * high, mean_log, np.log((low + high) / 2))
    return float(np.exp(np.sum(mass * logs) / mass.sum()))


def sorted_figures(values: Floats, levels: Levels) -> Figures:
    """Of simulated values in rising order."""
    size, probabilities = len(values), levels.probabilities
    rank = np.ceil(size * (probabilities - LEVEL_SLACK)).astype(np.intp) - 1
    quantiles = values[rank]
    edges = np.unique(np.append(0, rank))
    sums = np.append(0, np.cumsum(np.add.reduceat(values, edges)))
    mean = sums[-1:] / size
    partial_means = sums[np.searchsorted(edges, rank)] / size + quantiles * (probabilities - rank / size)
    deviation = values - mean[0]
    sd = clean_sd(row_dot(deviation, deviation) / size, mean)
    zeros = np.searchsorted(values, [0.0], side="right") / size
    tvars = tail_means(mean, quantiles[None], partial_means[None], probabilities)
    return Figures.of(mean, sd, zeros, quantiles[None], tvars)


def summarise_simulated(simulated: Floats, levels: Levels, *, whole_numbers: bool) -> Summary:
    """Every statistic of equally likely simulated values."""
    size = len(simulated)
    if whole_numbers:
        return replace(summarise_distribution(sketch_counts(simulated), levels), size=size)
    values = np.sort(simulated)
    figures = sorted_figures(values, levels)
    mean, sd = figures.mean[0], figures.sd[0]
    deviation = values - mean
    square = deviation * deviation
    return Summary(
        figures,
        skewness=standardised(float(row_dot(square, deviation)) / size, sd, 3),
        kurtosis=standardised(float(row_dot(square, square)) / size, sd, 4) - 3,
        mean_absolute_deviation=abs(float(2 * deviation[: np.searchsorted(values, mean)].sum() / size)),
        geometric_mean=float(np.exp(np.log(values, out=square).mean())) if values[0] > 0 else 0.0,
        minimum=float(values[0]),
        maximum=float(values[-1]),
        distribution=sketch_values(values),
        size=size,
    )
