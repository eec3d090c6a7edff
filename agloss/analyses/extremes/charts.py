"""The charts by which a threshold is chosen and judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.charts import LOG_RATIO, Axis, Chart, Handle, Marker, Scale, Series, Style, Tone
from agloss.core.arrays import Flags, Floats
from agloss.core.estimation.distribution import Distribution
from agloss.core.extremes.gpd import Gpd
from agloss.core.extremes.lmoments import Candidate, on_curve
from agloss.core.extremes.plots import TailCurves
from agloss.core.extremes.thresholds import Threshold
from agloss.text import formatting
from agloss.text.language import _, ngettext

_Z = 1.96
_MOST_POINTS = 600


@dataclass(frozen=True)
class SeenTail:
    """The claims above a threshold, each with the chance of more among them, at the middle of its step."""

    amounts: Floats
    survival: Floats
    mass: Floats

    @classmethod
    def of(cls, distribution: Distribution, observed: Flags, threshold: float) -> "SeenTail":
        above = slice(int(np.searchsorted(distribution.middle[0], threshold, side="right")), None)
        mass = distribution.mass[0, above] / max(distribution.mass[0, above].sum(), 1e-300)
        survival, shown = np.cumsum(mass[::-1])[::-1] - mass / 2, observed[above] & (mass > 0)
        return cls(distribution.middle[0, above][shown], survival[shown], mass[shown])

    def thinned(self) -> "SeenTail":
        size = len(self.amounts)
        kept = (
            np.unique(size - np.geomspace(1, size, _MOST_POINTS).round().astype(int))
            if size > _MOST_POINTS
            else slice(None)
        )
        return SeenTail(self.amounts[kept], self.survival[kept], self.mass[kept])

    @property
    def r_squared(self) -> float:
        """Of the Pareto quantile plot."""
        if len(self.amounts) < 3:
            return np.nan
        spread = np.cov(np.log(self.survival), np.log(self.amounts), aweights=self.mass)
        return float(spread[0, 1] ** 2 / (spread[0, 0] * spread[1, 1])) if spread[1, 1] > 0 else np.nan


def _band(x: Floats, middle: Floats, error: Floats) -> Series:
    edges = np.append(np.maximum(middle - _Z * error, 0), (middle + _Z * error)[::-1])
    return Series(_("95% band"), Style.BAND, np.append(x, x[::-1]), edges)


def _marker(threshold: float, x: float, handle: Handle) -> tuple[Marker, ...]:
    return (Marker(_("Threshold: {amount}").format(amount=formatting.exact(threshold)), x, Tone.SECOND, handle),)


def _remark(left_out: int) -> str:
    return ngettext(
        "{count} claim, the largest, is left out. ", "The {count} largest claims are left out. ", left_out
    ).format(count=left_out) * bool(left_out)


def mean_excess_chart(curves: TailCurves, threshold: float, left_out: int) -> Chart:
    x, y = curves.thresholds, curves.mean_excess
    series = (_band(x, y, curves.mean_excess_error), Series(_("Mean excess"), Style.LINE, x, y))
    # The last few claims would squash the rest, and say little.
    end = max(x[curves.k >= 8].max(initial=x[0]), threshold)
    shown = x <= end
    x_axis = Axis(_("Threshold"), limits=(0, 1.05 * end))
    y_axis = Axis(_("Mean excess over it"), limits=(0, 1.1 * np.nanmax((y + curves.mean_excess_error)[shown])))
    remark = _remark(left_out) + _(
        "A generalised Pareto tail is a straight line, and the threshold belongs where that begins."
    )
    marker = _marker(threshold, threshold, Handle("threshold", x, x))
    return Chart(
        _("Mean excess"),
        _("The mean claim above each threshold, less that threshold"),
        x_axis,
        y_axis,
        series,
        marker,
        remark=remark,
    )


def hill_chart(curves: TailCurves, threshold: float, left_out: int) -> Chart | None:
    known = np.flatnonzero(np.isfinite(curves.alpha))[::-1]
    if len(known) < 2:
        return None
    k, alpha, thresholds = curves.k[known].astype(float), curves.alpha[known], curves.thresholds[known]
    series = (_band(k, alpha, curves.alpha_error[known]), Series(_("Pareto α = 1 / H"), Style.LINE, k, alpha))
    x = Axis(_("Number of largest claims used (k)"), logarithmic=True)
    y = Axis(_("Pareto α"), limits=(0, 1.6 * float(np.quantile(alpha, 0.9))))
    remark = _remark(left_out) + _("A Pareto tail is a flat stretch, and the threshold belongs at its right end.")
    marker = _marker(
        threshold, float(np.interp(threshold, thresholds[::-1], k[::-1])), Handle("threshold", k, thresholds)
    )
    return Chart(_("Hill"), _("Hill's estimate of the tail"), x, y, series, marker, remark=remark)


def l_moment_chart(candidates: Sequence[Candidate], best: Candidate) -> Chart:
    t3, t4 = np.array([(each.moments.t3, each.moments.t4) for each in candidates]).T
    along = np.linspace(max(t3.min() - 0.05, -0.99), min(t3.max() + 0.05, 0.99), 100)
    tip = _("Percentile {level}: {amount}")
    tips = tuple(
        tip.format(level=formatting.exact(round(100 * each.level, 4)), amount=formatting.number(each.threshold))
        for each in candidates
    )
    place = slice(candidates.index(best), candidates.index(best) + 1)
    series = (
        Series(_("Generalised Pareto distributions"), Style.LINE, along, on_curve(along), Tone.NEUTRAL),
        Series(_("Candidates"), Style.POINTS, t3, t4, tips=tips),
        Series(_("Nearest"), Style.POINTS, t3[place], t4[place], Tone.SECOND, tips=tips[place]),
    )
    return Chart(
        _("L-moments"), _("The excesses over each candidate"), Axis(_("L-skewness")), Axis(_("L-kurtosis")), series
    )


def pareto_quantile_chart(seen: SeenTail, chosen: Threshold) -> Chart:
    some = seen.thinned()
    x = -np.log(some.survival)
    series = [Series(_("Claims"), Style.POINTS, x, some.amounts)]
    if np.isfinite(chosen.alpha):
        along = np.linspace(0, x.max(), 60)
        label = _("Pareto, α = {alpha}").format(alpha=formatting.number(chosen.alpha, 3))
        series.append(
            Series(
                label, Style.DASHES, along, chosen.value * np.exp(np.minimum(along / chosen.alpha, 100)), Tone.SECOND
            )
        )
    remark = _("A Pareto tail is a straight line. R² = {value}.").format(value=formatting.number(seen.r_squared, 3))
    x_axis, y_axis = Axis(_("−log of the share of claims above")), Axis(_("Amount"), logarithmic=True)
    return Chart(_("Pareto quantiles"), _above(chosen.value), x_axis, y_axis, tuple(series), remark=remark)


def tail_chart(seen: SeenTail, threshold: float, distribution: Gpd, ceiling: float, title: str = "") -> Chart:
    some = seen.thinned()
    end = np.minimum(distribution.hazard(ceiling - threshold)[0], 700)
    survival = np.geomspace(1, some.survival.min() / 10, 200)
    amounts = threshold + distribution.at_hazard(-np.log(np.exp(-end) - survival * np.expm1(-end)))[0]
    series = (
        Series(_("Claims"), Style.POINTS, some.amounts, some.survival),
        Series(_("Generalised Pareto"), Style.LINE, amounts, survival, Tone.SECOND),
    )
    x = Axis(_("Amount"), logarithmic=bool(threshold > 0 and amounts[-1] > LOG_RATIO / 3 * threshold))
    y = Axis(_("Share of them above"), Scale.PERCENT, logarithmic=True)
    return Chart(_("Tail fit"), " · ".join(filter(None, [_above(threshold), title])), x, y, series)


def _above(threshold: float) -> str:
    return _("The claims above {amount}").format(amount=formatting.exact(threshold))
