"""Analysis → Reserves → Run-off triangle."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Overview, Report, Table, Topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.reserves.triangle import charts, checks, link_tables, ranges, sector_views, tables
from agloss.analyses.reserves.triangle.future import Future
from agloss.analyses.reserves.triangle.names import BOOTSTRAP, CHAIN_LADDER, SELECTED, SETTLEMENT_RATE, method_name
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.patterns_for_claims import ClaimPattern
from agloss.analyses.reserves.triangle.reckoning import Reckoning, TriangleRequest, reckon
from agloss.analyses.reserves.triangle.reserves import Reserves, is_listed, lacking_notes
from agloss.analyses.reserves.triangle.unused import unused_notes
from agloss.core.reserving.triangle import Lacking
from agloss.core.work import Work
from agloss.text.formatting import number
from agloss.text.language import N_, _


def run(request: TriangleRequest, work: Work) -> Iterator[Report]:
    options, reckoning = request.options, reckon(request, work)
    methods, reserves, gathered = reckoning.methods, reckoning.reserves, reckoning.methods.gathered
    future, pattern, topics = Future(reserves, options), ClaimPattern(methods, reserves), _topics(reckoning)
    listed = [name for name in reserves.estimates if is_listed(name, options)]
    notes = warnings_first(
        [
            *reckoning.notes,
            *lacking_notes(reserves.lacking, options),
            *ranges.range_notes(reserves, is_sampled=not reckoning.sectors),
            *unused_notes(reckoning, options),
        ]
    )
    compared = tables.comparison_table(reserves, reserves.main_methods)
    overview = replace(compared.for_people, remark=_("Click a method to see its origins and charts."))
    details = (
        *_working_tables(reckoning, options),
        *future.tables(),
        pattern.table,
        *_method_tables(reserves, options),
    )
    resolved = {key: getattr(gathered.resolved, key) for key in ("form", "period")}
    yield Report(
        TRIANGLE.name,
        _answer(reserves),
        _detail(reserves),
        dump_options(
            replace(options, **resolved, methods=options.methods or tuple(each for each in listed if each != SELECTED))
        ),
        notes,
        (*details, tables.comparison_table(reserves, listed), tables.reserves_table(reserves, listed)),
        topics,
        Overview((overview,), {(row, 0): row for row in range(len(overview.rows))}),
        highlights=(
            *topics[0].charts[:1],
            tables.origins_table(reserves, reserves.lead),
            replace(compared, shown=True),
            *(table for table in details if table.shown and table.is_printable),
            *(chart for chart in topics[0].charts[1:] if chart.name != _("By origin")),
            *([] if reckoning.sectors else charts.residual_charts(methods)[:1]),
        ),
        rows_used=gathered.rows_used,
        remedies=tuple(checks.remedies(methods, notes)),
        basis=basis_of(gathered.ledger) if gathered.ledger else None,
        factors_to_ultimate=pattern.factors,
        figures="\n".join(filter(None, [" · ".join(_figures(reserves)), future.figures, _caveat(reckoning)])),
        key_table=_key_table(reckoning),
        lead=pattern.lead,
    )


def _key_table(reckoning: Reckoning) -> Table | None:
    if reckoning.sectors:
        return sector_views.sectors_table(reckoning.sectors, reckoning.reserves).with_row_marked(-1)
    return link_tables.link_ratios_table(reckoning.methods) if reckoning.methods.triangle.width > 1 else None


def _working_tables(reckoning: Reckoning, options: TriangleOptions) -> Iterator[Table]:
    """With several sectors, the triangle and its links are those of all together, and are not shown."""
    methods, reserves, sectors = reckoning.methods, reckoning.reserves, reckoning.sectors
    projecting = reserves
    if sectors:
        yield from (
            sector_views.sectors_table(sectors, reserves),
            sector_views.sector_reserves_table(sectors, reserves),
        )
        with suppress(Lacking):
            projecting = replace(reserves, estimates={CHAIN_LADDER: methods.estimate(CHAIN_LADDER)})
    yield tables.selection_table(reserves)
    yield ranges.ranges_table(reserves)
    of_triangle = [
        checks.actual_table(methods, reserves),
        tables.triangle_table(methods, projecting),
        *tables.loss_run_tables(methods.gathered.of_run, tables.money_format(reserves)),
    ]
    yield from (replace(table, folded=bool(sectors)) for table in of_triangle)
    yield from (link_tables.links_table(methods), link_tables.factors_table(methods))
    yield from (ranges.percentiles_table(reserves, name, options.percentiles) for name in (SETTLEMENT_RATE, BOOTSTRAP))


def _method_tables(reserves: Reserves, options: TriangleOptions) -> Iterator[Table]:
    crude = [name for name in reserves.estimates if name not in reserves.main_methods]
    yield tables.comparison_table(reserves, crude, "crude_methods", _("Cruder methods"))
    yield tables.lacking_table(reserves, [name for name in reserves.lacking if is_listed(name, options)])


def _topics(reckoning: Reckoning) -> tuple[Topic, ...]:
    """The main methods come first, as the overview has them."""
    reserves, compared = reckoning.reserves, charts.methods_chart(reckoning.reserves)
    main = [_topic(reckoning, name, compared) for name in reserves.main_methods]
    crude = [_topic(reckoning, name, compared) for name in reserves.estimates if name not in reserves.main_methods]
    further = [sector_views.sector_topic(each) for each in reckoning.sectors]
    if not reckoning.sectors and (residuals := charts.residual_charts(reckoning.methods)):
        further.append(Topic(_("Residuals"), tuple(residuals)))
    return (*main, *further, *crude)


def _topic(reckoning: Reckoning, name: str, compared: Chart) -> Topic:
    reserves, title, drawn = reckoning.reserves, method_name(name), [compared]
    estimate, simulated = reserves.estimates[name], SETTLEMENT_RATE if name == reserves.lead != BOOTSTRAP else name
    if simulated in reserves.draws:
        drawn.insert(0, charts.distribution_chart(reserves.draws[simulated], reserves, simulated))
    if reckoning.sectors and name == reserves.lead:
        drawn.append(sector_views.sectors_chart(reckoning.sectors))
    elif not reckoning.sectors:
        drawn.append(charts.development_chart(reckoning.methods, estimate, title))
    if estimate.by_origin is not None:
        drawn.append(charts.origins_chart(reserves, estimate, title))
    return Topic(title, tuple(drawn), tables.origins_table(reserves, name))


def _answer(reserves: Reserves) -> str:
    estimate, found = reserves.answer, ranges.ranges_of(reserves).get(SETTLEMENT_RATE)
    figures = {
        "method": method_name(reserves.lead),
        "reserve": number(estimate.total),
        "error": number(estimate.total_error),
    }
    if found:
        text = _("The reserve's 90% range is {low} to {high}.").format(
            low=number(found.low, 3), high=number(found.high, 3)
        )
        return text if reserves.lead == SETTLEMENT_RATE else text + " {method}: {reserve}.".format_map(figures)
    if estimate.total_error > 0:
        return _("{method}: the reserve is {reserve}, with a standard error of {error}.").format_map(figures)
    return _("{method}: the reserve is {reserve}.").format_map(figures)


def _figures(reserves: Reserves) -> Iterator[str]:
    found, ladder = ranges.ranges_of(reserves).get(SETTLEMENT_RATE), reserves.estimates.get(CHAIN_LADDER)
    if found:
        text = _("Median {median} · mean {mean} · 1 in 200 {rare}")
        yield text.format(median=number(found.median, 3), mean=number(found.mean, 3), rare=number(found.rare, 3))
    if ladder and reserves.lead != CHAIN_LADDER:
        yield _("chain ladder {reserve}").format(reserve=number(ladder.total))
    if ladder and ladder.total_error > 0 and (found or reserves.lead != CHAIN_LADDER):
        yield _("Mack's error {error}").format(error=number(ladder.total_error, 3))


def _caveat(reckoning: Reckoning) -> str:
    reserves = reckoning.reserves
    if SETTLEMENT_RATE in reserves.draws:
        return ranges.why_they_differ(reserves, None if reckoning.sectors else reckoning.methods.settlement().speed_up)
    if SETTLEMENT_RATE in reserves.lacking and reserves.answer.total_error > 0:
        text = _("Real outcomes often stray further than this error implies. The model for a range needs {need}.")
        return text.format(need=reserves.lacking[SETTLEMENT_RATE])
    return ""


def _detail(reserves: Reserves) -> str:
    centres = {name: reserves.estimates[name].total for name in reserves.main_methods if name != SELECTED}
    if SETTLEMENT_RATE in centres:
        centres[SETTLEMENT_RATE] = float(np.median(reserves.draws[SETTLEMENT_RATE]))
    totals = list(centres.values())
    if len(totals) < 2:
        return ""
    text = _("The {count} statistical methods range from {least} to {most}, and the middle one gives {middle}.")
    least, middle, most = map(number, np.quantile(totals, [0, 0.5, 1]))
    return text.format(count=len(totals), least=least, most=most, middle=middle)


TRIANGLE = Analysis("triangle", N_("Run-off triangle"), Menu.RESERVES, TriangleOptions, None, run, "triangle.md")
