"""A model's parameters as numbers near one in size, which are the same in any unit of money.

Each component has the logarithm of its weight, relative to the first's, and then its free parameters.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit, softmax

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.fitting.family import Family, Use
from agloss.core.fitting.model import Component, Model
from agloss.core.fitting.observations import Observations

# No component of a mixture may have a smaller coefficient of variation, or heaped values would capture it.
LEAST_VARIATION = 0.02
_LARGEST_SHAPE = 1e4
_REACH = {Use.SCALE: 60.0, Use.RATE: 60.0, Use.LOG_LOCATION: 200.0, Use.LOCATION: 25.0, Use.SPREAD: 30.0}
_REACH_OF_ODDS = 25.0
_LEAST_LOCATION = -7.0


@dataclass(frozen=True)
class Coordinates:
    families: tuple[Family, ...]
    unit: float  # a typical value
    spread: float  # a typical distance between values
    small: float  # a small value
    fixed: float
    largest_scale: float = np.inf

    @classmethod
    def of(cls, families: Sequence[Family], seen: Observations) -> "Coordinates":
        least, small, lower, median, upper, most = seen.quantiles(np.array([0, 0.1, 0.25, 0.5, 0.75, 1]))
        unit = max(median, 1) if seen.whole_numbers else median
        spread = np.sqrt(unit) if seen.whole_numbers else (upper - lower) or (most - least) or unit
        fix = families[0].fix
        return cls(tuple(families), float(unit), float(spread), float(small), fix(seen) if fix else np.nan)

    def without(self, component: int) -> "Coordinates":
        return replace(self, families=self.families[:component] + self.families[component + 1 :])

    @cached_property
    def blocks(self) -> list[slice]:
        """Each component's columns."""
        ends = np.cumsum([1 + len(family.free) for family in self.families]).tolist()
        return [slice(start, end) for start, end in zip([0, *ends[:-1]], ends, strict=True)]

    @property
    def weight_columns(self) -> list[int]:
        return [block.start for block in self.blocks]

    @property
    def size(self) -> int:
        return self.blocks[-1].stop

    def parameters(self, family: Family, own: Floats) -> tuple[Floats, ...]:
        """From a component's own coordinates after its weight, which lie on the last axis."""
        free = [self._value(use, own[..., index, None]) for index, use in enumerate(family.free.values())]
        return (*free, np.full_like(free[0], self.fixed)) if family.fix else tuple(free)

    def model(self, position: Floats) -> Model:
        weights = softmax(position[:, self.weight_columns], axis=1)
        return Model(
            tuple(
                Component(family, weights[:, index, None], self.parameters(family, position[:, block][:, 1:]))
                for index, (family, block) in enumerate(zip(self.families, self.blocks, strict=True))
            )
        )

    def position(self, weights: Sequence[Floats], parameters: Sequence[Sequence[Floats]]) -> Floats:
        """From each component's weight and free parameters, held within the bounds."""
        columns = []
        for family, weight, own in zip(self.families, weights, parameters, strict=True):
            columns.append(np.log(weight / weights[0]))
            columns += [self._coordinate(use, value) for use, value in zip(family.free.values(), own, strict=False)]
        return np.clip(np.hstack(columns), *self.bounds)

    @cached_property
    def limits(self) -> Floats:
        """The least and the most that each coordinate may be. At either, the family has turned into another."""
        ranges = []
        for index, family in enumerate(self.families):
            ranges.append((-_REACH_OF_ODDS, _REACH_OF_ODDS) if index else (0.0, 0.0))
            ranges += [self._range(use) for use in family.free.values()]
        return np.array(ranges).T

    @cached_property
    def bounds(self) -> Floats:
        """The limits, with the floors."""
        bounds = self.limits.copy()
        for column, floor in self.floors.items():
            bounds[int(floor > 0), column] = floor
        return bounds

    @cached_property
    def floors(self) -> dict[int, float]:
        """In a mixture: the columns that narrow a component, and the furthest from zero that each may go."""
        floors = {}
        variation = LEAST_VARIATION * min(self.spread / self.unit, 1)
        for family, block in zip(self.families, self.blocks, strict=True):
            if family.narrowing and sum(bool(each.parameters) for each in self.families) > 1:
                name, value_for = family.narrowing
                use = family.free[name]
                value = value_for(variation) * (self.small if use is Use.SPREAD else 1)
                floors[block.start + 1 + list(family.free).index(name)] = float(self._coordinate(use, np.array(value)))
        return floors

    def _range(self, use: Use) -> tuple[float, float]:
        if use is Use.SHAPE:
            reach = np.log(_LARGEST_SHAPE * max(self.unit / self.spread, 1) ** 2)
        else:
            reach = _REACH.get(use, _REACH_OF_ODDS)
        least = _LEAST_LOCATION if use is Use.LOCATION else -reach
        if use in (Use.SHAPE, Use.PROBABILITY) or np.isinf(self.largest_scale):
            return least, reach
        value = {Use.RATE: 1 / self.largest_scale, Use.LOG_LOCATION: np.log(self.largest_scale)}
        end = float(self._coordinate(use, np.array(value.get(use, self.largest_scale))))
        return (end, reach) if use is Use.RATE else (least, end)

    def _value(self, use: Use, coordinate: Floats) -> Floats:
        if use is Use.LOCATION:
            # Under truncation a normal distribution may run far below the claims, along a ridge that this makes
            # straight.
            return self.unit + self.spread * np.sinh(coordinate)
        if use is Use.LOG_LOCATION:
            return np.log(self.unit) + coordinate
        return expit(coordinate) if use is Use.PROBABILITY else self._unit_of(use) * np.exp(coordinate)

    def _coordinate(self, use: Use, value: Floats) -> Floats:
        if use is Use.LOCATION:
            return np.arcsinh((value - self.unit) / self.spread)
        if use is Use.LOG_LOCATION:
            return value - np.log(self.unit)
        return logit(value) if use is Use.PROBABILITY else np.log(value / self._unit_of(use))

    def _unit_of(self, use: Use) -> float:
        return {Use.SCALE: self.unit, Use.RATE: 1 / self.unit, Use.SPREAD: self.spread}.get(use, 1.0)
