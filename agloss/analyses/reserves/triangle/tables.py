"""The triangle, its link ratios and the methods' reserves, as tables."""

from itertools import pairwise
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.options import METHODS
from agloss.core.arrays import Floats, ratio
from agloss.core.estimation.summary import Levels, sorted_figures
from agloss.core.reserving.ladder import Average
from agloss.core.reserving.triangle import Estimate
from agloss.experience.development.triangles import RunTriangles
from agloss.text import formatting
from agloss.text.language import Phrase, _


def _method_heading() -> Heading:
    return Heading("method", _("Method"), Format.TEXT, {name: _(words) for name, words in METHODS.items()})


def _origin_heading() -> Heading:
    return Heading("origin", _("Origin"), Format.TEXT, {None: _("Total")})


def money_format(methods: Methods) -> Format:
    """A triangle's amounts are read to the unit, unless they are in millions."""
    return Format.WHOLE if np.nanmax(np.abs(methods.triangle.paid)) >= 1000 else Format.NUMBER


def _figure_headings(methods: Methods) -> list[Heading]:
    form = money_format(methods)
    return [
        Heading("reserve", _("Reserve"), form),
        Heading("standard_error", _("Standard\nerror"), form, optional=True),
        Heading("ultimate", _("Ultimate\ncost"), form, optional=True),
    ]


def _rows(methods: Methods, estimate: Estimate) -> list[tuple[Any, ...]]:
    """Each origin and then the total, with the amount paid first."""
    paid, rows = methods.triangle.latest(methods.triangle.paid), []
    if estimate.by_origin is not None:
        errors = np.nan * paid if estimate.errors is None else estimate.errors
        rows = list(
            zip(methods.labels.origins, paid, estimate.by_origin, errors, paid + estimate.by_origin, strict=True)
        )
    ultimate = paid.sum() + estimate.total if estimate.by_origin is not None else None
    return [*rows, (None, paid.sum(), estimate.total, estimate.total_error, ultimate)]


def reserves_table(methods: Methods) -> Table:
    headings = [_method_heading(), _origin_heading(), Heading("paid", _("Paid")), *_figure_headings(methods)]
    rows = [(name, *row) for name, estimate in methods.estimates.items() for row in _rows(methods, estimate)]
    return Table.of("reserves", _("Reserves"), headings, rows, shown=False)


def origins_table(methods: Methods, name: str) -> Table:
    headings = [_origin_heading(), Heading("paid", _("Paid"), money_format(methods)), *_figure_headings(methods)]
    return Table.of("origins", _(METHODS[name]), headings, _rows(methods, methods.estimates[name])).for_people


def comparison_table(methods: Methods) -> Table:
    headings = [_method_heading(), *_figure_headings(methods)[:2]]
    rows = [(name, estimate.total, estimate.total_error) for name, estimate in methods.estimates.items()]
    return Table.of("methods", _("The methods"), headings, rows, shown=False)


def lacking_table(methods: Methods) -> Table:
    headings = [_method_heading(), Heading("needs", _("It needs"), Format.TEXT)]
    rows = [(name, Phrase.of(methods.need(lack), lack.need.value)) for name, lack in methods.lacking.items()]
    return Table.of("unavailable", _("Methods that could not be run"), headings, rows, shown=bool(rows))


def triangle_table(methods: Methods, name: str) -> Table:
    triangle, projected = methods.triangle, methods.estimates[name].projected
    headings = [
        _origin_heading(),
        *(Heading(each, each, money_format(methods)) for each in methods.labels.developments),
    ]
    grid = triangle.paid if projected is None else projected
    rows = [(origin, *cells) for origin, cells in zip(methods.labels.origins, grid, strict=True)]
    shaded = frozenset((row, column + 1) for row, column in np.argwhere(triangle.future).tolist())
    remark = (
        ""
        if projected is None
        else _("The shaded cells are projected. Method: {method}.").format(method=_(METHODS[name]))
    )
    return Table.of("triangle", _("The cumulative triangle"), headings, rows, shaded=shaded, remark=remark)


def loss_run_tables(built: RunTriangles | None, form: Format) -> list[Table]:
    """Beside the paid triangle."""
    if built is None:
        return []
    grids = [("incurred", _("The incurred triangle"), built.incurred, form)] * (built.triangle.outstanding is not None)
    grids.append(("counts", _("The triangle of claims reported"), built.reported, Format.EXACT))
    return [
        Table.of(
            name,
            title,
            [_origin_heading(), *(Heading(each, each, own, {None: ""}) for each in built.labels.developments)],
            [(origin, *cells) for origin, cells in zip(built.labels.origins, grid, strict=True)],
        )
        for name, title, grid, own in grids
    ]


def links_table(methods: Methods) -> Table:
    links, labels, paid = methods.links, methods.labels, methods.triangle.paid
    seen, starts = ratio(paid[:, 1:], paid[:, :-1], otherwise=np.nan), labels.developments[:-1]
    cells: list[list[Any]] = seen.tolist()
    for (origin, column), given in links.selection.ratios.items():
        cells[origin][column] = given or Phrase.of(f"({formatting.number(seen[origin, column])})", "left-out")
    averages = {Average.SIMPLE: _("Mean"), Average.MAXIMUM: _("Largest"), Average.VOLUME: _("Factor")}
    linked = [origin for origin, last in enumerate(methods.triangle.last) if last > 0]
    rows = [(labels.origins[origin], *cells[origin]) for origin in linked]
    rows += [(Phrase.of(words, average.value), *links.factors(average)) for average, words in averages.items()]

    places: dict[tuple[int, int], tuple[str | None, str]] = {
        (origin, column + 1): (labels.origins[origin], starts[column])
        for origin, column in np.argwhere(~np.isnan(paid[:, 1:] + paid[:, :-1])).tolist()
    }
    places |= {(len(rows) - 1, column + 1): (None, start) for column, start in enumerate(starts)}
    changed = [(origin, column + 1) for origin, column in links.selection.ratios]
    changed += [(len(rows) - 1, column + 1) for column in links.selection.factors]
    headings = [_origin_heading()]
    headings += [
        Heading(start, f"{start}→{end}", Format.FACTOR, {None: ""}) for start, end in pairwise(labels.developments)
    ]
    remark = _("The factor is weighted by volume. A changed ratio is shaded, and one in brackets is left out.")
    return Table.of(
        "links",
        _("Link ratios"),
        headings,
        rows,
        shown=bool(starts),
        remark=remark,
        shaded=frozenset(changed),
        links=places,
    )


def percentiles_table(methods: Methods, percents: tuple[float, ...]) -> Table:
    form, rows = money_format(methods), []
    headings = [
        Heading("percent", _("Percentile"), Format.EXACT),
        Heading("value", _("Reserve"), form),
        Heading("tvar", "TVaR", form),
    ]
    if methods.simulated is not None:
        levels, totals = Levels.of(percents), np.sort(methods.simulated.sum(axis=1))
        rows = [(percent, *_at(totals, levels, percent)) for percent in sorted(set(percents))]
    return Table.of("percentiles", _("The total reserve, by the bootstrap"), headings, rows, shown=bool(rows))


def _at(totals: Floats, levels: Levels, percent: float) -> tuple[float, float]:
    """A simulated reserve may be negative, which the summary's figures allow for only after a shift."""
    figures, column = sorted_figures(totals - totals[0], levels), levels.column(percent)
    return figures.quantiles[0, column] + totals[0], figures.tvars[0, column] + totals[0]
