"""What an answer rests on: its columns, its window, and the rows and money that it leaves out."""

from agloss.analyses.framework.report import Basis, Format, Heading, Table
from agloss.data.claims.ledger import CAUSE_WORDS, Cause, Entry, Ledger
from agloss.data.claims.selection import conditions_text
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import quoted

_NO_LOSS = (Cause.BLANK, Cause.EARLIER_VALUATION)


def basis_of(ledger: Ledger) -> Basis:
    used, *left_out = entries = ledger.entries()
    headings = [
        Heading("cause", _("Rows of the file"), Format.TEXT, {key.value: _(text) for key, text in CAUSE_WORDS.items()}),
        Heading("rows", _("Rows"), Format.EXACT),
        Heading("amount", _("Amount"), Format.DECIMALS if abs(used.amount or 0) < 1e4 else Format.WHOLE, optional=True),
    ]
    rows = [(entry.cause, entry.rows, entry.amount) for entry in entries]
    table = Table.of("reconciliation", _("Reconciliation with the file"), headings, rows, in_summary=bool(left_out))
    text = " · ".join(
        [*_source(ledger), _used(used, ledger), _left_out([each for each in left_out if each.cause not in _NO_LOSS])]
    )
    return Basis(text, table, used.rows, ledger.remedies)


def _source(ledger: Ledger) -> list[str]:
    roles = ledger.roles
    time = roles.time or roles.gap if ledger.window else None
    text = _("From {amount} by {time}") if roles.amount and time else _("From {amount}")
    amount = quoted(roles.amount or time)
    if roles.outstanding and roles.paid == roles.amount:
        amount += f" + {quoted(roles.outstanding)}"
    parts = [text.format(amount=amount, time=quoted(time))] if roles.amount or time else []
    if ledger.valued:
        parts[0] = _("{source}, as at {date}").format(source=parts[0], date=ledger.valued)
    return parts + (
        [_("only where {conditions}").format(conditions=conditions_text(roles.where))] if roles.where else []
    )


def _used(entry: Entry, ledger: Ledger) -> str:
    text = _rows(entry.rows, entry.amount)
    return _("{rows}, {0} to {1}").format(*ledger.window, rows=text) if ledger.window else text


def _left_out(entries: list[Entry]) -> str:
    if not entries:
        return _("nothing left out")
    amounts = [entry.amount for entry in entries if entry.amount is not None]
    rows = sum(entry.rows for entry in entries)
    text = ngettext("{rows} is left out", "{rows} are left out", rows)
    return text.format(rows=_rows(rows, sum(amounts) or None))


def _rows(count: int, amount: float | None) -> str:
    text = ngettext("{count} row", "{count} rows", count).format(count=formatting.exact(count))
    return text if amount is None else f"{text} ({formatting.money(amount)})"
