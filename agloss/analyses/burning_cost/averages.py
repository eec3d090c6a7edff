"""The averages of the years' rates."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.burning_cost.exhibit import Exhibit
from agloss.analyses.burning_cost.options import BurningCostOptions, Pick
from agloss.core.arrays import Floats, Integers
from agloss.text.language import _
from agloss.text.messages import InputError, listed

# A simple average would count so small a part of a year as a whole one, and it would often be the highest or lowest.
_LEAST_COVERED = 0.25


@dataclass(frozen=True)
class Average:
    weights: Floats  # of the years, before their exposure
    weighted: float
    simple: float

    def rate(self, kind: str) -> float:
        return self.simple if kind == "simple" else self.weighted


def averages(exhibit: Exhibit, options: BurningCostOptions) -> dict[Pick, Average]:
    """Those that there are years enough for."""
    weights = _weights(exhibit, options)
    used = np.flatnonzero(weights)
    sizeable = used[exhibit.covered[used] >= _LEAST_COVERED] if exhibit.covered[used].max() >= _LEAST_COVERED else used
    chosen = {Pick.ALL: used, Pick.LATEST: used[used >= sizeable[-options.latest_years :][0]]}
    if len(sizeable) > 2:
        extremes = sizeable[np.argsort(exhibit.rates[sizeable], kind="stable")[[0, -1]]]
        chosen[Pick.WITHOUT_EXTREMES] = np.setdiff1d(used, extremes)
    elif options.pick is Pick.WITHOUT_EXTREMES:
        raise InputError(_("Leaving out the highest and the lowest takes three years. Choose another pick."))

    def average(years: Integers) -> Average:
        own, whole = np.where(np.isin(np.arange(len(weights)), years), weights, 0), np.intersect1d(years, sizeable)
        simple = np.average(exhibit.rates[whole], weights=own[whole])
        return Average(own, float(own @ exhibit.as_if / (own @ exhibit.exposure)), float(simple))

    return {pick: average(years) for pick, years in chosen.items()}


def _weights(exhibit: Exhibit, options: BurningCostOptions) -> Floats:
    given = dict(options.year_weights or ()) | dict.fromkeys(map(str, options.left_out_years or ()), 0.0)
    if unknown := [year for year in given if year not in exhibit.years]:
        message = _("The exhibit has no year {years}. Its years run from {first} to {last}.")
        raise InputError(message.format(years=listed(unknown), first=exhibit.years[0], last=exhibit.years[-1]))
    weights = np.array([given.get(year, 1.0) for year in exhibit.years]) * (exhibit.exposure > 0)
    if not weights.any():
        raise InputError(_("Every year is left out, so there is no average. Keep at least one."))
    return weights
