"""Printing, with a preview. Qt's own preview lays every page out on the window's thread."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPalette
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QSpinBox, QWidget

from agloss.core.work import Work
from agloss.gui.dialogs import failure_text
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.tasks import Runner
from agloss.gui.widgets import (
    GAP,
    Bar,
    ComboBox,
    Label,
    button,
    column,
    row,
    scrolling,
    toggle_button,
    tooltip,
)
from agloss.render.paper.marks import Page
from agloss.render.paper.output import paint_pages, size_of, usual_paper
from agloss.render.qt import PAPER_DPI
from agloss.text.language import _

LayOut = Callable[[QSizeF, Work], list[Page]]

_PAPERS = (QPageSize.PageSizeId.A4, QPageSize.PageSizeId.Letter, QPageSize.PageSizeId.A3, QPageSize.PageSizeId.Legal)
_BORDER = 10


class _Sheet(QWidget):
    page: Page | None = None
    paper = QSizeF(1, 1)

    def paintEvent(self, event: Any) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Dark))
            if self.page is None:
                return
            size = self.paper.scaled(QSizeF(self.size()) - QSizeF(2, 2) * _BORDER, Qt.AspectRatioMode.KeepAspectRatio)
            painter.translate((self.width() - size.width()) / 2, _BORDER)
            painter.scale(size.width() / self.paper.width(), size.height() / self.paper.height())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(0, 0, self.paper.width(), self.paper.height()), "white")
            self.page.paint(painter)


class PrintPreview(QDialog):
    def __init__(self, parent: QWidget, title: str, lay_out: LayOut, *, landscape: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print preview"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._title, self._lay_out = title, lay_out
        self.pages: list[Page] = []
        self.runner, self.error, self._sheet = Runner(self), Bar("error"), _Sheet()
        self._area = scrolling(self._sheet)
        self.print_button = button(_("Print…"), self._ask_and_print, primary=True)
        footer = row(Progress(self.runner), None, self.print_button, button(_("Close"), self.reject))
        self.setLayout(column(self._controls(landscape), self.error, self._area, footer, margin=GAP))
        self.resize(parent.window().size().boundedTo(QSizeF(900, 1000).toSize()) * 0.95)
        self.runner.failed.connect(lambda error: self.error.say(failure_text(error)))
        self.runner.busy_changed.connect(lambda busy: self.print_button.setEnabled(bool(self.pages) and not busy))
        self.finished.connect(self.runner.shut_down)
        offer_help(self, "reports.md#printing")
        self._start()

    def _controls(self, landscape: bool) -> Any:
        self.paper, self.orientation, self.number = ComboBox(), ComboBox(), QSpinBox(minimum=1, maximum=1)
        self.paper.offer([(each, QPageSize.key(each)) for each in _PAPERS])
        self.paper.choose(usual_paper().id())
        upright, sideways = QPageLayout.Orientation.Portrait, QPageLayout.Orientation.Landscape
        self.orientation.offer([(upright, _("Portrait")), (sideways, _("Landscape"))])
        self.orientation.choose(sideways if landscape else upright)
        self.orientation.setMinimumContentsLength(9)
        self._count, self._zoom = Label(wrap=False), toggle_button(_("Enlarge"))
        for widget, name in (
            (self.paper, _("The size of the paper")),
            (self.orientation, _("Which way up the paper is")),
            (self.number, _("The page in view")),
            (self._zoom, _("Fit the page's width to the window")),
        ):
            widget.setAccessibleName(name)
            widget.setToolTip(tooltip(name))
        self.paper.activated.connect(self._start)
        self.orientation.activated.connect(self._start)
        self.number.valueChanged.connect(self._show_page)
        self._zoom.toggled.connect(self._show_page)
        turning = button(_("Previous"), self.number.stepDown), button(_("Next"), self.number.stepUp)
        return row(self.paper, self.orientation, self._zoom, None, turning[0], self.number, self._count, turning[1])

    def resizeEvent(self, event: Any) -> None:
        self._show_page()

    def print_on(self, printer: QPrinter) -> None:
        # The charts' lines are as wide as so many of the device's pixels.
        printer.setResolution(PAPER_DPI)
        printer.setFullPage(True)
        size, ranges, lay_out = size_of(printer.pageLayout()), printer.pageRanges(), self._lay_out

        def job(work: Work) -> None:
            pages = enumerate(lay_out(size, work.part(0, 0.5)), start=1)
            chosen = [page for number, page in pages if ranges.isEmpty() or ranges.contains(number)]
            paint_pages(chosen, printer, work.part(0.5, 1))

        self.runner.start(_("Printing"), job, lambda _nothing: self.accept())

    def _page_layout(self) -> QPageLayout:
        return QPageLayout(QPageSize(self.paper.chosen()), self.orientation.chosen(), QMarginsF())

    def _start(self) -> None:
        size, lay_out = size_of(self._page_layout()), self._lay_out

        def show(pages: list[Page]) -> None:
            self.pages, self._sheet.paper = pages, size
            self.number.setMaximum(len(pages))
            self._count.setText(_("of {pages}").format(pages=len(pages)))
            self.print_button.setEnabled(True)
            self._show_page()

        self.error.say("")
        self.runner.start(_("Laying out"), lambda work: lay_out(size, work), show)

    def _show_page(self) -> None:
        sheet = self._sheet
        sheet.page = self.pages[self.number.value() - 1] if self.pages else None
        enlarged = (self.width() - 50) * sheet.paper.height() / sheet.paper.width()
        sheet.setMinimumHeight(int(enlarged) if self._zoom.isChecked() else 0)
        sheet.update()

    def _ask_and_print(self) -> None:
        printer = QPrinter()
        printer.setDocName(self._title)
        printer.setPageSize(QPageSize(self.paper.chosen()))
        printer.setPageOrientation(self.orientation.chosen())
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(self.pages))
        if dialog.exec() == QDialog.DialogCode.Accepted:
            self.print_on(printer)
