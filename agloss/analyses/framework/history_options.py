"""Options that several analyses share about a history: its sector, window, exposure and prices."""

from typing import Any

from agloss.analyses.framework.fields import MomentField, Number, SectorName, WholeNumber
from agloss.analyses.framework.options import option
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.data.limits import MOST_PERIODS
from agloss.text.language import N_

YEARLY_RATE = Number(-90, 1000)
GROWTH = N_("Growth and inflation")
_INFLATION_HELP = N_("Brings each claim, with its deductible and limit, to next period's money. Or give a price index.")


def sector_option() -> Any:
    return option(None, N_("Sector"), N_("The claims that the terms apply to."), SectorName(), unset=N_("All sectors"))


def observed_from_option(unset: str, **more: Any) -> Any:
    help = N_("The first day on which claims were being recorded, as a date or a year. Earlier claims are left out.")
    return option(None, N_("History from"), help, MomentField(), unset=unset, **more)


def observed_to_option(unset: str, **more: Any) -> Any:
    help = N_("The last day on which claims were being recorded, as a date or a year. Later claims are left out.")
    return option(None, N_("History to"), help, MomentField(), unset=unset, **more)


def exposure_option(unset: str) -> Any:
    help = N_("The size of the book in each year, quarter or month: policies, shop-days, or turnover at fixed prices.")
    return option(None, N_("Exposure table"), help, ScheduleField(), group=GROWTH, unset=unset)


def inflation_option(unset: str, help: str = _INFLATION_HELP) -> Any:
    return option(None, N_("Inflation (% a year)"), help, YEARLY_RATE, group=GROWTH, unset=unset)


def price_index_option(unset: str) -> Any:
    help = N_("The level of prices in each year, quarter or month.")
    return option(None, N_("Price index"), help, ScheduleField(), group=GROWTH, unset=unset)


def next_inflation_option(unset: str) -> Any:
    help = N_("From the end of the history to the period to predict. By default, the same rate or the price index.")
    return option(None, N_("Coming inflation (% a year)"), help, YEARLY_RATE, group=GROWTH, unset=unset)


def periods_option(default: int) -> Any:
    help = N_("More periods make the simulation's own error smaller.")
    return option(default, N_("Simulated periods"), help, WholeNumber(100, MOST_PERIODS), advanced=True)
