"""What a chart says at the pointer."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.charts import Axis, Scale, Style
from agloss.data.parsing.dates import iso
from agloss.render.charts.frame import View, unplotted
from agloss.render.charts.placing import Placed, place
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import shortened

_NEAR_PIXELS = 12
_SINGLE_VALUES = (Style.POINTS, Style.STEMS, Style.ATOMS)


@dataclass(frozen=True)
class Pointer:
    """In shares of the plot, whose size is in pixels."""

    x: float
    y: float
    width: float
    height: float


class Readout:
    def __init__(self, view: View) -> None:
        self._view = view
        self._placed = [each for series in view.chart.series if len((each := place(view, series)).kept)]

    def at(self, pointer: Pointer) -> str:
        """A point near the pointer; else the block under it; else the curves above and below it."""
        lines = self._point(pointer) or self._block(pointer) or self._curves(pointer) or self._position(pointer)
        return "\n".join(lines)

    def _of_style(self, *styles: Style) -> list[Placed]:
        return [each for each in self._placed if each.series.style in styles]

    def _point(self, pointer: Pointer) -> list[str]:
        nearest, lines = float(_NEAR_PIXELS), []
        for placed in self._of_style(*_SINGLE_VALUES):
            across, up = (placed.x - pointer.x) * pointer.width, (placed.y - pointer.y) * pointer.height
            # Anywhere on a stem will do, but its head comes first.
            distances = np.hypot(across, up if placed.series.style is Style.POINTS else np.minimum(up, 0.01 * up))
            if distances.min() < nearest:
                nearest, lines = distances.min(), self._describe(placed, int(distances.argmin()))
        return lines

    def _block(self, pointer: Pointer) -> list[str]:
        found: list[tuple[float, Placed, int]] = []
        for placed in self._of_style(Style.BLOCKS, Style.BARS):
            across = np.maximum(placed.x - pointer.x, pointer.x - placed.x_end)
            bottom, top = np.sort([placed.y, placed.y_end], axis=0)
            up = np.maximum(bottom - pointer.y, pointer.y - top)
            # Along a bar's own direction, the pointer may be beyond its end.
            beside, along = (up, across) if self._view.chart.y.categories else (across, up)
            candidates = np.flatnonzero((beside <= 0) & (top > bottom))
            found += [(along[index], placed, index) for index in candidates.tolist()]
        return self._describe(*min(found, key=lambda each: each[0])[1:]) if found else []

    def _curves(self, pointer: Pointer) -> list[str]:
        chart, lines = self._view.chart, []
        for placed in self._of_style(Style.LINE, Style.DASHES, Style.BAND):
            heights = [value_text(chart.y, self._y(share)) for share in _crossings(placed, pointer.x)]
            if heights:
                text = _("{low} to {high}").format(low=heights[0], high=heights[-1]) if len(heights) > 1 else heights[0]
                lines.append(_entry(placed.series.label or chart.y.title, text))
        title = "" if chart.x.scale is Scale.RETURN_PERIOD else chart.x.title
        heading = [_entry(title, value_text(chart.x, self._x(pointer.x)))]
        # With labels of their own, the curves need their axis named.
        named = [chart.y.title] * any(each.series.label for each in self._of_style(Style.LINE, Style.BAND))
        return heading + named + lines if lines else []

    def _position(self, pointer: Pointer) -> list[str]:
        chart = self._view.chart
        position = ((chart.x, self._x(pointer.x)), (chart.y, self._y(pointer.y)))
        return [_("The pointer is at"), *(_entry(axis.title, value_text(axis, value)) for axis, value in position)]

    def _describe(self, placed: Placed, index: int) -> list[str]:
        chart, series, point = self._view.chart, placed.series, placed.kept[index]
        if series.tips:
            return [series.tips[point]]
        y_axis = chart.right if series.on_right_axis and chart.right else chart.y
        lines = [shortened(series.label, 50)] if series.label else []
        for axis, values in ((chart.x, series.x), (y_axis, series.y)):
            lines.append(_entry(axis.title, value_text(axis, values[point], in_full=axis.scale is Scale.NUMBER)))
        return lines

    def _x(self, share: float) -> float:
        return unplotted(self._view.chart.x, self._view.x.at(share))

    def _y(self, share: float) -> float:
        return unplotted(self._view.chart.y, self._view.y.at(share))


def value_text(axis: Axis, value: float, *, in_full: bool = False) -> str:
    if axis.categories:
        return axis.categories[int(np.clip(round(value), 0, len(axis.categories) - 1))]
    if axis.scale is Scale.DATE:
        return formatting.date(iso(np.datetime64(int(value // 86_400), "D")))
    if axis.scale is Scale.YEAR:
        return f"{np.floor(value):.0f}"
    if axis.scale is Scale.PERCENT:
        return formatting.percent(value, 3)
    if axis.scale is Scale.RETURN_PERIOD and value >= 1:
        text = _("Exceeded once in {periods} {unit}: a chance of {chance}")
        return text.format(
            unit=axis.unit or _("periods"), periods=formatting.number(value, 3), chance=formatting.percent(1 / value, 3)
        )
    return formatting.exact(value) if in_full and value == float(f"{value:.11g}") else formatting.number(value)


def _entry(title: str, text: str) -> str:
    return f"{shortened(title, 50)}: {text}" if title else text


def _crossings(placed: Placed, across: float) -> list[float]:
    """The heights at which a curve, or a band's outline, crosses the vertical; rising."""
    x, y = placed.x, placed.y
    if placed.series.style is Style.BAND:
        x, y = np.append(x, x[0]), np.append(y, y[0])
    before = np.flatnonzero((x[:-1] <= across) != (x[1:] <= across))
    share = (across - x[before]) / (x[before + 1] - x[before])
    return sorted((y[before] + share * (y[before + 1] - y[before])).tolist())
