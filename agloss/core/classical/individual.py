"""The individual risk model: policy i pays bᵢ with the chance qᵢ, and otherwise nothing, independently of the rest."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, stats

from agloss.core.arrays import Flags, Floats, Integers, sums_at
from agloss.core.classical.problem import common_grain
from agloss.core.estimation.distribution import Distribution
from agloss.core.work import Work

_MOST_POINTS, _ROUNDED_POINTS = 2**21, 2**17
# The lattice reaches so many standard deviations, and so many of the largest amounts, beyond the mean.
_SDS, _LARGEST = 12, 8
_LEAST_CHANCE = 1e-15


@dataclass(frozen=True)
class Policies:
    """In groups of like ones."""

    chances: Floats
    amounts: Floats
    counts: Floats

    @property
    def mean(self) -> float:
        return float(self.counts * self.chances @ self.amounts)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.counts * self.chances * (1 - self.chances) @ self.amounts**2))

    @property
    def poisson_sd(self) -> float:
        """Of the compound Poisson total with the same mean."""
        return float(np.sqrt(self.counts * self.chances @ self.amounts**2))

    @property
    def claims(self) -> float:
        return float(self.counts @ self.chances)


@dataclass(frozen=True)
class Totals:
    exact: Distribution
    compound_poisson: Distribution
    step: float
    is_rounded: bool  # whether the amounts had no common step that a lattice could hold


def totals(policies: Policies, work: Work) -> Totals:
    """Where amounts must be rounded, each is split between the two nearest points, which keeps its mean."""
    reach = policies.mean + _SDS * policies.poisson_sd + _LARGEST * policies.amounts.max()
    step = common_grain(np.unique(policies.amounts))
    is_rounded = not step or reach / step > _MOST_POINTS
    if is_rounded:
        step = min(
            reach / _ROUNDED_POINTS, max(policies.poisson_sd / np.sqrt(policies.claims) / 30, reach / _MOST_POINTS)
        )
    points = int(reach / step) + 2
    places = policies.amounts / step if is_rounded else np.rint(policies.amounts / step)
    values = step * np.arange(points)
    exact, poisson = _convolved(policies, places, points, work), _compound_poisson(policies, places, points)
    return Totals(
        Distribution.atoms(values, _cleaned(exact)), Distribution.atoms(values, _cleaned(poisson)), step, is_rounded
    )


def _cleaned(mass: Floats) -> Floats:
    """Without the transform's round-off."""
    mass = np.where(mass > _LEAST_CHANCE, mass, 0)
    return mass / mass.sum()


def _compound_poisson(policies: Policies, places: Floats, points: int) -> Floats:
    below, rates = places.astype(np.intp), policies.counts * policies.chances
    size = fft.next_fast_len(points, real=True)
    claims = sums_at(below, rates * (1 - places % 1), size) + sums_at(below + 1, rates * (places % 1), size)
    return fft.irfft(np.exp(fft.rfft(claims) - rates.sum()), size)[:points]


def _convolved(policies: Policies, places: Floats, points: int, work: Work) -> Floats:
    """The policies' generating functions multiplied: by a series for its logarithm, or else group by group."""
    size = fft.next_fast_len(points, real=True)
    below, share = places.astype(np.intp), places % 1
    is_small = policies.chances < 1 / 3
    transform = np.exp(fft.rfft(_log_series(policies, is_small, below, share, size, work)))
    turns = np.exp(-2j * np.pi * np.arange(size) / size)
    frequencies = np.arange(len(transform))
    kinds, position = np.unique(np.column_stack([places, policies.chances])[~is_small], axis=0, return_inverse=True)
    for (place, chance), count in zip(kinds, sums_at(position.ravel(), policies.counts[~is_small]), strict=True):
        work.check()
        claim = turns[frequencies * int(place) % size] * (1 + place % 1 * (turns[frequencies] - 1))
        transform *= (1 + chance * (claim - 1)) ** count
    return fft.irfft(transform, size)[:points]


def _log_series(policies: Policies, chosen: Flags, below: Integers, share: Floats, size: int, work: Work) -> Floats:
    """ln(1 − q + q f) = ln(1 − q) − Σ (−r f)ᵏ / k with r = q / (1 − q), as De Pril (1989) has it; to the last digit."""
    chances, counts, below, share = policies.chances[chosen], policies.counts[chosen], below[chosen], share[chosen]
    logs, order = np.zeros(size), 0
    logs[0] = counts @ np.log1p(-chances)
    terms, odds = -counts, chances / (1 - chances)
    while len(terms):
        work.check()
        order, terms = order + 1, -terms * odds
        for raised in range(order + 1 if share.any() else 1):
            mass = terms / order * stats.binom.pmf(raised, order, share)
            logs += sums_at((order * below + raised) % size, mass, size)
        matters = np.abs(terms) > 1e-17
        terms, odds, below, share = terms[matters], odds[matters], below[matters], share[matters]
    return logs
