"""The part of a chart that is in view, and the scales of its axes."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Scale, Style
from agloss.analyses.presentation.densities import density_on
from agloss.core.arrays import Floats

Direction = Literal["x", "y"]

# The far tail of a density would stretch a log axis over hundreds of decades.
_MOST_DECADES = {"x": 20, "y": 12}
_NARROWEST_SHARE = 1e-9


def plotted(axis: Axis, values: Any) -> Floats:
    """Values in the axis's own measure; NaN for those that a log axis cannot show."""
    values = np.asarray(values, dtype=float)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.logarithmic else values


def unplotted(axis: Axis, position: float) -> float:
    return 10**position if axis.logarithmic else position


@dataclass(frozen=True)
class Span:
    """A stretch of an axis, in its own measure."""

    low: float
    high: float

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def can_be_drawn(self) -> bool:
        return 1e300 > self.length > _NARROWEST_SHARE * max(abs(self.low), abs(self.high))

    def share(self, positions: Any) -> Any:
        return (positions - self.low) / self.length

    def at(self, share: float) -> float:
        return self.low + share * self.length

    def part(self, start: float, end: float) -> "Span":
        """Between two shares of its length. It stays as it is rather than shrink into round-off."""
        part = Span(self.at(start), self.at(end))
        return part if part.can_be_drawn else self

    def zoomed(self, factor: float, about: float) -> "Span":
        return self.part(about - about / factor, about + (1 - about) / factor)


@dataclass(frozen=True)
class View:
    """A chart as it is being looked at."""

    chart: Chart
    x: Span
    y: Span

    @classmethod
    def whole(cls, chart: Chart) -> "View":
        across = _span(chart, "x")
        if chart.x.logarithmic and any(each.style is Style.ATOMS and 0 in each.x for each in chart.series):
            # A log axis has no zero, so that atom stands apart at the left.
            across = across.part(-0.08, 1)
        # Stripes need a margin for their labels, clear of the data.
        return cls(chart, across.part(0, 1.13) if chart.stripes else across, _span(chart, "y"))

    @property
    def right(self) -> Span:
        """The right axis keeps in step with the left."""
        assert self.chart.right and self.chart.right.limits
        factor = self.chart.right.limits[1] / _span(self.chart, "y").high
        return Span(factor * self.y.low, factor * self.y.high)

    @property
    def directions(self) -> list[Direction]:
        """Those whose axis is one of numbers or dates."""
        both: list[Direction] = ["x", "y"]
        return [direction for direction in both if not self.axis(direction).categories]

    def axis(self, direction: Direction) -> Axis:
        return self.chart.x if direction == "x" else self.chart.y

    def span(self, direction: Direction) -> Span:
        return self.x if direction == "x" else self.y

    def with_span(self, direction: Direction, span: Span) -> "View":
        if direction not in self.directions:
            return self
        return replace(self, x=span) if direction == "x" else replace(self, y=span)

    def zoomed(self, factor: float, across: float = 0.5, up: float = 0.5) -> "View":
        """About a point given in shares of the plot. Zooming out ends at the whole chart."""
        whole = View.whole(self.chart)
        x, y = self.x.zoomed(factor, across), self.y.zoomed(factor, up)
        if factor < 1:
            x, y = _within(x, whole.x), _within(y, whole.y)
        return self.with_span("x", x).with_span("y", y)

    def moved(self, across: int, up: int) -> "View":
        """By so many steps, within the whole chart."""
        whole = View.whole(self.chart)
        x, y = self.x.part(across / 5, 1 + across / 5), self.y.part(up / 5, 1 + up / 5)
        return replace(self, x=_within(x, whole.x) if across else x, y=_within(y, whole.y) if up else y)

    def can_be_logarithmic(self, direction: Direction) -> bool:
        axis = self.axis(direction)
        if axis.categories or axis.scale in (Scale.DATE, Scale.YEAR) or (direction == "y" and self.chart.right):
            return False
        return bool((_values(self.chart, direction) > 0).any())

    def rescaled(self, direction: Direction, *, logarithmic: bool) -> "View":
        chart, limits = self.chart, None
        values = _values(chart, direction)
        if not logarithmic and values.min() >= 0:
            limits = (0.0, 1.05 * float(values.max()))
        axis = replace(self.axis(direction), logarithmic=logarithmic, limits=limits)
        if direction == "y":
            return replace(View.whole(replace(chart, y=axis)), x=self.x)
        if chart.density_step:
            return View.whole(density_on(chart, axis))
        return replace(View.whole(replace(chart, x=axis)), y=self.y)


def _within(span: Span, whole: Span) -> Span:
    if span.length >= whole.length:
        return whole
    shift = max(whole.low - span.low, 0) + min(whole.high - span.high, 0)
    return Span(span.low + shift, span.high + shift)


def _values(chart: Chart, direction: Direction) -> Floats:
    if direction == "x":
        arrays = [array for series in chart.series for array in (series.x, series.x_end)]
        arrays.append(np.array([marker.x for marker in chart.markers]))
    else:
        arrays = [array for series in chart.series if not series.on_right_axis for array in (series.y, series.y_end)]
    values = np.concatenate([np.zeros(0), *(array for array in arrays if array is not None)])
    return values[np.isfinite(values)]


def _span(chart: Chart, direction: Direction) -> Span:
    axis = chart.x if direction == "x" else chart.y
    if axis.categories:
        return Span(-0.6, len(axis.categories) - 0.4)
    values = plotted(axis, axis.limits or _values(chart, direction))
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if axis.limits and Span(low, high).can_be_drawn:
        return Span(low, high)
    if axis.logarithmic:
        low = max(low, high - _MOST_DECADES[direction])
        least = 0.3 if direction == "y" and any(each.style is Style.BLOCKS for each in chart.series) else 0.0
    else:
        least = 0.6 if axis.whole_numbers and axis.scale is not Scale.YEAR else 0.0
    margin = max(0.03 * (high - low), least)
    if not Span(low - margin, high + margin).can_be_drawn:
        margin = 86_400 if axis.scale is Scale.DATE else max(0.1 * abs(high), 0.5 * (high == 0))
    return Span(low - margin, high + margin)
