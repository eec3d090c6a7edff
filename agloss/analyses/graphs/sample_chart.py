"""Graphs → Sample chart: the claims themselves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.common_options import SampleOverrides, layers_option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import NUMBERS, column_option, graph_report, observe
from agloss.analyses.presentation.claims_chart import claims_chart
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.work import Work
from agloss.data.time.timeline import Timeline
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext


@dataclass(frozen=True)
class SampleChartOptions:
    column: str | None = column_option(NUMBERS)
    layers: tuple[float, ...] = layers_option()


@dataclass(frozen=True)
class SampleChartSector(SampleOverrides):
    layers: tuple[float, ...] | None = layers_option(None)


def run(request: Request[SampleChartOptions, SampleChartSector], work: Work) -> Iterator[Report]:
    options = request.options
    observed = observe(request, options.column, NUMBERS, work, with_times=True)
    timeline = Timeline(None) if request.roles.gap else Timeline.of(observed.whole.times)
    topics, rows = [], []
    for group in observed.groups:
        work.check()
        own, sample, title = request.overrides(group.name), group.sample, observed.title(group)
        cuts = own.layers if own and own.layers is not None else options.layers
        # The layers are the amount's, and mean nothing behind another column.
        chart = claims_chart(title, group.times, sample, timeline, cuts if observed.is_amount else ())
        if not observed.is_amount:
            chart = replace(chart, y=replace(chart.y, title=observed.column.name))
        topics.append(Topic(title, (chart,)))
        rows.append((group.name, len(sample), np.count_nonzero(~sample.exact), sample.values.max()))

    headings = [
        sector_heading(),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("censored", _("Censored"), Format.EXACT),
        Heading("largest", _("Largest")),
    ]
    values = observed.whole.sample.values
    answer = ngettext(
        "There is {count} claim, of {largest}.", "There are {count} claims, the largest of {largest}.", len(values)
    )
    answer = answer.format(count=formatting.exact(len(values)), largest=formatting.number(values.max()))
    table = Table.of("claims", _("Claims by sector"), headings, rows, in_summary=True)
    yield graph_report(SAMPLE_CHART.name, options, observed, answer, topics, [table])


SAMPLE_CHART = Analysis(
    "sample-chart",
    N_("Sample chart"),
    Menu.GRAPHS,
    SampleChartOptions,
    SampleChartSector,
    run,
    "graphs.md#sample-chart",
)
