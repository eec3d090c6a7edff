"""Graphs → Box plot: Tukey's boxes, one for each sector."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import (
    NUMBERS_AND_DATES,
    Observed,
    column_option,
    graph_report,
    observe,
    out_of_view_remark,
    remarks,
    value_axis,
)
from agloss.analyses.presentation.statistics import sector_heading
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.arrays import Floats
from agloss.core.estimation.estimate import FittedSample
from agloss.core.work import Work
from agloss.text.language import N_, _
from agloss.text.messages import quoted

_QUARTILES = np.array([0.25, 0.5, 0.75])
_BOXES_IN_CHART = 12
_MOST_OUTLIERS = 300
_HALF_HEIGHT = 0.28


@dataclass(frozen=True)
class BoxOptions:
    column: str | None = column_option()


@dataclass(frozen=True)
class _Marks:
    low: float
    q1: float
    median: float
    q3: float
    high: float


@dataclass(frozen=True)
class _Box:
    label: str
    marks: _Marks
    outliers: int
    drawn: Floats  # the outliers that can be told apart


def run(request: Request[BoxOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    observed = observe(request, request.options.column, NUMBERS_AND_DATES, work.part(0, 0.3))
    fits = observed.fitted(work.part(0.3, 1))
    values = observed.whole.sample.values
    x = value_axis(observed.column, values)
    whole = _(ALL_SECTORS) if observed.sectors else _("All claims")
    boxes = [_box(group.name or whole, fitted, x) for group, fitted in zip(observed.groups, fits, strict=True)]
    remark = remarks(
        _("Each box holds the middle half. Whiskers end at the last value within 1.5 boxes of it."),
        observed.correction_remark,
        out_of_view_remark(x, values),
    )
    topics = []
    for start in range(0, len(boxes), _BOXES_IN_CHART):
        some = boxes[start : start + _BOXES_IN_CHART]
        title = observed.column.name
        if len(boxes) > _BOXES_IN_CHART:
            title = _("{column} · boxes {first} to {last}").format(
                column=title, first=start + 1, last=start + len(some)
            )
        y = Axis("", categories=tuple(box.label for box in reversed(some)))
        topics.append(Topic(title, (Chart(_("Box plot"), title, x, y, _series(observed, some[::-1]), remark=remark),)))
    marks = boxes[0].marks
    answer = _("The middle half of {column} lies between {low} and {high}, with a median of {median}.").format(
        column=quoted(observed.column.name),
        low=observed.text(marks.q1),
        high=observed.text(marks.q3),
        median=observed.text(marks.median),
    )
    tables = [_table(observed, boxes)]
    yield graph_report(BOX_PLOT.name, request.options, observed, answer, topics, tables, observed.fit_notes(fits))


def _box(label: str, fitted: FittedSample, x: Axis) -> _Box:
    distribution, values = fitted.estimate.distribution, fitted.sample.values
    is_plain = fitted.sample.is_plain
    q1, median, q3 = np.quantile(values, _QUARTILES) if is_plain else distribution.quantile(_QUARTILES)[0]
    inside = (values >= q1 - 1.5 * (q3 - q1)) & (values <= q3 + 1.5 * (q3 - q1))
    marks = _Marks(values[inside].min(initial=q1), q1, median, q3, values[inside].max(initial=q3))
    outliers = np.unique(values[~inside])
    if len(outliers) > _MOST_OUTLIERS:
        spaced = np.geomspace if x.logarithmic and outliers[0] > 0 else np.linspace
        steps = np.searchsorted(outliers, spaced(outliers[0], outliers[-1], _MOST_OUTLIERS))
        outliers = outliers[np.unique(np.minimum(steps, len(outliers) - 1))]
    return _Box(label, marks, int(np.count_nonzero(~inside)), outliers)


def _series(observed: Observed, boxes: list[_Box]) -> tuple[Series, ...]:
    low, q1, median, q3, high = np.array([astuple(box.marks) for box in boxes]).T
    middle = np.arange(len(boxes), dtype=float)
    bottom, top = middle - _HALF_HEIGHT, middle + _HALF_HEIGHT
    tip = _("{label}\nMedian: {2}\nQuartiles: {1} and {3}\nWhiskers: {0} and {4}")
    tips = tuple(tip.format(*map(observed.text, astuple(box.marks)), label=box.label) for box in boxes)
    starts, ends, twice = np.append(low, q3), np.append(q1, high), np.tile(middle, 2)
    outliers = np.concatenate([box.drawn for box in boxes])
    return (
        Series(_("Whiskers"), Style.SEGMENTS, starts, twice, Tone.NEUTRAL, x_end=ends, y_end=twice),
        Series(_("Middle half"), Style.BLOCKS, q1, bottom, x_end=q3, y_end=top, tips=tips),
        Series(_("Median"), Style.SEGMENTS, median, bottom - 0.06, Tone.SECOND, y_end=top + 0.06),
        Series(_("Outliers"), Style.POINTS, outliers, np.repeat(middle, [len(box.drawn) for box in boxes])),
    )


def _table(observed: Observed, boxes: list[_Box]) -> Table:
    marks = {
        "low_whisker": _("Lower\nwhisker"),
        "q1": _("Lower\nquartile"),
        "median": _("Median"),
        "q3": _("Upper\nquartile"),
        "high_whisker": _("Upper\nwhisker"),
    }
    headings = [
        sector_heading(),
        Heading("claims", _("Values"), Format.EXACT),
        *(observed.heading(key, label) for key, label in marks.items()),
        Heading("outliers", _("Outliers"), Format.EXACT),
    ]
    rows = [
        (group.name, len(group.rows), *map(observed.cell, astuple(box.marks)), box.outliers)
        for group, box in zip(observed.groups, boxes, strict=True)
    ]
    return Table.of("boxes", _("The boxes"), headings, rows, in_summary=True)


BOX_PLOT = Analysis("box-plot", N_("Box plot"), Menu.GRAPHS, BoxOptions, SampleOverrides, run, "graphs.md#box-plot")
