"""The tables of the search for a threshold."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from agloss.analyses.extremes.claims import IndexedClaims
from agloss.analyses.extremes.options import ThresholdOptions
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.core.extremes.lmoments import Candidate
from agloss.core.extremes.thresholds import Threshold
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable
from agloss.experience.growth import Prices, price_steps
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

SOURCES = {
    "given": N_("given"),
    "mean-excess": N_("mean excess"),
    "hill": N_("Hill"),
    "l-moments": N_("L-moments"),
    "quantile": N_("quantile"),
}
MOST_LISTED = 10_000
_YEARS_AHEAD = 5


def gpd_headings() -> list[Heading]:
    return [
        Heading("gpd_shape", _("GPD\nshape")),
        Heading("gpd_shape_se", _("Its\nerror")),
        Heading("gpd_scale", _("GPD\nscale")),
        Heading("gpd_scale_se", _("Its\nerror")),
        Heading("gpd_ks_p", _("Its\np-value"), Format.CHANCE),
    ]


def thresholds_table(candidates: Sequence[Threshold], sources: Mapping[float, str], chosen: Threshold) -> Table:
    headings = [
        Heading("threshold", _("Threshold"), Format.EXACT),
        Heading("exceedances", _("Claims\nabove"), Format.EXACT),
        Heading("pareto_alpha", _("Pareto\nα")),
        Heading("ks_p", _("Its\np-value"), Format.CHANCE),
        *gpd_headings(),
        Heading("source", _("Source"), Format.TEXT, {key: _(words) for key, words in SOURCES.items()}),
        Heading("chosen", _("Chosen"), Format.TEXT, {True: _("yes"), False: ""}),
    ]
    rows = []
    for each in candidates:
        fit = each.sound_gpd
        gpd = (fit.shape, fit.standard_errors[0], fit.scale, fit.standard_errors[1]) if fit else (None,) * 4
        rows.append(
            (
                each.value,
                len(each.excesses),
                each.alpha,
                each.pareto_p,
                *gpd,
                each.gpd_p,
                sources[each.value],
                each is chosen,
            )
        )
    remark = _(
        "The p-values are Kolmogorov–Smirnov's; under 0.05 the distribution is rejected. "
        "GPD is the generalised Pareto distribution."
    )
    return Table.of("thresholds", _("Candidate thresholds"), headings, rows, in_summary=True, remark=remark)


def l_moments_table(candidates: Sequence[Candidate], best: Candidate | None) -> Table:
    labels = {
        "threshold": _("Threshold"),
        "l1": _("Mean\nexcess"),
        "l2": _("L-scale"),
        "t3": _("L-\nskewness"),
        "t4": _("L-\nkurtosis"),
        "distance": _("Distance"),
        "vertical_distance": _("Vertical\ndistance"),
    }
    headings = [
        Heading("level", _("Percentile"), Format.EXACT),
        *(Heading(key, label) for key, label in labels.items()),
        Heading("chosen", _("Nearest"), Format.TEXT, {True: _("yes"), False: ""}),
    ]
    rows = [
        (
            round(100 * each.level, 6),
            each.threshold,
            *astuple(each.moments),
            each.moments.distance,
            each.moments.vertical_distance,
            each is best,
        )
        for each in candidates
    ]
    return Table.of("l_moments", _("The choice by L-moments"), headings, rows, shown=bool(rows))


def claims_table(gathered: IndexedClaims, table: ClaimTable, roles: Roles, threshold: float) -> Table:
    """From the largest down."""
    sample = gathered.sample
    above = np.flatnonzero((sample.values > threshold) & ~sample.left_censored)
    listed = above[np.argsort(-sample.values[above], kind="stable")[:MOST_LISTED]]
    rows = gathered.rows[listed]
    times, sectors = (
        table.column(name).take(rows).all_text() if name else [None] * len(rows) for name in (roles.time, roles.sector)
    )
    headings = [
        Heading("row", _("Row"), Format.EXACT),
        Heading("time", _("When"), Format.TEXT, optional=True),
        Heading("sector", _("Sector"), Format.TEXT, optional=True),
        Heading("amount", _("Amount"), Format.EXACT),
        Heading("censored", _("Really larger"), Format.TEXT, {True: _("yes"), False: ""}, optional=True),
    ]
    amounts = [float(f"{value:.12g}") for value in sample.values[listed]]
    cells = zip(table.row_numbers[rows], times, sectors, amounts, sample.right_censored[listed], strict=True)
    remark = _("Only the largest {count} are listed.").format(count=formatting.exact(MOST_LISTED)) * (
        len(above) > MOST_LISTED
    )
    title = _("The claims above {amount}").format(amount=formatting.exact(threshold))
    return Table.of("claims", title, headings, cells, remark=remark)


def carried_forward_table(gathered: IndexedClaims, options: ThresholdOptions, threshold: float) -> Table:
    """For as many of the coming years as the rate or the index covers."""
    prices = Prices(options.inflation, options.price_index, options.next_inflation)
    rows = []
    if (dating := gathered.dating) and prices != Prices():
        last = dating.stretches()
        for ahead in range(1, _YEARS_AHEAD + 1):
            stretches = dating.stretches(ahead=ahead)
            try:
                steps = price_steps(prices, stretches)
            except InputError:
                break
            level = steps.mean(last.next_start, last.next_start + last.horizon) if steps else 1
            year = dating.timeline.moments(np.array([stretches.next_start + stretches.horizon / 2]))[0]
            rows.append((str(year)[:4], threshold / level))
    headings = [Heading("year", _("Year"), Format.TEXT), Heading("threshold", _("Threshold"))]
    return Table.of("carried_forward", _("The threshold in later years' money"), headings, rows, shown=bool(rows))
