"""The questions that most users come with, as cards to press."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from agloss.gui.icons import icon
from agloss.gui.widgets import GAP, MARGIN, Label, column, row
from agloss.text.language import N_, _

_COLUMNS, _ICON, _CARD = 3, 26, QSize(236, 104)


@dataclass(frozen=True)
class Job:
    name: str  # also its icon's
    title: str
    text: str
    analysis: str


JOBS = (
    Job("forecast", N_("Next year's cost"), N_("What to expect, its range, and a 1-in-200 year."), "aggregate-loss"),
    Job("layer", N_("Price a layer"), N_("A premium and a rate on line for terms such as 20 xs 10."), "layer-price"),
    Job("deductible", N_("Choose a deductible"), N_("The total cost of risk at each level."), "deductible-cost"),
    Job("reserves", N_("Reserves"), N_("What is still to pay, from a triangle or a loss run."), "triangle"),
    Job("extremes", N_("Extremes"), N_("Where the tail begins, and how heavy it is."), "extreme-claims"),
)


class Card(QPushButton):
    def __init__(self, job: Job, pressed: Callable[[], object]) -> None:
        super().__init__(autoDefault=False)
        self.job, self._icon = job, QLabel()
        heading = row(self._icon, Label(_(job.title), bold=True), spacing=GAP)
        heading.setStretch(1, 1)
        self.setLayout(column(heading, Label(_(job.text)), None, margin=MARGIN))
        self.setFixedSize(_CARD)
        self.setAccessibleName(_(job.title))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: pressed())
        self._draw_icon()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icon()

    def _draw_icon(self) -> None:
        self._icon.setPixmap(icon(self.job.name).pixmap(_ICON))


class Cards(QWidget):
    def __init__(self, chosen: Callable[[Job], object]) -> None:
        super().__init__()
        self.cards = {job.name: Card(job, partial(chosen, job)) for job in JOBS}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(MARGIN)
        for place, card in enumerate(self.cards.values()):
            grid.addWidget(card, *divmod(place, _COLUMNS))
        self.setFixedSize(grid.sizeHint())
