"""The burning cost of a layer: what it would have paid in each past period, at the next one's prices and exposure."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from agloss.analyses.burning_cost.exhibit import ExhibitMaker
from agloss.analyses.burning_cost.options import BurningCostOptions
from agloss.analyses.decisions.case import model_inputs
from agloss.analyses.framework.analysis import Request
from agloss.analyses.loss_model.options import ModelOptions
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector, model_scope, prepare
from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.core.insurance.covers import Cover, LayerCost
from agloss.core.model.storms.storms import split_off_storms
from agloss.core.work import Work
from agloss.data.time.timeline import Horizon, Window
from agloss.experience.periods import covering_edges, period_label

_MOST_PERIODS = 2000
# Terms on the aggregate mean little in a period of which the history has less than this.
WHOLE = 0.85


@dataclass(frozen=True)
class PastLayer:
    cover: Cover
    periods: list[str]
    covered: Floats  # the share of each that the history has
    exposure: Floats  # in next periods
    claims: Floats  # that reach the layer
    claims_through: Floats
    layer: Floats  # before the terms on the aggregate

    @property
    def weights(self) -> Floats:
        is_whole = self.covered >= WHOLE
        return self.exposure * is_whole if self.cover.has_aggregate_terms and is_whole.any() else self.exposure

    @property
    def as_if(self) -> Floats:
        """What a whole period like each would cost, before the share."""
        return self.cover.paid(ratio(self.layer, self.exposure))

    def cost(self) -> LayerCost:
        cover, paid = self.cover, self.as_if
        is_used_up = paid >= cover.capacity * (1 - 1e-12) if np.isfinite(cover.capacity) else self.claims_through > 0
        counted = self.covered >= min(WHOLE, self.covered.max())
        is_reached = paid > 0 if cover.aggregate_deductible else self.claims > 0
        return LayerCost(
            cover.share * float(np.average(paid, weights=self.weights)),
            float(np.average(cover.premium_multiple(np.minimum(paid, cover.reinstated)), weights=self.weights)),
            float(is_reached[counted].mean()),
            float(is_used_up[counted].mean()) if cover.has_end else np.nan,
        )


@dataclass(frozen=True)
class Past:
    prepared: Prepared
    options: BurningCostOptions
    is_as_exhibit: bool  # whether the burning cost's own exhibit applies, so that the two analyses agree

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work) -> "Past":
        return request.memo.get("past", request.table, model_inputs(request), lambda: cls._prepared(request, work))

    @classmethod
    def _prepared(cls, request: Request[Any, Any], work: Work) -> "Past":
        options = BurningCostOptions(
            **{each.name: getattr(request.options, each.name) for each in fields(ModelOptions)}
        )
        is_yearly = options.horizon == Horizon(1, "year")
        scope = replace(model_scope(request), only_sector=request.options.sector, year_start=1 if is_yearly else None)
        prepared = prepare(replace(request, options=options), work, scope=scope)
        return cls(prepared, options, is_yearly and prepared.timeline.unit is not None and not request.sectors)

    def layer(self, cover: Cover) -> PastLayer:
        if cover.by_event or not self.is_as_exhibit:
            return self._by_period(cover)
        options = replace(
            self.options, deductible=cover.deductible, limit=cover.limit if cover.limit < np.inf else None
        )
        own = ExhibitMaker(self.prepared, options, None).exhibit()
        exposure = own.exposure / own.next_exposure
        return PastLayer(cover, own.years, own.covered, exposure, own.in_layer, own.through, own.as_if)

    def _by_period(self, cover: Cover) -> PastLayer:
        """From the claims as the model has them. Each sector's exposure counts by its part in the layer."""
        prepared, sectors = self.prepared, self.prepared.sectors
        first, last = min(each.window.first for each in sectors), max(each.window.last for each in sectors)
        window = Window(first, last, sectors[0].window.units)
        edges = covering_edges(prepared.timeline, window, self.options.horizon, _MOST_PERIODS)
        amounts = np.concatenate([each.data.sample.values for each in sectors])
        periods = np.concatenate([each.data.history.stretch_of(edges) for each in sectors])
        owners = np.repeat(np.arange(len(sectors)), [len(each.data.sample) for each in sectors])

        losses = np.unique(self._events(), return_inverse=True)[1] if cover.by_event else np.arange(len(amounts))
        totals, begun = sums_at(losses, amounts), np.full(losses.max() + 1, len(edges))
        np.minimum.at(begun, losses, periods)
        in_layer = np.clip(totals - cover.deductible, 0, cover.limit)
        exposures = np.array([_exposure(sector, edges) for sector in sectors])
        parts = sums_at(owners, amounts * ratio(in_layer, totals)[losses] * (periods > 0), len(sectors))
        rates = ratio(parts, exposures.sum(axis=1)) if parts.any() else np.ones(len(sectors))
        claims, through, layer = (
            sums_at(begun, each * 1.0, len(edges))[1:] for each in (in_layer > 0, totals >= cover.top, in_layer)
        )
        names = [period_label(prepared.timeline, *edges[at : at + 2]) for at in range(len(edges) - 1)]
        covered = np.diff(np.clip(edges, window.first, window.end)) / np.diff(edges)
        return PastLayer(cover, names, covered, rates @ exposures / rates.sum(), claims, through, layer)

    def _events(self) -> Integers:
        """Equal for the claims of one event: a named one, or else a day's burst."""
        sectors = [each.data for each in self.prepared.sectors]
        if self.prepared.events is not None:
            return np.concatenate([each.events for each in sectors if each.events is not None])
        events, storms = -1 - np.arange(sum(len(each.sample) for each in sectors)), split_off_storms(sectors)[1]
        if storms.runs:
            own = [storms.claims[index] for index in range(len(sectors))]
            events[np.concatenate([each.chosen for each in own])] = np.concatenate([each.events for each in own])
        return events


def _exposure(sector: PreparedSector, edges: Floats) -> Floats:
    history = sector.data.history
    return np.diff(history.elapsed(np.clip(edges - history.start, 0, history.length))) / sector.data.horizon
