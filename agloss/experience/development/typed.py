"""Development by factors that the user gives, each for a whole year's total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio, sums_at

# More than this would make a giant of a year's one small open claim, so the rest is taken to be unreported claims.
_MOST_GROWTH = 10


@dataclass(frozen=True)
class Factored:
    ultimates: Floats  # of the claims known
    known_shares: Floats  # by year: theirs in the total that the factor gives


def by_year(factors: Sequence[float], years: int) -> Floats:
    """Oldest first. A year beyond the factors is finished."""
    return np.append(factors, np.ones(years))[:years][::-1]


def factored(
    amounts: Floats, largest: Floats, is_open: Flags, year: Integers, factors: Floats, reported: Floats
) -> Factored:
    """A year's development goes to its unreported claims, as far as the share `reported` says, and to its open ones."""
    totals = sums_at(year, amounts, len(factors))
    ultimate = factors * totals
    of_known = np.clip(ultimate * reported, np.minimum(totals, ultimate), ultimate)
    growth = ratio(of_known - totals, sums_at(year, amounts * is_open, len(factors)))
    ultimates = np.minimum(amounts * (1 + np.clip(growth, -1, _MOST_GROWTH - 1)[year] * is_open), largest)
    shares = np.where(totals > 0, ratio(sums_at(year, ultimates, len(factors)), ultimate), np.minimum(1 / factors, 1))
    # What the open claims cannot give back, all give.
    return Factored(ultimates / np.maximum(shares, 1)[year], np.clip(shares, 1e-6, 1))
