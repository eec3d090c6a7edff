"""The start page, which says what to do first."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from agloss.gui.cards import Cards
from agloss.gui.widgets import (
    HEADING,
    MARGIN,
    TITLE,
    Label,
    button,
    column,
    holding,
    row,
    scrolling,
    tooltip,
    without_shortcut,
)
from agloss.text.language import _
from agloss.text.messages import shortened

_MOST_RECENT, _COLUMNS = 6, 3


class Welcome(QWidget):
    def __init__(
        self, trigger: Callable[[str], object], open_file: Callable[[Path], object], recent: Sequence[str]
    ) -> None:
        """`trigger` runs a menu item, by its id."""
        super().__init__()
        self.open_button = button(_("Open claims or a project…"), lambda: trigger("open"), primary=True)
        self.new_button = button(_("Start an empty sheet"), lambda: trigger("new"))
        self.new_button.setMinimumHeight(self.open_button.sizeHint().height())
        self.examples = Cards(lambda job: trigger("example" if job.name == "forecast" else f"example-{job.analysis}"))
        self.recent = [self._recent_button(Path(name), open_file) for name in recent[:_MOST_RECENT]]
        page = column(
            None,
            Label(_("From a file of claims to a decision"), bold=True, scale=TITLE),
            Label(_("Open a list of claims, a loss run or a triangle, or drop its file on this window.")),
            row(self.open_button, self.new_button, None, spacing=MARGIN),
            spacing=MARGIN,
        )
        if self.recent:
            grid = QGridLayout()
            grid.setHorizontalSpacing(MARGIN)
            for place, each in enumerate(self.recent):
                grid.addWidget(each, *divmod(place, _COLUMNS))
            grid.setColumnStretch(_COLUMNS, 1)
            page.addSpacing(MARGIN // 2)
            page.addLayout(column(Label(_("Recent"), bold=True, scale=HEADING), grid))
        page.addSpacing(MARGIN // 2)
        page.addLayout(
            column(Label(_("Or try an example, on simulated claims"), bold=True, scale=HEADING), self.examples)
        )
        page.addStretch(1)
        middle = holding(page)
        middle.setFixedWidth(self.examples.width())
        self.setLayout(column(scrolling(holding(row(None, middle, None, margin=MARGIN)))))

    def _recent_button(self, path: Path, open_file: Callable[[Path], object]) -> QPushButton:
        made = button(without_shortcut(shortened(path.name, 28)), partial(open_file, path))
        made.setToolTip(tooltip(str(path)))
        made.setFixedWidth(next(iter(self.examples.cards.values())).width())
        return made
