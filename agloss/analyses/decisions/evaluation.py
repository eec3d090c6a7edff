"""What each programme costs each side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import SupportsFloat

import numpy as np

from agloss.analyses.decisions.options import PricingOptions
from agloss.analyses.decisions.terms import Programme
from agloss.analyses.loss_model.options import Engine
from agloss.analyses.loss_model.prediction import check_size
from agloss.core.aggregate.book import Book
from agloss.core.aggregate.periods import Periods
from agloss.core.arrays import Floats, ratio
from agloss.core.caching import cached_property
from agloss.core.estimation.intervals import Resampling
from agloss.core.estimation.summary import Levels, Summary, summarise_simulated
from agloss.core.insurance.covers import Cover, CoveredPeriods, simulate_covers, with_cuts
from agloss.core.insurance.expectations import Expectations, expectations, replicates
from agloss.core.work import Work
from agloss.data import formatting
from agloss.data.language import _
from agloss.data.limits import MOST_LAYER_PERIODS
from agloss.data.messages import InputError

Bounds = tuple[float, float]


@dataclass(frozen=True)
class Side:
    """One party's cost. The mean is exact where the engine allows; the rest is simulated."""

    mean: float
    periods: Floats
    levels: Levels
    bounds: Bounds | None = None  # of the mean

    @cached_property
    def summary(self) -> Summary:
        return summarise_simulated(self.periods, self.levels, whole_numbers=False)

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


@dataclass(frozen=True)
class Evaluation:
    book: Book  # cut for the covers
    periods: Periods
    total: Side
    costs: tuple[Costs, ...]
    is_exact: bool


class Evaluator:
    def __init__(self, book: Book, programmes: Sequence[Programme], options: PricingOptions) -> None:
        self._programmes, self._options = programmes, options
        self._covers: list[Cover] = [cover for programme in programmes for cover in programme.covers]
        self._book = with_cuts(book, self._covers)
        if options.periods * max(self._book.layers, 2 * len(self._covers)) > MOST_LAYER_PERIODS:
            message = _("Periods times covers are over the limit of {limit}. Simulate fewer periods.")
            raise InputError(message.format(limit=formatting.exact(MOST_LAYER_PERIODS // 2)))
        check_size(self._book, options.periods, quick=True)
        self.has_intervals = bool(options.bootstrap and not book.outlook)

    def stages(self, work: Work) -> Iterator[Evaluation]:
        """The costs; and then the same with confidence intervals, if there are to be any."""
        options, book, covers = self._options, self._book, self._covers
        first = work.part(0, 0.4 if self.has_intervals else 1)
        periods = Periods(book, options.periods, options.seed, quick=True)
        simulated = simulate_covers(book, covers, periods, first.part(0, 0.8))
        is_exact = not book.outlook and options.engine is not Engine.MONTE_CARLO
        means = expectations(book, covers, first.part(0.8, 0.9)) if is_exact else _simulated_means(simulated)
        costs = first.part(0.9, 1).map(lambda each: self._costs(each, simulated, means), self._programmes)
        evaluation = Evaluation(book, periods, self._side(means.total[0], simulated.total), tuple(costs), is_exact)
        yield evaluation
        if self.has_intervals:
            resampling = Resampling(options.bootstrap, options.confidence, options.seed)
            drawn = replicates(book, covers, means, resampling, work.part(0.4, 1))
            total = self._bounded(evaluation.total, [each.total for each in drawn])
            yield replace(evaluation, total=total, costs=tuple(self._with_bounds(each, drawn) for each in costs))

    def _side(self, mean: SupportsFloat, periods: Floats) -> Side:
        return Side(float(mean), periods, self._book.levels)

    def _costs(self, programme: Programme, simulated: CoveredPeriods, means: Expectations) -> Costs:
        own, positions = [simulated.covers[position] for position in programme.positions], list(programme.positions)
        # Round-off apart, the parts never cover more than the whole.
        ceded = np.minimum(np.sum([each.ceded for each in own], axis=0), simulated.total)
        kept = np.where(ceded < simulated.total * (1 - 1e-12), simulated.total - ceded, 0)
        expected, multiples = means.ceded[0, positions], means.premium_multiples[0, positions]
        ceded_side = self._side(expected.sum(), ceded)
        retained = self._side(max(means.total[0] - expected.sum(), 0), kept)
        premiums = self._premiums(programme, ceded_side, float((expected / multiples).sum()))
        agreed = expected / multiples * (1 + self._options.loading / 100)
        if programme.is_quoted:
            agreed = np.array([terms.premium for terms in programme.terms])
        paid = agreed @ np.array([each.premium_multiples for each in own])
        ends = [each.exhausted for each, cover in zip(own, programme.covers, strict=True) if _has_end(cover)]
        return Costs(
            programme,
            retained,
            ceded_side,
            self._side(retained.mean + agreed @ multiples, kept + paid),
            premiums,
            float(np.mean(ceded > 0)),
            float(np.any(ends, axis=0).mean()) if ends else None,
        )

    def _premiums(self, programme: Programme, ceded: Side, pure: float) -> Premiums:
        options, at_start = self._options, float(ratio(np.array(pure), np.array(ceded.mean), otherwise=1.0))
        capital = max(ceded.percentile(99.5) - ceded.mean, 0)
        return Premiums(
            pure,
            pure * (1 + options.loading / 100),
            pure + at_start * options.sd_loading / 100 * ceded.summary.sd,
            pure + at_start * options.cost_of_capital / 100 * capital,
            sum(terms.premium or 0 for terms in programme.terms) if programme.is_quoted else None,
        )

    def _with_bounds(self, costs: Costs, drawn: list[Expectations]) -> Costs:
        ceded = [each.ceded[:, costs.programme.positions].sum(axis=1) for each in drawn]
        retained = [np.maximum(each.total - own, 0) for each, own in zip(drawn, ceded, strict=True)]
        return replace(costs, retained=self._bounded(costs.retained, retained), ceded=self._bounded(costs.ceded, ceded))

    def _bounded(self, side: Side, drawn: list[Floats]) -> Side:
        tail = (1 - self._options.confidence / 100) / 2
        ends = [side.mean, *np.ravel([np.quantile(each, [tail, 1 - tail], method="weibull") for each in drawn])]
        return replace(side, bounds=(float(min(ends)), float(max(ends))))


def _has_end(cover: Cover) -> bool:
    return bool(np.isfinite(cover.capacity) or np.isfinite(cover.limit))


def _simulated_means(simulated: CoveredPeriods) -> Expectations:
    return Expectations(
        np.array([simulated.total.mean()]),
        np.array([[each.ceded.mean() for each in simulated.covers]]),
        np.array([[each.premium_multiples.mean() for each in simulated.covers]]),
    )
