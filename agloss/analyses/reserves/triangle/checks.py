"""What should be known of a triangle before its reserve is trusted."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.links import for_sector
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import CHAIN_LADDER
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.analyses.reserves.triangle.tables import money_format, origin_heading
from agloss.core.reserving.diagnostics import ActualAndExpected
from agloss.core.reserving.ladder import Selection
from agloss.core.reserving.tails import TailCurve, extrapolated_tail
from agloss.core.reserving.triangle import increments
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, info, warning

_STILL_DEVELOPING = 1.02
# A latest diagonal so far short, by this many standard errors, may cover only part of its period.
_SHORT, _SHORT_ERRORS = 0.82, 3.5


def actual_and_expected(methods: Methods) -> ActualAndExpected:
    """By the factors that the same rules would have given one diagonal ago."""
    triangle, pattern = methods.triangle, methods.pattern
    grid = np.where(triangle.ahead == 0, np.nan, triangle.paid)
    ratios = {link: given for link, given in pattern.links.selection.ratios.items() if triangle.ahead[link] < -1}
    return ActualAndExpected.of(triangle, pattern.averaging.links(triangle, grid, Selection(ratios)))


def actual_table(methods: Methods, reserves: Reserves) -> Table:
    found, form = actual_and_expected(methods), money_format(reserves)
    headings = [
        origin_heading(),
        Heading("actual", _("Actual"), form),
        Heading("expected", _("Expected"), form),
        Heading("difference", _("Difference"), form),
        Heading("standard_errors", _("In standard\nerrors"), Format.DECIMALS),
    ]
    lines: list[tuple[Any, ...]] = list(zip(reserves.origins, found.actual, found.expected, found.errors, strict=True))
    lines = [line for line in lines if not np.isnan(line[2])]
    rows = [
        (origin, actual, expected, actual - expected, (actual - expected) / error if error > 0 else None)
        for origin, actual, expected, error in ([*lines, (None, *found.totals)] if lines else [])
    ]
    remark = _("The latest diagonal's movements, against what the diagonals before it led one to expect.")
    return Table.of("actual_expected", _("Actual against expected"), headings, rows, shown=bool(rows), remark=remark)


def triangle_notes(methods: Methods, reserves: Reserves) -> Iterator[Note]:
    options = methods.options
    yield from _cell_notes(methods)
    yield from _tail_notes(methods)
    if edits := for_sector(options.links, options.sector):
        text = _("Link ratios were changed by hand: {changes}.")
        yield info("links-changed", text.format(changes="; ".join(replace(edit, sector=None).text for edit in edits)))
    if choices := for_sector(options.selected, options.sector):
        text = _("Methods were selected by hand: {changes}.")
        yield info(
            "methods-selected", text.format(changes="; ".join(replace(each, sector=None).text for each in choices))
        )
    if (chain := reserves.estimates.get(CHAIN_LADDER)) and np.isnan(chain.total_error):
        yield info("undefined", _("There are too few link ratios for Mack's standard error."))
    if methods.gathered.may_end_in_a_part and not options.last_diagonal_months:
        yield from _short_diagonal_notes(methods)


def remedies(methods: Methods, notes: tuple[Note, ...]) -> Iterator[Remedy]:
    codes, options = {note.code for note in notes}, methods.options
    has_curve = extrapolated_tail(methods.pattern.factors, TailCurve.EXPONENTIAL) > 1
    if "no-tail" in codes and has_curve and options.tail is TailCurve.NONE and not options.tail_factor:
        yield Remedy(_("Add a tail"), {"options": {"tail": TailCurve.EXPONENTIAL.value}}, note="no-tail")
    if "diagonal-short" in codes:
        yield Remedy(_("Give its months"), {}, note="diagonal-short", asks_for="last_diagonal_months")


def _short_diagonal_notes(methods: Methods) -> Iterator[Note]:
    found = actual_and_expected(methods)
    actual, expected, error = found.totals
    grows = found.expected > 0
    is_general = grows.sum() > 2 and np.mean(found.actual[grows] < found.expected[grows]) > 0.75
    if is_general and 0 < actual < _SHORT * expected and expected - actual > _SHORT_ERRORS * error:
        text = _(
            "The latest diagonal has only {share} of the payments expected. If it covers part of a period, the "
            "reserve is too low: give its months."
        )
        yield warning("diagonal-short", text.format(share=formatting.percent(actual / expected)))


def _cell_notes(methods: Methods) -> Iterator[Note]:
    triangle, cells = methods.triangle, methods.labels.cells
    is_open = (triangle.ahead == 0) & triangle.future.any(axis=1, keepdims=True)
    for sizes in (triangle.premium, triangle.exposure):
        if sizes is not None:
            is_open &= sizes[:, None] != 0
    if (falls := increments(triangle.paid) < 0).any():
        yield info(
            "negative-increments", _("The amount falls at {cells}. That is used as it is.").format(cells=cells(falls))
        )
    if (negative := triangle.paid < 0).any():
        text = _("The cumulative amount is negative at {cells}, so ratios mean little there.")
        yield warning("negative-amounts", text.format(cells=cells(negative)))
    if (unpaid := is_open & (triangle.paid == 0)).any():
        text = _(
            "Nothing is paid yet at {cells}. The methods that multiply the latest amount give that origin no reserve."
        )
        yield warning("zero-latest", text.format(cells=cells(unpaid)))
    if (from_zero := (triangle.paid[:, :-1] == 0) & (triangle.paid[:, 1:] > 0)).any():
        text = _(
            "There is no link ratio from the zero at {cells}. It counts in the factor, but not in the mean or in "
            "Mack's σ."
        )
        yield info("ratios-from-zero", text.format(cells=cells(from_zero)))


def _tail_notes(methods: Methods) -> Iterator[Note]:
    factors, tail = methods.pattern.factors, methods.pattern.tail
    if not methods.triangle.future.any() and tail == 1:
        yield warning("nothing-to-project", _("Every origin has every development, so there is nothing to project."))
    elif tail != 1:
        text = _(
            "The tail factor is {factor}. It applies to the methods on paid link ratios, and adds no error of its own."
        )
        if methods.options.tail_error:
            text = _(
                "The tail factor is {factor}. It applies to the methods on paid amounts, and its uncertainty is "
                "in Mack's error and the range."
            )
        yield info("tail", text.format(factor=formatting.number(tail, 5)))
    elif len(factors) and factors[-1] > _STILL_DEVELOPING:
        text = _("The last factor is still {factor}, and nothing is reserved beyond it. Consider a tail.")
        yield warning("no-tail", text.format(factor=formatting.number(factors[-1])))
