"""The methods side by side, each origin's development, the reserve's distribution and the link ratios' residuals."""

import numpy as np

from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import method_name
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.core.arrays import Floats
from agloss.core.reserving.diagnostics import link_residuals
from agloss.core.reserving.triangle import Estimate
from agloss.text import formatting
from agloss.text.language import _

MOST_BARS = 16
# A reserve this many times the middle one runs off the chart, rather than squash the rest.
_FAR_OUT = 3


def methods_chart(reserves: Reserves) -> Chart:
    estimates = [reserves.estimates[name] for name in reserves.main_methods]
    totals, errors = np.array([(each.total, each.total_error) for each in estimates]).T
    names = list(map(method_name, reserves.main_methods))
    return bars(
        _("Methods"), _("The total reserve by each method"), names, totals, errors, _FAR_OUT * np.median(totals)
    )


def origins_chart(reserves: Reserves, estimate: Estimate, title: str) -> Chart:
    assert estimate.by_origin is not None
    errors = np.full(len(reserves.origins), np.nan) if estimate.errors is None else estimate.errors
    latest = slice(-MOST_BARS, None)
    return bars(_("By origin"), title, list(reserves.origins[latest]), estimate.by_origin[latest], errors[latest], 0)


def bars(name: str, title: str, labels: list[str], values: Floats, errors: Floats, most: float) -> Chart:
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


def distribution_chart(totals: Floats, reserves: Reserves, method: str) -> Chart:
    """With the answer's reserve beside it."""
    least, low, high, most = np.quantile(totals, [0.002, 0.05, 0.95, 0.995])
    most, answer = min(most, high + 2 * (high - low)), reserves.answer.total
    counts, edges = np.histogram(totals, 50, (least, most + 1e-6 * abs(most) + 1e-9))
    is_inside = (edges[1:] > low) & (edges[:-1] < high)
    series = tuple(
        Series(label, Style.BLOCKS, edges[:-1][part], counts[part] / len(totals), tone, x_end=edges[1:][part])
        for label, part, tone in ((_("90% range"), is_inside, Tone.MAIN), ("", ~is_inside, Tone.NEUTRAL))
        if part.any()
    )
    marker = Marker(f"{method_name(reserves.lead)}: {formatting.number(answer)}", answer, Tone.SECOND)
    margin = 0.04 * (edges[-1] - edges[0])
    x = Axis(_("Reserve"), limits=(min(edges[0], answer - margin), max(edges[-1], answer + margin)))
    y = Axis(_("Share in a bin"), Scale.PERCENT, limits=(0, 1.25 * counts.max() / len(totals)))
    return Chart(_("Distribution"), method_name(method), x, y, series, (marker,))


def residual_charts(methods: Methods) -> list[Chart]:
    """A model that suits the triangle leaves no drift in any of them."""
    triangle, labels, residuals = methods.triangle, methods.labels, link_residuals(methods.pattern.links)
    origins, columns = np.nonzero(~np.isnan(residuals))
    if not len(origins):
        return []
    values = residuals[origins, columns]
    tips = tuple(
        f"{labels.cell(*cell)}: {formatting.fixed(residuals[cell], 2)}"
        for cell in zip(origins.tolist(), columns.tolist(), strict=True)
    )
    by_origin, by_date = (
        Axis(_("Origin, from the oldest"), whole_numbers=True),
        Axis(_("Diagonals before the latest"), whole_numbers=True),
    )
    of_origins, of_dates = origins + 1.0, 1.0 * triangle.ahead[origins, columns + 1]
    if all(name.isdecimal() and len(name) == 4 for name in labels.origins) and triangle.stride == 1:
        years = np.array(labels.origins, dtype=float)
        by_origin, by_date = Axis(_("Origin"), Scale.YEAR), Axis(_("Calendar year"), Scale.YEAR)
        of_origins, of_dates = years[origins], years[origins] + columns + 1
    by_step = Axis(_("From development"), whole_numbers=True), np.array(labels.developments, dtype=float)[columns]
    charts, remark = [], _("Where the chain ladder suits the triangle, the mean stays near zero.")
    for name, (axis, places) in {
        _("By calendar period"): (by_date, of_dates),
        _("By origin"): (by_origin, of_origins),
        _("By development"): by_step,
    }.items():
        distinct, group = np.unique(places, return_inverse=True)
        series = (
            Series("", Style.DASHES, distinct[[0, -1]], np.zeros(2), Tone.NEUTRAL),
            Series(_("Link ratios"), Style.POINTS, places, values, tips=tips),
            Series(_("Mean"), Style.LINE, distinct, np.bincount(group, values) / np.bincount(group), Tone.SECOND),
        )
        reach = 1.15 * max(np.abs(values).max(), 2)
        charts.append(
            Chart(
                name,
                _("Residuals"),
                axis,
                Axis(_("Standardised residual"), limits=(-reach, reach)),
                series,
                remark=remark,
            )
        )
    return charts
