"""The delay's fit, and the claims known against those expected."""

import numpy as np

from agloss.analyses.fitting.charts import FitCharts
from agloss.analyses.fitting.names import capitalised, model_title
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.presentation.time_axis import time_axis
from agloss.analyses.reserves.ibnr.estimation import Estimation
from agloss.core.arrays import Integers
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.text.language import _

_MOST_BARS = 80


def delay_charts(estimation: Estimation) -> tuple[Chart, ...]:
    valuation, fitted = estimation.valuation, estimation.nonparametric
    charts, title = FitCharts(fitted, valuation.delay_axis, valuation.rounding), _("The delay")
    model = estimation.fit.fit.model if estimation.fit and estimation.is_fitted else None
    density = charts.density(model, title)
    delays = np.linspace(0, max(density.series[0].x[-1], 1e-9), 400)
    delays = np.unique(np.round(delays)) if valuation.rounding else delays
    ends = delays + valuation.rounding / 2
    series = [
        Series(_("Product-limit estimate"), Style.LINE, delays, fitted.estimate.distribution.cdf(ends), Tone.SECOND)
    ]
    if estimation.fit and model:
        label = capitalised(model_title(estimation.fit.fit.families))
        series.append(Series(label, Style.DASHES, delays, estimation.model.delay.within(ends)[0]))
    y = Axis(_("Share with this delay or less"), Scale.PERCENT, limits=(0, 1.02))
    so_far = Chart(_("Distribution"), title, Axis(valuation.delay_axis), y, tuple(series))
    tails = charts.tails([(series[-1].label, model)] if model else [], title)
    return density, so_far, *[tails] * bool(tails.series)


def periods_chart(estimation: Estimation) -> Chart:
    occurrence, model, starts = estimation.occurrence, estimation.model, _period_starts(estimation)
    edges = estimation.cells.edges[np.append(starts, len(occurrence.counts))]
    reported = model.intensity.claims * model.delay.within(occurrence.elapsed)[0]
    known, expected, whole = (
        np.add.reduceat(each, starts) for each in (occurrence.counts, reported, model.intensity.claims)
    )
    x, axis = time_axis(estimation.valuation.file.timeline, (edges[:-1] + edges[1:]) / 2)
    series = (
        Series(_("Known"), Style.POINTS, x, known, Tone.NEUTRAL),
        Series(_("Expected to be known"), Style.LINE, x, expected),
        Series(_("Expected in the end"), Style.DASHES, x, whole, Tone.SECOND),
    )
    y = Axis(_("Number of claims"), limits=(0, 1.1 * max(known.max(), whole.max())), whole_numbers=True)
    remark = _("The gap between the two lines is what is still to come. The first and last periods may be short.")
    return Chart(_("Known and expected"), _("Claims by when they occurred"), axis, y, series, remark=remark)


def _period_starts(estimation: Estimation) -> Integers:
    """The first cell of each calendar period, in the shortest kind of which there are not too many."""
    timeline, edges = estimation.valuation.file.timeline, estimation.cells.edges[:-1]
    if timeline.unit is None:
        return np.arange(0, len(edges), -(-len(edges) // _MOST_BARS))
    for unit in CALENDAR_UNITS.values():
        starts = np.unique(unit.number(timeline.moments(edges)), return_index=True)[1]
        if len(starts) <= _MOST_BARS:
            break
    return starts
