"""The options of fitting, and of the classical total."""

from dataclasses import dataclass
from enum import StrEnum

from agloss.analyses.fitting.fields import ModelNames
from agloss.analyses.fitting.typed import DistributionField, GivenDistribution
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.development_options import (
    Developing,
    development_option,
    factors_option,
    tail_factor_option,
)
from agloss.analyses.framework.fields import (
    Choice,
    Choices,
    Number,
    NumberList,
    PeriodField,
    SectorName,
    WholeNumber,
)
from agloss.analyses.framework.options import option
from agloss.core.fitting.fit import MOST_COMPONENTS
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.time.timeline import Horizon, Moment
from agloss.text.language import N_


class Fitted(StrEnum):
    AMOUNT = "amount"
    COUNT = "count"
    TOTAL = "total"
    DELAY = "delay"


_VARIABLES = {
    Fitted.AMOUNT: N_("A claim's amount"),
    Fitted.COUNT: N_("Claims in a period"),
    Fitted.TOTAL: N_("A period's total"),
    Fitted.DELAY: N_("The delay in reporting"),
}
METHODS = {
    "fft": N_("FFT (exact)"),
    "panjer": N_("Panjer"),
    "monte-carlo": N_("Monte Carlo"),
    "normal": N_("Normal"),
    "normal-power": N_("Normal power"),
    "edgeworth": N_("Edgeworth"),
    "esscher": N_("Esscher"),
    "translated-gamma": N_("Translated gamma"),
}
_POSITIVE = Number(SMALLEST_AMOUNT, LARGEST_AMOUNT)
_WHEN_FITTED = N_("Fitting the claims")


@dataclass(frozen=True)
class FitOptions:
    variable: Fitted = option(Fitted.AMOUNT, N_("What to fit"), N_("Each sector is fitted too."), Choice(_VARIABLES))
    period: Horizon | None = option(
        None,
        N_("Period"),
        N_("For counts and totals. Automatic takes the shortest that holds a few claims."),
        PeriodField(),
        unset=N_("Automatic"),
    )
    models: tuple[str, ...] | None = option(
        None, N_("Models"), N_("The families and mixtures to compare."), ModelNames(), unset=N_("The usual families")
    )
    search: int | None = option(
        None,
        N_("Search for mixtures of up to"),
        N_("Adds the best mixture of each size, up to this many components, and recommends a size."),
        WholeNumber(2, MOST_COMPONENTS),
        unset=N_("No search"),
    )
    rank_by: str = option(
        "bic",
        N_("Rank by"),
        N_("BIC asks more of each added parameter than AIC does."),
        Choice({"bic": "BIC", "aic": "AIC"}),
        advanced=True,
    )
    rounding: float | None = option(
        None,
        N_("Amounts are rounded to"),
        N_("With 100, an amount of 300 is taken to lie between 250 and 350."),
        _POSITIVE,
        advanced=True,
        unset=N_("Not rounded"),
    )
    observed_from: Moment | None = history.observed_from_option(N_("First claim"), advanced=True)
    observed_to: Moment | None = history.observed_to_option(N_("Last claim"), advanced=True)
    development: Developing = development_option()
    development_factors: tuple[float, ...] | None = factors_option()
    development_tail: float | None = tail_factor_option()
    valuation_date: Moment | None = common.valuation_option(advanced=True)
    seed: int = common.seed_option()


@dataclass(frozen=True)
class CompoundOptions:
    frequency: GivenDistribution | None = option(
        None,
        N_("Number of claims"),
        N_("The frequency, in one period."),
        DistributionField(True),
        unset=N_("The best family"),
    )
    severity: GivenDistribution | None = option(
        None, N_("A claim's amount"), N_("The severity."), DistributionField(False), unset=N_("The best family")
    )
    max_claim: float | None = option(
        None, N_("Largest possible claim"), N_("A larger one counts as this much."), _POSITIVE, unset=N_("No limit")
    )
    survival_at: tuple[float, ...] = option(
        (),
        N_("The chance of a total above"),
        N_("Separate several amounts with semicolons."),
        NumberList(Number(0, LARGEST_AMOUNT), longest=30),
    )
    period: Horizon = option(
        Horizon(1, "year"),
        N_("Period"),
        N_("The claims are counted in periods of this length, and the total is that of one."),
        PeriodField(),
        group=_WHEN_FITTED,
    )
    sector: str | None = option(
        None, N_("Sector"), N_("The claims to fit to."), SectorName(), group=_WHEN_FITTED, unset=N_("All sectors")
    )
    observed_from: Moment | None = history.observed_from_option(N_("First claim"), group=_WHEN_FITTED)
    observed_to: Moment | None = history.observed_to_option(N_("Last claim"), group=_WHEN_FITTED)
    development: Developing = development_option()
    development_factors: tuple[float, ...] | None = factors_option()
    development_tail: float | None = tail_factor_option()
    methods: tuple[str, ...] | None = option(
        None,
        N_("Methods"),
        N_("Each is compared with the exact result."),
        Choices(METHODS),
        advanced=True,
        unset=N_("All"),
    )
    percentiles: tuple[float, ...] = common.percentiles_option()
    step: float | None = option(
        None,
        N_("Panjer's step"),
        N_("The recursion takes every claim to be a multiple of it."),
        _POSITIVE,
        advanced=True,
        unset=N_("Automatic"),
    )
    periods: int = history.periods_option(100_000)
    seed: int = common.seed_option()
