import json

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox

from agloss.analyses.framework.charts import Style
from agloss.data.roles.roles import Role
from agloss.gui.forms.sector_grid import SectorGrid
from agloss.gui.widgets import Fold, Label
from agloss.render.export import report_dict
from tests.support import Outcome, reference_file, reference_study, simulated_claims

CLAIMS = simulated_claims(200, sector=np.resize(["=1+1", "<u>daños</u> & co"], 200)).to_csv(
    index=False, lineterminator="\n"
)


def statistic(user, variable, name="mean"):
    rows = report_dict(user.page.report)["tables"]["statistics"]
    return next(
        row
        for row in rows
        if (row["sector"], row["variable"], row["layer"], row["statistic"]) == (None, variable, None, name)
    )


def start_quickly(user, content=CLAIMS, bootstrap="20"):
    user.open(content)
    user.click(user.window.sheet.run_button, wait=False)
    user.fill(user.page.form.editors["bootstrap"].line, bootstrap)
    user.fill(user.page.form.editors["periods"].line, "2,000")
    user.click(user.page.run_button, wait=bootstrap == "20")


def test_the_menus(user):
    assert [action.text().replace("&", "") for action in user.window.menuBar().actions()] == [
        "File",
        "Edit",
        "Graphs",
        "Analysis",
        "Help",
    ]


def test_the_examples_result_is_one_click_away_and_fits_a_small_screen(user, quick_example):
    user.window.resize(800, 600)
    user.click(user.window.welcome.examples.cards["forecast"])
    view = user.page.view
    assert view.answer.isVisible() and "expected to cost" in view.answer.text()
    assert (user.window.width(), user.window.height()) == (800, 600)
    assert view.glance.past.mapTo(view, view.glance.past.rect().bottomRight()).y() <= view.height()
    assert view.widget().width() <= view.viewport().width()
    assert view.glance.next.plot.height() > 100 and not view.chart.isVisible()
    assert [marker.label for marker in view.glance.next.chart.markers] == ["Expected", "1 in 200"]


def test_the_danish_file_by_clicks_gives_the_studys_result(user):
    user.open(reference_file("danish_fire.csv"))
    assert [user.sheet.sheet.role_text(section) for section in (0, 1)] == ["When", "Amount"]
    deductible = user.window.sheet.roles.choosers[Role.TRUNCATED_BELOW]
    user.choose(deductible.box, "one amount")
    user.fill(deductible.number, "1")
    user.click(user.window.sheet.run_button, wait=False)
    editors = user.page.form.editors
    user.fill(editors["observed_from"].line, "1980-01-01")
    for cut in ("2", "10"):
        user.click(editors["layers"].add, wait=False)
        user.fill(editors["layers"].cuts[-1], cut)
    user.click(user.page.run_button)
    assert report_dict(user.page.report)["tables"] == Outcome(reference_study("danish") | {"format": 2}).tables
    user.press("Use the original AG.LOSS model")
    assert report_dict(user.page.report)["tables"] == Outcome(reference_study("danish")).tables
    user.press("All statistics")
    assert statistic(user, "total")["value"] == pytest.approx(666.82, rel=0.005)

    user.click_cell(user.page.view.overview, 4, 1)
    assert (
        user.page.view.chart.chart.title
        == user.page.view.figures.source.table.title
        == "Layer 3: its slice of every claim (T) · above 10"
    )


def test_the_wisconsin_file_by_clicks_offers_to_leave_out_its_bad_rows(user):
    user.open(reference_file("wisconsin_property.csv"))
    model = user.sheet.sheet
    assert [model.index(row, 1).data(Qt.ItemDataRole.BackgroundRole) is not None for row in range(3)] == [
        False,
        True,
        False,
    ]
    assert user.window.sheet.question.label.text().startswith("2,810 amounts")
    user.press("I will set this myself")
    user.click(user.window.sheet.run_button)
    assert "2,810 rows cannot be used" in user.page.error.label.text()
    user.press("Leave these rows out")
    assert statistic(user, "count", "history_mean_corrected")["value"] == pytest.approx(1400, rel=0.02)
    assert user.page.view.verdict.isVisible() and "Left out 2,810" in user.page.view.verdict.label.text()
    assert not user.page.error.isVisible()


def test_the_prediction_comes_first_and_cancel_keeps_it(user):
    start_quickly(user, bootstrap="20000")
    user.qtbot.waitUntil(lambda: user.page.report is not None and user.page.progress.isVisible(), timeout=60_000)
    assert user.page.progress.label.text() == "Adding confidence intervals"
    user.click(user.page.progress.cancel)
    assert statistic(user, "total")["value"] > 0 and statistic(user, "total")["lower"] is None
    assert "stopped before" in user.page.notice.label.text()


def test_the_intervals_fill_in_without_moving_the_reader(user):
    start_quickly(user)
    view = user.page.view
    user.press("Use the original")
    user.press("All statistics")
    user.click_cell(view.overview, 1, 2)
    view.chart_tabs.setCurrentIndex(2)
    user.click(user.page.run_button)
    assert (view.chart.chart.name, view.chart.chart.title) == (
        "Return period",
        "Number of claims (N) · <u>daños</u> & co",
    )
    for tab in (1, 2):
        view.chart_tabs.setCurrentIndex(tab)
        assert Style.BAND in [series.style for series in view.chart.chart.series]


def test_a_result_says_when_the_data_have_changed_and_follows_its_options(user):
    start_quickly(user)
    page = user.page
    assert not page.notice.isVisible()
    user.window.tabs.setCurrentIndex(0)
    user.type_in_cell(0, 1, "99999")
    user.window.tabs.setCurrentIndex(1)
    assert page.notice.isVisible() and "data have changed" in page.notice.label.text()
    user.menu("undo")
    assert not page.notice.isVisible()
    user.fill(page.form.editors["horizon"].length, "2")
    user.qtbot.waitUntil(lambda: "next 2 years" in page.view.answer.text(), timeout=60_000)
    user.wait()
    assert not page.notice.isVisible() and page.is_up_to_date


def test_a_result_computed_while_the_data_changed_is_marked(user):
    user.open(CLAIMS)
    user.menu("descriptive", wait=False)
    user.sheet.sheet.setData(user.sheet.sheet.index(0, 1), "5")
    user.wait()
    assert user.page.is_stale and user.page.notice.isVisible()


@pytest.mark.parametrize(("cuts", "words"), [(["10", "2"], "out of order"), (["ten"], "not a number")])
def test_a_bad_option_is_named_beside_the_form(cuts, words, user):
    start_quickly(user)
    layers = user.page.form.editors["layers"]
    for cut in cuts:
        user.click(layers.add)
        user.fill(layers.cuts[-1], cut)
    user.click(user.page.run_button)
    assert user.page.error.label.text().startswith("Layers: ") and words in user.page.error.label.text()


def test_a_sectors_own_options_are_set_in_the_grid(user):
    start_quickly(user)
    user.click(user.page.sector_button)
    grid = user.dialog(SectorGrid)
    row = [key for key, _spec in grid.model.options].index("limit")
    user.click_cell(grid.view, row, 1)
    line = grid.view.indexWidget(grid.model.index(row, 1)).box.lineEdit()
    user.fill(line, "lots")
    user.press("OK", grid)
    assert "=1+1 · Limit" in grid.error.label.text()
    user.fill(line, "2,500")
    user.press("OK", grid)
    user.click(user.page.run_button)
    assert report_dict(user.page.report)["options"]["sectors"] == {"=1+1": {"limit": 2500}}
    user.click(user.page.view.verdict.more)
    shown = [each.text() for each in user.page.view.verdict.findChildren(QLabel) if each.isVisible()]
    assert any("=1+1: The forecast is of claims in full" in text and "above 2,500" in text for text in shown)


def test_analyses_are_listed_and_removed(user):
    user.open(CLAIMS)
    for name in ("sample-chart", "descriptive", "sample-chart"):
        user.menu(name)
    user.window.results.list.setCurrentRow(1)
    user.will_answer("Delete", "Discard")
    user.menu("delete-analysis")
    names = [user.window.results.list.item(row).text() for row in range(2)]
    assert (names, user.page.analysis.name) == (["Sample chart", "Sample chart (2)"], "sample-chart")
    user.open(CLAIMS)
    assert user.page is None


def test_the_result_is_saved_as_json(user):
    start_quickly(user)
    user.will_save_as("result")
    user.menu("save-json")
    assert json.loads((user.folder / "result.json").read_text()) == report_dict(user.page.report)


def test_a_dropped_file_opens(user):
    (user.folder / "dropped.txt").write_text("gap amount\n1.5 10\n2.5 20\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(user.folder / "dropped.txt")])
    details = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(50, 50), *details))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(50, 50), *details))
    user.wait()
    assert (user.table.names, user.window.document.roles.gap) == (["gap", "amount"], "gap")


def test_a_file_that_cannot_be_read_gets_one_message_and_the_open_one_stays(user):
    user.open(CLAIMS)
    user.will_answer("Cancel")
    user.open("")
    assert (len(user.asked), "empty" in user.asked[0], len(user.table)) == (1, True, 200)


def test_a_bad_study_gets_one_message(user):
    (user.folder / "bad.toml").write_text("analysis = 'nothing'")
    user.open(user.folder / "bad.toml")
    assert "bad.toml" in user.dialog(QMessageBox).text()


def test_closing_during_a_run_stops_it(user):
    start_quickly(user, bootstrap="20000")
    runner = user.page.runner
    user.will_answer("Discard")
    user.window.close()
    user.qtbot.waitUntil(lambda: not user.window.isVisible())
    assert not runner.busy


def test_about(user):
    user.menu("about")
    assert "agloss" in user.dialog(QMessageBox).text()


def test_text_turns_light_when_the_system_turns_dark(user, qapp):
    user.run_quick_model()
    light = qapp.palette()
    qapp.setPalette(QPalette(QColor(50, 50, 50), QColor(40, 40, 40)))
    try:
        user.wait()
        texts = [*user.page.findChildren(Label), *(fold.heading for fold in user.page.findChildren(Fold))]
        assert min(each.palette().color(each.foregroundRole()).lightness() for each in texts) > 150
    finally:
        qapp.setPalette(light)


def test_a_missing_role_leads_back_to_the_sheet_in_the_windows_words(user):
    user.open("amount\n1\n2\n3\n")
    user.menu("aggregate-loss")
    assert "date of each claim" in user.page.error.label.text() and "study" not in user.page.error.label.text()
    user.press("Choose the columns")
    assert user.window.on_sheet()
