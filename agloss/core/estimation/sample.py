"""Amounts with their censoring and truncation."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property


class Fault(IntEnum):
    """Why a claim cannot be part of a sample."""

    NEGATIVE = 1
    BELOW_TRUNCATION = 2
    ABOVE_TRUNCATION = 3
    CENSORED_BOTH_WAYS = 4
    NO_ROOM_BELOW = 5
    NO_ROOM_ABOVE = 6


@dataclass(frozen=True)
class SampleKind:
    left_censored: bool
    right_censored: bool
    left_truncated: bool
    right_truncated: bool


@dataclass(frozen=True)
class Sample:
    """One entry a claim. A censored claim's true amount is strictly below, or above, its value.

    A claim was recorded only because it lay between `lower` and `upper`; infinities mean no truncation.
    """

    values: Floats
    left_censored: Flags
    right_censored: Flags
    lower: Floats
    upper: Floats

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        *,
        left_censored: ArrayLike = False,
        right_censored: ArrayLike = False,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> "Sample":
        """From arrays, or from single values that hold for every claim."""
        amounts = np.asarray(values, dtype=float)
        return cls(
            amounts,
            _flags(left_censored, len(amounts)),
            _flags(right_censored, len(amounts)),
            np.broadcast_to(np.asarray(lower, dtype=float), amounts.shape),
            np.broadcast_to(np.asarray(upper, dtype=float), amounts.shape),
        )

    @classmethod
    def pooled(cls, samples: "list[Sample]") -> "Sample":
        return cls(
            np.concatenate([sample.values for sample in samples]),
            np.concatenate([sample.left_censored for sample in samples]),
            np.concatenate([sample.right_censored for sample in samples]),
            np.concatenate([sample.lower for sample in samples]),
            np.concatenate([sample.upper for sample in samples]),
        )

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def exact(self) -> Flags:
        return ~(self.left_censored | self.right_censored)

    @property
    def is_plain(self) -> bool:
        """Whether every claim is exact and has the same truncation, so that all weigh the same."""
        same_bounds = all(_is_shared(each) or (each == each[:1]).all() for each in (self.lower, self.upper))
        return same_bounds and bool(self.exact.all())

    @property
    def kind(self) -> SampleKind:
        return SampleKind(
            left_censored=bool(self.left_censored.any()),
            right_censored=bool(self.right_censored.any()),
            left_truncated=bool((self.lower > 0).any()),
            right_truncated=bool(np.isfinite(self.upper).any()),
        )

    def indexed(self, factors: Floats) -> "Sample":
        """Each claim with its bounds in other money. A bound of zero or none stays as it is."""
        lower, upper = (
            bound if _is_shared(bound) and not 0 < bound[0] < np.inf else bound * factors
            for bound in (self.lower, self.upper)
        )
        return replace(self, values=self.values * factors, lower=lower, upper=upper)

    def take(self, chosen: Flags | Integers) -> "Sample":
        values = self.values[chosen]
        return Sample(
            values,
            *(
                _taken(each, chosen, len(values))
                for each in (self.left_censored, self.right_censored, self.lower, self.upper)
            ),
        )

    def faults(self) -> Integers:
        """Each claim's `Fault`, or 0."""
        conditions = {
            Fault.NEGATIVE: self.values < 0,
            Fault.BELOW_TRUNCATION: self.values < self.lower,
            Fault.ABOVE_TRUNCATION: self.values > self.upper,
            Fault.CENSORED_BOTH_WAYS: self.left_censored & self.right_censored,
            Fault.NO_ROOM_BELOW: self.left_censored & ((self.values == self.lower) | (self.values == 0)),
            Fault.NO_ROOM_ABOVE: self.right_censored & (self.values == self.upper),
        }
        return np.select(list(conditions.values()), [np.int8(fault) for fault in conditions], np.int8(0))


def _flags(marks: ArrayLike, size: int) -> Flags:
    # Unlike a broadcast number, a broadcast flag is far slower to work with than a whole array.
    return np.full(size, marks, dtype=bool)


def _is_shared(array: NDArray[Any]) -> bool:
    """Whether it is one value, broadcast to every claim."""
    return array.strides == (0,) and len(array) > 0


def _taken(array: NDArray[Any], chosen: Flags | Integers, size: int) -> NDArray[Any]:
    return np.broadcast_to(array[0], size) if _is_shared(array) else array[chosen]
