"""One sector's fitted model: its amounts, its arrivals, and replicates of both."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.aggregate.arrivals import ArrivalBatch, ArrivalMethod, FittedArrivals, History, fit_arrivals
from agloss.core.aggregate.compound import Part
from agloss.core.aggregate.variables import AMOUNT, LayeredAmounts, LayerSums, Measure, Variable, layer_bounds
from agloss.core.arrays import Floats, row_dot
from agloss.core.estimation.binning import binned
from agloss.core.estimation.diagnosis import diagnose, dominant_claims
from agloss.core.estimation.estimate import Estimate, FittedSample, fit_sample
from agloss.core.estimation.law import Law
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.smoothing import COARSE_GRID, Smoothed, Smoothing, smooth_estimate
from agloss.core.findings import Finding
from agloss.core.work import Stream, Work, generator


@dataclass(frozen=True)
class SectorData:
    sample: Sample
    history: History  # in the sample's order
    horizon: float  # in the history's units
    cuts: tuple[float, ...] = ()
    arrivals: ArrivalMethod = ArrivalMethod.AUTO
    smoothing: Smoothing = Smoothing.MOMENT_PRESERVING
    bandwidth: float | None = None


@dataclass(frozen=True)
class SectorBatch:
    """What an engine needs of a sector, for the estimate or for a batch of replicates."""

    arrivals: ArrivalBatch
    amounts: LayeredAmounts
    basis: Variable  # the gap or the count in a unit

    def part(self, variable: Variable) -> Part:
        return Part(self.arrivals.counts, self.amounts.terms(variable))

    @property
    def inputs(self) -> dict[Variable, Law]:
        return {AMOUNT: self.amounts.law, self.basis: self.arrivals.basis}


@dataclass(frozen=True)
class PastAverage:
    """The history's own average of a variable, over a period as long as the horizon."""

    recorded: float
    corrected: float  # for the claims hidden by truncation and the amounts hidden by censoring


@dataclass(frozen=True)
class SectorModel:
    data: SectorData
    fitted: FittedSample
    smoothed: Smoothed
    arrivals: FittedArrivals
    findings: tuple[Finding, ...]

    @property
    def recorded_share(self) -> float:
        return float(self.fitted.estimate.recorded_share[0])

    @property
    def expected_claims(self) -> float:
        return float(self.arrivals.estimate.counts.cumulants[0, 0])

    @property
    def basis(self) -> Variable:
        return Variable(Measure.GAP if self.arrivals.method is ArrivalMethod.GAPS else Measure.UNIT_COUNT)

    def batch(self) -> SectorBatch:
        amounts = LayeredAmounts(self.smoothed.law, self.data.cuts, fine=True)
        return SectorBatch(self.arrivals.estimate, amounts, self.basis)

    def resampler(self, work: Work) -> "Resampler":
        return Resampler(self, binned(self.fitted.estimate, work))

    def past_averages(self, variables: list[Variable]) -> dict[Variable, PastAverage]:
        periods = self.data.history.length / self.data.horizon
        if self.data.sample.is_plain:
            estimate = self.fitted.estimate
            recorded = corrected = _recorded_sums(estimate.cells.low, estimate.groups.count / periods, self.data.cuts)
        else:
            values = np.sort(self.data.sample.values)
            recorded = _recorded_sums(values, np.full(len(values), 1 / periods), self.data.cuts)
            law, all_claims = self.fitted.estimate.law, len(self.fitted.sample) / self.recorded_share / periods
            layers = LayeredAmounts(replace(law, mass=law.mass * all_claims), self.data.cuts).layers
            counts, totals = [layer.mass.sum() for layer in layers], [layer.mean[0] for layer in layers]
            corrected = _layer_sums(np.array(counts), np.array(totals), self.data.cuts)
        return {each: PastAverage(float(recorded.of(each)), float(corrected.of(each))) for each in variables}


@dataclass(frozen=True)
class Resampler:
    model: SectorModel
    coarse: Estimate

    def batch(self, rng: np.random.Generator | None, rows: int, work: Work) -> SectorBatch:
        """Refit the whole sector to reweighted claims; without `rng`, to the claims as they are."""
        model = self.model
        estimate = self.coarse.resampled(rng, rows, work) if rng else self.coarse
        amounts = LayeredAmounts(model.smoothed.kernel.smooth(estimate, COARSE_GRID), model.data.cuts)
        return SectorBatch(model.arrivals.source.batch(estimate.recorded_share, rng, work), amounts, model.basis)


def fit_sector(data: SectorData, seed: int, index: int, work: Work) -> SectorModel:
    fitted = fit_sample(data.sample, work)
    work.check()
    smoothed = smooth_estimate(fitted.estimate, data.smoothing, data.bandwidth)
    work.check()
    history = data.history if fitted.kept.all() else replace(data.history, times=data.history.times[fitted.kept])
    rng = generator(seed, Stream.TIES, index)
    share = fitted.estimate.recorded_share
    arrivals = fit_arrivals(history, data.arrivals, data.horizon, share, data.smoothing, rng, work)
    findings = (*diagnose(fitted), *dominant_claims(fitted), *smoothed.findings, *arrivals.findings)
    return SectorModel(data, fitted, smoothed, arrivals, findings)


def _recorded_sums(values: Floats, weights: Floats, cuts: tuple[float, ...]) -> LayerSums:
    """From rising values, so that not even the round-off depends on the order of the file's rows."""
    layers = [slice(*np.searchsorted(values, bounds)) for bounds in layer_bounds(cuts)]
    counts = [weights[layer].sum() for layer in layers]
    totals = [row_dot(values[layer], weights[layer]) for layer in layers]
    return _layer_sums(np.array(counts), np.array(totals), cuts)


def _layer_sums(counts: Floats, totals: Floats, cuts: tuple[float, ...]) -> LayerSums:
    bottoms = np.array([0, *cuts])
    above = np.cumsum(counts[:0:-1])[::-1]
    return LayerSums(counts, totals, totals - bottoms * counts + np.append(np.diff(bottoms) * above, 0))
