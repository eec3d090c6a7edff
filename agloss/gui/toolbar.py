"""The common actions, beside the tabs."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from agloss.gui.actions import Actions
from agloss.gui.icons import icon
from agloss.gui.widgets import tooltip
from agloss.text.language import _

# What the tabs take of the window's width.
_TABS = 190


class Toolbar(QToolBar):
    def __init__(self, actions: Actions, questions: QMenu, export: QMenu) -> None:
        super().__init__(_("Toolbar"), iconSize=QSize(18, 18))
        self.buttons: dict[str, QToolButton] = {}
        self._named: list[QToolButton] = []
        for name, target, label in (
            ("open", actions["open"], ""),
            ("save", actions["save-project"], ""),
            ("undo", actions["undo"], ""),
            ("update", actions["update-claims"], _("Update")),
            ("analyse", questions.menuAction(), _("New analysis")),
            ("run", actions["run-all"], _("Run all")),
            ("report", actions["board-report"], _("Report")),
            ("export", export.menuAction(), _("Export")),
            ("help", actions["help"], ""),
        ):
            if name in ("update", "run", "help"):
                self.addSeparator()
            self._add(name, target, label)
        self._draw_icons()

    def arrange(self, width: int) -> None:
        """Where the words do not fit, the icons stand alone."""
        for style in (Qt.ToolButtonStyle.ToolButtonTextBesideIcon, Qt.ToolButtonStyle.ToolButtonIconOnly):
            for each in self._named:
                each.setToolButtonStyle(style)
            if sum(each.sizeHint().width() + 4 for each in self.buttons.values()) + _TABS <= width:
                break
        self.adjustSize()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()

    def _add(self, name: str, action: QAction, label: str) -> None:
        action.setIconVisibleInMenu(False)
        action.setIconText(label)
        self.addAction(action)
        made = self.widgetForAction(action)
        assert isinstance(made, QToolButton)
        if label:
            action.setToolTip(tooltip(action.text().replace("&", "").removesuffix("…") or label))
            self._named.append(made)
        if action.menu():
            made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.buttons[name] = made

    def _draw_icons(self) -> None:
        for name, each in self.buttons.items():
            each.defaultAction().setIcon(icon(name))
