"""How far to trust a report of a loss model: one verdict, with its main reason and one thing to do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Report, Trust, Verdict
from agloss.analyses.loss_model.checks import Examination, check_code
from agloss.analyses.loss_model.preparation import Prepared
from agloss.analyses.loss_model.self_test import (
    BACK_TEST_FAILED,
    BACK_TEST_MISSED,
    SelfTest,
    can_be_tested,
    without_harmful,
)
from agloss.analyses.loss_model.unused import engine_void
from agloss.core.checks.check import Assumption
from agloss.core.work import Work
from agloss.experience.placing import PERIOD_TOTALS
from agloss.experience.settlement import SELECTED_BY_SETTLEMENT
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, info

# The codes of warnings, the gravest first. Any other comes after these, and calls for care.
_UNRELIABLE = (
    PERIOD_TOTALS,
    SELECTED_BY_SETTLEMENT,
    "mixed-currencies",
    "infinite-mean",
    "not-converged",
    "very-few-claims",
    "layer-unreached",
    BACK_TEST_FAILED,
)
_CAUTION = (
    "possible-total",
    "rows-skipped",
    "repeated-claims",
    "dates-swapped",
    "deductible-below-truncation",
    "no-events",
    "open-claims",
    check_code(Assumption.RECENT),
    check_code(Assumption.TRUNCATION),
    "truncation-dominated",
    "stray-date",
    "quiet-stretch",
    "possible-limit",
    "no-claims-in-layer",
    "methods-differ",
    BACK_TEST_MISSED,
    *map(check_code, (Assumption.SECTORS, Assumption.RATE, Assumption.AMOUNTS, Assumption.DISPERSION)),
    "tail-very-heavy",
    "giant-claim",
    "period-over-1-in-200",
    "thin-tail",
)
_RANKS = {code: rank for rank, code in enumerate((*_UNRELIABLE, *_CAUTION))}


@dataclass
class Judge:
    """It keeps its back-tests, for further reports of the same model."""

    request: Request[Any, Any]
    prepared: Prepared
    examination: Examination
    _test: SelfTest | None = None
    _is_sound: dict[str, bool] = field(default_factory=dict)  # by a remedy's label

    def draft(self, report: Report) -> Report:
        """While the back-test is still to come, the remedies that it may yet speak against are held back."""
        is_waiting = self.request.options.back_test
        return _judged(report, [each for each in report.remedies if not (is_waiting and can_be_tested(each))], "")

    def stages(self, report: Report, work: Work) -> Iterator[Report]:
        """The finished report with its verdict; and before that a draft, if it is to be tested on the past."""
        options = self.request.options
        if not options.back_test:
            yield _judged(report, report.remedies, "")
            return
        if self._test is None:
            yield replace(self.draft(report), pending=_("Testing the forecast on the past"))
            self._test = SelfTest.of(self.prepared, options, work.part(0, 0.7))
        test, missed = self._test, list(self._test.notes())
        remedies = [*report.remedies, *(each for note in missed for each in self.examination.trend_remedies(note.code))]
        names = [sector.name for sector in self.prepared.sectors]
        untried = [each for each in remedies if each.label not in self._is_sound]
        kept = without_harmful(untried, self.request, test, names, work.part(0.7, 1))
        self._is_sound |= {each.label: each in kept for each in untried}
        sound = [each for each in remedies if self._is_sound[each.label]]
        notes, record = [*missed, *report.notes], "" if missed else test.text
        if not test.trials:
            notes += engine_void(("back_test",), _("The history is too short."), options)
            if report.warnings:
                # A verdict that has a reason of its own is long enough.
                notes, record = [*notes, info("not-back-tested", record)], ""
        yield _judged(replace(report, notes=tuple(notes)), sound, record)


def _judged(report: Report, remedies: Sequence[Remedy], record: str) -> Report:
    warnings = sorted(report.warnings, key=lambda note: _RANKS.get(note.code, len(_RANKS)))
    notes = (*warnings, *(note for note in report.notes if note.level != "warning"))
    offered = [*(report.basis.remedies if report.basis else ()), *remedies]
    verdict = _verdict(warnings[0], offered, record) if warnings else Verdict(Trust.SOUND, "", record)
    return replace(report, notes=notes, remedies=tuple(remedies), verdict=verdict)


def _verdict(main: Note, remedies: Sequence[Remedy], record: str) -> Verdict:
    level = Trust.UNRELIABLE if main.code in _UNRELIABLE else Trust.CAUTION
    # What mends a failed check is also the best hope for a failed back-test.
    is_of_the_test = main.code in (BACK_TEST_FAILED, BACK_TEST_MISSED)
    mending = [each for each in remedies if each.note == main.code or (is_of_the_test and can_be_tested(each))]
    return Verdict(level, main.text, record, mending[0] if mending else None)
