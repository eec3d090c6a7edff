"""The roles in a user's words, with the statistical term beside them."""

from dataclasses import dataclass

from agloss.data.roles.roles import Repeats, Role
from agloss.text.language import N_


@dataclass(frozen=True)
class RoleWords:
    short: str  # for a column's header
    question: str
    help: str
    term: str = ""


ROLE_WORDS = {
    Role.TIME: RoleWords(
        N_("When"), N_("When each claim occurred"), N_("A date, a year or a number. Not the date of the report.")
    ),
    Role.AMOUNT: RoleWords(N_("Amount"), N_("What it cost"), N_("One amount for each claim, all in one currency.")),
    Role.SECTOR: RoleWords(
        N_("Sector"), N_("Its sector or line of business"), N_("Each sector gets a model of its own.")
    ),
    Role.TRUNCATED_BELOW: RoleWords(
        N_("Deductible"),
        N_("Claims below the deductible are missing from this file"),
        N_("The estimates then allow for the small claims that were never recorded."),
        N_("left truncation"),
    ),
    Role.LIMIT: RoleWords(
        N_("Limit"),
        N_("Amounts are cut off at a policy limit"),
        N_("An amount that reaches the limit is taken to have been larger."),
        N_("right censoring"),
    ),
    Role.EVENT: RoleWords(
        N_("Event"),
        N_("A column names the event that caused each claim"),
        N_("Rows that share a value, in any sectors, are parts of one event and come together."),
        N_("dependence"),
    ),
    Role.GAP: RoleWords(
        N_("Gap"),
        N_("There are no dates, only the time since the previous claim"),
        N_("Counted within each sector, in any one unit."),
        N_("gaps"),
    ),
    Role.RIGHT_CENSORED: RoleWords(
        N_("Really larger"),
        N_("A column marks amounts that were really larger"),
        N_("1 or yes where the true amount is above the one shown."),
        N_("right censoring"),
    ),
    Role.LEFT_CENSORED: RoleWords(
        N_("Really smaller"),
        N_("A column marks amounts that were really smaller"),
        N_("1 or yes where the true amount is below the one shown."),
        N_("left censoring"),
    ),
    Role.TRUNCATED_ABOVE: RoleWords(
        N_("Ceiling"),
        N_("Claims above a ceiling are missing from this file"),
        N_("For instance, because large claims are kept in another file."),
        N_("right truncation"),
    ),
    Role.CLAIM_ID: RoleWords(
        N_("Claim number"), N_("The claim's number"), N_("It links a claim's valuations, or its transactions.")
    ),
    Role.VALUATION_TIME: RoleWords(
        N_("Valued"),
        N_("The date as at which each row was valued"),
        N_("The latest valuation is the experience, and the earlier ones show how claims develop."),
    ),
    Role.TRANSACTION_TIME: RoleWords(
        N_("Transaction"),
        N_("Or the date of each transaction"),
        N_("Each row is a payment, a recovery or a change of reserve. They are added up by claim."),
    ),
    Role.TRANSACTION_TYPE: RoleWords(
        N_("Movement"),
        N_("The kind of each transaction"),
        N_("Where one column of amounts holds payments, reserves and recoveries."),
    ),
    Role.STATUS: RoleWords(
        N_("Status"), N_("Whether it is open or closed"), N_("Without it, a claim is open while it has a reserve.")
    ),
    Role.PAID: RoleWords(N_("Paid"), N_("What has been paid"), N_("So far; or in a transaction, on that day.")),
    Role.OUTSTANDING: RoleWords(
        N_("Outstanding"),
        N_("What is outstanding"),
        N_("The case reserve; or in a transaction, its change. It is added to the amount if that is the paid."),
    ),
    Role.EXPENSE: RoleWords(
        N_("Expense"), N_("The claim's expenses"), N_("Legal and adjusting costs (ALAE), which can be added to it.")
    ),
    Role.REPORT_TIME: RoleWords(
        N_("Reported"),
        N_("When each claim was reported"),
        N_("For the claims not yet reported. The loss model then allows for them in its recent counts."),
    ),
    Role.SETTLEMENT_TIME: RoleWords(
        N_("Settled"), N_("When each claim was settled"), N_("Empty for a claim that is still open.")
    ),
    Role.ORIGIN: RoleWords(
        N_("Origin"),
        N_("A triangle's origin period"),
        N_("With no column of developments, each column that is named by a number is one."),
    ),
    Role.DEVELOPMENT: RoleWords(
        N_("Development"), N_("Its development"), N_("1, 2, 3 or 12, 24, 36; or the calendar year or date.")
    ),
    Role.CUMULATIVE: RoleWords(
        N_("Cumulative"), N_("The amount paid so far"), N_("Cumulative: up to that development.")
    ),
    Role.INCREMENTAL: RoleWords(
        N_("Incremental"), N_("Or the amount paid in that step"), N_("Incremental: in that development alone.")
    ),
    Role.PERIOD: RoleWords(
        N_("Period"), N_("Time since a catastrophe"), N_("In weeks, say, from 1. The sector names the catastrophe.")
    ),
    Role.REPORTED_PERCENT: RoleWords(
        N_("% reported"), N_("The percentage reported by then"), N_("Cumulative, from 0 to 100.")
    ),
}
REPEAT_WORDS = {
    Repeats.PAYMENTS: N_("Payments"),
    Repeats.VALUATIONS: N_("Valuations"),
    Repeats.PARTS: N_("Parts of one claim"),
    Repeats.SEPARATE: N_("Separate claims"),
}
