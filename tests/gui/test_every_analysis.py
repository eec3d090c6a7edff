"""What each analysis must do in the window. It is run once for all the checks, as running is the slow part."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from agloss.analyses.studies.catalogue import ANALYSES
from agloss.gui.help.guides import guide_to
from agloss.gui.help.window import HelpWindow
from agloss.render.export import report_dict
from agloss.text.resources import MANUAL, example_study
from tests.gui.support import without_tooltip
from tests.support import Outcome, small_study


def check_charts_draw(page):
    view = page.view
    for position, topic in enumerate(page.report.topics):
        view.show_topic(position)
        for tab, chart in enumerate(topic.charts):
            view.chart_tabs.setCurrentIndex(tab)
            assert view.chart.chart is chart and not view.chart.grab().isNull()


def check_users_text_stays_text(window):
    labels = [label for label in window.findChildren(QLabel) if "<u>" in label.text()]
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)


def check_help(user, analysis):
    assert all(editor.toolTip() for editor in user.page.form.editors.values())
    assert without_tooltip(user.page.form) == without_tooltip(user.window.sheet.roles) == []
    user.menu("help")
    assert user.dialog(HelpWindow).topic == guide_to(analysis)
    assert f"]({analysis.topic.partition('#')[0]})" in (MANUAL / guide_to(analysis)).read_text(encoding="utf-8")


def check_exported_study(user, analysis):
    (user.folder / "elsewhere").mkdir()
    study = user.save_as("elsewhere/study.toml", "save-study")
    is_example = example_study(analysis.name).exists() and len(user.table) > 0
    assert {each.name for each in study.parent.iterdir()} == {"study.toml", *["study-claims.csv"] * is_example}
    assert Outcome(study).tables == report_dict(user.page.report)["tables"]


@pytest.mark.parametrize("name", ANALYSES)
def test_a_study_draws_exports_with_the_same_numbers_and_has_help(name, user):
    user.open_study(small_study(user.folder, name))
    check_charts_draw(user.page)
    check_users_text_stays_text(user.window)
    check_exported_study(user, ANALYSES[name])
    check_help(user, ANALYSES[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", ANALYSES)
def test_the_defaults_draw_from_the_menu(name, user):
    if example_study(name).exists():
        user.menu(f"example-{name}")
    else:
        user.open_tricky_claims()
        user.menu(name)
    check_charts_draw(user.page)
    check_users_text_stays_text(user.window)
