"""Other methods on the same claims: the chain ladder, and the analysis of claims not yet reported."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.options import carried_over
from agloss.analyses.reserves.ibnr.estimation import WHOLE, estimate_unreported
from agloss.analyses.reserves.ibnr.options import IbnrOptions
from agloss.analyses.reserves.open_claims.unpaid import Unpaid
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.triangle import Lacking
from agloss.core.work import Work
from agloss.experience.development.book import Book
from agloss.experience.development.development import Development
from agloss.experience.development.triangles import RunTriangles
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, warning

_AGREEING, _FAR_APART = 0.1, 0.25


@dataclass(frozen=True)
class ChainLadder:
    method: str
    by_origin: dict[str, float]  # the unpaid amount; empty where the triangle ends before the valuation date
    total: float
    standard_error: float


def chain_ladders(book: Book, unpaid: Unpaid, work: Work) -> list[ChainLadder]:
    """On the paid and on the incurred, with no tail. Each ultimate is set against what has been paid by now."""
    found: list[ChainLadder] = []
    if not book.shows_development:
        return found
    with suppress(InputError):
        built = RunTriangles.of(book, None, work)
        if built.date < book.date:
            # Its last diagonal lacks the latest claims.
            return found
        grids = {"chain-ladder-paid": built.triangle.paid} if book.outstanding is not None else {}
        if built.triangle.outstanding is not None or not grids:
            grids["chain-ladder-incurred"] = built.incurred
        for method, grid in grids.items():
            with suppress(Lacking):
                triangle = replace(built.triangle, paid=grid)
                estimate = Mack.of(triangle, Links(grid)).estimate
                assert estimate.by_origin is not None
                ultimates = triangle.latest(grid) + estimate.by_origin
                paid = dict(zip(unpaid.years, unpaid.paid, strict=True))
                own = {
                    name: each - paid[name]
                    for name, each in zip(built.labels.origins, ultimates, strict=True)
                    if name in paid
                }
                found.append(ChainLadder(method, own, float(ultimates.sum() - unpaid.paid.sum()), estimate.total_error))
    return found


def ladder_notes(ladders: list[ChainLadder], unpaid: Unpaid) -> Iterator[Note]:
    total = unpaid.total.sum()
    gaps = [abs(each.total - total) - 2 * np.nan_to_num(each.standard_error) for each in ladders]
    if gaps and total > 0 and min(gaps) > 0 and min(abs(each.total / total - 1) for each in ladders) > _FAR_APART:
        text = _(
            "The chain ladder is far from this reserve. It has no tail, and takes no account of which claims are "
            "open; or the way of reserving may have changed. Look at the run-off triangle."
        )
        yield warning("methods-differ", text)


@dataclass(frozen=True)
class OtherUnreported:
    claims: float
    amount: float


def other_unreported(request: Request[Any, Any], development: Development | None, work: Work) -> OtherUnreported | None:
    """By the analysis of claims not yet reported, at its defaults."""
    if not (request.roles.report_time and development):
        return None
    options = replace(carried_over(request.options, IbnrOptions()), bootstrap=0)
    try:
        forecast = estimate_unreported(replace(request, options=options), work, development).forecast
    except InputError:
        return None
    return OtherUnreported(forecast.count(WHOLE), forecast.amount(WHOLE))


def agreement_note(other: OtherUnreported, unpaid: Unpaid, development: Development) -> Note:
    claims, amount = unpaid.unreported_claims.sum(), unpaid.ibnr.sum()
    figures = {"claims": formatting.number(other.claims, 3), "amount": formatting.number(other.amount, 3)}
    if abs(other.amount - amount) <= max(_AGREEING * amount, 0.005 * unpaid.total.sum()):
        text = _("“Claims not yet reported” agrees: {claims} claims, costing {amount}.")
        return info("ibnr-agrees", text.format(**figures))
    if development.choices.has_factors:
        reason = _("Here the development factors set the total.")
    elif abs(other.claims / (claims or np.inf) - 1) > abs(other.amount / (amount or np.inf) - 1) / 2:
        reason = _("It fits a curve to the delays and to the claim rate, where this follows them as they were seen.")
    else:
        reason = _("It costs the claims in a few wide bands of delay, where this uses many, by sector.")
    text = _("“Claims not yet reported” gives {claims} claims, costing {amount}.").format(**figures)
    return info("ibnr-differs", f"{text} {reason}")
