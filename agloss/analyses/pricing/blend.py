"""The weights of the three views of a layer, and the premium that follows from a cost."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from enum import StrEnum

import numpy as np

from agloss.analyses.decisions.evaluation import Side
from agloss.analyses.pricing.options import LayerPriceOptions, Principle
from agloss.core.insurance.covers import LayerCost
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

# Experience is half credible when it is as good as so many equal claims. That is the same as taking any other view
# to be out by about 30%.
_HALF_CREDIBLE = 10
# The loss model reads the same claims, so the burning cost never has more of their weight than this.
_MOST_BURNING = 0.5


class Method(StrEnum):
    BURNING_COST = "burning-cost"
    MODEL = "model"
    EXPOSURE = "exposure"
    SELECTED = "selected"


METHOD_WORDS = {
    Method.BURNING_COST: N_("Burning cost"),
    Method.MODEL: N_("Loss model"),
    Method.EXPOSURE: N_("Exposure rating"),
    Method.SELECTED: N_("Selected"),
}
WEIGHT_KEYS = {
    Method.BURNING_COST: "burning_cost_weight",
    Method.MODEL: "model_weight",
    Method.EXPOSURE: "exposure_weight",
}


@dataclass(frozen=True)
class Evidence:
    """How much the history can say of a layer."""

    claims: float  # the number of equal claims whose average would be as steady as the burning cost
    drift: float  # the logarithm of the next period's level over the history's
    is_model_typed: bool

    @property
    def credibility(self) -> float:
        return self.claims / (self.claims + _HALF_CREDIBLE)

    @property
    def credibility_of_average(self) -> float:
        """An average of the years is also out by as much as the book has drifted."""
        return self.claims / (self.claims + _HALF_CREDIBLE * (1 + self.claims * self.drift**2))


def automatic_weights(views: Mapping[Method, LayerCost], evidence: Evidence) -> dict[Method, float]:
    """By the claims that the layer could expect, not those that it had: a quiet past must not earn itself weight."""
    burning = evidence.credibility_of_average if Method.BURNING_COST in views else 0.0
    has_exposure = Method.EXPOSURE in views
    if evidence.is_model_typed:
        others = (1 - burning) / (1 + has_exposure)
        weights = {Method.BURNING_COST: burning, Method.MODEL: others, Method.EXPOSURE: others}
    else:
        experience = evidence.credibility if has_exposure else 1.0
        burning *= _MOST_BURNING * experience
        weights = {Method.BURNING_COST: burning, Method.MODEL: experience - burning, Method.EXPOSURE: 1 - experience}
    return {method: weights[method] for method in views}


def chosen_weights(automatic: Mapping[Method, float], options: LayerPriceOptions) -> dict[Method, float]:
    """Those left open share what the given ones leave."""
    given = {
        method: weight / 100 for method, key in WEIGHT_KEYS.items() if (weight := getattr(options, key)) is not None
    }
    for method in given.keys() - automatic.keys():
        if given[method]:
            message = _("There is no figure for “{method}” to weigh. Remove its weight, or give what it needs.")
            raise InputError(message.format(method=_(METHOD_WORDS[method])))
    rest, open_ones = 1 - sum(given.values()), {key: own for key, own in automatic.items() if key not in given}
    if rest < -1e-3 or (rest > 1e-3 and not open_ones):
        message = _("The weights add up to {sum}. Make them add up to 100%, or leave one empty.")
        raise InputError(message.format(sum=formatting.percent(1 - rest, 4)))
    whole = sum(open_ones.values())
    weights = given | {
        key: max(rest, 0) * (own / whole if whole else 1 / len(open_ones)) for key, own in open_ones.items()
    }
    return {method: weights[method] / sum(weights.values()) for method in automatic}


def blended(views: Mapping[Method, LayerCost], weights: Mapping[Method, float]) -> LayerCost:
    counted = [weights[method] * np.array(astuple(cost)) for method, cost in views.items() if weights[method]]
    return LayerCost(*np.sum(counted, axis=0).tolist())


@dataclass(frozen=True)
class Price:
    """Over the period. All but the last are expected values, and the first four add up to the fifth."""

    expected_loss: float
    loading: float
    brokerage: float
    expenses: float
    with_reinstatements: float
    premium: float  # paid at the start

    @classmethod
    def of(cls, cost: LayerCost, modelled: Side, options: LayerPriceOptions) -> "Price":
        costs = (options.brokerage + options.expense_ratio) / 100
        if costs >= 1:
            raise InputError(_("Brokerage and expenses would take the whole premium. Lower them."))
        loading = _loading_rate(modelled, options) * cost.expected_loss if 0 < cost.expected_loss < np.inf else 0.0
        whole = (cost.expected_loss + loading) / (1 - costs)
        brokerage, expenses = (
            whole * each / 100 if each else 0.0 for each in (options.brokerage, options.expense_ratio)
        )
        return cls(cost.expected_loss, loading, brokerage, expenses, whole, whole / cost.premium_multiple)


def _loading_rate(modelled: Side, options: LayerPriceOptions) -> float:
    """On the expected loss. Only the model has a whole distribution, so its spread serves for every view."""
    if options.principle is Principle.EXPECTED_VALUE:
        return options.loading / 100
    mean = modelled.priced_mean
    if not (mean > 0 and modelled.periods.any()):
        raise InputError(
            _("No simulated period reaches the layer, so it has no spread to load. Load the expected cost.")
        )
    if options.principle is Principle.STANDARD_DEVIATION:
        return options.sd_loading / 100 * modelled.summary.sd / mean if options.sd_loading else 0.0
    return options.cost_of_capital / 100 * max(modelled.percentile(99.5) / mean - 1, 0)
