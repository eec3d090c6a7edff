"""One chart as a file."""

from pathlib import Path

from PySide6.QtCore import QSize, QSizeF

from agloss.core.work import Work
from agloss.data.writing.saving import replacing
from agloss.render.charts.frame import View
from agloss.render.charts.pictures import as_image, png_bytes, record, svg_bytes
from agloss.render.paper.marks import Figure, Page
from agloss.render.paper.output import pdf_bytes

# A file has this shape whatever the window's, to suit a document or a slide.
EXPORT_SIZE = QSize(900, 520)


def save_chart(view: View, path: Path, work: Work) -> None:
    """As PNG, SVG or PDF, by the extension."""
    extension, title = path.suffix.lower(), view.chart.caption
    if extension == ".png":
        content = png_bytes(as_image(view, EXPORT_SIZE, work, titled=True))
    elif extension == ".svg":
        content = svg_bytes(record(view, EXPORT_SIZE, work, titled=True), title)
    else:
        page = Page([Figure(record(view, EXPORT_SIZE, work, titled=True), 0, 0)])
        content = pdf_bytes([page], QSizeF(EXPORT_SIZE), title, work)
    with replacing(path) as file:
        file.write(content)
