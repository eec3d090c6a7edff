"""A legend above the plot, where it hides no data, that wraps when the chart is narrow."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsWidget

_SWATCH, _GAP, _BETWEEN, _INDENT = 18, 6, 16, 8


@dataclass(frozen=True)
class Swatch:
    label: str
    colour: QColor
    filled: bool
    style: Qt.PenStyle = Qt.PenStyle.SolidLine


class Legend(QGraphicsWidget):
    def __init__(self, swatches: list[Swatch], text_colour: str) -> None:
        super().__init__()
        self._swatches, self._text_colour = swatches, text_colour
        self._line = QFontMetricsF(self.font()).height() + 3
        self._fit()

    def resizeEvent(self, event: Any) -> None:
        self._fit()

    def paint(self, painter: QPainter, option: Any, widget: Any = None) -> None:
        painter.setFont(self.font())
        for swatch, corner in zip(self._swatches, self._corners(), strict=True):
            middle = corner + QPointF(0, self._line / 2)
            if swatch.filled:
                painter.fillRect(QRectF(middle.x(), middle.y() - 5, _SWATCH, 10), swatch.colour)
            else:
                painter.setPen(QPen(swatch.colour, 2, swatch.style))
                painter.drawLine(middle, middle + QPointF(_SWATCH, 0))
            painter.setPen(QColor(self._text_colour))
            box = QRectF(corner.x() + _SWATCH + _GAP, corner.y(), self.size().width(), self._line)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, swatch.label)

    def _corners(self) -> list[QPointF]:
        metrics, corners = QFontMetricsF(self.font()), []
        x, y = float(_INDENT), 0.0
        for swatch in self._swatches:
            width = _SWATCH + _GAP + metrics.horizontalAdvance(swatch.label)
            if x > _INDENT and x + width > self.size().width():
                x, y = _INDENT, y + self._line
            corners.append(QPointF(x, y))
            x += width + _BETWEEN
        return corners

    def _fit(self) -> None:
        height = max((corner.y() + self._line for corner in self._corners()), default=0) + 6
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)
