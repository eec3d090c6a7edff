"""A chart description, drawn with pyqtgraph."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QWidget

from agloss.analyses.charts import Axis, Chart, Marker, Scale, Series, Stripe, Style, Tone
from agloss.core.arrays import Floats
from agloss.render.axes import make_axis, plotted
from agloss.render.legend import Legend, Swatch
from agloss.render.palette import Colours, colours_for


class ChartWidget(pg.GraphicsLayoutWidget):
    chart: Chart | None = None
    plot: Any = None

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.setContentsMargins(2, 2, 14, 2)
        self.ci.setSpacing(2)

    def show_chart(self, chart: Chart) -> None:
        colours = colours_for(self.palette())
        self.chart = chart
        self.setAccessibleName(f"{chart.name}: {chart.title}")
        self.setBackground(colours.background)
        self.ci.clear()
        drawing = _Drawing(chart, colours)
        self.plot = drawing.plot
        self.ci.addItem(Legend(drawing.swatches, colours.text), row=0, col=0)
        self.ci.addItem(self.plot, row=1, col=0)
        # While the legend was alone in it, the layout shrank to the legend's height.
        self.ci.layout.invalidate()
        self.ci.setGeometry(self.range)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the report that the chart is in."""
        event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.show_chart(self.chart)
        super().changeEvent(event)


class _Drawing:
    def __init__(self, chart: Chart, colours: Colours) -> None:
        self._chart, self._colours = chart, colours
        self.swatches: list[Swatch] = []
        axes = {"bottom": chart.x, "left": chart.y} | ({"right": chart.right} if chart.right else {})
        self.plot = pg.PlotItem(
            axisItems={side: make_axis(axis, side) for side, axis in axes.items()}, enableMenu=False
        )
        self.plot.hideButtons()
        self.plot.setMouseEnabled(x=False, y=False)
        for side, axis in axes.items():
            self._style_axis(side, axis)

        across = [series.x for series in chart.series] + [np.array([marker.x for marker in chart.markers])]
        self._left, self._right = _range(chart.x, across)
        if chart.stripes:
            # A margin for their labels, clear of the data.
            self._right += 0.1 * (self._right - self._left)
        self._bottom, self._top = _range(chart.y, [series.y for series in chart.series])
        self._right_scale = chart.right.limits[1] / self._top if chart.right and chart.right.limits else 1.0
        self.plot.getAxis("right").setScale(self._right_scale)
        self.plot.setRange(xRange=(self._left, self._right), yRange=(self._bottom, self._top), padding=0)

        for index, stripe in enumerate(chart.stripes):
            self._draw_stripe(stripe, shaded=index % 2 == 1)
        for series in chart.series:
            self._draw_series(series)
        for marker in chart.markers:
            self._draw_marker(marker)

    def _style_axis(self, side: str, axis: Axis) -> None:
        item = self.plot.getAxis(side)
        self.plot.showAxis(side)
        item.setPen(self._colours.faint)
        item.setTextPen(self._colours.third if side == "right" else self._colours.text)
        item.setLabel(html.escape(axis.title))
        item.enableAutoSIPrefix(False)
        item.setStyle(tickLength=4, hideOverlappingLabels=False, maxTickLevel=0)
        if side == "left" and not self._chart.stripes:
            item.setGrid(35)

    def _draw_series(self, series: Series) -> None:
        x, y = plotted(self._chart.x, series.x), plotted(self._chart.y, series.y)
        y = y / self._right_scale if series.on_right_axis else y
        shown = np.isfinite(x) & np.isfinite(y)
        colour = self._colours.of(series.tone)
        if series.style is Style.BAND:
            x, shown = np.where(np.isnan(x), self._left, x), np.isfinite(y)
        x, y = x[shown], y[shown]
        if not len(x):
            return
        if series.style in (Style.AREA, Style.BAND):
            colour = self._colours.of(series.tone, 0.12 if series.tone is Tone.NEUTRAL else 0.25)
            level = "enclosed" if series.style is Style.BAND else self._bottom
            self.plot.addItem(pg.PlotCurveItem(x, y, pen=None, brush=colour, fillLevel=level, antialias=True))
        elif series.style is Style.LINE:
            self.plot.addItem(pg.PlotCurveItem(x, y, pen=pg.mkPen(colour, width=2), antialias=True))
        elif series.style is Style.BARS:
            bars = pg.BarGraphItem(
                x=x, height=y, width=0.8, brush=self._colours.of(series.tone, 0.7), pen=pg.mkPen(None)
            )
            self.plot.addItem(bars)
        else:
            self._draw_stems(series, x, y)
        for caption, left, height in zip(
            np.array(series.captions)[shown] if series.captions else (), x, y, strict=False
        ):
            self._write(caption, left, height, colour)
        if series.label:
            self.swatches.append(Swatch(series.label, colour, filled=series.style is not Style.LINE))

    def _draw_stems(self, series: Series, x: Floats, y: Floats) -> None:
        is_atom = series.style is Style.ATOMS
        colour = self._colours.of(series.tone)
        faded = not is_atom and series.tone is Tone.MAIN and len(x) > 1000
        pen = pg.mkPen(self._colours.of(series.tone, 0.45) if faded else colour, width=2 if is_atom else 1)
        ends = np.column_stack([np.full(len(y), self._bottom), y]).ravel()
        self.plot.addItem(pg.PlotCurveItem(np.repeat(x, 2), ends, connect="pairs", pen=pen, antialias=False))
        if len(x) <= 300:
            self.plot.addItem(pg.ScatterPlotItem(x, y, size=7 if is_atom else 5, brush=colour, pen=None))

    def _draw_marker(self, marker: Marker) -> None:
        colour = self._colours.text if marker.tone is Tone.NEUTRAL else self._colours.of(marker.tone)
        style = Qt.PenStyle.SolidLine if marker.tone is Tone.NEUTRAL else Qt.PenStyle.DashLine
        pen = pg.mkPen(colour, width=1.5, style=style)
        self.plot.addItem(pg.InfiniteLine(float(plotted(self._chart.x, marker.x)), pen=pen))
        self.swatches.append(Swatch(marker.label, pen.color(), filled=False, style=style))

    def _draw_stripe(self, stripe: Stripe, *, shaded: bool) -> None:
        bottom, top = plotted(self._chart.y, [stripe.bottom, stripe.top])
        brush = self._colours.of(Tone.NEUTRAL, 0.2 if shaded else 0.05)
        band = pg.LinearRegionItem((bottom, top), "horizontal", brush, pg.mkPen(None), movable=False)
        band.setZValue(-10)
        self.plot.addItem(band)
        label = pg.TextItem(stripe.label, self._colours.text, anchor=(1, 0.5))
        label.setPos(self._right, (bottom + top) / 2)
        label.setZValue(10)
        if top - bottom > 0.05 * (self._top - self._bottom):
            self.plot.addItem(label)

    def _write(self, caption: str, x: float, y: float, colour: Any) -> None:
        if caption:
            # Anchored by where it stands, so that a caption near either edge stays inside the plot.
            across = (x - self._left) / (self._right - self._left)
            text = pg.TextItem(caption, colour, anchor=(across, 1.15), fill=self._colours.background)
            text.setPos(x, y)
            text.setZValue(10)
            self.plot.addItem(text)


def _range(axis: Axis, arrays: list[Floats]) -> tuple[float, float]:
    values = plotted(axis, axis.limits or np.concatenate(arrays))
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if axis.limits and high > low:
        return low, high
    least = 0.6 if axis.whole_numbers and axis.scale is not Scale.YEAR else 0
    margin = max(0.03 * (high - low), least) or max(0.1 * abs(high), 0.5 * (high == 0))
    return low - margin, high + margin
