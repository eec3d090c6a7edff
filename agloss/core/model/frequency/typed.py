"""A frequency that the user gives, in place of the history's own."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Model
from agloss.core.model.frequency.arrivals import ArrivalBatch, ArrivalMethod, FittedArrivals
from agloss.core.model.frequency.family import COARSE_COUNTS, FINE_COUNTS
from agloss.core.work import Work


@dataclass(frozen=True)
class TypedArrivals:
    model: Model  # of the number of claims in the period to predict

    def fitted(self) -> FittedArrivals:
        return FittedArrivals(ArrivalMethod.COUNTS, self._batch(1, FINE_COUNTS), self, np.nan, np.nan, 0, ())

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        """Every replicate is the same."""
        return self._batch(len(recorded_share), COARSE_COUNTS)

    def _batch(self, rows: int, cells: int) -> ArrivalBatch:
        ones = np.ones((rows, 1))
        components = [
            replace(each, weight=ones * each.weight, parameters=tuple(ones * value for value in each.parameters))
            for each in self.model.components
        ]
        model = Model(tuple(components))
        counts = distributions.count_distribution_of(model, 1, cells)
        return ArrivalBatch(counts, distributions.tabulated(model, cells).distribution)
