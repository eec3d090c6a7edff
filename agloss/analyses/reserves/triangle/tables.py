"""The triangle and the methods' reserves, as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import CHAIN_LADDER, METHODS, SELECTED, SETTLEMENT_RATE, method_name
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.core.reserving.triangle import Estimate
from agloss.experience.development.triangles import RunTriangles
from agloss.text.language import _

# Those that most selections are made among. Any other joins them once it has a weight.
_USUAL_CHOICES = (CHAIN_LADDER, SETTLEMENT_RATE, "chain-ladder-incurred", "bornhuetter-ferguson", "clark-ldf")


def method_heading() -> Heading:
    return Heading("method", _("Method"), Format.TEXT, {name: method_name(name) for name in (SELECTED, *METHODS)})


def origin_heading() -> Heading:
    return Heading("origin", _("Origin"), Format.TEXT, {None: _("Total")})


def money_format(reserves: Reserves) -> Format:
    """A triangle's amounts are read to the unit, unless they are in millions."""
    return Format.WHOLE if np.abs(reserves.paid).max() >= 1000 else Format.NUMBER


def figure_headings(reserves: Reserves) -> list[Heading]:
    form = money_format(reserves)
    return [
        Heading("paid", _("Paid"), form),
        Heading("reserve", _("Reserve"), form),
        Heading("standard_error", _("Standard\nerror"), form, optional=True),
        Heading("ultimate", _("Ultimate\ncost"), form, optional=True),
    ]


def origin_rows(reserves: Reserves, estimate: Estimate) -> list[tuple[Any, ...]]:
    """Each origin and then the total, with the amount paid first."""
    paid, rows = reserves.paid, []
    if estimate.by_origin is not None:
        errors = np.full(len(paid), np.nan) if estimate.errors is None else estimate.errors
        rows = list(zip(reserves.origins, paid, estimate.by_origin, errors, paid + estimate.by_origin, strict=True))
    ultimate = paid.sum() + estimate.total if estimate.by_origin is not None else None
    return [*rows, (None, paid.sum(), estimate.total, estimate.total_error, ultimate)]


def reserves_table(reserves: Reserves, names: Sequence[str]) -> Table:
    rows = [(name, *row) for name in names for row in origin_rows(reserves, reserves.estimates[name])]
    headings = [method_heading(), origin_heading(), *figure_headings(reserves)]
    return Table.of("reserves", _("Reserves"), headings, rows, shown=False)


def origins_table(reserves: Reserves, name: str) -> Table:
    rows = origin_rows(reserves, reserves.estimates[name])
    return Table.of("origins", method_name(name), [origin_heading(), *figure_headings(reserves)], rows).for_people


def comparison_table(reserves: Reserves, names: Sequence[str], name: str = "methods", title: str = "") -> Table:
    rows = [(each, reserves.estimates[each].total, reserves.estimates[each].total_error) for each in names]
    headings = [method_heading(), *figure_headings(reserves)[1:3]]
    return Table.of(name, title or _("The methods"), headings, rows, shown=bool(title and rows), folded=bool(title))


def lacking_table(reserves: Reserves, names: Sequence[str]) -> Table:
    headings = [method_heading(), Heading("needs", _("It needs"), Format.TEXT)]
    rows = [(name, reserves.lacking[name]) for name in names]
    return Table.of("unavailable", _("Methods that could not be run"), headings, rows, shown=bool(rows), folded=True)


def selection_table(reserves: Reserves) -> Table:
    """Each origin's ultimate by the methods to choose among, and the selected one."""
    form = money_format(reserves)
    by_origin = {name: each.by_origin for name, each in reserves.estimates.items() if each.by_origin is not None}
    names = [name for name in METHODS if name in (*_USUAL_CHOICES, *reserves.weights) and name in by_origin]
    headings = [
        origin_heading(),
        *(Heading(name, _on_two_lines(method_name(name)), form) for name in names),
        Heading("ultimate", _("Selected\nultimate"), form),
        Heading("reserve", _("Reserve"), form),
    ]
    rows: list[tuple[Any, ...]] = []
    if (selected := reserves.answer.by_origin) is not None:
        grid = np.column_stack([*(reserves.paid + by_origin[name] for name in (*names, reserves.lead)), selected])
        rows = list(zip((*reserves.origins, None), *np.vstack([grid, grid.sum(axis=0)]).T, strict=True))
    places: dict[tuple[int, int], tuple[str | None, str]] = {
        (row, column): (cells[0], name) for row, cells in enumerate(rows) for column, name in enumerate(names, start=1)
    }
    shaded = frozenset(
        (row, column)
        for (row, column), (origin, name) in places.items()
        if origin is not None and name in reserves.weights and reserves.weights[name][row] > 0
    )
    remark = _("The shaded ultimates make up the selected one.")
    is_choice = bool(rows and reserves.weights) and len(names) > 1
    title, hint = _("Ultimate cost, by method"), _("Click one to select its method, or to give weights.")
    return Table.of(
        SELECTED,
        title,
        headings,
        rows,
        shown=is_choice,
        remark=remark,
        shaded=shaded,
        links=places,
        is_working=True,
        hint=hint,
    )


def _on_two_lines(name: str) -> str:
    breaks = [place for place, letter in enumerate(name) if letter in " –"]
    middle = min(breaks, key=lambda place: abs(2 * place - len(name)), default=len(name))
    return f"{name[: middle + 1].strip()}\n{name[middle + 1 :]}".strip()


def triangle_table(methods: Methods, reserves: Reserves) -> Table:
    """Filled in by the first method that projects it."""
    triangle, labels = methods.triangle, methods.labels
    projections = ((name, each.projected) for name, each in reserves.estimates.items() if each.projected is not None)
    name, grid = next(projections, ("", triangle.paid))
    headings = [origin_heading(), *(Heading(each, each, money_format(reserves)) for each in labels.developments)]
    rows = [(origin, *cells) for origin, cells in zip(labels.origins, grid, strict=True)]
    is_projected = triangle.ahead >= 0 if methods.gathered.completion else triangle.future
    shaded = frozenset((row, column + 1) for row, column in np.argwhere(is_projected).tolist())
    remark = _("The shaded cells are projected. Method: {method}.").format(method=method_name(name)) if name else ""
    is_one_of_several = methods.gathered.of_run and triangle.outstanding is not None
    title = _("The paid triangle") if is_one_of_several else _("The cumulative triangle")
    return Table.of("triangle", title, headings, rows, shaded=shaded, remark=remark)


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
            [origin_heading(), *(Heading(each, each, own, {None: ""}) for each in built.labels.developments)],
            [(origin, *cells) for origin, cells in zip(built.labels.origins, grid, strict=True)],
        )
        for name, title, grid, own in grids
    ]
