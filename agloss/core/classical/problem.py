"""A frequency and a severity, and what any method says of their total."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.variables import Summands
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.summary import Figures, Levels, tail_means
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Component, Model
from agloss.core.model.severity.amounts import Amounts

_FINE_COUNTS = 2**17
# Tilting draws the far tail in, so Esscher's method needs cells that reach much further.
_TILTED_HAZARD = 300.0


class Caveat(Enum):
    """Why a method has no answer, or one outside its range."""

    NO_VARIANCE = auto()
    NO_SKEWNESS = auto()
    NO_KURTOSIS = auto()
    NO_GENERATING_FUNCTION = auto()
    NEVER_VARIES = auto()
    TOO_LONG = auto()
    UNSTABLE = auto()
    TOO_SKEW = auto()
    NEGATIVE_DENSITY = auto()
    NEGATIVE_TOTALS = auto()
    OFTEN_ZERO = auto()
    FAR_OFF = auto()


@dataclass(frozen=True)
class TabulatedSeverity:
    amounts: Amounts
    far: Distribution | None  # the same distribution, further out; None if it has no moment generating function
    grain: float = 0.0  # every amount is a multiple of it

    @classmethod
    def of(cls, model: Model, floor: float = 0.0, ceiling: float = np.inf, cap: float = np.inf) -> "TabulatedSeverity":
        def cells(hazard: float) -> tuple[Distribution, Floats]:
            edges = distributions.cell_edges(
                model, min(floor, cap), min(ceiling, cap), distributions.FINE_CELLS, hazard
            )
            return distributions.amount_distribution(model, edges, ceiling, cap)

        distribution, remainder = cells(distributions.LAST_HAZARD)
        is_bounded = np.isfinite(min(ceiling, cap))
        far = distribution if is_bounded else cells(_TILTED_HAZARD)[0] if model.is_light else None
        return cls(Amounts(distribution, np.ones(1), remainder), far)

    @classmethod
    def of_table(cls, values: Sequence[float], chances: Sequence[float], cap: float = np.inf) -> "TabulatedSeverity":
        distinct, position = np.unique(np.minimum(values, cap), return_inverse=True)
        distribution = Distribution.atoms(distinct, np.bincount(position, chances).astype(float)).normalised()
        return cls(Amounts(distribution, np.ones(1)), distribution, common_grain(distinct))


def common_grain(values: Floats) -> float:
    """The greatest common divisor of amounts that have a few decimals."""
    for decimals in range(7):
        scaled = values * 10**decimals
        if scaled.max() < 1e15 and np.allclose(scaled, np.rint(scaled), rtol=1e-13, atol=0):
            return float(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / 10**decimals
    return 0.0


@dataclass(frozen=True)
class Recurrence:
    """A count with P(n) = (a + b / n) P(n − 1), by its mean and its variance over the mean less one."""

    mean: float
    excess: float
    multiple: float = 1.0  # of those chances from one claim upward, where zero has a chance of its own

    @classmethod
    def of(cls, component: Component) -> "Recurrence":
        parent, multiple = distributions.parent_of(component)
        return cls(*(float(each[0, 0]) for each in (*distributions.count_moments(parent), multiple)))

    def log_generating(self, offset: float) -> float:
        """log E (1 + offset)ᴺ, before any multiple."""
        if self.excess == 0:
            return self.mean * offset
        return float(-self.mean / self.excess * np.log1p(max(-self.excess * offset, -1 + 1e-16)))


@dataclass(frozen=True)
class Problem:
    frequency: Model
    severity: TabulatedSeverity
    levels: Levels
    amounts: Floats  # whose chance of being exceeded is wanted

    @cached_property
    def counts(self) -> CountDistribution:
        return distributions.count_distribution_of(self.frequency, 1, _FINE_COUNTS)

    @cached_property
    def compound(self) -> Compound:
        amounts = self.severity.amounts
        terms = replace(Summands.of(amounts.distribution), remainder=amounts.remainder)
        return Compound((Part(self.counts, terms),), whole_numbers=False)

    @property
    def mean(self) -> float:
        return float(self.compound.mean[0])

    @cached_property
    def sd(self) -> float:
        return np.inf if np.isinf(self.compound.cumulants[1, 0]) else float(self.compound.sd[0])

    def standardised(self, order: int) -> float:
        """The skewness, or the excess kurtosis."""
        return float(self.compound.cumulants[order - 1, 0] / self.sd**order) if 0 < self.sd < np.inf else np.nan


@dataclass(frozen=True)
class Answer:
    figures: Figures
    survival: Floats  # at the problem's amounts
    distribution: Distribution  # for charts
    caveats: tuple[Caveat, ...] = ()

    @classmethod
    def of(cls, problem: Problem, distribution: Distribution, survival: Floats, *, mean: float, sd: float) -> "Answer":
        """`mean` is that of the whole distribution, of which the distribution need hold only the part up to the top
        level.
        """
        levels = problem.levels.probabilities
        quantiles, partial_means = distribution.quantile_and_partial_mean(levels)
        tvars = np.maximum(tail_means(np.array([mean]), quantiles, partial_means, levels), quantiles)
        figures = Figures.of(np.array([problem.mean]), np.array([sd]), np.full(1, np.nan), quantiles, tvars)
        return cls(figures, survival, distribution)
