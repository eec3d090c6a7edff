"""Graphs → Distribution and survival functions: the product-limit estimate as steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style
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
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.sketch import thinned
from agloss.core.work import Work
from agloss.text.language import N_, _
from agloss.text.messages import quoted

_PERCENTS = (5, 25, 50, 75, 95, 99)


@dataclass(frozen=True)
class DistributionOptions:
    column: str | None = column_option()


def run(request: Request[DistributionOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    observed = observe(request, request.options.column, NUMBERS_AND_DATES, work.part(0, 0.3))
    fits = observed.fitted(work.part(0.3, 0.9))
    x = value_axis(observed.column, observed.whole.sample.values)
    steps = work.part(0.9, 1).map(_steps, fits)
    topics = []
    for group, own in zip(observed.groups, steps, strict=True):
        remark = remarks(observed.correction_remark, out_of_view_remark(x, group.sample.values))
        topics.append(Topic(observed.title(group), _charts(observed.title(group), x, [own], remark)))
    if len(observed.sectors) > 1:
        each_sector = [
            replace(steps[index], label=observed.groups[index].name or "", shade=shade)
            for shade, index in enumerate(observed.largest_sectors)
        ]
        title = _("{column} · Sectors compared").format(column=observed.column.name)
        remark = remarks(observed.correction_remark, observed.overlay_remark)
        topics.insert(0, Topic(title, _charts(title, x, each_sector, remark)))
    median, high = fits[0].estimate.distribution.quantile(np.array([0.5, 0.99]))[0]
    answer = _("Half the values of {column} are {median} or less, and 99% are {high} or less.").format(
        column=quoted(observed.column.name), median=observed.text(median), high=observed.text(high)
    )
    tables = [_table(observed, fits)]
    yield graph_report(DISTRIBUTION.name, request.options, observed, answer, topics, tables, observed.fit_notes(fits))


def _steps(fitted: FittedSample) -> Series:
    """Short of 100% where the largest claims are censored, since the sample does not say where the rest lies."""
    distribution = thinned(fitted.estimate.distribution)
    values = np.column_stack([distribution.low[0], distribution.high[0]]).ravel()
    below = np.minimum(np.repeat(distribution.cumulative[0], 2)[1:-1], 1 - fitted.censored_tail)
    return Series("", Style.LINE, values, np.where(below > 1 - 1e-10, 1, below))


def _charts(title: str, x: Axis, steps: list[Series], remark: str) -> tuple[Chart, Chart]:
    below = Axis(_("Share at or below"), Scale.PERCENT, limits=(0, 1.02))
    survival = tuple(replace(each, y=1 - each.y) for each in steps)
    return (
        Chart(_("Distribution"), title, x, below, tuple(steps), remark=remark),
        Chart(_("Survival"), title, x, replace(below, title=_("Share above")), survival, remark=remark),
    )


def _table(observed: Observed, fits: list[FittedSample]) -> Table:
    headings = [
        sector_heading(),
        Heading("claims", _("Values"), Format.EXACT),
        *(observed.heading(f"p{percent}", f"{percent}%") for percent in _PERCENTS),
    ]
    levels = np.array(_PERCENTS) / 100
    rows = [
        (group.name, len(group.rows), *map(observed.cell, fitted.estimate.distribution.quantile(levels)[0]))
        for group, fitted in zip(observed.groups, fits, strict=True)
    ]
    return Table.of("percentiles", _("Where the distribution function reaches"), headings, rows, in_summary=True)


DISTRIBUTION = Analysis(
    "distribution-chart",
    N_("Distribution and survival"),
    Menu.GRAPHS,
    DistributionOptions,
    SampleOverrides,
    run,
    "graphs.md#distribution-and-survival",
)
