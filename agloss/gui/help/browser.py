"""One page of the manual."""

from collections.abc import Iterator, Sequence
from typing import Any

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextLength,
    QTextOption,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from agloss.gui.help.manual import anchor, page_file
from agloss.render.palette import colours_for

_MARGIN = 16
_IMAGE = QTextDocument.ResourceType.ImageResource.value


class Browser(QTextBrowser):
    link_followed = Signal(str)

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page = ""
        self._pictures: set[str] = set()
        # Or a narrow column of a table would break a key in two.
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        self.anchorClicked.connect(self._follow)

    def show_topic(self, topic: str, marked: Sequence[str] = ()) -> None:
        self.page, _mark, wanted = topic.partition("#")
        self._pictures.clear()
        self.document().clear()
        self.setMarkdown(page_file(self.page).read_text(encoding="utf-8"))
        self.document().setDocumentMargin(_MARGIN)
        self._restyle()
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel())
        start = next((block.position() for block in headings if anchor(block.text()) == wanted), 0)
        found = [cursor for word in marked for cursor in self._find(word, start)]
        self.setExtraSelections([self._highlight(cursor) for cursor in found])
        self._scroll_to(start, min((cursor.position() for cursor in found), default=start))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled to the page, which Qt would do only coarsely."""
        image = QImage(str(page_file(self.page).parent / QUrl(name).path()))
        if kind != _IMAGE or image.isNull():
            return None
        self._pictures.add(QUrl(name).toString())
        width = min(self.width() - 2 * _MARGIN - 30, image.width()) * self.devicePixelRatio()
        image = image.scaledToWidth(int(width), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(self.devicePixelRatio())
        return image

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._pictures and event.size().width() != event.oldSize().width():
            document = self.document()
            for name in self._pictures:
                document.addResource(_IMAGE, QUrl(name), self.loadResource(_IMAGE, name))
            document.markContentsDirty(0, document.characterCount())

    def _follow(self, url: QUrl) -> None:
        self.link_followed.emit((url.fileName() or self.page) + (f"#{url.fragment()}" if url.hasFragment() else ""))

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _restyle(self) -> None:
        """Qt sets Markdown's headings and tables tight, and lets code run off the page."""
        editing = QTextCursor(self.document())
        editing.beginEditBlock()
        for block in self._blocks():
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(16)
                style.setBottomMargin(6)
            style.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(style)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setTopMargin(6)
                look.setBottomMargin(6)
                look.setColumnWidthConstraints(_column_widths(table))
                table.setFormat(look)
        editing.endEditBlock()

    def _find(self, word: str, start: int) -> Iterator[QTextCursor]:
        cursor = self.document().find(word, start)
        while not cursor.isNull():
            yield cursor
            cursor = self.document().find(word, cursor)

    def _highlight(self, cursor: QTextCursor) -> QTextEdit.ExtraSelection:
        selection = QTextEdit.ExtraSelection()
        selection.cursor = cursor
        selection.format.setBackground(QColor(colours_for(self.palette()).warning_background))
        return selection

    def _scroll_to(self, heading: int, first_mark: int) -> None:
        """To the heading, unless that would leave the first marked word out of sight."""
        document, bar = self.document(), self.verticalScrollBar()
        layout = document.documentLayout()
        layout.documentSize()
        top, mark = (layout.blockBoundingRect(document.findBlock(each)).top() for each in (heading, first_mark))
        height = self.viewport().height()
        bar.setValue(int(top - _MARGIN if mark - top < 0.8 * height else mark - height / 3))


def _column_widths(table: QTextTable) -> list[QTextLength]:
    """Qt would share the width equally, however little a column holds."""
    needs = []
    for column in range(table.columns()):
        cells = [table.cellAt(row, column) for row in range(table.rows())]
        needs.append(sum(cell.lastPosition() - cell.firstPosition() + 4 for cell in cells) ** 0.75)
    return [QTextLength(QTextLength.Type.PercentageLength, 100 * need / sum(needs)) for need in needs]
