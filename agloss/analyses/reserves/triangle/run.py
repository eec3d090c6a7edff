"""Analysis → Reserves → Run-off triangle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Overview, Report, Topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.reserves.triangle import charts, tables
from agloss.analyses.reserves.triangle.gathering import gather
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.options import METHODS, STATISTICAL, TriangleOptions
from agloss.core.arrays import Flags
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.triangle import increments
from agloss.core.work import Work
from agloss.data.triangles.factors import to_ultimate
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, listed, warning

_STILL_DEVELOPING = 1.02
_MOST_PRINTED_DEVELOPMENTS = 40


def run(request: Request[TriangleOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, gathered = request.options, gather(request, work.part(0, 0.3))
    methods = Methods(gathered, options, work.part(0.3, 1))
    if not methods.estimates:
        raise InputError(
            "\n".join([_("No method could be run."), *(note.text for note in _lacking_notes(methods, options))])
        )
    lead, compared = next(iter(methods.estimates)), charts.methods_chart(methods)
    topics = tuple(_topic(methods, name, compared) for name in methods.estimates)
    comparison = tables.comparison_table(methods)
    triangle, links = tables.triangle_table(methods, lead), tables.links_table(methods)
    percentiles, lacking = tables.percentiles_table(methods, options.percentiles), tables.lacking_table(methods)
    overview = replace(comparison.for_people, remark=_("Click a method to see its origins and charts."))
    of_run = tables.loss_run_tables(gathered.of_run, tables.money_format(methods))
    if gathered.of_run and methods.triangle.outstanding is not None:
        triangle = replace(triangle, title=_("The paid triangle"))
    grids = (triangle, *of_run, links) if methods.triangle.width <= _MOST_PRINTED_DEVELOPMENTS else ()
    printed = (tables.origins_table(methods, lead), *grids, percentiles, lacking)
    yield Report(
        TRIANGLE.name,
        _answer(methods, lead),
        _detail(methods),
        dump_options(replace(gathered.resolved, methods=options.methods or tuple(methods.estimates))),
        warnings_first([*gathered.notes, *_lacking_notes(methods, options), *_notes(methods, options), *methods.notes]),
        (triangle, *of_run, links, percentiles, lacking, comparison, tables.reserves_table(methods)),
        topics,
        Overview((overview,), {(row, 0): row for row in range(len(topics))}),
        highlights=(
            replace(comparison, shown=True),
            compared,
            *(table for table in printed if table.shown),
            *topics[0].charts[1:2],
        ),
        rows_used=gathered.rows_used,
        basis=basis_of(gathered.ledger) if gathered.ledger else None,
        factors_to_ultimate=_factors_to_ultimate(methods),
    )


def _factors_to_ultimate(methods: Methods) -> tuple[float, ...]:
    """Of the incurred where there are case estimates, since a loss run's amounts are incurred."""
    triangle = methods.triangle
    if triangle.outstanding is None:
        return to_ultimate(triangle, methods.links.factors(), methods.tail)
    return to_ultimate(triangle, Links(triangle.paid + triangle.outstanding).factors())


def _topic(methods: Methods, name: str, compared: Chart) -> Topic:
    estimate, title = methods.estimates[name], _(METHODS[name])
    drawn = [compared, charts.development_chart(methods, estimate, title)]
    if estimate.by_origin is not None:
        drawn.append(charts.origins_chart(methods, estimate, title))
    if name == "bootstrap" and methods.simulated is not None:
        drawn.append(charts.distribution_chart(methods.simulated.sum(axis=1)))
    return Topic(title, tuple(drawn), tables.origins_table(methods, name))


def _answer(methods: Methods, lead: str) -> str:
    estimate, text = methods.estimates[lead], _("{method}: the reserve is {reserve}.")
    if estimate.total_error > 0:
        text = _("{method}: the reserve is {reserve}, with a standard error of {error}.")
    reserve, error = formatting.number(estimate.total), formatting.number(estimate.total_error)
    return text.format(method=_(METHODS[lead]), reserve=reserve, error=error)


def _detail(methods: Methods) -> str:
    totals = [estimate.total for name, estimate in methods.estimates.items() if name in STATISTICAL]
    if len(totals) < 2:
        return ""
    text = _("The {count} statistical methods range from {least} to {most}, and the middle one gives {middle}.")
    least, middle, most = map(formatting.number, np.quantile(totals, [0, 0.5, 1]))
    return text.format(count=len(totals), least=least, most=most, middle=middle)


def _lacking_notes(methods: Methods, options: TriangleOptions) -> Iterator[Note]:
    needs: dict[str, list[str]] = {}
    for name, lack in methods.lacking.items():
        needs.setdefault(methods.need(lack), []).append(name)
    for need, names in needs.items():
        text = _("{methods} could not be run without {need}.").format(
            methods=listed(_(METHODS[name]) for name in names), need=need
        )
        yield (warning if options.methods or "chain-ladder" in names else info)("method-unavailable", text)


def _notes(methods: Methods, options: TriangleOptions) -> Iterator[Note]:
    triangle, factors = methods.triangle, methods.links.factors()
    on_diagonal = (triangle.ahead == 0) & triangle.future.any(axis=1, keepdims=True)
    from_zero = np.pad((triangle.paid[:, :-1] == 0) & (triangle.paid[:, 1:] > 0), ((0, 0), (0, 1)))
    for level, code, cells, text in (
        (
            info,
            "negative-increments",
            increments(triangle.paid) < 0,
            _("The amount falls at {cells}. That is used as it is."),
        ),
        (
            warning,
            "negative-amounts",
            triangle.paid < 0,
            _("The cumulative amount is negative at {cells}, so ratios mean little there."),
        ),
        (
            warning,
            "zero-latest",
            on_diagonal & (triangle.paid == 0),
            _(
                "Nothing is paid yet at {cells}. The methods that multiply the latest amount give that origin no "
                "reserve."
            ),
        ),
        (
            info,
            "ratios-from-zero",
            from_zero,
            _(
                "There is no link ratio from the zero at {cells}. It counts in the factor, but not in the mean or in "
                "Mack's σ."
            ),
        ),
    ):
        if cells.any():
            yield level(code, text.format(cells=_cells(methods, cells)))
    if options.links:
        text = _("Link ratios were changed by hand: {changes}.").format(
            changes="; ".join(edit.text for edit in options.links)
        )
        yield info("links-changed", text)
    if not triangle.future.any() and methods.tail == 1:
        yield warning("nothing-to-project", _("Every origin has every development, so there is nothing to project."))
    elif methods.tail != 1:
        text = _(
            "The tail factor is {factor}. It applies to the methods on paid link ratios, and adds no error of its own."
        )
        yield info("tail", text.format(factor=formatting.number(methods.tail, 5)))
    elif len(factors) and factors[-1] > _STILL_DEVELOPING:
        text = _("The last factor is still {factor}, and nothing is reserved beyond it. Consider a tail.")
        yield warning("no-tail", text.format(factor=formatting.number(factors[-1])))
    if (chain := methods.estimates.get("chain-ladder")) and np.isnan(chain.total_error):
        yield info("undefined", _("There are too few link ratios for Mack's standard error."))


def _cells(methods: Methods, cells: Flags) -> str:
    places = [methods.labels.cell(*cell) for cell in np.argwhere(cells)[:3].tolist()]
    rest = int(cells.sum()) - len(places)
    return _("{items} and {count} more").format(items="; ".join(places), count=rest) if rest else "; ".join(places)


TRIANGLE = Analysis(
    "triangle", N_("Run-off triangle"), Menu.RESERVES, TriangleOptions, None, run, "triangle.md", live=True
)
