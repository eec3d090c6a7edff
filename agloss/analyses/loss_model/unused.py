"""The options that were set but have no bearing on the figures, because another option makes them void."""

from collections.abc import Iterator
from dataclasses import dataclass

from agloss.analyses.framework.options import specs
from agloss.analyses.loss_model.options import Engine, ModelOptions, OutlookKind
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.model.frequency.arrivals import ArrivalMethod
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.adaptive import FEWEST_CLAIMS, FEWEST_PERIODS
from agloss.core.model.outlook.moving_future import has_coarse_dates
from agloss.core.model.sector import SectorModel
from agloss.text.language import _
from agloss.text.messages import Note, listed
from agloss.text.sectors import for_sectors


@dataclass(frozen=True)
class Void:
    keys: tuple[str, ...]
    reason: str
    is_of_the_model: bool = True  # as against how it is computed, which is no cause for a warning
    former_code: str = ""

    def note(self, options: ModelOptions, sectors: list[str]) -> Note:
        names = [f"{_(specs(options)[key].label)} ({key})" for key in self.keys]
        text = _("Not used: {options}. {reason}").format(options=listed(names), reason=self.reason)
        level = "warning" if self.is_of_the_model else "info"
        return Note(level, "option-unused", for_sectors(text, sectors), self.former_code)  # type: ignore[arg-type]

    def among(self, options: ModelOptions) -> "Void":
        """With only those that were set."""
        defaults = type(options)()
        keys = tuple(key for key in self.keys if getattr(options, key, None) != getattr(defaults, key, None))
        return Void(keys, self.reason, self.is_of_the_model, self.former_code)


def unused_notes(prepared: Prepared, book: LossModel, options: ModelOptions) -> list[Note]:
    sectors: dict[Void, list[str]] = {void.among(options): [] for void in _of_the_whole(prepared, book, options)}
    for sector, model in zip(prepared.sectors, book.sectors, strict=True):
        for void in _of_a_sector(sector, model, book):
            sectors.setdefault(void.among(sector.options), []).append(sector.name or "")
    return [
        void.note(options, names if len(names) < len(book.sectors) else [])
        for void, names in sectors.items()
        if void.keys
    ]


def engine_void(keys: tuple[str, ...], reason: str, options: ModelOptions) -> Iterator[Note]:
    """For an analysis to add what its own engines leave unused."""
    if (void := Void(keys, reason, is_of_the_model=False).among(options)).keys:
        yield void.note(options, [])


def _of_the_whole(prepared: Prepared, book: LossModel, options: ModelOptions) -> Iterator[Void]:
    if not book.outlook.is_stationary:
        reason = _("The adaptive outlook is always simulated, and its ranges already hold the parameter variance.")
        yield Void(("engine", "bootstrap", "confidence", "bootstrap_periods"), reason, is_of_the_model=False)
        return
    if options.outlook is OutlookKind.ADAPTIVE:
        reason = _(
            "The history is too short or too sparse for the adaptive outlook, which needs {periods} periods with "
            "{claims} claims in each on average. The figures are those of the stationary outlook."
        ).format(periods=FEWEST_PERIODS, claims=FEWEST_CLAIMS)
        yield Void(("outlook",), reason, former_code="outlook-too-short")
    if not any(each.data.history.exposure or each.data.unindexed is not None for each in prepared.sectors):
        yield Void(("predict_from",), _("With no growth, inflation or adaptive outlook, every period is alike."))
    if not options.bootstrap:
        reason = _("With no replicates there are no confidence intervals.")
        yield Void(("confidence", "bootstrap_periods"), reason, is_of_the_model=False)
    elif options.engine is not Engine.MONTE_CARLO:
        yield Void(("bootstrap_periods",), _("The replicates are solved exactly."), is_of_the_model=False)


def _of_a_sector(sector: PreparedSector, model: SectorModel, book: LossModel) -> Iterator[Void]:
    data = sector.data
    if data.amount_model:
        reason = _("The fitted severity takes the place of the kernel estimate, and has its own tail.")
        former_code = "tail-unused" if data.tail else "tail-options-unused" if sector.options.tail_threshold else ""
        # Gaps between claims are smoothed too.
        smoothing = () if model.arrivals.method is ArrivalMethod.GAPS else ("smoothing",)
        yield Void(("tail", "tail_threshold", "bandwidth", *smoothing), reason, former_code=former_code)
    elif not data.tail:
        reason = _("They apply to a fitted tail. Choose one.")
        yield Void(("tail_threshold", "max_claim"), reason, former_code="tail-options-unused")
    if not data.amount_model and (data.smoothing is Smoothing.NONE or model.bandwidth is None):
        yield Void(("bandwidth",), _("The amounts are not smoothed."))
    if not data.count_model:
        yield Void(("count_period",), _("It applies to a model of counts. Choose one."))
    if data.count_model:
        yield Void(("arrivals",), _("The fitted frequency takes the place of the history's own arrivals."))
    elif not book.outlook.is_stationary and has_coarse_dates(data.history):
        yield Void(("arrivals",), _("With dates so coarse, the adaptive outlook takes counts to be Poisson."))
