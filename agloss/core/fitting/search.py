"""Searching for the mixture that suits a sample, one more component at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from agloss.core.fitting.family import Family
from agloss.core.fitting.fit import Fit, Fitter
from agloss.core.fitting.goodness import Examiner, Goodness
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work

Families = tuple[Family, ...]
# The search ends once this many further components have brought no better BIC.
_PATIENCE = 2


def fit_each(fitter: Fitter, models: Sequence[Families], work: Work) -> list[Fit]:
    """Each model by maximum likelihood, in parallel."""
    return work.map(lambda families: fitter.fit(families, work.within_task()), models)


def best_of(fits: Sequence[Fit]) -> Fit | None:
    """By BIC. One that ended on a boundary is taken only if no other has a solution."""
    solved = [fit for fit in fits if fit.solution]
    return min(solved, key=lambda fit: (not fit.is_sound, fit.bic), default=None)


def search_mixtures(fitter: Fitter, pool: Families, most: int, work: Work) -> list[Fit]:
    """The best mixture of each size from two up: the best one smaller with one more, or all of one family."""
    found = [best_of(fit_each(fitter, [(family,) for family in pool], work.part(0, 0.02)))]
    leaders: list[Families] = [(family,) for family in pool]
    for size in range(2, most + 1):
        candidates = [(*leader, family) for leader in leaders for family in pool]
        candidates += [(family,) * size for family in pool]
        distinct = list(dict.fromkeys(tuple(sorted(each, key=pool.index)) for each in candidates))
        fits = fit_each(fitter, distinct, work.part(0.02, 1).step(size - 2, most - 1))
        found.append(best_of(fits))
        solved = sorted((fit for fit in fits if fit.solution), key=lambda fit: (not fit.is_sound, fit.bic))
        leaders = [fit.families for fit in solved[:2]]
        best = best_of([fit for fit in found if fit])
        if best is None or size - len(best.families) >= _PATIENCE:
            break
    return [fit for fit in found[1:] if fit]


@dataclass(frozen=True)
class CheckedFit:
    """A fit with the sample behind it, and its tests if it has a solution."""

    fit: Fit
    fitter: Fitter
    goodness: Goodness | None

    @classmethod
    def of(cls, fit: Fit, fitter: Fitter, examiner: Examiner) -> "CheckedFit":
        return cls(fit, fitter, examiner.examine(fit.model, fit.parameters) if fit.solution else None)


def fit_checked(
    seen: Observations, candidates: Sequence[Families], seed: int, work: Work, largest_scale: float = math.inf
) -> CheckedFit:
    """The best of the candidates."""
    fitter = Fitter(seen, seed, largest_scale)
    fits = fit_each(fitter, candidates, work)
    return CheckedFit.of(best_of(fits) or fits[0], fitter, Examiner(seen))
