"""From a table and its roles to each sector's valid claims."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.estimation.sample import Fault, Sample
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, PolicyTerms, SectorClaims
from agloss.data.claims.column_reader import ColumnReader, unreadable_cause
from agloss.data.claims.deductibles import before_deductible
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.claims.loss_runs.repeats import unnoticed_repeats
from agloss.data.claims.loss_runs.rows import LossRunRows
from agloss.data.claims.problems import describe, keeping_remedies
from agloss.data.claims.recoveries import netted
from agloss.data.claims.sectors import NO_SECTOR, claim_sectors
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.parsing.flags import flag_value
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import as_raw, cell_kind, cell_text, names_fiscal_years
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.data.time.timeline import Moment
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, MissingRole, Problem, info, quoted, warning

_NO_LIMIT = frozenset(["inf", "infinity", "∞", "unlimited", "no limit", "sin límite", "sin limite", "ilimitado"])
_FAULTS = {
    Fault.BELOW_TRUNCATION: (
        N_("the amount is below its deductible, where no claim should have been recorded"),
        N_("If the amounts are net of the deductible, say so; if small claims are in the file, remove that role."),
    ),
    Fault.ABOVE_TRUNCATION: (
        N_("the amount is above the point past which no claim should have been recorded"),
        N_("Correct the amount or that point."),
    ),
    Fault.CENSORED_BOTH_WAYS: (
        N_("the true amount is said to be both below and above the one shown"),
        N_("Clear one of the two marks."),
    ),
    Fault.NO_ROOM_BELOW: (
        N_("the true amount is said to be below the least that could be recorded"),
        N_("Correct the amount or clear its mark."),
    ),
    Fault.NO_ROOM_ABOVE: (
        N_("the true amount is said to be above the most that could be recorded"),
        N_("Correct the amount or clear its mark."),
    ),
}


def extract_claims(
    table: ClaimTable, roles: Roles, sector_roles: Mapping[str, Roles], work: Work, *, with_times: bool
) -> Claims:
    """`sector_roles` holds the censoring and truncation of the sectors that have their own."""
    return Extraction(table, work).claims(roles, sector_roles, with_times=with_times)


def find_problems(table: ClaimTable, roles: Roles, sector_roles: Mapping[str, Roles], work: Work) -> list[Problem]:
    """The rows that the roles make unusable; and in the columns without a role, the unreadable cells."""
    extraction = Extraction(table, work)
    if roles.amount and len(table):
        if roles.time and roles.report_time:
            extraction.later_times(roles, roles.report_time, may_be_empty=False)
        if roles.time and roles.settlement_time:
            extraction.later_times(roles, roles.settlement_time, may_be_empty=True)
        extraction.sectors(roles, sector_roles, with_times=bool(roles.time or roles.gap))
    others = [
        Problem(
            column.name, unreadable_cause(column), _("Correct it."), np.flatnonzero(column.unreadable), blocks=False
        )
        for column in table.columns
        if not (roles.amount and roles.of_column(column.name))
    ]
    return extraction.found.problems + [problem for problem in others if len(problem.rows)]


class Extraction(ColumnReader):
    def __init__(
        self, table: ClaimTable, work: Work, *, needs_amounts: bool = True, valued_on: Moment | None = None
    ) -> None:
        """Where amounts are neither needed nor given, each is one. A loss run is taken as it stood on `valued_on`."""
        super().__init__(table, work)
        self._needs_amounts, self._valued_on = needs_amounts, valued_on
        self._loss_run: LossRunRows | None = None
        self._chosen: Flags | None = None

    def claims(self, roles: Roles, sector_roles: Mapping[str, Roles], *, with_times: bool) -> Claims:
        table, sectors = self.table, self.sectors(roles, sector_roles, with_times)
        notes = self.finish(skip_invalid_rows=roles.skip_invalid_rows, amounts=self._money(roles))
        sectors = [sector.take(~self.found.invalid[sector.rows]) for sector in sectors]
        if not any(len(sector.rows) for sector in sectors):
            message = _("{file} has no claim that can be used. Add claims, or check the columns' roles.")
            causes = [describe(problem, table, self.claim_id) for problem in self.found.problems]
            causes += [note.text for note in table.source.notes if note.code == "formula-errors"]
            raise InputError("\n".join([message.format(file=table.source.name), *causes]))
        run = self._loss_run.run if self._loss_run else None
        ledger = self._ledger(roles.matched(table))
        if roles.amount and (
            repeats := unnoticed_repeats(table, ledger.roles, self._rows(roles), self.numbers(roles.amount))
        ):
            notes, ledger = (*notes, repeats[0]), ledger.offering(*repeats[1])
        claims = Claims(tuple(sectors), notes, ledger, run)
        return self._net_of_recoveries(claims) if self.found.excused.any() else claims

    def sectors(self, roles: Roles, sector_roles: Mapping[str, Roles], with_times: bool) -> list[SectorClaims]:
        self._check_roles(roles, with_times)
        sectors = []
        for name, rows, own_roles in self._split(roles, sector_roles):
            self.work.check()
            times, span = self._times(roles, rows) if with_times else (np.broadcast_to(0.0, len(rows)), None)
            sample, terms = self._sample(own_roles, rows)
            sectors.append(SectorClaims(name, rows, sample, times, span, terms))
        return sectors

    def later_times(self, roles: Roles, name: str, *, may_be_empty: bool) -> NDArray[Any]:
        """For every row, a time that cannot precede the claim's own, such as that of its report."""
        self._check_roles(roles, with_times=True)
        if not roles.time:
            raise InputError(_("Delays need the date of each claim, but the file has gaps. Turn the gaps into dates."))
        kind, rows = _time_kind(self.table.column(roles.time)), np.flatnonzero(self._rows(roles))
        own = self.table.column(name)
        if own.has_value.any() and _time_kind(own) is not kind:
            message = _("Of columns {one} and {other}, one holds dates and one numbers. Give both in the same form.")
            raise InputError(message.format(one=quoted(roles.time), other=quoted(own.name)))
        later, occurred = self.column(name, kind), self.column(roles.time, kind).values
        self.required(name, kind, rows[later.has_value[rows]] if may_be_empty else rows)
        if kind is Kind.DATE:
            # A report dated only by its day is not before a claim at noon on that day.
            occurred = occurred.astype("datetime64[D]")
        cause = _("the date is before the claim occurred")
        self.found.add(rows[(later.values < occurred)[rows]], later.name, cause, _("Correct one of the two dates."))
        return later.values

    def _check_roles(self, roles: Roles, with_times: bool) -> None:
        if self._needs_amounts and not roles.amount:
            raise MissingRole(_("No column is chosen as the amount. Choose one (in a study: amount under [data])."))
        if with_times and bool(roles.time) == bool(roles.gap):
            message = _(
                "The model needs either the date of each claim or the time since the one before. "
                "Choose one column for that (in a study: time or gap under [data])."
            )
            raise MissingRole(message)
        roles.matched(self.table)
        if not len(self.table):
            message = _("{file} has a header but no rows. Add a row for each claim.")
            raise InputError(message.format(file=self.table.source.name))

    def _split(self, roles: Roles, sector_roles: Mapping[str, Roles]) -> list[tuple[str | None, Integers, Roles]]:
        if not roles.sector:
            if sector_roles:
                message = _("Sector {name} has its own options, but no column is chosen as the sector. Choose one.")
                raise InputError(message.format(name=quoted(next(iter(sector_roles)))))
            return [(None, np.flatnonzero(self._rows(roles)), roles)]
        sectors, chosen = claim_sectors(self.table.column(roles.sector)), self._rows(roles)
        self.notes.extend(sectors.notes)
        own = {sectors.position(name): each for name, each in sector_roles.items()}
        groups = self.work.map(
            lambda index: np.flatnonzero((sectors.of_row == index) & chosen), range(len(sectors.names))
        )
        split = [(name, groups[index], own.get(index, roles)) for index, name in enumerate(sectors.names)]
        for rows in (rows for name, rows, _roles in split if name == NO_SECTOR and len(rows)):
            text = _("Claims with no sector were kept, as the sector {name}: {count}.")
            self.notes.append(info("no-sector", text.format(name=quoted(NO_SECTOR), count=formatting.exact(len(rows)))))
        return [(name, rows, own_roles) for name, rows, own_roles in split if len(rows)]

    def _rows(self, roles: Roles) -> Flags:
        if self._chosen is None:
            self._chosen = self._choose(roles)
            amounts = self._money(roles)
            if amounts is not None and roles.net_negative_amounts:
                self.found.excused = self._chosen & (amounts < 0) & (amounts >= -LARGEST_AMOUNT)
            if roles.amount and roles.zero_empty_amounts:
                count = np.count_nonzero(self._chosen & self.column(roles.amount, Kind.NUMBER).missing)
                text = _("Empty amounts were taken as zero: {count}.").format(count=formatting.exact(count))
                self.notes += [info("empty-as-zero", text)] if count else []
        return self._chosen

    def _choose(self, roles: Roles) -> Flags:
        if roles.is_loss_run:
            self._loss_run = LossRunRows(self, roles.matched(self.table), self._valued_on)
            return self._loss_run.chosen
        return self.chosen_rows(roles.amount or roles.time or roles.gap or "", roles.where)

    def _money(self, roles: Roles) -> Floats | None:
        """What each claim cost, on the row that stands for it."""
        if not roles.amount:
            return None
        return self._loss_run.costs if self._loss_run else self.numbers(roles.amount)

    def _ledger(self, roles: Roles) -> Ledger:
        amounts = self._money(roles)
        if self._loss_run and self._loss_run.amounts is not None:
            amounts = self._loss_run.amounts
        ledger, others = Ledger.opened(roles, amounts, len(self.table)), np.flatnonzero(~self._rows(roles))
        if len(others):
            ledger = ledger.without(np.flatnonzero(self.blank_rows(self.table.names[0])), Cause.BLANK)
            ledger = self._loss_run.accounted(ledger) if self._loss_run else ledger.without(others, Cause.WHERE)
        for problem in self.found.problems:
            ledger = ledger.without(problem.rows, Cause(problem.code))
        offered = self._loss_run.remedies() if self._loss_run else []
        return ledger.offering(*keeping_remedies(self.found.problems), *offered)

    def _net_of_recoveries(self, claims: Claims) -> Claims:
        ledger, sectors, recoveries, sources = claims.ledger, [], [], []
        time = self.table.column(ledger.roles.time) if ledger.roles.time else None
        costs = self._money(ledger.roles)
        assert costs is not None
        for sector in claims.sectors:
            is_recovery = self.found.excused[sector.rows]
            own, rows = sector.take(~is_recovery), sector.rows[is_recovery]
            if len(rows):
                netting = netted(own.rows, own.sample.values, rows, -costs[rows], time)
                own = replace(own, sample=own.sample.indexed(netting.factors))
                recoveries.append(rows)
                sources.append(netting.recovered_from)
            sectors.append(own)
        ledger = replace(ledger, recoveries=np.concatenate(recoveries), recovered_from=np.concatenate(sources))
        text = _("Negative amounts ({count}, {amount} in all) were shared among the claims of their sector and year.")
        count, amount = formatting.exact(len(ledger.recoveries)), formatting.money(ledger.amount_of(ledger.recoveries))
        note = info("recoveries-netted", text.format(count=count, amount=amount))
        return Claims(tuple(sectors), (*claims.notes, note), ledger, claims.run)

    def _not_negative(self, cells: Column, rows: Integers) -> None:
        self.found.add(rows[cells.values < 0], cells.name, _("the number is negative"), _("Correct it."))
        extreme = (cells.values > LARGEST_AMOUNT) | ((cells.values > 0) & (cells.values < SMALLEST_AMOUNT))
        cause = _("the number is outside the limits of {least:g} to {most:g}").format(
            least=SMALLEST_AMOUNT, most=LARGEST_AMOUNT
        )
        self.found.add(rows[extreme], cells.name, cause, _("Correct it."))

    def _times(self, roles: Roles, rows: Integers) -> tuple[NDArray[Any], float | None]:
        if roles.time:
            column = self.table.column(roles.time)
            if names_fiscal_years(column):
                text = _("Each fiscal year in column {column} goes by the first year in its name.")
                self.notes.append(info("fiscal-years", text.format(column=quoted(column.name))))
            return self.required(roles.time, _time_kind(column), rows, Cause.NO_DATE).values, None
        gaps = self.required(roles.gap or "", Kind.NUMBER, rows)
        self._not_negative(gaps, rows)
        # Added up before any row is left out, because the time before a bad row still passed.
        times = np.cumsum(np.where((gaps.values > 0) & (gaps.values <= LARGEST_AMOUNT), gaps.values, 0))
        return times, float(times.max(initial=0))

    def _amounts(self, roles: Roles, rows: Integers) -> Column:
        cells = self.readable(roles.amount or "", Kind.NUMBER, rows)
        if self._loss_run:
            cells = replace(cells, values=self._loss_run.costs[rows])
        if roles.zero_empty_amounts:
            cells = replace(cells, values=np.where(cells.missing, 0, cells.values))
        remedy = _('Fill it in, or take empty amounts as zero (in a study: empty_amount = "zero").')
        self.found.add(rows[np.isnan(cells.values)], cells.name, _("the cell has no value"), remedy, Cause.EMPTY_AMOUNT)
        remedy = _('Correct it, or net such amounts as recoveries (in a study: negative_amount = "net").')
        self.found.add(rows[cells.values < 0], cells.name, _("the number is negative"), remedy, Cause.NEGATIVE_AMOUNT)
        self._not_negative(cells, rows)
        return cells

    def _sample(self, roles: Roles, rows: Integers) -> tuple[Sample, PolicyTerms | None]:
        if not roles.amount:
            return Sample.of(np.ones(len(rows))), None
        cells = self._amounts(roles, rows)
        lower = self._bound(roles.truncated_below, rows, -np.inf)
        limit = self._bound(roles.limit, rows, np.inf)
        upper = self._bound(roles.truncated_above, rows, np.inf)
        if isinstance(roles.limit, str):
            cause, remedy = _("the limit is zero"), _("Leave the cell empty where there is no limit.")
            self.found.add(rows[limit == 0], self.table.column(roles.limit).name, cause, remedy)
        amounts = cells.values
        if roles.net_of_deductible:
            amounts, limit = self._gross(amounts, limit, lower, roles)
        if over := (amounts > limit).any():
            text = _(
                "Some amounts exceed their limit. They were taken as cut off at the limit; "
                "if they are the full losses, remove the limit's role."
            )
            self.notes.append(warning("amounts-over-limit", text))
        sample = Sample.of(
            np.minimum(amounts, limit) if over else amounts,
            left_censored=self._flags(roles.left_censored, rows),
            right_censored=self._flags(roles.right_censored, rows) | (amounts >= limit),
            lower=lower,
            upper=upper,
        )
        faults = sample.faults()
        for fault, (cause, remedy) in _FAULTS.items() if faults.any() else ():
            self.found.add(rows[faults == fault], cells.name, _(cause), _(remedy))
        if roles.limit is None and not roles.net_of_deductible:
            return sample, None
        deducted = np.maximum(lower, 0) * roles.net_of_deductible
        return sample, PolicyTerms(np.broadcast_to(deducted, len(rows)), np.broadcast_to(limit, len(rows)))

    def _gross(self, payments: Floats, limit: Floats, lower: Floats, roles: Roles) -> tuple[Floats, Floats]:
        """The amounts and limits before the deductible."""
        if roles.truncated_below is None:
            message = _(
                "The amounts are net of the deductible, but no deductible is given. Choose it (truncated_below)."
            )
            raise InputError(message)
        gross = before_deductible(payments, np.maximum(lower, 0), limit)
        if roles.limit is not None:
            self.notes.append(info("limit-basis", gross.basis))
        return gross.amounts, gross.limits

    def _bound(self, role: str | float | None, rows: Integers, unbounded: float) -> Floats:
        if not isinstance(role, str):
            return np.array(unbounded if role is None else role, dtype=float)
        column = self.column(role, Kind.NUMBER)
        cells = column.take(rows)
        unreadable = np.flatnonzero(cells.unreadable)
        if unbounded > 0:
            unreadable = unreadable[[cells.word(row).casefold() not in _NO_LIMIT for row in unreadable.tolist()]]
        self.found.add(rows[unreadable], cells.name, unreadable_cause(cells), _("Correct it."))
        self._not_negative(cells, rows)
        if empty := np.count_nonzero(column.missing):
            text = _("Empty cells in column {column} ({count}) were taken to mean that there is no such bound.")
            self.notes.append(
                info("empty-bounds", text.format(column=quoted(column.name), count=formatting.exact(empty)))
            )
        return np.where(cells.has_value, cells.values, unbounded)

    def _flags(self, name: str | None, rows: Integers) -> Flags:
        if name is None:
            return np.zeros(len(rows), dtype=bool)
        column = self.table.column(name)
        raw = as_raw(column.take(rows))
        unclear = raw.where(lambda cell: flag_value(cell_text(cell)) is None)
        self.found.add(rows[unclear], column.name, _("the cell is neither a yes nor a no"), _("Write 1 or 0."))
        return raw.where(lambda cell: flag_value(cell_text(cell)) is True)


def _time_kind(column: Column) -> Kind:
    if column.kind is not Kind.TEXT:
        return column.kind
    if names_fiscal_years(column):
        return Kind.NUMBER
    kinds = [cell_kind(cell) for cell in column.take(slice(2000)).all_text()]
    return Kind.NUMBER if kinds.count(Kind.NUMBER) > kinds.count(Kind.DATE) else Kind.DATE
