"""Dependence by a Gaussian or t copula: each sector's simulated periods are put in the order of its draws.

This is Iman and Conover's (1982) method. Whole periods move, so a sector keeps its figures and its layers add up.
Whatever else joined the sectors, such as a shared level or an event, is undone: the copula is all of the dependence.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.variables import TOTAL, LayerSums
from agloss.core.model.dependence.correlation import normal_scores, square_root
from agloss.core.model.dependence.dependence import Arranger, Dependence, Independent
from agloss.core.model.dependence.shared_events import fit_shared_events
from agloss.core.model.sector import SectorModel
from agloss.core.work import Stream, Work, generator


@dataclass(frozen=True)
class CopulaSpec:
    names: tuple[str | None, ...]  # of the matrix's sectors
    correlation: Floats
    degrees_of_freedom: float = np.inf  # infinite for the Gaussian

    def fit(self, sectors: Sequence[SectorModel], seed: int, work: Work) -> Dependence:
        """A back-test's early periods may lack some of the sectors."""
        if len(sectors) == 1:
            return fit_shared_events(sectors, seed, work)
        places = [self.names.index(sector.data.name) for sector in sectors]
        return Copula(self.correlation[np.ix_(places, places)], self.degrees_of_freedom)


@dataclass(frozen=True)
class Copula(Independent):
    """Its compounds are those of independent sectors, which have the right means and no more."""

    correlation: Floats
    degrees_of_freedom: float

    is_independent = False

    def arranger(self, periods: int, seed: int, *, along_paths: bool = False) -> Arranger:
        return _Reordering(self, periods, generator(seed, Stream.COPULA), along_paths)


class _Reordering:
    """Along a path, a sector's draw leans on its earlier ones as much as its own periods do before they are moved."""

    def __init__(self, copula: Copula, periods: int, rng: np.random.Generator, along_paths: bool) -> None:
        self._freedom, self._rng, self._along_paths = copula.degrees_of_freedom, rng, along_paths
        self._root, self._periods = square_root(copula.correlation), periods
        self._past_scores: dict[int, Floats] = {}
        self._past_draws: dict[int, Floats] = {}
        self._own: dict[int, tuple[Floats, Floats]] = {}
        self._draw()

    def arranged(self, index: int, sums: LayerSums) -> LayerSums:
        totals, draws = sums.of(TOTAL), self._normals[index]
        if self._along_paths:
            draws = self._persisting(index, normal_scores(totals), draws)
        chosen = np.empty(len(totals), dtype=np.intp)
        chosen[np.argsort(draws * self._scale)] = np.argsort(totals, kind="stable")
        return LayerSums(*(part[:, chosen] for part in sums.parts))

    def advance(self) -> None:
        for index, (scores, draws) in self._own.items():
            self._past_scores[index] = self._past_scores.get(index, 0) + scores
            self._past_draws[index] = self._past_draws.get(index, 0) + draws
        self._draw()

    def _draw(self) -> None:
        rng, freedom = self._rng, self._freedom
        self._normals = self._root @ rng.standard_normal((len(self._root), self._periods))
        self._scale = np.sqrt(freedom / rng.chisquare(freedom, self._periods)) if np.isfinite(freedom) else 1.0

    def _persisting(self, index: int, scores: Floats, draws: Floats) -> Floats:
        if index in self._past_scores and np.ptp(scores) and np.ptp(self._past_scores[index]):
            lean, past = np.corrcoef(scores, self._past_scores[index])[0, 1], self._past_draws[index]
            draws = lean * past / past.std() + np.sqrt(1 - lean**2) * draws
        self._own[index] = scores, draws
        return draws
