"""What a form needs to know of the open claims."""

from collections.abc import Callable
from dataclasses import replace

from agloss.data.claims.sectors import claim_sectors
from agloss.gui.document import Document
from agloss.gui.forms.editors import Context


def form_context(document: Document) -> Context:
    return Context(document.table, document.roles)


def with_sectors(document: Document, then: Callable[[Context], None]) -> None:
    """Listing the sectors reads a whole column, so it is done only for the forms that show them."""
    context = form_context(document)
    if context.roles.sector is None:
        then(context)
        return
    column = context.table.column(context.roles.sector)
    document.compute(lambda sheet: replace(context, sectors=claim_sectors(column).names), then)
