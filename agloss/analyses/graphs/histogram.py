"""Graphs → Histogram: how many of the recorded values fall in each bin."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Choice, WholeNumber
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import (
    Observed,
    column_option,
    graph_report,
    observe,
    out_of_view_remark,
    remarks,
    value_axis,
)
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.arrays import Floats
from agloss.core.estimation.bins import log_edges, round_edges
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.table.column import Kind
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import InputError, quoted

_SCALES = {"auto": N_("Automatic"), "linear": N_("Of equal width"), "log": N_("Of equal ratio (log)")}
_MOST_WORDS = 15


@dataclass(frozen=True)
class HistogramOptions:
    column: str | None = column_option(tuple(Kind))
    bins: int | None = option(
        None, N_("Number of bins"), N_("More bins show more detail."), WholeNumber(1, 1000), unset=N_("Automatic")
    )
    scale: str = option(
        "auto", N_("Their spacing"), N_("Automatic takes bins of equal ratio where the tail is heavy."), Choice(_SCALES)
    )


def run(request: Request[HistogramOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options = request.options
    observed = observe(request, options.column, tuple(Kind), work.part(0, 0.4))
    if observed.column.kind is Kind.TEXT:
        yield _word_report(observed, options)
        return
    values = observed.whole.sample.values
    x = value_axis(observed.column, values, logarithmic={"linear": False, "log": True}.get(options.scale))
    if options.scale == "log" and not x.logarithmic:
        message = _("Column {column} has no positive amounts to take the logarithm of. Choose bins of equal width.")
        raise InputError(message.format(column=quoted(observed.column.name)))
    edges = _edges(values, x, options.bins)

    def count(group: SectorClaims) -> Floats:
        sample = group.sample
        return np.array([np.histogram(sample.values[chosen], edges)[0] for chosen in (sample.exact, ~sample.exact)])

    counts = work.part(0.4, 1).map(count, observed.groups)
    topics = [
        Topic(observed.title(group), (_chart(observed, group, x, edges, own),))
        for group, own in zip(observed.groups, counts, strict=True)
    ]
    fullest = counts[0].sum(axis=0).argmax()
    answer = _("Of the {count} values of {column}, the fullest bin holds {most}, from {low} to {high}.").format(
        count=formatting.exact(len(values)),
        column=quoted(observed.column.name),
        most=formatting.exact(counts[0][:, fullest].sum()),
        low=observed.text(edges[fullest]),
        high=observed.text(edges[fullest + 1]),
    )
    yield graph_report(HISTOGRAM.name, options, observed, answer, topics, [_table(observed, edges, counts)])


def _edges(values: Floats, x: Axis, bins: int | None) -> Floats:
    if x.logarithmic:
        return log_edges(values[values > 0], bins)
    if x.scale is Scale.DATE:
        return 86_400 * round_edges(values / 86_400, bins, least_width=1)
    return round_edges(values if x.limits is None else np.clip(values, *x.limits), bins)


def _chart(observed: Observed, group: SectorClaims, x: Axis, edges: Floats, counts: Floats) -> Chart:
    exact, total = counts[0].astype(float), counts.sum(axis=0).astype(float)
    tip = _("{low} to under {high}: {count}")
    tips = tuple(
        tip.format(low=observed.text(low), high=observed.text(high), count=formatting.exact(count))
        for (low, high), count in zip(pairwise(edges), total, strict=True)
    )
    label = _("Exact") if counts[1].any() else ""
    series = [Series(label, Style.BLOCKS, edges[:-1], exact, x_end=edges[1:], tips=tips)]
    if counts[1].any():
        label = _("Censored, at the amount shown")
        series.append(
            Series(label, Style.BLOCKS, edges[:-1], total, Tone.SECOND, x_end=edges[1:], y_end=exact, tips=tips)
        )
    in_view = replace(x, limits=(edges[0], edges[-1])) if x.limits else x
    remark = remarks(
        "" if group.sample.is_plain else _("These are the claims as recorded; the kernel density corrects them."),
        out_of_view_remark(in_view, group.sample.values),
    )
    y = Axis(_("Number of claims"), limits=(0, 1.08 * max(total.max(), 1)), whole_numbers=True)
    return Chart(_("Histogram"), observed.title(group), in_view, y, tuple(series), remark=remark)


def _table(observed: Observed, edges: Floats, counts: list[Floats]) -> Table:
    headings = [
        sector_heading(),
        observed.heading("from", _("From")),
        observed.heading("to", _("To under")),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("censored", _("Censored"), Format.EXACT),
    ]
    rows = [
        (group.name, observed.cell(low), observed.cell(high), exact + censored, censored)
        for group, own in zip(observed.groups, counts, strict=True)
        for (low, high), (exact, censored) in zip(pairwise(edges), own.T, strict=True)
    ]
    return Table.of("bins", _("Bins"), headings, rows)


def _word_report(observed: Observed, options: HistogramOptions) -> Report:
    """A text column has a bar for each of its commonest words."""
    assert observed.column.texts
    words, merged = np.unique(np.array(observed.column.texts.words, dtype=object), return_inverse=True)
    topics, rows = [], []
    for group in observed.groups:
        counts = np.bincount(merged[group.sample.values.astype(np.intp)], minlength=len(words))
        commonest = np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts), _MOST_WORDS)]
        rows += [(group.name, words[index], counts[index]) for index in commonest]
        chart = _word_chart(observed.title(group), list(words[commonest]), counts[commonest].astype(float))
        if rest := len(group.rows) - counts[commonest].sum():
            remark = ngettext(
                "Rarer values are left out, in {count} row.", "Rarer values are left out, in {count} rows.", rest
            ).format(count=formatting.exact(rest))
            chart = replace(chart, remark=remark)
        topics.append(Topic(observed.title(group), (chart,)))
    headings = [
        sector_heading(),
        Heading("value", _("Value"), Format.TEXT),
        Heading("claims", _("Claims"), Format.EXACT),
    ]
    answer = ngettext(
        "The commonest value of {column} is {value}, in {count} row.",
        "The commonest value of {column} is {value}, in {count} rows.",
        rows[0][2],
    ).format(column=quoted(observed.column.name), value=quoted(rows[0][1]), count=formatting.exact(rows[0][2]))
    table = Table.of("values", _("Commonest values"), headings, rows, in_summary=True)
    return graph_report(HISTOGRAM.name, options, observed, answer, topics, [table])


def _word_chart(title: str, words: list[str], counts: Floats) -> Chart:
    places = np.arange(len(words), dtype=float)[::-1]
    tips = tuple(f"{word}: {formatting.exact(count)}" for word, count in zip(words, counts, strict=True))
    bars = Series("", Style.BLOCKS, 0 * counts, places - 0.35, x_end=counts, y_end=places + 0.35, tips=tips)
    x = Axis(_("Number of claims"), limits=(0, 1.05 * counts.max()), whole_numbers=True)
    return Chart(_("Histogram"), title, x, Axis("", categories=tuple(words[::-1])), (bars,))


HISTOGRAM = Analysis(
    "histogram", N_("Histogram"), Menu.GRAPHS, HistogramOptions, SampleOverrides, run, "graphs.md#histogram"
)
