"""Valid claims by sector, with the ledger of the rows that are not among them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.estimation.sample import Sample
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.claims.loss_runs.run import LossRun
from agloss.text.language import _
from agloss.text.messages import InputError, Note, quoted, suggestion
from agloss.text.names import folded


@dataclass(frozen=True)
class PolicyTerms:
    """What stands between each claim's whole loss and its amount in the file."""

    deducted: Floats  # where the file's amounts are net
    limit: Floats  # on the whole loss


@dataclass(frozen=True)
class SectorClaims:
    name: str | None  # None where the table has no sector column
    rows: Integers  # positions in the table
    sample: Sample
    times: NDArray[Any]  # dates or numbers; zeros for an analysis that needs none
    # Where times were added up from gaps: the sum of all the sector's gaps.
    span: float | None = None
    terms: PolicyTerms | None = None  # None where nothing was deducted and there is no limit

    @property
    def payments(self) -> Floats:
        """What each claim costs its insurer."""
        return self.sample.values - self.terms.deducted if self.terms else self.sample.values

    @property
    def largest_payments(self) -> Floats:
        terms = self._terms
        return terms.limit - terms.deducted

    @property
    def _terms(self) -> PolicyTerms:
        return self.terms or PolicyTerms(np.zeros(len(self.rows)), np.full(len(self.rows), np.inf))

    def with_payments(self, payments: Floats) -> "SectorClaims":
        """As if the claims had come to these, within their terms. One that is marked as censored stays as it is."""
        sample, terms = self.sample, self._terms
        is_marked = sample.left_censored | (sample.right_censored & (sample.values < terms.limit))
        values = np.clip(payments + terms.deducted, np.maximum(sample.lower, 0), np.minimum(terms.limit, sample.upper))
        values = np.where(is_marked | (payments == self.payments), sample.values, values)
        is_censored = np.where(is_marked, sample.right_censored, values >= terms.limit)
        return replace(self, sample=replace(sample, values=values, right_censored=is_censored))

    def take(self, chosen: Flags) -> "SectorClaims":
        if chosen.all():
            return self
        return self.at(np.flatnonzero(chosen))

    def at(self, places: Integers) -> "SectorClaims":
        terms = self.terms and PolicyTerms(self.terms.deducted[places], self.terms.limit[places])
        return replace(
            self, rows=self.rows[places], sample=self.sample.take(places), times=self.times[places], terms=terms
        )


@dataclass(frozen=True)
class Claims:
    sectors: tuple[SectorClaims, ...]
    notes: tuple[Note, ...]
    ledger: Ledger
    run: LossRun | None = None  # where the file is a loss run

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
        terms = None
        if any(sector.terms for sector in self.sectors):
            own = [sector._terms for sector in self.sectors]
            terms = PolicyTerms(
                np.concatenate([each.deducted for each in own]), np.concatenate([each.limit for each in own])
            )
        return SectorClaims(
            None,
            np.concatenate([sector.rows for sector in self.sectors]),
            Sample.pooled([sector.sample for sector in self.sectors]),
            np.concatenate([sector.times for sector in self.sectors]),
            terms=terms,
        )
