"""Typing the ends of a chart's axes."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from agloss.analyses.framework.charts import Axis, Scale
from agloss.gui.forms.typed_text import typed_date, typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import MARGIN, Bar, Label, column, ok_and_cancel, tooltip
from agloss.render.charts.frame import Direction, Span, View, plotted, unplotted
from agloss.render.charts.readout import value_text
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, shortened


class RangeDialog(QDialog):
    def __init__(self, parent: QWidget, view: View, show: Callable[[View], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Axis range"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self._view, self._show = view, show
        self.ends: dict[Direction, tuple[QLineEdit, QLineEdit]] = {}
        grid = QGridLayout()
        for direction in view.directions:
            axis, span, line = view.axis(direction), view.span(direction), grid.rowCount()
            self.ends[direction] = QLineEdit(_text(axis, span.low)), QLineEdit(_text(axis, span.high))
            grid.addWidget(Label(shortened(axis.title, 70), bold=True), line, 0, 1, 4)
            for place, (label, end) in enumerate(zip((_("From"), _("To")), self.ends[direction], strict=True)):
                end.setAccessibleName(f"{axis.title}: {label}")
                end.setToolTip(tooltip(_("An end of the axis. Write a date as 2020-01-31.")))
                grid.addWidget(Label(label, wrap=False), line + 1, 2 * place)
                grid.addWidget(end, line + 1, 2 * place + 1)
        self.error = Bar("error")
        self.setLayout(column(grid, self.error, None, ok_and_cancel(self), margin=MARGIN, spacing=MARGIN))
        offer_help(self, "charts.md")

    def accept(self) -> None:
        view = self._view
        for direction, ends in self.ends.items():
            axis = view.axis(direction)
            try:
                view = view.with_span(direction, _span(axis, view.span(direction), ends))
            except InputError as error:
                self.error.say(f"{shortened(axis.title, 70)}: {error}")
                return
        self._show(view)
        super().accept()


def _text(axis: Axis, position: float) -> str:
    value = unplotted(axis, position)
    if axis.scale is Scale.DATE:
        return value_text(axis, value)
    if axis.scale is Scale.PERCENT:
        return formatting.number(100 * value) + "%"
    return formatting.exact(round(value, 2), grouped=False) if axis.scale is Scale.YEAR else formatting.number(value, 5)


def _span(axis: Axis, present: Span, ends: tuple[QLineEdit, QLineEdit]) -> Span:
    """An end that was not touched keeps all its digits."""
    low, high = (
        position if end.text() == _text(axis, position) else _position(axis, end.text())
        for end, position in zip(ends, (present.low, present.high), strict=True)
    )
    if not Span(low, high).can_be_drawn:
        raise InputError(_("The second end must be above the first."))
    return Span(low, high)


def _position(axis: Axis, text: str) -> float:
    if axis.scale is Scale.DATE:
        return float(np.datetime64(typed_date(text), "s").astype(float))
    value = typed_number(text) / (100 if axis.scale is Scale.PERCENT else 1)
    if axis.logarithmic and value <= 0:
        raise InputError(_("A log axis has only numbers above zero."))
    if abs(value) > 1e100:
        raise InputError(_("That is beyond any value that a chart can hold."))
    return float(plotted(axis, value))
