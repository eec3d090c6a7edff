"""A model to which terms can be applied, and the grounds that a report gives for it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Protocol

from agloss.analyses.decisions.assumptions import (
    Assumptions,
    dependence_notes,
    typed_notes,
    typed_sectors,
    with_typed_sectors,
)
from agloss.analyses.decisions.options import PricingOptions
from agloss.analyses.decisions.terms import sector_position
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Report
from agloss.analyses.loss_model.checks import Examination
from agloss.analyses.loss_model.copulas import correlations_table
from agloss.analyses.loss_model.fitting import book_notes, fit_book
from agloss.analyses.loss_model.history import PastPeriods
from agloss.analyses.loss_model.options import DEPENDENCE_KEYS, ModelOptions
from agloss.analyses.loss_model.preparation import Prepared, model_scope, prepare, resolved_options
from agloss.analyses.loss_model.storms import storms_table
from agloss.analyses.loss_model.support import Support
from agloss.analyses.loss_model.tails import simulated_tail_notes, tails_table
from agloss.analyses.loss_model.unused import engine_void
from agloss.analyses.loss_model.verdict import Judge
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.insurance.covers import Cover
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.work import Work
from agloss.experience.periods import period_ahead
from agloss.text.language import _
from agloss.text.messages import InputError
from agloss.text.names import folded


class Grounds(Protocol):
    def added_to(self, report: Report, request: Request[Any, Any], book: LossModel) -> Report:
        """With the model's notes, tables and options. `book` is cut for the covers."""

    def period(self, options: ModelOptions) -> str:
        """The period to predict, in words."""

    def draft(self, report: Report) -> Report: ...

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        """The last is complete, with any verdict."""


@dataclass(frozen=True)
class History:
    """The grounds of a model that was fitted to claims."""

    prepared: Prepared
    book: LossModel  # without any sectors that are typed in full
    examination: Examination
    judge: Judge

    def added_to(self, report: Report, request: Request[Any, Any], book: LossModel) -> Report:
        prepared, options, examination = self.prepared, request.options, self.examination
        support = Support(prepared, replace(book, sectors=book.sectors[: len(prepared.sectors)]), options)
        if len(book.sectors) > len(prepared.sectors):
            notes = [*book_notes(prepared, self.book, _without_copula(options)), *dependence_notes(book, options)]
        else:
            notes = book_notes(prepared, self.book, options)
        notes += [*typed_notes(book), *support.notes(), *simulated_tail_notes(book)]
        if options.back_test and not self.judge.request.options.back_test:
            notes += engine_void(("back_test",), _("Typed assumptions are not tested on the past."), options)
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

    def period(self, options: ModelOptions) -> str:
        period = period_ahead(self.prepared.timeline, self.prepared.next_start, options.horizon)
        return period.name or _("{0} to {1}").format(*period.bounds)

    def draft(self, report: Report) -> Report:
        return self.judge.draft(report)

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        return self.judge.stages(report, work)


@dataclass(frozen=True)
class Case:
    request: Request[Any, Any]
    book: LossModel
    grounds: Grounds
    irrelevant: frozenset[str] = frozenset()  # the codes of the model's notes that have no bearing on the question
    other_covers: tuple[Cover, ...] = ()  # that the report also shows: with their cuts, all meet the same periods

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work, sector: str | None = None) -> "Case":
        """The fit is kept for as long as only the terms change."""
        book, grounds = request.memo.get(
            "model", request.table, (model_inputs(request), sector), lambda: _modelled(request, sector, work)
        )
        return cls(request, book, grounds)

    @property
    def options(self) -> PricingOptions:
        return self.request.options

    def future(self) -> Future:
        """The levels of the simulated periods, which no terms change."""
        book, options = self.book, self.options
        draw = partial(book.outlook.future, book.sectors, options.periods, options.seed)
        return self.request.memo.get("future", self.request.table, (model_inputs(self.request), book.names), draw)

    def with_options(self, **used: Any) -> "Case":
        """So that the report's options hold what was proposed for those left open."""
        return replace(self, request=replace(self.request, options=replace(self.options, **used)))

    def draft(self, report: Report, book: LossModel, pending: str) -> Report:
        return replace(self.grounds.draft(self._grounded(report, book)), pending=pending)

    def finished(self, report: Report, book: LossModel, work: Work) -> Iterator[Report]:
        return self.grounds.stages(self._grounded(report, book), work)

    def _grounded(self, report: Report, book: LossModel) -> Report:
        report = self.grounds.added_to(report, self.request, book)
        notes = tuple(note for note in report.notes if note.code not in self.irrelevant)
        return replace(
            report, notes=notes, remedies=tuple(each for each in report.remedies if each.note not in self.irrelevant)
        )


def model_inputs(request: Request[Any, Any]) -> object:
    """All that a fit depends on, beside the claims."""
    options = request.options
    shared = [getattr(options, each.name) for each in fields(ModelOptions)]
    return shared, options.frequency, options.severity, set(options.named_sectors), request.roles, dict(request.sectors)


def _modelled(request: Request[Any, Any], sector: str | None, work: Work) -> tuple[LossModel, Grounds]:
    options, typed = request.options, typed_sectors(request)
    is_all_typed = not request.has_claims or bool(options.frequency and options.severity and not request.sectors)
    if sector is not None and (not request.has_claims or folded(sector) in {folded(name or "") for name in typed}):
        name = list(typed)[sector_position(sector, list(typed))]
        typed, is_all_typed = {name: typed[name]}, True
    if is_all_typed:
        return with_typed_sectors(None, typed, options, work), Assumptions()

    own = {name: each for name, each in request.sectors.items() if name not in typed}
    typed = typed if sector is None else {}
    prepared = _prepared(request, own, sector, work.part(0, 0.4))
    request = replace(request, sectors=own, options=_without_copula(options) if typed else options)
    kept = [
        each.name for each in prepared.sectors if folded(each.name or "") not in {folded(name or "") for name in typed}
    ]
    if not kept:
        return with_typed_sectors(None, typed, options, work), Assumptions()
    prepared = prepared.only(kept)
    if typed or any(each.data.has_typed_part for each in prepared.sectors):
        if request.roles.event:
            message = _(
                "Typed assumptions cannot be joined to past events. Take the event role off, and give a correlation."
            )
            raise InputError(message)
        request = replace(request, options=replace(request.options, back_test=False))
    fitted = fit_book(prepared, request.options, work.part(0.4, 0.9))
    examination = Examination(request, prepared, fitted, work.part(0.9, 1))
    book = with_typed_sectors(fitted, typed, options, work) if typed else fitted
    return book, History(prepared, fitted, examination, Judge(request, prepared, examination))


def _prepared(request: Request[Any, Any], own: Mapping[str, Any], sector: str | None, work: Work) -> Prepared:
    """`own` has the options of the sectors that are not typed in full. The others need not be in the file."""
    options = request.options
    if options.frequency and sector is None and request.roles.sector:
        if request.sectors or options.named_sectors:
            message = _("One frequency cannot be shared out among sectors. Give each its own, in the sectors' options.")
            raise InputError(message)
        request = replace(request, roles=replace(request.roles, sector=None))
    scope = model_scope(request)
    prepared = prepare(replace(request, sectors=own), work, scope=scope)
    if sector is None:
        return prepared
    return replace(
        prepared, sectors=(prepared.sectors[sector_position(sector, [each.name for each in prepared.sectors])],)
    )


def _without_copula(options: ModelOptions) -> ModelOptions:
    """For the sectors that are fitted, where a copula is to join them to others that are typed."""
    return replace(options, **{key: getattr(ModelOptions, key) for key in DEPENDENCE_KEYS})
