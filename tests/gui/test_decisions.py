import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from agloss.analyses.decisions.options import Terms
from agloss.gui.forms.correlation_editor import MatrixDialog
from agloss.gui.forms.cover_diagram import Piece
from agloss.gui.forms.schedule_editor import ScheduleDialog
from agloss.gui.forms.sector_grid import SectorGrid
from tests.analyses.test_checks import deductibles_by_size, sound, with_event_parts
from tests.analyses.test_copula import book as copula_book
from tests.support import small_study, study_of


def settle(user):
    user.qtbot.waitUntil(lambda: user.page.is_up_to_date, timeout=30_000)
    user.wait()


def test_a_remedy_is_one_click_and_shows_in_the_form(user):
    user.open_study(study_of(user.folder, sound(growth=0.1)))
    bar = user.page.view.verdict
    assert bar.isVisible() and "has a trend" in bar.label.text()
    user.press("Allow for growth", bar)
    line = user.page.form.editors["exposure_growth"].line
    assert line.isVisible() and abs(float(line.text()) - 10) < 3
    assert bar.label.text().startswith("✓ Sound") and user.page.is_up_to_date


def test_remedies_that_change_the_sheet_can_be_undone(user):
    user.open_study(study_of(user.folder, with_event_parts()))
    user.press("Take “fire_id”", user.page.view.verdict)
    assert user.window.document.roles.event == "fire_id" and "together" not in user.page.report.verdict.text
    user.menu("undo")
    assert user.window.document.roles.event is None


def test_each_deductible_becomes_a_sector_that_keeps_its_options(user):
    claims = deductibles_by_size().assign(sector="fire")
    study = study_of(user.folder, claims, data={"truncated_below": "deductible"}, sectors={"Fire": {"bandwidth": 0.3}})
    user.open_study(study)
    user.press("Make a sector", user.page.view.verdict)
    assert {name: own.bandwidth for name, own in user.page.sectors.items()} == {
        "fire · deductible 100": 0.3,
        "fire · deductible 1000": 0.3,
    }
    assert "truncation point" not in user.page.report.verdict.text and user.page.is_up_to_date


def test_a_table_is_typed_pasted_or_read(user):
    user.open_study(study_of(user.folder, sound(years=2)))
    form = user.page.form
    user.click(form.folds["Growth and inflation"].heading)
    user.click(form.editors["exposure"].button)
    dialog = user.dialog(ScheduleDialog)
    QGuiApplication.clipboard().setText("year\tpolicies\n2016\t1,000\n2018\tmany\n")
    user.qtbot.keyClick(dialog.grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.press("OK", dialog)
    assert dialog.error.label.text().startswith("Row 2: “many”")
    dialog.grid.item(1, 1).setText("3000")
    user.press("OK", dialog)
    user.menu("run")
    assert "no value for 2017" in user.page.error.label.text()

    (user.folder / "exposure.csv").write_text("year,policies\n2016,1\n2017,1\n2018,2\n")
    user.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *arguments: (str(user.folder / "exposure.csv"), ""))
    user.click(form.editors["exposure"].button)
    user.press("Read a file", user.dialog(ScheduleDialog))
    user.press("OK", user.dialog(ScheduleDialog))
    user.menu("run")
    assert form.editors["exposure"].button.text() == "2016 to 2018…"
    assert any("2 times the history's average" in note.text for note in user.page.report.notes)


def test_a_sector_gets_a_table_of_its_own(user):
    user.run_quick_model()
    user.click(user.page.sector_button)
    grid = user.dialog(SectorGrid)
    user.click_cell(grid.view, [key for key, _spec in grid.model.options].index("price_index"), 0)
    user.click(grid.view.indexWidget(grid.view.currentIndex()).button)
    user.dialog(ScheduleDialog).grid.put([["2020", "100"]])
    user.press("OK", user.dialog(ScheduleDialog))
    user.press("OK", grid)
    assert [own.price_index for own in user.page.sectors.values()] == [(("2020", 100),)]


def test_programmes_are_built_in_the_editor_and_update_as_terms_change(user):
    user.run_quick_model()
    user.menu("programmes")
    editor = user.page.form.editors["programmes"]
    terms = editor.form.editors
    user.click(editor.add, wait=False)
    user.fill(terms["deductible"].line, "500")
    user.fill(terms["limit"].line, "2,000")
    user.choose(terms["sector"].box, "=1+1")
    assert editor.diagram.bars[0].pieces == (Piece(0, 0), Piece(500, 1), Piece(2500, 0))
    user.click(editor.add_part, wait=False)
    user.fill(terms["share"].line, "0.5")
    user.click(editor.add, wait=False)
    settle(user)
    assert user.page.setup.options.programmes == (
        Terms("Programme 1", "=1+1", 500, 2000),
        Terms("Programme 1", "=1+1", 2500, share=0.005),
        Terms(None, "=1+1", 2500, share=0.005),
    )
    before = user.page.report.overview.tables[0].rows[1][2]
    user.fill(terms["share"].line, "50")
    settle(user)
    assert np.isclose(user.page.report.overview.tables[0].rows[1][2], 100 * before)
    assert user.page.view.chart.legend.labels == ["Programme 1", "Deductible of 2,500, 50% share, =1+1", "No insurance"]

    user.fill(terms["limit"].line, "lots")
    user.choose(editor.box, "part 1")
    user.qtbot.waitUntil(user.page.error.isVisible)
    assert editor.box.currentIndex() == 2 and "Limit on each claim" in user.page.error.label.text()
    user.click(editor.remove)
    settle(user)
    assert len(user.page.setup.options.programmes) == 2 and not user.page.error.isVisible()


def test_a_question_asks_for_its_numbers_first_and_answers_as_they_are_typed(user):
    user.open_study(small_study(user.folder, "deductible-rebate"))
    editors = user.page.form.editors
    assert [key for key, each in editors.items() if each.isVisible()] == [
        "deductible",
        "new_deductible",
        "premium",
        "sector",
    ]
    user.fill(editors["deductible"].line, "2,000")
    user.fill(editors["new_deductible"].line, "3,000")
    settle(user)
    assert user.page.view.answer.text().startswith("Raising the deductible from 2,000 to 3,000 is worth a rebate of")


def test_a_matrix_of_correlations_is_pasted_by_its_names(user):
    user.open_study(study_of(user.folder, copula_book(), engine="auto", periods=2000))
    form = user.page.form
    user.click(form.folds["Dependence"].heading)
    user.click(form.editors["correlation"].button)
    dialog = user.dialog(MatrixDialog)
    QGuiApplication.clipboard().setText("\ttheft\tfire\tmotor\ntheft\t1\t20%\t0\nfire\t0.3\t1\t0.5\nmotor\t0\t0.5\t1\n")
    user.press("Paste", dialog)
    user.press("OK", dialog)
    assert "“theft” – “fire” the correlation is 0.2" in dialog.error.label.text()
    dialog.grid.item(0, 2).setText("")
    user.press("OK", dialog)
    user.menu("run")
    (table,) = (each for each in user.page.report.tables if each.name == "correlations")
    assert [row[2] for row in table.rows] == [0.5, 0.2, 0] and form.editors["copula"].box.currentText() == "Gaussian"
