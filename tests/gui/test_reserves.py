import pandas as pd
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from agloss.core.work import Work
from agloss.gui.forms.links_editor import RatioDialog
from agloss.gui.forms.method_choice_editor import WeightsDialog
from agloss.gui.forms.pattern_editor import factors_in
from agloss.text.resources import example_study
from tests.gui.test_decisions import settle
from tests.support import example
from tests.triangles import cells, simulated_triangle


def titled(user, title):
    return next(each for each in user.page.view.tables if each.kind[0] == title)


def choose_for_cell(user, row, column, text, table=None):
    user.click_cell(table or user.page.view.key_table, row, column)
    choose(user, text)


def choose(user, text):
    menu = user.dialog(QMenu)
    next(action for action in menu.actions() if action.text().replace("&", "").startswith(text)).trigger()
    menu.close()


def test_a_pasted_triangle_is_projected_and_its_links_are_changed_by_clicks(user):
    user.menu("new")
    QGuiApplication.clipboard().setText("Year\t1\t2\t3\n2021\t100\t200\t220\n2022\t100\t300\t\n2023\t100\t\t\n")
    user.menu("paste")
    user.press("Run")
    triangle = titled(user, "The cumulative triangle").view.source.table
    assert triangle.shaded == {(1, 3), (2, 2), (2, 3)} and "reserve is 205" in user.page.view.answer.text()
    choose_for_cell(user, 1, 1, "Leave")
    settle(user)
    assert "reserve is 150" in user.page.view.answer.text()
    choose_for_cell(user, len(user.page.report.key_table.rows) - 2, 2, "Override")
    user.fill(user.dialog(RatioDialog).line, "1.5")
    user.press("OK", user.dialog(RatioDialog))
    settle(user)
    assert "reserve is 350" in user.page.view.answer.text()
    assert "left out" in next(each.text for each in user.page.report.records[0].options if each.key == "links")
    choose_for_cell(user, 1, 1, "Restore")
    settle(user)
    assert "reserve is 425" in user.page.view.answer.text()


def test_the_roles_and_further_columns_of_reserve_files_are_guessed(user):
    user.open(example_study("triangle").with_name("simulated_triangle.csv"))
    user.press("Run")
    assert {"reid", "craighead", "payments-per-unit-of-risk"} <= set(user.page.report.options["methods"])
    user.will_answer("Discard")
    user.open(example_study("ibnr").with_name("simulated_reporting.csv"))
    user.press("Run")
    assert user.page.report.analysis == "catastrophe-reporting"
    user.will_answer("Discard")
    user.open(example_study("ibnr").with_name("simulated_reports.csv"))
    roles = user.window.document.roles
    assert (roles.time, roles.report_time, roles.settlement_time) == ("occurred_date", "reported_date", "settled_date")


def test_a_wide_triangles_columns_are_labelled_as_developments(user):
    user.menu("new")
    QGuiApplication.clipboard().setText("Year\t1\t2\t3\tNote\n2021\t1\t2\t3\ta\n2022\t1\t3\t\tb\n2023\t1\t\t\tc\n")
    user.menu("paste")
    labels = [user.window.sheet.view.sheet.role_text(column).lower() for column in range(5)]
    assert labels == ["origin", "development", "development", "development", ""]


def open_triangle(user, frame):
    frame.to_csv(user.folder / "triangle.csv", index=False)
    user.open(user.folder / "triangle.csv")
    user.press("Run")


def reserve(user, method="chain-ladder"):
    table = next(each for each in user.page.report.tables if each.name == "methods")
    return next(row[1] for row in table.rows if row[0] == method)


def test_an_average_a_tail_and_a_diagonal_are_chosen_by_clicks_with_no_new_sampling(user, monkeypatch):
    open_triangle(user, cells(simulated_triangle(6)))
    monkeypatch.setattr("agloss.core.reserving.settlement_range.draw_outcomes", None)
    rows = [row[0] for row in user.page.report.key_table.rows]
    for row, column in (("latest-3", 1), ("curve", 6)):
        choose_for_cell(user, rows.index(row), column, "Select")
        settle(user)
        found = user.page.report.key_table.rows
        assert found[-2][column] == pytest.approx(found[rows.index(row)][column], abs=1e-5)
    choose_for_cell(user, 1, 2, "Leave its diagonal")
    settle(user)
    assert [str(row[3 - place])[0] for place, row in enumerate(user.page.report.key_table.rows[:3])] == ["("] * 3


def test_methods_are_selected_by_clicks_while_the_answer_stays_in_view(user):
    open_triangle(user, cells(simulated_triangle(6), premium=[1e6] * 6))
    view, table = user.page.view, titled(user, "Ultimate cost, by method").view
    assert not view.pinned.isVisible()
    view.verticalScrollBar().setValue(view.verticalScrollBar().maximum())
    column = [each.key for each in table.source.table.headings].index("bornhuetter-ferguson")
    choose_for_cell(user, 1, column, "Use it for this and the later", table)
    settle(user)
    assert reserve(user, "selected") == pytest.approx(reserve(user, "bornhuetter-ferguson"))
    assert view.pinned.isVisible() and "Selected: " in view.pinned.label.text()
    choose_for_cell(user, 6, column, "Use it for every", table)
    settle(user)
    choose_for_cell(user, 6, column, "Weights", table)
    user.fill(user.dialog(WeightsDialog).lines["chain-ladder"], "1")
    user.press("OK", user.dialog(WeightsDialog))
    settle(user)
    assert reserve(user, "selected") == pytest.approx((reserve(user) + reserve(user, "bornhuetter-ferguson")) / 2)


def test_a_sector_is_opened_by_a_click_and_its_changes_reach_the_total(user):
    open_triangle(user, pd.concat([cells(simulated_triangle(5)).assign(sector=name) for name in ("fire", "motor")]))
    both = reserve(user)
    user.click_cell(user.page.view.key_table, 1, 0)
    settle(user)
    choose_for_cell(user, 0, 1, "Leave this")
    settle(user)
    motor, editor = reserve(user), user.page.form.editors["sector"]
    editor.set_value(None)
    editor.edited.emit()
    settle(user)
    assert motor != pytest.approx(both / 2) and reserve(user) == pytest.approx(both / 2 + motor)


@pytest.mark.parametrize(
    ("words", "analysis"), [("Use in the loss", "aggregate-loss"), ("Use in the burning", "burning-cost")]
)
def test_the_selected_pattern_leads_on(user, words, analysis):
    user.open_study(example("open-claims") | {"analysis": "triangle", "options": {"tail_factor": 1.1, "bootstrap": 0}})
    factors = user.page.report.factors_to_ultimate
    user.press("Use the pattern")
    choose(user, words)
    settle(user)
    assert (user.page.report.analysis, user.page.setup.options.development_factors) == (analysis, factors)
    assert factors[-1] > 1.05


def test_the_pattern_selected_in_another_project_can_be_taken(user):
    open_triangle(user, cells(simulated_triangle(5)))
    choose_for_cell(user, 0, 1, "Leave this")
    settle(user)
    assert factors_in(user.save_as("reserves.agloss", "save-project"), Work()) == user.page.report.factors_to_ultimate
