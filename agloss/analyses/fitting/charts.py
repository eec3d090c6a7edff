"""A fitted model beside its sample, which is corrected for censoring and truncation as everywhere else."""

from collections.abc import Sequence

import numpy as np

from agloss.analyses.fitting.names import capitalised, family_title
from agloss.analyses.framework.charts import LOG_RATIO, MOST_SHADES, Axis, Chart, Scale, Series, Style, Tone
from agloss.core.arrays import Floats
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.quantile_plot import plotting_positions
from agloss.core.fitting import distributions
from agloss.core.fitting.goodness import Examiner
from agloss.core.fitting.model import Model
from agloss.text.language import _

_MOST_POINTS, _LARGEST_KEPT = 250, 60
_POINTS_IN_BIN = 6


class FitCharts:
    def __init__(self, fitted: FittedSample, axis: str, rounding: float) -> None:
        """`rounding` is 1 for counts."""
        estimate, self._fitted, self._rounding = fitted.estimate, fitted, rounding
        self._floor, self._ceiling = np.array([[estimate.floor or -np.inf], [estimate.ceiling]])
        values, levels = plotting_positions(fitted, positive=False)
        spread = np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).astype(np.intp)
        kept = np.union1d(spread, np.arange(len(values))[-_LARGEST_KEPT:])
        self._values, self._levels = values[kept], levels[kept]
        positive = estimate.distribution.between(1e-300, np.inf).normalised()
        self._least, median, self._most = positive.quantile(np.array([0.001, 0.5, 0.999]))[0]
        is_wide = self._most > LOG_RATIO * median > 0 and rounding < self._least / 5
        self._x = Axis(axis, logarithmic=bool(is_wide))
        self._edges = self._bins()

    def all_of(self, model: Model, title: str, examiner: Examiner) -> tuple[Chart, ...]:
        if not len(self._values):
            return (self.density(model, title),)
        return self.density(model, title), self.probabilities(model, title, examiner), self.quantiles(model, title)

    def density(self, model: Model | None, title: str) -> Chart:
        edges, distribution = self._edges, self._fitted.estimate.distribution
        # The claims beyond a censored maximum lie in no bin.
        so_far = np.minimum(distribution.cdf(edges), 1 - self._fitted.censored_tail)
        heights = np.diff(np.where(edges <= max(self._floor[0], 0), distribution.prob_zero[0] * (edges == 0), so_far))
        outline = np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)
        series = [Series("", Style.AREA, *outline, Tone.NEUTRAL), Series(_("Seen"), Style.LINE, *outline, Tone.NEUTRAL)]
        series += self._curves(model) if model else []
        tallest = max(heights.max(), min(max(each.y.max() for each in series), 2 * heights.max()), 1e-9)
        y = Axis(_("Share in a bin"), Scale.PERCENT, limits=(0, 1.25 * tallest))
        remark = "" if self._fitted.sample.is_plain else _("The bars are corrected for censoring and truncation.")
        return Chart(_("Density"), title, self._x, y, tuple(series), remark=remark)

    def probabilities(self, model: Model, title: str, examiner: Examiner) -> Chart:
        seen, expected = examiner.shares(self._values + self._rounding / 2, model)
        series = (_diagonal(0, 1), Series("", Style.POINTS, expected, seen))
        x, y = (Axis(name, Scale.PERCENT, limits=(-0.02, 1.02)) for name in (_("Under the model"), _("Seen")))
        remark = _("The share at or below each value. A model that suits keeps the points on the line.")
        return Chart(_("P–P"), title, x, y, series, remark=remark)

    def quantiles(self, model: Model, title: str) -> Chart:
        if model.counts:
            distribution = distributions.tabulated(model, 4000).distribution
        else:
            edges = distributions.cell_edges(model, self._fitted.estimate.floor, self._ceiling[0], 1500)
            distribution = distributions.amount_distribution(model, edges, self._ceiling[0], np.inf)[0]
        expected, is_log = distribution.quantile(self._levels)[0], self._x.logarithmic
        shown = (expected > 0) & (self._values > 0) if is_log else np.ones(len(expected), dtype=bool)
        seen = self._values[shown] if shown.any() else self._values
        series = (_diagonal(seen[0], seen[-1]), Series("", Style.POINTS, expected[shown], self._values[shown]))
        x, y = (Axis(name, logarithmic=is_log) for name in (_("Under the model"), self._x.title))
        remark = _("Points above the line, at the right, are values larger than the model allows for.")
        return Chart(_("Q–Q"), title, x, y, series, remark=remark)

    def tails(self, models: Sequence[tuple[str, Model]], title: str) -> Chart:
        beyond = self._fitted.survival(self._values)
        shown = (beyond > 1e-12) & ((self._values > 0) | (not self._x.logarithmic))
        series = [Series(_("Seen"), Style.POINTS, self._values[shown], beyond[shown], Tone.NEUTRAL)]
        largest = max(self._most, self._values.max(initial=0))
        points = self._spaced(self._edges[0], min(largest * (3 if self._x.logarithmic else 1.2), self._ceiling[0]), 200)
        points = np.unique(np.round(points / self._rounding) * self._rounding) if self._rounding else points
        lowest = min(beyond[shown].min(initial=1), 0.1) / 10
        for shade, (label, model) in enumerate(models[:MOST_SHADES]):
            chances = self._between(model, model, points + self._rounding / 2, np.full(len(points), np.inf))
            drawn = chances > lowest / 100
            series.append(Series(label, Style.LINE, points[drawn], chances[drawn], shade=shade))
        y = Axis(_("Share above"), Scale.PERCENT, logarithmic=True, limits=(lowest, 1.5))
        return Chart(_("Tails compared"), title, self._x, y, tuple(each for each in series if len(each.x)))

    def _bins(self) -> Floats:
        count, step = int(np.clip(2 * len(self._fitted.sample) ** 0.4, 8, 60)), self._rounding
        least, most = self._least, max(self._most, 1.1 * self._least, 1e-30)
        if self._x.logarithmic:
            return np.geomspace(max(least * 0.999, self._floor[0]), most * 1.001, count + 1)
        least = max(self._floor[0], 0) if least < most / 4 else least - (most - least) / 1000
        if step:
            width = step * np.ceil((most - least + step) / step / max(count, 40))
            return np.arange(step * (np.round(least / step) - 0.5), most + width, width)
        return np.linspace(least, most * (1 + 1e-9), count + 1)

    def _spaced(self, first: float, last: float, count: int) -> Floats:
        return np.geomspace(first, last, count) if self._x.logarithmic else np.linspace(first, last, count)

    def _curves(self, model: Model) -> list[Series]:
        """The chance of a bin that slides along the axis."""
        edges, steps = self._edges, 1 if self._rounding else _POINTS_IN_BIN
        fine = self._spaced(edges[0], edges[-1], steps * (len(edges) - 1) + 1)
        low, high = fine[:-steps], fine[steps:]
        middle = np.sqrt(low * high) if self._x.logarithmic else (low + high) / 2
        series = [Series(_("Model"), Style.LINE, middle, self._between(model, model, low, high))]
        for number, each in enumerate(model.proper if len(model.proper) > 1 else (), start=1):
            chances = self._between(Model((each,)), model, low, high)
            label = f"{number}: {capitalised(family_title(each.family))}"
            series.append(Series(label, Style.DASHES, middle, chances, shade=1 + (number - 1) % (MOST_SHADES - 1)))
        return series

    def _between(self, part: Model, whole: Model, low: Floats, high: Floats) -> Floats:
        """Given that a claim could be recorded."""
        low, high = (np.clip(each, self._floor, self._ceiling) for each in (low, high))
        return np.exp(np.minimum(part.log_between(low, high) - whole.log_between(self._floor, self._ceiling), 0))[0]


def _diagonal(least: float, most: float) -> Series:
    ends = np.array([least, most], dtype=float)
    return Series("", Style.DASHES, ends, ends, Tone.NEUTRAL)
