"""A menu item as one record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget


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


@dataclass(frozen=True)
class Menu:
    title: str
    # None is a separator, and a string is the id of an action that another menu has already made.
    items: Sequence["Action | Menu | str | None"]


class Actions:
    def __init__(self, window: QWidget, before: Callable[[], None]) -> None:
        """`before` runs ahead of every action."""
        self._window, self._before = window, before
        self._made: dict[str, tuple[Action, QAction]] = {}

    def __getitem__(self, id: str) -> QAction:
        return self._made[id][1]

    @property
    def ids(self) -> list[str]:
        return list(self._made)

    def build(self, menu: Menu) -> QMenu:
        built = QMenu(menu.title, self._window)
        built.aboutToShow.connect(self.refresh)
        for item in menu.items:
            if item is None:
                built.addSeparator()
            elif isinstance(item, Menu):
                built.addMenu(self.build(item))
            else:
                built.addAction(self[item] if isinstance(item, str) else self._make(item))
        return built

    def refresh(self) -> None:
        for action, made in self._made.values():
            made.setEnabled(action.enabled())
            if action.checked:
                made.setChecked(made.isEnabled() and action.checked())

    def _make(self, action: Action) -> QAction:
        made = QAction(action.title, self._window, checkable=action.checked is not None)
        made.setObjectName(action.id)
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
