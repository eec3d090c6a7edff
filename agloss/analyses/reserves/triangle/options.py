"""The options of a run-off triangle."""

from dataclasses import dataclass
from typing import Any

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.fields import Choice, Choices, ColumnName, Number, SectorName, WholeNumber
from agloss.analyses.framework.options import option
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.analyses.reserves.triangle.links import LinkEdit, LinkEdits
from agloss.core.reserving.tails import TailCurve
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Moment
from agloss.text.language import N_

METHODS = {
    "chain-ladder": N_("Chain ladder"),
    "chain-ladder-incurred": N_("Chain ladder (incurred)"),
    "chain-ladder-inflation": N_("Chain ladder (inflation)"),
    "bootstrap": N_("Bootstrap (ODP)"),
    "bornhuetter-ferguson": N_("Bornhuetter–Ferguson"),
    "link-ratio-mean": N_("Mean link ratio"),
    "link-ratio-max": N_("Largest link ratio"),
    "grossing-up": N_("Grossing-up"),
    "separation-arithmetic": N_("Arithmetic separation"),
    "separation-geometric": N_("Geometric separation"),
    "craighead": N_("Craighead"),
    "payments-per-unit-of-risk": N_("Per unit of risk"),
    "projected-case-estimates": N_("Projected case estimates"),
    "payments-per-claim-finalised": N_("Per claim finalised"),
    "reid": N_("Reid"),
    "average-cost": N_("Average cost"),
    "mean-settlement-time": N_("Mean settlement time"),
    "case-estimates": N_("Case estimates"),
    "spain-1998-unreported": N_("Spain 1998 (unreported)"),
    "spain-1998-booked": N_("Spain 1998 (booked)"),
}
STATISTICAL = dict(list(METHODS.items())[: list(METHODS).index("case-estimates")])
_COLUMNS, _CLAIMS, _PRICES = N_("More columns"), N_("From single claims"), N_("Premiums and inflation")
_NONE = N_("None")
_TAILS = {TailCurve.NONE: _NONE, TailCurve.EXPONENTIAL: N_("Exponential curve"), TailCurve.POWER: N_("Power curve")}


def _column(label: str, help: str, words: str) -> Any:
    return option(None, label, help, ColumnName(hints=frozenset(words.split())), group=_COLUMNS, unset=_NONE)


def _table(label: str) -> Any:
    return option(
        None, label, N_("A value for each origin, in place of a column."), ScheduleField(), group=_PRICES, unset=_NONE
    )


@dataclass(frozen=True)
class TriangleOptions:
    tail: TailCurve = option(
        TailCurve.NONE, N_("Tail"), N_("Carries the factors on, beyond the last development."), Choice(_TAILS)
    )
    tail_factor: float | None = option(
        None, N_("Or a tail factor"), N_("1.05 adds 5% after the last development."), Number(0.1, 100), unset=_NONE
    )
    links: tuple[LinkEdit, ...] = option(
        (),
        N_("Changed link ratios"),
        N_("Click a link ratio in the report to leave it out or override it."),
        LinkEdits(),
    )
    sector: str | None = option(
        None, N_("Sector"), N_("The claims to reserve for."), SectorName(), unset=N_("All sectors")
    )

    outstanding: str | None = _column(
        N_("Case estimates"), N_("What was outstanding at the end of each cell."), "outstanding case pendiente reserva"
    )
    finalised: str | None = _column(
        N_("Claims finalised"), N_("Cumulative if the amounts are."), "finalised finalized closed cerrados liquidados"
    )
    reported: str | None = _column(N_("Claims reported"), N_("Cumulative if the amounts are."), "reported declarados")
    ultimate_claims: str | None = _column(
        N_("Ultimate claims"), N_("Each origin's. By default, the chain ladder of the claims reported."), "ultimate"
    )
    premium: str | None = _column(N_("Premium"), N_("Each origin's earned premium."), "premium premiums prima primas")
    exposure: str | None = _column(N_("Exposure"), N_("Each origin's units of risk."), "exposure exposicion")
    late_claims: str | None = _column(N_("Late claims"), N_("Each origin's claims not reported by its end."), "late")
    late_cost: str | None = _column(N_("Their mean cost"), N_("For Spain's regulation of 1998."), "")
    reported_cost: str | None = _column(N_("The other claims' mean cost"), N_("For Spain's regulation of 1998."), "")

    premium_table: Schedule | None = _table(N_("Premium table"))
    exposure_table: Schedule | None = _table(N_("Exposure table"))
    loss_ratio: float | None = option(
        None,
        N_("Expected loss ratio (%)"),
        N_("For Bornhuetter–Ferguson. By default it is estimated from the triangle (Cape Cod)."),
        Number(0.001, 10_000),
        group=_PRICES,
        unset=N_("From the triangle"),
    )
    inflation: float | None = option(
        None, N_("Inflation (% a year)"), N_("Of the past payments."), history.YEARLY_RATE, group=_PRICES, unset=_NONE
    )
    next_inflation: float | None = option(
        None,
        N_("Coming inflation (% a year)"),
        N_("Of the future payments."),
        history.YEARLY_RATE,
        group=_PRICES,
        unset=N_("As before"),
    )

    period: str | None = option(
        None,
        N_("Period"),
        N_("The length of an origin. From single claims, the last ends on the valuation date."),
        Choice({"year": N_("Year"), "quarter": N_("Quarter"), "month": N_("Month")}),
        unset=N_("Automatic"),
    )
    valuation_date: Moment | None = common.valuation_option(group=_CLAIMS)
    observed_from: Moment | None = history.observed_from_option(N_("First claim"), group=_CLAIMS)
    observed_to: Moment | None = history.observed_to_option(N_("The valuation date"), group=_CLAIMS)

    form: str | None = option(
        None,
        N_("A wide triangle's amounts"),
        N_("For a triangle with a column for each development."),
        Choice({"cumulative": N_("Cumulative"), "incremental": N_("Incremental")}),
        advanced=True,
        unset=N_("Automatic"),
    )
    absent_increments: str = option(
        "refuse",
        N_("Absent increments"),
        N_("Many systems list only the cells in which something was paid."),
        Choice({"refuse": N_("Are refused"), "zero": N_("Are zero")}),
        advanced=True,
    )
    last_sigma: str = option(
        "mack",
        N_("Mack's last σ"),
        N_("A column with a single ratio takes its σ from the others."),
        Choice({"mack": N_("Mack's rule"), "log-linear": N_("Log-linear")}),
        advanced=True,
    )
    methods: tuple[str, ...] | None = option(
        None, N_("Methods"), N_("Each is run if the data allow."), Choices(METHODS), advanced=True, unset=N_("All")
    )
    first_booked: str = option(
        "chain-ladder",
        N_("Spain 1998: one method"),
        N_("It books the largest of two methods and the case estimates."),
        Choice(STATISTICAL),
        advanced=True,
    )
    second_booked: str = option(
        "grossing-up",
        N_("Spain 1998: the other"),
        N_("It books the largest of two methods and the case estimates."),
        Choice(STATISTICAL),
        advanced=True,
    )
    percentiles: tuple[float, ...] = common.percentiles_option()
    bootstrap: int = option(
        10_000,
        N_("Bootstrap replicates"),
        N_("Simulated triangles. 0 leaves the bootstrap out."),
        WholeNumber(10, 200_000, zero_allowed=True),
        advanced=True,
    )
    seed: int = common.seed_option()
