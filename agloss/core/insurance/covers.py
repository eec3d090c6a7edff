"""What a cover pays. Its terms apply in order: to each claim, then to the period's sum, and then its share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats
from agloss.core.engines.variables import LayerSums, Measure, Variable
from agloss.core.estimation.long_tails import ALL_MOMENTS
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
from agloss.core.work import Work

# A sum of equal limits may fall short of their multiple by round-off.
_ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Cover:
    sectors: frozenset[int]
    deductible: float = 0.0
    limit: float = np.inf  # the most paid on one claim
    aggregate_deductible: float = 0.0
    aggregate_limit: float = np.inf
    share: float = 1.0
    # Each restores one limit, for `reinstatement_rate` times the premium in proportion to the part used.
    reinstatements: int | None = None
    reinstatement_rate: float = 0.0
    by_event: bool = False  # whether an event's claims are summed before the terms apply

    @property
    def top(self) -> float:
        return self.deductible + self.limit

    @property
    def layer(self) -> ClaimSum:
        """A period's sum of min((Y − deductible)₊, limit), before the terms on the aggregate."""
        cuts = (self.deductible, self.top) if np.isfinite(self.top) else (self.deductible,)
        return ClaimSum(Variable(Measure.LAYER_COST, 2), dict.fromkeys(sorted(self.sectors), cuts), self.by_event)

    @property
    def capacity(self) -> float:
        """The most paid in a period, before the share."""
        limits = np.inf if self.reinstatements is None else (self.reinstatements + 1) * self.limit
        return min(self.aggregate_limit, limits)

    @property
    def has_end(self) -> bool:
        return bool(np.isfinite(self.capacity) or np.isfinite(self.limit))

    @property
    def has_aggregate_terms(self) -> bool:
        return bool(self.aggregate_deductible or np.isfinite(self.capacity))

    def scaled(self, factor: float) -> "Cover":
        """In another unit of money."""
        amounts = ("deductible", "limit", "aggregate_deductible", "aggregate_limit")
        return replace(self, **{name: factor * getattr(self, name) for name in amounts})

    def cost_in(self, sums: LayerSums, cuts: tuple[float, ...]) -> Floats:
        """Before the terms on the aggregate, from the sums of layers that are cut at its ends."""
        bottoms = np.array([0, *cuts])
        return sums.costs[(bottoms >= self.deductible) & (bottoms < self.top)].sum(axis=0)

    @property
    def reinstated(self) -> float:
        """The most of the payments for which the cover is bought back."""
        return max(self.capacity - self.limit, 0) if self.reinstatements else 0.0

    def paid(self, layer: Floats) -> Floats:
        """Before the share, from a period's sum of each claim's part in the layer."""
        return np.clip(layer - self.aggregate_deductible, 0, self.capacity)

    def premium_multiple(self, bought_back: Floats) -> Floats:
        return 1 + self.reinstatement_rate * bought_back / self.limit


@dataclass(frozen=True)
class LayerCost:
    """One view of what a cover pays in a period."""

    expected_loss: float
    premium_multiple: float  # the expected premium with that of the reinstatements, over that paid at the start
    chance_attached: float
    chance_exhausted: float  # NaN for a cover without end


@dataclass(frozen=True)
class CoverPeriods:
    layer: Floats  # before the terms on the aggregate
    ceded: Floats
    premium_multiples: Floats  # of the premium agreed, once reinstatements are paid for
    exhausted: Flags  # for a cover with no aggregate limit: some claim went through it
    by_claim: Floats  # what `layer` would be if no event's claims were summed
    subject: Floats  # what its payments are shared out by: `layer`, or by event the whole of its sectors' claims


@dataclass(frozen=True)
class CoveredPeriods:
    total: Floats
    covers: tuple[CoverPeriods, ...]

    def grossed_up(self, factor: float) -> "CoveredPeriods":
        """For expenses, which are shared as the amounts are."""
        if factor == 1:
            return self
        return CoveredPeriods(
            factor * self.total, tuple(replace(each, ceded=factor * each.ceded) for each in self.covers)
        )


def finite_moments_of_sides(book: LossModel, covers: Sequence[Cover]) -> tuple[int, int]:
    """Of the retained and the ceded cost. A side has a sector's whole tail if it keeps a share of it without end."""
    retained, ceded = ALL_MOMENTS, ALL_MOMENTS
    for index, sector in enumerate(book.sectors):
        share = _endless_share(covers, index)
        if share > 0:
            ceded = min(ceded, sector.finite_moments)
        if share < 1:
            retained = min(retained, sector.finite_moments)
    return retained, ceded


def keeps_a_long_tail(book: LossModel, covers: Sequence[Cover]) -> bool:
    """Whether the insured retains, without limit, a share of some sector that has a fitted tail."""
    long = [index for index, sector in enumerate(book.sectors) if sector.amounts.has_long_tail]
    return any(_endless_share(covers, index) < 1 for index in long)


def retains_no_mean(book: LossModel, covers: Sequence[Cover], sector: int) -> bool:
    return book.sectors[sector].finite_moments == 0 and _endless_share(covers, sector) < 1


def _endless_share(covers: Sequence[Cover], sector: int) -> float:
    return round(sum(each.share for each in covers if sector in each.sectors and not each.has_end), 9)


def with_cuts(book: LossModel, covers: Sequence[Cover]) -> LossModel:
    """Every cover is then a run of the book's layers."""
    cuts = tuple(sorted({point for cover in covers for point in (cover.deductible, cover.top) if 0 < point < np.inf}))
    sectors = tuple(replace(sector, data=replace(sector.data, cuts=cuts)) for sector in book.sectors)
    return replace(book, sectors=sectors)


def simulate_covers(book: LossModel, covers: Sequence[Cover], periods: Periods, work: Work) -> CoveredPeriods:
    """All on the same periods. The book has been given the covers' cuts."""
    bottoms = np.array([0, *book.sectors[0].data.cuts])
    total, layers, through = np.zeros(len(periods)), *np.zeros((2, len(covers), len(periods)))
    joined = list(dict.fromkeys(cover.sectors for cover in covers if cover.by_event))
    for index, sums in periods.by_sector(work.step(0, len(joined) + 1)):
        total += sums.totals.sum(axis=0)
        for position, cover in enumerate(covers):
            if index in cover.sectors:
                layers[position] += cover.cost_in(sums, book.cuts[index])
                through[position] += sums.counts[bottoms >= cover.top].sum(axis=0)
    by_claim, subjects = (layers.copy(), layers.copy()) if joined else (layers, layers)
    for step, sectors in enumerate(joined):
        sums = periods.by_event(sectors, work.step(step + 1, len(joined) + 1))
        for position, cover in enumerate(covers):
            if cover.by_event and cover.sectors == sectors:
                layers[position], subjects[position] = cover.cost_in(sums, book.cuts[0]), sums.totals.sum(axis=0)
                through[position] = sums.counts[bottoms >= cover.top].sum(axis=0)
    return CoveredPeriods(total, tuple(map(_cover_periods, covers, layers, through, by_claim, subjects)))


def _cover_periods(
    cover: Cover, layer: Floats, claims_through: Floats, by_claim: Floats, subject: Floats
) -> CoverPeriods:
    paid = cover.paid(layer)
    exhausted = paid >= cover.capacity * (1 - _ROUND_OFF) if np.isfinite(cover.capacity) else claims_through > 0
    return CoverPeriods(
        layer,
        cover.share * paid,
        cover.premium_multiple(np.minimum(paid, cover.reinstated)),
        exhausted,
        by_claim,
        subject,
    )
