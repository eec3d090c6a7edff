"""Each layer of a tower, by each method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.decisions.evaluation import Costs, Evaluation
from agloss.analyses.decisions.proposals import amounts_passed, round_amount, truncation_point
from agloss.analyses.pricing.blend import Evidence, Method, Price, automatic_weights, blended, chosen_weights
from agloss.analyses.pricing.exposure import Exposure
from agloss.analyses.pricing.options import LayerPriceOptions
from agloss.analyses.pricing.past import Past, PastLayer
from agloss.analyses.pricing.tower import Layer
from agloss.core.insurance.covers import LayerCost
from agloss.core.insurance.exposure_curves import exposure_cost
from agloss.core.insurance.moving import predictive_layer_mean
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work

# With fewer simulated periods in a layer than this, its mean is taken from a closed form.
_FEWEST_REACHING = 5000


@dataclass(frozen=True)
class PricedLayer:
    layer: Layer
    modelled: Costs
    past: PastLayer | None
    views: Mapping[Method, LayerCost]  # with the selected one last
    weights: Mapping[Method, float]
    prices: Mapping[Method, Price]

    @classmethod
    def of(
        cls,
        layer: Layer,
        costs: Costs,
        evaluation: Evaluation,
        past: PastLayer | None,
        exposure: Exposure,
        options: LayerPriceOptions,
    ) -> "PricedLayer":
        (cover,), gross = costs.programme.covers, 1 + evaluation.expenses.share
        others = {Method.BURNING_COST: past.cost()} if past else {}
        if exposure.bands and not cover.by_event:
            others[Method.EXPOSURE] = exposure_cost(exposure.bands, cover)
        found = {method: replace(own, expected_loss=gross * own.expected_loss) for method, own in others.items()}
        found[Method.MODEL] = _by_the_model(costs, evaluation)
        views = {method: found[method] for method in Method if method in found}
        weights = chosen_weights(automatic_weights(views, _evidence(costs, evaluation, past)), options)
        views[Method.SELECTED] = blended(views, weights)
        prices = {method: Price.of(cost, costs.ceded, options) for method, cost in views.items()}
        return cls(layer, costs, past, views, weights, prices)

    @property
    def line(self) -> float:
        """The limit, for the share that is covered. NaN where there is none."""
        return (self.layer.limit or np.nan) * self.modelled.programme.covers[0].share or np.nan

    @property
    def cost(self) -> LayerCost:
        return self.views[Method.SELECTED]

    @property
    def price(self) -> Price:
        return self.prices[Method.SELECTED]


def past_layers(past: Past | None, evaluation: Evaluation, work: Work) -> list[PastLayer | None]:
    return work.map(lambda costs: past.layer(costs.programme.covers[0]) if past else None, evaluation.costs)


def _by_the_model(costs: Costs, evaluation: Evaluation) -> LayerCost:
    (cover,), (own,), ceded = costs.programme.covers, costs.simulated, costs.ceded
    loss = ceded.priced_mean if ceded.finite_moments else np.inf
    is_simulated = ceded.predictive_mean is not None or not (evaluation.is_exact or evaluation.book.is_predictive)
    if is_simulated and cover.limit < np.inf and not cover.by_event and np.count_nonzero(own.layer) < _FEWEST_REACHING:
        paid = own.ceded.mean() / own.layer.mean() if own.layer.any() else None
        share = cover.share * (1 + evaluation.expenses.share) * (not cover.aggregate_deductible)
        loss = predictive_layer_mean(evaluation.book, cover, evaluation.periods.future) * (
            share if paid is None else paid
        )
    exhausted = np.nan if costs.chance_exhausted is None else costs.chance_exhausted
    pure = costs.premiums.pure
    return LayerCost(loss, ceded.priced_mean / pure if 0 < pure < np.inf else 1.0, costs.chance_reached, exhausted)


def _evidence(costs: Costs, evaluation: Evaluation, past: PastLayer | None) -> Evidence:
    book, layer = evaluation.book, costs.simulated[0].layer
    is_steady = costs.ceded.finite_moments > 1 and layer.any()
    in_period = float(layer.mean() ** 2 / max(layer.var(), 1e-12 * layer.mean() ** 2)) if is_steady else 0.0
    levels = [np.prod(evaluation.periods.future.mean_factors(index)) for index in range(len(book.sectors))]
    level = np.average(levels, weights=[sector.expected_cost + 1e-300 for sector in book.sectors])
    periods = float(past.weights.sum()) if past else _periods_of_history(book)
    return Evidence(
        in_period * periods, float(np.log(level)), all(each.data.has_typed_severity for each in book.sectors)
    )


def _periods_of_history(book: LossModel) -> float:
    fitted = [sector.data for sector in book.sectors if not sector.is_typed]
    return max((data.history.exposed_length / data.horizon for data in fitted), default=0.0)


def proposed_layer(book: LossModel) -> Layer:
    """From what about two claims a period pass, up to about the largest claim in ten periods."""
    bottom, top = amounts_passed(book, [min(2, book.expected_claims / 2), min(0.1, book.expected_claims / 20)])
    deductible = round_amount(max(bottom, 1.5 * truncation_point(book)) or 1)
    return Layer(deductible, round_amount(max(top - deductible, deductible)))
