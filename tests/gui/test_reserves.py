from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from agloss.gui.forms.links_editor import RatioDialog
from agloss.text.resources import example_study
from tests.gui.test_decisions import settle


def choose_for_cell(user, row, column, text):
    user.click_cell(user.page.view.tables[1].view, row, column)
    menu = user.dialog(QMenu)
    next(action for action in menu.actions() if action.text().replace("&", "").startswith(text)).trigger()
    menu.close()


def test_a_pasted_triangle_is_projected_and_its_links_are_changed_by_clicks(user):
    user.menu("new")
    QGuiApplication.clipboard().setText("Year\t1\t2\t3\n2021\t100\t200\t220\n2022\t100\t300\t\n2023\t100\t\t\n")
    user.menu("paste")
    user.press("Run")
    triangle = user.page.view.tables[0].view.source.table
    assert triangle.shaded == {(1, 3), (2, 2), (2, 3)} and "reserve is 205" in user.page.view.answer.text()
    choose_for_cell(user, 1, 1, "Leave")
    settle(user)
    assert "reserve is 150" in user.page.view.answer.text()
    choose_for_cell(user, 4, 2, "Override")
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
