"""A loss model's simulated periods."""

from collections.abc import Iterator

from agloss.core.engines.variables import Key, LayerSums, Variable
from agloss.core.estimation.long_tails import infinite_summary
from agloss.core.estimation.summary import Summary, summarise_simulated
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work


class Periods:
    """With `quick`, a period's thousands of ordinary claims are drawn as one sum."""

    def __init__(self, book: LossModel, periods: int, seed: int, *, quick: bool = False) -> None:
        self._book, self._periods, self._seed, self._quick = book, periods, seed, quick
        self.future = book.outlook.future(book.sectors, periods, seed)
        self._arranger = book.dependence.arranger(periods, seed)

    def __len__(self) -> int:
        return self._periods

    def by_sector(self, work: Work) -> Iterator[tuple[int, LayerSums]]:
        """One at a time, so that memory does not grow with their number. Together they make up the whole."""
        parts = self._book.dependence.by_sector(self._book.sectors, self.future, work, quick=self._quick)
        for index, sums in enumerate(parts):
            yield index, self._arranger.arranged(index, self._with_storms(sums, index))

    def summaries(self, work: Work) -> dict[Key, Summary]:
        book = self._book
        summaries: dict[Key, Summary] = {}
        own_share, added = 1 / (1 + book.dependence.effort), None
        for index in range(len(book.sectors)):
            step = work.part(0, own_share).step(index, len(book.sectors))
            sums = self._with_storms(self.future.of_sector(index, step, quick=self._quick), index)
            summaries |= self._summarise(sums, index, work.part(0, 0))
            sums = self._arranger.arranged(index, sums)
            if added is None:
                added = sums
            else:
                added.add(sums)
        if book.has_own_whole and added:
            whole = book.dependence.whole(book.sectors, self.future, added, work.part(own_share, 1))
            summaries |= self._summarise(whole, None, work.part(1, 1))
        return book.with_whole(summaries)

    def _with_storms(self, sums: LayerSums, index: int) -> LayerSums:
        self._book.storms.add_to(sums, {index: self._book.cuts[index]}, self._seed)
        return sums

    def _summarise(self, sums: LayerSums, sector: int | None, work: Work) -> dict[Key, Summary]:
        def summarise(variable: Variable) -> tuple[Key, Summary]:
            summary = summarise_simulated(sums.of(variable), self._book.levels, whole_numbers=variable.whole_numbers)
            key = Key(sector, variable)
            return key, infinite_summary(summary, self._book.finite_moments(key))

        return dict(work.map(summarise, self._book.variables))
