"""Where a series lies in a view, in shares of the plot's width and height."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.charts import Series, Style
from agloss.core.arrays import Flags, Floats, Integers
from agloss.render.charts.frame import View, plotted

_BAR_WIDTH = 0.8
_ZERO_ATOM = 0.02
# Qt's painter fails on coordinates far outside its device.
_FARTHEST = 1e4
_CLAIMS = (Style.POINTS, Style.STEMS)


@dataclass(frozen=True)
class Placed:
    series: Series
    kept: Integers  # which of the series' points these are
    x: Floats
    y: Floats
    # The other corner of a block or a bar, and the other end of a segment or a stem.
    x_end: Floats
    y_end: Floats

    @property
    def in_view(self) -> Flags:
        return (self.x >= 0) & (self.x <= 1) & (self.y >= 0) & (self.y <= 1)

    @property
    def hidden(self) -> int:
        """The single values that a log axis cannot show."""
        return len(self.series.x) - len(self.kept) if self.series.style in _CLAIMS else 0


def place_x(view: View, values: Any) -> Floats:
    return np.clip(view.x.share(plotted(view.chart.x, values)), -_FARTHEST, _FARTHEST)


def place_y(view: View, values: Any) -> Floats:
    return np.clip(view.y.share(plotted(view.chart.y, values)), -_FARTHEST, _FARTHEST)


def place(view: View, series: Series) -> Placed:
    x = place_x(view, series.x)
    y = view.right.share(series.y) if series.on_right_axis else place_y(view, series.y)
    x_end = x if series.x_end is None else place_x(view, series.x_end)
    y_end = place_y(view, np.zeros(len(y)) if series.y_end is None else series.y_end)
    if series.style is Style.BARS:
        x, x_end = place_x(view, series.x - _BAR_WIDTH / 2), place_x(view, series.x + _BAR_WIDTH / 2)
    if series.style is Style.ATOMS and view.chart.x.logarithmic:
        zero = view.x.share(View.whole(view.chart).x.at(_ZERO_ATOM))
        x = x_end = np.where(series.x == 0, zero, x)
    # On a log axis, a region that reaches zero runs off the edge.
    if series.style in (Style.BAND, Style.BLOCKS, Style.SEGMENTS):
        x, y, x_end = _off_edge(x), _off_edge(y), _off_edge(x_end)
    kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    return Placed(series, kept, x[kept], y[kept], x_end[kept], _off_edge(y_end)[kept])


def _off_edge(shares: Floats) -> Floats:
    return np.nan_to_num(shares, nan=-0.01)
