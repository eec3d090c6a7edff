"""When a reserve is paid, what it is worth now, and the cost of the capital behind it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from agloss.core.arrays import Floats
from agloss.core.reserving.triangle import Triangle, increments

_SOLVENCY_LEVEL = 0.995
_LONG_RUN_OFF = 20  # periods


def by_pattern(triangle: Triangle, reserves: Floats, shares: Floats, tail_pattern: Floats) -> Floats:
    """Origins × steps to come. `shares` of the ultimate are paid by each development, and the rest as the tail is.

    A reserve that the pattern has no place for is paid in the next step.
    """
    pattern = np.append(increments(shares), (1 - shares[-1]) * tail_pattern)
    ahead = triangle.from_now(np.tile(pattern, (len(reserves), 1)))
    left = ahead.sum(axis=1, keepdims=True)
    # Where rises and falls nearly cancel, scaling them to another method's reserve would blow both up.
    has_place = np.abs(left) > np.maximum(0.2 * np.abs(ahead).sum(axis=1, keepdims=True), 1e-12)
    next_step = np.arange(ahead.shape[1]) == 0
    return reserves[:, None] * np.where(has_place, ahead / np.where(has_place, left, 1), next_step)


def padded_sum(parts: Sequence[Floats]) -> Floats:
    """Along the last axis, where some end sooner."""
    longest = max(part.shape[-1] for part in parts)
    return np.sum(
        [np.pad(part, [(0, 0)] * (part.ndim - 1) + [(0, longest - part.shape[-1])]) for part in parts], axis=0
    )


def discount_factors(spot_rates: Sequence[float], years: Floats) -> Floats:
    """The rates are for terms of 1, 2, … years, with straight lines between them and the last carried on."""
    return (1 + np.interp(years, np.arange(1, len(spot_rates) + 1), spot_rates)) ** -years


@dataclass(frozen=True)
class CashFlows:
    amounts: Floats
    ends: Floats  # of each period, in years from the valuation date

    @classmethod
    def of(cls, amounts: Floats, years_in_step: float, first_part: float = 1.0) -> "CashFlows":
        """The longest tails end once all but a ten-thousandth is paid, with that."""
        left = np.cumsum(np.abs(amounts)[::-1])[::-1]
        is_long = np.count_nonzero(left > 1e-9 * left[0]) > _LONG_RUN_OFF
        periods = max(int(np.count_nonzero(left > (1e-4 if is_long else 1e-9) * left[0])), 1)
        kept = np.append(amounts[: periods - 1], amounts[periods - 1 :].sum())
        return cls(kept, (np.arange(periods) + first_part) * years_in_step)

    def discounted(self, spot_rates: Sequence[float]) -> Floats:
        """Each is paid in the middle of its period."""
        return self.amounts * discount_factors(spot_rates, self.ends - increments(self.ends) / 2)

    def unpaid_after(self, years: Floats) -> Floats:
        return self.amounts.sum() - np.interp(years, np.append(0, self.ends), np.append(0, np.cumsum(self.amounts)))


def lognormal_quantiles(mean: Floats | float, deviation: Floats | float, levels: Floats | float) -> Floats:
    """Of the lognormal with these moments; of the normal, where the mean is under the deviation's tenth."""
    is_positive = np.asarray(mean) > np.asarray(deviation) / 10
    variance = np.log1p((deviation / np.where(is_positive, mean, 1)) ** 2)
    skewed = mean * np.exp(np.sqrt(variance) * ndtri(levels) - variance / 2)
    return np.where(is_positive, skewed, mean + deviation * ndtri(levels))


@dataclass(frozen=True)
class RiskMargin:
    """For each year to come."""

    unpaid: Floats  # at its start
    errors: Floats  # of the change in the ultimate over it
    capital: Floats
    costs: Floats  # discounted from its end

    @classmethod
    def of(cls, flows: CashFlows, errors: Floats, cost_of_capital: float, spot_rates: Sequence[float]) -> "RiskMargin":
        """The capital is what the year's 1-in-200 outcome adds to the unpaid amount."""
        years = np.arange(len(errors), dtype=float)
        unpaid = flows.unpaid_after(years)
        # A lognormal that is far wider than its mean has nearly all of its weight at zero.
        scale = np.maximum(unpaid, errors)
        capital = lognormal_quantiles(scale, errors, _SOLVENCY_LEVEL) - scale
        return cls(unpaid, errors, capital, cost_of_capital * capital * discount_factors(spot_rates, years + 1))
