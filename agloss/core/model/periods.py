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
        self._book, self._periods, self._quick = book, periods, quick
        self.future = book.outlook.future(book.sectors, periods, seed)

    def __len__(self) -> int:
        return self._periods

    def by_sector(self, work: Work) -> Iterator[tuple[int, LayerSums]]:
        """One at a time, so that memory does not grow with their number. Together they make up the whole."""
        return enumerate(self._book.dependence.by_sector(self._book.sectors, self.future, work, quick=self._quick))

    def summaries(self, work: Work) -> dict[Key, Summary]:
        book = self._book
        if not book.has_own_whole:
            sums = self.future.of_sector(0, work, quick=self._quick)
            return book.with_whole(self._summarise(sums, 0, work.part(0, 0)))
        summaries: dict[Key, Summary] = {}
        own_share = 1 / (1 + book.dependence.effort)
        added = LayerSums.zeros(book.layers, self._periods)
        for index in range(len(book.sectors)):
            step = work.part(0, own_share).step(index, len(book.sectors))
            sums = self.future.of_sector(index, step, quick=self._quick)
            summaries |= self._summarise(sums, index, work.part(0, 0))
            added.add(sums)
        whole = book.dependence.whole(book.sectors, self.future, added, work.part(own_share, 1))
        return book.with_whole(summaries | self._summarise(whole, None, work.part(1, 1)))

    def _summarise(self, sums: LayerSums, sector: int | None, work: Work) -> dict[Key, Summary]:
        def summarise(variable: Variable) -> tuple[Key, Summary]:
            summary = summarise_simulated(sums.of(variable), self._book.levels, whole_numbers=variable.whole_numbers)
            key = Key(sector, variable)
            return key, infinite_summary(summary, self._book.finite_moments(key))

        return dict(work.map(summarise, self._book.variables))
