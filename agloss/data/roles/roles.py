"""What each column means to an analysis."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from agloss.data.roles.conditions import RowCondition
from agloss.data.table.table import ClaimTable


class Role(StrEnum):
    TIME = "time"
    GAP = "gap"
    AMOUNT = "amount"
    SECTOR = "sector"
    TRUNCATED_BELOW = "truncated_below"
    LIMIT = "limit"
    RIGHT_CENSORED = "right_censored"
    LEFT_CENSORED = "left_censored"
    TRUNCATED_ABOVE = "truncated_above"
    EVENT = "event"
    CLAIM_ID = "claim_id"
    VALUATION_TIME = "valuation_time"
    TRANSACTION_TIME = "transaction_time"
    TRANSACTION_TYPE = "transaction_type"
    STATUS = "status"
    PAID = "paid"
    OUTSTANDING = "outstanding"
    EXPENSE = "expense"
    REPORT_TIME = "report_time"
    SETTLEMENT_TIME = "settlement_time"
    ORIGIN = "origin"
    DEVELOPMENT = "development"
    CUMULATIVE = "cumulative"
    INCREMENTAL = "incremental"
    PERIOD = "period"
    REPORTED_PERCENT = "reported_percent"


class Repeats(StrEnum):
    """What the rows that share a claim number are."""

    PAYMENTS = "payments"
    VALUATIONS = "valuations"
    PARTS = "parts"
    SEPARATE = "separate"


# These take a column, or one number for every claim.
BOUND_ROLES = (Role.TRUNCATED_BELOW, Role.LIMIT, Role.TRUNCATED_ABOVE)
FLAG_ROLES = (Role.RIGHT_CENSORED, Role.LEFT_CENSORED)
LOSS_RUN_ROLES = tuple(Role)[list(Role).index(Role.CLAIM_ID) : list(Role).index(Role.REPORT_TIME)]
RESERVE_ROLES = tuple(Role)[list(Role).index(Role.REPORT_TIME) :]
_RIVALS = ((Role.TIME, Role.GAP), (Role.CUMULATIVE, Role.INCREMENTAL), (Role.VALUATION_TIME, Role.TRANSACTION_TIME))


@dataclass(frozen=True)
class Roles:
    """A string names a column."""

    time: str | None = None
    gap: str | None = None
    amount: str | None = None
    sector: str | None = None
    truncated_below: str | float | None = None
    limit: str | float | None = None
    right_censored: str | None = None
    left_censored: str | None = None
    truncated_above: str | float | None = None
    net_of_deductible: bool = False
    skip_invalid_rows: bool = False
    event: str | None = None
    report_time: str | None = None
    settlement_time: str | None = None
    origin: str | None = None
    development: str | None = None
    cumulative: str | None = None
    incremental: str | None = None
    period: str | None = None
    reported_percent: str | None = None
    where: tuple[RowCondition, ...] = ()
    zero_empty_amounts: bool = False
    net_negative_amounts: bool = False
    claim_id: str | None = None
    valuation_time: str | None = None
    transaction_time: str | None = None
    transaction_type: str | None = None
    status: str | None = None
    paid: str | None = None
    outstanding: str | None = None
    expense: str | None = None
    repeats: Repeats | None = None
    add_expenses: bool = False
    accept_contradictions: bool = False
    currency: str | None = None  # a label: nothing is converted

    @property
    def is_loss_run(self) -> bool:
        return any(map(self.get, LOSS_RUN_ROLES))

    @property
    def tells_of_open_claims(self) -> bool:
        dated = self.valuation_time or self.transaction_time or (self.settlement_time and self.is_loss_run)
        return bool(dated or self.status or self.outstanding or self.paid)

    def get(self, role: Role) -> str | float | None:
        return getattr(self, role)

    def of_column(self, name: str) -> list[Role]:
        return [role for role in Role if self.get(role) == name]

    def assigned(self, role: Role, value: str | float | None) -> "Roles":
        """A column gives up its earlier role, and some roles exclude each other."""
        changes: dict[str, Any] = dict.fromkeys(self.of_column(value)) if isinstance(value, str) else {}
        for rivals in _RIVALS:
            if value is not None and role in rivals:
                changes |= dict.fromkeys(rivals)
        if role is Role.AMOUNT and value != self.amount:
            # They were the parts of another amount.
            changes |= dict.fromkeys((Role.PAID, Role.OUTSTANDING))
        changes[role] = value
        return replace(self, **changes)._consistent()

    def renamed(self, old: str, new: str | None) -> "Roles":
        """After a column has been renamed, or deleted."""
        changes: dict[str, Any] = dict.fromkeys(self.of_column(old), new)
        touched = [each for each in self.where if old in (each.column, each.other)]
        changes["where"] = tuple(
            each.renamed(old, new) if new else each for each in self.where if new or each not in touched
        )
        return replace(self, **changes)._consistent()

    def without_column(self, name: str) -> "Roles":
        """The column has no role, though it may still choose the rows."""
        return replace(self.renamed(name, None), where=self.where)

    def matched(self, table: ClaimTable) -> "Roles":
        """With each name as the table spells it."""
        named = {role.value: self.get(role) for role in Role}
        changes: dict[str, Any] = {key: table.column(name).name for key, name in named.items() if isinstance(name, str)}
        where = tuple(replace(each, column=table.column(each.column).name) for each in self.where)
        return replace(self, where=where, **changes)

    def _consistent(self) -> "Roles":
        is_net = self.net_of_deductible and self.truncated_below is not None
        return replace(self, net_of_deductible=is_net, amount=self.amount or self.paid)
