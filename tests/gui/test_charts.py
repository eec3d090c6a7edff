import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication
from PySide6.QtWidgets import QApplication

from agloss.gui.charts.range_dialog import RangeDialog
from agloss.gui.files.preview import PrintPreview
from tests.support import TRICKY, pdf_pages


@pytest.fixture
def chart(user):
    user.open_tricky_claims()
    user.menu("distribution-chart")
    return user.page.view.chart


def at(chart, across, down):
    area = chart.plot_area
    return QPoint(round(area.left() + across * area.width()), round(area.top() + down * area.height()))


def choose(user, chart, id):
    place = at(chart, 0.5, 0.5)
    QApplication.sendEvent(chart.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place))
    assert chart.menu.isVisible() and chart.menu_actions[id].isEnabled()
    user.qtbot.mouseClick(
        chart.menu, Qt.MouseButton.LeftButton, pos=chart.menu.actionGeometry(chart.menu_actions[id]).center()
    )
    user.wait()


def test_the_read_out_follows_the_pointer_and_shows_names_as_text(user, chart):
    user.qtbot.mouseMove(chart.viewport(), at(chart, 0.5, 0.5))
    user.qtbot.waitUntil(chart.readout.isVisible)
    assert chart.readout.textFormat() is Qt.TextFormat.PlainText
    assert all(f"{name}: " in chart.readout.text() for name in TRICKY)
    assert chart.rect().contains(chart.readout.geometry())


def test_zooming_by_menu_drag_and_keys(user, chart):
    whole = chart.shown
    choose(user, chart, "zoom-in")
    assert chart.shown.x.length == pytest.approx(whole.x.length / 2)
    choose(user, chart, "zoom-out")
    assert chart.shown.x.length == pytest.approx(whole.x.length)
    user.qtbot.mousePress(chart.viewport(), Qt.MouseButton.LeftButton, pos=at(chart, 0.25, 0.5))
    user.qtbot.mouseRelease(chart.viewport(), Qt.MouseButton.LeftButton, pos=at(chart, 0.5, 0.5))
    assert (whole.x.share(chart.shown.x.low), whole.x.share(chart.shown.x.high)) == pytest.approx((0.25, 0.5), abs=0.01)
    user.qtbot.keyClick(chart, Qt.Key.Key_Right)
    assert (whole.x.share(chart.shown.x.low), chart.shown.y) == (pytest.approx(0.3, abs=0.01), whole.y)
    choose(user, chart, "reset")
    assert chart.shown is whole


def test_scales_and_ranges_go_into_the_saved_chart(user, chart):
    choose(user, chart, "log-x")
    assert not chart.shown.chart.x.logarithmic
    choose(user, chart, "range")
    dialog = user.dialog(RangeDialog)
    user.fill(dialog.ends["x"][0], "2,000")
    user.fill(dialog.ends["x"][1], "1,000")
    user.press("OK", dialog)
    assert "above the first" in dialog.error.label.text()
    user.fill(dialog.ends["x"][1], "2,500")
    user.fill(dialog.ends["y"][0], "50%")
    user.press("OK", dialog)
    assert (chart.shown.x.low, chart.shown.x.high, chart.shown.y.low) == (2000, 2500, 0.5)
    user.will_save_as("chart")
    choose(user, chart, "save-pdf")
    (text,) = pdf_pages(user.folder / "chart.pdf")
    assert "2,400" in text and "1,000" not in text and "40%" not in text


def test_the_rest_of_the_menu(user, chart):
    for id, name, start in (("save-png", "a.png", b"\x89PNG"), ("save-svg", "a.svg", b"<?xml")):
        user.will_save_as(name)
        choose(user, chart, id)
        assert (user.folder / name).read_bytes().startswith(start)
    user.will_save_as("a.csv")
    choose(user, chart, "save-data")
    assert "\n'=1+1," in (user.folder / "a.csv").read_text(encoding="utf-8")
    choose(user, chart, "copy-chart")
    assert QGuiApplication.clipboard().image().width() == 1800
    choose(user, chart, "print-chart")
    assert len(user.dialog(PrintPreview).pages) == 1


def test_the_bandwidth_slider_redraws_without_run(user):
    user.open_tricky_claims()
    user.menu("density-chart")
    automatic = user.page.report.tables[0].rows[0][2]
    user.qtbot.keyClick(user.page.form.editors["adjust"].slider, Qt.Key.Key_Home)
    user.qtbot.waitUntil(lambda: user.page.is_up_to_date)
    assert user.page.report.tables[0].rows[0][2] == pytest.approx(automatic / 10)
    assert not user.page.notice.isVisible()


def test_the_layers_chart_stacks_to_each_sectors_total(user):
    user.run_quick_model()
    view = user.page.view
    view.chart_tabs.setCurrentIndex(3)
    stacked, means = view.chart.chart, view.report.overview.tables[0]
    totals = {heading.label: value for heading, value in zip(means.headings[2:], means.rows[0][2:], strict=True)}
    assert dict(zip(stacked.y.categories, stacked.series[-1].x_end, strict=True)) == pytest.approx(totals)
