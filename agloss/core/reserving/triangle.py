"""A run-off triangle, with whatever else is known about its origins."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property


class Need(StrEnum):
    """What a method lacks."""

    OUTSTANDING = auto()
    FINALISED = auto()
    CLAIM_COUNTS = auto()
    PREMIUM = auto()
    EXPOSURE = auto()
    INFLATION = auto()
    LATE_CLAIMS = auto()
    EARLIER_YEARS = auto()
    KNOWN_CELL = auto()
    POSITIVE_CELL = auto()
    LINK_RATIO = auto()
    EVEN_STEPS = auto()
    MORE_CELLS = auto()
    SETTLING_CURVE = auto()
    RISING_AMOUNTS = auto()
    GROWTH_CURVE = auto()
    STABLE_BOOTSTRAP = auto()


class Lacking(Exception):
    def __init__(self, need: Need, origin: int | None = None, development: int | None = None) -> None:
        super().__init__(need)
        self.need, self.origin, self.development = need, origin, development


@dataclass(frozen=True)
class LateClaims:
    """For each origin."""

    count: Floats  # of the claims not reported by its end
    cost: Floats  # their mean
    reported_cost: Floats  # the mean of the others


@dataclass(frozen=True)
class Triangle:
    """Grids are origins × developments, with NaN for what is unknown. All but `outstanding` are cumulative."""

    paid: Floats
    ages: Integers  # each origin's developments by the valuation date, which may be more than the grid has
    years_in_step: float = 1.0
    outstanding: Floats | None = None
    finalised: Floats | None = None
    ultimate_claims: Floats | None = None
    premium: Floats | None = None
    exposure: Floats | None = None
    late: LateClaims | None = None
    first_step: float = 1.0  # its length, as a share of the others'

    @property
    def width(self) -> int:
        return self.paid.shape[1]

    @property
    def stride(self) -> int:
        """The steps in one origin's period."""
        return max(int(self.ages[0] - self.ages[1]), 1) if len(self.ages) > 1 else 1

    @property
    def years_in_origin(self) -> float:
        return self.stride * self.years_in_step

    @property
    def development_ages(self) -> Floats:
        """In years from an origin's start, at the end of each development."""
        return (np.arange(self.width) + self.first_step) * self.years_in_step

    @cached_property
    def last(self) -> Integers:
        """Each origin's latest column."""
        return np.minimum(self.ages, self.width) - 1

    @cached_property
    def ahead(self) -> Integers:
        """How many steps after the valuation date each cell ends; 0 on the latest diagonal."""
        return np.arange(self.width) + 1 - self.ages[:, None]

    @property
    def future(self) -> Flags:
        return self.ahead > 0

    def latest(self, grid: Floats) -> Floats:
        return grid[..., np.arange(len(self.ages)), self.last]

    def from_now(self, by_development: Floats) -> Floats:
        """The same amounts by origin and step to come. They may run beyond the last development."""
        padded = np.pad(by_development, ((0, 0), (0, self.width)))
        return np.take_along_axis(padded, self.last[:, None] + np.arange(1, by_development.shape[1]), axis=1)

    def whole(self, grid: Floats | None, need: Need = Need.KNOWN_CELL) -> Floats:
        """The grid, if it is there and has every past cell."""
        if grid is None:
            raise Lacking(need)
        for origin, development in np.argwhere(np.isnan(grid) & ~self.future)[:1].tolist():
            raise Lacking(need, origin, development)
        return grid

    def positive(self, values: Floats | None, need: Need) -> Floats:
        """A value for each origin, if they are there and above zero."""
        if values is None:
            raise Lacking(need)
        for origin in np.flatnonzero(~(values > 0))[:1].tolist():
            raise Lacking(need, origin)
        return values


def known_sizes(values: Floats | None, need: Need) -> Floats:
    """Premiums or exposures, with zero for an origin that has none."""
    if values is None or not (values > 0).any():
        raise Lacking(need)
    return np.where(values > 0, values, 0)


def increments(cumulative: Floats) -> Floats:
    """Each development's own amount, from the cumulative ones."""
    return np.diff(cumulative, axis=-1, prepend=0)


@dataclass(frozen=True)
class Estimate:
    """A method's reserves."""

    by_origin: Floats | None  # None for a method that gives only a total
    total: float
    errors: Floats | None = None
    total_error: float = np.nan
    projected: Floats | None = None  # the cumulative grid, filled in
    payments: Floats | None = None  # origins × steps to come, for a method with a pattern of its own beyond the grid

    @classmethod
    def of(cls, by_origin: Floats, projected: Floats | None = None) -> "Estimate":
        return cls(by_origin, float(by_origin.sum()), projected=projected)

    @classmethod
    def of_payments(cls, triangle: Triangle, payments: Floats, beyond: Floats | float = 0.0) -> "Estimate":
        """From a payment for each future cell, and what is left after the last."""
        to_come = np.cumsum(np.where(triangle.future, payments, 0), axis=1)
        projected = np.where(triangle.future, triangle.latest(triangle.paid)[:, None] + to_come, triangle.paid)
        return cls.of(to_come[:, -1] + beyond, projected)
