"""The manual, inside the application."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from agloss.data.language import _
from agloss.data.resources import MANUAL
from agloss.gui.widgets import button, column, row

CONTENTS = "index.md"


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("agloss manual"))
        self.browser = QTextBrowser()
        self.browser.document().setDocumentMargin(16)
        self.browser.sourceChanged.connect(self._space_out)
        back = button(_("Back"), self.browser.backward)
        back.setEnabled(False)
        self.browser.backwardAvailable.connect(back.setEnabled)
        bar = row(back, button(_("Contents"), lambda: self.show_page(CONTENTS)), None, button(_("Close"), self.hide))
        self.setLayout(column(bar, self.browser, margin=8))
        self.resize(min(860, parent.width() - 30), min(700, parent.height() - 30))

    def show_page(self, page: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(MANUAL / page), QTextDocument.ResourceType.MarkdownResource)
        self.show()
        self.activateWindow()

    def _space_out(self) -> None:
        """Qt sets Markdown's headings tight against the text above them."""
        block = self.browser.document().begin()
        while block.isValid():
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(16)
                style.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(style)
            block = block.next()
