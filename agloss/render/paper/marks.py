"""What a page is made of. Lengths are in pixels of 1/96 inch, from the page's top left corner."""

from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QTextLayout, QTextOption

from agloss.render.charts.pictures import Picture
from agloss.render.palette import LIGHT
from agloss.render.qt import paper_font


class Face:
    """A font with its colour."""

    def __init__(self, pixels: int, *, bold: bool = False, colour: str = LIGHT.text) -> None:
        self.pixels, self.bold, self.colour = pixels, bold, colour
        self._font = paper_font(pixels, bold=bold)
        self._metrics = QFontMetricsF(self._font)
        self.line_height = 1.38 * pixels

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def wrapped(self, text: str, width: float) -> list[str]:
        """Lines that fit, broken between words where that can be done."""
        lines = []
        for paragraph in text.replace("\t", " ").splitlines() or [""]:
            lines += [paragraph] if self.width(paragraph) <= width + 0.01 else self._broken(paragraph, width)
        return lines

    def _broken(self, text: str, width: float) -> list[str]:
        layout, option = QTextLayout(text, self._font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16 units.
        units, lines = text.encode("utf-16-le", "replace"), []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines


@dataclass(frozen=True, slots=True)
class Words:
    text: str
    face: Face
    left: float
    top: float


@dataclass(frozen=True, slots=True)
class Fill:
    box: QRectF
    colour: str


@dataclass(frozen=True, slots=True)
class Figure:
    picture: Picture
    left: float
    top: float


@dataclass(frozen=True, slots=True)
class Logo:
    image: QImage
    box: QRectF


@dataclass
class Page:
    marks: list[Words | Fill | Figure | Logo] = field(default_factory=list)

    def paint(self, painter: QPainter) -> None:
        face = None
        for mark in self.marks:
            if isinstance(mark, Fill):
                painter.fillRect(mark.box, QColor(mark.colour))
            elif isinstance(mark, Figure):
                mark.picture.paint(painter, mark.left, mark.top)
            elif isinstance(mark, Logo):
                painter.drawImage(mark.box, mark.image)
            else:
                if mark.face is not face:
                    face = mark.face
                    painter.setFont(paper_font(face.pixels, bold=face.bold))
                    painter.setPen(QColor(face.colour))
                painter.drawText(QPointF(mark.left, mark.top + 1.04 * face.pixels), mark.text)
