import pytest
from PySide6.QtCore import QPoint, Qt

from agloss.render.charts.placing import place_x
from tests.gui.test_decisions import settle
from tests.support import simulated_claims, study_of


@pytest.mark.parametrize("chart", [0, 1])
def test_dragging_the_threshold_refits(user, chart):
    user.open_study(study_of(user.folder, simulated_claims(2000), analysis="extreme-claims", bootstrap=20))
    view, before = user.page.view, user.page.report.options["threshold"]
    view.chart_tabs.setCurrentIndex(chart)
    user.wait()
    marker = user.page.report.topics[0].charts[chart].markers[0]
    area, viewport = view.chart.plot_area, view.chart.viewport()
    start = QPoint(round(area.left() + place_x(view.chart.shown, marker.x) * area.width()), round(area.center().y()))
    end = start + QPoint(60, 0)
    user.qtbot.mousePress(viewport, Qt.MouseButton.LeftButton, pos=start)
    user.qtbot.mouseMove(viewport, end)
    user.qtbot.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=end)
    settle(user)
    after = user.page.report.options["threshold"]
    assert (after > before) == (chart == 0) and after != before
    assert user.page.form.options().threshold == after


def test_records_work_with_no_file_open(user):
    user.menu("exceedances")
    user.fill(user.page.form.editors["past"].line, "36")
    settle(user)
    assert "After 36 periods, the chance that the record is beaten in 12 more is 25%" in user.page.view.answer.text()


def test_the_warning_of_a_thin_layer_offers_the_tail(user):
    user.open_study(study_of(user.folder, simulated_claims(), layers=[15_000]))
    user.press("Fit a tail")
    assert user.page.form.options().tail == "gpd" and "Without the tail" in user.page.report.detail
