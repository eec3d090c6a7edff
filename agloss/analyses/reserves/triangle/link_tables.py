"""The link ratios with their averages, the selected factors and the tail."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.tables import origin_heading
from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.reserving.ladder import Average, Averaging, Links
from agloss.core.reserving.tails import TailCurve, curve_factors, extrapolated_tail
from agloss.text import formatting
from agloss.text.language import N_, Phrase, _

LINK_RATIOS = "link_ratios"
_LATEST = (5, 3)


def link_ratios_table(methods: Methods) -> Table:
    """For people, who can click a ratio to change it, or an average to select it."""
    labels, selection = methods.labels, methods.pattern.links.selection
    seen, shown, averages = _seen(methods), _cells(methods), list(_averages(methods))
    for origin, column in np.argwhere(_left_out(methods)).tolist():
        shown[origin][column] = f"({formatting.fixed(seen[origin, column], 3)})" if seen[origin, column] > 0 else "(–)"
    linked = np.flatnonzero(methods.triangle.last > 0).tolist()
    rows: list[tuple[Any, ...]] = [(labels.origins[origin], *shown[origin], None) for origin in linked]
    rows += averages
    places: dict[tuple[int, int], tuple[str | None, str]] = {
        (origin, column + 1): (labels.origins[origin], labels.developments[column])
        for origin, column in np.argwhere(_exists(methods)).tolist()
    }
    for row in range(len(linked), len(rows) - 1):
        has_value = [not np.isnan(value) or row == len(rows) - 2 for value in rows[row][1:]]
        places |= {
            (row, column + 1): (None, labels.developments[column]) for column in np.flatnonzero(has_value).tolist()
        }
    shaded = {(origin, column + 1) for origin, column in np.argwhere(_left_out(methods)).tolist()}
    shaded |= {(origin, column + 1) for origin, column in selection.ratios}
    shaded |= {(len(rows) - 2, column) for column in range(len(labels.developments) + 1)}
    remark = _(
        "Ratios in brackets are left out of the selected factors, which are weighted by volume unless they are set."
    )
    headings = [origin_heading(), *_link_headings(methods), _tail_heading()]
    return Table.of(
        LINK_RATIOS,
        _("Link ratios"),
        headings,
        rows,
        remark=remark,
        shaded=frozenset(shaded),
        links=places,
        is_working=True,
        hint=_("Click a ratio to change it, or an average to select it."),
    )


def links_table(methods: Methods) -> Table:
    cells, links = _cells(methods), methods.pattern.links
    for origin, column in np.argwhere(_left_out(methods)).tolist():
        cells[origin][column] = Phrase.of(_("left out"), "left-out")
    averages = {Average.SIMPLE: _("Mean"), Average.MAXIMUM: _("Largest"), Average.VOLUME: _("Factor")}
    rows = [(methods.labels.origins[origin], *cells[origin]) for origin in np.flatnonzero(methods.triangle.last > 0)]
    rows += [(Phrase.of(words, average.value), *links.factors(average)) for average, words in averages.items()]
    return Table.of("links", _("Link ratios"), [origin_heading(), *_link_headings(methods)], rows, shown=False)


def factors_table(methods: Methods) -> Table:
    headings = [Heading("average", _("Average"), Format.TEXT), *_link_headings(methods), _tail_heading()]
    return Table.of("factors", _("Development factors"), headings, _averages(methods), shown=False)


def _link_headings(methods: Methods) -> list[Heading]:
    pairs = pairwise(methods.labels.developments)
    return [Heading(start, f"{start}→{end}", Format.FACTOR, {None: ""}) for start, end in pairs]


def _tail_heading() -> Heading:
    return Heading("tail", _("Tail"), Format.FACTOR, {None: ""})


def _exists(methods: Methods) -> Flags:
    return ~np.isnan(methods.triangle.paid[:, 1:] + methods.triangle.paid[:, :-1])


def _left_out(methods: Methods) -> Flags:
    return _exists(methods) & ~methods.pattern.links.used


def _seen(methods: Methods) -> Floats:
    return ratio(methods.triangle.paid[:, 1:], methods.triangle.paid[:, :-1], otherwise=np.nan)


def _cells(methods: Methods) -> list[list[Any]]:
    cells = _seen(methods).tolist()
    for (origin, column), given in methods.pattern.links.selection.ratios.items():
        cells[origin][column] = given
    return cells


def _averages(methods: Methods) -> Iterator[tuple[Any, ...]]:
    """Of all the ratios as they were seen. Last come the selected factors, and their products to ultimate."""
    triangle, pattern, curve = methods.triangle, methods.pattern, methods.options.tail
    plain, most = Links(triangle.paid), int(_exists(methods).sum(axis=0).max(initial=0))
    yield Phrase.of(_("Weighted"), "volume"), *plain.factors(), np.nan
    yield Phrase.of(_("Mean"), "simple"), *plain.factors(Average.SIMPLE), np.nan
    rules = {
        (_("Latest {count}").format(count=count), f"latest-{count}"): Averaging(count)
        for count in _LATEST
        if count < most
    }
    if most > 2:
        rules[_("No extremes"), "without-high-and-low"] = Averaging(highest=1, lowest=1)
    for names, rule in rules.items():
        yield Phrase.of(*names), *rule.links(triangle, triangle.paid).factors(), np.nan
    curve = TailCurve.EXPONENTIAL if curve is TailCurve.NONE else curve
    if (fitted := curve_factors(pattern.factors, curve)) is not None:
        words = N_("Power curve") if curve is TailCurve.POWER else N_("Exp. curve")
        yield Phrase.of(_(words), "curve"), *fitted[: triangle.width - 1], extrapolated_tail(pattern.factors, curve)
    selected = np.append(pattern.factors, pattern.tail)
    yield Phrase.of(_("Selected"), "selected"), *selected
    with np.errstate(invalid="ignore"):
        yield Phrase.of(_("To ultimate"), "cumulative"), *np.cumprod(selected[::-1])[::-1]
