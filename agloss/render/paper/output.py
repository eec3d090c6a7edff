"""Pages on a printer or in a PDF file."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from agloss.core.work import Work
from agloss.render.paper.marks import Page
from agloss.render.qt import PAPER_DPI
from agloss.text.language import _
from agloss.text.messages import InputError

_POINTS = 72
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def usual_paper() -> QPageSize:
    uses_letter = QLocale.system().territory() in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if uses_letter else QPageSize.PageSizeId.A4)


def size_of(paper: QPageSize | QPageLayout) -> QSizeF:
    points = paper.sizePoints() if isinstance(paper, QPageSize) else paper.fullRectPoints().size()
    return QSizeF(points) * (PAPER_DPI / _POINTS)


def pdf_bytes(pages: Sequence[Page], size: QSizeF, title: str, work: Work) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("agloss")
    # The charts' lines are as wide as so many of the device's pixels.
    writer.setResolution(PAPER_DPI)
    points = size * (_POINTS / PAPER_DPI)
    writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    paint_pages(pages, writer, work)
    return bytes(buffer.data().data())


def paint_pages(pages: Sequence[Page], device: QPagedPaintDevice, work: Work) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError(_("The printer could not be started. Check that it is on, or that its file can be written."))
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(device.logicalDpiX() / PAPER_DPI, device.logicalDpiY() / PAPER_DPI)
        for index, page in enumerate(pages):
            work.report(index / len(pages))
            if index:
                device.newPage()
            page.paint(painter)
    finally:
        painter.end()
