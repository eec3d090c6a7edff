"""An axis with a span and ticks of its own, whatever the plot's coordinates are."""

import html
from itertools import pairwise
from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF

from agloss.analyses.framework.charts import Axis, Scale
from agloss.render.charts.frame import Span
from agloss.render.charts.ticks import Ticks, choose_ticks
from agloss.text.messages import shortened

# How far a label may stick out past the right end of its axis.
_MARGIN = 12
_TICK = 4
_SMALLEST_TITLE = 0.75


class AxisItem(pg.AxisItem):
    def __init__(self, axis: Axis, span: Span, side: str, font: QFont) -> None:
        self._axis, self._span, self._metrics = axis, span, QFontMetricsF(font)
        self._font, self._title = font, ""
        self.ticks: Ticks = {}
        super().__init__(side)
        self.setStyle(tickLength=_TICK, hideOverlappingLabels=False, maxTickLevel=0, tickFont=font)
        self._title = shortened(axis.title, 70)
        self.setLabel(html.escape(self._title))
        self.enableAutoSIPrefix(False)
        self.label.setFont(font)
        self.setRange(span.low, span.high)
        # pyqtgraph would measure the labels only as it paints them, which is too late for a chart painted once.
        title = (self._metrics.height() + 8) * bool(axis.title)
        if side == "bottom":
            lines = 2 if axis.scale is Scale.RETURN_PERIOD else 1
            self.setHeight(lines * self._metrics.height() + title + 6)
        else:
            self.setWidth(max(self._widest(self._ticks_for(pixels)) for pixels in (150, 400, 1000)) + title + 12)

    def resizeEvent(self, event: Any = None) -> None:
        """A title that is longer than an upright axis gets smaller letters."""
        if self.orientation != "bottom" and self._title and self.label is not None:
            share = (self.size().height() + _MARGIN) / self._metrics.horizontalAdvance(self._title)
            font = QFont(self._font)
            if share < 1:
                font.setPixelSize(round(QFontInfo(self._font).pixelSize() * max(share, _SMALLEST_TITLE)))
            self.label.setFont(font)
        super().resizeEvent(event)

    def linkedViewChanged(self, view: Any, newRange: Any = None) -> None:
        self.setRange(self._span.low, self._span.high)

    def boundingRect(self) -> Any:
        """With room for the labels at both ends, which pyqtgraph would otherwise leave out."""
        return super().boundingRect().adjusted(-60, -8, _MARGIN + 4, 8)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        across = self.orientation == "bottom"
        pixels = self.geometry().width() if across else self.geometry().height()
        self.ticks = {
            position: label
            for position, label in self._ticks_for(pixels).items()
            if not across or self._overhang(label, pixels * self._span.share(position), pixels) <= _MARGIN
        }
        return [(self._span.length, list(self.ticks))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.ticks[value] for value in values]

    def _overhang(self, label: str, middle: float, pixels: float) -> float:
        half = self._width(label) / 2
        return max(middle + half - pixels, half - middle - self.geometry().left() + _MARGIN)

    def _ticks_for(self, pixels: float) -> Ticks:
        ticks = choose_ticks(self._axis, self._span, pixels, self._room)
        return self._thinned(ticks, pixels) if self._axis.categories and self.orientation == "bottom" else ticks

    def _thinned(self, ticks: Ticks, pixels: float) -> Ticks:
        """Every second name, or every third, where neighbours would touch."""
        names = list(ticks.items())
        for stride in range(1, len(names)):
            widths = [self._width(name) for _position, name in names[::stride]]
            if max(map(sum, pairwise(widths))) / 2 + _TICK <= stride * pixels / self._span.length:
                return dict(names[::stride])
        return dict(names[:1])

    def _widest(self, ticks: Ticks) -> float:
        return max(map(self._width, ticks.values()), default=0)

    def _width(self, label: str) -> float:
        return max(map(self._metrics.horizontalAdvance, label.split("\n")))

    def _room(self, ticks: Ticks) -> float:
        spare = 0 if self._axis.logarithmic else 12
        return (self._widest(ticks) + 16 if self.orientation == "bottom" else 1.4 * self._metrics.height()) + spare
