"""The options of the reserve for unreported claims."""

from dataclasses import dataclass

from agloss.analyses.fitting.fields import ModelName
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.development_options import (
    Developing,
    development_option,
    factors_option,
    tail_factor_option,
)
from agloss.analyses.framework.fields import Choice, SectorName, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.limits import MOST_REPLICATES
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Moment
from agloss.text.language import N_

MIXTURE, PRODUCT_LIMIT = "mixture", "product-limit"
DEGREES = {"constant": N_("Constant"), "linear": N_("Linear"), "quadratic": N_("Quadratic"), "cubic": N_("Cubic")}
_DELAYS = {MIXTURE: N_("The usual mixture"), PRODUCT_LIMIT: N_("Product-limit estimate")}


@dataclass(frozen=True)
class IbnrOptions:
    ASKED = ("valuation_date", "until", "delay_model", "claim_rate", "sector")

    valuation_date: Moment | None = common.valuation_option()
    until: str = option(
        "report",
        N_("The claims still to be"),
        N_("With settlement dates, the same model gives the claims that are not yet settled."),
        Choice({"report": N_("reported"), "settlement": N_("settled")}),
    )
    delay_model: str = option(
        MIXTURE,
        N_("The delay"),
        N_(
            "The usual mixture is gamma + normal + exponential, or some of those. If the tests reject it, others are "
            "tried."
        ),
        ModelName(counts=False, specials=_DELAYS),
    )
    claim_rate: str | None = option(
        None,
        N_("The claim rate"),
        N_("How it has changed over the history. An exposure table, if there is one, takes its place."),
        Choice(DEGREES),
        unset=N_("Chosen by BIC"),
    )
    sector: str | None = option(
        None, N_("Sector"), N_("The claims to reserve for."), SectorName(), unset=N_("All sectors")
    )
    observed_from: Moment | None = history.observed_from_option(N_("First claim"))
    observed_to: Moment | None = history.observed_to_option(N_("The valuation date"))
    cost_by_delay: str = option(
        "auto",
        N_("Cost by band of delay"),
        N_("Automatic uses each band's own mean cost if a χ² test finds that cost depends on delay."),
        Choice({"auto": N_("Automatic"), "always": N_("Always"), "never": N_("Never")}),
    )
    exposure: Schedule | None = history.exposure_option(N_("None"))
    inflation: float | None = history.inflation_option(
        N_("None"), N_("Brings each claim to the valuation date's money.")
    )
    development: Developing = development_option()
    development_factors: tuple[float, ...] | None = factors_option()
    development_tail: float | None = tail_factor_option()
    percentiles: tuple[float, ...] = common.percentiles_option()
    bootstrap: int = option(
        300,
        N_("Bootstrap replicates"),
        N_("They measure the doubt about the parameters, which widens the reserve's distribution. 0 leaves it out."),
        WholeNumber(10, MOST_REPLICATES, zero_allowed=True),
        advanced=True,
    )
    seed: int = common.seed_option()
