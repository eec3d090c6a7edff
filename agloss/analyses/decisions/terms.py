"""From the terms that were typed to programmes of covers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from agloss.analyses.decisions.names import entry_names
from agloss.analyses.decisions.options import Basis, Expenses, Terms
from agloss.core.insurance.covers import Cover
from agloss.core.model.loss_model import LossModel
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, listed, quoted, suggestion, warning
from agloss.text.names import folded


@dataclass(frozen=True)
class Programme:
    name: str
    terms: tuple[Terms, ...]
    covers: tuple[Cover, ...]
    positions: tuple[int, ...]  # of its covers, among those of all programmes

    @property
    def is_quoted(self) -> bool:
        return all(each.premium is not None for each in self.terms)


def programmes_of(
    entries: Sequence[Terms], book: LossModel, expenses: float = 0.0, *, by_number: bool = False
) -> list[Programme]:
    """The covers are of the amounts alone, of which the claims' `expenses` are this share."""
    by_name: dict[str, list[Terms]] = {}
    for name, terms in zip(entry_names(entries, by_number=by_number), entries, strict=True):
        by_name.setdefault(name, []).append(terms)
    programmes, count = [], 0
    for name, own in by_name.items():
        try:
            covers = tuple(_net_of_expenses(cover_of(terms, book), terms, expenses) for terms in own)
            _check_one_basis(covers)
            _check_no_overlap(covers)
        except InputError as error:
            raise InputError(_("In programme {name}: {fault}").format(name=quoted(name), fault=error)) from None
        programmes.append(Programme(name, tuple(own), covers, tuple(range(count, count + len(own)))))
        count += len(own)
    return programmes


def sector_position(name: str, sectors: Sequence[str | None]) -> int:
    names = [each or "" for each in sectors]
    if not names[0]:
        raise InputError(_("Sector {name} is named, but no column is chosen as the sector.").format(name=quoted(name)))
    if folded(name) not in map(folded, names):
        message = _("There is no sector {name} in the history. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, names)))
    return list(map(folded, names)).index(folded(name))


def term_notes(programmes: Sequence[Programme], book: LossModel) -> Iterator[Note]:
    floors = [sector.fitted.estimate.floor for sector in book.sectors]
    for programme in programmes:
        hidden = {
            index: floors[index]
            for cover in programme.covers
            for index in sorted(cover.sectors)
            if cover.deductible < floors[index]
        }
        if hidden:
            names = [name for index in hidden if (name := book.names[index])]
            text = _(
                "{name} cannot be fully priced from this file. Its deductible is below the truncation point "
                "({amount}{sectors}), and the smaller claims that it would pay are missing, so its cost is too low."
            )
            amount, sectors = formatting.number(max(hidden.values())), f": {listed(names, most=4)}" * bool(names)
            yield warning(
                "deductible-below-truncation", text.format(name=quoted(programme.name), amount=amount, sectors=sectors)
            )
        if any(each.basis is Basis.EVENT for each in programme.terms) and not book.has_events:
            text = _(
                "{name} applies to each event, but no claims are known to share one, so it was priced claim by claim. "
                "That is too low if they do: say which column names the event."
            )
            yield warning("no-events", text.format(name=quoted(programme.name)))
        if any(each.premium is not None for each in programme.terms) and not programme.is_quoted:
            text = _("Only some parts of {name} have a premium, so none is used. Give every part one; 0 will do.")
            yield warning("premium-incomplete", text.format(name=quoted(programme.name)))


def cover_of(terms: Terms, book: LossModel) -> Cover:
    names, by_event = book.names, terms.basis is Basis.EVENT
    if by_event and not book.has_exact_whole and (book.has_events or book.sectors[0].data.events is not None):
        raise InputError(
            _("A copula parts the claims of an event. Remove the correlation, or apply the terms to each claim.")
        )
    if terms.reinstatements is not None and terms.limit is None:
        raise InputError(_("Reinstatements restore the limit on each claim. Give that limit."))
    if terms.reinstatement_premium is not None and terms.reinstatements is None:
        raise InputError(_("The reinstatements have a price but no number. Give their number."))
    if terms.limit is not None and terms.limit < 1e-9 * (terms.deductible or 0):
        raise InputError(_("The limit is under a billionth of the deductible. Check them both."))
    sectors = range(len(names)) if terms.sector is None else [sector_position(terms.sector, names)]
    return Cover(
        frozenset(sectors),
        terms.deductible or 0.0,
        terms.limit or np.inf,
        terms.aggregate_deductible or 0.0,
        terms.aggregate_limit or np.inf,
        1.0 if terms.share is None else terms.share,
        terms.reinstatements,
        1.0 if terms.reinstatement_premium is None else terms.reinstatement_premium / 100,
        by_event and book.has_events,
    )


def _net_of_expenses(cover: Cover, terms: Terms, expenses: float) -> Cover:
    """Terms on an amount with its expenses are smaller terms on the amount alone, which take the same share."""
    return cover.scaled(1 / (1 + expenses)) if terms.expenses is Expenses.INSIDE else cover


def _check_one_basis(covers: Sequence[Cover]) -> None:
    by_claim, by_event = (
        {index for each in covers if each.by_event is kind for index in each.sectors} for kind in (False, True)
    )
    if by_claim & by_event:
        message = _(
            "Its parts apply to the same claims one by one and by event, and could pay for one twice. "
            "Give them one basis; or other names, to compare them."
        )
        raise InputError(message)
    if any(
        one.by_event and one.sectors != other.sectors and one.sectors & other.sectors
        for one in covers
        for other in covers
    ):
        raise InputError(
            _("Its parts sum an event's claims over different sectors. Give them the same; or other names.")
        )


def _check_no_overlap(covers: Sequence[Cover]) -> None:
    for cover in covers:
        # Just above the deductible, so that one layer's top may meet the next by round-off.
        point = cover.deductible * (1 + 1e-12)
        for sector in cover.sectors:
            shares = [each.share for each in covers if sector in each.sectors and each.deductible <= point < each.top]
            if sum(shares) > 1 + 1e-9:
                message = _(
                    "Its parts together cover more than the whole of a claim above {amount}. "
                    "Give them other layers, sectors or shares; or other names, to compare them."
                )
                raise InputError(message.format(amount=formatting.exact(cover.deductible)))
