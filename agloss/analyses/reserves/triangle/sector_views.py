"""The sectors side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Format, Heading, Table, Topic
from agloss.analyses.reserves.triangle import charts, tables
from agloss.analyses.reserves.triangle.names import SETTLEMENT_RATE
from agloss.analyses.reserves.triangle.ranges import ranges_of
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.analyses.reserves.triangle.sectors import Sector
from agloss.text.language import _

SECTORS = "sectors"


def sectors_table(sectors: Sequence[Sector], total: Reserves) -> Table:
    """A click on a sector opens its own triangle."""
    form = tables.money_format(total)
    headings = [
        _sector_heading(),
        *tables.figure_headings(total)[:3],
        Heading("p5", _("90% range\nfrom"), form, optional=True),
        Heading("p50", _("Median"), form, optional=True),
        Heading("p95", _("90% range\nto"), form, optional=True),
    ]
    rows = [*(_row(each.name, each.reserves) for each in sectors), _row(None, total)]
    places: dict[tuple[int, int], tuple[str | None, str]] = {
        (row, column): (each.name, "") for row, each in enumerate(sectors) for column in range(len(headings))
    }
    return Table.of(
        SECTORS,
        _("The sectors' reserves"),
        headings,
        rows,
        shown=False,
        links=places,
        hint=_("Click a sector to work on its triangle."),
    )


def _sector_heading() -> Heading:
    return Heading("sector", _("Sector"), Format.TEXT, {None: _("Total")})


def _row(name: str | None, reserves: Reserves) -> tuple[Any, ...]:
    found = ranges_of(reserves).get(SETTLEMENT_RATE)
    ends = (found.low, found.median, found.high) if found else (None,) * 3
    return name, reserves.paid.sum(), reserves.answer.total, reserves.answer.total_error, *ends


def sector_reserves_table(sectors: Sequence[Sector], total: Reserves) -> Table:
    headings = [_sector_heading(), tables.method_heading(), tables.origin_heading(), *tables.figure_headings(total)]
    rows = [
        (each.name, name, *row)
        for each in sectors
        for name, estimate in each.reserves.estimates.items()
        for row in tables.origin_rows(each.reserves, estimate)
    ]
    return Table.of("sector_reserves", _("Reserves by sector"), headings, rows, shown=False)


def sectors_chart(sectors: Sequence[Sector]) -> Chart:
    largest = sorted(sectors, key=lambda each: -each.reserves.answer.total)[: charts.MOST_BARS]
    totals, errors = np.array([(each.reserves.answer.total, each.reserves.answer.total_error) for each in largest]).T
    return charts.bars(_("By sector"), _("The sectors' reserves"), [each.name for each in largest], totals, errors, 0)


def sector_topic(sector: Sector) -> Topic:
    own, title = sector.reserves, _("Sector {name}").format(name=sector.name)
    drawn = (
        [charts.distribution_chart(own.draws[SETTLEMENT_RATE], own, SETTLEMENT_RATE)]
        if SETTLEMENT_RATE in own.draws
        else []
    )
    drawn += [charts.methods_chart(own), charts.development_chart(sector.methods, own.answer, title)]
    return Topic(title, tuple(drawn), tables.origins_table(own, own.lead))
