"""The options that were set but have no bearing on the figures, because another option makes them void."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from agloss.analyses.fitting.fields import NO_MODEL
from agloss.analyses.framework.development_options import Developing
from agloss.analyses.framework.options import default_of, specs
from agloss.analyses.loss_model.options import DEPENDENCE_KEYS, CopulaKind, Engine, ModelOptions, OutlookKind, TailKind
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.model.dependence.correlation import is_possible
from agloss.core.model.frequency.arrivals import ArrivalMethod
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.adaptive import FEWEST_CLAIMS, FEWEST_PERIODS
from agloss.core.model.outlook.moving_future import has_coarse_dates
from agloss.core.model.sector import SectorModel
from agloss.core.model.storms.storms import can_have_storms
from agloss.text.language import N_, _
from agloss.text.messages import Note, listed
from agloss.text.sectors import for_sectors

_OWN_SEVERITY = N_("The fitted severity takes the place of the kernel estimate, and has its own tail.")


@dataclass(frozen=True)
class Void:
    keys: tuple[str, ...]
    reason: str
    is_of_the_model: bool = True  # as against how it is computed, which is no cause for a warning
    former_code: str = ""
    always: bool = False  # whether it must be said of a default too

    def note(self, options: ModelOptions, sectors: list[str]) -> Note:
        names = [f"{_(specs(options)[key].label)} ({key})" for key in self.keys]
        text = _("Not used: {options}. {reason}").format(options=listed(names), reason=self.reason)
        text = for_sectors(text, sectors)
        return Note("warning" if self.is_of_the_model else "info", "option-unused", text, self.former_code)

    def among(self, options: ModelOptions) -> "Void":
        """With only those that were set."""
        known = [key for key in self.keys if key in specs(options)]
        return replace(
            self, keys=tuple(key for key in known if self.always or getattr(options, key) != default_of(options, key))
        )


def unused_notes(prepared: Prepared, book: LossModel, options: ModelOptions) -> list[Note]:
    of_fits = [
        (sector, void)
        for sector, model in zip(prepared.sectors, book.sectors, strict=True)
        for void in _of_a_fit(sector.options, model, book)
    ]
    voids = [
        *_of_the_whole(prepared, book, options),
        *copula_voids(book, options),
        *_of_premiums(prepared, options),
        *_of_development(prepared, options),
    ]
    return [*void_notes(voids, options), *unused_in_sectors(prepared, of_fits)]


def unused_in_sectors(prepared: Prepared, more: Iterable[tuple[PreparedSector, Void]] = ()) -> list[Note]:
    """Those that can be told before anything is fitted, and any `more`."""
    sectors: dict[Void, list[str]] = {}
    for sector, void in [*((each, void) for each in prepared.sectors for void in _of_a_sector(each.options)), *more]:
        sectors.setdefault(void.among(sector.options), []).append(sector.name or "")
    return [
        void.note(prepared.sectors[0].options, names if len(names) < len(prepared.sectors) else [])
        for void, names in sectors.items()
        if void.keys
    ]


def void_notes(voids: Iterable[Void], options: Any) -> list[Note]:
    """For those of their options that were set."""
    return [own.note(options, []) for void in voids if (own := void.among(options)).keys]


def engine_void(keys: tuple[str, ...], reason: str, options: ModelOptions, former_code: str = "") -> Iterator[Note]:
    """For an analysis to add what its own engines leave unused."""
    yield from void_notes([Void(keys, reason, is_of_the_model=False, former_code=former_code)], options)


def _of_the_whole(prepared: Prepared, book: LossModel, options: ModelOptions) -> Iterator[Void]:
    if options.same_day_events and not book.storms.runs:
        reason = _("No day's claims stand out as an event.")
        if not can_have_storms(prepared.sectors[0].data):
            reason = _("It needs claims that are dated by the day, with no column of events.")
        yield Void(("same_day_events",), reason, is_of_the_model=False)
    if not (book.outlook.is_stationary or options.replicates_moving_means):
        reason = _("The adaptive outlook is always simulated, and its ranges already hold the parameter variance.")
        yield Void(("engine", "bootstrap", "confidence", "bootstrap_periods"), reason, is_of_the_model=False)
        return
    if not options.bootstrap:
        reason = _("With no replicates there are no confidence intervals.")
        yield Void(("confidence", "bootstrap_periods"), reason, is_of_the_model=False)
    if not book.outlook.is_stationary:
        reason = _("The adaptive outlook is always simulated, and its replicates never are.")
        yield Void(("engine", "bootstrap_periods") if options.bootstrap else ("engine",), reason, is_of_the_model=False)
        return
    if options.outlook is OutlookKind.ADAPTIVE:
        reason = _(
            "The history is too short or too sparse for the adaptive outlook, which needs {periods} periods with "
            "{claims} claims in each on average. The figures are those of the stationary outlook."
        ).format(periods=FEWEST_PERIODS, claims=FEWEST_CLAIMS)
        yield Void(("outlook",), reason, former_code="outlook-too-short", always=True)
    if not options.premiums and not any(
        each.data.history.exposure or each.data.unindexed is not None for each in prepared.sectors
    ):
        yield Void(("predict_from",), _("With no growth, inflation or adaptive outlook, every period is alike."))
    if options.bootstrap and options.engine is not Engine.MONTE_CARLO:
        yield Void(("bootstrap_periods",), _("The replicates are solved exactly."), is_of_the_model=False)


def copula_voids(book: LossModel, options: ModelOptions) -> Iterator[Void]:
    """What the dependence between the book's sectors leaves unused."""
    if len(book.sectors) == 1:
        yield Void(DEPENDENCE_KEYS, _("There is only one sector."))
    elif options.copula is CopulaKind.NONE:
        yield Void(DEPENDENCE_KEYS[1:], _("They apply to a copula. Choose one."))
    elif options.copula is CopulaKind.GAUSSIAN:
        yield Void(("degrees_of_freedom",), _("They apply to the t copula."))
    names = [sector.data.name or "" for sector in book.sectors]
    if not book.has_exact_whole and options.correlation and is_possible(options.correlation.among(names)):
        yield Void(("mend_correlation",), _("The correlations need no mending."), is_of_the_model=False)


def _of_premiums(prepared: Prepared, options: ModelOptions) -> Iterator[Void]:
    if not options.premiums:
        yield Void(("rate_changes",), _("They apply to a premium table. Give one."))
    if not (options.gives_loss_ratio or any(each.options.measure_of_exposure.is_premium for each in prepared.sectors)):
        yield Void(("premiums", "next_premium"), _("Here premiums serve only to measure the exposure."))
    elif options.premiums and options.next_premium and not options.measure_of_exposure.is_premium:
        yield Void(("premiums", "rate_changes"), _("The exposure and the next period's premium are both given."))


def _of_development(prepared: Prepared, options: ModelOptions) -> Iterator[Void]:
    book = prepared.experience.book
    if prepared.experience.development is None and not (book and (book.arrival or book.is_open is not None)):
        reason = _("The file has no valuations and no dates of report to show how claims develop.")
        yield Void(("development",), reason, is_of_the_model=False)
        if options.development is Developing.AUTO:
            yield Void(("development_tail",), reason)


def _of_a_sector(options: ModelOptions) -> Iterator[Void]:
    has_tail = options.tail is not TailKind.NONE
    if options.typed_frequency:
        keys: tuple[str, ...] = (
            "arrivals",
            "count_model",
            "count_period",
            "exposure_growth",
            "exposure",
            "next_exposure",
        )
        yield Void(keys, _("The frequency is typed, for the period to predict."))
    if options.typed_severity:
        keys = ("tail", "tail_threshold", "amount_model", "bandwidth", "inflation", "price_index", "next_inflation")
        yield Void(keys, _("The severity is typed, for the period to predict."))
    elif options.amount_model != NO_MODEL:
        former_code = "" if options.tail_threshold is None else "tail-options-unused"
        if has_tail:
            former_code = "tail-unused"
        yield Void(("tail", "tail_threshold", "bandwidth"), _(_OWN_SEVERITY), former_code=former_code)
    elif not has_tail:
        reason = _("They apply to a fitted tail. Choose one.")
        yield Void(("tail_threshold", "max_claim"), reason, former_code="tail-options-unused")
    if options.amount_model == NO_MODEL and options.smoothing is Smoothing.NONE:
        yield Void(("bandwidth",), _("The amounts are not smoothed."))
    if options.count_model == NO_MODEL:
        yield Void(("count_period",), _("It applies to a model of counts. Choose one."))
    else:
        yield Void(("arrivals",), _("The fitted frequency takes the place of the history's own arrivals."))


def _of_a_fit(options: ModelOptions, model: SectorModel, book: LossModel) -> Iterator[Void]:
    # Gaps between claims are smoothed too.
    if options.amount_model != NO_MODEL and model.arrivals.method is not ArrivalMethod.GAPS:
        yield Void(("smoothing",), _(_OWN_SEVERITY))
    if options.count_model == NO_MODEL and not book.outlook.is_stationary and has_coarse_dates(model.data.history):
        yield Void(("arrivals",), _("With dates so coarse, the adaptive outlook takes counts to be Poisson."))
