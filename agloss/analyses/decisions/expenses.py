"""Claim expenses, as a share of each claim's amount: typed, or measured on the file's column of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.decisions.options import Terms
from agloss.analyses.framework.analysis import Request
from agloss.core.arrays import Floats, ratio
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, quoted, warning

_FEWEST_CLAIMS = 30


@dataclass(frozen=True)
class ClaimExpenses:
    share: float = 0.0
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(
        cls, request: Request[Any, Any], entries: Sequence[Terms], work: Work, above: float = 0.0
    ) -> "ClaimExpenses":
        """From a file, the share is that of the claims' parts `above` an amount: large claims usually have less."""
        typed, roles = request.options.claim_expenses, request.roles
        if typed is not None:
            text = _("Claim expenses of {share} of each amount are in the costs.")
            notes = [info("claim-expenses", text.format(share=formatting.percent(typed / 100, 3)))]
            if typed and roles.expense and roles.add_expenses:
                text = _("The file's expenses were added to its amounts already, so they may be counted twice.")
                notes.append(warning("expenses-twice", text))
            return cls(typed / 100, tuple(notes))
        if not any(terms.expenses for terms in entries):
            return cls()
        if not roles.expense or roles.add_expenses:
            raise InputError(
                _("The terms cover claim expenses, but there are none apart from the amounts. Give their percentage.")
            )
        amounts, expenses = request.memo.get("expenses", request.table, roles, lambda: _of_each_claim(request, work))
        above = min(above, float(np.sort(amounts)[-_FEWEST_CLAIMS:][0]))
        parts = np.maximum(amounts - above, 0)
        share = max(float(ratio(expenses @ ratio(parts, amounts), parts.sum())), 0.0)
        text = _("Claim expenses of {share} of each amount are in the costs, as column {column} has them.")
        if above:
            text = _(
                "Claim expenses of {share} are in the costs, as column {column} has them for the claims above {amount}."
            )
        figures = {"share": formatting.percent(share, 3), "amount": formatting.number(above)}
        return cls(share, (info("claim-expenses", text.format(column=quoted(roles.expense), **figures)),))


def _of_each_claim(request: Request[Any, Any], work: Work) -> tuple[Floats, Floats]:
    """Its amount and its expenses. No limit is applied, since that would cut the expenses off."""
    apart, added = (
        replace(request, roles=replace(request.roles, add_expenses=bool(step), limit=None), sectors={})
        .claims(work.step(step, 2), with_times=False)
        .pooled()
        for step in range(2)
    )
    _rows, own, other = np.intersect1d(apart.rows, added.rows, return_indices=True)
    return apart.sample.values[own], added.sample.values[other] - apart.sample.values[own]
