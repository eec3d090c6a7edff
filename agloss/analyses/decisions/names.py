"""Programmes named from their terms."""

from collections.abc import Iterator, Sequence

from agloss.analyses.decisions.options import Basis, Terms
from agloss.text.formatting import named
from agloss.text.language import N_, Phrase, phrase


def numbered_name(position: int) -> Phrase:
    return phrase(N_("Programme {number}"), number=position + 1)


def entry_names(entries: Sequence[Terms], *, by_number: bool = False) -> list[str]:
    """An entry with no name is a programme of its own. Format 1 names it `by_number`."""
    names: list[str] = []
    for position, terms in enumerate(entries):
        name = terms.name or (numbered_name(position) if by_number else terms_name(terms))
        if not (terms.name or by_number) and name in (*names, *(each.name for each in entries)):
            name = phrase(N_("{name} (no. {number})"), name=name, number=position + 1)
        names.append(name)
    return names


def layer_name(deductible: float, limit: float | None) -> Phrase:
    """As the market writes it."""
    return phrase(
        N_("{limit} xs {deductible}"),
        limit=named(limit) if limit else phrase(N_("unlimited")),
        deductible=named(deductible),
    )


def terms_name(terms: Terms) -> Phrase:
    parts = list(_parts(terms))
    if terms.share is not None and terms.share < 1:
        parts.append(phrase(N_("{share}% share"), share=named(round(100 * terms.share, 10))))
    parts = parts or [phrase(N_("Full cover"))]
    parts += [Phrase.of(terms.sector, terms.sector)] if terms.sector else []
    return Phrase.of(", ".join(parts), ", ".join(part.key for part in parts))


def _parts(terms: Terms) -> Iterator[Phrase]:
    if terms.limit:
        yield layer_name(terms.deductible or 0, terms.limit)
    elif terms.deductible:
        yield phrase(N_("Deductible of {amount}"), amount=named(terms.deductible))
    if terms.basis is Basis.EVENT and (terms.limit or terms.deductible):
        yield phrase(N_("each event"))
    if terms.aggregate_deductible or terms.aggregate_limit:
        layer = layer_name(terms.aggregate_deductible or 0, terms.aggregate_limit)
        yield phrase(N_("{layer} in the aggregate"), layer=layer)
    if terms.reinstatements == 1:
        yield phrase(N_("1 reinstatement"))
    elif terms.reinstatements is not None:
        yield phrase(N_("{count} reinstatements"), count=terms.reinstatements)
