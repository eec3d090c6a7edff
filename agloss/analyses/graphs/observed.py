"""The column that a graph is drawn from, by sector."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import LOG_RATIO, MOST_SHADES, Axis, Chart, Scale
from agloss.analyses.framework.fields import ColumnName
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic, Value
from agloss.analyses.presentation.samples import check_not_all_censored, coverage_notes, pooling_notes
from agloss.analyses.presentation.wording import ALL_SECTORS, warnings_first, word_finding
from agloss.core.arrays import Floats
from agloss.core.estimation.diagnosis import diagnose
from agloss.core.estimation.estimate import FittedSample, fit_sample
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.claims.ledger import Ledger
from agloss.data.claims.observations import extract_observations
from agloss.data.parsing.dates import are_years, iso
from agloss.data.roles.roles import Role
from agloss.data.table.column import Column, Kind
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, quoted
from agloss.text.sectors import by_sector

NUMBERS = (Kind.NUMBER,)
NUMBERS_AND_DATES = (Kind.NUMBER, Kind.DATE)
_SAMPLED = 20_000
# Past this many interquartile ranges, values that no log axis can hold are left out of view.
_FENCE = 8
_MOST_TOPICS_PRINTED = 13


def column_option(kinds: tuple[Kind, ...] = NUMBERS_AND_DATES, label: str = N_("Column")) -> Any:
    help = N_("The column to draw. Censoring and truncation apply only to the amount.")
    return option(None, label, help, ColumnName(kinds), unset=N_("The amount"))


@dataclass(frozen=True)
class Observed:
    column: Column
    is_amount: bool
    groups: tuple[SectorClaims, ...]  # all claims, and then each sector's
    notes: tuple[Note, ...]
    ledger: Ledger

    @property
    def whole(self) -> SectorClaims:
        return self.groups[0]

    @property
    def sectors(self) -> tuple[SectorClaims, ...]:
        return self.groups[1:]

    @property
    def largest_sectors(self) -> list[int]:
        """The positions among the groups of as many sectors as colours can tell apart."""
        by_size = sorted(range(1, len(self.groups)), key=lambda index: -len(self.groups[index].rows))
        return sorted(by_size[:MOST_SHADES])

    @property
    def overlay_remark(self) -> str:
        text = _("Only the {count} sectors with the most claims are drawn together.").format(count=MOST_SHADES)
        return text if len(self.sectors) > MOST_SHADES else ""

    @property
    def correction_remark(self) -> str:
        return "" if self.whole.sample.is_plain else _("Censoring and truncation are allowed for.")

    def title(self, group: SectorClaims) -> str:
        return f"{self.column.name} · {group.name or _(ALL_SECTORS)}" if self.sectors else self.column.name

    def text(self, value: float) -> str:
        return value_text(self.column, value)

    def cell(self, value: float) -> Value:
        return _day(value) if self.column.kind is Kind.DATE else value

    def heading(self, key: str, label: str) -> Heading:
        is_date = self.column.kind is Kind.DATE
        return Heading(key, label, Format.TEXT if is_date else Format.NUMBER, holds_dates=is_date)

    def fitted(self, work: Work) -> list[FittedSample]:
        for group in self.groups:
            check_not_all_censored(group)
        return work.map(lambda group: fit_sample(group.sample, work.within_task()), self.groups)

    def fit_notes(self, fits: Sequence[FittedSample]) -> list[Note]:
        if not self.is_amount:
            return []
        return list(pooling_notes(self.whole, len(self.sectors))) + by_sector(
            (group.name or (_(ALL_SECTORS) if self.sectors else None), note)
            for group, fitted in zip(self.groups, fits, strict=True)
            for note in (*map(word_finding, diagnose(fitted)), *coverage_notes(fitted.estimate))
        )


def observe(
    request: Request[Any, Any], name: str | None, kinds: tuple[Kind, ...], work: Work, *, with_times: bool = False
) -> Observed:
    table, roles = request.table, request.roles
    column = chosen_column(request, name, Role.AMOUNT, kinds)
    is_amount = bool(roles.amount) and column is table.column(roles.amount or "")
    if is_amount:
        claims = request.claims(work, with_times=with_times)
        column = Column.empty(column.name, Kind.NUMBER, 0)
    else:
        claims = extract_observations(table, roles, [column.name], work, with_times=with_times)
    return Observed(column, is_amount, (claims.pooled(), *claims.named_sectors()), claims.notes, claims.ledger)


def chosen_column(request: Request[Any, Any], name: str | None, role: Role, kinds: tuple[Kind, ...]) -> Column:
    """The named one, or else the one with the role."""
    usual = request.roles.get(role)
    if name is None and not isinstance(usual, str):
        message = _("Choose the columns to draw (in a study: under [options], or {role} under [data]).")
        raise InputError(message.format(role=role))
    column = request.table.column(name or str(usual))
    is_amount = request.roles.amount and column is request.table.column(request.roles.amount)
    if column.kind not in kinds and not is_amount:
        message = _("Column {name} does not hold numbers, which this graph needs. Choose another, or change its type.")
        raise InputError(message.format(name=quoted(column.name)))
    return column


def _day(seconds: float) -> str:
    return iso(np.datetime64(round(seconds), "s"))[:10]


def value_text(column: Column, value: float) -> str:
    if column.kind is Kind.DATE:
        return formatting.date(_day(value))
    return formatting.exact(float(f"{value:.6g}"), grouped=False) if _holds_years(column) else formatting.number(value)


def value_axis(column: Column, values: Floats, *, logarithmic: bool | None = None) -> Axis:
    """Logarithmic where a heavy tail calls for it; or else, if it cannot be, limited to the body of the values."""
    if column.kind is Kind.DATE:
        return Axis(column.name, Scale.DATE)
    if _holds_years(column):
        return Axis(column.name, Scale.YEAR, whole_numbers=True)
    least, most, some = values.min(), values.max(), values[:: len(values) // _SAMPLED + 1]
    if logarithmic is None:
        logarithmic = bool(least >= 0 and some.max() > 0 and most > LOG_RATIO * np.median(some[some > 0]))
    if logarithmic and most > 0:
        return Axis(column.name, logarithmic=True)
    lower, upper = np.quantile(some, [0.25, 0.75])
    reach = _FENCE * (upper - lower)
    squashed = least < 0 and reach > 0 and most - least > 4 * reach
    return Axis(column.name, limits=(max(least, lower - reach), min(most, upper + reach)) if squashed else None)


def out_of_view_remark(axis: Axis, values: Floats) -> str:
    if axis.limits:
        count = np.count_nonzero((values < axis.limits[0]) | (values > axis.limits[1]))
        text = _("Values far from the rest lie beyond the axis: {count}.")
    else:
        count = np.count_nonzero((values <= 0) & axis.logarithmic)
        text = _("Values of zero or less cannot be shown on a log axis: {count}.")
    return text.format(count=formatting.exact(count)) if count else ""


def remarks(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def graph_report(
    analysis: str,
    options: Any,
    observed: Observed,
    answer: str,
    topics: Sequence[Topic],
    tables: Sequence[Table],
    notes: Iterable[Note] = (),
) -> Report:
    charts: list[Chart] = [chart for topic in topics[:_MOST_TOPICS_PRINTED] for chart in topic.charts]
    return Report(
        analysis,
        answer,
        _("That is for all sectors together.") * bool(observed.sectors),
        dump_options(options),
        warnings_first([*observed.notes, *notes]),
        tuple(tables),
        tuple(topics),
        highlights=(*charts, *(table for table in tables if table.in_summary)),
        basis=basis_of(observed.ledger),
    )


def _holds_years(column: Column) -> bool:
    return column.kind is Kind.NUMBER and are_years(column.values[:_SAMPLED])
