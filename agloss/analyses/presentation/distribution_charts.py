"""The charts of one variable: its density, its distribution and survival functions, and its return periods."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from agloss.analyses.framework.charts import Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.analyses.framework.report import Topic
from agloss.analyses.presentation.densities import density_axis, density_step, step_width
from agloss.analyses.presentation.statistics import Outcome, outcome_table
from agloss.core.arrays import Floats
from agloss.core.estimation.density import Density, density
from agloss.core.estimation.distribution import Distribution
from agloss.text import formatting
from agloss.text.language import _

# With the levels of the usual percentiles, so that even a curve that jumps passes through the table's figures.
_CURVE_LEVELS = np.unique(
    np.r_[expit(np.linspace(-7, 6.2, 300)), np.linspace(0.002, 0.998, 400), 0.9, 0.95, 0.99, 0.995]
)
_CAPTIONED_ATOMS = 3
_LEAST_DRAWN_ATOM = 1e-4
_VISIBLE_NOISE = 0.01
# A band that reaches this many times the estimate would flatten it.
_TALLEST_BAND = 2.5


def shape_of(outcome: Outcome, distribution: Distribution | None = None) -> Density:
    draws = outcome.summary.size if outcome.noisy else None
    reach = outcome.percentile(99.5).value
    return density(
        distribution or outcome.summary.distribution,
        whole_numbers=outcome.variable.whole_numbers,
        draws=draws,
        reach=reach,
    )


def density_chart(outcome: Outcome, shape: Density) -> Chart:
    markers = _markers(outcome, shape)
    if not len(shape.points):
        bars = Series("", Style.BARS if outcome.variable.whole_numbers else Style.ATOMS, shape.atoms, shape.atom_mass)
        x = Axis(outcome.axis, whole_numbers=outcome.variable.whole_numbers)
        y = Axis(_("Probability"), Scale.PERCENT, limits=(0, 1.3 * shape.atom_mass.max()))
        return Chart(_("Density"), outcome.title, x, y, (bars,), markers)

    x = Axis(outcome.axis, logarithmic=shape.logarithmic)
    step = density_step(x, shape.points[-1] - shape.points[0], shape.height.max())
    height = shape.height * step_width(x, step)
    series = [Series("", Style.AREA, shape.points, height, Tone.NEUTRAL), *_range_series(outcome, shape.points, height)]
    series.append(Series("", Style.LINE, shape.points, height))
    right = None
    if shape.atom_mass.max(initial=0) >= _LEAST_DRAWN_ATOM:
        series.append(atom_series(shape))
        right = atom_axis(shape)
    y = density_axis(x, step, height.max())
    return Chart(_("Density"), outcome.title, x, y, tuple(series), markers, right=right, density_step=step)


def distribution_chart(outcome: Outcome, shape: Density) -> Chart:
    values = outcome.summary.distribution.quantile(_CURVE_LEVELS)[0]
    levels, edges = _band(outcome)
    series = [*_band_series(outcome, edges, levels), Series(_("Estimate"), Style.LINE, values, _CURVE_LEVELS)]
    y = Axis(_("Chance of this or less"), Scale.PERCENT, limits=(0, 1.02))
    return Chart(_("Distribution"), outcome.title, _value_axis(outcome, shape), y, tuple(series))


def survival_chart(outcome: Outcome, shape: Density) -> Chart:
    """The product-limit steps."""
    distribution = outcome.summary.distribution
    values = np.column_stack([distribution.low[0], distribution.high[0]]).ravel()
    survival = 1 - np.repeat(distribution.cumulative[0], 2)[1:-1]
    levels, edges = _band(outcome)
    series = [
        *_band_series(outcome, edges, 1 - levels),
        Series(_("Product-limit estimate"), Style.LINE, values, survival),
    ]
    y = Axis(_("Share of claims above"), Scale.PERCENT, limits=(0, 1.02))
    return Chart(_("Survival"), outcome.title, _value_axis(outcome, shape), y, tuple(series))


def return_period_chart(outcome: Outcome, periods: str, other: tuple[str, Distribution] | None = None) -> Chart:
    """`periods` names what is counted: years, or other horizons. `other` is a named prediction to draw beside it."""
    levels = _CURVE_LEVELS[_CURVE_LEVELS >= 0.5]
    band_levels, edges = _band(outcome, least=0.5)
    series = [
        *_band_series(outcome, 1 / (1 - band_levels), edges),
        Series(_("Estimate"), Style.LINE, 1 / (1 - levels), outcome.summary.distribution.quantile(levels)[0]),
    ]
    if other:
        series.append(Series(other[0], Style.DASHES, 1 / (1 - levels), other[1].quantile(levels)[0], Tone.THIRD))
    x = return_period_axis(periods)
    marker = Marker(
        _("1 in 200: {value}").format(value=formatting.number(outcome.percentile(99.5).value)), 200, Tone.SECOND
    )
    y = Axis(outcome.label, whole_numbers=outcome.variable.whole_numbers)
    highest = max(each.y.max() for each in series if each.style is not Style.BAND)
    if edges.max(initial=0) > _TALLEST_BAND * highest > 0:
        y = replace(y, limits=(0, _TALLEST_BAND * highest))
    return Chart(_("Return period"), outcome.title, x, y, tuple(series), (marker,), remark=_noise_remark(outcome))


def _noise_remark(outcome: Outcome) -> str:
    """Where both engines ran, the curve is the exact one's and the figures are the simulation's."""
    drawn, stated = outcome.summary.distribution.quantile(np.array([0.995]))[0, 0], outcome.percentile(99.5).value
    if abs(drawn - stated) <= _VISIBLE_NOISE * stated + outcome.variable.whole_numbers:
        return ""
    text = _("The curve is exact, and gives {exact} at 200. The tables' {simulated} has the simulation's noise.")
    return text.format(exact=formatting.number(drawn), simulated=formatting.number(stated))


def return_period_axis(periods: str) -> Axis:
    title = _("Exceeded once in this many {periods}, and with this chance in each").format(periods=periods)
    return Axis(title, Scale.RETURN_PERIOD, logarithmic=True, limits=(2, 500), unit=periods)


def _value_axis(outcome: Outcome, shape: Density) -> Axis:
    limits = (shape.points[0], shape.points[-1] * 1.5) if shape.logarithmic else None
    return Axis(outcome.axis, Scale.NUMBER, shape.logarithmic, limits, outcome.variable.whole_numbers)


def _markers(outcome: Outcome, shape: Density) -> tuple[Marker, ...]:
    mean, rare = outcome.summary.mean, outcome.percentile(99.5).value
    label = _("Mean: {value}") if outcome.observed else _("Expected: {value}")
    markers = [Marker(label.format(value=formatting.number(mean)), mean)]
    if not outcome.observed and rare != mean:
        markers.append(Marker(_("1 in 200: {value}").format(value=formatting.number(rare)), rare, Tone.SECOND))
    return tuple(marker for marker in markers if marker.x < np.inf and (marker.x > 0 or not shape.logarithmic))


def _range_series(outcome: Outcome, points: Floats, height: Floats) -> list[Series]:
    low, high = outcome.percentile(5).value, outcome.percentile(95).value
    ends = np.clip([low, high], points[0], points[-1])
    inside = np.concatenate([ends[:1], points[(points > low) & (points < high)], ends[1:]])
    label = _("90% range: {low} to {high}").format(low=formatting.number(low), high=formatting.number(high))
    return [Series(label, Style.AREA, inside, np.interp(inside, points, height))]


def atom_series(shape: Density) -> Series:
    likeliest = np.argsort(-shape.atom_mass)[:_CAPTIONED_ATOMS]
    captions = [""] * len(shape.atoms)
    for index in likeliest[shape.atom_mass[likeliest] >= 0.1 * shape.atom_mass.max()]:
        text = _("Exactly {value}: {chance}")
        captions[index] = text.format(
            value=formatting.number(round(shape.atoms[index], 9)), chance=formatting.percent(shape.atom_mass[index])
        )
    # Beside zero a density is often at its highest, so that caption goes to the legend.
    label = ""
    if shape.atoms[0] == 0:
        label, captions[0] = captions[0], ""
    return Series(label, Style.ATOMS, shape.atoms, shape.atom_mass, Tone.THIRD, tuple(captions), on_right_axis=True)


def atom_axis(shape: Density) -> Axis:
    return Axis(
        _("Chance of an exact value"), Scale.PERCENT, limits=(0, float(np.clip(1.6 * shape.atom_mass.max(), 0.2, 1.1)))
    )


def _band(outcome: Outcome, least: float = 0.0) -> tuple[Floats, Floats]:
    """The outline of the percentiles' confidence intervals: up the lower bounds and back down the upper."""
    if outcome.interval is None or np.isnan(outcome.interval.lower.quantiles).all():
        return np.zeros(0), np.zeros(0)
    shown = outcome.levels.probabilities >= least
    levels, estimate = outcome.levels.probabilities[shown], outcome.summary.figures.quantiles[0, shown]
    lower = np.minimum(outcome.interval.lower.quantiles[0, shown], estimate)
    upper = np.maximum(outcome.interval.upper.quantiles[0, shown], estimate)
    return np.concatenate([levels, levels[::-1]]), np.concatenate([lower, upper[::-1]])


def _band_series(outcome: Outcome, x: Floats, y: Floats) -> list[Series]:
    label = _("{percent}% confidence band").format(percent=formatting.exact(outcome.confidence))
    return [Series(label, Style.BAND, x, y)] if len(x) else []


def predicted_topic(outcome: Outcome) -> Topic:
    shape = shape_of(outcome)
    charts = density_chart(outcome, shape), distribution_chart(outcome, shape)
    return Topic(outcome.title, charts, outcome_table(outcome))
