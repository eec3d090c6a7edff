"""From an outline to pages. No chart is divided, and no heading is left at the foot of a page."""

from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Table
from agloss.core.work import Work
from agloss.render.charts.frame import View
from agloss.render.charts.pictures import record, size_in_report
from agloss.render.outline import Contents, Outline, PageBreak, Paragraph, Voice
from agloss.render.palette import LIGHT
from agloss.render.paper.flow import MARGIN, Flow
from agloss.render.paper.marks import Face, Figure, Logo, Page, Words
from agloss.render.paper.tables import TableWriter
from agloss.text.language import _

_WARNING_PADDING, _LEAST_OF_A_CHAPTER = 6, 300
_LOGO = QSizeF(220, 56)
_TINTS = {Voice.WARNING: LIGHT.warning_background, Voice.COMMENT: LIGHT.info_background}


def lay_out(outline: Outline, size: QSizeF, work: Work) -> list[Page]:
    writer = _Writer(Flow(size), work)
    writer.write_title(outline)
    for index, block in enumerate(outline.blocks):
        work.report(index / len(outline.blocks))
        if isinstance(block, Chart):
            writer.write_chart(View.whole(block), size_in_report(block, int(writer.flow.width)))
        elif isinstance(block, Table):
            writer.tables.write(block)
        elif isinstance(block, PageBreak):
            writer.flow.finish_page()
        elif isinstance(block, Contents):
            writer.write_contents(outline.chapters)
        else:
            writer.write_paragraph(block)
    writer.write_footers(f"{outline.title} · {outline.subtitle}")
    return writer.flow.pages


def lay_out_chart(view: View, size: QSizeF, work: Work) -> list[Page]:
    """One chart, as large as suits the page."""
    writer = _Writer(Flow(size), work)
    width = writer.flow.width
    writer.write_chart(view, QSizeF(width, min(0.62 * width, writer.flow.height - 80)).toSize())
    return writer.flow.pages


class _Writer:
    def __init__(self, flow: Flow, work: Work) -> None:
        self.flow, self._work = flow, work
        self._body, self._caption, self._faint = Face(12), Face(12, bold=True), Face(11, colour=LIGHT.faint)
        self.tables = TableWriter(flow, self._caption, self._faint, work)
        self._listed: dict[str, tuple[Page, float]] = {}  # where each chapter stands in the contents

    def write_title(self, outline: Outline) -> None:
        logo = QImage.fromData(outline.logo)
        if not logo.isNull():
            size = QSizeF(logo.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
            self.flow.pages[-1].marks.append(Logo(logo, QRectF(QPointF(MARGIN, self.flow.top), size)))
            self.flow.top += size.height() + 12
        self.flow.write(outline.title, Face(24, bold=True))
        self.flow.write(outline.subtitle, Face(12, colour=LIGHT.faint))
        self.flow.space(16)

    def write_paragraph(self, paragraph: Paragraph) -> None:
        flow, text = self.flow, paragraph.text
        if paragraph.voice is Voice.HEADING:
            flow.space(8)
            flow.hold(text, Face(16, bold=True, colour=LIGHT.main), 6)
        elif paragraph.voice is Voice.CHAPTER:
            self._write_chapter(text)
        elif paragraph.voice in _TINTS:
            self._write_tinted(text, _TINTS[paragraph.voice])
        elif paragraph.voice is Voice.LABEL:
            flow.hold(text, Face(12, colour=LIGHT.main), 0)
        elif paragraph.voice is Voice.FINDING:
            flow.make_room(flow.text_height(text, self._caption))
            flow.write(text, self._caption)
        elif paragraph.voice is Voice.FAINT:
            flow.write(text, self._faint)
            flow.space(12)
        else:
            face = Face(15, bold=True) if paragraph.voice is Voice.ANSWER else self._body
            flow.make_room(flow.text_height(text, face), least=3 * face.line_height)
            flow.write(text, face)
            flow.space(8)

    def write_chart(self, view: View, size: QSize) -> None:
        flow, chart = self.flow, view.chart
        remark = flow.text_height(chart.remark, self._faint)
        size = size.boundedTo(QSize(size.width(), int(flow.height - remark - 80)))
        flow.hold(chart.caption, self._caption, 4)
        flow.make_room(size.height() + remark, least=size.height())
        if size.height() > flow.left_on_page:
            flow.new_page()
        flow.pages[-1].marks.append(Figure(record(view, size, self._work), MARGIN, flow.top))
        flow.top += size.height()
        flow.write(chart.remark, self._faint)
        flow.space(16)

    def write_footers(self, title: str) -> None:
        flow, face = self.flow, Face(10, colour=LIGHT.faint)
        top = flow.size.height() - MARGIN + 4
        for number, page in enumerate(flow.pages, start=1):
            count = _("Page {number} of {pages}").format(number=number, pages=len(flow.pages))
            page.marks.append(Words(face.wrapped(title, flow.width - 130)[0], face, MARGIN, top))
            page.marks.append(Words(count, face, MARGIN + flow.width - face.width(count), top))

    def write_contents(self, chapters: list[str]) -> None:
        """Each gets its page's number once it has been written."""
        flow, face = self.flow, self._body
        flow.make_room(len(chapters) * (face.line_height + 4))
        for title in chapters:
            flow.make_room(face.line_height + 4)
            self._listed[title] = flow.pages[-1], flow.top
            flow.put(face.wrapped(title, flow.width - 50)[0], face, 0)
            flow.top += face.line_height + 4
        flow.space(24)

    def _write_chapter(self, title: str) -> None:
        flow, face = self.flow, Face(20, bold=True, colour=LIGHT.main)
        flow.make_room(_LEAST_OF_A_CHAPTER)
        if title in self._listed:
            (page, top), number = self._listed[title], str(len(flow.pages))
            page.marks.append(Words(number, self._body, MARGIN + flow.width - self._body.width(number), top))
        flow.write(title, face)
        flow.space(10)

    def _write_tinted(self, text: str, tint: str) -> None:
        flow = self.flow
        flow.make_room(flow.text_height(text, self._body, indent=10) + 2 * _WARNING_PADDING, least=60)
        flow.fill(_WARNING_PADDING + 1, tint)
        flow.top += _WARNING_PADDING
        flow.write(text, self._body, indent=10, tint=tint)
        flow.fill(_WARNING_PADDING, tint)
        flow.space(_WARNING_PADDING + 6)
