"""The options of the search for a threshold."""

from dataclasses import dataclass

from agloss.analyses.extremes.claims import ClaimOptions
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.fields import Number, NumberList, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.limits import LARGEST_AMOUNT, MOST_REPLICATES
from agloss.data.time.schedules import Schedule
from agloss.text.language import N_

_AMOUNT = Number(0, LARGEST_AMOUNT)


@dataclass(frozen=True)
class ThresholdOptions(ClaimOptions):
    ASKED = ("threshold", "thresholds", "leave_out", "sector")

    threshold: float | None = option(
        None,
        N_("Threshold"),
        N_("Type it, or drag its line on the mean-excess or the Hill plot."),
        _AMOUNT,
        unset=N_("As recommended"),
    )
    thresholds: tuple[float, ...] | None = option(
        None,
        N_("Candidates"),
        N_("The thresholds to compare, with semicolons between them."),
        NumberList(_AMOUNT, longest=30),
        unset=N_("From the two plots"),
    )
    leave_out: int = option(
        0,
        N_("Largest claims left off the plots"),
        N_("A giant claim can bend the whole mean-excess plot. The fits always use every claim."),
        WholeNumber(0, 10_000),
    )
    exposure: Schedule | None = history.exposure_option(N_("None"))
    next_inflation: float | None = history.next_inflation_option(N_("As before"))
    l_moment_candidates: int = option(
        10,
        N_("Candidates by L-moments"),
        N_("So many quantiles are tried, from 25% up in equal steps: 10 or 20 is usual."),
        WholeNumber(2, 100),
        advanced=True,
    )
    bootstrap: int = option(
        1000,
        N_("Replicates of each test"),
        N_("For the Kolmogorov–Smirnov p-values. 0 leaves the tests out."),
        WholeNumber(10, MOST_REPLICATES, zero_allowed=True),
        advanced=True,
    )
    seed: int = common.seed_option()
