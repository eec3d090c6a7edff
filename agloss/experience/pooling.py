"""Sectors too small to have a model of their own."""

from collections.abc import Collection
from dataclasses import replace

from agloss.data.claims.claims import Claims
from agloss.data.claims.sectors import NO_SECTOR
from agloss.data.table.table import unique_name
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import info, listed, quoted
from agloss.text.names import folded

POOLED_SECTOR = "(other)"


def with_tiny_sectors_pooled(claims: Claims, smallest: int, kept_apart: Collection[str]) -> Claims:
    """Those with fewer claims than `smallest` become one. Sectors that are timed by their own gaps cannot."""
    apart = {folded(name) for name in (*kept_apart, NO_SECTOR)}
    tiny = [
        sector
        for sector in claims.named_sectors()
        if len(sector.rows) < smallest and sector.span is None and folded(sector.name or "") not in apart
    ]
    if len(tiny) < 2:
        return claims
    names = [sector.name for sector in tiny]
    others = [sector for sector in claims.sectors if sector.name not in names]
    name = unique_name(POOLED_SECTOR, [sector.name or "" for sector in others])
    pool = replace(replace(claims, sectors=tuple(tiny)).pooled(), name=name)
    text = _("Sectors with fewer than {smallest} claims were pooled as {pool} ({count} claims): {sectors}.")
    figures = {"smallest": formatting.exact(smallest), "count": formatting.exact(len(pool.rows))}
    note = info("sectors-pooled", text.format(pool=quoted(name), sectors=listed(map(quoted, names)), **figures))
    return replace(claims, sectors=(*others, pool), notes=(*claims.notes, note))
