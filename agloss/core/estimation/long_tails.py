"""Statistics of a variable whose tail reaches too far for cells, lattices or simulations to hold its moments."""

from dataclasses import replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.summary import Figures, Levels, Summary, clean_sd, mean_absolute_deviation, standardised

ALL_MOMENTS = 4
_ORDERS = np.arange(1, ALL_MOMENTS + 1)[:, None]


def scaled_remainder(remainder: Floats | None, factor: float | Floats) -> Floats | None:
    """The far tail's raw moments when claims are multiplied by c: the k-th grows by cᵏ."""
    return None if remainder is None else remainder * factor**_ORDERS


def restated_figures(figures: Figures, cumulants: Floats, levels: Levels) -> Figures:
    """With the true moments in place of those of a distribution that lacks only the far tail."""
    mean, sd = cumulants[0], np.where(np.isinf(cumulants[1]), np.inf, clean_sd(cumulants[1], cumulants[0]))
    tvars = figures.tvars + np.maximum(mean - figures.mean, 0)[:, None] / (1 - levels.probabilities)
    return Figures.of(mean, sd, figures.prob_zero, figures.quantiles, tvars)


def restated(summary: Summary, cumulants: Floats, levels: Levels) -> Summary:
    """As `restated_figures`, with the skewness, the kurtosis and the mean absolute deviation."""
    figures = restated_figures(summary.figures, cumulants, levels)
    mean, sd = figures.mean[0], figures.sd[0]
    return replace(
        summary,
        figures=figures,
        skewness=standardised(cumulants[2, 0], sd, 3),
        kurtosis=standardised(cumulants[3, 0], sd, 4),
        mean_absolute_deviation=mean_absolute_deviation(summary.distribution, mean) if mean < np.inf else np.inf,
    )


def infinite_figures(figures: Figures, finite: int) -> Figures:
    """Simulated figures, with infinity for those that the distribution does not have."""
    if finite >= 2:
        return figures
    mean, tvars = (each if finite else each + np.inf for each in (figures.mean, figures.tvars))
    return Figures.of(mean, figures.sd + np.inf, figures.prob_zero, figures.quantiles, tvars)


def infinite_summary(summary: Summary, finite: int) -> Summary:
    """With no variance to measure them against, skewness and kurtosis are undefined."""
    if finite >= ALL_MOMENTS:
        return summary
    beyond = np.inf if finite >= 2 else np.nan
    return replace(
        summary,
        figures=infinite_figures(summary.figures, finite),
        skewness=summary.skewness if finite == 3 else beyond,
        kurtosis=beyond,
        mean_absolute_deviation=summary.mean_absolute_deviation if finite else np.inf,
    )
