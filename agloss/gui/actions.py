"""A menu item as one record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from agloss.gui.help.window import show_help


def _always() -> bool:
    return True


@dataclass(frozen=True)
class Action:
    id: str
    title: str
    run: Callable[[], object]
    shortcut: str | QKeySequence.StandardKey | None = None
    enabled: Callable[[], bool] = _always
    checked: Callable[[], bool] | None = None
    topic: str = ""  # in the manual; by default, its menu's


@dataclass(frozen=True)
class Menu:
    title: str
    # None is a separator, and a string is the id of an action that another menu has already made.
    items: Sequence["Action | Menu | str | None"]
    topic: str = ""
    refill: Callable[[QMenu], None] | None = None  # for one whose items change


class _HelpfulMenu(QMenu):
    """F1 explains the item under the pointer."""

    def __init__(self, title: str, owner: QWidget, topic: str) -> None:
        super().__init__(title, owner)
        self._owner, self._topic = owner, topic

    def keyPressEvent(self, event: QKeyEvent) -> None:
        active = self.activeAction()
        topic = (active and active.property("topic")) or self._topic
        if event.key() == Qt.Key.Key_F1 and topic:
            while popup := QApplication.activePopupWidget():
                popup.close()
            show_help(self._owner, topic)
        else:
            super().keyPressEvent(event)


class Actions:
    def __init__(self, window: QWidget, before: Callable[[], None]) -> None:
        """`before` runs ahead of every action."""
        self._window, self._before = window, before
        self._made: dict[str, tuple[Action, QAction]] = {}

    def __getitem__(self, id: str) -> QAction:
        return self._made[id][1]

    @property
    def topics(self) -> dict[str, str]:
        return {id: action.topic for id, (action, _made) in self._made.items()}

    def build(self, menu: Menu) -> QMenu:
        built = _HelpfulMenu(menu.title, self._window, menu.topic)
        built.aboutToShow.connect(self.refresh)
        if refill := menu.refill:
            built.aboutToShow.connect(lambda: refill(built))
        for item in menu.items:
            if item is None:
                built.addSeparator()
            elif isinstance(item, str):
                built.addAction(self[item])
            elif isinstance(item, Menu):
                built.addMenu(self.build(replace(item, topic=item.topic or menu.topic)))
            else:
                built.addAction(self._make(replace(item, topic=item.topic or menu.topic)))
        return built

    def refresh(self) -> None:
        for action, made in self._made.values():
            made.setEnabled(action.enabled())
            if action.checked:
                made.setChecked(made.isEnabled() and action.checked())

    def _make(self, action: Action) -> QAction:
        made = QAction(action.title, self._window, checkable=action.checked is not None)
        made.setObjectName(action.id)
        made.setProperty("topic", action.topic)
        if isinstance(action.shortcut, str):
            made.setShortcut(QKeySequence(action.shortcut))
        elif action.shortcut:
            made.setShortcuts(action.shortcut)
        made.triggered.connect(lambda: self._trigger(action))
        self._made[action.id] = (action, made)
        return made

    def _trigger(self, action: Action) -> None:
        self._before()
        action.run()
