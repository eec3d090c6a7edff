"""Every model fitted to one group of values, tested and put in order."""

from collections.abc import Iterator
from dataclasses import dataclass

from agloss.analyses.fitting.fields import check_kind, single_families
from agloss.analyses.fitting.names import capitalised, model_name, model_title, parse_model
from agloss.analyses.fitting.options import FitOptions, Fitted
from agloss.analyses.fitting.samples import Values
from agloss.core.fitting import families
from agloss.core.fitting.fit import Fit, Fitter
from agloss.core.fitting.goodness import Examiner, Goodness
from agloss.core.fitting.search import CheckedFit, Families, fit_each, search_mixtures
from agloss.core.work import Work

# The families among which a mixture is sought.
_POOLS = {
    Fitted.AMOUNT: (families.EXPONENTIAL, families.NORMAL, families.LOGNORMAL),
    Fitted.COUNT: (families.POISSON,),
    Fitted.TOTAL: (families.NORMAL,),
    Fitted.DELAY: (families.GAMMA, families.NORMAL, families.EXPONENTIAL),
}


@dataclass(frozen=True)
class RankedFit:
    name: str  # as the study wrote it
    checked: CheckedFit
    score: float

    @property
    def fit(self) -> Fit:
        return self.checked.fit

    @property
    def goodness(self) -> Goodness | None:
        return self.checked.goodness

    @property
    def title(self) -> str:
        return capitalised(model_title(self.fit.families))


@dataclass(frozen=True)
class Ranking:
    values: Values
    examiner: Examiner
    entries: tuple[RankedFit, ...]  # those with a solution first, from the lowest score

    @property
    def solved(self) -> list[RankedFit]:
        return [entry for entry in self.entries if entry.fit.solution]

    @property
    def best(self) -> RankedFit | None:
        """A fit that ran to a boundary is recommended only if there is no other."""
        return min(self.solved, key=lambda entry: not entry.fit.is_sound, default=None)

    def behind(self, entry: RankedFit) -> float | None:
        return entry.score - self.best.score if self.best and entry.fit.solution else None


def asked_models(options: FitOptions) -> dict[str, Families]:
    counts = options.variable is Fitted.COUNT
    if options.models is None:
        return {model_name(each): each for each in single_families(counts=counts)}
    models = {name: parse_model(name) for name in options.models}
    for each in models.values():
        check_kind(each, counts=counts)
    return models


def rank(values: Values, models: dict[str, Families], options: FitOptions, work: Work) -> Ranking:
    seen = values.observations()
    fitter, examiner, split = Fitter(seen, options.seed), Examiner(seen), 0.2 if options.search else 0.8
    fits = dict(zip(models, fit_each(fitter, list(models.values()), work.part(0, split)), strict=True))
    if options.search:
        found = search_mixtures(fitter, _POOLS[options.variable], options.search, work.part(split, 0.9))
        fits |= dict(_new(found, list(models.values())))

    def entry(name: str) -> RankedFit:
        work.check()
        return RankedFit(name, CheckedFit.of(fits[name], fitter, examiner), getattr(fits[name], options.rank_by))

    entries = work.part(0.9, 1).map(entry, list(fits))
    entries.sort(key=lambda each: (False, each.score) if each.fit.solution else (True, 0))
    return Ranking(values, examiner, tuple(entries))


def _new(found: list[Fit], asked: list[Families]) -> Iterator[tuple[str, Fit]]:
    known = [sorted(family.name for family in each) for each in asked]
    for fit in found:
        if sorted(family.name for family in fit.families) not in known:
            yield model_name(fit.families), fit
