"""The selected pattern as factors to ultimate, by which the loss model and the burning cost develop their claims."""

from contextlib import suppress

import numpy as np

from agloss.analyses.framework.leads import to_loss_model
from agloss.analyses.framework.report import Format, Heading, Lead, Table
from agloss.analyses.reserves.triangle.links import for_sector
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import CHAIN_LADDER
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.core.reserving.triangle import Lacking
from agloss.data.triangles.factors import to_ultimate
from agloss.text.language import _


class ClaimPattern:
    """A loss run's amounts are incurred, so where there are case estimates the factors apply to paid plus those."""

    def __init__(self, methods: Methods, reserves: Reserves) -> None:
        self._methods, self._origins = methods, reserves.origins
        triangle, pattern, options = methods.triangle, methods.pattern, methods.options
        is_judged = (
            reserves.lead != CHAIN_LADDER or bool(for_sector(options.links, options.sector)) or pattern.tail != 1
        )
        self._remark = _("The selected ultimate over the amount to date.")
        # A part-year's ultimate holds claims that have not yet occurred.
        self.factors = () if methods.gathered.completion else to_ultimate(triangle, pattern.factors, pattern.tail)
        if self.factors and triangle.outstanding is not None:
            self.factors = ()
            with suppress(Lacking):
                self.factors = to_ultimate(triangle, methods.incurred_links.factors())
            self._remark = _("By the chain ladder on the incurred, until you select factors, a tail or methods.")
        if self.factors and is_judged and reserves.answer.by_origin is not None:
            to_date = reserves.paid + (0 if triangle.outstanding is None else triangle.latest(triangle.outstanding))
            ultimates = reserves.paid + reserves.answer.by_origin
            is_known = (to_date > 0) & (ultimates > 0)
            implied = np.where(is_known, ultimates / np.where(is_known, to_date, 1), self.factors[::-1])
            self.factors = tuple(np.round(implied[::-1], 4).tolist())
            self._remark = _("The selected ultimate over the amount to date, with any case estimates.")

    @property
    def table(self) -> Table:
        headings = [
            Heading("origin", _("Origin"), Format.TEXT),
            Heading("factor", _("Factor to\nultimate"), Format.FACTOR),
        ]
        rows = list(zip(self._origins[::-1], self.factors, strict=False))
        title = _("Factors for developing claims")
        return Table.of("pattern", title, headings, rows, shown=bool(rows), remark=self._remark, folded=True)

    @property
    def lead(self) -> Lead | None:
        """Where the triangle was built from the project's own claims, by the calendar years that those use."""
        if not (self.factors and self._methods.gathered.ledger and all(name.isdecimal() for name in self._origins)):
            return None
        options, sector = {"development_factors": list(self.factors)}, self._methods.options.sector
        burning_cost = Lead(_("Use in the burning cost"), "burning-cost", {"options": options})
        return Lead(_("Use the pattern"), "", {}, (to_loss_model(options, sector), burning_cost))
