"""The charts that compare programmes."""

from collections.abc import Sequence

import numpy as np

from agloss.analyses.decisions.evaluation import Evaluation, Side
from agloss.analyses.decisions.proposals import truncation_point
from agloss.analyses.decisions.tables import costs_of_risk
from agloss.analyses.framework.charts import LOG_RATIO, MOST_SHADES, Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.presentation.distribution_charts import return_period_axis
from agloss.core.arrays import Floats
from agloss.core.insurance.expectations import costs_either_side
from agloss.data.time.timeline import Horizon
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted

_RETURN_PERIODS = np.geomspace(2, 500, 200)
_MARKER_TONES = (Tone.NEUTRAL, Tone.THIRD, Tone.SECOND)


def trade_off_chart(evaluation: Evaluation) -> Chart | None:
    """Each programme has a colour of its own, as long as they last; captions on points that lie close would clash."""
    named = [(name, side) for name, side in costs_of_risk(evaluation) if side.finite_moments]
    if not named:
        return None
    is_few = len(named) <= MOST_SHADES
    series = []
    for shade, (name, side) in enumerate(named):
        mean, rare = side.mean, side.percentile(99.5)
        tip = _("{name}\nExpected: {mean}\n1 in 200: {rare}")
        tip = tip.format(name=name, mean=formatting.number(mean), rare=formatting.number(rare))
        captions = () if is_few else (quoted(name, 18)[1:-1],)
        x, y = np.array([mean]), np.array([rare])
        series.append(Series(name * is_few, Style.POINTS, x, y, captions=captions, shade=shade * is_few, tips=(tip,)))
    x_axis = Axis(_("Expected cost, premium included"), limits=_with_margin(np.array([each.x for each in series])))
    y_axis = Axis(_("1-in-200 cost"), limits=_with_margin(np.array([each.y for each in series])))
    remark = _("Lower left is better.")
    if len(named) <= len(evaluation.costs):
        remark += " " + _("Those whose expected cost is infinite are not drawn.")
    if not all(each.programme.is_quoted for each in evaluation.costs):
        remark += " " + _("Where no premium is quoted, the expected-value premium is assumed.")
    return Chart(_("Cost and risk"), _("All programmes"), x_axis, y_axis, tuple(series), remark=remark)


def return_periods_chart(name: str, title: str, sides: Sequence[tuple[str, Side]], horizon: Horizon) -> Chart:
    levels = 1 - 1 / _RETURN_PERIODS
    series = tuple(
        Series(label, Style.LINE, _RETURN_PERIODS, side.summary.distribution.quantile(levels)[0], shade=shade)
        for shade, (label, side) in enumerate(sides[:MOST_SHADES])
    )
    remark = _("Only the first {count} are drawn.").format(count=MOST_SHADES) * (len(sides) > MOST_SHADES)
    y = Axis(_("Cost in the period"), limits=(0, 1.05 * max(each.y.max() for each in series)))
    return Chart(name, title, return_period_axis(horizon.plural), y, series, remark=remark)


def deductible_curve(evaluation: Evaluation) -> tuple[Chart, Table]:
    """From the highest truncation point, since the file cannot price a deductible below it."""
    book = evaluation.book
    floor = truncation_point(book)
    quantiles = np.array(
        [sector.amounts.distribution.quantile(np.array([0.05, 0.5, 0.999]))[0] for sector in book.sectors]
    )
    chosen = sorted({terms.deductible or 0.0 for each in evaluation.costs for terms in each.programme.terms})
    most = max(quantiles[:, 2].max(), 2 * floor, *chosen, 1e-9)
    least = max(floor, min(quantiles[:, 0].min(), *(each for each in [most, *chosen] if each > 0)), 1e-6 * most)
    logarithmic = bool(most > LOG_RATIO * max(np.median(quantiles[:, 1]), least))
    x = np.geomspace(least, most, 200) if logarithmic else np.linspace(floor, most, 200)
    retained, ceded = costs_either_side(book, evaluation.periods, x)
    is_finite = np.isfinite(ceded[0])
    series = (
        Series(_("Retained"), Style.LINE, x, retained, shade=0),
        Series(_("Ceded"), Style.LINE, x, ceded, shade=1),
    )[: 1 + is_finite]
    label = _("Deductible of {amount}")
    marked = zip((each for each in chosen if each >= x[0]), _MARKER_TONES, strict=False)
    markers = [Marker(label.format(amount=formatting.exact(each)), each, tone) for each, tone in marked]
    remark = _("With no limit. The drop in the ceded cost between two deductibles is the rebate that is due.")
    if not is_finite:
        remark = _("With no limit the ceded cost has no mean, so it is not drawn.")
    if evaluation.expenses.share or any(cover.by_event for each in evaluation.costs for cover in each.programme.covers):
        remark += " " + _("It is of single claims, without their expenses.")
    x_axis, y_axis = (
        Axis(_("Deductible on each claim"), Scale.NUMBER, logarithmic),
        Axis(_("Expected cost"), limits=(0, 1.05 * (retained[-1] + (ceded[-1] if is_finite else 0)))),
    )
    title = _("Expected cost against the deductible")
    chart = Chart(_("Deductible"), title, x_axis, y_axis, series, tuple(markers), remark=remark)

    rounded = [multiple * 10.0**power for power in range(-9, 31) for multiple in (1, 2, 5)]
    listed = np.unique([each for each in (*rounded, *chosen) if max(floor, least / 2) <= each <= most])
    sides = costs_either_side(book, evaluation.periods, listed)
    headings = [
        Heading("deductible", _("Deductible"), Format.EXACT),
        Heading("retained", _("Retained")),
        Heading("ceded", _("Ceded")),
    ]
    return chart, Table.of("deductibles", title, headings, zip(listed, *sides, strict=True))


def _with_margin(values: Floats) -> tuple[float, float]:
    margin = 0.15 * (np.ptp(values) or abs(values.max()) or 1)
    return max(float(values.min() - margin), 0.0), float(values.max() + margin)
