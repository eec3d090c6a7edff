"""The numbers behind a chart, as a table that can be saved."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Scale, Style
from agloss.core.arrays import Floats
from agloss.data.parsing.dates import NO_DATE
from agloss.data.table.column import Column, Kind, Texts
from agloss.data.table.table import ClaimTable, unique_name
from agloss.text.language import _


@dataclass(frozen=True)
class _Rows:
    label: str
    x: Floats
    y: Floats
    x_end: Floats | None = None
    y_end: Floats | None = None


def chart_table(chart: Chart) -> ClaimTable:
    """A row for each point. Blocks and segments have their far corner in two more columns."""
    parts = list(_rows(chart))
    sizes = [len(part.x) for part in parts]
    labels = Texts(np.repeat(np.arange(len(parts)), sizes), [part.label for part in parts])
    columns = [Column.of_texts(_("Series"), labels)]
    x_title, y_title = chart.x.title or _("Category"), chart.y.title or _("Category")
    for title, axis, arrays in (
        (x_title, chart.x, [part.x for part in parts]),
        (_("{title}, to").format(title=x_title), chart.x, [part.x_end for part in parts]),
        (y_title, chart.y, [part.y for part in parts]),
        (_("{title}, to").format(title=y_title), chart.y, [part.y_end for part in parts]),
    ):
        given = [each is not None for each in arrays]
        if all(given) or (any(given) and not axis.categories):
            filled = [np.full(size, np.nan) if each is None else each for size, each in zip(sizes, arrays, strict=True)]
            name = unique_name(title, [column.name for column in columns])
            columns.append(_column(name, axis, np.concatenate([np.zeros(0), *filled])))
    return ClaimTable.of(*columns)


def _rows(chart: Chart) -> Iterator[_Rows]:
    for series in chart.series:
        # An unnamed area only shades a line that is listed itself.
        if series.label or series.style is not Style.AREA:
            label = chart.right.title if series.on_right_axis and chart.right else series.label or chart.name
            y_end = None if chart.y.categories else series.y_end
            yield _Rows(label, series.x, series.y, series.x_end, y_end)
    for marker in chart.markers:
        yield _Rows(marker.label, np.array([marker.x]), np.array([np.nan]))


def _column(name: str, axis: Axis, values: Floats) -> Column:
    known = np.isfinite(values)
    if axis.categories:
        codes = np.where(known, np.round(values), len(axis.categories)).astype(np.int32)
        return Column.of_texts(name, Texts(codes, [*axis.categories, ""]))
    if axis.scale is Scale.DATE:
        dates = np.where(known, values, 0).astype(np.int64).astype("datetime64[s]")
        return Column(name, Kind.DATE, np.where(known, dates, NO_DATE))
    return Column(name, Kind.NUMBER, np.where(known, values, np.nan))
