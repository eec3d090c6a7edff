"""Who pays what under some terms: of one claim, and of the period's sum. It is not to scale."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from agloss.analyses.decisions.options import Terms
from agloss.analyses.framework.charts import Tone
from agloss.render.palette import colours_for
from agloss.text import formatting
from agloss.text.language import _

_BAR = 24


@dataclass(frozen=True)
class Piece:
    start: float
    insured: float  # the insurer's share of it


@dataclass(frozen=True)
class Bar:
    title: str
    pieces: tuple[Piece, ...]


def bars_of(terms: Terms) -> list[Bar]:
    share, capacity = 1.0 if terms.share is None else terms.share, terms.aggregate_limit
    if terms.reinstatements is not None and terms.limit:
        limits = (terms.reinstatements + 1) * terms.limit
        capacity = min(capacity or limits, limits)
    bars = [Bar(_("Each claim"), _pieces(terms.deductible, terms.limit, share))]
    if terms.aggregate_deductible or capacity:
        bars.append(Bar(_("Then the period's covered sum"), _pieces(terms.aggregate_deductible, capacity, share)))
    return bars


def _pieces(deductible: float | None, limit: float | None, share: float) -> tuple[Piece, ...]:
    start = deductible or 0.0
    return (*[Piece(0, 0)] * (start > 0), Piece(start, share), *([Piece(start + limit, 0)] if limit else []))


class CoverDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.bars: list[Bar] = []

    def show_terms(self, terms: Terms) -> None:
        self.bars = bars_of(terms)
        self.setFixedHeight(len(self.bars) * self._step)
        self.setAccessibleName(_("Who pays what"))
        self.update()

    @property
    def _step(self) -> int:
        return _BAR + 2 * self.fontMetrics().height() + 6

    def paintEvent(self, event: Any) -> None:
        line = self.fontMetrics().height()
        with QPainter(self) as painter:
            for row, bar in enumerate(self.bars):
                top = row * self._step
                self._write(painter, QRectF(0, top, self.width(), line), bar.title, Qt.AlignmentFlag.AlignLeft)
                width = self.width() / len(bar.pieces)
                for place, piece in enumerate(bar.pieces):
                    self._paint_piece(painter, QRectF(place * width, top + line + 1, width - 1, _BAR), piece)

    def _paint_piece(self, painter: QPainter, box: QRectF, piece: Piece) -> None:
        colours = colours_for(self.palette())
        kept = box.height() * (1 - piece.insured)
        painter.fillRect(box.adjusted(0, 0, 0, kept - box.height()), colours.of(Tone.MAIN, 0.35))
        painter.fillRect(box.adjusted(0, kept, 0, 0), colours.of(Tone.SECOND, 0.45))
        who = {0.0: _("You"), 1.0: _("Insurer")}.get(piece.insured) or _("Cede {share}").format(
            share=formatting.percent(piece.insured, 3)
        )
        self._write(painter, box, who, Qt.AlignmentFlag.AlignCenter)
        under = QRectF(box.left(), box.bottom() + 1, box.width(), self.fontMetrics().height())
        self._write(painter, under, formatting.exact(float(f"{piece.start:.12g}")), Qt.AlignmentFlag.AlignLeft)

    def _write(self, painter: QPainter, box: QRectF, text: str, side: Qt.AlignmentFlag) -> None:
        painter.setPen(self.palette().windowText().color())
        painter.drawText(box, side, self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width())))
