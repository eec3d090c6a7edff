"""The methods side by side, each origin's development, and the bootstrap's distribution."""

import numpy as np

from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.options import METHODS
from agloss.core.arrays import Floats
from agloss.core.reserving.triangle import Estimate
from agloss.text import formatting
from agloss.text.language import _

_MOST_BARS = 16
# A reserve this many times the middle one runs off the chart, rather than squash the rest.
_FAR_OUT = 3


def methods_chart(methods: Methods) -> Chart:
    estimates = methods.estimates.values()
    totals, errors = np.array([(each.total, each.total_error) for each in estimates]).T
    names = [_(METHODS[name]) for name in methods.estimates]
    return _bars(
        _("Methods"), _("The total reserve by each method"), names, totals, errors, _FAR_OUT * np.median(totals)
    )


def origins_chart(methods: Methods, estimate: Estimate, title: str) -> Chart:
    assert estimate.by_origin is not None
    errors = np.nan * estimate.by_origin if estimate.errors is None else estimate.errors
    latest = slice(-_MOST_BARS, None)
    return _bars(
        _("By origin"), title, list(methods.labels.origins[latest]), estimate.by_origin[latest], errors[latest], 0
    )


def _bars(name: str, title: str, labels: list[str], values: Floats, errors: Floats, most: float) -> Chart:
    places, known = np.arange(len(labels), dtype=float)[::-1], ~np.isnan(errors)
    tips = tuple(f"{label}: {formatting.number(value)}" for label, value in zip(labels, values, strict=True))
    series = [Series("", Style.BLOCKS, 0 * values, places - 0.35, x_end=values, y_end=places + 0.35, tips=tips)]
    low, high = values - np.nan_to_num(errors), values + np.nan_to_num(errors)
    if known.any():
        label = _("± one standard error")
        series.append(
            Series(
                label, Style.SEGMENTS, low[known], places[known], Tone.SECOND, x_end=high[known], y_end=places[known]
            )
        )
    is_cut = 0 < most < high.max()
    least = values.min() if is_cut else low.min()
    x = Axis(_("Reserve"), limits=(1.05 * min(least, 0), most if is_cut else 1.05 * max(high.max(), 1e-9)))
    remark = _("The longest bars run off the chart.") if is_cut else ""
    return Chart(name, title, x, Axis("", categories=tuple(labels[::-1])), tuple(series), remark=remark)


def development_chart(methods: Methods, estimate: Estimate, title: str) -> Chart:
    """The latest origins in colour."""
    triangle, labels = methods.triangle, methods.labels
    grid = triangle.paid if estimate.projected is None else estimate.projected
    steps, series = np.array(labels.developments, dtype=float), []
    for origin, last in enumerate(triangle.last):
        age = len(triangle.last) - 1 - origin
        shade, known = age if age < MOST_SHADES else None, ~np.isnan(grid[origin])
        for style, part in ((Style.LINE, np.arange(len(steps)) <= last), (Style.DASHES, np.arange(len(steps)) >= last)):
            shown = part & known
            if shown.sum() > 1:
                is_named = shade is not None and (style is Style.LINE or last == 0)
                label = labels.origins[origin] if is_named else ""
                series.append(Series(label, style, steps[shown], grid[origin, shown], Tone.NEUTRAL, shade=shade))
    series.append(Series("", Style.POINTS, steps[triangle.last], triangle.latest(grid), Tone.NEUTRAL))
    remarks = [_("The dashes are projected.")] * (estimate.projected is not None)
    remarks += [_("The oldest origins are grey.")] * (len(triangle.last) > MOST_SHADES)
    x, y = Axis(_("Development"), whole_numbers=True), Axis(_("Cumulative amount"))
    return Chart(_("Development"), title, x, y, tuple(series), remark=" ".join(remarks))


def distribution_chart(totals: Floats) -> Chart:
    low, rare, high = np.quantile(totals, [0.001, 0.995, 0.999])
    counts, edges = np.histogram(totals, 50, (low, high + 1e-6 * abs(high)))
    bars = Series("", Style.BLOCKS, edges[:-1], counts / len(totals), x_end=edges[1:])
    markers = (
        Marker(_("Expected: {value}").format(value=formatting.number(totals.mean())), float(totals.mean())),
        Marker(_("1 in 200: {value}").format(value=formatting.number(rare)), float(rare), Tone.SECOND),
    )
    y = Axis(_("Share in a bin"), Scale.PERCENT, limits=(0, 1.25 * bars.y.max()))
    return Chart(_("Distribution"), _("The total reserve, by the bootstrap"), Axis(_("Reserve")), y, (bars,), markers)
