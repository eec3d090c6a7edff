"""A loss model's simulated periods."""

from collections.abc import Iterable, Iterator

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.variables import TOTAL, Key, LayerSums, Variable
from agloss.core.estimation.long_tails import infinite_summary
from agloss.core.estimation.summary import Summary, summarise_simulated
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.dependence.dependence import Arranger
from agloss.core.model.dependence.shared_events import SharedEvents
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.work import Work

# Sectors times periods, up to which the sectors' totals are kept, and not simulated again when they are asked for.
_MOST_KEPT = 10_000_000


class Periods:
    """With `quick`, a period's thousands of ordinary claims are drawn as one sum."""

    def __init__(
        self,
        book: LossModel,
        periods: int,
        seed: int,
        *,
        quick: bool = False,
        future: Future | None = None,
        arranger: Arranger | None = None,
    ) -> None:
        self._book, self._periods, self._seed, self._quick = book, periods, seed, quick
        self.future = future.of(book.sectors) if future else book.outlook.future(book.sectors, periods, seed)
        self._arranger = arranger or book.dependence.arranger(periods, seed)
        self._totals: Floats | None = None
        self._sector_totals: list[Floats] = []

    @classmethod
    def along_paths(cls, book: LossModel, paths: int, seed: int) -> Iterator["Periods"]:
        """The next period, and each one after it without end. A path keeps its parameters, and its level walks on."""
        arranger = book.dependence.arranger(paths, seed, along_paths=True)
        for future in book.outlook.paths(book.sectors, paths, seed):
            yield cls(book, paths, future.seed, quick=True, future=future, arranger=arranger)
            arranger.advance()

    def __len__(self) -> int:
        return self._periods

    def by_sector(self, work: Work) -> Iterator[tuple[int, LayerSums]]:
        """One at a time, so that memory does not grow with their number. Together they make up the whole."""
        parts = self._book.dependence.by_sector(self._book.sectors, self.future, work, quick=self._quick)
        for index, sums in enumerate(parts):
            yield index, self._arranger.arranged(index, self._with_storms(sums, index))

    def by_event(self, sectors: Iterable[int], work: Work) -> LayerSums:
        """The same periods over these sectors, which have the same cuts, with each event's claims as one."""
        book = self._book
        claim_sum = ClaimSum(TOTAL, {index: book.cuts[index] for index in sorted(sectors)}, by_event=True)
        if isinstance(book.dependence, SharedEvents):
            return book.dependence.simulated(claim_sum, book.sectors, self.future, work)
        sums = LayerSums.zeros(book.layers, self._periods)
        for step, index in enumerate(claim_sum.cuts):
            sums.add(self.future.of_sector(index, work.step(step, len(claim_sum.cuts)), quick=self._quick))
        book.storms.add_to(sums, claim_sum, self._seed, path_seed=self.future.path_seed)
        return sums

    def totals(self, work: Work) -> Floats:
        if self._totals is None:
            self._totals = sum(self.sector_totals(work), np.zeros(self._periods))
        return self._totals

    def sector_totals(self, work: Work) -> Iterator[Floats]:
        book = self._book
        if len(self._sector_totals) == len(book.sectors):
            yield from self._sector_totals
        elif isinstance(book.dependence, SharedEvents):
            yield from book.dependence.sector_totals(book.sectors, self.future, work)
        else:
            yield from (self._kept(index, sums) for index, sums in self.by_sector(work))

    def summaries(self, work: Work) -> dict[Key, Summary]:
        book = self._book
        summaries: dict[Key, Summary] = {}
        own_share, added = 1 / (1 + book.dependence.effort), None
        for index in range(len(book.sectors)):
            step = work.part(0, own_share).step(index, len(book.sectors))
            sums = self._with_storms(self.future.of_sector(index, step, quick=self._quick), index)
            summaries |= self._summarise(sums, index, work.part(0, 0))
            sums = self._arranger.arranged(index, sums)
            if book.has_own_whole and not book.dependence.has_events:
                self._kept(index, sums)
            if added is None:
                added = sums
            else:
                added.add(sums)
        if book.has_own_whole and added:
            whole = book.dependence.whole(book.sectors, self.future, added, work.part(own_share, 1))
            summaries |= self._summarise(whole, None, work.part(1, 1))
            self._totals = whole.of(TOTAL)
        return book.with_whole(summaries)

    def _kept(self, index: int, sums: LayerSums) -> Floats:
        totals = sums.of(TOTAL)
        if index == len(self._sector_totals) and len(self._book.sectors) * self._periods <= _MOST_KEPT:
            self._sector_totals.append(totals)
        return totals

    def _with_storms(self, sums: LayerSums, index: int) -> LayerSums:
        claim_sum = self._book.claim_sum(Key(index, TOTAL))
        self._book.storms.add_to(sums, claim_sum, self._seed, path_seed=self.future.path_seed)
        return sums

    def _summarise(self, sums: LayerSums, sector: int | None, work: Work) -> dict[Key, Summary]:
        def summarise(variable: Variable) -> tuple[Key, Summary]:
            summary = summarise_simulated(sums.of(variable), self._book.levels, whole_numbers=variable.whole_numbers)
            key = Key(sector, variable)
            return key, infinite_summary(summary, self._book.finite_moments(key))

        return dict(work.map(summarise, self._book.variables))
