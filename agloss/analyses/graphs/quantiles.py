"""Graphs → Q–Q plot: does a family of distributions suit the values?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Choice
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import NUMBERS, Observed, column_option, graph_report, observe, remarks, value_axis
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.estimation.quantile_plot import Family, QuantilePlot, quantile_plot
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, info, listed, quoted

_FAMILY_WORDS = {
    Family.LOGNORMAL: N_("Lognormal"),
    Family.PARETO: N_("Pareto"),
    Family.WEIBULL: N_("Weibull"),
    Family.EXPONENTIAL: N_("Exponential"),
    Family.NORMAL: N_("Normal"),
}


@dataclass(frozen=True)
class QuantileOptions:
    column: str | None = column_option(NUMBERS)
    family: Family | None = option(
        None,
        N_("Against the family"),
        N_("The family of distributions. Automatic is the lognormal, or the normal if there are negative values."),
        Choice(_FAMILY_WORDS),
        unset=N_("Automatic"),
    )


def run(request: Request[QuantileOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    observed = observe(request, request.options.column, NUMBERS, work.part(0, 0.3))
    column, has_negatives = quoted(observed.column.name), observed.whole.sample.values.min() < 0
    family = request.options.family or (Family.NORMAL if has_negatives else Family.LOGNORMAL)
    if family.on_logs and has_negatives:
        message = _("Column {column} has negative values, which that family cannot have. Choose the normal.")
        raise InputError(message.format(column=column))
    fits = observed.fitted(work.part(0.3, 0.8))
    plots = work.part(0.8, 1).map(lambda fitted: quantile_plot(fitted, family), fits)
    if plots[0] is None:
        message = _("Column {column} has fewer than three different exact values, too few for a Q–Q plot.")
        raise InputError(message.format(column=column))
    pairs = list(zip(observed.groups, plots, strict=True))
    topics = [Topic(observed.title(group), (_chart(observed, group, plot, family),)) for group, plot in pairs if plot]
    notes = observed.fit_notes(fits)
    if lacking := [group.name or "" for group, plot in pairs if plot is None]:
        text = _("These sectors have fewer than three different exact values, and no plot: {sectors}.")
        notes.append(info("too-few-values", text.format(sectors=listed(lacking))))
    headings = [
        sector_heading(),
        Heading("claims", _("Values"), Format.EXACT),
        Heading("correlation", _("Correlation of\nthe points")),
    ]
    rows = [(group.name, len(group.rows), plot and plot.correlation) for group, plot in pairs]
    answer = _(
        "{family}: the largest exact value of {column} is {seen}, where that distribution would put it at {expected}."
    )
    answer = answer.format(
        family=_(_FAMILY_WORDS[family]),
        column=column,
        seen=formatting.number(plots[0].seen[-1]),
        expected=formatting.number(plots[0].expected[-1]),
    )
    table = Table.of("straightness", _("How straight the plots are"), headings, rows, in_summary=True)
    options = replace(request.options, family=family)
    yield graph_report(QUANTILES.name, options, observed, answer, topics, [table], notes)


def _chart(observed: Observed, group: SectorClaims, plot: QuantilePlot, family: Family) -> Chart:
    both = np.append(plot.expected, plot.seen)
    logarithmic = bool(both.min() > 0 and value_axis(observed.column, plot.seen).logarithmic)
    line = (np.geomspace if both.min() > 0 else np.linspace)(plot.expected.min(), plot.expected.max(), 50)
    series = (
        Series(_("Values"), Style.POINTS, plot.expected, plot.seen),
        Series(_("If the family suits"), Style.DASHES, line, line, Tone.SECOND),
    )
    zeros = np.count_nonzero(group.sample.values == 0) if family.on_logs else 0
    remark = remarks(
        _("Points above the line at the right mean a heavier tail than the family's."),
        observed.correction_remark,
        _("Zeros are left out: {count}.").format(count=formatting.exact(zeros)) if zeros else "",
    )
    x = Axis(_("{family} quantile").format(family=_(_FAMILY_WORDS[family])), logarithmic=logarithmic)
    y = Axis(observed.column.name, logarithmic=logarithmic)
    return Chart(_("Q–Q plot"), observed.title(group), x, y, series, remark=remark)


QUANTILES = Analysis(
    "qq-chart", N_("Q–Q plot"), Menu.GRAPHS, QuantileOptions, SampleOverrides, run, "graphs.md#qq-plot"
)
