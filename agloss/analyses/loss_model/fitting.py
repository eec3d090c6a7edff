"""The fitted book that the loss model and the decisions are computed from, with what must be said about it."""

from collections.abc import Iterator

import numpy as np

from agloss.analyses.loss_model.fitted_models import fitted_notes
from agloss.analyses.loss_model.options import ModelOptions, OutlookKind
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.analyses.loss_model.tails import tail_notes
from agloss.analyses.loss_model.unused import unused_notes
from agloss.analyses.presentation.samples import coverage_notes
from agloss.analyses.presentation.wording import word_finding
from agloss.core.estimation.diagnosis import heavy_tail
from agloss.core.estimation.summary import Levels
from agloss.core.model.dependence.events import shared_claims
from agloss.core.model.fitting import ModelSpec, fit
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.adaptive import FEWEST_PERIODS, Adaptive, fit_adaptive
from agloss.core.model.outlook.stationary import fit_stationary
from agloss.core.model.sector import SectorModel
from agloss.core.work import Work
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, warning
from agloss.text.sectors import by_sector

# An event whose claims are spread over more of a year than this is more likely a kind of event.
_LONGEST_EVENT = 0.25
_OUTLOOKS = {OutlookKind.STATIONARY: fit_stationary, OutlookKind.ADAPTIVE: fit_adaptive}


def model_spec(prepared: Prepared, options: ModelOptions) -> ModelSpec:
    return ModelSpec(Levels.of(options.percentiles), options.seed, prepared.next_start, _OUTLOOKS[options.outlook])


def fit_book(prepared: Prepared, options: ModelOptions, work: Work) -> LossModel:
    book = fit([sector.data for sector in prepared.sectors], model_spec(prepared, options), work)
    if book.expected_claims > MOST_CLAIMS_IN_PERIOD:
        message = _(
            "With the hidden ones, a period has {size} claims, over the limit of {limit}. Check the deductibles."
        )
        size, limit = formatting.number(book.expected_claims, 3), formatting.exact(MOST_CLAIMS_IN_PERIOD)
        raise InputError(message.format(size=size, limit=limit))
    return book


def book_notes(prepared: Prepared, book: LossModel, options: ModelOptions) -> list[Note]:
    sector_notes = [
        (sector.name, note)
        for sector, model in zip(prepared.sectors, book.sectors, strict=True)
        for note in (
            *_sector_notes(model, options, book),
            *_growth_notes(sector),
            *tail_notes(sector, model),
            *fitted_notes(sector, model, book),
        )
    ]
    return [
        *prepared.notes,
        *_truncation_notes(book),
        *by_sector(sector_notes),
        *_event_notes(prepared, book),
        *_outlook_notes(prepared, book),
        *unused_notes(prepared, book, options),
        _assumption_note(prepared, book),
    ]


def _sector_notes(model: SectorModel, options: ModelOptions, book: LossModel) -> Iterator[Note]:
    yield from map(word_finding, model.findings)
    if options.bootstrap and book.outlook.is_stationary and not model.amounts.has_long_tail:
        yield from map(word_finding, heavy_tail(model.fitted))
    yield from coverage_notes(model.fitted.estimate)
    if model.data.horizon > 2 * model.data.history.length:
        text = _("The period to predict is over twice as long as the history, so it rests on very little.")
        yield warning("short-history", text)


def _growth_notes(sector: PreparedSector) -> Iterator[Note]:
    data = sector.data
    if sector.has_growth:
        text = _("The exposure of the period to predict is {times} times the history's average.")
        yield info(
            "exposure", text.format(times=formatting.number(data.history.length / data.history.exposed_length, 3))
        )
    if data.unindexed is not None and data.unindexed.any():
        text = _("Amounts, deductibles and limits are in the money of the period to predict: {change} in all.")
        yield info(
            "inflation", text.format(change=formatting.change(data.sample.values.sum() / data.unindexed.sum() - 1))
        )
    options = sector.options
    if data.history.year is None and (options.exposure_growth or options.inflation or options.next_inflation):
        yield info("rates-per-period", _("The times are plain numbers, so a yearly rate was taken as one per horizon."))


def _truncation_notes(book: LossModel) -> Iterator[Note]:
    recorded = sum(model.expected_claims * model.recorded_share for model in book.sectors)
    everything = book.expected_claims
    if recorded < everything * (1 - 1e-9):
        text = _(
            "Truncation kept some claims out of the file: it shows about {recorded} a period, out of an estimated "
            "{everything} (α = {share}). The prediction is for all of them, before any deductible. "
            "It assumes that the size of a claim does not depend on its truncation point."
        )
        numbers = {"recorded": recorded, "everything": everything, "share": recorded / everything}
        level = warning if recorded < 0.9 * everything else info
        yield level(
            "truncation-corrected",
            text.format_map({key: formatting.number(value, 3) for key, value in numbers.items()}),
        )


def _event_notes(prepared: Prepared, book: LossModel) -> Iterator[Note]:
    if prepared.sectors[0].data.events is None:
        return
    if book.dependence.is_independent:
        yield info("events", _("No two claims share an event, so the event column changes nothing."))
        return
    text = _(
        "{count} claims are in an event with others. The figures for all claims together keep those together; "
        "a sector's own figures take its claims one by one."
    )
    yield info("events", text.format(count=formatting.exact(shared_claims(book.sectors))))
    datas = [sector.data for sector in prepared.sectors]
    events = np.concatenate([data.events for data in datas if data.events is not None])
    times = np.concatenate([data.history.start + data.history.times for data in datas])
    firsts = np.full(events.max() + 1, np.inf)
    np.minimum.at(firsts, events, times)
    late = np.mean(times - firsts[events] > max(_LONGEST_EVENT * (datas[0].history.year or datas[0].horizon), 1))
    if late > 0.01:
        text = _(
            "{share} of the claims came months after their event began, yet are taken to come together with it. "
            "Check that the event column names single events, not kinds of event."
        )
        yield warning("long-events", text.format(share=formatting.percent(late)))


def _outlook_notes(prepared: Prepared, book: LossModel) -> Iterator[Note]:
    if not isinstance(book.outlook, Adaptive):
        return
    text = _(
        "The adaptive outlook follows the claim rate and the size of claims over {periods} past periods. Its ranges "
        "include the doubt about their next level, so there are no separate confidence intervals. It is simulated, "
        "whatever the engine."
    )
    yield info("adaptive", text.format(periods=book.outlook.periods))
    if book.outlook.periods < 2 * FEWEST_PERIODS:
        yield info("outlook-short", _("So few periods say little about how far the level moves; the prior says more."))
    sparse = [
        sector.name or "" for sector, own in zip(prepared.sectors, book.outlook.departures, strict=True) if not own
    ]
    if sparse and len(book.sectors) > 1:
        text = _("These sectors have too few claims for a level of their own, and move with the book: {sectors}.")
        yield info("outlook-sparse", text.format(sectors=listed(sparse)))


def _assumption_note(prepared: Prepared, book: LossModel) -> Note:
    lacking = [
        word
        for word, is_allowed_for in (
            (_("growth"), any(sector.has_growth for sector in prepared.sectors)),
            (_("inflation"), any(sector.data.unindexed is not None for sector in book.sectors)),
            (_("season"), False),
        )
        if not is_allowed_for
    ]
    text = _("The prediction assumes that the future is like the history, with no allowance for: {things}.")
    if not book.outlook.is_stationary:
        text = _("The prediction starts from the history's latest level, with no further allowance for: {things}.")
    text = text.format(things=", ".join(lacking))
    if len(book.sectors) > 1 and book.dependence.is_independent and book.outlook.is_stationary:
        text += " " + _("It also takes the sectors to be independent of one another.")
    return info("assumptions", text)
