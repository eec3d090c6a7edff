"""Claim numbers that are repeated, where no role explains it."""

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.table.column import Column
from agloss.data.table.identifiers import claims_text, is_repeat
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, quoted, warning

REPEATED_CLAIMS = "repeated-claims"


def repeats_note(column: Column, rows: Integers, codes: Integers, repeats: Flags, amounts: Floats) -> Note:
    text = _(
        "Column {column} has claims on more than one row, and each row was counted as a claim: {claims}. The repeats "
        "come to {amount}. Say whether they are payments, valuations or parts (in a study: repeated_claims)."
    )
    with np.errstate(over="ignore", invalid="ignore"):
        amount = formatting.money(float(np.nansum(amounts[rows[repeats]])))
    claims = claims_text(column, rows[repeats][~is_repeat(codes[repeats])])
    return warning(REPEATED_CLAIMS, text.format(column=quoted(column.name), claims=claims, amount=amount))


def repeats_remedies(column: str) -> list[Remedy]:
    labels = {
        "parts": _("Add up each claim's rows"),
        "valuations": _("Use each claim's last row"),
        "separate": _("They are separate claims"),
    }
    return [
        Remedy(label, {"data": {"claim_id": column, "repeated_claims": answer}}, note=REPEATED_CLAIMS)
        for answer, label in labels.items()
    ]
