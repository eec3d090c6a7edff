"""Warnings of figures that rest on a few claims, where no fitted distribution reaches beyond them."""

from collections.abc import Iterator

from agloss.analyses.loss_model.options import ModelOptions, TailKind
from agloss.analyses.loss_model.preparation import Prepared
from agloss.core.extremes.proposal import FEWEST_CLAIMS_FOR_TAIL
from agloss.core.findings import Code
from agloss.core.model.loss_model import LossModel
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.kernel import KernelEstimate
from agloss.core.model.support import FEW_BEHIND, claims_above, claims_behind_percentile
from agloss.text.formatting import exact
from agloss.text.language import _, ngettext
from agloss.text.messages import Note, Remedy, info, warning
from agloss.text.sectors import by_sector


class Support:
    def __init__(self, prepared: Prepared, book: LossModel, options: ModelOptions) -> None:
        self._percent = max((*options.percentiles, 99.5))
        behind, largest = claims_behind_percentile(book.sectors, self._percent / 100)
        self._found: list[tuple[str | None, Note]] = []
        self._can_help, self._tail = False, TailKind.GPD if options.in_format == 1 else TailKind.BAYESIAN
        self._needs_cap = any(each.code is Code.TAIL_VERY_HEAVY for model in book.sectors for each in model.findings)
        for index, (sector, model) in enumerate(zip(prepared.sectors, book.sectors, strict=True)):
            if not (model.amounts.has_long_tail or model.data.has_typed_severity):
                notes = list(self._notes(model, behind if index == largest else FEW_BEHIND))
                self._found += [(sector.name, note) for note in notes]
                is_thin = any(note.level == "warning" for note in notes)
                self._can_help |= is_thin and options.tail is TailKind.NONE and self._could_have_tail(model)

    def notes(self) -> list[Note]:
        return by_sector(self._found)

    def remedies(self) -> list[Remedy]:
        fit = Remedy(_("Fit a tail"), {"options": {"tail": self._tail.value}}, note="thin-tail")
        cap = Remedy(_("Give the largest possible claim"), {}, note="tail-very-heavy", asks_for="max_claim")
        return [fit] * self._can_help + [cap] * self._needs_cap

    def _notes(self, model: SectorModel, behind_total: float) -> Iterator[Note]:
        parts, percent = [], exact(self._percent)
        cuts = [cut for cut in model.data.cuts if model.fitted.estimate.floor < cut < model.largest_claim]
        if thin := next((cut for cut in cuts if claims_above(model, cut) < FEW_BEHIND), None):
            count = claims_above(model, thin)
            text = ngettext(
                "The cost above {amount} rests on {count} claim.",
                "The cost above {amount} rests on {count} claims.",
                count,
            )
            parts.append(text.format(amount=exact(thin), count=count))
        if behind_total < FEW_BEHIND and len(model.fitted.sample) >= FEWEST_CLAIMS_FOR_TAIL:
            text = _("Percentile {percent} of the total rests on fewer than ten large claims.")
            parts.append(text.format(percent=percent))
        if parts:
            parts.append(_("Nothing far beyond the largest claim is allowed for, so that may be too low."))
            if self._could_have_tail(model):
                parts.append(_("A fitted tail reaches further."))
            yield warning("thin-tail", " ".join(parts))
        elif len(model.fitted.sample) * (1 - self._percent / 100) < FEW_BEHIND:
            text = _("Percentile {percent} of a single claim rests on fewer than ten claims. A fitted tail would help.")
            yield info("thin-percentile", text.format(percent=percent))

    @staticmethod
    def _could_have_tail(model: SectorModel) -> bool:
        return (
            isinstance(model.data.severity, KernelEstimate)
            and int(model.fitted.sample.exact.sum()) >= FEWEST_CLAIMS_FOR_TAIL
        )
