"""The options of exposure rating, and of a layer's price."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from agloss.analyses.decisions.options import (
    ASSUMPTIONS,
    MONEY,
    SOME_MONEY,
    Basis,
    Expenses,
    PricingOptions,
    Terms,
    basis_option,
    expenses_option,
)
from agloss.analyses.framework.fields import Choice, ColumnName, CutPoints, Number
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import option, option_like, specs
from agloss.analyses.loss_model.options import bootstrap_periods_option
from agloss.analyses.pricing.profile import LOSS_RATIO, SWISS_RE_C, ProfileField, RiskProfile
from agloss.analyses.pricing.tower import Layer, Tower, TowerField
from agloss.text.language import N_, _
from agloss.text.messages import InputError

_TERMS, _PRICE, _BLEND, _EXPOSURE = N_("More terms"), N_("From cost to premium"), N_("The blend"), N_("Exposure rating")
_NONE = N_("None")


class Principle(StrEnum):
    EXPECTED_VALUE = "expected-value"
    STANDARD_DEVIATION = "standard-deviation"
    COST_OF_CAPITAL = "cost-of-capital"


_PRINCIPLE_WORDS = {
    Principle.EXPECTED_VALUE: N_("On the expected cost"),
    Principle.STANDARD_DEVIATION: N_("On the standard deviation"),
    Principle.COST_OF_CAPITAL: N_("The cost of capital"),
}


def _weight(label: str) -> Any:
    help = N_("Its part in the selected price. Those left empty share the rest, by how far each can be trusted.")
    return option(None, label, help, Number(0, 100), group=_BLEND, unset=N_("Automatic"))


@dataclass(frozen=True)
class TowerOptions:
    tower: Tower | None = option(
        None,
        N_("Layer"),
        N_("Its limit and its attachment point, as 20 xs 10 or 2m xs 500k. Part a tower's layers with semicolons."),
        TowerField(),
        unset=N_("Such as 20 xs 10"),
    )
    # A study's other way to give one layer.
    deductible: float | None = option(None, N_("Attachment point"), "", MONEY, hidden=True)
    limit: float | None = option(None, N_("Limit on each claim"), "", SOME_MONEY, hidden=True)

    def normalised(self) -> Self:
        if self.deductible is None and self.limit is None:
            return self
        if self.tower:
            raise InputError(_("The layer is given twice. Keep either tower, or deductible and limit."))
        return replace(self, tower=(Layer(self.deductible or 0.0, self.limit),), deductible=None, limit=None)


@dataclass(frozen=True)
class ExposureOptions(TowerOptions):
    profile: RiskProfile | None = option(
        None,
        N_("Risk profile"),
        N_("The premium to be written in each band of sums insured, in the same unit as the layer."),
        ProfileField(),
        group=_EXPOSURE,
        unset=_NONE,
    )
    loss_ratio: float = option(
        60.0,
        N_("Loss ratio (%)"),
        N_("Expected from the ground up, for a band that has none of its own."),
        LOSS_RATIO,
        group=_EXPOSURE,
    )
    curve_c: float = option(
        3.0,
        N_("Swiss Re's curve (c)"),
        N_("For a band that has none: 1.5 for homes, 2 to 3 for commerce, 4 to 5 for industry."),
        SWISS_RE_C,
        group=_EXPOSURE,
    )
    sum_insured: str | None = option(
        None,
        N_("Or fit a curve: sums insured"),
        N_("The column with each claim's sum insured. The curve is fitted to the claims as shares of it."),
        ColumnName(),
        group=_EXPOSURE,
        unset=_NONE,
    )
    curve_b: float | None = option(
        None,
        N_("Or the curve's b"),
        N_("Of an MBBEFD curve, with its g."),
        Number(1e-11, 1e11),
        group=_EXPOSURE,
        unset=_NONE,
    )
    curve_g: float | None = option(
        None, N_("And its g"), N_("One loss in so many is total."), Number(1, 1e11), group=_EXPOSURE, unset=_NONE
    )


@dataclass(frozen=True)
class ExposureRatingOptions(ExposureOptions):
    ASKED = ("tower", "profile", "loss_ratio", "curve_c")


@dataclass(frozen=True)
class LayerPriceOptions(ExposureOptions, PricingOptions):
    ASKED = ("tower", "reinstatements", "sector")
    OWN_GROUPS = (_TERMS, _PRICE, _BLEND, _EXPOSURE, ASSUMPTIONS)

    reinstatements: int | None = option_like(Terms, "reinstatements")
    sector: str | None = sector_option()
    reinstatement_premium: float | None = option_like(Terms, "reinstatement_premium", group=_TERMS)
    aggregate_deductible: float | None = option_like(Terms, "aggregate_deductible", group=_TERMS)
    aggregate_limit: float | None = option_like(Terms, "aggregate_limit", group=_TERMS)
    share: float | None = option_like(Terms, "share", group=_TERMS)
    basis: Basis = basis_option(group=_TERMS)
    claim_expenses: float | None = option_like(PricingOptions, "claim_expenses", group=_TERMS)
    expenses: Expenses | None = expenses_option(group=_TERMS)
    loading: float = option_like(PricingOptions, "loading", group=_PRICE)
    sd_loading: float = option_like(PricingOptions, "sd_loading", group=_PRICE)
    cost_of_capital: float = option_like(PricingOptions, "cost_of_capital", group=_PRICE)
    principle: Principle = option(
        Principle.EXPECTED_VALUE,
        N_("Which loading applies"),
        N_("The last two ask more for a high layer, whose cost varies most."),
        Choice(_PRINCIPLE_WORDS),
        group=_PRICE,
    )
    brokerage: float = option(
        10.0, N_("Brokerage (% of the premium)"), N_("What the broker keeps."), Number(0, 95), group=_PRICE
    )
    expense_ratio: float = option(
        5.0, N_("Own expenses (% of the premium)"), N_("Of writing and running the cover."), Number(0, 95), group=_PRICE
    )
    burning_cost_weight: float | None = _weight(N_("Weight of the burning cost (%)"))
    model_weight: float | None = _weight(N_("Weight of the loss model (%)"))
    exposure_weight: float | None = _weight(N_("Weight of exposure rating (%)"))
    # So that a loss model's study needs only its layer added.
    layers: tuple[float, ...] = option((), N_("Layers"), "", CutPoints(), hidden=True)
    bootstrap_periods: int = bootstrap_periods_option(hidden=True)

    @property
    def named_sectors(self) -> tuple[str, ...]:
        return (self.sector,) if self.sector else ()

    def terms_of(self, layer: Layer) -> Terms:
        """The other terms apply to each layer of a tower alike."""
        shared = specs(Terms).keys() - {"name", "sector", "deductible", "limit", "premium"}
        return Terms(layer.name, None, layer.deductible, layer.limit, **{key: getattr(self, key) for key in shared})
