"""The report of several analyses: what goes into it, and saving it. What is entered here stays in the project."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QWidget,
)

from agloss.gui.dialogs import failure_text
from agloss.gui.files.exports import Exports
from agloss.gui.help.window import offer_help
from agloss.gui.project.keeper import Keeper
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.tasks import Runner
from agloss.gui.widgets import GAP, MARGIN, Bar, Label, button, column, remove_button, row, tooltip
from agloss.render.charts.pictures import png_bytes
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

_LARGEST_LOGO, _LOGO_ICON = QSize(880, 224), QSize(66, 18)


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, keeper: Keeper, pages: list[AnalysisPage], exports: Exports) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("The project's report"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._keeper, self._pages, self._exports = keeper, pages, exports
        self.runner, self.error = Runner(self), Bar("error")
        self.lines = {key: self._line(key) for key in ("title", "author", "currency")}
        self.lines["title"].setPlaceholderText(_("Claims report"))
        self.lines["currency"].setPlaceholderText(
            pages[0].source.roles.currency or _("Such as EUR. Nothing is converted")
        )
        self.logo = button("", self._choose_logo)
        self.logo.setIconSize(_LOGO_ICON)
        self._no_logo = remove_button(_("Remove the logo"), lambda: self._set_logo(b""))
        self.commentary, self.own = (QPlainTextEdit(tabChangesFocus=True) for _each in range(2))
        self.commentary.setPlainText(keeper.cover.commentary)
        self.commentary.textChanged.connect(lambda: self._change(commentary=self.commentary.toPlainText()))
        self._own_label, self.chosen = Label(), QListWidget()
        self.save_button = button(_("Save the report…"), self._save, primary=True)
        self._list_analyses()
        self._lay_out()
        self.runner.failed.connect(lambda error: self.error.say(failure_text(error)))
        self.finished.connect(self.runner.shut_down)
        offer_help(self, "guide-projects.md#the-report")
        self._set_logo(keeper.cover.logo)

    def _lay_out(self) -> None:
        cover = QFormLayout()
        for label, field, help in (
            (_("Title"), self.lines["title"], _("On the first page, and at the foot of each.")),
            (_("Author"), self.lines["author"], _("It stands under the title.")),
            (_("Currency"), self.lines["currency"], _("It stands under the title.")),
            (_("Commentary"), self.commentary, _("Your own words, which open the report.")),
        ):
            cover.addRow(label, field)
            field.setAccessibleName(label)
            field.setToolTip(tooltip(help))
        cover.insertRow(3, _("Logo"), row(self.logo, self._no_logo, None))
        self.chosen.setAccessibleName(_("Analyses"))
        self.chosen.setToolTip(
            tooltip(_("Those that are ticked go into the report. Any that is out of date is run first."))
        )
        self.own.setAccessibleName(_("Commentary"))
        self.own.setToolTip(tooltip(_("Your own words, under that analysis's answer.")))
        analyses = row(column(Label(_("Analyses")), self.chosen), column(self._own_label, self.own), spacing=MARGIN)
        buttons = row(None, self.save_button, button(_("Close"), self.reject), spacing=GAP)
        self.setLayout(column(cover, analyses, self.error, buttons, margin=MARGIN, spacing=MARGIN))
        self.resize(680, 500)

    def _line(self, key: str) -> QLineEdit:
        line = QLineEdit(getattr(self._keeper.cover, key), maxLength=120)
        line.textEdited.connect(lambda text: self._change(**{key: text.strip()}))
        return line

    def _list_analyses(self) -> None:
        for page in self._pages:
            item = QListWidgetItem(page.title, self.chosen)
            item.setCheckState(Qt.CheckState.Checked if page.in_report else Qt.CheckState.Unchecked)
        self.chosen.itemChanged.connect(self._follow_analyses)
        self.chosen.currentRowChanged.connect(self._show_commentary)
        self.chosen.setCurrentRow(0)
        self.own.textChanged.connect(self._follow_analyses)
        self._follow_analyses()

    def _show_commentary(self, position: int) -> None:
        self._own_label.setText(_("Commentary on {name}").format(name=quoted(self._pages[position].title, 26)))
        self.own.setPlainText(self._pages[position].commentary)

    def _follow_analyses(self) -> None:
        for position, page in enumerate(self._pages):
            page.in_report = self.chosen.item(position).checkState() == Qt.CheckState.Checked
        self._pages[self.chosen.currentRow()].commentary = self.own.toPlainText()
        self.save_button.setEnabled(any(page.in_report for page in self._pages))
        self._keeper.changed.emit()

    def _change(self, **changes: str | bytes) -> None:
        self._keeper.cover = replace(self._keeper.cover, **changes)  # type: ignore[arg-type]
        self._keeper.changed.emit()

    def _choose_logo(self) -> None:
        name, _kind = QFileDialog.getOpenFileName(self, _("Choose a logo"), "", _("Pictures") + " (*.png *.jpg *.jpeg)")
        if name:
            self.runner.start(_("Reading"), lambda work: _read_logo(Path(name)), self._set_logo)

    def _set_logo(self, logo: bytes) -> None:
        self._change(logo=logo)
        self.error.say("")
        self.logo.setIcon(QPixmap.fromImage(QImage.fromData(logo)))
        self.logo.setText(_("Choose another…") if logo else _("Choose a picture…"))
        self._no_logo.setVisible(bool(logo))

    def _save(self) -> None:
        try:
            for page in self._pages:
                page.check_for_report()
        except InputError as error:
            self.error.say(failure_text(error))
            return
        if self._exports.save_board(self._keeper.project()):
            self.accept()


def _read_logo(path: Path) -> bytes:
    image = QImageReader(str(path)).read()
    if image.isNull():
        raise InputError(
            _("{file} is not a picture that can be read. Choose a PNG or a JPEG.").format(file=quoted(path.name))
        )
    if image.size() != image.size().boundedTo(_LARGEST_LOGO):
        image = image.scaled(
            _LARGEST_LOGO, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
    return png_bytes(image)
