"""The loss model's options, for all sectors and for one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from agloss.analyses import common_options as common
from agloss.analyses.common_options import SAME_AS_ALL, SampleOverrides
from agloss.analyses.fields import Choice, HorizonField, MomentField, WholeNumber
from agloss.analyses.options import option
from agloss.core.aggregate.arrivals import ArrivalMethod
from agloss.core.estimation.smoothing import Smoothing
from agloss.data.language import N_
from agloss.data.limits import MOST_PERIODS
from agloss.data.timeline import Horizon, Moment


class Engine(StrEnum):
    AUTO = "auto"
    MONTE_CARLO = "monte-carlo"
    EXACT = "exact"


ARRIVAL_WORDS = {
    ArrivalMethod.AUTO: N_("Automatic"),
    ArrivalMethod.GAPS: N_("Gaps between claims"),
    ArrivalMethod.COUNTS: N_("Counts per unit of time"),
}
_ENGINE_WORDS = {
    Engine.AUTO: N_("Simulate, and check exactly"),
    Engine.MONTE_CARLO: N_("Simulate only"),
    Engine.EXACT: N_("Exact only"),
}


def _observed_from(unset: str) -> Any:
    help = N_(
        "The first day on which claims were being recorded, as 2020-01-31 or a year. Earlier claims are left out."
    )
    return option(None, N_("History from"), help, MomentField(), unset=unset)


def _observed_to(unset: str) -> Any:
    help = N_("The last day on which claims were being recorded, as 2024-12-31 or a year. Later claims are left out.")
    return option(None, N_("History to"), help, MomentField(), unset=unset)


def _arrivals(default: ArrivalMethod | None) -> Any:
    help = N_("How the number of claims is modelled. Automatic uses counts from one claim a day, month or year upward.")
    return option(
        default, N_("Arrivals"), help, Choice(ARRIVAL_WORDS), advanced=True, unset="" if default else SAME_AS_ALL
    )


@dataclass(frozen=True)
class LossModelOptions:
    horizon: Horizon = option(
        Horizon(1, "year"),
        N_("Period to predict"),
        N_("The length of the future period (the horizon)."),
        HorizonField(),
    )
    observed_from: Moment | None = _observed_from(N_("First claim"))
    observed_to: Moment | None = _observed_to(N_("Last claim"))
    layers: tuple[float, ...] = common.layers_option()
    percentiles: tuple[float, ...] = common.percentiles_option()
    arrivals: ArrivalMethod = _arrivals(ArrivalMethod.AUTO)
    smoothing: Smoothing = common.smoothing_option()
    bandwidth: float | None = common.bandwidth_option()
    engine: Engine = option(
        Engine.AUTO,
        N_("Engine"),
        N_("Monte Carlo simulation, the exact distribution by Fourier transform, or one checked against the other."),
        Choice(_ENGINE_WORDS),
        advanced=True,
    )
    periods: int = option(
        100_000,
        N_("Simulated periods"),
        N_("More periods make the simulation's own error smaller."),
        WholeNumber(100, MOST_PERIODS),
        advanced=True,
    )
    bootstrap: int = common.bootstrap_option()
    bootstrap_periods: int = option(
        10_000,
        N_("Periods in a replicate"),
        N_("Used only by the engine that just simulates. Fewer are faster, but widen the intervals."),
        WholeNumber(100, 1_000_000),
        advanced=True,
    )
    confidence: float = common.confidence_option()
    seed: int = common.seed_option()


@dataclass(frozen=True)
class SectorOptions(SampleOverrides):
    layers: tuple[float, ...] | None = common.layers_option(None)
    observed_from: Moment | None = _observed_from(SAME_AS_ALL)
    observed_to: Moment | None = _observed_to(SAME_AS_ALL)
    arrivals: ArrivalMethod | None = _arrivals(None)
    smoothing: Smoothing | None = common.smoothing_option(None)
    bandwidth: float | None = common.bandwidth_option(SAME_AS_ALL)
