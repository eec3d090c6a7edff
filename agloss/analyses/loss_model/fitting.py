"""The fitted book that the loss model and the decisions are computed from, with what must be said about it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from agloss.analyses.loss_model.copulas import copula_notes, copula_spec
from agloss.analyses.loss_model.fitted_models import fitted_notes
from agloss.analyses.loss_model.options import ModelOptions, OutlookKind, TailKind
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.analyses.loss_model.storms import storm_notes
from agloss.analyses.loss_model.tails import tail_notes
from agloss.analyses.loss_model.unused import unused_notes
from agloss.analyses.presentation.samples import coverage_notes
from agloss.analyses.presentation.wording import word_finding
from agloss.core.estimation.diagnosis import heavy_tail
from agloss.core.estimation.summary import Levels
from agloss.core.findings import Code, Finding
from agloss.core.model.dependence.events import shared_claims
from agloss.core.model.dependence.shared_events import fit_shared_events
from agloss.core.model.fitting import ModelSpec, fit
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.adaptive import FEWEST_PERIODS, Adaptive, fit_adaptive
from agloss.core.model.outlook.level import DRIFTING_PRIOR, PLAIN_PRIOR
from agloss.core.model.outlook.stationary import fit_stationary
from agloss.core.model.sector import SectorModel
from agloss.core.model.storms.storms import no_storms, split_off_storms
from agloss.core.work import Work
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, info, listed, warning
from agloss.text.sectors import by_sector

# An event whose claims are spread over more of a year than this is more likely a kind of event.
_LONGEST_EVENT = 0.25
_VERY_FEW_CLAIMS = 10
# A sector with less of the expected cost than this cannot put the whole in doubt.
_MINOR_SHARE = 0.1


def model_spec(prepared: Prepared, options: ModelOptions) -> ModelSpec:
    """The Bayesian tail brings its own prior for the level, so that studies without it keep their figures."""
    prior = DRIFTING_PRIOR if options.tail is TailKind.BAYESIAN else PLAIN_PRIOR
    copula = copula_spec([sector.name for sector in prepared.sectors], options)
    return ModelSpec(
        Levels.of(options.percentiles),
        options.seed,
        prepared.next_start,
        partial(fit_adaptive, prior=prior) if options.outlook is OutlookKind.ADAPTIVE else fit_stationary,
        dependence=copula.fit if copula else fit_shared_events,
        storms=split_off_storms if options.same_day_events else no_storms,
    )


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
        *copula_notes(book, options),
        *storm_notes(prepared, book.storms),
        *_outlook_notes(prepared, book),
        *_few_claims_notes(prepared),
        *unused_notes(prepared, book, options),
        _assumption_note(prepared, book, options),
    ]


def _sector_notes(model: SectorModel, options: ModelOptions, book: LossModel) -> Iterator[Note]:
    for found in model.findings:
        note = word_finding(found)
        yield replace(note, level="info") if _is_allowed_for(found, model, book) else note
    if options.bootstrap and book.outlook.is_stationary and not model.amounts.has_long_tail:
        yield from map(word_finding, heavy_tail(model.fitted))
    yield from coverage_notes(model.fitted.estimate)
    if model.data.horizon > 2 * model.data.history.length:
        text = _("The period to predict is over twice as long as the history, so it rests on very little.")
        yield warning("short-history", text)


def _is_allowed_for(found: Finding, model: SectorModel, book: LossModel) -> bool:
    if found.code in (Code.FEW_PERIODS, Code.FEW_GAPS):
        return not book.outlook.is_stationary
    if found.code is Code.FEW_CLAIMS:
        is_minor = model.expected_cost < _MINOR_SHARE * sum(each.expected_cost for each in book.sectors)
        return book.is_predictive and (is_minor or bool(model.severity.predictive))
    return False


def _few_claims_notes(prepared: Prepared) -> Iterator[Note]:
    if (count := sum(len(sector.data.sample) for sector in prepared.sectors)) < _VERY_FEW_CLAIMS:
        text = ngettext(
            "The whole forecast rests on {count} claim. Add the claims of earlier years, or of a like business.",
            "The whole forecast rests on {count} claims. Add the claims of earlier years, or of a like business.",
            count,
        )
        yield warning("very-few-claims", text.format(count=count))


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
        # A predictive model's replicates and ranges allow for the correction, until it is most of the answer.
        level = warning if recorded < (0.5 if book.is_predictive else 0.9) * everything else info
        yield level(
            "truncation-corrected",
            text.format_map({key: formatting.number(value, 3) for key, value in numbers.items()}),
        )


def _event_notes(prepared: Prepared, book: LossModel) -> Iterator[Note]:
    if prepared.sectors[0].data.events is None or not book.has_exact_whole:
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
        "The adaptive outlook follows the claim rate and the size of claims over past periods ({periods} here). Its "
        "percentiles include the doubt about their next level, so they need no confidence intervals."
    )
    yield info("adaptive", text.format(periods=book.outlook.periods))
    history = max((sector.data.history for sector in prepared.sectors), key=lambda each: each.length)
    if history.length < 1.75 * min(history.year or np.inf, prepared.sectors[0].data.horizon):
        text = _(
            "The history is shorter than two such periods, so it cannot show how far one differs from the next. "
            "The range assumes what is usual in other books. Add earlier claims if you can."
        )
        yield warning("outlook-short", text)
    elif book.outlook.periods < 2 * FEWEST_PERIODS:
        yield info("outlook-short", _("So few periods say little about how far the level moves; the prior says more."))
    sparse = [
        sector.name or "" for sector, own in zip(prepared.sectors, book.outlook.departures, strict=True) if not own
    ]
    if sparse and len(book.sectors) > 1:
        text = _("These sectors have too few claims for a level of their own, and move with the book: {sectors}.")
        yield info("outlook-sparse", text.format(sectors=listed(sparse)))


def _assumption_note(prepared: Prepared, book: LossModel, options: ModelOptions) -> Note:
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
    if not book.outlook.is_stationary and options.tail is TailKind.BAYESIAN:
        text = _("The prediction follows the history's level and any trend, with no further allowance for: {things}.")
    text = text.format(things=", ".join(lacking))
    if len(book.sectors) > 1 and book.dependence.is_independent and book.outlook.is_stationary:
        text += " " + _("It also takes the sectors to be independent of one another.")
    return info("assumptions", text)
