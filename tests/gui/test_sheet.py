import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.data.reading.reader import read_table
from agloss.data.table.column import Kind
from agloss.gui import document
from agloss.gui.files.import_dialog import ImportDialog
from agloss.gui.forms.form_dialog import FormDialog
from agloss.gui.sheet.find_dialog import FindDialog
from tests.data.strategies import contents

CLAIMS = "date,sector,amount\n2031-01-05,fire,1200.5\n2031-01-06,theft,20\n2031-01-04,fire,oops\n2031-01-09,hail,40\n"


@pytest.fixture(params=["at once", "in a worker"])
def editor(request, user, monkeypatch):
    """Large tables are edited in a worker thread, which must come to the same."""
    if request.param == "in a worker":
        monkeypatch.setattr(document, "_SMALL_TABLE", 0)
    user.open(CLAIMS)
    return user


def cells(user, position):
    return user.table.columns[position].all_text()


def test_a_clean_file_opens_without_questions(user):
    user.open(CLAIMS)
    assert user.dialog() is None
    assert [user.sheet.sheet.index(row, 2).data() for row in range(3)] == ["1,200.5", "20.0", "oops"]


def test_a_cell_is_edited_undone_and_redone(editor):
    editor.type_in_cell(2, 2, "1,500.25")
    assert (cells(editor, 2)[2], editor.sheet.currentIndex().row(), editor.window.isWindowModified()) == (
        "1500.25",
        3,
        True,
    )
    assert not editor.window.sheet.problem_bar.isVisible()
    editor.menu("undo")
    assert (cells(editor, 2)[2], editor.window.isWindowModified()) == ("oops", False)
    editor.menu("redo")
    assert cells(editor, 2)[2] == "1500.25"


def test_an_empty_sheet_is_typed_into_and_analysed(user):
    user.click(user.window.welcome.new_button)
    for row, (day, amount) in enumerate([("2031-01-05", "10"), ("25/03/2031", "30")]):
        user.type_in_cell(2 * row, 0, day)
        user.type_in_cell(2 * row, 2, amount)
    assert cells(user, 0) == ["2031-01-05", "", "2031-03-25"]
    user.menu("descriptive")
    assert "is 20 " in user.page.report.answer


def test_a_table_pasted_into_an_empty_sheet_brings_its_header(user):
    user.menu("new")
    QApplication.clipboard().setText("Fecha\tImporte\r\n25/04/2031\t1.200,50\r\n")
    user.menu("paste")
    assert (user.table.names, cells(user, 1), user.window.document.modified) == (["Fecha", "Importe"], ["1200.5"], True)


def test_copy_cut_and_paste(editor):
    editor.sheet.select(range(2), range(1, 3))
    editor.menu("cut")
    assert (QApplication.clipboard().text(), cells(editor, 1)) == (
        "fire\t1200.5\ntheft\t20\n",
        ["", "", "fire", "hail"],
    )
    editor.click_cell(editor.sheet, 3, 1)
    editor.menu("paste")
    assert (cells(editor, 1)[3:], cells(editor, 2)[3:]) == (["fire", "theft"], ["1200.5", "20"])


def test_one_pasted_cell_fills_a_column_and_no_more(editor):
    QApplication.clipboard().setText("7")
    editor.sheet.selectColumn(2)
    editor.menu("paste")
    assert cells(editor, 2) == ["7"] * 4


def test_fill_down_and_clear(editor):
    editor.sheet.select(range(1, 4), range(1, 2))
    editor.menu("fill-down")
    assert cells(editor, 1) == ["fire", "theft", "theft", "theft"]
    editor.menu("clear")
    assert cells(editor, 1) == ["fire", "", "", ""]


def test_rows_and_columns_change_and_all_of_it_undoes(editor):
    start = contents(editor.table)
    editor.sheet.select(range(1, 3), range(1, 2))
    for step in ("delete-rows", "insert-rows", "insert-column-right", "sort-down", "delete-columns"):
        editor.menu(step)
    assert (editor.table.names, cells(editor, 2), editor.window.document.roles.sector) == (
        ["date", "Column 4", "amount"],
        ["40", "1200.5", "", ""],
        None,
    )
    for _step in range(5):
        editor.menu("undo")
    assert (contents(editor.table), editor.window.document.roles.sector) == (start, "sector")


def test_a_column_is_renamed_retyped_and_given_a_role(editor):
    editor.click_cell(editor.sheet, 0, 2)
    editor.menu("rename-column")
    dialog = editor.dialog(FormDialog)
    editor.fill(dialog.form.editors["name"].line, "date")
    editor.press("OK", dialog)
    assert "already" in dialog.error.label.text()
    editor.fill(dialog.form.editors["name"].line, "paid")
    editor.press("OK", dialog)
    assert editor.window.document.roles.amount == "paid"
    editor.menu("kind-text")
    editor.menu("role-limit")
    assert (editor.table.columns[2].kind, editor.sheet.sheet.role_text(2)) == (Kind.TEXT, "Limit")


def test_changing_text_to_ambiguous_dates_asks(user):
    user.open("note,amount\nnone,1\nyet,2\n2/7/2031,3\n")
    user.will_answer("Month first")
    user.menu("kind-date")
    assert cells(user, 0) == ["none", "yet", "2031-02-07"]


def test_a_filter_hides_rows_from_edits_but_not_from_analyses(editor):
    editor.click_cell(editor.sheet, 0, 1)
    editor.menu("filter")
    editor.press("OK", editor.dialog(FormDialog))
    assert (
        "2 of 4 rows: sector equals fire. A filter alone changes no analysis"
        in editor.window.sheet.filter_bar.label.text()
    )
    editor.sheet.selectColumn(2)
    editor.menu("fill-down")
    editor.menu("sort-up")
    assert (cells(editor, 2), editor.sheet.sheet.visible.tolist()) == (["20", "40", "1200.5", "1200.5"], [2, 3])
    editor.press("Delete the others")
    assert (cells(editor, 1), editor.window.sheet.filter_bar.isVisible()) == (["fire", "fire"], False)


def test_find_and_replace(editor):
    editor.menu("find")
    dialog = editor.dialog(FindDialog)
    editor.fill(dialog.wanted, "FIRE")
    editor.fill(dialog.replacement, "blaze")
    editor.press("Find next", dialog)
    editor.press("Replace", dialog)
    assert (cells(editor, 1)[::2], editor.sheet.currentIndex().row()) == (["blaze", "fire"], 2)
    editor.press("Replace all", dialog)
    assert (cells(editor, 1)[::2], dialog.status.text()) == (["blaze", "blaze"], "Cells changed: 1.")


def test_the_status_bar_adds_up_the_selection(user):
    user.open(CLAIMS)
    user.sheet.selectColumn(2)
    user.qtbot.waitUntil(
        lambda: user.window.selection.text().split() == ["Count:", "4", "Sum:", "1,260.5", "Mean:", "420.16667"]
    )
    user.click_cell(user.sheet, 0, 2)
    user.qtbot.waitUntil(lambda: not user.window.selection.text())


def test_a_problem_leads_to_its_cell_and_its_row_can_be_left_out(user):
    user.open(CLAIMS)
    user.press("Correct them first")
    user.press("List")
    user.click_cell(user.window.sheet.problems.list, 0, 0)
    current = user.sheet.currentIndex()
    assert (current.row(), current.column()) == (2, 2)
    assert "not a number" in current.data(Qt.ItemDataRole.ToolTipRole)
    user.press("Leave out", user.window.sheet.problem_bar)
    assert user.window.sheet.roles.skip.isChecked()


@pytest.mark.parametrize("transform", [each for group in TRANSFORMS for each in group], ids=lambda each: each.name)
def test_every_transformation_works_through_its_form(transform, user):
    user.open(
        "date,sector,amount,deductible,month,year,id\n2031-01-05,fire,10,1,3,2031,A\n2031-01-05,fire,20,2,4,2031,A\n"
    )
    start = contents(user.table)
    user.menu(transform.name)
    dialog = user.dialog(FormDialog)
    editors = dialog.form.editors
    for key, text in {"value": "15", "rate": "3", "to_date": "2032"}.items():
        if key in editors:
            user.fill(editors[key].line, text)
    if "renamed" in editors:
        user.fill(editors["renamed"].lines["fire"], "property")
    if "month" in editors:
        user.choose(editors["month"].box, "month")
        user.choose(editors["year"].box, "year")
    assert dialog.height() <= 560
    user.press("OK", dialog)
    assert user.dialog() is None and contents(user.table) != start and user.window.sheet.message.isVisible()
    user.menu("undo")
    assert contents(user.table) == start


def test_ambiguous_dates_are_asked_about_before_the_file_opens(user):
    user.open("date,amount\n2/7/2031,1\n7/2/2031,2\n")
    dialog = user.dialog(ImportDialog)
    assert not dialog.ok.isEnabled()
    user.press("Month first: February 7", dialog)
    user.click(dialog.ok)
    assert cells(user, 0) == ["2031-02-07", "2031-07-02"]


def test_the_preview_shows_what_was_detected_and_lets_it_be_changed(user):
    user.open("Losses in thousands;\nid;amt\n1;1,5\n2;2,25\n")
    dialog = user.dialog(ImportDialog)
    assert [dialog.boxes[key].currentText() for key in ("separator", "decimal")] == [
        "Semicolon (detected)",
        "Comma (detected)",
    ]
    dialog.header_row.setValue(3)
    user.wait()
    assert len(dialog.preview.table.rows) == 1
    user.click(dialog.ok)
    assert len(user.table) == 1
    user.menu("read-again")
    assert user.dialog(ImportDialog).header_row.value() == 3


def test_saving_keeps_what_is_still_being_typed(user):
    user.open(CLAIMS)
    user.click_cell(user.sheet, 0, 2)
    user.qtbot.keyClick(user.sheet, Qt.Key.Key_F2)
    user.fill(user.sheet.indexWidget(user.sheet.currentIndex()), "77")
    user.menu("save")
    assert (read_table(user.folder / "claims.csv").columns[2].values[0], user.window.document.modified) == (77, False)


def test_overwriting_a_source_that_holds_more_is_warned_of(user):
    book = openpyxl.Workbook()
    book.active.append(["amount"])
    book.active.append([5])
    book.create_sheet("Notes")
    book.save(user.folder / "book.xlsx")
    user.open(user.folder / "book.xlsx")
    user.click(user.dialog(ImportDialog).ok)
    user.will_save_as("copy.xlsx")
    user.will_answer("Save as another")
    user.menu("save")
    assert "would lose" in user.asked[0]
    assert (len(read_table(user.folder / "book.xlsx").source.sheets), user.table.source.name) == (2, "copy.xlsx")


def test_changes_are_not_discarded_without_asking(user):
    user.open(CLAIMS)
    user.type_in_cell(0, 2, "5")
    user.will_answer("Cancel")
    user.window.close()
    assert user.window.isVisible()
    user.will_answer("Save only the claims")
    user.menu("new")
    assert (len(user.table), read_table(user.folder / "claims.csv").columns[2].values[0]) == (0, 5)


def test_a_failed_save_keeps_the_changes(user):
    user.open(CLAIMS)
    user.type_in_cell(0, 2, "5")
    user.will_save_as("no/such/folder.csv")
    user.menu("save-as")
    assert "Cannot write" in user.dialog(QMessageBox).text() and user.window.document.modified
