"""Colours that colour-blind readers can tell apart (Okabe and Ito), for light and dark backgrounds."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette

from agloss.analyses.framework.charts import Tone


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
    good_background: str
    shaded: str  # a table's projected or changed cells
    more_shades: tuple[str, ...]

    def of(self, tone: Tone | int, opacity: float = 1.0) -> QColor:
        """Of a tone, or of one of several equal series by its number."""
        shades = (self.main, self.second, self.third, *self.more_shades)
        by_tone = {Tone.MAIN: self.main, Tone.SECOND: self.second, Tone.THIRD: self.third, Tone.NEUTRAL: self.faint}
        colour = QColor(by_tone[tone] if isinstance(tone, Tone) else shades[tone % len(shades)])
        colour.setAlphaF(opacity)
        return colour


LIGHT = Colours(
    background="#ffffff",
    text="#1d2329",
    faint="#5c6670",
    main="#0072b2",
    second="#d55e00",
    third="#009e73",
    warning_background="#fff4d6",
    error_background="#fbd2c9",
    info_background="#e4f0f9",
    good_background="#e0f3ec",
    shaded="#cfe4f5",
    more_shades=("#cc79a7", "#e69f00", "#56b4e9", "#333333"),
)
DARK = Colours(
    background="#20242a",
    text="#e6e9ec",
    faint="#a5aeb8",
    main="#56b4e9",
    second="#e69f00",
    third="#2fc79c",
    warning_background="#4a3c14",
    error_background="#5a2923",
    info_background="#1f3a4d",
    good_background="#1c4036",
    shaded="#24506e",
    more_shades=("#cc79a7", "#f0e442", "#d55e00", "#dddddd"),
)


def colours_for(palette: QPalette) -> Colours:
    return DARK if palette.color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
