"""Amounts with their censoring and truncation."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from agloss.core.arrays import Flags, Floats, Integers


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
            np.broadcast_to(np.asarray(left_censored, dtype=bool), amounts.shape),
            np.broadcast_to(np.asarray(right_censored, dtype=bool), amounts.shape),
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

    @property
    def exact(self) -> Flags:
        return ~(self.left_censored | self.right_censored)

    @property
    def kind(self) -> SampleKind:
        return SampleKind(
            left_censored=bool(self.left_censored.any()),
            right_censored=bool(self.right_censored.any()),
            left_truncated=bool((self.lower > 0).any()),
            right_truncated=bool(np.isfinite(self.upper).any()),
        )

    def take(self, chosen: Flags | Integers) -> "Sample":
        return Sample(
            self.values[chosen],
            self.left_censored[chosen],
            self.right_censored[chosen],
            self.lower[chosen],
            self.upper[chosen],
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
