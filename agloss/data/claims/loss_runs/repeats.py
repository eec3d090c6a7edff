"""Claim numbers that are repeated, where no role explains it."""

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.claims.problems import money_in
from agloss.data.parsing.vocabulary import CLAIM_WORDS
from agloss.data.roles.loss_runs import RepeatedClaims, claim_numbers
from agloss.data.roles.profiles import profiles_of
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Column
from agloss.data.table.identifiers import claims_text, is_repeat
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, quoted, warning

REPEATED_CLAIMS = "repeated-claims"


def repeats_note(column: Column, rows: Integers, codes: Integers, repeats: Flags, amounts: Floats) -> Note:
    text = _(
        "Column {column} has claims on more than one row, and each row was counted as a claim: {claims}. The repeats "
        "come to {amount}. Say whether they are payments, valuations or parts (in a study: repeated_claims)."
    )
    amount = formatting.money(money_in(rows[repeats], amounts))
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


def unnoticed_repeats(
    table: ClaimTable, roles: Roles, chosen: Flags, amounts: Floats
) -> tuple[Note, list[Remedy]] | None:
    """Where no column is chosen as the claim number, though one looks like it and many of its numbers repeat."""
    if roles.claim_id or roles.repeats or roles.valuation_time or roles.event:
        return None
    columns = profiles_of(table)
    free = [each for each in columns if not roles.of_column(each.name)]
    numbers = claim_numbers(free)
    if numbers is None or not numbers.says(CLAIM_WORDS):
        return None
    rows = np.flatnonzero(chosen)
    sector = columns[table.position(roles.sector)] if roles.sector else None
    repeated = RepeatedClaims(numbers, sector)
    codes = repeated.codes[rows]
    repeats = is_repeat(codes)
    if not (repeated.are_many and repeats.any()):
        return None
    remedies = repeats_remedies(numbers.name)
    if dating := repeated.dating(free, None):
        role, column = dating
        label = _("Link the rows by {column}").format(column=quoted(column.name, 24))
        remedies.insert(
            0, Remedy(label, {"data": {"claim_id": numbers.name, role.value: column.name}}, note=REPEATED_CLAIMS)
        )
    return repeats_note(numbers.whole, rows, codes, repeats, amounts), remedies
