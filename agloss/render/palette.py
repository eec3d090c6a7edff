"""Colours that colour-blind readers can tell apart (Okabe and Ito), for light and dark backgrounds."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette

from agloss.analyses.charts import Tone


@dataclass(frozen=True)
class Colours:
    background: str
    text: str
    faint: str
    main: str
    second: str
    third: str
    warning_background: str
    error_background: str
    info_background: str

    def of(self, tone: Tone, opacity: float = 1.0) -> QColor:
        by_tone = {Tone.MAIN: self.main, Tone.SECOND: self.second, Tone.THIRD: self.third, Tone.NEUTRAL: self.faint}
        colour = QColor(by_tone[tone])
        colour.setAlphaF(opacity)
        return colour


LIGHT = Colours("#ffffff", "#1d2329", "#5c6670", "#0072b2", "#d55e00", "#009e73", "#fff4d6", "#fbd2c9", "#e4f0f9")
DARK = Colours("#20242a", "#e6e9ec", "#a5aeb8", "#56b4e9", "#e69f00", "#2fc79c", "#4a3c14", "#5a2923", "#1f3a4d")


def colours_for(palette: QPalette) -> Colours:
    return DARK if palette.color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
