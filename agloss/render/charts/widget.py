"""A chart in a widget. The screen and every export are drawn by this one."""

from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.charts import Chart
from agloss.render.charts.drawing import Drawing
from agloss.render.charts.frame import View
from agloss.render.charts.legend import Legend
from agloss.render.palette import Colours, colours_for


class ChartWidget(pg.GraphicsLayoutWidget):
    view: View | None = None
    plot: Any = None

    def __init__(
        self, parent: QWidget | None = None, colours: Colours | None = None, pen_scale: float | None = None
    ) -> None:
        """Without `colours` it follows the palette, and without `pen_scale` the screen's density."""
        self._colours, self._pen_scale = colours, pen_scale
        super().__init__(parent)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.setContentsMargins(2, 2, 14, 2)
        self.ci.setSpacing(2)

    @property
    def chart(self) -> Chart | None:
        return self.view.chart if self.view else None

    @property
    def plot_area(self) -> QRectF:
        return self.plot.vb.mapRectToScene(self.plot.vb.rect())

    def show_chart(self, chart: Chart) -> None:
        self.show_view(View.whole(chart))

    def show_view(self, view: View) -> None:
        palette = self.palette()
        colours = self._colours or replace(colours_for(palette), background=palette.base().color().name())
        self.view = view
        self.setAccessibleName(view.chart.caption)
        self.setBackground(colours.background)
        self.ci.clear()
        drawing = Drawing(view, colours, self.font(), self._pen_scale or self.devicePixelRatio())
        self.plot, self.legend = drawing.plot, Legend(drawing.swatches, colours.text, self.font())
        self.ci.addItem(self.legend, row=0, col=0)
        self.ci.addItem(self.plot, row=1, col=0)
        # While the legend was alone in it, the layout shrank to the legend's height.
        self.ci.layout.invalidate()
        self.ci.setGeometry(self.range)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange) and self.view:
            self.show_view(self.view)
        super().changeEvent(event)
