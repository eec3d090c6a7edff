"""A view of a chart as pyqtgraph's items.

The plot always runs from 0 to `SIZE`. In the data's own units, dates and billions would lose their digits in the
transformations of an SVG or PDF file.
"""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from agloss.analyses.framework.charts import Marker, Series, Stripe, Style, Tone
from agloss.core.arrays import Floats
from agloss.render.charts.axes import AxisItem
from agloss.render.charts.frame import View
from agloss.render.charts.legend import Shape, Swatch
from agloss.render.charts.placing import Placed, place, place_x, place_y
from agloss.render.palette import Colours
from agloss.text import formatting
from agloss.text.language import _

SIZE = 1000
_MOST_HEADS = 300
_FEW_POINTS = 30
_LINES = {Style.LINE: Qt.PenStyle.SolidLine, Style.DASHES: Qt.PenStyle.DashLine}


class Drawing:
    def __init__(self, view: View, colours: Colours, font: QFont, pen_scale: float = 1.0) -> None:
        """Pens are measured in the device's pixels, so a finer device needs a `pen_scale`."""
        self._view, self._colours, self._font, self._pen_scale = view, colours, font, pen_scale
        self.swatches: list[Swatch] = []
        chart = view.chart
        axes = {"bottom": AxisItem(chart.x, view.x, "bottom", font), "left": AxisItem(chart.y, view.y, "left", font)}
        if chart.right:
            axes["right"] = AxisItem(chart.right, view.right, "right", font)
        self.plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self.plot.hideButtons()
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.setRange(xRange=(0, SIZE), yRange=(0, SIZE), padding=0)
        for side, axis in axes.items():
            axis.setPen(self._pen(QColor(colours.faint)))
            axis.setTextPen(colours.third if side == "right" else colours.text)
        if not chart.stripes:
            axes["bottom" if chart.y.categories else "left"].setGrid(35)

        for index, stripe in enumerate(chart.stripes):
            self._draw_stripe(stripe, shaded=index % 2 == 1)
        placed = [place(view, series) for series in chart.series]
        self._points_in_view = sum(each.in_view.sum() for each in placed if each.series.style is Style.POINTS)
        for each in placed:
            self._draw_series(each)
        for marker in chart.markers:
            self._draw_marker(marker)
        if hidden := sum(each.hidden for each in placed):
            text = _("Zero or less, and so not on a log axis: {count}").format(count=formatting.exact(hidden))
            self.swatches.append(Swatch(text, QColor(), Shape.NONE))

    def _pen(self, colour: QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
        return pg.mkPen(colour, width=width * self._pen_scale, style=style)

    def _colour(self, series: Series, opacity: float = 1.0) -> QColor:
        return self._colours.of(series.tone if series.shade is None else series.shade, opacity)

    def _draw_series(self, placed: Placed) -> None:
        series = placed.series
        if not len(placed.x):
            return
        if series.style in (Style.AREA, Style.BAND):
            colour, shape = self._draw_area(placed), Shape.BOX
        elif series.style in _LINES:
            colour, shape = self._draw_line(placed), Shape.LINE if series.style is Style.LINE else Shape.DASHES
        elif series.style in (Style.BARS, Style.BLOCKS):
            colour, shape = self._draw_blocks(placed), Shape.BOX
        elif series.style is Style.POINTS:
            colour, shape = self._draw_points(placed), Shape.DOT
        else:
            colour, shape = self._draw_segments(placed), Shape.LINE if series.style is Style.SEGMENTS else Shape.BOX
        for index in np.flatnonzero(placed.in_view) if series.captions else ():
            self._write(series.captions[placed.kept[index]], placed.x[index], placed.y[index], colour)
        if series.label and series.label not in [swatch.label for swatch in self.swatches]:
            self.swatches.append(Swatch(series.label, colour, shape))

    def _draw_area(self, placed: Placed) -> QColor:
        colour = self._colour(placed.series, 0.12 if placed.series.tone is Tone.NEUTRAL else 0.25)
        x, y = placed.x, placed.y
        if placed.series.style is Style.AREA:
            x, y = np.append(x, x[[-1, 0]]), np.append(y, [0, 0])
        self._add_path(pg.arrayToQPath(SIZE * x, SIZE * y), pg.mkPen(None), colour)
        return colour

    def _draw_line(self, placed: Placed) -> QColor:
        colour, style = self._colour(placed.series), placed.series.style
        pen = self._pen(colour, 2 if style is Style.LINE else 1.5, _LINES[style])
        self.plot.addItem(pg.PlotCurveItem(SIZE * placed.x, SIZE * placed.y, pen=pen, antialias=True))
        return colour

    def _draw_blocks(self, placed: Placed) -> QColor:
        colour, path = self._colour(placed.series, 0.75), QPainterPath()
        corners = SIZE * np.clip([placed.x, placed.y, placed.x_end, placed.y_end], -0.01, 1.01)
        for left, bottom, right, top in corners.T.tolist():
            # A gap sets neighbours apart. An outline would hide the lowest bars.
            gap = min(0.05 * (right - left), 1.2)
            if left != right and bottom != top:
                path.addRect(QRectF(left + gap, bottom, right - left - 2 * gap, top - bottom))
        self._add_path(path, pg.mkPen(None), colour)
        return colour

    def _draw_points(self, placed: Placed) -> QColor:
        x, y = placed.x[placed.in_view], placed.y[placed.in_view]
        few = self._points_in_view <= _MOST_HEADS
        self._add_dots(
            x,
            y,
            9 if self._points_in_view <= _FEW_POINTS else 6 if few else 4,
            self._colour(placed.series, 0.85 if few else 0.55),
        )
        return self._colour(placed.series)

    def _draw_segments(self, placed: Placed) -> QColor:
        series, colour = placed.series, self._colour(placed.series)
        is_stem = series.style is Style.STEMS
        faded = is_stem and series.tone is Tone.MAIN and np.count_nonzero(placed.in_view) > 1000
        pen = self._pen(self._colour(series, 0.45) if faded else colour, 1 if is_stem else 2)
        x, y = (
            SIZE * np.clip(np.column_stack(ends).ravel(), -0.01, 1.01)
            for ends in ((placed.x, placed.x_end), (placed.y, placed.y_end))
        )
        self.plot.addItem(pg.PlotCurveItem(x, y, connect="pairs", pen=pen, antialias=False))
        if series.style is not Style.SEGMENTS and np.count_nonzero(placed.in_view) <= _MOST_HEADS:
            self._add_dots(placed.x[placed.in_view], placed.y[placed.in_view], 5 if is_stem else 7, colour)
        return colour

    def _draw_marker(self, marker: Marker) -> None:
        is_plain = marker.tone is Tone.NEUTRAL
        colour = QColor(self._colours.text) if is_plain else self._colours.of(marker.tone)
        across = float(place_x(self._view, marker.x))
        if 0 <= across <= 1:
            pen = self._pen(colour, 1.5, Qt.PenStyle.SolidLine if is_plain else Qt.PenStyle.DashLine)
            self.plot.addItem(pg.PlotCurveItem([SIZE * across] * 2, [0, SIZE], pen=pen, antialias=True))
        self.swatches.append(Swatch(marker.label, colour, Shape.LINE if is_plain else Shape.DASHES))

    def _draw_stripe(self, stripe: Stripe, *, shaded: bool) -> None:
        bottom, top = SIZE * np.clip(np.nan_to_num(place_y(self._view, [stripe.bottom, stripe.top])), 0, 1)
        path = QPainterPath()
        path.addRect(QRectF(0, bottom, SIZE, top - bottom))
        self._add_path(path, pg.mkPen(None), self._colours.of(Tone.NEUTRAL, 0.2 if shaded else 0.05))
        if top - bottom > 0.05 * SIZE:
            self._add_text(pg.TextItem(stripe.label, self._colours.text, anchor=(1, 0.5)), SIZE, (bottom + top) / 2)

    def _write(self, caption: str, x: float, y: float, colour: QColor) -> None:
        if caption:
            # Anchored by where it stands, so that a caption near either edge stays inside the plot.
            text = pg.TextItem(caption, colour, anchor=(x, 1.15), fill=self._colours.background)
            self._add_text(text, SIZE * x, SIZE * y)

    def _add_text(self, text: Any, x: float, y: float) -> None:
        text.setFont(self._font)
        text.setPos(x, y)
        text.setZValue(10)
        self.plot.addItem(text)

    def _add_path(self, path: QPainterPath, pen: Any, fill: QColor) -> None:
        item = QGraphicsPathItem(path)
        item.setPen(pen)
        item.setBrush(fill)
        self.plot.addItem(item)

    def _add_dots(self, x: Floats, y: Floats, size: float, colour: QColor) -> None:
        """As strokes of no length with round ends, which Qt paints and exports in one call however many they are."""
        pen = self._pen(colour, size)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        across = np.column_stack([SIZE * x, SIZE * x + 0.02]).ravel()
        dots = pg.PlotCurveItem(across, np.repeat(SIZE * y, 2), connect="pairs", pen=pen, antialias=True)
        dots.setSegmentedLineMode("on")
        self.plot.addItem(dots)
