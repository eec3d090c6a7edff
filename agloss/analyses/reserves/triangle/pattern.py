"""The selected development pattern: the factors and the tail."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.reserves.triangle.gathering import LabelledTriangle
from agloss.analyses.reserves.triangle.links import PlacedEdits, for_sector
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.core.arrays import Floats
from agloss.core.reserving import tails
from agloss.core.reserving.cash_flows import padded_sum
from agloss.core.reserving.ladder import Averaging, Links, shares_paid
from agloss.core.reserving.tails import TailCurve
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info

_LARGEST_TAIL = 100


@dataclass(frozen=True)
class Pattern:
    developments: tuple[str, ...]
    averaging: Averaging
    links: Links
    tail: float
    tail_shares: Floats  # of the tail, paid in each later step
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, gathered: LabelledTriangle, options: TriangleOptions, pooled: "Pattern | None" = None) -> "Pattern":
        """A sector takes the factors that its own triangle cannot give from that of all the sectors, `pooled`."""
        triangle, labels = gathered.triangle, gathered.labels
        edits = PlacedEdits.of(for_sector(options.links, options.sector), labels, triangle, is_strict=pooled is None)
        averaging = Averaging(options.latest, options.drop_high, options.drop_low, edits.diagonals)
        links = averaging.links(triangle, triangle.paid, edits.selection)
        later = pooled._factors_after(labels.developments) if pooled and triangle.ages[0] <= triangle.width else ()
        own = cls(labels.developments, averaging, links, 1.0, np.ones(1))
        own = own._with_gaps_filled(pooled) if pooled else own
        if edits.tail is None and pooled and len(later):
            return own._carried_on(np.array(later), pooled)
        shares = tails.tail_pattern(own.factors, _curve_of(options), triangle.years_in_step)
        own = replace(own, tail=edits.tail or _tail(own.factors, options), tail_shares=shares)
        if options.tail is not TailCurve.NONE and own.tail == 1:
            text = _("The last factors show that development has ended, so the curve adds no tail.")
            return replace(own, notes=(*own.notes, info("tail", text)))
        return own

    @property
    def factors(self) -> Floats:
        return self.links.factors()

    @property
    def shares(self) -> Floats:
        return shares_paid(self.factors, self.tail)

    def _factors_after(self, developments: tuple[str, ...]) -> tuple[float, ...]:
        is_start = self.developments[: len(developments)] == developments
        later = self.factors[len(developments) - 1 :]
        return tuple(later) if is_start and np.all(np.isfinite(later) & (later > 0)) else ()

    def _with_gaps_filled(self, pooled: "Pattern") -> "Pattern":
        known = dict(zip(pooled.developments, pooled.factors, strict=False))
        is_empty = ~np.isfinite(self.factors) | (self.links.before.sum(axis=0) == 0)
        given = self.links.selection.factors
        borrowed = {
            column: known[self.developments[column]]
            for column in np.flatnonzero(is_empty).tolist()
            if column not in given and np.isfinite(known.get(self.developments[column], np.nan))
        }
        if not borrowed:
            return self
        text = _("Its triangle gives no factor from development {development}, so that of all sectors is used.")
        note = info(
            "factors-borrowed", text.format(development=", ".join(self.developments[each] for each in borrowed))
        )
        selection = replace(self.links.selection, factors={**given, **borrowed})
        return replace(self, links=Links(self.links.grid, selection), notes=(note,))

    def _carried_on(self, later: Floats, pooled: "Pattern") -> "Pattern":
        grown = np.cumprod(later)
        beyond = np.append(0 * later, grown[-1] * (pooled.tail - 1) * pooled.tail_shares)
        steps, tail = padded_sum([np.diff(grown, prepend=1), beyond]), float(grown[-1] * pooled.tail)
        text = _(
            "Its triangle ends at development {development}, so the later factors of all sectors are its tail, {tail}."
        )
        note = info("factors-borrowed", text.format(development=self.developments[-1], tail=formatting.fixed(tail, 3)))
        shares = steps / (tail - 1) if tail != 1 else np.ones(1)
        return replace(self, tail=tail, tail_shares=shares, notes=(*self.notes, note))


def _curve_of(options: TriangleOptions) -> TailCurve:
    """A tail factor is paid out as an exponential curve would pay it."""
    return TailCurve.EXPONENTIAL if options.tail is TailCurve.NONE else options.tail


def _tail(factors: Floats, options: TriangleOptions) -> float:
    if options.tail is TailCurve.NONE:
        return options.tail_factor or 1.0
    if options.tail_factor:
        raise InputError(_("There is both a tail curve and a tail factor. Remove one of them."))
    tail = tails.extrapolated_tail(factors, options.tail)
    if not tail < _LARGEST_TAIL:
        raise InputError(_("The factors do not fall toward 1 fast enough for that curve. Give a tail factor instead."))
    return tail
