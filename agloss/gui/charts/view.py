"""A chart with a read-out under the pointer, zooming, and a context menu."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QFrame, QRubberBand

from agloss.analyses.framework.charts import Chart, Handle, Style
from agloss.gui.actions import Action, Actions, Menu
from agloss.gui.charts.range_dialog import RangeDialog
from agloss.gui.files.exports import Exports, chart_kinds
from agloss.gui.files.printing import print_chart
from agloss.gui.widgets import Label
from agloss.render.charts.frame import Direction, View, unplotted
from agloss.render.charts.placing import place_x
from agloss.render.charts.readout import Pointer, Readout
from agloss.render.charts.widget import ChartWidget
from agloss.text.language import _

_LEAST_DRAG = 8
_MIDDLE = QPointF(0.5, 0.5)
_ZOOM_KEYS = {Qt.Key.Key_Plus: 2, Qt.Key.Key_Equal: 2, Qt.Key.Key_Minus: 0.5}
_PAN_KEYS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class ChartView(ChartWidget):
    dragged = Signal(str, float)  # an option, and the value for it

    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._whole: View | None = None
        self._reader: Readout | None = None
        self._pressed: QPoint | None = None
        self._held: Handle | None = None
        self._about = _MIDDLE
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._guide = QFrame(self, frameShape=QFrame.Shape.VLine)
        self._guide.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._guide.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self._guide.hide()
        self.readout = _read_out_label(self)
        self.menu_actions = Actions(self, before=self._hide_read_out)
        self.menu = self.menu_actions.build(_context_menu(self, exports))

    @property
    def shown(self) -> View:
        assert self.view
        return self.view

    @property
    def is_changed(self) -> bool:
        view, whole = self.shown, self._whole
        return whole is not None and (view.chart is not whole.chart or (view.x, view.y) != (whole.x, whole.y))

    def show_chart(self, chart: Chart) -> None:
        """A chart whose marker can be dragged keeps its zoom and scales, so that it does not move under the pointer."""
        earlier, was_changed = self.view, self.view and self.is_changed
        self._whole = view = View.whole(chart)
        is_same = earlier and earlier.chart.caption == chart.caption and any(each.handle for each in chart.markers)
        if earlier and is_same and (self._held or was_changed):
            view = replace(earlier, chart=replace(chart, x=earlier.chart.x, y=earlier.chart.y))
        self.show_view(view)

    def show_view(self, view: View) -> None:
        super().show_view(view)
        self._reader = None
        self._hide_read_out()

    def reset(self) -> None:
        if self._whole:
            self.show_view(self._whole)

    def zoom(self, factor: float) -> None:
        """About the place where the menu was opened."""
        self.show_view(self.shown.zoomed(factor, self._about.x(), self._about.y()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.view:
            by_mouse = event.reason() is QContextMenuEvent.Reason.Mouse
            self._about = self._share(event.pos()) if by_mouse else _MIDDLE
            self._hide_read_out()
            self.menu.popup(event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_drag = self.view and event.button() is Qt.MouseButton.LeftButton
        self._held = self._handle_at(event.position().toPoint()) if is_drag else None
        self._pressed = event.position().toPoint() if is_drag and not self._held else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed is not None:
            self._band.setGeometry(QRect(self._pressed, point).normalized() & self.plot_area.toRect())
            self._band.show()
        if self._held:
            place = unplotted(self.shown.chart.x, self.shown.x.at(self._share(point).x()))
            self.dragged.emit(self._held.option, float(f"{np.interp(place, self._held.places, self._held.values):.3g}"))
        if self.view:
            is_over_handle = self._held or self._handle_at(point)
            self.viewport().setCursor(Qt.CursorShape.SplitHCursor if is_over_handle else Qt.CursorShape.ArrowCursor)
            self._read_out(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A drag that is all but level, or all but upright, zooms one axis only."""
        start, self._pressed, self._held = self._pressed, None, None
        self._band.hide()
        if start is None:
            return
        view, moved = self.shown, event.position().toPoint() - start
        first, last = self._share(start), self._share(event.position().toPoint())
        if abs(moved.x()) >= _LEAST_DRAG:
            view = view.with_span("x", view.x.part(*sorted((first.x(), last.x()))))
        if abs(moved.y()) >= _LEAST_DRAG:
            view = view.with_span("y", view.y.part(*sorted((first.y(), last.y()))))
        if view is not self.view:
            self.show_view(view)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset()

    def leaveEvent(self, event: Any) -> None:
        self._hide_read_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Without Ctrl, the wheel scrolls the report that the chart is in."""
        if self.view and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._about = self._share(event.position().toPoint())
            self.zoom(1.25 ** (event.angleDelta().y() / 120))
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self.view and key in _ZOOM_KEYS:
            self._about = _MIDDLE
            self.zoom(_ZOOM_KEYS[key])
        elif key is Qt.Key.Key_0:
            self.reset()
        elif self.view and key in _PAN_KEYS and self.is_changed:
            self.show_view(self.shown.moved(*_PAN_KEYS[key]))
        else:
            event.ignore()

    def _handle_at(self, point: QPoint) -> Handle | None:
        for marker in self.shown.chart.markers:
            apart = abs(place_x(self.shown, marker.x) - self._share(point).x()) * self.plot_area.width()
            if marker.handle and apart <= _LEAST_DRAG:
                return marker.handle
        return None

    def _share(self, point: QPoint) -> QPointF:
        """From the plot's bottom left corner, and never outside it."""
        area, inside = self.plot_area, self.mapToScene(point)
        across, up = (inside.x() - area.left()) / area.width(), (area.bottom() - inside.y()) / area.height()
        return QPointF(min(max(across, 0), 1), min(max(up, 0), 1))

    def _hide_read_out(self) -> None:
        self.readout.hide()
        self._guide.hide()

    def _read_out(self, point: QPoint) -> None:
        area, label = self.plot_area, self.readout
        if not area.contains(self.mapToScene(point)):
            self._hide_read_out()
            return
        self._guide.setGeometry(point.x(), round(area.top()), 1, round(area.height()))
        self._guide.setVisible(any(series.style is Style.LINE for series in self.shown.chart.series))
        label.show()
        self._reader = self._reader or Readout(self.shown)
        share = self._share(point)
        label.setText(self._reader.at(Pointer(share.x(), share.y(), area.width(), area.height())))
        label.adjustSize()
        left = point.x() + 16 if point.x() + 16 + label.width() < self.width() else point.x() - 12 - label.width()
        top = point.y() + 16 if point.y() + 16 + label.height() < self.height() else point.y() - 8 - label.height()
        label.move(max(left, 0), max(top, 0))


def _read_out_label(chart: ChartView) -> Label:
    label = Label(wrap=False)
    label.setParent(chart)
    label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    label.setAutoFillBackground(True)
    label.setBackgroundRole(QPalette.ColorRole.Window)
    label.setFrameShape(QFrame.Shape.StyledPanel)
    label.setMargin(4)
    label.hide()
    return label


def _context_menu(chart: ChartView, exports: Exports) -> Menu:
    def scale(direction: Direction, title: str) -> Action:
        def is_logarithmic() -> bool:
            return chart.shown.axis(direction).logarithmic

        def toggle() -> None:
            chart.show_view(chart.shown.rescaled(direction, logarithmic=not is_logarithmic()))

        def is_possible() -> bool:
            return chart.shown.can_be_logarithmic(direction)

        return Action(f"log-{direction}", title, toggle, None, is_possible, is_logarithmic)

    def save(extension: str) -> None:
        exports.save_chart(chart.shown, extension)

    saving = [
        Action(f"save-{extension[1:]}", _("Save as {kind}…").format(kind=kind), partial(save, extension))
        for extension, kind in chart_kinds().items()
    ]
    items = [
        Action("zoom-in", _("Zoom &in"), partial(chart.zoom, 2), "+"),
        Action("zoom-out", _("Zoom &out"), partial(chart.zoom, 0.5), "-", lambda: chart.is_changed),
        Action("reset", _("&Reset the view"), chart.reset, "0", lambda: chart.is_changed),
        None,
        scale("x", _("Log scale &across")),
        scale("y", _("Log scale &up")),
        Action("range", _("A&xis range…"), lambda: RangeDialog(chart, chart.shown, chart.show_view).open()),
        None,
        Action("copy-chart", _("&Copy"), lambda: exports.copy_chart(chart.shown)),
        *saving,
        Action("save-data", _("Save its &data…"), lambda: exports.save_chart_data(chart.shown)),
        Action("print-chart", _("&Print…"), lambda: print_chart(chart, chart.shown)),
    ]
    return Menu("", items, topic="charts.md")
