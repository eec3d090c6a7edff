"""Charts as Excel's own, which can be restyled and pasted elsewhere. Their numbers are on a sheet beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart
from openpyxl.chart import Series as ExcelSeries
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import get_column_letter

from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style
from agloss.core.arrays import Floats
from agloss.core.work import Work
from agloss.data.writing.tables import workbook_cell
from agloss.render.palette import LIGHT
from agloss.text import formatting
from agloss.text.language import _

_ROWS_A_CHART, _SIZE = 22, (22, 10)  # in centimetres
_MOST_COLUMNS, _MOST_POINTS = 120, 4000
_SERIAL_OF_1970, _DAY = 25_569, 86_400
_LINES = (Style.LINE, Style.DASHES, Style.AREA)
_LINE_WIDTH = 19_050  # a point and a half


class _Data:
    """The columns of the sheet of numbers, each under its heading."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._columns: list[list[Any]] = []

    def add(self, heading: str, values: Floats | Sequence[str]) -> Reference:
        cells = [each if isinstance(each, str) else float(each) if np.isfinite(each) else "" for each in values]
        self._columns.append([heading, *cells])
        return Reference(self._sheet, min_col=len(self._columns), min_row=2, max_row=max(len(cells), 1) + 1)

    def write(self) -> None:
        for place in range(1, len(self._columns) + 1):
            self._sheet.column_dimensions[get_column_letter(place)].width = 24
        for row in zip_longest(*self._columns, fillvalue=""):
            self._sheet.append([workbook_cell(self._sheet, cell) for cell in row])


def write_charts(sheet: Any, data_sheet: Any, charts: Sequence[Chart], work: Work) -> None:
    sheet.sheet_view.showGridLines = False
    data = _Data(data_sheet)
    for index, chart in enumerate(charts):
        work.report(index / len(charts))
        bars = _bars_of(chart)
        made = _bar_chart(chart, bars, data) if bars else _scatter_chart(chart, data)
        made.title, made.roundedCorners = _printable(chart.caption), False
        made.title.overlay = False
        made.width, made.height = _SIZE
        _tidy_legend(made)
        sheet.add_chart(made, f"A{index * _ROWS_A_CHART + 2}")
        remark = " · ".join(filter(None, [chart.remark, *(each.label for each in chart.markers if bars)]))
        for line in ([workbook_cell(sheet, remark)], *[[]] * (_ROWS_A_CHART - 1)):
            sheet.append(line)
    data.write()


@dataclass(frozen=True)
class _Bars:
    series: Series
    places: Floats
    low: Floats
    high: Floats


def _bars_of(chart: Chart) -> list[_Bars]:
    """Empty unless they stand at even places, as Excel's must."""
    found = []
    for each in chart.series:
        if each.style is Style.BLOCKS and each.x_end is not None and len(each.x):
            ends = np.zeros(len(each.y)) if each.y_end is None else each.y_end
            if chart.y.categories:
                found.append(_Bars(each, np.rint((each.y + ends) / 2), each.x, each.x_end))
            else:
                found.append(_Bars(each, (each.x + each.x_end) / 2, np.minimum(each.y, ends), np.maximum(each.y, ends)))
    places = np.unique(np.concatenate([each.places for each in found] or [np.zeros(0)]))
    is_plain = not (chart.x.logarithmic or chart.y.logarithmic) and all(
        (each.low >= 0).all() or (each.high <= 0).all() or (each.low == 0).all() for each in found
    )
    is_even = len(places) < 3 or np.ptp(np.diff(places)) < 0.2 * np.diff(places).mean()
    return found if is_plain and is_even and len(places) <= _MOST_COLUMNS else []


def _bar_chart(chart: Chart, bars: list[_Bars], data: _Data) -> Any:
    """Bars are stacked, on an unseen one where they float; but those that start together stand side by side."""
    places, is_across = np.unique(np.concatenate([each.places for each in bars])), bool(chart.y.categories)
    along, amounts = (chart.y, chart.x) if is_across else (chart.x, chart.y)
    made, names = (
        BarChart(barDir="bar" if is_across else "col", gapWidth=30),
        data.add(chart.caption, _names(along, places)),
    )
    starts = np.concatenate([each.places[(each.low == 0) & (each.high != 0)] for each in bars])
    if len(np.unique(starts)) == len(starts):
        made.grouping, made.overlap = "stacked", 100
        base = np.full(len(places), np.nan)
        for each in bars:
            np.fmin.at(base, np.searchsorted(places, each.places), np.where(each.high != each.low, each.low, np.nan))
        if np.nan_to_num(base).any():
            made.series.append(_excel_series(data.add(_("Base"), base), None, ""))
            made.series[-1].graphicalProperties = GraphicalProperties(noFill=True)
    for each in bars:
        heights = np.full(len(places), np.nan)
        heights[np.searchsorted(places, each.places)] = each.high - each.low
        made.series.append(
            _excel_series(data.add(each.series.label or amounts.title, heights), None, each.series.label)
        )
        made.series[-1].graphicalProperties = GraphicalProperties(solidFill=_colour(each.series))
        made.series[-1].invertIfNegative = False
    made.set_categories(names)
    _dress(made.x_axis, Axis(along.title))
    _dress(made.y_axis, amounts)
    made.x_axis.majorGridlines = None
    return made if is_across else _with_lines(made, chart, places, data)


def _with_lines(made: Any, chart: Chart, places: Floats, data: _Data) -> Any:
    """Those that are drawn over the bars, read at each bar's middle."""
    lines = LineChart()
    for each in chart.series:
        if (
            each.style in (*_LINES, Style.SEGMENTS, Style.POINTS)
            and each.label
            and len(each.x)
            and not each.on_right_axis
        ):
            values = np.full(len(places), np.nan)
            if each.style in _LINES:
                values = np.interp(places, each.x, each.y, np.nan, np.nan)
            else:
                middles = each.x if each.x_end is None else (each.x + each.x_end) / 2
                values[np.abs(places[:, None] - middles).argmin(axis=0)] = each.y
            lines.series.append(_excel_series(data.add(each.label, values), None, each.label))
            _style(lines.series[-1], each, as_points=each.style not in _LINES)
    if lines.series:
        made += lines
    return made


def _scatter_chart(chart: Chart, data: _Data) -> Any:
    made = ScatterChart(scatterStyle="lineMarker")
    for each in _traced(chart):
        kept = slice(None, None, len(each.x) // _MOST_POINTS + 1 if each.x_end is None else 1)
        x, y = (_plotted(axis, values[kept]) for axis, values in zip((chart.x, chart.y), _path(each), strict=True))
        across = data.add(f"{chart.caption} · {chart.x.title}", x)
        made.series.append(_excel_series(data.add(each.label or chart.y.title, y), across, each.label))
        _style(made.series[-1], each, as_points=each.style in (Style.POINTS, Style.ATOMS))
    _dress(made.x_axis, chart.x)
    names = "; ".join(f"{place}: {name}" for place, name in enumerate(chart.y.categories))
    _dress(made.y_axis, Axis(names[:250]) if names else chart.y)
    made.x_axis.majorGridlines = None
    return made


def _traced(chart: Chart) -> Iterator[Series]:
    """With each marker as a line. Excel is given no second axis, and no shading under a line."""
    shown = [each for each in chart.series if len(each.x) and not each.on_right_axis]
    has_line = any(each.style is Style.LINE for each in shown)
    yield from (each for each in shown if not (each.style is Style.AREA and has_line))
    heights = np.concatenate([_plotted(chart.y, each.y) for each in shown] or [np.zeros(0)])
    if np.isfinite(heights).any():
        ends = np.array(chart.y.limits or (np.nanmin(heights), np.nanmax(heights)))
        yield from (Series(each.label, Style.DASHES, np.full(2, each.x), ends, each.tone) for each in chart.markers)


def _path(series: Series) -> tuple[Floats, Floats]:
    """Blocks, segments and stems as one line, with gaps between them."""
    x, y, gap = series.x, series.y, np.full(len(series.x), np.nan)
    x_end, y_end = (
        x if series.x_end is None else series.x_end,
        np.zeros(len(x)) if series.y_end is None else series.y_end,
    )
    if series.style is Style.BLOCKS:
        return np.ravel([x, x, x_end, x_end, x, x], "F"), np.ravel([y_end, y, y, y_end, y_end, gap], "F")
    if series.style in (Style.SEGMENTS, Style.STEMS, Style.BARS):
        return np.ravel([x, x_end, x], "F"), np.ravel([y, y_end, gap], "F")
    return x, y


def _plotted(axis: Axis, values: Floats) -> Floats:
    if axis.scale is Scale.DATE:
        return values / _DAY + _SERIAL_OF_1970
    return np.where(values > 0, values, np.nan) if axis.logarithmic else values


def _names(axis: Axis, places: Floats) -> list[str]:
    if axis.categories:
        return [axis.categories[int(place)] for place in places]
    if axis.scale is Scale.DATE:
        days = places.astype(np.int64).astype("datetime64[s]")
        gap = np.diff(places).min(initial=400 * _DAY) / _DAY
        return [formatting.date(str(day)[: 4 if gap > 360 else 7 if gap > 27 else 10]) for day in days]
    return [
        str(int(np.floor(place + 0.25))) if axis.scale is Scale.YEAR else formatting.number(place, 3)
        for place in places
    ]


def _excel_series(values: Reference, across: Reference | None, label: str) -> Any:
    return ExcelSeries(values, across, title=_printable(label) or " ")


def _style(made: Any, series: Series, *, as_points: bool) -> None:
    line = LineProperties(
        solidFill=_colour(series), w=_LINE_WIDTH, prstDash="dash" if series.style is Style.DASHES else None
    )
    made.smooth, made.graphicalProperties = (
        False,
        GraphicalProperties(ln=LineProperties(noFill=True) if as_points else line),
    )
    made.marker.symbol, made.marker.size = "circle" if as_points else "none", 5
    made.marker.graphicalProperties = GraphicalProperties(solidFill=_colour(series), ln=LineProperties(noFill=True))


def _dress(made: Any, axis: Axis) -> None:
    made.delete, made.tickLblPos, made.title = False, "low", _printable(axis.title) or None
    if made.title:
        made.title.overlay = False
    if made.majorGridlines:
        made.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E6E9"))
    formats = {Scale.PERCENT: "0.0%", Scale.DATE: "yyyy-mm", Scale.YEAR: "0"}
    made.number_format = formats.get(axis.scale, "[>=1000]#,##0;General")
    made.numFmt.sourceLinked = False
    made.scaling.logBase = 10 if axis.logarithmic else None
    low, high = _plotted(axis, np.array(axis.limits or (np.nan, np.nan)))
    if np.isfinite(low + high) and low < high:
        # Excel counts its ticks from the axis's start, which must so be round.
        unit = 10.0 ** np.floor(np.log10(low if axis.logarithmic else (high - low) / 2))
        made.scaling.min = float(unit if axis.logarithmic else unit * np.floor(low / unit))
        made.scaling.max = float(high if axis.logarithmic else unit * np.ceil(high / unit))


def _tidy_legend(made: Any) -> None:
    series = [each for part in made._charts for each in part.series]
    unnamed = [LegendEntry(place, delete=True) for place, each in enumerate(series) if each.tx.v == " "]
    made.legend.position, made.legend.legendEntry = "b", unnamed
    if len(unnamed) == len(series):
        made.legend = None


def _colour(series: Series) -> str:
    return LIGHT.of(series.tone if series.shade is None else series.shade).name()[1:].upper()


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
