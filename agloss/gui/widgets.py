"""Small widgets that the whole window shares. None of them takes its text for markup."""

import html
from collections.abc import Callable
from typing import Any, Literal

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from agloss.render.palette import colours_for

Mood = Literal["good", "info", "warning", "error"]

# The window's spacing in pixels, and its type sizes as multiples of the system's.
GAP, MARGIN = 6, 12
HEADING, ANSWER, TITLE = 1.1, 1.3, 1.8


class Label(QLabel):
    def __init__(
        self, text: str = "", *, wrap: bool = True, bold: bool = False, scale: float = 1.0, faint: bool = False
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        if wrap:
            # So that one long word cannot widen the window.
            self.setMinimumWidth(40)
        font = self.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        self.setFont(font)
        if faint:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def selectable(self) -> "Label":
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return self


class Elided(Label):
    """One line, which is cut short rather than widen the window."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, wrap=False)
        self.setMinimumWidth(1)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        QPainter(self).drawText(self.rect(), self.alignment(), text)


def tooltip(text: str) -> str:
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def without_shortcut(text: str) -> str:
    """For a menu, button or tab, where an ampersand would otherwise vanish."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object], *, primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: clicked())
    if primary:
        made.setStyleSheet(
            "QPushButton { background: #0072b2; color: white; font-weight: bold; padding: 6px 16px;"
            " border: 1px solid #005a8c; border-radius: 3px }"
            "QPushButton:hover, QPushButton:focus { background: #005a8c }"
            "QPushButton:disabled { background: palette(mid); border-color: palette(mid) }"
        )
    return made


def ok_and_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def remove_button(hint: str, clicked: Callable[[], object]) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText("×")
    made.setToolTip(tooltip(hint))
    made.setAccessibleName(hint)
    made.clicked.connect(lambda: clicked())
    return made


def toggle_button(text: str = "") -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setCheckable(True)
    return made


def _fill(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)


def row(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = GAP) -> QHBoxLayout:
    """None stands for stretch."""
    layout = QHBoxLayout()
    _fill(layout, items, margin, spacing)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = GAP) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, margin, spacing)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def empty(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class ComboBox(QComboBox):
    """Its values may be any Python objects, and scrolling past it never changes it."""

    def __init__(self) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)

    def offer(self, choices: list[tuple[Any, str]]) -> None:
        self.clear()
        self._values = [value for value, _words in choices]
        self.addItems([words for _value, words in choices])

    def chosen(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Disclosure(QToolButton):
    """A button whose arrow says whether what it stands for is shown."""

    def __init__(self, text: str = "", *, bold: bool = False) -> None:
        super().__init__()
        self.setText(without_shortcut(text))
        self.setCheckable(True)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        # No style sheet, which would keep its colours when the system turns dark.
        self.setAutoRaise(True)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)
        self.setMinimumWidth(40)
        self.toggled.connect(self._point)
        self._point(False)

    def _point(self, is_open: bool) -> None:
        self.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)


class Fold(QWidget):
    """A heading that shows or hides what is under it."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.content, self.heading = content, Disclosure(title, bold=True)
        self.heading.toggled.connect(content.setVisible)
        self.setLayout(column(self.heading, content))
        content.hide()


class Tinted(QWidget):
    """On a background that tells its mood, in light and dark."""

    def __init__(self, mood: Mood) -> None:
        super().__init__()
        self.mood: Mood = mood

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = colours_for(self.palette())
        tints = {
            "good": colours.good_background,
            "info": colours.info_background,
            "warning": colours.warning_background,
            "error": colours.error_background,
        }
        QPainter(self).fillRect(self.rect(), QColor(tints[self.mood]))

    def changeEvent(self, event: QEvent) -> None:
        self.update()


class Bar(Tinted):
    """A message with the buttons that act on it. It is hidden while it has none."""

    def __init__(self, mood: Mood = "info", *, buttons_below: bool = False) -> None:
        super().__init__(mood)
        self.label = Label().selectable()
        self.label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._buttons = row()
        self.setLayout(
            column(self.label, row(self._buttons, None), margin=GAP)
            if buttons_below
            else row(self.label, self._buttons, margin=GAP)
        )
        self.hide()

    def say(self, text: str, *buttons: tuple[str, Callable[[], object]], mood: Mood | None = None) -> None:
        self.mood = mood or self.mood
        self.label.setText(text)
        empty(self._buttons)
        for title, clicked in buttons:
            self._buttons.addWidget(made := button(title, clicked))
            made.show()
        self.setVisible(bool(text))
        self.update()
