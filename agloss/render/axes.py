"""Axes whose ticks are round, grouped numbers that never overlap and never turn into 1e+06."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics, QGuiApplication

from agloss.analyses.charts import Axis, Scale
from agloss.core.arrays import Floats
from agloss.data import formatting

# How far a label may stick out past the right end of its axis.
_MARGIN = 12


def plotted(axis: Axis, values: Any) -> Floats:
    """Where values lie in the plot's own coordinates; NaN for those that a log axis cannot show."""
    values = np.asarray(values, dtype=float)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.logarithmic else values


def make_axis(axis: Axis, side: str) -> pg.AxisItem:
    return pg.DateAxisItem(side, utcOffset=0) if axis.scale is Scale.DATE else NumberAxis(axis, side)


class NumberAxis(pg.AxisItem):
    def __init__(self, axis: Axis, side: str) -> None:
        super().__init__(side)
        self._axis = axis
        self.enableAutoSIPrefix(False)

    def boundingRect(self) -> Any:
        """With room for the labels at both ends, which pyqtgraph would otherwise leave out."""
        return super().boundingRect().adjusted(-40, -8, _MARGIN + 4, 8)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        # The right axis is drawn over the left one's coordinates, in a scale of its own.
        low, high = sorted((minVal * self.scale, maxVal * self.scale))
        if not high > low or size < 1:
            return []
        ticks = self._log_ticks(low, high, size) if self._axis.logarithmic else self._linear_ticks(low, high, size)
        if self.orientation == "bottom":
            ticks = [tick for tick in ticks if self._overhang(tick, size * (high - tick) / (high - low)) <= _MARGIN]
        return [(high - low, [tick / self.scale for tick in ticks])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._text(10**value if self._axis.logarithmic else value * scale) for value in values]

    def _text(self, value: float) -> str:
        value = float(f"{value:.12g}")
        if self._axis.scale is Scale.PERCENT:
            return formatting.percent(value, 6)
        if self._axis.scale is Scale.YEAR:
            return f"{value:.0f}"
        return formatting.fixed(value, max(len(f"{value:.12f}".rstrip("0").partition(".")[2]), 0))

    def _overhang(self, tick: float, pixels_to_end: float) -> float:
        width = QFontMetrics(QGuiApplication.font()).horizontalAdvance(self.tickStrings([tick], 1, 1)[0])
        return width / 2 - pixels_to_end

    def _room(self, values: list[float]) -> float:
        """The pixels that each label needs along the axis."""
        metrics = QFontMetrics(QGuiApplication.font())
        if self.orientation in ("left", "right"):
            return 2.2 * metrics.height()
        return max((metrics.horizontalAdvance(self._text(value)) for value in values), default=0) + 28

    def _linear_ticks(self, low: float, high: float, size: float) -> list[float]:
        power = 10.0 ** math.floor(math.log10((high - low) / 10))
        if self._axis.whole_numbers:
            power = max(power, 1)
        for step in (power * multiple for multiple in (1, 2, 5, 10, 20, 50)):
            ticks = [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
            if size * step / (high - low) >= self._room(ticks):
                break
        return ticks

    def _log_ticks(self, low: float, high: float, size: float) -> list[float]:
        decades = range(math.floor(low), math.ceil(high) + 1)
        for stride, multiples in ((1, (1, 2, 5)), (1, (1, 3)), (1, (1,)), (2, (1,)), (3, (1,)), (6, (1,))):
            values = [multiple * 10.0**decade for decade in decades if decade % stride == 0 for multiple in multiples]
            values = [value for value in values if low - 1e-9 <= math.log10(value) <= high + 1e-9]
            apart = stride if len(multiples) == 1 else math.log10(multiples[1])
            if size * apart / (high - low) >= self._room(values) - 12:
                break
        return [math.log10(value) for value in values]
