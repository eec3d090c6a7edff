from itertools import pairwise

from PySide6.QtCore import Qt


def stops(user, count):
    for _stop in range(count):
        user.qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        yield user.window.focusWidget()


def test_f6_leaves_the_grid_and_ctrl_tab_the_sheet(user):
    user.open_tricky_claims()
    window = user.window
    with user.qtbot.waitActive(window):
        window.activateWindow()
    user.qtbot.keyClick(user.sheet, Qt.Key.Key_F6)
    assert window.sheet.roles.isAncestorOf(window.focusWidget())
    user.qtbot.keyClick(window.focusWidget(), Qt.Key.Key_F6)
    assert window.focusWidget() is user.sheet
    user.qtbot.keyClick(user.sheet, Qt.Key.Key_Tab, Qt.KeyboardModifier.ControlModifier)
    assert window.tabs.currentWidget() is window.results


def test_tab_reaches_new_cut_points_where_they_stand(user):
    user.run_quick_model()
    form = user.page.form
    form.editors["layers"].set_value((10, 20, 30))
    user.wait()
    form.editors["outlook"].setFocus()
    visited = list(stops(user, 9))
    heights = [each.mapTo(form, each.rect().center()).y() for each in visited]
    assert all(lower > upper - 5 for upper, lower in pairwise(heights))
    assert sum(map(form.editors["layers"].isAncestorOf, visited)) >= 4


def test_tab_goes_round_the_whole_window(user):
    user.run_quick_model()
    page = user.page
    assert {user.window.tabs.tabBar(), page.run_button, page.view.glance.past, page.view.unfold, page.view} <= set(
        stops(user, 40)
    )
