"""Claims as a marked Poisson process: the unreported count is ∫ λ(t) P(U > V − t) dt (Norberg 1993)."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NegativeBinomial
from agloss.core.engines.variables import Summands
from agloss.core.estimation.distribution import Distribution
from agloss.core.reserving.costs import CostBands
from agloss.core.reserving.delays import DelayDistribution
from agloss.core.reserving.intensity import Intensity
from agloss.core.work import Stream, Work, generator

_ROWS = 50
_LEAST_REPORTED = 1e-9


@dataclass(frozen=True)
class Occurrence:
    """The history in cells of time."""

    counts: Floats  # of the claims known
    elapsed: Floats  # the longest delay that could have ended by the valuation date
    groups: Floats  # groups × cells, with ones where a cell is in a group such as a year


@dataclass(frozen=True)
class Expected:
    """Claims by group and band of delay, with a first axis for replicates; and each band's mean cost."""

    claims: Floats
    costs: Floats

    def count(self, group: int) -> Floats:
        return self.claims[:, group].sum(axis=1)

    def amount(self, group: int) -> Floats:
        return (self.claims[:, group] * self.costs).sum(axis=1)


@dataclass(frozen=True)
class Forecast:
    estimate: Expected
    replicates: Expected | None
    bands: CostBands

    def count(self, group: int) -> float:
        return float(self.estimate.count(group)[0])

    def amount(self, group: int) -> float:
        return float(self.estimate.amount(group)[0])

    def compound(self, group: int, *, counted: bool) -> Compound:
        """Poisson claims whose expected number is gamma-distributed, as widely as the replicates of the figure are."""
        mean, variation = max(self.count(group), 1e-12), 0.0
        if self.replicates:
            drawn = self.replicates.count(group) if counted else self.replicates.amount(group)
            # The odd replicate runs away, where the longest delays say little.
            drawn = np.clip(drawn, *np.quantile(drawn, [0.005, 0.995]))
            variation = float(ratio(drawn.var(keepdims=True), drawn.mean(keepdims=True) ** 2)[0])
        counts = NegativeBinomial(np.array([mean]), np.array([mean * variation]), np.zeros(1))
        distribution = (
            Distribution.atoms(np.ones(1), np.ones(1))
            if counted
            else self.bands.distribution(self.estimate.claims[0, group])
        )
        return Compound((Part(counts, Summands.of(distribution)),), whole_numbers=counted)


@dataclass(frozen=True)
class MarkedPoisson:
    occurrence: Occurrence
    delay: DelayDistribution
    intensity: Intensity
    bands: CostBands

    def forecasts(self, spans: list[float], replicates: int, seed: int, work: Work) -> list[Forecast]:
        """Of the claims to be reported within each span of time after the valuation date."""
        elapsed, cuts, bands = self.occurrence.elapsed, self.bands.cuts, self.bands
        points, cells = np.concatenate([elapsed, *(elapsed + span for span in spans), cuts]), len(elapsed)

        def expected(within: Floats, claims: Floats, costs: Floats) -> list[Expected]:
            so_far, *later, at_cuts = np.hsplit(within, cells * np.arange(1, len(spans) + 2))
            return [Expected(self._by_band(claims, so_far, each, at_cuts), costs) for each in later]

        def batch(start: int) -> list[Expected]:
            rng, rows = generator(seed, Stream.BOOTSTRAP, start), min(_ROWS, replicates - start)
            within = self.delay.replicates(points, rng, rows, work.within_task())
            claims = self.intensity.replicates(self.occurrence.counts, within[:, :cells] + _LEAST_REPORTED, rng)
            return expected(within, claims, bands.replicated_means(rng, rows))

        estimates = expected(self.delay.within(points), self.intensity.claims[None], bands.means[None])
        forecasts = [Forecast(estimate, None, bands) for estimate in estimates]
        for index, drawn in enumerate(zip(*work.map(batch, range(0, replicates, _ROWS)), strict=True)):
            stacked = Expected(np.vstack([each.claims for each in drawn]), np.vstack([each.costs for each in drawn]))
            forecasts[index] = replace(forecasts[index], replicates=stacked)
        return forecasts

    def _by_band(self, claims: Floats, so_far: Floats, later: Floats, at_cuts: Floats) -> Floats:
        ends = [so_far, *(np.clip(cut[:, None], so_far, later) for cut in at_cuts.T), later]
        return np.stack(
            [(claims * np.maximum(share, 0)) @ self.occurrence.groups.T for share in np.diff(ends, axis=0)], axis=2
        )
