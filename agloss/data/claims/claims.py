"""Valid claims by sector, with the ledger of the rows that are not among them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Flags, Integers
from agloss.core.estimation.sample import Sample
from agloss.data.claims.ledger import Cause, Ledger
from agloss.text.language import _
from agloss.text.messages import InputError, Note, quoted, suggestion
from agloss.text.names import folded


@dataclass(frozen=True)
class SectorClaims:
    name: str | None  # None where the table has no sector column
    rows: Integers  # positions in the table
    sample: Sample
    times: NDArray[Any]  # dates or numbers; zeros for an analysis that needs none
    # Where times were added up from gaps: the sum of all the sector's gaps.
    span: float | None = None

    def take(self, chosen: Flags) -> "SectorClaims":
        if chosen.all():
            return self
        return replace(self, rows=self.rows[chosen], sample=self.sample.take(chosen), times=self.times[chosen])


@dataclass(frozen=True)
class Claims:
    sectors: tuple[SectorClaims, ...]
    notes: tuple[Note, ...]
    ledger: Ledger

    @property
    def count(self) -> int:
        return sum(len(sector.rows) for sector in self.sectors)

    def named_sectors(self) -> list[SectorClaims]:
        """Those with a claim; none if the table has no sector column."""
        return [sector for sector in self.sectors if sector.name is not None and len(sector.rows)]

    def narrowed(self, sectors: Iterable[SectorClaims], cause: Cause) -> "Claims":
        """To these of its claims. The others are left out for that cause."""
        claims = replace(self, sectors=tuple(sectors))
        if claims.count == self.count:
            return claims
        return replace(claims, ledger=self.ledger.only(np.concatenate([each.rows for each in claims.sectors]), cause))

    def only_sector(self, name: str | None) -> "Claims":
        if name is None:
            return self
        by_name = {folded(sector.name or ""): sector for sector in self.named_sectors()}
        if folded(name) not in by_name:
            known = [sector.name or "" for sector in by_name.values()]
            remedy = suggestion(name, known) if known else _("No column is chosen as the sector.")
            raise InputError(
                _("There is no sector {name} in the data. {suggestion}").format(name=quoted(name), suggestion=remedy)
            )
        return self.narrowed([by_name[folded(name)]], Cause.OTHER_SECTOR)

    def chosen(self, sector: str | None) -> SectorClaims:
        """One sector's, or else all."""
        return self.pooled() if sector is None else self.only_sector(sector).sectors[0]

    def pooled(self) -> SectorClaims:
        if len(self.sectors) == 1:
            return replace(self.sectors[0], name=None)
        return SectorClaims(
            None,
            np.concatenate([sector.rows for sector in self.sectors]),
            Sample.pooled([sector.sample for sector in self.sectors]),
            np.concatenate([sector.times for sector in self.sectors]),
        )
