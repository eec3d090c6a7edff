"""A run's test of its own model on the history's past periods, and of the remedies that it would offer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.options import changed
from agloss.analyses.loss_model.backtest import TRIAL_PERIODS, first_trial, period_edges
from agloss.analyses.loss_model.fitting import model_spec
from agloss.analyses.loss_model.options import ModelOptions, SectorOptions
from agloss.analyses.loss_model.past import KnownPast
from agloss.analyses.loss_model.preparation import Prepared, prepare
from agloss.core.model.backtest import Trial, back_test
from agloss.core.work import Work
from agloss.data.time.timeline import Horizon
from agloss.text.language import _
from agloss.text.messages import InputError, Note, Remedy, warning

BACK_TEST_MISSED, BACK_TEST_FAILED = "back-test-missed", "back-test-failed"
# The chance that a true 90% range misses so often, under which that is a warning; and under which it is a failure.
_UNLIKELY, _IMPLAUSIBLE = 0.05, 0.005
# With these changed, other periods are predicted, so the two tests cannot be compared.
_OF_THE_WINDOW = {"horizon", "observed_from", "observed_to"}


@dataclass(frozen=True)
class SelfTest:
    trials: tuple[Trial, ...]  # none where the history is too short
    horizon: Horizon

    @classmethod
    def of(cls, prepared: Prepared, options: ModelOptions, work: Work) -> "SelfTest":
        try:
            edges = period_edges(prepared, options.horizon)
        except InputError:
            # The period to predict is finer than the dates.
            return cls((), options.horizon)
        past, periods = KnownPast(prepared), min(options.periods, TRIAL_PERIODS)
        trials = back_test(past, edges, first_trial(edges), model_spec(prepared, options), periods, work)
        return cls(tuple(trials), options.horizon)

    @property
    def text(self) -> str:
        if not self.trials:
            return _("The history is too short to test the forecast on its own past, which takes five whole periods.")
        held, count = sum(trial.is_held for trial in self.trials), len(self.trials)
        if count == 1 and held:
            return _("The one past period that could be tested fell inside its range.")
        if count == 1:
            return _("The one past period that could be tested fell outside its range.")
        text = _("On this file's own past, the range held {held} of {count} {periods}.")
        return text.format(held=held, count=count, periods=self.horizon.plural)

    def notes(self) -> Iterator[Note]:
        misses = sum(not trial.is_held for trial in self.trials)
        chance = special.bdtrc(misses - 1, len(self.trials), 0.1) if misses else 1.0
        if chance < _UNLIKELY:
            text = _("A 90% range should miss far less often: this book moves more than the model allows for.")
            yield warning(BACK_TEST_FAILED if chance < _IMPLAUSIBLE else BACK_TEST_MISSED, f"{self.text} {text}")

    def is_worse_than(self, other: "SelfTest") -> bool:
        """By the interval score, on the periods that both predicted and in the other's money."""
        theirs = {trial.period: trial for trial in other.trials}
        pairs = [(own, theirs[own.period]) for own in self.trials if own.period in theirs]
        gaps = [own.score * (its.outcome / own.outcome if own.outcome else 1) - its.score for own, its in pairs]
        return bool(np.sum(gaps) > 0)


def can_be_tested(remedy: Remedy) -> bool:
    """Whether it changes the model, and leaves the claims and their periods as they are."""
    changes = remedy.changes
    keys = {key for options in (changes.get("options", {}), *changes.get("sectors", {}).values()) for key in options}
    return bool(changes) and not keys & _OF_THE_WINDOW and set(changes.get("data", {})) <= {"event"}


def without_harmful(
    remedies: Sequence[Remedy], request: Request[Any, Any], test: SelfTest, sectors: Sequence[str | None], work: Work
) -> list[Remedy]:
    """Those that do not make the back-test of these sectors worse."""

    def does_harm(remedy: Remedy, step: Work) -> bool:
        remedied = _with_remedy(request, remedy)
        try:
            prepared = prepare(remedied, step.part(0, 0.1)).only(sectors)
        except InputError:
            return True
        return SelfTest.of(prepared, remedied.options, step.part(0.1, 1)).is_worse_than(test)

    steps = [work.step(index, len(remedies)) for index in range(len(remedies))]
    return [
        remedy
        for remedy, step in zip(remedies, steps, strict=True)
        if not (test.trials and can_be_tested(remedy) and does_harm(remedy, step))
    ]


def _with_remedy(request: Request[Any, Any], remedy: Remedy) -> Request[Any, Any]:
    changes = remedy.changes
    own = {
        name: changed(request.overrides(name) or SectorOptions(), options)
        for name, options in changes.get("sectors", {}).items()
    }
    roles = replace(request.roles, **changes.get("data", {}))
    # The first of a name is the one that counts.
    sectors = own | {name: options for name, options in request.sectors.items() if name not in own}
    return Request(request.table, roles, changed(request.options, changes.get("options", {})), sectors)
