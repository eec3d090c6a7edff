"""Line icons, drawn in the colours of the moment."""

from functools import cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from agloss.render.palette import colours_for
from agloss.text.resources import RESOURCES

_SIZE = 96


def icon(name: str, *, is_warning: bool = False) -> QIcon:
    """Ask again when the palette changes."""
    colours = colours_for(QGuiApplication.palette())
    return QIcon(_drawn(name, colours.second if is_warning else colours.main))


@cache
def _drawn(name: str, colour: str) -> QPixmap:
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    pixmap = QPixmap(QSize(_SIZE, _SIZE))
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing).render(painter, QRectF(QRect(0, 0, _SIZE, _SIZE)))
    return pixmap
