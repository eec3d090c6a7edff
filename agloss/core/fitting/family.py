"""What a family of distributions supplies. Censoring, truncation, rounding and mixing are added around it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from agloss.core.arrays import Floats, row_dot
from agloss.core.fitting.observations import Observations

Formula = Callable[..., Floats]  # of the points, and then the parameters in order


class Use(Enum):
    """What a parameter does, which decides how it changes with the unit of money."""

    SHAPE = auto()
    SCALE = auto()
    RATE = auto()
    LOCATION = auto()
    SPREAD = auto()
    LOG_LOCATION = auto()
    PROBABILITY = auto()
    FIXED = auto()  # set from the data before the others are fitted


@dataclass(frozen=True)
class Moments:
    """Of weighted points, a column with one row for each set of weights."""

    mean: Floats
    variance: Floats
    log_mean: Floats
    log_sd: Floats

    @classmethod
    def of(cls, points: Floats, weights: Floats) -> "Moments":
        shares = (weights + 1e-200) / (weights + 1e-200).sum(axis=1, keepdims=True)
        logs = np.log(np.maximum(points, 1e-9 * points.max() + 1e-300))
        mean, log_mean = (row_dot(shares, each)[:, None] for each in (points, logs))
        variance = row_dot(shares, (points - mean) ** 2)[:, None]
        log_variance = row_dot(shares, (logs - log_mean) ** 2)[:, None]
        return cls(mean + 1e-100, variance + 1e-14 * mean**2 + 1e-200, log_mean, np.sqrt(log_variance + 1e-14))


@dataclass(frozen=True, eq=False)
class Family:
    name: str
    parameters: Mapping[str, Use]  # named as in R
    log_density: Formula
    log_survival: Formula  # must keep its digits near zero, where it stands for the distribution function
    estimate: Callable[[Moments], tuple[Floats, ...]] = field(repr=False)  # of all but a fixed parameter
    at_hazard: Formula | None = None  # the x whose log survival is minus this; None for a family of counts
    tail_index: Callable[..., Floats | float] = lambda *parameters: np.inf  # moments of this order are infinite
    is_light: Callable[..., bool] = lambda *parameters: False  # whether it has a moment generating function
    # The parameter that narrows the distribution, and its value for a given coefficient of variation.
    narrowing: tuple[str, Callable[[float], float]] | None = None
    fix: Callable[[Observations], float] | None = None
    lowest: float = 0.0
    parent: "Family | None" = None  # of counts whose chance of zero was changed

    @property
    def counts(self) -> bool:
        return self.at_hazard is None

    @property
    def free(self) -> dict[str, Use]:
        return {name: use for name, use in self.parameters.items() if use is not Use.FIXED}

    def log_above(self, points: Floats, *parameters: Floats) -> Floats:
        """log P(Y > x), at any points."""
        inside = (points >= self.lowest) & np.isfinite(points)
        with np.errstate(all="ignore"):
            logs = self.log_survival(np.where(inside, points, 1.0), *parameters)
        return np.where(inside, np.fmax(logs, IMPOSSIBLE), np.where(points > 0, IMPOSSIBLE, 0.0))

    def log_at(self, points: Floats, *parameters: Floats) -> Floats:
        """The log density or probability. Among amounts, an exact zero belongs to a mass of its own."""
        with np.errstate(all="ignore"):
            logs = np.fmax(self.log_density(points, *parameters), IMPOSSIBLE)
        return logs if self.counts or not self.parameters or points.all() else np.where(points == 0, IMPOSSIBLE, logs)


# A finite stand-in for the logarithm of zero, so that differences of it are numbers.
IMPOSSIBLE = -1e30


def log_between(above_low: Floats, above_high: Floats) -> Floats:
    """log P(low < Y ≤ high), from the log survival at each end."""
    return above_low + np.log(np.maximum(-np.expm1(np.minimum(above_high - above_low, 0)), 1e-300))
