"""A frequency and a severity that were typed: sectors with no history, and what a report says of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from agloss.analyses.decisions.options import AssumptionOptions
from agloss.analyses.fitting.typed import describe
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.options import dump_options, given_options
from agloss.analyses.framework.report import Report
from agloss.analyses.loss_model.copulas import copula_notes, copula_spec, correlations_table
from agloss.analyses.loss_model.options import DEPENDENCE_KEYS, ModelOptions
from agloss.analyses.loss_model.preparation import own_options
from agloss.analyses.loss_model.tails import moment_notes, simulated_tail_notes
from agloss.analyses.loss_model.unused import Void, copula_voids, void_notes
from agloss.analyses.presentation.wording import warnings_first, word_finding
from agloss.core.estimation.summary import Levels
from agloss.core.fitting.distributions import mean_count
from agloss.core.fitting.model import Model
from agloss.core.model.dependence.dependence import Independent
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.stationary import Stationary
from agloss.core.model.sector import SectorModel, typed_sector
from agloss.core.model.severity.typed import TypedSeverity
from agloss.core.model.storms.storms import Storms
from agloss.core.work import Work
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info
from agloss.text.sectors import by_sector, in_sector

# The options of a model that need no history.
_WITHOUT_HISTORY = {"horizon", "periods", "seed", "max_claim", "percentiles", "engine", "next_premium", "in_format"}


def typed_sectors(request: Request[Any, Any]) -> Mapping[str | None, ModelOptions]:
    """Those with both a frequency and a severity, by name. With no claims, there can be no others."""
    names: list[str | None] = [*request.sectors] or [None]
    own = {name: own_options(request, name) for name in names}
    typed = {name: each for name, each in own.items() if each.typed_frequency and each.typed_severity}
    if not request.has_claims and (lacking := [name for name in own if name not in typed]):
        message = _(
            "There are no claims to fit to. Open a claim file, or type both the frequency and the severity{place}."
        )
        raise InputError(message.format(place=in_sector(lacking[0])))
    return typed


def with_typed_sectors(
    book: LossModel | None, typed: Mapping[str | None, ModelOptions], options: AssumptionOptions, work: Work
) -> LossModel:
    """They follow any that were fitted, and are independent of them unless there is a copula."""
    book = book or LossModel((), Levels.of(options.percentiles), Independent(), Stationary(), Storms())
    book = replace(book, sectors=(*book.sectors, *(_sector(name, own, work) for name, own in typed.items())))
    copula = copula_spec(book.names, options)
    return replace(book, dependence=copula.fit(book.sectors, options.seed, work)) if copula else book


def _sector(name: str | None, options: ModelOptions, work: Work) -> SectorModel:
    frequency, severity = options.typed_frequency, options.typed_severity
    assert frequency and severity
    if mean_count(frequency)[0] <= MOST_CLAIMS_IN_PERIOD:
        sector = typed_sector(name, frequency, severity, work)
        if 1e-40 < sector.amounts.distribution.mean[0] < 1e40:
            return sector
    raise InputError(_("The claims are too many, too large or too small to compute with. Check the parameters."))


def typed_notes(book: LossModel) -> list[Note]:
    return by_sector((sector.data.name, note) for sector in book.sectors for note in _notes(sector))


def _notes(sector: SectorModel) -> Iterator[Note]:
    data, floor, sentences = sector.data, sector.fitted.estimate.floor, []
    if data.typed_frequency:
        text = _("The number of claims in the period is as typed: {model}.")
        sentences.append(text.format(model=describe(data.typed_frequency, formatting.number)))
    if isinstance(data.severity, TypedSeverity):
        given = data.severity.given
        model = describe(given, formatting.number) if isinstance(given, Model) else _("as in the table given")
        sentences.append(_("A claim's amount is as typed: {model}.").format(model=model))
    if sentences and floor > 0:
        text = _("It is taken to be of the claims above {amount}, like the file.")
        sentences.append(text.format(amount=formatting.exact(floor)))
    if sentences:
        sentences.append(_("Typed parameters are taken as known, and are not tested on the past."))
        yield info("typed", " ".join(sentences))
    if sector.is_typed:
        yield from map(word_finding, sector.findings)
        yield from moment_notes(sector)


def dependence_notes(book: LossModel, options: ModelOptions) -> list[Note]:
    notes = [*copula_notes(book, options), *void_notes(copula_voids(book, options), options)]
    if len(book.sectors) > 1 and book.dependence.is_independent:
        notes.append(info("typed-independent", _("A sector that is typed in full is independent of the others.")))
    return notes


@dataclass(frozen=True)
class Assumptions:
    """The grounds of a model that was typed in full. With nothing to check it against, it gets no verdict."""

    def added_to(self, report: Report, request: Request[Any, Any], book: LossModel) -> Report:
        options: ModelOptions = request.options
        keys = tuple(
            each.name for each in fields(ModelOptions) if each.name not in {*_WITHOUT_HISTORY, *DEPENDENCE_KEYS}
        )
        notes = [*report.notes, *typed_notes(book), *dependence_notes(book, options)]
        notes += simulated_tail_notes(book)
        if report.basis is None:
            notes += void_notes([Void(keys, _("The frequency and the severity are both typed."))], options)
        if request.has_claims and report.basis is None:
            notes.append(info("claims-unused", _("All that is needed is typed, so the file's claims play no part.")))
        given = {name: given_options(own) for name, own in request.sectors.items()}
        return replace(
            report,
            options=dump_options(options) | ({"sectors": given} if given else {}) | dict(report.options),
            notes=warnings_first(notes),
            tables=(*report.tables, correlations_table(book, None)),
        )

    def period(self, options: ModelOptions) -> str:
        return options.horizon.next

    def draft(self, report: Report) -> Report:
        return report

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        yield report
