"""A density's height in a unit that can be read, on either scale of its axis."""

from dataclasses import replace
from typing import SupportsFloat

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Scale, Series
from agloss.core.arrays import Floats
from agloss.text import formatting
from agloss.text.language import _

_TALLEST = 0.75
SECONDS_IN_DAY = 86_400


def density_step(x: Axis, span: SupportsFloat, peak: SupportsFloat) -> float:
    """Per unit of money the heights would be millionths, which nobody can read; nor may they pass 100%.

    `peak` is the greatest height per unit of the axis's own measure.
    """
    longest = _TALLEST / max(float(peak), 1e-300)
    if x.logarithmic:
        return float(1 + min(0.1, 10 ** np.floor(np.log10(longest * np.log(10)))))
    unit = SECONDS_IN_DAY if x.scale is Scale.DATE else 1
    return float(unit * 10 ** np.floor(np.log10(min(float(span) / 10, longest) / unit)))


def step_width(x: Axis, step: float) -> float:
    """In the axis's own measure, which on a log axis is tenfold steps."""
    return float(np.log10(step)) if x.logarithmic else step


def density_axis(x: Axis, step: float, tallest: float) -> Axis:
    if x.logarithmic:
        title = _("Probability per step of {step}").format(step=formatting.percent(step - 1, 1))
    elif x.scale is Scale.DATE:
        title = _("Probability per {step} days").format(step=formatting.number(step / SECONDS_IN_DAY, 1))
    else:
        title = _("Probability per {step}").format(step=formatting.number(step, 1))
    return Axis(title, Scale.PERCENT, limits=(0, 1.25 * tallest))


def density_on(chart: Chart, x: Axis, step: float | None = None) -> Chart:
    """The same density over another axis. Its heights change, so that equal areas stay equal probabilities."""
    assert chart.density_step
    curves = [series for series in chart.series if not series.on_right_axis]
    old_step = chart.density_step
    if step is None:
        # As heights per unit of the new axis.
        unit = density_on(chart, x, 10.0 if x.logarithmic else 1.0)
        peak = max(each.y.max(initial=0) for each in unit.series if not each.on_right_axis)
        step = density_step(x, max(np.ptp(series.x) for series in curves), peak)

    def converted(series: Series) -> Series:
        if series.on_right_axis:
            return series
        shown = series.x > 0 if x.logarithmic else np.ones(len(series.x), dtype=bool)
        points = series.x[shown]
        heights = series.y[shown] * _length(x, step, points) / _length(chart.x, old_step, points)
        return replace(series, x=points, y=heights)

    series = tuple(map(converted, chart.series))
    y = density_axis(x, step, max(each.y.max(initial=0) for each in series if not each.on_right_axis))
    if chart.y.logarithmic:
        y = replace(y, logarithmic=True, limits=None)
    return replace(chart, x=x, y=y, series=series, density_step=step)


def _length(x: Axis, step: float, points: Floats) -> Floats:
    """Of one step at each point, in the variable's unit."""
    return points * np.log(step) if x.logarithmic else np.full(len(points), step)
