"""Tab visits widgets as they are laid out. Qt goes by when they were made, which suits no page that is refilled."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QSplitter, QTabWidget, QWidget


def move_focus(window: QWidget, *, forward: bool) -> bool:
    """False if the widget that has the focus is not one of the stops."""
    stops, current = list(_stops(window)), window.focusWidget()
    if current not in stops:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    _focus_by_key(stops[(stops.index(current) + (1 if forward else -1)) % len(stops)], reason)
    return True


def focus_first(widget: QWidget) -> None:
    if first := next(_stops(widget), None):
        _focus_by_key(first, Qt.FocusReason.TabFocusReason)


def _focus_by_key(widget: QWidget, reason: Qt.FocusReason) -> None:
    widget.setFocus(reason)
    widget.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)


def _stops(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None or not (widget.isVisible() and widget.isEnabled()):
        return
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
        yield widget
    for part in _parts(widget):
        yield from _stops(part)


def _parts(widget: QWidget) -> list[QWidget | None]:
    if isinstance(widget, QScrollArea):
        return [widget.widget()]
    if isinstance(widget, QTabWidget):
        return [widget.tabBar(), widget.currentWidget()]
    if isinstance(widget, QSplitter):
        return [widget.widget(place) for place in range(widget.count())]
    layout = widget.layout()
    return list(_laid_out(layout)) if layout else []


def _laid_out(layout: QLayout) -> Iterator[QWidget | None]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if inner := item.layout():
            yield from _laid_out(inner)
        else:
            yield item.widget()
