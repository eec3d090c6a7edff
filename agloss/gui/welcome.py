"""The empty window, which says what to do first."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from agloss.gui.widgets import Label, button, column, holding, row
from agloss.text.language import _


class Welcome(QWidget):
    def __init__(self, trigger: Callable[[str], object]) -> None:
        """`trigger` runs a menu item, by its id."""
        super().__init__()
        self.open_button = button(_("Open claims or a project…"), lambda: trigger("open"), primary=True)
        self.example_button = button(_("Try the example"), lambda: trigger("example"))
        self.new_button = button(_("Start an empty sheet"), lambda: trigger("new"))
        for each in (self.example_button, self.new_button):
            each.setMinimumHeight(self.open_button.sizeHint().height())
        labels = (
            Label(_("What will next year's claims cost?"), bold=True, scale=1.8),
            Label(_("Open a file with a row for each past claim: its date, its amount and, if you have them, "
                    "its sector, deductible and limit."), scale=1.1),
            Label(_("You can also drop a CSV, text or spreadsheet file on this window. "
                    "The example is a retailer's simulated claims."), faint=True),
        )  # fmt: skip
        for label in labels:
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(None, self.open_button, self.example_button, self.new_button, None, spacing=10)
        middle = holding(column(None, *labels[:2], buttons, labels[2], None, spacing=20))
        middle.setFixedWidth(max(560, buttons.sizeHint().width()))
        self.setLayout(row(None, middle, None))
