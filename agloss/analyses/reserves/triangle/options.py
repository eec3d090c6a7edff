"""The options of a run-off triangle."""

from dataclasses import dataclass, field
from typing import Any

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.fields import (
    Boolean,
    Choice,
    Choices,
    ColumnName,
    Field,
    Number,
    NumberList,
    SectorName,
    WholeNumber,
)
from agloss.analyses.framework.options import FORMAT, option
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.analyses.reserves.triangle.choices import MethodChoice, MethodChoices
from agloss.analyses.reserves.triangle.links import Edit, LinkEdit, LinkEdits
from agloss.analyses.reserves.triangle.names import METHODS, STATISTICAL
from agloss.core.reserving.clark import Growth
from agloss.core.reserving.tails import TailCurve
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Moment
from agloss.text.language import N_

_AVERAGES, _VALUE = N_("Averages and tail"), N_("Discounting")
_COLUMNS, _CLAIMS, _PRICES = N_("More columns"), N_("Periods and dates"), N_("Premiums and inflation")
_NONE = N_("None")
_TAILS = {TailCurve.NONE: _NONE, TailCurve.EXPONENTIAL: N_("Exponential curve"), TailCurve.POWER: N_("Power curve")}


class _Extremes(WholeNumber):
    """A study may write true for one."""

    def parse(self, raw: Any) -> int:
        return super().parse(int(raw) if isinstance(raw, bool) else raw)


@dataclass(frozen=True)
class _SpotRates(NumberList):
    """One for every term, or one for each year."""

    each: Field = Number(-10, 100)

    def parse(self, raw: Any) -> tuple[float, ...]:
        return super().parse([raw] if isinstance(raw, int | float) else raw)

    def dump(self, value: tuple[float, ...]) -> Any:
        return value[0] if len(value) == 1 else list(value)


def _extremes(label: str) -> Any:
    help = N_("How many of each column's ratios to leave out, where that leaves another.")
    return option(0, label, help, _Extremes(0, 20), group=_AVERAGES)


def _column(label: str, help: str, words: str, against: str = "") -> Any:
    kind = ColumnName(hints=frozenset(words.split()), hints_against=frozenset(against.split()))
    return option(None, label, help, kind, group=_COLUMNS, unset=_NONE)


def _table(label: str) -> Any:
    return option(
        None,
        label,
        N_("A value for each origin, in place of a column."),
        ScheduleField(least=0),
        group=_PRICES,
        unset=_NONE,
    )


@dataclass(frozen=True)
class TriangleOptions:
    in_format: int = field(default=FORMAT, compare=False)  # whose defaults these options have

    latest: int | None = option(
        None,
        N_("Average the latest"),
        N_("How many diagonals go into each factor."),
        WholeNumber(1, 240),
        unset=N_("All diagonals"),
    )
    tail: TailCurve = option(
        TailCurve.NONE, N_("Tail"), N_("Carries the factors on, beyond the last development."), Choice(_TAILS)
    )
    links: tuple[LinkEdit, ...] = option(
        (),
        N_("Changed link ratios"),
        N_("Click a link ratio in the report to change it, or an average to select it."),
        LinkEdits(),
    )
    selected: tuple[MethodChoice, ...] = option(
        (),
        N_("Selected methods"),
        N_("Click an origin's ultimate cost in the report to select that method for it."),
        MethodChoices(),
    )
    sector: str | None = option(
        None, N_("Sector"), N_("The claims to reserve for."), SectorName(), unset=N_("All sectors")
    )

    drop_high: int = _extremes(N_("Highest ratios left out"))
    drop_low: int = _extremes(N_("Lowest ratios left out"))
    tail_factor: float | None = option(
        None,
        N_("A tail factor"),
        N_("1.05 adds 5% after the last development."),
        Number(0.1, 100),
        group=_AVERAGES,
        unset=_NONE,
    )
    tail_error: bool = option(
        True,
        N_("The tail is uncertain"),
        N_("It then adds to Mack's error and to the range, as a factor of its size would."),
        Boolean(),
        group=_AVERAGES,
        in_format_1=False,
    )
    discount_rate: tuple[float, ...] | None = option(
        None,
        N_("Discount rate (% a year)"),
        N_("One rate, or the spot rates for 1, 2, 3… years: 3; 3.2; 3.5."),
        _SpotRates(),
        group=_VALUE,
        unset=_NONE,
    )
    cost_of_capital: float = option(
        6.0, N_("Cost of capital (% a year)"), N_("For the risk margin."), Number(0, 100), group=_VALUE
    )

    outstanding: str | None = _column(
        N_("Case estimates"),
        N_("What was outstanding at the end of each cell."),
        "outstanding case pendiente reserva",
        "incurred incurrido",
    )
    incurred: str | None = _column(
        N_("Or the incurred"),
        N_("Paid plus case estimates; cumulative if the amounts are."),
        "incurred incurrido",
        "count number ratio",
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
        group=_CLAIMS,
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
    last_diagonal_months: float | None = option(
        None,
        N_("Latest diagonal's months"),
        N_("Where it covers only part of a period, and its label does not say so."),
        Number(0.1, 12),
        advanced=True,
        unset=N_("From the labels"),
    )
    by_sector: bool = option(
        True,
        N_("Each sector on its own"),
        N_("Otherwise the sectors' triangles are added together first."),
        Boolean(),
        advanced=True,
        in_format_1=False,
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
    clark_curve: Growth | None = option(
        None,
        N_("Clark's curve"),
        N_("The Weibull has the lighter tail."),
        Choice({Growth.LOGLOGISTIC: N_("Loglogistic"), Growth.WEIBULL: N_("Weibull")}),
        advanced=True,
        unset=N_("The better fit"),
    )
    clark_years: float | None = option(
        None,
        N_("Clark's last age (years)"),
        N_("His curve is followed to this age, in place of the tail."),
        Number(0.1, 1e9),
        advanced=True,
        unset=N_("The triangle's"),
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

    @property
    def edits(self) -> tuple[Edit, ...]:
        return *self.links, *self.selected
