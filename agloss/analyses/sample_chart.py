"""Graphs → Sample chart: the claims themselves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.analysis import Analysis, Menu, Request
from agloss.analyses.common_options import SampleOverrides, layers_option
from agloss.analyses.options import dump_options
from agloss.analyses.presentation.claims_chart import claims_chart
from agloss.analyses.presentation.statistics import sector_heading
from agloss.analyses.presentation.wording import ALL_SECTORS, warnings_first
from agloss.analyses.report import Format, Heading, Report, Table, Topic
from agloss.core.work import Work
from agloss.data import formatting
from agloss.data.language import N_, _, ngettext
from agloss.data.timeline import Timeline


@dataclass(frozen=True)
class SampleChartOptions:
    layers: tuple[float, ...] = layers_option()


@dataclass(frozen=True)
class SampleChartSector(SampleOverrides):
    layers: tuple[float, ...] | None = layers_option(None)


def run(request: Request[SampleChartOptions, SampleChartSector], work: Work) -> Iterator[Report]:
    claims = request.claims(work, with_times=True)
    whole = claims.pooled()
    timeline = Timeline(None) if request.roles.gap else Timeline.of(whole.times)
    topics, rows = [], []
    for sector in (whole, *claims.named_sectors()):
        work.check()
        own = request.overrides(sector.name)
        cuts = own.layers if own and own.layers is not None else request.options.layers
        title = sector.name or (_(ALL_SECTORS) if request.roles.sector else _("All claims"))
        sample = sector.sample
        topics.append(Topic(title, (claims_chart(title, sector.times, sample, timeline, cuts),)))
        rows.append((sector.name, len(sample), np.count_nonzero(~sample.exact), sample.values.max()))

    headings = [
        sector_heading(),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("censored", _("Censored"), Format.EXACT),
        Heading("largest", _("Largest amount")),
    ]
    count = len(whole.sample)
    answer = ngettext(
        "There is {count} claim, of {largest}.", "There are {count} claims, the largest of {largest}.", count
    )
    yield Report(
        SAMPLE_CHART.name,
        answer.format(count=formatting.exact(count), largest=formatting.number(whole.sample.values.max())),
        "",
        dump_options(request.options),
        warnings_first(claims.notes),
        (Table.of("claims", _("Claims by sector"), headings, rows, in_summary=True),),
        tuple(topics),
    )


SAMPLE_CHART = Analysis(
    "sample-chart", N_("Sample chart"), Menu.GRAPHS, SampleChartOptions, SampleChartSector, run, "sample-chart.md"
)
