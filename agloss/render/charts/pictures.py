"""A chart recorded once on the window's thread, to be painted on any device from any thread.

pyqtgraph sizes its axes for the screen's resolution, so painted straight onto a device of another resolution they
shrink while the data do not. A recording is scaled as a whole.
"""

import re
from dataclasses import dataclass
from typing import cast

from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator

from agloss.analyses.framework.charts import Chart
from agloss.core.work import Work
from agloss.render.charts.frame import View
from agloss.render.charts.widget import ChartWidget
from agloss.render.palette import LIGHT
from agloss.render.qt import PAPER_DPI, on_window_thread, paper_font

PNG_SCALE = 3
_TITLE_HEIGHT = 26
_UNFIT_FOR_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


@dataclass(frozen=True)
class Picture:
    """Sizes are in pixels of 1/96 inch."""

    commands: bytes
    width: int
    height: int
    plot_area: QRectF

    def paint(self, painter: QPainter, left: float = 0, top: float = 0) -> None:
        recording = QPicture()
        recording.setData(self.commands)
        device = painter.device()
        painter.save()
        painter.translate(left, top)
        # Playing scales by the ratio of the two resolutions, which the caller has already allowed for.
        painter.scale(recording.logicalDpiX() / device.logicalDpiX(), recording.logicalDpiY() / device.logicalDpiY())
        recording.play(painter)
        painter.restore()


def size_in_report(chart: Chart, width: int) -> QSize:
    rows = len(chart.y.categories)
    return QSize(width, 110 + 30 * rows if rows else min(round(0.44 * width), 380))


def record(view: View, size: QSize, work: Work, *, titled: bool = False, pen_scale: float = 1.0) -> Picture:
    """Always in the light colours, which suit paper and documents."""
    return on_window_thread(lambda: _record(view, size, titled, pen_scale), work)


def as_image(view: View, size: QSize, work: Work, *, titled: bool = False, scale: int = PNG_SCALE) -> QImage:
    picture = record(view, size, work, titled=titled, pen_scale=scale)
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill(LIGHT.background)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        picture.paint(painter)
    dots_per_metre = round(scale * PAPER_DPI / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes, which fail
    return bytes(buffer.data().data())


def svg_bytes(picture: Picture, title: str) -> bytes:
    buffer = QBuffer()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(PAPER_DPI)
    generator.setSize(QSize(picture.width, picture.height))
    generator.setViewBox(QRect(0, 0, picture.width, picture.height))
    generator.setTitle("".join(filter(str.isprintable, title)))
    with QPainter(generator) as painter:
        picture.paint(painter)
    drawing = _UNFIT_FOR_XML.sub("\N{REPLACEMENT CHARACTER}".encode(), bytes(buffer.data().data()))
    # A reader who lacks our font should get one like it.
    return re.sub(rb'(<[^<>]* font-family="[^"]*)"', rb'\1, sans-serif"', drawing)


def _record(view: View, size: QSize, titled: bool, pen_scale: float) -> Picture:
    top = _TITLE_HEIGHT * titled
    area = QRectF(0, top, size.width(), size.height() - top)
    widget = ChartWidget(colours=LIGHT, pen_scale=pen_scale)
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.setFont(paper_font(12))
    widget.resize(area.size().toSize())
    widget.show()
    try:
        widget.show_view(view)
        # The legend wraps to its width, and the plot then takes the height that is left.
        for _round in range(2):
            widget.ci.layout.activate()
            widget.plot.layout.activate()
            QCoreApplication.sendPostedEvents(widget.scene(), QEvent.Type.MetaCall)
        widget.scene().prepareForPaint()
        recording = QPicture()
        with QPainter(recording) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(0, 0, size.width(), size.height()), LIGHT.background)
            if titled:
                _write_title(painter, view.chart.caption, QRectF(10, 4, size.width() - 20, top - 4))
            widget.scene().render(painter, area, area.translated(0, -top))
        return Picture(
            bytes(cast(memoryview, recording.data())), size.width(), size.height(), widget.plot_area.translated(0, top)
        )
    finally:
        widget.close()
        widget.deleteLater()


def _write_title(painter: QPainter, title: str, box: QRectF) -> None:
    font: QFont = paper_font(14, bold=True)
    painter.setFont(font)
    painter.setPen(LIGHT.text)
    text = QFontMetricsF(font).elidedText(" ".join(title.split()), Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
