"""The simulation set against the exact engine."""

from dataclasses import dataclass

import numpy as np

from agloss.core.estimation.summary import Levels, Summary

AGREEMENT = 0.02
CHECKED_PERCENTILE = 99
# Wide enough that the hundreds of figures in a report rarely raise a false alarm.
_STANDARD_ERRORS = 4.5


@dataclass(frozen=True)
class EnginePair:
    simulated: float
    exact: float
    standard_error: float  # of the simulated figure
    allowed: float  # the difference that the simulation's own error explains

    @property
    def difference(self) -> float:
        """Relative to the exact figure."""
        return self.simulated / self.exact - 1 if 0 < self.exact < np.inf else 0.0

    @property
    def agrees(self) -> bool:
        return self.simulated == self.exact or abs(self.simulated - self.exact) <= max(
            AGREEMENT * self.exact, self.allowed
        )


@dataclass(frozen=True)
class StandardErrors:
    mean: float
    sd: float
    percentile: float


@dataclass(frozen=True)
class Agreement:
    mean: EnginePair
    sd: EnginePair
    percentile: EnginePair

    @property
    def by_name(self) -> dict[str, EnginePair]:
        return {"mean": self.mean, "sd": self.sd, f"p{CHECKED_PERCENTILE}": self.percentile}

    @property
    def agrees(self) -> bool:
        return all(each.agrees for each in self.by_name.values())


def standard_errors(summary: Summary, periods: int) -> StandardErrors:
    """Of the mean, sd and checked percentile of that many periods drawn from this distribution."""
    kurtosis = np.nan_to_num(summary.kurtosis, nan=np.inf, posinf=np.inf)
    sd_error = summary.sd * np.sqrt(max(kurtosis + 2, 0) / (4 * periods)) if summary.sd else 0.0
    lower, upper = _percentile_range(summary, periods, 2)
    return StandardErrors(summary.sd / np.sqrt(periods), float(sd_error), (upper - lower) / 4)


def compare(simulated: Summary, exact: Summary, levels: Levels) -> Agreement:
    """A simulation's figures beside the exact ones, each with the simulation's standard error."""
    periods = simulated.size or 1
    errors = standard_errors(exact, periods)
    # A layer that is hit in only a few periods has a mean that is far from normal.
    skewness = np.nan_to_num(exact.skewness, nan=np.inf, posinf=np.inf)
    stretch = _STANDARD_ERRORS * (1 + abs(skewness) / np.sqrt(periods)) if exact.sd else 0.0
    column = levels.column(CHECKED_PERCENTILE)
    percentile = float(exact.figures.quantiles[0, column])
    lower, upper = _percentile_range(exact, periods, _STANDARD_ERRORS)
    return Agreement(
        EnginePair(simulated.mean, exact.mean, errors.mean, stretch * errors.mean),
        EnginePair(simulated.sd, exact.sd, errors.sd, stretch * errors.sd),
        EnginePair(
            float(simulated.figures.quantiles[0, column]),
            percentile,
            errors.percentile,
            max(upper - percentile, percentile - lower),
        ),
    )


def _percentile_range(summary: Summary, periods: int, errors: float) -> tuple[float, float]:
    level = CHECKED_PERCENTILE / 100
    margin = errors * np.sqrt(level * (1 - level) / periods)
    lower, upper = summary.distribution.quantile(np.array([level - margin, min(level + margin, 1 - 1e-6)]))[0]
    return float(lower), float(upper)
