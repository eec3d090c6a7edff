"""The options of the chance of ruin."""

from dataclasses import dataclass

from agloss.analyses.framework.fields import Number, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.limits import LARGEST_AMOUNT, MOST_RUIN_PERIODS
from agloss.text.language import N_

CAPITAL_AND_RUIN = N_("Capital and ruin")


class _Income(Number):
    """A type of its own, so that it is never carried over as another analysis's `premium`."""


@dataclass(frozen=True)
class RuinOptions:
    premium: float | None = option(
        None,
        N_("Premium income"),
        N_("What comes in each period to pay the claims, after expenses and before any cover is bought."),
        _Income(0, LARGEST_AMOUNT),
        group=CAPITAL_AND_RUIN,
        unset=N_("Unknown"),
    )
    capital: float | None = option(
        None,
        N_("Capital held"),
        N_("The fund at the start. It is ruined if it is exhausted at the end of any period."),
        Number(0, LARGEST_AMOUNT),
        group=CAPITAL_AND_RUIN,
        unset=N_("Unknown"),
    )
    ruin_periods: int = option(
        10,
        N_("Periods ahead"),
        N_("The chance of ruin is given within each number of periods up to this."),
        WholeNumber(1, MOST_RUIN_PERIODS),
        group=CAPITAL_AND_RUIN,
    )
    ruin_target: float = option(
        0.5,
        N_("Accepted chance of ruin (%)"),
        N_("The capital needed is the least that holds the chance of ruin to this."),
        Number(0.05, 50),
        group=CAPITAL_AND_RUIN,
    )
