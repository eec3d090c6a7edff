"""The options of the reserve for open claims."""

from dataclasses import dataclass

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.development_options import (
    Developing,
    development_option,
    factors_option,
    tail_factor_option,
)
from agloss.analyses.framework.fields import SectorName, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.time.timeline import Moment
from agloss.text.language import N_


@dataclass(frozen=True)
class OpenClaimsOptions:
    ASKED = ("valuation_date", "sector", "development_factors", "development_tail")

    valuation_date: Moment | None = common.valuation_option()
    sector: str | None = option(
        None, N_("Sector"), N_("The claims to reserve for."), SectorName(), unset=N_("All sectors")
    )
    development_factors: tuple[float, ...] | None = factors_option(group="")
    development_tail: float | None = tail_factor_option(group="")
    observed_from: Moment | None = history.observed_from_option(N_("First claim"))
    observed_to: Moment | None = history.observed_to_option(N_("The valuation date"))
    development: Developing = development_option(group="")
    percentiles: tuple[float, ...] = common.percentiles_option()
    bootstrap: int = option(
        1000,
        N_("Simulated run-offs"),
        N_("Each reweights the past claims, and then runs off the open and the unreported ones."),
        WholeNumber(20, 100_000),
        advanced=True,
    )
    seed: int = common.seed_option()
