from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

CLAIMS = (
    "date,amount,note\n2020-01-01,1,a\n2020-01-02,2,b\n2020-01-03,3,\n2020-01-04,4,\n2020-01-05,5,c\n2020-01-06,6,\n"
)


def test_ctrl_with_an_arrow_or_end_goes_as_a_spreadsheet_does(user):
    user.open(CLAIMS)
    visited = []
    for key in ("Right", "Down", "Down", "Down", "Up", "Left", "Down", "Home", "End"):
        user.qtbot.keyClick(user.sheet, getattr(Qt.Key, f"Key_{key}"), Qt.KeyboardModifier.ControlModifier)
        visited.append((user.sheet.currentIndex().row(), user.sheet.currentIndex().column()))
    assert visited == [(0, 2), (1, 2), (4, 2), (5, 2), (4, 2), (4, 0), (5, 0), (0, 0), (5, 2)]
    user.qtbot.keyClick(
        user.sheet, Qt.Key.Key_Left, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
    )
    assert user.sheet.areas()[0].columns == range(1, 3)


def test_a_paste_below_the_data_leaves_no_blank_rows(user):
    user.open(CLAIMS)
    QGuiApplication.clipboard().setText("2020-02-01\t7\n2020-02-02\t8\n\t\n\t\n")
    user.click_cell(user.sheet, 12, 0)
    user.menu("paste")
    assert user.table.column("amount").values.tolist() == list(range(1, 9))
