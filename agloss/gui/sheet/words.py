"""The roles in a user's words, with the statistical term beside them."""

from dataclasses import dataclass

from agloss.data.language import N_
from agloss.data.roles import Role


@dataclass(frozen=True)
class RoleWords:
    short: str  # for a column's header
    question: str
    term: str = ""


ROLE_WORDS = {
    Role.TIME: RoleWords(N_("When"), N_("When each claim occurred")),
    Role.AMOUNT: RoleWords(N_("Amount"), N_("What it cost")),
    Role.SECTOR: RoleWords(N_("Sector"), N_("Its sector or line of business")),
    Role.TRUNCATED_BELOW: RoleWords(
        N_("Deductible"), N_("Claims below the deductible are missing from this file"), N_("left truncation")
    ),
    Role.LIMIT: RoleWords(N_("Limit"), N_("Amounts are cut off at a policy limit"), N_("right censoring")),
    Role.GAP: RoleWords(N_("Gap"), N_("There are no dates, only the time since the previous claim"), N_("gaps")),
    Role.RIGHT_CENSORED: RoleWords(
        N_("Really larger"), N_("A column marks amounts that were really larger"), N_("right censoring")
    ),
    Role.LEFT_CENSORED: RoleWords(
        N_("Really smaller"), N_("A column marks amounts that were really smaller"), N_("left censoring")
    ),
    Role.TRUNCATED_ABOVE: RoleWords(
        N_("Ceiling"), N_("Claims above a ceiling are missing from this file"), N_("right truncation")
    ),
}
