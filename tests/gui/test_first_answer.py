"""From a stranger's file to its first answer, by clicks."""

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QFileDialog

from agloss.core.work import Work
from agloss.data.roles.roles import Role, Roles
from agloss.gui.files.block_dialog import BlockDialog
from agloss.gui.files.import_dialog import ImportDialog
from agloss.gui.forms.form_dialog import FormDialog
from agloss.project.file import read_project
from tests.support import ROOT, reference_file, simulated_claims

FILES = ROOT / "tests" / "cases" / "files"


def two_amounts():
    claims = simulated_claims(200, status=["Open", "Closed"] * 100).rename(columns={"amount": "Gross incurred"})
    return claims.assign(**{"Net incurred": (0.8 * claims["Gross incurred"]).round(2)}).to_csv(
        index=False, lineterminator="\n"
    )


def test_a_real_loss_run_needs_two_clicks(user):
    user.open(reference_file("anu_travel_loss_run.csv"))
    user.press("Run the loss model")
    assert (user.window.document.roles.amount, user.window.document.roles.sector) == ("Incurred Loss", None)
    assert user.page.view.basis.text().startswith("From “Incurred Loss” by “Loss Date” · 2,107 rows (3,177,192)")
    assert user.page.view.glance.table.isVisible() and user.page.view.glance.past.isVisible()


def test_nothing_runs_until_the_question_is_answered_and_the_answer_can_be_undone(user):
    user.open(two_amounts())
    bar = user.window.sheet.question
    user.press("Run the loss model")
    assert (user.page, bar.isVisible(), bar.label.text()) == (None, True, "Which column holds what each claim cost?")
    user.press("Net incurred", bar)
    assert (user.window.document.roles, bar.isVisible()) == (
        Roles("date", amount="Net incurred", status="status"),
        False,
    )
    user.menu("undo")
    assert (user.window.document.roles.amount, bar.isVisible()) == (None, True)


def test_a_role_that_is_set_by_hand_answers_its_question(user):
    user.open(two_amounts())
    user.choose(user.window.sheet.roles.choosers[Role.SECTOR].box, "status")
    assert user.window.sheet.question.isVisible()
    user.choose(user.window.sheet.roles.choosers[Role.AMOUNT].box, "Gross")
    assert user.window.document.roles == Roles("date", amount="Gross incurred", sector="status")
    assert not user.window.sheet.question.isVisible()


def test_a_question_can_be_put_aside(user):
    user.open(two_amounts())
    user.press("I will set this myself")
    assert (user.window.sheet.question.isVisible(), user.window.document.roles.amount) == (False, None)


def test_one_click_puts_a_stray_claim_back(user):
    user.open(FILES / "one-old-claim.csv")
    user.press("Run the loss model")
    assert user.page.view.basis.text().endswith("1 row (3,000) is left out")
    user.press("Put the stray claim back")
    assert user.page.view.basis.text().endswith("1991-06-14 to 2022-12-26 · nothing left out")


def test_one_click_dates_the_claims_by_their_settlements(user):
    user.open(FILES / "settled-in-one-year.csv")
    user.press("loss date", user.window.sheet.question)
    user.press("Run the loss model")
    user.press("Date the claims by")
    assert user.window.document.roles == Roles("date settled", amount="amount")
    assert "selected-by-settlement" not in [note.code for note in user.page.report.notes]


def test_netting_can_be_taken_back(user):
    user.open(FILES / "recoveries.csv")
    user.press("Yes, net them")
    user.click(user.window.sheet.roles.netted)
    assert "2 marked rows" in user.window.sheet.problem_bar.label.text()


def test_a_filter_chooses_the_rows_of_an_analysis_and_a_project_keeps_them(user):
    user.open(simulated_claims(200, status=["Open", "Closed"] * 100).to_csv(index=False, lineterminator="\n"))
    user.click_cell(user.sheet, 1, 2)
    user.menu("filter")
    user.press("OK", user.dialog(FormDialog))
    user.press("Analyse only these")
    user.press("Run the loss model")
    assert (len(user.table), user.page.report.rows_used) == (200, 100)
    assert "only where “status” is “Closed”" in user.page.view.basis.text()
    project = read_project(user.save_as("a.agloss", "save-project"), Work())
    assert project.roles == user.window.document.roles and project.analyses[0].result.report.history
    user.window.tabs.setCurrentIndex(0)
    user.press("Use all rows")
    assert user.window.document.roles.where == () and user.page.is_stale


def test_the_preview_asks_whether_to_stack_like_sheets(user):
    user.open(FILES / "sheet-a-year.xlsx")
    preview = user.dialog(ImportDialog)
    assert not preview.ok.isEnabled()
    user.press("Stack them all", preview)
    user.click(preview.ok)
    assert (len(user.table), user.table.column("Amount").values.sum(), user.window.document.questions) == (
        34,
        34_000,
        (),
    )


def test_the_preview_stacks_further_files(user):
    user.open("Claims of 2020\ndate,amount\n2020-01-05,5\n2020-02-05,6\n")
    (more := user.folder / "more.csv").write_text("amount,date\n7,2021-01-05\n")
    user.monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *arguments: ([str(more)], ""))
    user.press("Add files", user.dialog(ImportDialog))
    user.click(user.dialog(ImportDialog).ok)
    assert (user.table.column("amount").values.tolist(), user.table.source.name) == ([5, 6, 7], "claims.csv, more.csv")


@pytest.mark.parametrize("by_mouse", [False, True])
def test_the_preview_picks_a_block_and_transposes_it(by_mouse, user):
    user.open(FILES / "stacked-triangles.xlsx")
    preview = user.dialog(ImportDialog)
    if by_mouse:
        user.press("Pick", preview)
        picker = user.dialog(BlockDialog)
        corners = (picker.view.model().index(*place) for place in ((8, 0), (12, 4)))
        picker.view.selectionModel().select(QItemSelection(*corners), QItemSelectionModel.SelectionFlag.Select)
        user.click(picker.ok)
    else:
        user.fill(preview.cells, "a9:e13")
        user.qtbot.keyClick(preview.cells, Qt.Key.Key_Return)
        user.wait()
    assert (preview.cells.text(), preview.preview.table.rows[0]) == ("A9:E13", ("2019", "10", "22", "26", "27"))
    preview.transposed.click()
    user.wait()
    user.click(preview.ok)
    assert user.table.column("2019").values.tolist() == [10, 22, 26, 27]


def test_a_typed_date_follows_its_column(user):
    user.open("date,amount\n25/08/2012,5\n26/08/2012,6\n")
    user.type_in_cell(1, 0, "5/8/2012")
    assert user.table.columns[0].text(1) == "2012-08-05"


def test_the_first_screen_holds_the_whole_answer_and_folds_the_rest(user, quick_example):
    user.window.resize(1366, 730)
    user.click(user.window.welcome.examples.cards["forecast"])
    view = user.page.view
    assert view.verticalScrollBar().maximum() == 0 and not view.figures.isVisible()
    assert view.verdict.label.text().startswith("✓ Sound") and view.glance.table.model().rowCount() == 5
    user.press("All statistics")
    assert view.figures.isVisible() and view.verticalScrollBar().maximum() > 0


def test_the_original_model_is_one_click_away_and_so_is_the_way_back(user, quick_example):
    user.click(user.window.welcome.examples.cards["forecast"])
    default = user.page.report.answer
    user.press("Use the original AG.LOSS model")
    assert [user.page.report.options[key] for key in ("outlook", "tail")] == ["stationary", "none"]
    assert user.page.report.glance.figures.endswith("the original AG.LOSS model")
    user.press("Use the default forecast")
    assert user.page.report.answer == default


def test_a_default_in_the_form_gives_way_to_what_rules_it_out_and_comes_back(user, quick_example):
    user.click(user.window.welcome.examples.cards["forecast"])
    editors = user.page.form.editors
    for engine, outlook in (("Exact only", "stationary"), ("Simulate, and check", "adaptive")):
        user.choose(editors["engine"].box, engine)
        assert editors["outlook"].value() == outlook


def test_the_verdict_leads_to_the_option_that_only_the_user_can_give(user):
    claims = simulated_claims(2000)
    user.open(claims.assign(amount=(claims.amount.rank() / 2001) ** -1.3).to_csv(index=False, lineterminator="\n"))
    user.press("Run the loss model")
    user.press("Give the largest possible claim")
    assert user.window.focusWidget() is user.page.form.editors["max_claim"].line
