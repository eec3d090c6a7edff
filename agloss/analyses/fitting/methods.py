"""Running the classical methods, and saying where each cannot be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.fitting.options import METHODS, CompoundOptions
from agloss.core.classical import approximations
from agloss.core.classical.engines import by_fft, by_simulation
from agloss.core.classical.panjer import automatic_step, panjer
from agloss.core.classical.problem import Answer, Caveat, Problem
from agloss.core.engines.exact import ACCURACY
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, listed, warning

_MOST_DRAWS, _FEWEST_PERIODS = 1e9, 1000
_APPROXIMATIONS = {
    "normal": approximations.normal,
    "normal-power": approximations.normal_power,
    "edgeworth": approximations.edgeworth,
    "esscher": approximations.esscher,
    "translated-gamma": approximations.translated_gamma,
}
_CAUSES = {
    Caveat.NO_VARIANCE: N_("the total has no variance"),
    Caveat.NO_SKEWNESS: N_("the total's skewness is infinite"),
    Caveat.NO_KURTOSIS: N_("the total's kurtosis is infinite"),
    Caveat.NO_GENERATING_FUNCTION: N_("the claims' tail is too heavy for it, unless they have a largest amount"),
    Caveat.NEVER_VARIES: N_("the total never varies"),
    Caveat.TOO_LONG: N_("it would take too many steps"),
    Caveat.UNSTABLE: N_("its round-off, or too long a step, spoils it here"),
    Caveat.TOO_SKEW: N_("the skewness, {skewness}, is too great"),
    Caveat.NEGATIVE_DENSITY: N_("it gives some totals a negative probability"),
    Caveat.NEGATIVE_TOTALS: N_("it gives over 5% of the periods a negative total"),
    Caveat.OFTEN_ZERO: N_("many periods have no cost at all"),
    Caveat.FAR_OFF: N_("a percentile is over 25% off the exact one"),
}


@dataclass(frozen=True)
class MethodResults:
    problem: Problem
    exact: Answer
    outcomes: dict[str, Answer | Caveat]
    step: float
    periods: int
    exact_error: float

    @classmethod
    def of(cls, problem: Problem, options: CompoundOptions, work: Work) -> "MethodResults":
        exact, error = by_fft(problem, work.part(0, 0.1))
        step = options.step or automatic_step(problem, exact)
        periods = int(min(options.periods, _MOST_DRAWS / max(problem.counts.cumulants[0, 0], 1)))

        def outcome(method: str) -> Answer | Caveat:
            if method == "panjer":
                return panjer(problem, exact, step, work.part(0.1, 0.5))
            if method == "monte-carlo":
                is_enough = periods >= min(_FEWEST_PERIODS, options.periods)
                return (
                    by_simulation(problem, periods, options.seed, work.part(0.5, 0.95))
                    if is_enough
                    else Caveat.TOO_LONG
                )
            work.check()
            return exact if method == "fft" else _checked(_APPROXIMATIONS[method](problem), exact, problem)

        return cls(
            problem, exact, {method: outcome(method) for method in options.methods or METHODS}, step, periods, error
        )

    @property
    def answers(self) -> dict[str, Answer]:
        return {method: each for method, each in self.outcomes.items() if isinstance(each, Answer)}

    def cause(self, caveat: Caveat) -> str:
        return _(_CAUSES[caveat]).format(skewness=formatting.number(self.problem.standardised(3), 3))

    def notes(self, options: CompoundOptions) -> Iterator[Note]:
        for caveat in Caveat:
            lacking = [_(METHODS[method]) for method, each in self.outcomes.items() if each is caveat]
            outside = [_(METHODS[method]) for method, each in self.answers.items() if caveat in each.caveats]
            if lacking:
                text = _("No result by {methods}: {cause}.").format(methods=listed(lacking), cause=self.cause(caveat))
                yield (warning if options.methods else info)("method-unavailable", text)
            if outside:
                text = _("Outside the range of {methods}: {cause}.")
                yield warning("outside-range", text.format(methods=listed(outside), cause=self.cause(caveat)))
        if self.exact_error > ACCURACY:
            text = _("The exact engine could not reach its usual accuracy, and may be off by {error}.")
            yield warning("exact-accuracy", text.format(error=formatting.percent(self.exact_error, 1)))
        if "panjer" in self.answers:
            yield info(
                "panjer-step", _("Panjer's recursion took steps of {step}.").format(step=formatting.exact(self.step))
            )
        if "monte-carlo" in self.answers and self.periods < options.periods:
            text = _("There are so many claims that only {count} periods were simulated.")
            yield info("fewer-periods", text.format(count=formatting.exact(self.periods)))
        finite = self.problem.severity.amounts.finite_moments()
        if finite < 2:
            text = _("The severity has no variance, so the total's standard deviation is infinite.")
            if not finite:
                text = _("The severity has no mean, so the total's mean, standard deviation and TVaR are infinite.")
            remedy = _("Give the largest possible claim, and all are finite.")
            yield warning("infinite-variance" if finite else "infinite-mean", f"{text} {remedy}")


def _checked(answer: Answer | Caveat, exact: Answer, problem: Problem) -> Answer | Caveat:
    """For what no rule of thumb catches."""
    if isinstance(answer, Caveat) or answer.caveats:
        return answer
    columns = [problem.levels.column(percent) for percent in problem.levels.reported if percent >= 50]
    found, true = answer.figures.quantiles[0, columns], exact.figures.quantiles[0, columns]
    return replace(answer, caveats=(Caveat.FAR_OFF,)) if np.any(np.abs(found - true) > 0.25 * true) else answer
