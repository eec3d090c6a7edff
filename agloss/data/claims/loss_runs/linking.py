"""From the rows of a loss run to its claims."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.loss_runs.contradictions import Contradictions
from agloss.data.claims.loss_runs.money import Money, MoneyReader, statuses
from agloss.data.claims.loss_runs.repeats import repeats_note
from agloss.data.claims.loss_runs.run import Form, LossRun, States
from agloss.data.claims.sectors import find_sectors
from agloss.data.roles.roles import Repeats, Roles
from agloss.data.table.column import Kind
from agloss.data.table.identifiers import claim_codes, codes_within, is_repeat
from agloss.data.time.closing import closing_days, day_numbers, day_text, period_ends
from agloss.text.language import _
from agloss.text.messages import InputError, info, warning

# Where open claims are absent from more of the later dates than this, a row is written only upon a change.
_MOST_ABSENT, _FEWEST_ABSENT = 0.35, 20
# With no more dates than this, such a file may be valuations that lack a part of the book.
_FEW_VALUATIONS = 24
# Changes of reserve that were rounded one by one may leave this much on a claim that has closed.
_ROUNDING = 0.05
# Sums of payments and their reversals do not come back to exactly nothing.
_DECIMALS = 6


@dataclass(frozen=True)
class Linked:
    run: LossRun
    amounts: Floats  # of each row, as the file has them
    earlier: Integers  # rows that a later valuation replaces
    later: Integers  # rows dated after the valuation date that was asked for, or before their claim was known
    parts: Integers  # rows that add to another of their claim


def link_claims(reader: ColumnReader, roles: Roles, chosen: Flags, last_day: float | None) -> Linked:
    """Of the chosen rows, as they stood on `last_day`. The reader gathers the rows that cannot be used."""
    if roles.valuation_time and roles.transaction_time:
        message = _("A loss run has either valuation dates or transaction dates. Remove one of those two roles.")
        raise InputError(message)
    if roles.transaction_time and not roles.claim_id:
        message = _("Transactions need the number of their claim. Choose that column (in a study: claim_id).")
        raise InputError(message)
    return _Linker(reader, roles, np.flatnonzero(chosen), last_day).linked()


class _Linker:
    def __init__(self, reader: ColumnReader, roles: Roles, rows: Integers, last_day: float | None) -> None:
        self._reader, self._table, self._roles, self._last_day = reader, reader.table, roles, last_day
        self._dated_by = roles.valuation_time or roles.transaction_time
        self._adds_up = bool(roles.transaction_time) or (roles.repeats is Repeats.PAYMENTS and not self._dated_by)
        days = self._days(rows)
        rows, days = rows[~np.isnan(days)], days[~np.isnan(days)]
        codes = self._codes(rows, days)
        order = np.lexsort((days, codes))
        order = order[codes[order] >= 0]
        self._rows, self._codes_of_rows, self._days_of_rows = rows[order], codes[order], days[order]
        if not len(self._rows):
            reader.finish(skip_invalid_rows=False)
            message = _("{file} has a header but no rows. Add a row for each claim.")
            raise InputError(message.format(file=self._table.source.name))

    def linked(self) -> Linked:
        rows, days, codes = self._rows, self._days_of_rows, self._codes_of_rows
        reading = MoneyReader(self._reader, self._roles, rows, _starts(codes))
        money = reading.movements() if self._adds_up else reading.standing()
        self._reader.work.check()
        amounts = self._file_amounts(money)
        is_used = self._by_the_valuation_date(days) & ~self._are_placeholders(money)
        later = rows[~is_used]
        if len(later):
            rows, days, codes = rows[is_used], days[is_used], codes[is_used]
            money = money.mapped(lambda values: values[is_used])

        claim = np.cumsum(_starts(codes)) - 1
        starts = np.flatnonzero(self._starts_entry(claim, days))
        money = self._of_entries(money, starts, claim[starts])
        run = self._run(rows, claim, days, starts, money)
        self._reader.work.check()
        run = Contradictions(self._reader, self._roles, run, rows, claim).settled(money)
        others = np.ones(len(self._table), dtype=bool)
        others[run.rows] = False
        is_part = others[rows] & (self._adds_up | (np.arange(len(rows)) >= starts[run.last_entries][claim]))
        if self._roles.valuation_time and not self._roles.claim_id:
            return self._latest_alone(run, amounts, later)
        return Linked(run, amounts, rows[others[rows] & ~is_part], later, rows[is_part])

    def _days(self, rows: Integers) -> Floats:
        if not self._dated_by:
            return np.zeros(len(rows))
        column = self._reader.column(self._dated_by, self._table.column(self._dated_by).kind).take(rows)
        days, time = closing_days(column), self._roles.time and self._table.column(self._roles.time)
        if time and time.kind is Kind.DATE:
            days = period_ends(days, day_numbers(time.values[rows]))
        remedy = _("Give a date or a year; a sheet or a file may have one in its name.")
        self._reader.found.add(rows[np.isnan(days)], column.name, _("the cell is not a date"), remedy)
        return days

    def _codes(self, rows: Integers, days: Floats) -> Integers:
        roles = self._roles
        if not roles.claim_id or (roles.repeats is Repeats.SEPARATE and not self._dated_by):
            return np.arange(len(rows))
        column = self._table.column(roles.claim_id)
        codes = claim_codes(column, ordered=bool(self._dated_by))[rows]
        if self._dated_by:
            self._reader.found.add(rows[codes < 0], column.name, _("the cell has no value"), _("Fill it in."))
        else:
            codes = np.where(codes < 0, len(self._table) + np.arange(len(rows)), codes)
        if roles.sector and is_repeat(codes if self._adds_up else codes_within(codes, pd.factorize(days)[0])).any():
            # One number may stand for a claim under each of several covers.
            sectors = pd.Series(find_sectors(self._table.column(roles.sector)).of_row[rows])
            codes = codes_within(codes, sectors.where(sectors >= 0, sectors.groupby(codes).transform("max")).to_numpy())
        if roles.repeats is Repeats.SEPARATE and roles.valuation_time:
            # The first row of a number at one valuation goes with its first at the next, and so on.
            return codes_within(codes, pd.Series(codes).groupby([codes, days]).cumcount().to_numpy())
        if self._dated_by or roles.repeats:
            return codes
        if (repeats := is_repeat(codes)).any():
            self._reader.notes.append(repeats_note(column, rows, codes, repeats, self._reader.numbers(roles.amount)))
        return np.arange(len(rows))

    def _file_amounts(self, money: Money) -> Floats:
        amounts = self._reader.numbers(self._roles.amount).copy()
        amounts[self._rows] = money.incurred
        return amounts

    def _by_the_valuation_date(self, days: Floats) -> Flags:
        if self._last_day is None or not self._dated_by or days.min() == days.max():
            return np.ones(len(days), dtype=bool)
        if self._last_day < days.min():
            message = _("The loss run begins on {first}, after the valuation date. Choose a later date.")
            raise InputError(message.format(first=day_text(days.min())))
        return days <= self._last_day

    def _are_placeholders(self, money: Money) -> Flags:
        """Some files list every claim at every valuation, with nothing in it until it was reported."""
        roles, is_early = self._roles, np.zeros(len(self._rows), dtype=bool)
        for name in filter(None, (roles.time, roles.report_time) if roles.valuation_time and roles.amount else ()):
            if (column := self._table.column(name)).kind is Kind.DATE:
                is_early |= day_numbers(column.values[self._rows]) > self._days_of_rows
        is_placeholder = is_early & (np.nan_to_num(money.incurred) == 0)
        return is_placeholder & ~is_placeholder.all()

    def _starts_entry(self, claim: Integers, days: Floats) -> Flags:
        """The rows of one claim and day are one entry, unless each is a valuation."""
        if self._roles.repeats is Repeats.VALUATIONS and not self._dated_by:
            return np.ones(len(claim), dtype=bool)
        return _starts(claim) | (np.diff(days, prepend=0) != 0)

    def _of_entries(self, money: Money, starts: Integers, claim: Integers) -> Money:
        """As each claim then stood."""
        keeps_last = not self._adds_up and self._roles.repeats not in (Repeats.PARTS, Repeats.PAYMENTS)

        def stood(values: Floats) -> Floats:
            if keeps_last:
                return values[np.append(starts[1:], len(values)) - 1]
            sums = np.add.reduceat(values, starts)
            return _running_sums(sums, claim) if self._adds_up else sums

        return money.mapped(stood)

    def _run(self, rows: Integers, claim: Integers, days: Floats, starts: Integers, money: Money) -> LossRun:
        ends = np.append(starts[1:], len(rows)) - 1
        is_open = self._is_open(rows[ends], claim[starts], days[starts], money)
        paid = np.full(len(starts), np.nan) if money.paid is None else money.paid
        claim_of_row = np.full(len(self._table), -1, dtype=np.int32)
        claim_of_row[rows] = claim
        run = LossRun(
            Form.VALUATIONS if self._roles.valuation_time else Form.CHANGES if self._dated_by else Form.LISTING,
            claim[starts],
            days[starts],
            States(money.incurred, paid, np.ones(len(starts), dtype=bool) if is_open is None else is_open),
            self._standing_for(rows, claim),
            claim_of_row,
            float(days.max()) if self._dated_by else None,
            tells_status=is_open is not None,
            tells_paid=money.paid is not None,
        )
        if run.form is Form.VALUATIONS and (len(run.valuations) == 1 or not self._roles.claim_id):
            return replace(run, form=Form.LISTING)
        if run.form is Form.VALUATIONS and _lists_only_changes(run):
            text = _("Many open claims have no row at the next valuation, so each was taken to stay as last listed.")
            self._reader.notes.append(
                (info if len(run.valuations) > _FEW_VALUATIONS else warning)("carried-forward", text)
            )
            run = replace(run, form=Form.CHANGES)
        return replace(run, date=self._date(run))

    def _date(self, run: LossRun) -> float | None:
        if run.date is None or run.form is not Form.CHANGES:
            return run.date
        if self._last_day is not None and self._last_day < self._days_of_rows.max():
            return self._last_day
        # The last transaction of a month seldom falls on its last day.
        month = np.datetime64(int(run.date), "D").astype("datetime64[M]")
        end = float((month + 1).astype("datetime64[D]").astype(float)) - 1
        usual_gap = (run.date - run.valuations[0]) / len(run.valuations)
        return end if end - run.date <= 3 + 5 * usual_gap else run.date

    def _standing_for(self, rows: Integers, claim: Integers) -> Integers:
        """Each claim's last row that has a date; or its first, where the dates are those of its payments."""
        time, place = self._roles.time, np.arange(len(rows))
        has_time = self._table.column(time).has_value[rows] if time else np.ones(len(rows), dtype=bool)
        firsts = np.flatnonzero(_starts(claim))
        if time and (time == self._dated_by or (self._adds_up and not self._dated_by)):
            by_time = np.lexsort((self._table.column(time).values[rows], claim))
            return rows[by_time[firsts]]
        return rows[np.maximum(np.maximum.reduceat(np.where(has_time, place, 0), firsts), firsts)]

    def _is_open(self, rows: Integers, claim: Integers, days: Floats, money: Money) -> Flags | None:
        """For each entry. A claim with a reserve is open, whatever its status."""
        roles, has_reserve = self._roles, None
        if money.outstanding is not None:
            has_reserve = money.outstanding > min(_ROUNDING, 1e-4 * float(np.nan_to_num(np.abs(money.incurred)).mean()))
        if roles.status:
            said = statuses(self._table.column(roles.status))[rows]
            if has_reserve is None and not self._adds_up:
                remedy = _("Write “open” or “closed”, or remove the status's role.")
                self._reader.found.add(rows[np.isnan(said)], roles.status, _("the status is not known"), remedy)
            is_open = self._open_as_said(said, claim, has_reserve)
            return is_open if has_reserve is None else is_open | has_reserve
        if has_reserve is None and roles.settlement_time:
            settled = self._table.column(roles.settlement_time).take(rows)
            if self._dated_by and settled.kind is Kind.DATE:
                return ~(day_numbers(settled.values) <= days)
            return ~settled.has_value
        return has_reserve

    def _open_as_said(self, said: Floats, claim: Integers, has_reserve: Flags | None) -> Flags:
        if not self._adds_up:
            return said == 1
        is_last = np.diff(claim, append=-1) != 0
        changes = np.count_nonzero((np.diff(said) != 0) & ~np.isnan(np.diff(said)) & ~is_last[:-1])
        if changes:
            return said != 0 if has_reserve is None else said == 1
        # Every transaction carries today's status, so a claim was open until its last.
        return ~is_last | (said == 1)

    def _latest_alone(self, run: LossRun, amounts: Floats, later: Integers) -> Linked:
        """With no claim numbers, the valuations cannot be linked."""
        is_latest = run.day == run.day.max()
        if not is_latest.all():
            text = _(
                "Only the valuation of {date} was used. To learn from the earlier ones how claims develop, choose "
                "the column of claim numbers (in a study: claim_id)."
            )
            self._reader.notes.append(warning("valuations-unlinked", text.format(date=day_text(run.day.max()))))
        return Linked(run, amounts, run.rows[~is_latest], later, later[:0])


def _starts(codes: Integers) -> Flags:
    return np.diff(codes, prepend=-1) != 0


def _running_sums(values: Floats, claim: Integers) -> Floats:
    """Within each claim."""
    sums = pd.Series(values).groupby(claim, sort=False).cumsum().to_numpy()
    return np.where(np.abs(sums) < 10.0**-_DECIMALS, 0, sums)


def _lists_only_changes(run: LossRun) -> bool:
    absent = np.count_nonzero(run.are_followed_by_a_gap & run.states.is_open)
    return bool(
        absent > max(_MOST_ABSENT * np.sum(run.states.is_open & (run.day < run.valuations[-1])), _FEWEST_ABSENT)
    )
