"""A legend above the plot, where it hides no data, that wraps when the chart is narrow."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsWidget

from agloss.text.messages import shortened

_SWATCH, _GAP, _BETWEEN, _INDENT = 18, 6, 16, 8
_LONGEST_LABEL = 56


class Shape(Enum):
    BOX = auto()
    LINE = auto()
    DASHES = auto()
    DOT = auto()
    NONE = auto()


@dataclass(frozen=True)
class Swatch:
    label: str
    colour: QColor
    shape: Shape


class Legend(QGraphicsWidget):
    def __init__(self, swatches: list[Swatch], text_colour: str, font: QFont) -> None:
        super().__init__()
        self._swatches, self._text_colour, self._font = swatches, text_colour, font
        self.labels = [shortened(swatch.label, _LONGEST_LABEL) for swatch in swatches]
        self._line = QFontMetricsF(font).height() + 3
        self._fit()

    def resizeEvent(self, event: Any) -> None:
        self._fit()

    def paint(self, painter: QPainter, option: Any, widget: Any = None) -> None:
        painter.setFont(self._font)
        for swatch, label, corner in zip(self._swatches, self.labels, self._corners(), strict=True):
            _paint_swatch(painter, swatch, corner + QPointF(0, self._line / 2))
            painter.setPen(QColor(self._text_colour))
            box = QRectF(corner.x() + _SWATCH + _GAP, corner.y(), self.size().width(), self._line)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, label)

    def _corners(self) -> list[QPointF]:
        metrics, corners = QFontMetricsF(self._font), []
        x, y = float(_INDENT), 0.0
        for label in self.labels:
            width = _SWATCH + _GAP + metrics.horizontalAdvance(label)
            if x > _INDENT and x + width > self.size().width():
                x, y = _INDENT, y + self._line
            corners.append(QPointF(x, y))
            x += width + _BETWEEN
        return corners

    def _fit(self) -> None:
        height = max((corner.y() + self._line for corner in self._corners()), default=0) + 6
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)


def _paint_swatch(painter: QPainter, swatch: Swatch, left: QPointF) -> None:
    if swatch.shape is Shape.BOX:
        painter.fillRect(QRectF(left.x(), left.y() - 5, _SWATCH, 10), swatch.colour)
    elif swatch.shape is Shape.DOT:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(swatch.colour)
        painter.drawEllipse(left + QPointF(_SWATCH - 4, 0), 3.5, 3.5)
    elif swatch.shape is not Shape.NONE:
        style = Qt.PenStyle.SolidLine if swatch.shape is Shape.LINE else Qt.PenStyle.DashLine
        painter.setPen(QPen(swatch.colour, 2, style))
        painter.drawLine(left, left + QPointF(_SWATCH, 0))
