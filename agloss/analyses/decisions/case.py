"""A model to which terms can be applied, and the grounds that a report gives for it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol

from agloss.analyses.decisions.options import PricingOptions
from agloss.analyses.decisions.terms import sector_position
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Report
from agloss.analyses.loss_model.checks import Examination
from agloss.analyses.loss_model.copulas import correlations_table
from agloss.analyses.loss_model.fitting import book_notes, fit_book
from agloss.analyses.loss_model.history import PastPeriods
from agloss.analyses.loss_model.options import ModelOptions
from agloss.analyses.loss_model.preparation import Prepared, prepare, resolved_options
from agloss.analyses.loss_model.storms import storms_table
from agloss.analyses.loss_model.support import Support
from agloss.analyses.loss_model.tails import simulated_tail_notes, tails_table
from agloss.analyses.loss_model.verdict import Judge
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work
from agloss.text.messages import Note


class Grounds(Protocol):
    def added_to(self, report: Report, request: Request[Any, Any], book: LossModel) -> Report:
        """With the model's notes, tables and options. `book` is cut for the covers."""

    def draft(self, report: Report) -> Report: ...

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        """The last is complete, with any verdict."""


@dataclass(frozen=True)
class History:
    """The grounds of a model that was fitted to claims."""

    prepared: Prepared
    book: LossModel
    examination: Examination
    judge: Judge

    def added_to(self, report: Report, request: Request[Any, Any], book: LossModel) -> Report:
        prepared, options, examination = self.prepared, request.options, self.examination
        support = Support(prepared, book, options)
        notes: list[Note] = [*book_notes(prepared, self.book, options), *support.notes(), *simulated_tail_notes(book)]
        tables = (
            tails_table(prepared, self.book),
            storms_table(self.book.storms),
            correlations_table(book, PastPeriods(prepared, options.horizon).by_sector()),
            examination.table(),
        )
        return replace(
            report,
            options=resolved_options(request, prepared) | dict(report.options),
            notes=warnings_first([*report.notes, *notes, *examination.notes()]),
            tables=(*report.tables, *tables),
            basis=prepared.basis(self.book),
            remedies=(*report.remedies, *examination.remedies(), *support.remedies()),
        )

    def draft(self, report: Report) -> Report:
        return self.judge.draft(report)

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        return self.judge.stages(report, work)


@dataclass(frozen=True)
class Case:
    request: Request[Any, Any]
    book: LossModel
    grounds: Grounds

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work, sector: str | None = None) -> "Case":
        """The fit is kept for as long as only the terms change."""
        book, grounds = request.memo.get(
            "model", request.table, (model_inputs(request), sector), lambda: _fitted(request, sector, work)
        )
        return cls(request, book, grounds)

    @property
    def options(self) -> PricingOptions:
        return self.request.options

    def with_options(self, **used: Any) -> "Case":
        """So that the report's options hold what was proposed for those left open."""
        return replace(self, request=replace(self.request, options=replace(self.options, **used)))

    def draft(self, report: Report, book: LossModel, pending: str) -> Report:
        return replace(self.grounds.draft(self.grounds.added_to(report, self.request, book)), pending=pending)

    def finished(self, report: Report, book: LossModel, work: Work) -> Iterator[Report]:
        return self.grounds.stages(self.grounds.added_to(report, self.request, book), work)


def model_inputs(request: Request[Any, Any]) -> object:
    """All that a fit depends on, beside the claims."""
    options = request.options
    shared = [getattr(options, each.name) for each in fields(ModelOptions)]
    return shared, set(options.named_sectors), request.roles, dict(request.sectors)


def _fitted(request: Request[Any, Any], sector: str | None, work: Work) -> tuple[LossModel, Grounds]:
    prepared = prepare(request, work.part(0, 0.4))
    if sector is not None:
        position = sector_position(sector, [each.name for each in prepared.sectors])
        prepared = replace(prepared, sectors=(prepared.sectors[position],))
    book = fit_book(prepared, request.options, work.part(0.4, 0.9))
    examination = Examination(request, prepared, book, work.part(0.9, 1))
    return book, History(prepared, book, examination, Judge(request, prepared, examination))
