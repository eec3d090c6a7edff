import runpy

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QShortcut

from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.gui.help.window import HelpWindow
from agloss.text.resources import MANUAL
from tests.gui.support import without_tooltip
from tests.support import ROOT, has_topic


def test_every_menu_action_has_a_topic(user):
    user.open_tricky_claims()
    user.menu("histogram")
    topics = user.window.menu_actions.topics | user.page.view.chart.menu_actions.topics
    assert len(topics) > 80 and [id for id, topic in topics.items() if not has_topic(topic)] == []


@pytest.mark.parametrize(
    "action", ["read-again", "print", "find", "filter", *(each.name for group in TRANSFORMS for each in group)]
)
def test_a_dialog_has_tooltips_and_help_that_it_does_not_block(action, user):
    user.open_tricky_claims()
    user.menu(action)
    dialog = user.dialog()
    assert without_tooltip(dialog) == []
    next(each for each in dialog.findChildren(QShortcut) if each.key().toString() == "F1").activated.emit()
    window = user.dialog(HelpWindow)
    assert has_topic(window.topic) and (window.parent() is dialog or not dialog.isModal())


def test_f1_in_a_menu_explains_the_item(user):
    menu = user.window.menuBar().actions()[2].menu()
    user.open_tricky_claims()
    menu.popup(QPoint())
    menu.setActiveAction(user.window.menu_actions["qq-chart"])
    user.qtbot.keyClick(menu, Qt.Key.Key_F1)
    browser = user.dialog(HelpWindow).browser
    scrolled = browser.verticalScrollBar()
    assert browser.page == "graphs.md" and scrolled.value() > scrolled.maximum() / 2 and not menu.isVisible()


def test_contents_index_search_links_and_back(user):
    user.menu("manual-search")
    window = user.dialog(HelpWindow)
    user.qtbot.keyClicks(window.search.line, "crash RECOVER")
    user.qtbot.keyClick(window.search.line, Qt.Key.Key_Return)
    assert window.topic == "projects.md#recovery" and window.browser.extraSelections()
    user.menu("manual-index")
    user.qtbot.keyClicks(window.index.line, "tvar")
    user.qtbot.keyClick(window.index.line, Qt.Key.Key_Return)
    assert window.topic == "glossary.md" == window.contents.currentItem().data(0, Qt.ItemDataRole.UserRole)
    window.browser.anchorClicked.emit(QUrl("files.md#saving"))
    assert window.browser.toPlainText().startswith("Claim files")
    user.click(window.back)
    assert window.browser.toPlainText().startswith("Glossary")
    window.contents.setCurrentItem(window.contents.topLevelItem(2))
    assert window.topic == "first-analysis.md" and window.browser.document().size().height() > 2000


@pytest.mark.slow
def test_the_script_draws_every_picture_in_the_manual(user, quick_example):
    scenes = runpy.run_path(str(ROOT / "packaging" / "screenshots.py"))["scenes"]
    drawn = {f"{name}.png" for name, widget in scenes(user.window) if not widget.grab().isNull()}
    for pictures in (MANUAL / "images", MANUAL / "es" / "images"):
        assert drawn == {each.name for each in pictures.iterdir()}


def test_pictures_shrink_with_the_window(user):
    user.menu("tutorial")
    window = user.dialog(HelpWindow)
    window.resize(window.width() - 150, window.height())
    user.wait()
    assert window.browser.horizontalScrollBar().maximum() == 0
