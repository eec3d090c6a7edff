"""The tables and the chart of the unpaid amount."""

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.open_claims.comparisons import ChainLadder
from agloss.analyses.reserves.open_claims.unpaid import Unpaid, ninety_percent_range
from agloss.text import formatting
from agloss.text.language import _

_HALF_WIDTH = 0.38


def _range_headings() -> list[Heading]:
    return [Heading("p5", _("90% range\nfrom"), optional=True), Heading("p95", _("\nto"), optional=True)]


def unpaid_table(unpaid: Unpaid) -> Table:
    words = {
        "open": _("Open claims: case reserves and IBNER"),
        "unreported": _("Unreported claims: IBNR"),
        "total": _("Total"),
    }
    headings = [Heading("part", _("Part"), Format.TEXT, words), Heading("amount", _("Unpaid")), *_range_headings()]
    parts = (
        (unpaid.of_open, unpaid.open_draws),
        (unpaid.ibnr, unpaid.unreported_draws),
        (unpaid.total, unpaid.total_draws),
    )
    rows = [(part, each.sum(), *ninety_percent_range(draws)) for part, (each, draws) in zip(words, parts, strict=True)]
    return Table.of("unpaid", _("The unpaid amount"), headings, rows, in_summary=True)


def years_table(unpaid: Unpaid, ladders: list[ChainLadder]) -> Table:
    money = Format.WHOLE if unpaid.total.sum() >= 1000 else Format.NUMBER
    figures = [
        (Heading("open_claims", _("Open\nclaims"), Format.EXACT), unpaid.open_claims),
        (Heading("paid", _("Paid"), money), unpaid.paid),
        (Heading("case_reserves", _("Case\nreserves"), money), unpaid.case_reserves),
        (Heading("ibner", "IBNER", money), unpaid.ibner),
        (Heading("ibnr", "IBNR", money), unpaid.ibnr),
        (Heading("unpaid", _("Unpaid"), money), unpaid.total),
    ]
    headings = [
        Heading("year", _("Accident\nyear"), Format.TEXT, {None: _("Total")}),
        *(each for each, _values in figures),
    ]
    headings += [*_range_headings(), Heading("chain_ladder", _("Chain\nladder"), money, optional=True)]
    ladder, draws = ladders[-1] if ladders else None, unpaid.total_draws
    rows: list[tuple[object, ...]] = [
        (
            year,
            *(values[at] for _heading, values in figures),
            *ninety_percent_range(draws, at),
            ladder.by_origin.get(year) if ladder else None,
        )
        for at, year in enumerate(unpaid.years)
    ]
    totals = (values.sum() for _heading, values in figures)
    rows.append((None, *totals, *ninety_percent_range(draws), ladder.total if ladder else None))
    remark = _("IBNER is the development of the claims known, and IBNR the cost of those not yet reported.")
    return Table.of("years", _("By accident year"), headings, rows, in_summary=True, remark=remark)


def methods_table(unpaid: Unpaid, ladders: list[ChainLadder]) -> Table:
    words = {
        "claim-by-claim": _("Claim by claim"),
        "chain-ladder-paid": _("Chain ladder (paid)"),
        "chain-ladder-incurred": _("Chain ladder (incurred)"),
    }
    headings = [
        Heading("method", _("Method"), Format.TEXT, words),
        Heading("unpaid", _("Unpaid")),
        Heading("standard_error", _("Standard\nerror"), optional=True),
    ]
    draws = unpaid.total_draws
    rows = [("claim-by-claim", unpaid.total.sum(), np.nan if draws is None else draws.sum(axis=1).std(ddof=1))]
    rows += [(each.method, each.total, each.standard_error) for each in ladders]
    return Table.of(
        "methods", _("Beside the chain ladder"), headings, rows, shown=bool(ladders), in_summary=bool(ladders)
    )


def years_chart(unpaid: Unpaid) -> Chart:
    """Where reserves are expected to fall, the fall is taken off their bar."""
    x, bottom, series = np.arange(len(unpaid.years), dtype=float), np.zeros(len(unpaid.years)), []
    parts = {
        _("Paid"): (unpaid.paid, Tone.NEUTRAL),
        _("Case reserves"): (unpaid.case_reserves + np.minimum(unpaid.ibner, 0), Tone.MAIN),
        "IBNER": (np.maximum(unpaid.ibner, 0), Tone.THIRD),
        "IBNR": (unpaid.ibnr, Tone.SECOND),
    }
    for label, (amounts, tone) in parts.items():
        if amounts.any():
            tips = tuple(
                f"{year} · {label}: {formatting.number(each)}" for year, each in zip(unpaid.years, amounts, strict=True)
            )
            top = bottom + amounts
            series.append(
                Series(label, Style.BLOCKS, x - _HALF_WIDTH, top, tone, x_end=x + _HALF_WIDTH, y_end=bottom, tips=tips)
            )
            bottom = top
    y = Axis(_("Ultimate cost"), limits=(0, 1.08 * float(bottom.max()) or 1))
    return Chart(
        _("By year"),
        _("Paid and unpaid, by accident year"),
        Axis(_("Accident year"), categories=tuple(unpaid.years)),
        y,
        tuple(series),
    )
