"""The distribution of a sector's amounts, and its bootstrap replicates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.counts import compound_cumulants
from agloss.core.engines.variables import Summands
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.long_tails import ALL_MOMENTS, restated, restated_figures
from agloss.core.estimation.summary import Figures, Levels, Summary, distribution_figures, summarise_distribution
from agloss.core.work import Work

_ONE_CLAIM = np.array([[1.0], [0], [0], [0]])


@dataclass(frozen=True)
class Amounts:
    """A batch of distributions."""

    distribution: Distribution
    recorded_share: Floats  # α
    # For a fitted distribution: what the cells leave out of its first four raw moments, as 4 × rows; perhaps infinite.
    remainder: Floats | None = None

    @property
    def has_long_tail(self) -> bool:
        """Whether a fitted distribution reaches beyond the cells."""
        return self.remainder is not None

    @property
    def mean_beyond_cells(self) -> float:
        """Of the first row."""
        return 0.0 if self.remainder is None else float(self.remainder[0, 0])

    @property
    def moments(self) -> Floats:
        return replace(Summands.of(self.distribution), remainder=self.remainder).moments

    def finite_moments(self, row: int = 0) -> int:
        """How many of the first four exist."""
        return ALL_MOMENTS if self.remainder is None else int(np.isfinite(self.remainder[:, row]).sum())

    def figures(self, levels: Levels) -> Figures:
        figures = distribution_figures(self.distribution, levels)
        return figures if self.remainder is None else restated_figures(figures, self._cumulants(), levels)

    def summary(self, levels: Levels) -> Summary:
        summary = summarise_distribution(self.distribution, levels)
        return summary if self.remainder is None else restated(summary, self._cumulants(), levels)

    def _cumulants(self) -> Floats:
        return compound_cumulants(_ONE_CLAIM, self.moments)


# Without random numbers, the estimate itself as a replicate would compute it.
Refit = Callable[[np.random.Generator | None, int, Work], Amounts]


class AmountSource(Protocol):
    def refitter(self, work: Work) -> Refit: ...
