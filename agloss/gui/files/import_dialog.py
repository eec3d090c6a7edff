"""The import preview: what was detected in a file, with each choice open to change."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QTableView,
    QWidget,
)

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.studies.data_keys import parse_data
from agloss.analyses.studies.inspection import KIND_WORDS
from agloss.analyses.studies.interview import sheet_questions
from agloss.core.work import Work
from agloss.data.parsing.dates import DateOrder
from agloss.data.reading.dialect import NO_SEPARATOR
from agloss.data.reading.reader import read_corner, read_tables
from agloss.data.reading.references import CellRange
from agloss.data.reading.workbooks.worksheet import Corner
from agloss.data.roles.questions import doubt_question
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import SPACES, ClaimTable, ReadSettings
from agloss.gui.dialogs import failure_text
from agloss.gui.files.block_dialog import BlockDialog
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.tables import TableModel
from agloss.gui.tasks import Runner
from agloss.gui.widgets import (
    MARGIN,
    Bar,
    ComboBox,
    Label,
    button,
    column,
    ok_and_cancel,
    row,
    tooltip,
    without_shortcut,
)
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

Reader = Callable[[ReadSettings, Work, int | None], ClaimTable]

_PREVIEW_ROWS = 5000
_ROWS_SHOWN = 100
_HELP = {
    "sheet": N_("The workbook's sheet that holds the claims."),
    "encoding": N_("Change it if accented letters look wrong."),
    "separator": N_("What stands between the columns."),
    "decimal": N_("Whether one and a half is written 1.5 or 1,5."),
    "date_order": N_("Whether 01/02/2020 is in February or in January."),
}


def _choices() -> dict[str, tuple[str, dict[Any, str]]]:
    """For each setting, its label and the words for its values."""
    encodings = {"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": _("Western European"), "cp1250": _("Central European")}
    encodings |= {
        "cp1251": _("Cyrillic"),
        "cp1253": _("Greek"),
        "cp1254": _("Turkish"),
        "cp850": "DOS",
        "mac-roman": "Mac",
    }
    encodings |= {"cp932": _("Japanese"), "gb18030": _("Chinese"), "cp949": _("Korean")}
    separators = {",": _("Comma"), ";": _("Semicolon"), "\t": _("Tab"), "|": _("Bar"), SPACES: _("Spaces")}
    orders = {
        DateOrder.DAY_FIRST: _("Day first"),
        DateOrder.MONTH_FIRST: _("Month first"),
        DateOrder.YEAR_FIRST: _("Year first"),
    }
    return {
        "sheet": (_("Sheet"), {}),
        "encoding": (_("Encoding"), encodings),
        "separator": (_("Separator"), separators | {NO_SEPARATOR: _("One column")}),
        "decimal": (_("Decimal mark"), {".": _("Point"), ",": _("Comma")}),
        "date_order": (_("Order of dates"), orders),
    }


class ImportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        name: str,
        read: Reader,
        paths: tuple[Path, ...],
        settings: ReadSettings,
        table: ClaimTable | None,
    ) -> None:
        """`paths` are the files that `read` reads. `table` is their whole as read with `settings`, if that is done."""
        super().__init__(parent)
        self.setWindowTitle(_("Import {file}").format(file=name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.settings, self.read, self.paths = settings, read, paths
        self._found, self._like_sheets = ReadSettings(), tuple[str, ...]()
        self.runner = Runner(self)
        self.boxes = {key: ComboBox() for key in _choices()}
        self.header_row = QSpinBox(minimum=-1, maximum=1000)
        self.header_row.setKeyboardTracking(False)
        self.header_row.setToolTip(tooltip(_("The row that names the columns; 0 if the file has no header.")))
        for key, box in self.boxes.items():
            box.setToolTip(tooltip(_(_HELP[key])))
        offer_help(self, "files.md")
        self.question, self._notes = Bar("warning", buttons_below=True), Label(faint=True)
        self.preview = TableModel(self)
        view = QTableView(wordWrap=False)
        view.setModel(self.preview)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        view.horizontalHeader().setDefaultSectionSize(120)
        buttons = ok_and_cancel(self)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setText(_("Open"))
        self.add_files = button(_("Add files…"), self._ask_for_files)
        self.add_files.setToolTip(tooltip(_("Stack other files that have the same columns under this one.")))
        self.add_files.setVisible(bool(paths))
        footer = row(self.add_files, Progress(self.runner), None, buttons)
        self.setLayout(
            column(
                self._settings_grid(),
                self._block_row(),
                self.question,
                view,
                self._notes,
                footer,
                margin=MARGIN,
                spacing=MARGIN,
            )
        )
        self.resize(740, 560)
        self.runner.failed.connect(self._show_failure)
        self.finished.connect(self.runner.cancel)
        self._show_settings(ReadSettings(), ())
        if table is None:
            self._change()
        else:
            self._show(table)

    def _settings_grid(self) -> QGridLayout:
        grid = QGridLayout()
        entries: list[tuple[str, QWidget]] = [(label, self.boxes[key]) for key, (label, _words) in _choices().items()]
        for index, (label, widget) in enumerate([*entries, (_("Header on row"), self.header_row)]):
            widget.setAccessibleName(label)
            grid.addLayout(column(Label(label), widget, spacing=2), *divmod(index, 3))
            grid.setColumnStretch(index % 3, 1)
        for key, box in self.boxes.items():
            box.activated.connect(lambda _index, key=key, box=box: self._change(**{key: box.chosen()}))
        self.header_row.valueChanged.connect(lambda value: self._change(header_row=None if value < 0 else value))
        return grid

    def _block_row(self) -> QHBoxLayout:
        self.cells, self.transposed = QLineEdit(), QCheckBox(_("Read rows as columns"))
        self.cells.setAccessibleName(_("Cells"))
        self.cells.setToolTip(tooltip(_("A block of cells, such as B4:L15. Empty for all.")))
        self.cells.setMaximumWidth(170)
        self.cells.editingFinished.connect(self._follow_cells)
        self.pick = button(_("Pick…"), self._pick_block)
        self.pick.setVisible(bool(self.paths))
        self.transposed.setToolTip(tooltip(_("For a sheet that has a column for each claim, or for each origin.")))
        self.transposed.clicked.connect(lambda on: self._change(transpose=on))
        return row(Label(_("Cells"), wrap=False), self.cells, self.pick, self.transposed, None, spacing=MARGIN)

    def keyPressEvent(self, event: Any) -> None:
        """Enter in the box of cells shows them, and does not open the file unseen."""
        if not (self.cells.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _follow_cells(self) -> None:
        try:
            block = str(CellRange.parse(self.cells.text())) if self.cells.text().strip() else None
        except InputError as error:
            self._show_failure(error)
            return
        if block != self.settings.range or not self.preview.rowCount():
            self._change(range=block)

    def _pick_block(self) -> None:
        path, found = self.paths[0], replace(self._found, sheet=self.settings.sheet or self._found.sheet)

        def offer(corner: Corner) -> None:
            dialog = BlockDialog(self, corner)
            dialog.accepted.connect(lambda: self._change(range=str(dialog.block)))
            dialog.open()

        self.runner.start(_("Reading"), lambda work: read_corner(path, found, work), offer)

    def _ask_for_files(self) -> None:
        names, _kind = QFileDialog.getOpenFileNames(self, _("Add files"), str(self.paths[0].parent))
        if names:
            self.paths = tuple(dict.fromkeys([*self.paths, *map(Path, names)]))
            self.read = partial(read_tables, self.paths)
            self._change()

    def _change(self, **changes: Any) -> None:
        settings = self.settings = replace(self.settings, **changes)
        read = self.read
        self.ok.setEnabled(False)
        self.runner.start(_("Reading"), lambda work: read(settings, work, _PREVIEW_ROWS), self._show)

    def _answer(self, key: str, value: Any) -> None:
        self._change(**{key: getattr(parse_data({key: value})[1], key)})

    def _show(self, table: ClaimTable) -> None:
        source = table.source
        self._found, self._like_sheets = source.found, source.like_sheets or self._like_sheets
        self._show_settings(source.found, source.sheets)
        for key in ("encoding", "separator"):
            self.boxes[key].setEnabled(source.found.separator is not None)
        self.preview.show(_preview(table))
        doubts = [doubt_question(each.name, each.doubt) for each in table.columns if each.doubt]
        question = next(iter([*sheet_questions(table), *doubts]), None)
        asked = ("ambiguous", "like-sheets", "sheet") if source.like_sheets else ("ambiguous",)
        self._notes.setText("\n".join([note.text for note in source.notes if note.code not in asked][:4]))
        self.ok.setEnabled(question is None)
        self.question.say("")
        if question:
            # Any other single sheet is in the list above.
            answers = [
                (without_shortcut(each.label), partial(self._answer, question.key, each.value))
                for each in question.answers[:2]
            ]
            self.question.say(question.text, *answers, mood="warning")

    def _show_settings(self, found: ReadSettings, sheets: tuple[str, ...]) -> None:
        for key, (_label, words) in _choices().items():
            words = self._sheet_words(sheets) if key == "sheet" else words
            asked, detected = getattr(self.settings, key), getattr(found, key)
            automatic = _("Automatic")
            if asked is None and detected is not None:
                automatic = _("{choice} (detected)").format(
                    choice=words.get(detected, str(detected).removesuffix("-sig").upper())
                )
            self.boxes[key].offer([(None, automatic), *({asked: str(asked)} | words if asked else words).items()])
            self.boxes[key].choose(asked)
        self.boxes["sheet"].setEnabled(bool(sheets))
        self.cells.setText(self.settings.range or "")
        self.cells.setPlaceholderText(_("{choice} (detected)").format(choice=found.range) if found.range else _("All"))
        self.transposed.setChecked(bool(self.settings.transpose or found.transpose))
        detected_row = _("{choice} (detected)").format(choice=found.header_row or _("None"))
        self.header_row.blockSignals(True)
        self.header_row.setSpecialValueText(_("Automatic") if found.header_row is None else detected_row)
        self.header_row.setValue(-1 if self.settings.header_row is None else self.settings.header_row)
        self.header_row.blockSignals(False)

    def _sheet_words(self, sheets: tuple[str, ...]) -> dict[Any, str]:
        stacks = [each for each in (self._like_sheets, self.settings.sheet) if isinstance(each, tuple) and each]
        words: dict[Any, str] = {each: _("{count} sheets, stacked").format(count=len(each)) for each in stacks}
        return words | {sheet: sheet for sheet in sheets}

    def _show_failure(self, error: Exception) -> None:
        self.ok.setEnabled(False)
        self.preview.show(Table("", "", (), ()))
        self._notes.clear()
        self.question.say(failure_text(error), mood="error")


def _preview(table: ClaimTable) -> Table:
    head = table.take(slice(_ROWS_SHOWN))
    headings = [
        Heading(
            each.name,
            f"{each.name}\n{_(KIND_WORDS[each.kind])}",
            Format.TEXT if each.kind is Kind.TEXT else Format.EXACT,
        )
        for each in head.columns
    ]
    texts = [[_cell(each, position) for position in range(len(head))] for each in head.columns]
    return Table.of("preview", "", headings, zip(*texts, strict=True))


def _cell(cells: Column, position: int) -> str:
    if cells.kind is not Kind.TEXT and cells.word(position):
        return f"⚠ {cells.word(position)}"
    return (
        cells.text(position).replace(".", formatting.marks.decimal)
        if cells.kind is Kind.NUMBER
        else cells.text(position)
    )
