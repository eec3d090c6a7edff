"""Expected costs of covers where there is no exact distribution: under an outlook whose level moves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.variables import TOTAL, LayerSums
from agloss.core.estimation.intervals import Resampling, finite_ratio
from agloss.core.insurance.covers import Cover, CoveredPeriods, simulate_covers
from agloss.core.insurance.expectations import Expectations
from agloss.core.model.expected import expected_sums, replicated_sums
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.periods import Periods
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Work

# Closer together toward both ends, where an interval is read off.
_LEVELS_TRIED = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2


def simulated_means(simulated: CoveredPeriods) -> Expectations:
    """The averages over the periods."""
    return Expectations(
        np.array([simulated.total.mean()]),
        np.array([[each.ceded.mean() for each in simulated.covers]]),
        np.array([[each.premium_multiples.mean() for each in simulated.covers]]),
    )


def central_expectations(book: LossModel, covers: Sequence[Cover], periods: Periods, work: Work) -> Expectations:
    """Terms on each claim have closed forms. Only what terms on the aggregate take off or leave is simulated.

    So is what summing an event's claims adds or takes off, which unlike the cost itself has no long tail.
    """
    total, layers = _total_and_layers(book, covers, expected_sums(book, periods.future, work.part(0, 0)))
    ceded, multiples = layers * [cover.share for cover in covers], np.ones_like(layers)
    if any(cover.has_aggregate_terms or cover.by_event for cover in covers):
        simulated = simulate_covers(book, covers, periods, work).covers
        for position, (cover, own) in enumerate(zip(covers, simulated, strict=True)):
            multiples[0, position] = own.premium_multiples.mean()
            ceded[0, position] = max(ceded[0, position] + cover.share * np.mean(own.layer - own.by_claim), 0)
            if np.isfinite(cover.capacity):
                ceded[0, position] = min(own.ceded.mean(), ceded[0, position])
            else:
                kept = np.minimum(own.layer, cover.aggregate_deductible).mean()
                ceded[0, position] = max(ceded[0, position] - cover.share * kept, 0)
    return Expectations(total, ceded, multiples)


def rescaled_expectations(
    book: LossModel, covers: Sequence[Cover], simulated: CoveredPeriods, future: Future, work: Work
) -> Expectations:
    """Nearly `central_expectations`, with no second simulation: the periods are scaled to the closed form."""
    total, layers = _total_and_layers(book, covers, expected_sums(book, future, work))
    ceded, multiples = np.zeros_like(layers), np.ones_like(layers)
    for position, (cover, own) in enumerate(zip(covers, simulated.covers, strict=True)):
        mean = max(layers[0, position] + np.mean(own.layer - own.by_claim), 0)
        if cover.has_aggregate_terms and own.layer.any() and np.isfinite(mean):
            paid = cover.paid(own.layer * mean / own.layer.mean())
            mean, multiples[0, position] = (
                paid.mean(),
                cover.premium_multiple(np.minimum(paid, cover.reinstated)).mean(),
            )
        ceded[0, position] = cover.share * mean
    return Expectations(total, ceded, multiples)


def predictive_sums(book: LossModel, future: Future) -> list[LayerSums]:
    """Each sector's expected sums over all its possible tails, which are sound for a layer with a limit."""

    def mixed(sector: SectorModel) -> SectorModel:
        amounts = Amounts(sector.simulated_amounts, sector.amounts.recorded_share)
        return replace(sector, severity=replace(sector.severity, amounts=amounts))

    return expected_sums(replace(book, sectors=tuple(map(mixed, book.sectors))), future, Work())


def predictive_layer_mean(book: LossModel, cover: Cover, future: Future) -> float:
    """Before any share or terms on the aggregate."""
    return float(_total_and_layers(book, [cover], predictive_sums(book, future))[1][0, 0])


def moving_replicates(
    book: LossModel,
    covers: Sequence[Cover],
    estimate: Expectations,
    simulated: CoveredPeriods,
    future: Future,
    resampling: Resampling,
    work: Work,
) -> Expectations:
    """Terms on the aggregate are applied to the simulated periods, scaled as the replicate scales the layer's mean."""
    centre, drawn = (_total_and_layers(book, covers, each) for each in replicated_sums(book, future, resampling, work))
    total, factors = (finite_ratio(own, usual) for own, usual in zip(drawn, centre, strict=True))
    for position, (cover, own) in enumerate(zip(covers, simulated.covers, strict=True)):
        work.check()
        if cover.has_aggregate_terms:
            factors[:, position] = _after_aggregate_terms(cover, own.layer, factors[:, position])
    return Expectations(
        estimate.total * total, estimate.ceded * factors, estimate.premium_multiples * np.ones_like(factors)
    )


def _after_aggregate_terms(cover: Cover, layer: Floats, factors: Floats) -> Floats:
    """The factor on what is paid, for each factor on the layer."""
    tried = np.quantile(np.minimum(factors, 1e6), _LEVELS_TRIED)
    paid = np.array([cover.paid(factor * layer).mean() for factor in (*tried, 1.0)])
    return np.interp(factors, tried, finite_ratio(paid[:-1], paid[-1:]))


def _total_and_layers(book: LossModel, covers: Sequence[Cover], by_sector: list[LayerSums]) -> tuple[Floats, Floats]:
    """For each row: all the claims in full; and a column for each cover, before its terms on the aggregate."""
    total = np.sum([sums.of(TOTAL) for sums in by_sector], axis=0)
    layers = np.zeros((len(total), len(covers)))
    for position, cover in enumerate(covers):
        for index in sorted(cover.sectors):
            layers[:, position] += cover.cost_in(by_sector[index], book.cuts[index])
    return total, layers
