"""What each programme costs each side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import SupportsFloat

import numpy as np

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.expenses import ClaimExpenses
from agloss.analyses.decisions.options import Terms
from agloss.analyses.decisions.terms import Programme, programmes_of
from agloss.analyses.loss_model.options import Engine
from agloss.analyses.loss_model.prediction import check_size
from agloss.core.arrays import Floats, ratio
from agloss.core.caching import cached_property
from agloss.core.estimation.intervals import Resampling, percentile_bounds
from agloss.core.estimation.long_tails import infinite_summary
from agloss.core.estimation.summary import Levels, Summary, summarise_simulated
from agloss.core.insurance.covers import (
    Cover,
    CoveredPeriods,
    CoverPeriods,
    finite_moments_of_sides,
    keeps_a_long_tail,
    simulate_covers,
    with_cuts,
)
from agloss.core.insurance.expectations import Expectations, expectations, replicates
from agloss.core.insurance.moving import central_expectations, moving_replicates, rescaled_expectations, simulated_means
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
from agloss.core.work import Work
from agloss.data.limits import MOST_LAYER_PERIODS
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

Bounds = tuple[float, float]


@dataclass(frozen=True)
class Side:
    """One party's cost. The mean is exact where the engine allows; the rest is simulated."""

    finite_mean: float  # a simulation's, where the true one is infinite
    periods: Floats
    levels: Levels
    finite_moments: int
    bounds: Bounds | None = None  # of the mean
    predictive_mean: float | None = None  # of a cover with an end, where each period draws a tail of its own

    @property
    def mean(self) -> float:
        return self.finite_mean if self.finite_moments else np.inf

    @property
    def priced_mean(self) -> float:
        return self.finite_mean if self.predictive_mean is None else self.predictive_mean

    @cached_property
    def summary(self) -> Summary:
        return infinite_summary(
            summarise_simulated(self.periods, self.levels, whole_numbers=False), self.finite_moments
        )

    def percentile(self, percent: float) -> float:
        return float(self.summary.figures.quantiles[0, self.levels.column(percent)])

    def tvar(self, percent: float) -> float:
        return float(self.summary.figures.tvars[0, self.levels.column(percent)])


@dataclass(frozen=True)
class Premiums:
    """Paid at the start. With any reinstatement premiums, each brings in what its principle asks."""

    pure: float
    expected_value: float
    standard_deviation: float
    cost_of_capital: float
    quoted: float | None


@dataclass(frozen=True)
class Costs:
    programme: Programme
    retained: Side
    ceded: Side
    cost_of_risk: Side  # retained, plus the quoted premium; or else the expected-value one
    premiums: Premiums
    chance_reached: float
    chance_exhausted: float | None  # None for a cover without end
    simulated: tuple[CoverPeriods, ...]  # of each of its covers
    agreed: Floats  # the premium of each, as quoted or else by the expected value


@dataclass(frozen=True)
class Evaluation:
    book: LossModel  # cut for the covers
    periods: Periods
    total: Side
    costs: tuple[Costs, ...]
    is_exact: bool
    expenses: ClaimExpenses


class Evaluator:
    def __init__(
        self, case: Case, entries: Sequence[Terms], expenses: ClaimExpenses, *, only_to_price: bool = False
    ) -> None:
        """With `only_to_price`, the central mean of a cover with an end, which its price does not use, may be rough."""
        book, options = case.book, case.options
        programmes = programmes_of(entries, book, expenses.share, by_number=options.in_format == 1)
        self._programmes, self._options, self._expenses = programmes, options, expenses
        self._is_rough = only_to_price and all(cover.has_end for each in programmes for cover in each.covers)
        self._covers: list[Cover] = [cover for programme in programmes for cover in programme.covers]
        self._book = with_cuts(book, [*self._covers, *case.other_covers])
        if options.periods * max(self._book.layers, 2 * len(self._covers)) > MOST_LAYER_PERIODS:
            message = _("Periods times covers are over the limit of {limit}. Simulate fewer periods.")
            raise InputError(message.format(limit=formatting.exact(MOST_LAYER_PERIODS // 2)))
        check_size(self._book, options.periods, quick=True)
        self._future = case.future()
        self._finite_moments = finite_moments_of_sides(book, ())[0]
        # The retained cost is the total less the ceded, which says nothing where both are infinite.
        self._is_solved = book.outlook.is_stationary and self._finite_moments > 0
        can_replicate = book.outlook.is_stationary or options.replicates_moving_means
        can_replicate &= not all(sector.is_typed for sector in book.sectors)
        self.has_intervals = can_replicate and bool(options.bootstrap) and self._finite_moments > 0

    @classmethod
    def of(cls, case: Case, entries: Sequence[Terms], work: Work) -> "Evaluator":
        return cls(case, entries, ClaimExpenses.of(case.request, entries, work))

    def stages(self, work: Work) -> Iterator[Evaluation]:
        """The costs; and then the same with confidence intervals, if there are to be any."""
        options, book, covers = self._options, self._book, self._covers
        first = work.part(0, 0.4 if self.has_intervals else 1)
        periods = Periods(book, options.periods, options.seed, quick=True, future=self._future)
        gross = 1 + self._expenses.share
        simulated = simulate_covers(book, covers, periods, first.part(0, 0.8))
        is_exact = self._is_solved and book.has_exact_whole and options.engine is not Engine.MONTE_CARLO
        means = (
            expectations(book, covers, first.part(0.8, 0.9))
            if is_exact
            else self._means(simulated, first.part(0.8, 0.9))
        )
        simulated, means = (
            simulated.grossed_up(gross),
            replace(means, total=gross * means.total, ceded=gross * means.ceded),
        )
        costs = first.part(0.9, 1).map(lambda each: self._costs(each, simulated, means), self._programmes)
        total = self._side(means.total[0], simulated.total, self._finite_moments)
        evaluation = Evaluation(book, periods, total, tuple(costs), is_exact, self._expenses)
        yield evaluation
        if self.has_intervals:
            resampling = Resampling(options.bootstrap, options.confidence, options.seed)
            if self._is_solved:
                drawn = replicates(book, covers, means, resampling, work.part(0.4, 1))
            else:
                drawn = [
                    moving_replicates(book, covers, means, simulated, periods.future, resampling, work.part(0.4, 1))
                ]
            total = self._bounded(evaluation.total, [each.total for each in drawn])
            yield replace(evaluation, total=total, costs=tuple(self._with_bounds(each, drawn) for each in costs))

    def _means(self, simulated: CoveredPeriods, work: Work) -> Expectations:
        if not self._book.is_predictive and (self._book.has_exact_whole or not self._is_solved):
            return simulated_means(simulated)
        if self._is_rough and self._book.is_predictive:
            return rescaled_expectations(self._book, self._covers, simulated, self._future.of(self._book.sectors), work)
        central = self._book.at_central_parameters()
        again = Periods(central, self._options.periods, self._options.seed, quick=True, future=self._future)
        return central_expectations(central, self._covers, again, work)

    def _side(self, mean: SupportsFloat, periods: Floats, finite_moments: int) -> Side:
        return Side(float(mean), periods, self._book.levels, finite_moments)

    def _costs(self, programme: Programme, simulated: CoveredPeriods, means: Expectations) -> Costs:
        own, positions = [simulated.covers[position] for position in programme.positions], list(programme.positions)
        # Round-off apart, the parts never cover more than the whole.
        ceded = np.minimum(np.sum([each.ceded for each in own], axis=0), simulated.total)
        kept = np.where(ceded < simulated.total * (1 - 1e-12), simulated.total - ceded, 0)
        expected, multiples = means.ceded[0, positions], means.premium_multiples[0, positions]
        kept_moments, ceded_moments = finite_moments_of_sides(self._book, programme.covers)
        ceded_side = self._side(expected.sum(), ceded, ceded_moments)
        kept_mean = max(means.total[0] - expected.sum(), 0) if self._finite_moments else kept.mean()
        retained = self._side(kept_mean, kept, kept_moments)
        priced, priced_multiples = expected, multiples
        if self._book.is_predictive:
            has_end = np.array([cover.has_end for cover in programme.covers])
            priced = np.where(has_end, [each.ceded.mean() for each in own], expected)
            priced_multiples = np.array([each.premium_multiples.mean() for each in own])
            ceded_side = replace(ceded_side, predictive_mean=float(priced.sum()) if has_end.any() else None)
        premiums = self._premiums(programme, ceded_side, float((priced / priced_multiples).sum()))
        agreed = priced / priced_multiples * (1 + self._options.loading / 100)
        if programme.is_quoted:
            agreed = np.array([terms.premium for terms in programme.terms])
        paid = agreed @ np.array([each.premium_multiples for each in own])
        ends = [each.exhausted for each, cover in zip(own, programme.covers, strict=True) if cover.has_end]
        has_finite_premium = programme.is_quoted or ceded_moments > 0
        return Costs(
            programme,
            retained,
            ceded_side,
            self._side(kept_mean + agreed @ multiples, kept + paid, kept_moments if has_finite_premium else 0),
            premiums,
            float(np.mean(ceded > 0)),
            float(np.any(ends, axis=0).mean()) if ends else None,
            tuple(own),
            agreed,
        )

    def _premiums(self, programme: Programme, ceded: Side, pure: float) -> Premiums:
        options, at_start = self._options, float(ratio(np.array(pure), np.array(ceded.priced_mean), otherwise=1.0))
        pure = pure if ceded.finite_moments else np.inf
        capital = max(ceded.percentile(99.5) - ceded.priced_mean, 0) if ceded.finite_moments else 0
        return Premiums(
            pure,
            pure * (1 + options.loading / 100),
            pure + (at_start * options.sd_loading / 100 * ceded.summary.sd if options.sd_loading else 0),
            pure + at_start * options.cost_of_capital / 100 * capital,
            sum(terms.premium or 0 for terms in programme.terms) if programme.is_quoted else None,
        )

    def _with_bounds(self, costs: Costs, drawn: list[Expectations]) -> Costs:
        ceded = [each.ceded[:, costs.programme.positions].sum(axis=1) for each in drawn]
        retained = [self._retained(costs, each.total, own) for each, own in zip(drawn, ceded, strict=True)]
        return replace(costs, retained=self._bounded(costs.retained, retained), ceded=self._bounded(costs.ceded, ceded))

    def _retained(self, costs: Costs, total: Floats, ceded: Floats) -> Floats:
        """A replicate whose tail has no mean tells nothing of a side that is rid of that tail."""
        is_known = np.isfinite(total)
        known = np.maximum(total[is_known] - ceded[is_known], 0)
        keeps_tail = keeps_a_long_tail(self._book, costs.programme.covers)
        return np.append(known, total[~is_known]) if keeps_tail else known

    def _bounded(self, side: Side, drawn: list[Floats]) -> Side:
        ends = [side.mean, *np.ravel([percentile_bounds(each, self._options.confidence) for each in drawn])]
        return replace(side, bounds=(float(min(ends)), float(max(ends))))
