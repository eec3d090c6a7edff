"""From last year's project to this year's report, by clicks."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QInputDialog

from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.core.work import Work
from agloss.gui.forms.form_dialog import FormDialog
from agloss.gui.project.report_dialog import ReportDialog
from agloss.gui.project.update_dialog import UpdateDialog
from agloss.project.file import read_project
from agloss.project.update import Update
from tests.gui.test_decisions import settle
from tests.support import example, pdf_pages
from tests.triangles import cells, simulated_triangle

SAVED = "work.agloss"
NEEDED = {
    "flag": {"value": "100"},
    "index": {"rate": 5.0, "to_date": date(2023, 1, 1)},
    "sum-payments": {"claim": "claim"},
}


def claims(years):
    rng, days = np.random.default_rng(1), pd.date_range("2018-01-01", "2022-12-31", freq="3D")
    frame = pd.DataFrame({"date": days.strftime("%Y-%m-%d"), "amount": rng.lognormal(7, 1, len(days)).round()})
    return frame.assign(sector=np.resize(["fire", "theft"], len(days))).query(f"date < '{2018 + years}'")


def will_open(user, name, frame=None):
    if frame is not None:
        frame.to_csv(user.folder / name, index=False)
    user.monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *arguments: (str(user.folder / name), ""))


def open_quick_model(user, **options):
    claims(4).to_csv(user.folder / "2021.csv", index=False)
    data = {"file": user.folder / "2021.csv", "time": "date", "amount": "amount", "sector": "sector"}
    options = {"periods": 2000, "bootstrap": 0, "back_test": False, **options}
    user.open_study({"format": 2, "analysis": "aggregate-loss", "data": data, "options": options})


def wait_for_all(user):
    user.qtbot.waitUntil(lambda: not user.window.results.out_of_date, timeout=120_000)
    user.wait()


def update_from(user, frame):
    will_open(user, "2022.csv", frame)
    user.menu("update-claims")
    return user.dialog(UpdateDialog)


def said(dialog):
    return " ".join(label.text() for label in dialog.findChildren(type(dialog.error.label)))


def test_five_analyses_reach_next_years_report_in_six_clicks(user):
    open_quick_model(user, observed_to="2021-12-31")
    for action in ("job-layer", "job-deductible", "job-extremes", "burning-cost"):
        user.menu(action)
    user.open(user.save_as(SAVED, "save-project"))
    answers, buttons = [page.report.answer for page in user.window.results.pages], user.window.toolbar.buttons
    will_open(user, "2022.csv", claims(5))
    user.will_save_as("board.pdf")

    user.click(buttons["update"])  # and the file's dialog takes one
    assert "New: 122 claims" in said(user.dialog(UpdateDialog))
    user.click(user.dialog(UpdateDialog).go)
    wait_for_all(user)
    user.click(buttons["report"])
    user.click(user.dialog(ReportDialog).save_button)  # and so does this one's

    pages, results = pdf_pages(user.folder / "board.pdf"), user.window.results.pages
    assert "2023: claims are expected to cost" in pages[0] and len(results) == 5
    assert all(page.title in pages[0] and page.report.records[0].data.file == "2022.csv" for page in results)
    assert [page.earlier.answer for page in results] == answers and f"Before the update: {answers[0]}" in " ".join(
        pages
    )
    assert results[0].view.beside.source.table.rows[0][:2] == ("All sectors", "Expected")


def test_transformations_are_repeated_and_edits_by_hand_are_named(user):
    open_quick_model(user)
    user.window.tabs.setCurrentWidget(user.window.sheet)
    user.type_in_cell(0, 1, "5")
    user.menu("rename-column")
    user.fill(user.dialog(FormDialog).form.editors["name"].line, "cost")
    user.press("OK", user.dialog(FormDialog))
    user.menu("index")
    user.fill(user.dialog(FormDialog).form.editors["rate"].line, "10")
    user.fill(user.dialog(FormDialog).form.editors["to_date"].line, "2023-01-01")
    user.press("OK", user.dialog(FormDialog))
    names, roles = user.table.names, user.window.document.roles
    user.open(user.save_as(SAVED, "save-project"))
    dialog = update_from(user, claims(5).rename(columns={"date": "DATE"}))
    assert "2 transformations were repeated" in said(dialog) and "by hand cannot be carried over" in said(dialog)
    assert "still brings the amounts to 2023-01-01" in said(dialog)
    user.click(dialog.go)
    wait_for_all(user)
    assert (user.table.names, user.window.document.roles, len(user.table)) == (names, roles, len(claims(5)))
    assert user.table.column(roles.amount).values[0] == pytest.approx(claims(5).amount[0] * 1.1**5, rel=0.005)
    user.menu("undo")
    assert len(user.table) == len(claims(4)) and user.page.is_stale


@pytest.mark.parametrize("name", [each.name for group in TRANSFORMS for each in group])
def test_every_transformation_that_ran_can_be_repeated_from_a_saved_project(user, name):
    frame = claims(2).assign(
        deductible=np.resize([0, 10], len(claims(2))), month=1, year=2020, claim=lambda f: f.index // 2
    )
    user.open(frame.assign(gap=1).to_csv(index=False, lineterminator="\n"))
    while user.window.document.questions:
        user.window.document.dismiss_question()
    user.window.document.set_roles(
        user.window.document.roles.assigned("amount", "amount").assigned("truncated_below", "deductible")
    )
    read = user.table
    user.menu(name)
    dialog = user.dialog(FormDialog)
    for key, value in NEEDED.get(name, {}).items():
        dialog.form.editors[key].set_value(value)
    if name == "recode":
        user.fill(dialog.form.editors["renamed"].lines["fire"], "property")
    user.press("OK", dialog)
    assert user.dialog(FormDialog) is None, dialog.error.label.text()
    (saved,) = read_project(user.save_as(SAVED, "save-project"), Work()).tables
    again = Update.of(saved, read, Work()).updated.table
    assert [each.all_text() for each in again.columns] == [each.all_text() for each in user.table.columns]


def test_a_renamed_column_is_matched_by_hand(user):
    open_quick_model(user)
    dialog = update_from(user, claims(5).rename(columns={"amount": "Total cost"}))
    assert not dialog.go.isEnabled() and list(dialog.matches) == ["amount"]
    user.choose(dialog.matches["amount"], "Total cost")
    user.click(dialog.go)
    wait_for_all(user)
    assert user.page.report.answer.startswith("2023")


def test_stale_analyses_are_marked_until_all_are_run(user):
    open_quick_model(user)
    user.menu("histogram")
    items = [user.window.results.list.item(row) for row in range(2)]
    assert not user.window.menu_actions["run-all"].isEnabled()
    user.window.tabs.setCurrentWidget(user.window.sheet)
    user.type_in_cell(0, 1, "5")
    assert all("out of date" in item.toolTip() and not item.icon().isNull() for item in items)
    user.click(user.window.toolbar.buttons["run"])
    wait_for_all(user)
    assert all(item.icon().isNull() for item in items)


def test_analyses_choose_among_the_projects_tables_and_follow_an_exposure(user):
    open_quick_model(user)
    document, exposure = user.window.document, pd.DataFrame({"year": range(2018, 2023), "policies": 100})
    for name, frame in (("exposure.csv", exposure), ("paid.csv", cells(simulated_triangle(5)))):
        will_open(user, name, frame)
        user.menu("add-table")
    user.window.tabs.setCurrentWidget(user.window.results)
    model = user.page
    model.form.point_out("exposure")
    user.choose(model.form.editors["exposure"].source, "exposure")
    settle(user)
    flat = model.report.glance.table.rows[0][1]
    user.menu("burning-cost")
    assert user.page.form.editors["exposure"].fed_by is document.tables[1]
    user.window.results.remove(user.page)
    user.menu("job-reserves")
    assert (user.page.source.name, user.page.report.analysis, document.current.name) == ("paid", "triangle", "paid")
    user.open(user.save_as(SAVED, "save-project"))
    model, triangle = user.window.results.pages
    user.window.tabs.setCurrentWidget(user.window.sheet)
    user.window.sheet.table_tabs.bar.setCurrentIndex(1)
    user.type_in_cell(4, 1, "200")
    wait_for_all(user)
    assert model.report.glance.table.rows[0][1] == pytest.approx(2 * flat, rel=0.02) and triangle.is_up_to_date

    user.monkeypatch.setattr(QInputDialog, "getText", lambda *arguments, **more: ("Policies", True))
    user.menu("rename-table")
    assert model.form.editors["exposure"].source.currentText() == "Table “Policies”"
    user.window.sheet.table_tabs.bar.setCurrentIndex(2)
    user.will_answer("Remove")
    user.menu("remove-table")
    assert user.window.results.pages == [model] and "Run-off triangle" in user.asked[-1] and model.is_up_to_date


def test_the_reports_cover_and_choices_stay_in_the_project(user):
    open_quick_model(user)
    user.menu("histogram")
    logo = QImage(2000, 100, QImage.Format.Format_RGB32)
    logo.fill(Qt.GlobalColor.red)
    logo.save(str(user.folder / "logo.png"))
    user.menu("board-report")
    dialog = user.dialog(ReportDialog)
    user.fill(dialog.lines["title"], "Renewal")
    dialog.own.setPlainText("Steady.")
    dialog.chosen.item(1).setCheckState(Qt.CheckState.Unchecked)
    will_open(user, "2021.csv")
    user.click(dialog.logo)
    assert "not a picture" in dialog.error.label.text()
    will_open(user, "logo.png")
    user.click(dialog.logo)
    user.press("Close", dialog)
    board = read_project(user.save_as(SAVED, "save-project"), Work()).board
    assert (board.title, [each.commentary for each in board.chapters]) == ("Renewal", ["Steady."])
    assert QImage.fromData(board.cover.logo).width() == 880


@pytest.mark.parametrize("job", ["layer", "deductible", "reserves", "extremes"])
def test_the_start_page_has_an_example_of_each_job(user, quick_example, job):
    card = user.window.welcome.examples.cards[job]
    user.click(card)
    assert user.page.report.analysis == card.job.analysis


def test_the_empty_results_offer_the_questions_that_suit_the_file(user):
    user.open(example("open-claims")["data"]["file"])
    user.window.tabs.setCurrentWidget(user.window.results)
    user.click(user.window.results.questions.cards["reserves"])
    assert user.page.report.analysis == "open-claims"
