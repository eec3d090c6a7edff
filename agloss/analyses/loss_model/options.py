"""The loss model's options, for all sectors and for one. Other analyses build on the first two levels."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from agloss.analyses.fitting.fields import NO_MODEL, ModelName
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework.common_options import SAME_AS_ALL, SampleOverrides
from agloss.analyses.framework.development_options import (
    Developing,
    development_option,
    factors_option,
    tail_factor_option,
)
from agloss.analyses.framework.fields import (
    Boolean,
    Choice,
    HorizonField,
    MomentField,
    Number,
    PeriodField,
    WholeNumber,
)
from agloss.analyses.framework.history_options import (
    GROWTH,
    YEARLY_RATE,
    exposure_option,
    inflation_option,
    next_inflation_option,
    observed_from_option,
    observed_to_option,
    periods_option,
    price_index_option,
)
from agloss.analyses.framework.options import FORMAT, Unless, option
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.analyses.loss_model.capital_options import RuinOptions
from agloss.analyses.loss_model.correlations import CorrelationField, Correlations
from agloss.analyses.loss_model.severities import SEVERITIES
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.fitting.model import Model
from agloss.core.model.frequency.arrivals import ArrivalMethod
from agloss.core.model.severity.typed import TypedSeverity
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Horizon, Moment
from agloss.experience.growth import Exposure
from agloss.experience.premiums import on_level
from agloss.text.language import N_


class Engine(StrEnum):
    AUTO = "auto"
    MONTE_CARLO = "monte-carlo"
    EXACT = "exact"


class OutlookKind(StrEnum):
    STATIONARY = "stationary"
    ADAPTIVE = "adaptive"


class TailKind(StrEnum):
    NONE = "none"
    GPD = "gpd"
    BAYESIAN = "bayesian"


class CopulaKind(StrEnum):
    NONE = "none"
    GAUSSIAN = "gaussian"
    T = "t"


ARRIVAL_WORDS = {
    ArrivalMethod.AUTO: N_("Automatic"),
    ArrivalMethod.GAPS: N_("Gaps between claims"),
    ArrivalMethod.COUNTS: N_("Counts per unit of time"),
}
OUTLOOK_WORDS = {OutlookKind.STATIONARY: N_("Stationary"), OutlookKind.ADAPTIVE: N_("Adaptive")}
_ENGINE_WORDS = {
    Engine.AUTO: N_("Simulate, and check exactly"),
    Engine.MONTE_CARLO: N_("Simulate only"),
    Engine.EXACT: N_("Exact only"),
}
_NONE = N_("None")
_TAIL, _PREMIUMS = N_("Tail"), N_("Premiums")
_FITTED, DEPENDENCE = N_("Fitted models"), N_("Dependence")
_COPULA_WORDS = {
    CopulaKind.NONE: N_("None"),
    CopulaKind.GAUSSIAN: N_("Gaussian"),
    CopulaKind.T: N_("Student's t"),
}
_TAIL_WORDS = {
    TailKind.BAYESIAN: N_("Bayesian Pareto"),
    TailKind.GPD: N_("Generalised Pareto"),
    TailKind.NONE: N_("None"),
}
DEPENDENCE_KEYS = ("copula", "correlation", "degrees_of_freedom", "mend_correlation")
# As a study gives them.
ORIGINAL_MODEL = {"outlook": "stationary", "tail": "none", "same_day_events": False}
FORECAST_MODEL = {"outlook": "adaptive", "tail": "bayesian", "same_day_events": True, "back_test": True}


def _arrivals(default: ArrivalMethod | None) -> Any:
    help = N_("How the number of claims is modelled. Automatic uses counts from one claim a day, month or year upward.")
    return option(
        default, N_("Arrivals"), help, Choice(ARRIVAL_WORDS), advanced=True, unset="" if default else SAME_AS_ALL
    )


def _exposure_growth(unset: str) -> Any:
    help = N_("How fast the book has grown and will go on growing, apart from prices. Or give an exposure table.")
    return option(None, N_("Growth (% a year)"), help, YEARLY_RATE, group=GROWTH, unset=unset)


def _next_exposure(unset: str) -> Any:
    help = N_("In the unit of one row of the exposure table. Not needed if the table covers the period to predict.")
    kind = Number(SMALLEST_AMOUNT, LARGEST_AMOUNT)
    return option(None, N_("Next period's exposure"), help, kind, group=GROWTH, unset=unset)


def _tail(default: TailKind | None, **more: Any) -> Any:
    help = N_("A fitted distribution for the largest claims, which reaches beyond any yet seen.")
    return option(
        default,
        N_("Above a threshold"),
        help,
        Choice(_TAIL_WORDS),
        group=_TAIL,
        unset="" if default else SAME_AS_ALL,
        **more,
    )


def _tail_threshold(unset: str) -> Any:
    help = N_("Where the tail begins. Analysis → Extremes helps to choose it.")
    return option(None, N_("The tail's threshold"), help, Number(0, LARGEST_AMOUNT), group=_TAIL, unset=unset)


def _max_claim(unset: str) -> Any:
    help = N_(
        "A fitted distribution's claims are capped at it: the largest sum insured, say. Every moment is then finite."
    )
    kind = Number(SMALLEST_AMOUNT, LARGEST_AMOUNT)
    return option(None, N_("Largest possible claim"), help, kind, group=_TAIL, unset=unset)


def _amount_model(default: str | None) -> Any:
    help = N_("A family or a mixture in place of the kernel estimate. Analysis → Distributions helps to choose it.")
    kind = ModelName(counts=False, specials={name: each.words for name, each in SEVERITIES.items()})
    return option(default, N_("Model of amounts"), help, kind, group=_FITTED, unset="" if default else SAME_AS_ALL)


def _count_model(default: str | None) -> Any:
    help = N_("A family or a mixture for the number of claims in a period, in place of the history's own arrivals.")
    kind = ModelName(counts=True, specials={NO_MODEL: N_("None: the history's own")})
    return option(default, N_("Model of counts"), help, kind, group=_FITTED, unset="" if default else SAME_AS_ALL)


def _count_period(unset: str) -> Any:
    help = N_("The model of counts is fitted to periods of this length, which are taken as independent.")
    return option(None, N_("Counted by"), help, PeriodField(), group=_FITTED, unset=unset)


def engine_option(**more: Any) -> Any:
    help = N_("Monte Carlo simulation, the exact distribution by Fourier transform, or one checked against the other.")
    return option(Engine.AUTO, N_("Engine"), help, Choice(_ENGINE_WORDS), advanced=True, **more)


def bootstrap_periods_option(**more: Any) -> Any:
    help = N_("Used only by the engine that just simulates. Fewer are faster, but widen the intervals.")
    return option(10_000, N_("Periods in a replicate"), help, WholeNumber(100, 1_000_000), advanced=True, **more)


@dataclass(frozen=True)
class HistoryOptions:
    """How a history is fitted."""

    horizon: Horizon = option(
        Horizon(1, "year"),
        N_("Period to predict"),
        N_("The length of the future period (the horizon)."),
        HorizonField(),
    )
    observed_from: Moment | None = observed_from_option(N_("First claim"))
    observed_to: Moment | None = observed_to_option(N_("Last claim"))
    exposure_growth: float | None = _exposure_growth(_NONE)
    exposure: Schedule | None = exposure_option(_NONE)
    inflation: float | None = inflation_option(_NONE)
    price_index: Schedule | None = price_index_option(_NONE)
    premiums: Schedule | None = option(
        None,
        N_("Premium table"),
        N_("Each period's earned premium. At today's rates it measures the exposure, unless that is given too."),
        ScheduleField(),
        group=_PREMIUMS,
        unset=_NONE,
    )
    rate_changes: Schedule | None = option(
        None,
        N_("Rate changes (%)"),
        N_("For a whole year, or from a date. They bring the premiums to today's rates (on-level)."),
        ScheduleField(least=-99),
        group=_PREMIUMS,
        unset=_NONE,
    )
    development: Developing = development_option(in_format_1=Developing.NONE)
    development_factors: tuple[float, ...] | None = factors_option()
    development_tail: float | None = tail_factor_option()
    valuation_date: Moment | None = common.valuation_option(advanced=True)
    smallest_sector: int = option(
        10,
        N_("Fewest claims in a sector"),
        N_("Sectors with fewer are pooled, unless they are named in the options. 0 pools none."),
        WholeNumber(0, 10**6),
        advanced=True,
        in_format_1=0,
    )
    arrivals: ArrivalMethod = _arrivals(ArrivalMethod.AUTO)
    smoothing: Smoothing = common.smoothing_option()
    bandwidth: float | None = common.bandwidth_option()
    periods: int = periods_option(100_000)
    seed: int = common.seed_option()
    tail: TailKind = _tail(
        TailKind.BAYESIAN,
        in_format_1=TailKind.NONE,
        unless=Unless("amount_model", lambda name: name != NO_MODEL, TailKind.NONE),
    )
    tail_threshold: float | None = _tail_threshold(N_("Proposed"))
    max_claim: float | None = _max_claim(N_("No limit"))
    amount_model: str = _amount_model(NO_MODEL)
    count_model: str = _count_model(NO_MODEL)
    count_period: Horizon | None = _count_period(N_("Automatic"))
    same_day_events: bool = option(
        True,
        N_("Take a day's burst of claims as one event"),
        N_("Where dates are daily and no column names the events: a hailstorm, say, recurs at a rate of its own."),
        Boolean(),
        advanced=True,
        in_format_1=False,
    )
    in_format: int = field(default=FORMAT, compare=False)  # whose defaults these options have


@dataclass(frozen=True)
class ModelOptions(HistoryOptions):
    """How it is carried into the future."""

    outlook: OutlookKind = option(
        OutlookKind.ADAPTIVE,
        N_("Outlook"),
        N_("Stationary takes the future to be like the whole history. Adaptive follows its level, and is less sure."),
        Choice(OUTLOOK_WORDS),
        in_format_1=OutlookKind.STATIONARY,
        unless=Unless("engine", lambda engine: engine is Engine.EXACT, OutlookKind.STATIONARY),
    )
    predict_from: Moment | None = option(
        None,
        N_("The period to predict starts"),
        N_("Growth, inflation and the adaptive outlook are carried forward to it."),
        MomentField(),
        group=GROWTH,
        unset=N_("When the history ends"),
    )
    next_exposure: float | None = _next_exposure(N_("From the table"))
    next_inflation: float | None = next_inflation_option(N_("As before"))
    next_premium: float | None = option(
        None,
        N_("Next period's premium"),
        N_("It turns the forecast into a loss ratio. Not needed if the table covers the period to predict."),
        Number(SMALLEST_AMOUNT, LARGEST_AMOUNT),
        group=_PREMIUMS,
        unset=N_("From the table"),
    )
    correlation: Correlations | None = option(
        None,
        N_("Correlation"),
        N_("Between the sectors' totals: one number for every pair, or a matrix."),
        CorrelationField(),
        group=DEPENDENCE,
        unset=_NONE,
    )
    copula: CopulaKind = option(
        CopulaKind.NONE,
        N_("Copula"),
        N_("Under the t copula the very worst periods of the sectors coincide more often than under the Gaussian."),
        Choice(_COPULA_WORDS),
        group=DEPENDENCE,
        unless=Unless("correlation", lambda given: given is not None, CopulaKind.GAUSSIAN),
    )
    degrees_of_freedom: float = option(
        4.0,
        N_("The t copula's degrees of freedom"),
        N_("The fewer, the more often bad periods coincide."),
        Number(1, 1000),
        group=DEPENDENCE,
    )
    mend_correlation: bool = option(
        False,
        N_("Mend an impossible matrix"),
        N_("Where the correlations cannot all hold, the nearest that can are used."),
        Boolean(),
        group=DEPENDENCE,
    )
    percentiles: tuple[float, ...] = common.percentiles_option()
    engine: Engine = engine_option()
    bootstrap: int = common.bootstrap_option()
    confidence: float = common.confidence_option()
    back_test: bool = option(
        True,
        N_("Test the forecast on the past"),
        N_("After the answer, each past period is predicted from the earlier ones, to see how often the range held."),
        Boolean(),
        advanced=True,
        in_format_1=False,
    )

    @property
    def cuts(self) -> tuple[float, ...]:
        return ()

    @property
    def typed_frequency(self) -> Model | None:
        return None

    @property
    def typed_severity(self) -> TypedSeverity | None:
        return None

    @property
    def gives_loss_ratio(self) -> bool:
        return False

    @property
    def on_level_premiums(self) -> Schedule | None:
        return self.premiums and on_level(self.premiums, self.rate_changes)

    @property
    def measure_of_premium(self) -> Exposure:
        return Exposure(table=self.on_level_premiums, is_premium=True, next_total=self.next_premium)

    @property
    def measure_of_exposure(self) -> Exposure:
        given = Exposure(self.exposure_growth, self.exposure, self.next_exposure)
        return self.measure_of_premium if self.premiums and given == Exposure() else given

    @property
    def replicates_moving_means(self) -> bool:
        """Whether expected values get intervals under the adaptive outlook, as in format 1 they did not."""
        return self.in_format > 1 or self.tail is TailKind.BAYESIAN

    @property
    def named_sectors(self) -> tuple[str, ...]:
        """Those that other options refer to."""
        return ()


@dataclass(frozen=True)
class LossModelOptions(RuinOptions, ModelOptions):
    layers: tuple[float, ...] = common.layers_option()
    bootstrap_periods: int = bootstrap_periods_option()

    @property
    def cuts(self) -> tuple[float, ...]:
        return self.layers

    @property
    def gives_loss_ratio(self) -> bool:
        return True


def is_original(options: ModelOptions) -> bool:
    """Whether they ask for the model of the original AG.LOSS."""
    is_fitted = options.amount_model != NO_MODEL or options.count_model != NO_MODEL
    return not is_fitted and all(getattr(options, key) == value for key, value in ORIGINAL_MODEL.items())


@dataclass(frozen=True)
class SectorHistory(SampleOverrides):
    observed_from: Moment | None = observed_from_option(SAME_AS_ALL)
    observed_to: Moment | None = observed_to_option(SAME_AS_ALL)
    exposure_growth: float | None = _exposure_growth(SAME_AS_ALL)
    exposure: Schedule | None = exposure_option(SAME_AS_ALL)
    inflation: float | None = inflation_option(SAME_AS_ALL)
    price_index: Schedule | None = price_index_option(SAME_AS_ALL)
    development_factors: tuple[float, ...] | None = factors_option(SAME_AS_ALL)
    arrivals: ArrivalMethod | None = _arrivals(None)
    smoothing: Smoothing | None = common.smoothing_option(None)
    bandwidth: float | None = common.bandwidth_option(SAME_AS_ALL)
    tail: TailKind | None = _tail(None)
    tail_threshold: float | None = _tail_threshold(SAME_AS_ALL)
    max_claim: float | None = _max_claim(SAME_AS_ALL)
    amount_model: str | None = _amount_model(None)
    count_model: str | None = _count_model(None)
    count_period: Horizon | None = _count_period(SAME_AS_ALL)


@dataclass(frozen=True)
class SectorFuture(SectorHistory):
    next_exposure: float | None = _next_exposure(SAME_AS_ALL)
    next_inflation: float | None = next_inflation_option(SAME_AS_ALL)


@dataclass(frozen=True)
class SectorOptions(SectorFuture):
    layers: tuple[float, ...] | None = common.layers_option(None)
