"""Graphs → Scatter: one column against another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import ColumnName
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import (
    NUMBERS_AND_DATES,
    Observed,
    chosen_column,
    column_option,
    graph_report,
    out_of_view_remark,
    remarks,
    value_axis,
)
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.arrays import Floats, Integers
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.ledger import Cause
from agloss.data.claims.observations import as_numbers, extract_observations
from agloss.data.roles.roles import Role
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, quoted

_MOST_POINTS = 4000
_GRID = 70


@dataclass(frozen=True)
class ScatterOptions:
    against: str | None = option(
        None,
        N_("Across"),
        N_("The column on the horizontal axis."),
        ColumnName(NUMBERS_AND_DATES),
        unset=N_("When it occurred"),
    )
    column: str | None = column_option(label=N_("Up"))


def run(request: Request[ScatterOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options = request.options
    up = chosen_column(request, options.column, Role.AMOUNT, NUMBERS_AND_DATES)
    across = chosen_column(request, options.against, Role.GAP if request.roles.gap else Role.TIME, NUMBERS_AND_DATES)
    claims = extract_observations(request.table, request.roles, [up.name, across.name], work.part(0, 0.3))
    amount = request.roles.amount and request.table.column(request.roles.amount)
    if amount is up or amount is across:
        claims = _usable(claims, request.claims(work.part(0.3, 0.3), with_times=False))
    observed = Observed(up, False, (claims.pooled(), *claims.named_sectors()), claims.notes, claims.ledger)
    everywhere = as_numbers(across)
    x_values, y_values = everywhere[observed.whole.rows], observed.whole.sample.values
    x, y = value_axis(across, x_values), value_axis(up, y_values)

    def points(group: SectorClaims, most: int = _MOST_POINTS) -> Series:
        own_x, own_y = everywhere[group.rows], group.sample.values
        kept = _distinct_points(_measured(x, own_x), _measured(y, own_y), most)
        return Series("", Style.POINTS, own_x[kept], own_y[kept])

    def topic(group: SectorClaims) -> Topic:
        series = [points(group)]
        if group is observed.whole and 1 < len(observed.sectors) <= MOST_SHADES:
            most = _MOST_POINTS // len(observed.sectors) * 2
            series = [
                replace(points(each, most), label=each.name or "", tone=Tone.MAIN, shade=shade)
                for shade, each in enumerate(observed.sectors)
            ]
        is_thinned = sum(len(each.x) for each in series) < len(group.rows)
        remark = remarks(
            _("Where points crowd, only some are drawn; those that stand apart all are.") if is_thinned else "",
            out_of_view_remark(x, everywhere[group.rows]) if x.limits else "",
            out_of_view_remark(y, group.sample.values) if y.limits else "",
        )
        title = _("{title}, against {column}").format(title=observed.title(group), column=across.name)
        return Topic(observed.title(group), (Chart(_("Scatter"), title, x, y, tuple(series), remark=remark),))

    def correlate(group: SectorClaims) -> tuple[float, float]:
        return _correlations(everywhere[group.rows], group.sample.values)

    topics = work.part(0.3, 0.5).map(topic, observed.groups)
    correlations = work.part(0.5, 1).map(correlate, observed.groups)
    answer = _("The rank correlation of {up} with {across} is {value}, as recorded.")
    if np.isnan(correlations[0][0]):
        answer = _("{up} or {across} never varies, so they have no correlation.")
    answer = answer.format(
        up=quoted(up.name), across=quoted(across.name), value=formatting.fixed(correlations[0][0], 2)
    )
    yield graph_report(SCATTER.name, options, observed, answer, topics, [_table(observed, correlations)])


def _usable(claims: Claims, valid: Claims) -> Claims:
    """Without the rows whose amount every other analysis leaves out."""
    sectors = [own.take(np.isin(own.rows, each.rows)) for own, each in zip(claims.sectors, valid.sectors, strict=True)]
    usable = replace(claims.narrowed(sectors, Cause.INVALID), notes=tuple(dict.fromkeys([*valid.notes, *claims.notes])))
    if not usable.count:
        raise InputError(_("No row that can be used has a value in both columns. Choose other columns."))
    return usable


def _measured(axis: Axis, values: Floats) -> Floats:
    if axis.logarithmic:
        return np.log(np.maximum(values, values.min(where=values > 0, initial=1e30) / 2))
    return np.clip(values, *axis.limits) if axis.limits else values


def _distinct_points(x: Floats, y: Floats, most: int) -> Integers:
    """All, if they are few; else an even share, the highest, and one in every occupied cell of a grid."""
    if len(x) <= most:
        return np.arange(len(x))
    across, up = (((each - each.min()) * ((_GRID - 1) / (np.ptp(each) or 1))).astype(np.int32) for each in (x, y))
    occupant = np.full(_GRID**2, -1)
    occupant[across * _GRID + up] = np.arange(len(x))
    even = np.arange(0, len(x), len(x) // (most // 2) + 1)
    return np.unique(np.concatenate([even, occupant[occupant >= 0], np.argpartition(y, -100)[-100:], [x.argmax()]]))


def _correlations(x: Floats, y: Floats) -> tuple[float, float]:
    """Spearman's and Pearson's."""
    if not np.ptp(x) or not np.ptp(y):
        return np.nan, np.nan
    return np.corrcoef(_ranks(x), _ranks(y))[0, 1], np.corrcoef(x / np.ptp(x), y / np.ptp(y))[0, 1]


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank."""
    codes, _distinct = pd.factorize(values, sort=True)
    counts = np.bincount(codes)
    return (np.cumsum(counts) - counts / 2)[codes]


def _table(observed: Observed, correlations: list[tuple[float, float]]) -> Table:
    headings = [
        sector_heading(),
        Heading("claims", _("Points"), Format.EXACT),
        Heading("spearman", _("Rank correlation\n(Spearman)")),
        Heading("pearson", _("Linear correlation\n(Pearson)")),
    ]
    rows = [(group.name, len(group.rows), *own) for group, own in zip(observed.groups, correlations, strict=True)]
    return Table.of("correlations", _("Correlations"), headings, rows, in_summary=True)


SCATTER = Analysis("scatter-chart", N_("Scatter"), Menu.GRAPHS, ScatterOptions, None, run, "graphs.md#scatter")
