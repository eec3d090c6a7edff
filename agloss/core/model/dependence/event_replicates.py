"""Bootstrap replicates of a sum over events. All the claims of an event get one weight."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, ratio, sums_at
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.variables import Summands
from agloss.core.model.dependence.events import EventModel
from agloss.core.work import Work

# More events than this are dealt out to as many groups, which vary as much in all and cost no more.
_MOST_GROUPS = 2000
_BINS = 200


@dataclass(frozen=True)
class BinnedValues:
    """A value of each outcome, as each group's chances over a few bins. The last group is the hidden claims."""

    values: Floats
    chances: Floats
    whole_numbers: bool


@dataclass(frozen=True)
class EventBatch:
    counts: CountDistribution
    weights: Floats

    def compound(self, binned: BinnedValues, remainder: Floats | None) -> Compound:
        mass = self.weights @ binned.chances
        mass /= mass.sum(axis=1, keepdims=True)
        terms = Summands(
            np.broadcast_to(binned.values, mass.shape), np.where(binned.values > 0, mass, 0), remainder=remainder
        )
        return Compound((Part(self.counts, terms),), binned.whole_numbers)


class EventResampler:
    def __init__(self, model: EventModel) -> None:
        self._model = model
        self._groups = min(int(model.events.max()) + 1, _MOST_GROUPS)
        # A fixed shuffle, since neighbouring events may be alike.
        dealt = np.random.default_rng(0).permutation(model.events.max() + 1) % self._groups
        self._group = np.where(model.events < 0, self._groups, dealt[model.events])

    def binned(self, values: Floats, *, whole_numbers: bool = False) -> BinnedValues:
        """Each bin stands at its own mean."""
        most, chances = values.max(), self._model.chances
        if whole_numbers and most < _BINS:
            bins = values.astype(np.intp)
        else:
            positive = values[values > 0] if most else np.ones(1)
            least = max(positive.min(), min(1e-6 * most, np.median(positive) / 100))
            bins = np.searchsorted(np.geomspace(least, most or 1.0, _BINS), values) + (values > 0)
        bins = np.unique(bins, return_inverse=True)[1]
        size = bins.max() + 1
        by_group = sums_at(self._group * size + bins, chances, (self._groups + 1) * size).reshape(-1, size)
        means = ratio(sums_at(bins, chances * values), by_group.sum(axis=0))
        return BinnedValues(np.round(means) if whole_numbers and most < _BINS else means, by_group, whole_numbers)

    def batch(self, rng: np.random.Generator | None, rows: int, work: Work) -> EventBatch:
        weights = np.ones((rows, self._groups + 1))
        if rng:
            weights[:, :-1] = self._groups * rng.dirichlet(np.ones(self._groups), rows)
        return EventBatch(self._model.arrivals.source.batch(np.ones(rows), rng, work).counts, weights)
