"""The options of the burning cost. Those of the loss model are for its figure, and for growth and development."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from agloss.analyses.framework.development_options import DEVELOPMENT, DevelopmentFactors
from agloss.analyses.framework.fields import Choice, ColumnName, CutPoints, Number, NumberList, WholeNumber
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import option, option_like
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.analyses.loss_model.options import LossModelOptions, ModelOptions
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.table.column import Kind
from agloss.data.time.schedules import Schedule
from agloss.experience.growth import Exposure
from agloss.experience.premiums import on_level
from agloss.text.language import N_


class Pick(StrEnum):
    ALL = "all"
    LATEST = "latest"
    WITHOUT_EXTREMES = "without-extremes"


PICK_WORDS = {
    Pick.ALL: N_("All years"),
    Pick.LATEST: N_("The latest years"),
    Pick.WITHOUT_EXTREMES: N_("Without the highest and lowest"),
}
_YEARS = N_("Years and their weights")


def _unused(key: str) -> Any:
    """A loss model's study may have it."""
    return option_like(LossModelOptions, key, hidden=True)


class _Years(NumberList):
    def text(self, value: tuple[float, ...] | None) -> str:
        return "; ".join(map(str, value or ()))


@dataclass(frozen=True)
class BurningCostOptions(ModelOptions):
    ASKED = ("deductible", "limit", "pick", "sector")

    deductible: float | None = option(
        None,
        N_("Attachment point"),
        N_("The layer pays the part of each claim above it: 50,000 in “200,000 xs 50,000”."),
        Number(0, LARGEST_AMOUNT),
        unset=N_("From the ground up"),
    )
    limit: float | None = option(
        None,
        N_("Limit on each claim"),
        N_("The most that is paid on one claim, above its deductible."),
        Number(SMALLEST_AMOUNT, LARGEST_AMOUNT),
        unset=N_("No limit"),
    )
    pick: Pick = option(
        Pick.ALL, N_("The pick"), N_("The average that is applied to the next period."), Choice(PICK_WORDS)
    )
    sector: str | None = sector_option()
    latest_years: int = option(
        5, N_("The latest years"), N_("How many are in the average of the latest."), WholeNumber(1, 100), group=_YEARS
    )
    average: str = option(
        "weighted",
        N_("Average"),
        N_("A weighted average counts each year by its exposure."),
        Choice({"weighted": N_("Weighted by exposure"), "simple": N_("Simple")}),
        group=_YEARS,
    )
    left_out_years: tuple[float, ...] | None = option(
        None,
        N_("Years left out"),
        N_("They stay in the exhibit, but in no average."),
        _Years(WholeNumber(1000, 9999)),
        group=_YEARS,
        unset=N_("None"),
    )
    year_weights: Schedule | None = option(
        None,
        N_("Weights of the years"),
        N_("A year with no row has a weight of 1."),
        ScheduleField(least=0),
        group=_YEARS,
        unset=N_("None"),
    )
    year_start: int = option(
        1,
        N_("Years start in month"),
        N_("7 gives policy years from July to June, each named by the year that it starts in."),
        WholeNumber(1, 12),
        group=_YEARS,
    )
    policy_year: str | None = option(
        None,
        N_("Or a column of policy years"),
        N_("It holds each claim's underwriting year, or the date on which its policy began."),
        ColumnName((Kind.NUMBER, Kind.DATE, Kind.TEXT)),
        group=_YEARS,
        unset=N_("None"),
    )
    paid_development_factors: tuple[float, ...] | None = option(
        None,
        N_("Factors for the paid"),
        N_("With these too, a year's ultimate is the mean of its paid and its incurred projections."),
        DevelopmentFactors(),
        group=DEVELOPMENT,
        unset=N_("None"),
    )
    correlation: Any = _unused("correlation")
    copula: Any = _unused("copula")
    degrees_of_freedom: float = _unused("degrees_of_freedom")
    mend_correlation: bool = _unused("mend_correlation")
    percentiles: tuple[float, ...] = _unused("percentiles")
    engine: Any = _unused("engine")
    bootstrap: int = _unused("bootstrap")
    confidence: float = _unused("confidence")
    back_test: bool = _unused("back_test")
    layers: tuple[float, ...] = option((), N_("Layers"), "", CutPoints(), hidden=True)
    # How many months after the start of the year that names it a row of a yearly table is centred.
    months_late: int = 0

    @property
    def is_layer(self) -> bool:
        return bool(self.deductible or self.limit)

    @property
    def gives_loss_ratio(self) -> bool:
        return not self.premiums

    @property
    def cuts(self) -> tuple[float, ...]:
        bottom = self.deductible or 0.0
        return (bottom, bottom + self.limit) if self.limit else (bottom,)

    @property
    def on_level_premiums(self) -> Schedule | None:
        """A policy year's premium is charged at the rates of its start, where a calendar year's is earned."""
        if not self.premiums:
            return None
        premiums, changes = (
            self._by_policy_year(each, self.year_start - 1) for each in (self.premiums, self.rate_changes)
        )
        levelled = on_level(premiums or (), changes, are_earned=self.year_start == 1 and not self.policy_year)
        periods = [period for period, _premium in self.premiums]
        return tuple(zip(periods, (premium for _start, premium in levelled), strict=True))

    @property
    def measure_of_exposure(self) -> Exposure:
        """With no next period in its table, the last goes on."""
        exposure = super().measure_of_exposure
        table = self._by_policy_year(exposure.table, self.months_late, padded=bool(self.policy_year))
        return replace(exposure, table=table, carries_last=True)

    @staticmethod
    def _by_policy_year(table: Schedule | None, months_late: int, *, padded: bool = False) -> Schedule | None:
        """A table of years, dated by when each starts. `padded` reaches the claims of its first and last policies."""
        if not table or not (months_late or padded) or not all(period.isdigit() for period, _value in table):
            return table
        rows = [(int(year), value) for year, value in table]
        if padded:
            (first, earliest), (last, latest) = min(rows), max(rows)
            rows += [(first - 1, earliest), (last + 1, latest)]
        return tuple((f"{year + months_late // 12}-{months_late % 12 + 1:02}-01", value) for year, value in rows)
