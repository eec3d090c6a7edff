"""A distribution from one family or a mixture of several, with its parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.fitting.families import ZERO
from agloss.core.fitting.family import Family, log_between


@dataclass(frozen=True)
class Component:
    """Its weight and each parameter are columns, with a row for each replicate."""

    family: Family
    weight: Floats
    parameters: tuple[Floats, ...]

    @classmethod
    def of(cls, family: Family, *parameters: float, weight: float = 1.0) -> "Component":
        return cls(family, np.full((1, 1), float(weight)), tuple(np.full((1, 1), float(each)) for each in parameters))

    @property
    def values(self) -> dict[str, float]:
        """The first row's parameters."""
        return {name: float(each[0, 0]) for name, each in zip(self.family.parameters, self.parameters, strict=True)}

    @property
    def share(self) -> float:
        return float(self.weight[0, 0])

    def weighted_log_survival(self, points: Floats) -> Floats:
        return np.log(self.weight) + self.family.log_above(points, *self.parameters)

    def at_hazard(self, hazards: Floats) -> Floats:
        """Of the first row."""
        assert self.family.at_hazard
        with np.errstate(all="ignore"):
            return self.family.at_hazard(hazards, *self.values.values())


@dataclass(frozen=True)
class Model:
    """Each method takes points, and gives rows × points."""

    components: tuple[Component, ...]

    @classmethod
    def of(cls, family: Family, *parameters: float) -> "Model":
        return cls((Component.of(family, *parameters),))

    @property
    def counts(self) -> bool:
        return self.components[0].family.counts

    @property
    def proper(self) -> tuple[Component, ...]:
        """Without the mass at zero."""
        return tuple(each for each in self.components if each.family is not ZERO)

    @property
    def tail_index(self) -> Floats:
        """Moments of this order and above are infinite."""
        indices = [each.family.tail_index(*each.parameters) + 0 * each.weight for each in self.components]
        return np.min(indices, axis=0)

    @property
    def is_light(self) -> bool:
        return all(each.family.is_light(*each.values.values()) for each in self.components)

    def log_survival(self, points: Floats) -> Floats:
        return np.minimum(log_sum([each.weighted_log_survival(points) for each in self.components]), 0)

    def survival(self, points: Floats) -> Floats:
        return np.exp(self.log_survival(points))

    def log_between(self, low: Floats, high: Floats) -> Floats:
        """log P(low < Y ≤ high)."""
        return log_sum(
            [
                np.log(each.weight)
                + log_between(*(each.family.log_above(end, *each.parameters) for end in (low, high)))
                for each in self.components
            ]
        )

    def log_density(self, points: Floats) -> Floats:
        logs = [np.log(each.weight) + each.family.log_at(points, *each.parameters) for each in self.components]
        return log_sum(logs)


def log_sum(logs: Sequence[Floats]) -> Floats:
    """For a few large arrays, several times as fast as scipy's logsumexp."""
    if len(logs) == 1:
        return logs[0]
    largest = np.maximum.reduce(logs)
    return largest + np.log(sum(np.exp(each - largest) for each in logs))
