"""A sum of random sums, one for each sector, with what is known about it in closed form."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, pick, ratio, row_dot
from agloss.core.caching import cached_property
from agloss.core.engines.counts import CountDistribution, compound_cumulants
from agloss.core.engines.variables import Summands
from agloss.core.estimation.summary import clean_sd

# With fewer claims than this, a lattice from zero wastes little.
_MANY_CLAIMS = 400
_LOG_CHANCE_BELOW = -30.0
_MOST_CAPPED = 1e-3


@dataclass(frozen=True)
class Part:
    counts: CountDistribution
    terms: Summands

    @cached_property
    def cumulants(self) -> Floats:
        return compound_cumulants(self.counts.cumulants, self.terms.moments)

    @cached_property
    def log_prob_zero(self) -> Floats:
        return self.log_generating(-self.terms.share[:, None])[:, 0]

    def log_generating(self, offset: Floats) -> Floats:
        return self.counts.log_generating(offset.astype(complex)).real

    def rare_term(self, chance: float) -> Floats:
        """A term that a period passes with at most that chance, and that few of the terms pass."""
        allowed = np.minimum(chance / self.counts.cumulants[0], _MOST_CAPPED * self.terms.share)
        from_top = np.cumsum(self.terms.mass[:, ::-1], axis=1)
        within = np.count_nonzero(from_top > allowed[:, None], axis=1)
        return pick(self.terms.values, np.maximum(within - 1, 0)[:, None])[:, 0]


@dataclass(frozen=True)
class LowerBound:
    """P(S < value − d) ≤ exp(−30 − rate × d)."""

    value: Floats
    rate: Floats


@dataclass(frozen=True)
class Compound:
    parts: tuple[Part, ...]
    whole_numbers: bool

    @property
    def has_long_tail(self) -> bool:
        return any(part.terms.remainder is not None for part in self.parts)

    def capped(self, most: Floats) -> "Compound":
        """With no term above `most`, which leaves the distribution below that as it is."""
        return Compound(tuple(Part(part.counts, part.terms.capped(most)) for part in self.parts), self.whole_numbers)

    def tamed(self, level: float) -> "Compound":
        """Capped so far out that its percentiles up to this level stay as they are."""
        chance = (1 - level) / 20 / len(self.parts)
        rare, rarer = (np.max([part.rare_term(each) for part in self.parts], axis=0) for each in (chance, chance / 1e4))
        # Under a light tail the rare term is below the top percentile, and a little further costs nothing.
        return self.capped(np.minimum(rarer, 3 * rare))

    @cached_property
    def cumulants(self) -> Floats:
        return np.sum([part.cumulants for part in self.parts], axis=0)

    @property
    def mean(self) -> Floats:
        return self.cumulants[0]

    @cached_property
    def sd(self) -> Floats:
        return clean_sd(self.cumulants[1], self.mean)

    @cached_property
    def prob_zero(self) -> Floats:
        return np.minimum(np.exp(np.sum([part.log_prob_zero for part in self.parts], axis=0)), 1)

    @cached_property
    def claims(self) -> Floats:
        """The expected number of claims that add something."""
        return np.sum([part.counts.cumulants[0] * part.terms.share for part in self.parts], axis=0)

    @cached_property
    def mean_term(self) -> Floats:
        return ratio(self.mean, self.claims, otherwise=1.0)

    @property
    def largest_term(self) -> Floats:
        largest = [np.max(part.terms.values, axis=1, where=part.terms.mass > 0, initial=0) for part in self.parts]
        return np.max(largest, axis=0)

    @cached_property
    def atom(self) -> float:
        """The value that the most claims share, or 0."""
        likeliest = max(self.parts, key=lambda part: part.counts.cumulants[0, 0] * part.terms.atom_mass).terms
        return likeliest.atom if likeliest.atom_mass > 0 else 0.0

    @cached_property
    def lower_bound(self) -> LowerBound:
        """Chernoff's bound. Unlike mean − k × sd it holds for any count, and stays tight under a heavy tail."""
        value, rate = np.zeros_like(self.mean), np.full_like(self.mean, np.inf)
        if self.claims.max() < _MANY_CLAIMS:
            return LowerBound(value, rate)
        trial = 7 / np.maximum(self.sd, self.mean_term)
        for _attempt in range(8):
            log_laplace = np.zeros_like(value)
            for part in self.parts:
                offset = row_dot(part.terms.mass, np.expm1(-trial[:, None] * part.terms.values))
                log_laplace += part.log_generating(np.maximum(offset, -1 + 1e-6)[:, None])[:, 0]
            bound = (_LOG_CHANCE_BELOW - log_laplace) / trial
            better = bound > value
            if value.all() and not better.any():
                break
            value, rate = np.where(better, bound, value), np.where(better, trial, rate)
            trial = trial * 3
        return LowerBound(value, rate)
