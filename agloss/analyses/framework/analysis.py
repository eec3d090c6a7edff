"""What an analysis is, and how one is run."""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from threadpoolctl import threadpool_limits

from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import WholeNumber
from agloss.analyses.framework.memo import Memo
from agloss.analyses.framework.record import data_record, make_record, option_settings
from agloss.analyses.framework.report import Report
from agloss.core.work import Work
from agloss.data.claims.claims import Claims
from agloss.data.claims.delays import extract_delays
from agloss.data.claims.extraction import extract_claims
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.table import ClaimTable
from agloss.experience.experience import Experience, Scope
from agloss.experience.preparation import prepare_experience
from agloss.experience.valuation import Valuation
from agloss.experience.windows import Ends
from agloss.text.language import _, current_language
from agloss.text.messages import InputError
from agloss.text.names import folded

Options = TypeVar("Options")
Overrides = TypeVar("Overrides", bound=SampleOverrides)

# Python's own share of the work stops more threads from helping.
_MOST_DEFAULT_THREADS = 8


class Menu(Enum):
    GRAPHS = auto()
    DESCRIPTIVE = auto()
    LOSS_MODELS = auto()
    DECISIONS = auto()
    QUESTIONS = auto()  # those asked most, which stand in the menu itself
    RATING = auto()
    EXTREMES = auto()
    FITTING = auto()
    RESERVES = auto()


@dataclass(frozen=True)
class Request(Generic[Options, Overrides]):
    table: ClaimTable
    roles: Roles
    options: Options
    sectors: Mapping[str, Overrides] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo, compare=False)

    @property
    def has_claims(self) -> bool:
        return len(self.table) > 0 or self.table.source.path is not None

    @property
    def sector_roles(self) -> dict[str, Roles]:
        return {name: own.applied_to(self.roles) for name, own in self.sectors.items()}

    def overrides(self, sector: str | None) -> Overrides | None:
        return next((own for name, own in self.sectors.items() if folded(name) == folded(sector or "")), None)

    def claims(self, work: Work, *, with_times: bool) -> Claims:
        return extract_claims(self.table, self.roles, self.sector_roles, work, with_times=with_times)

    def experience(self, scope: Scope, work: Work) -> Experience:
        return prepare_experience(self.table, self.roles, self.sector_roles, scope, work)

    def valuation(self, wanted: list[Role], work: Work, *, needs_amounts: bool = True) -> Valuation:
        """Of the first of the dates wanted, for options that have a valuation date and a history's two ends."""
        options: Any = self.options
        file = extract_delays(
            self.table,
            self.roles,
            self.sector_roles,
            wanted,
            work,
            needs_amounts=needs_amounts,
            valued_on=options.valuation_date,
        )
        return Valuation.at(file, options.valuation_date, Ends(options.observed_from, options.observed_to))


@dataclass(frozen=True)
class Analysis:
    """`run` yields ever fuller reports; the last is complete."""

    name: str
    title: str
    menu: Menu
    options: type
    sector_options: type[SampleOverrides] | None
    run: Callable[[Request[Any, Any], Work], Iterator[Report]]
    topic: str  # a page of the manual, and perhaps a heading on it
    periods: Callable[[Request[Any, Any], Work], ClaimTable] | None = None  # the simulated ones
    needs_claims: bool = True  # false for one that can also work from typed numbers
    compare: Callable[[Report, Report], Report] | None = None  # two of its results, side by side

    def reports(self, request: Request[Any, Any], work: Work) -> Iterator[Report]:
        """Those of `run`, each with its record."""
        for report in map(_with_its_basis, self.run(request, work)):
            data = data_record(request.table, request.roles, report.rows_used) if report.rows_used else None
            options = option_settings(request.options, report.options, request.sectors)
            records, currency = (make_record(_(self.title), data, options),), request.roles.currency or ""
            yield replace(report, title=_(self.title), records=records, currency=currency, language=current_language())


def _with_its_basis(report: Report) -> Report:
    if report.basis is None:
        return report
    basis, remedies = report.basis, {each.label: each for each in (*report.basis.remedies, *report.remedies)}
    return replace(
        report,
        tables=(*report.tables, basis.reconciliation),
        highlights=(*report.highlights, basis.reconciliation),
        rows_used=basis.rows_used,
        remedies=tuple(remedies.values()),
    )


def checked_threads(threads: Any) -> int | None:
    try:
        return None if threads is None else WholeNumber(1, 1024).parse(threads)
    except InputError as error:
        message = _("The number of threads cannot be {value}. {remedy}")
        raise InputError(message.format(value=threads, remedy=error)) from None


@contextmanager
def threaded_work(callback: Callable[[float], None], threads: int | None = None) -> Iterator[Work]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # BLAS's own threads would fight ours, and their number would change the last digits.
    with threadpool_limits(1), ThreadPoolExecutor(threads or min(cores, _MOST_DEFAULT_THREADS), "agloss") as executor:
        yield Work(executor, callback)
