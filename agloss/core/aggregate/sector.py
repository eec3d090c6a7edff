"""One sector's fitted model: its amounts, its arrivals, and replicates of both."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.aggregate.arrivals import ArrivalBatch, ArrivalMethod, FittedArrivals, fit_arrivals
from agloss.core.aggregate.compound import Part
from agloss.core.aggregate.history import History
from agloss.core.aggregate.variables import AMOUNT, LayeredAmounts, LayerSums, Measure, Variable, layer_bounds
from agloss.core.arrays import Floats, Integers, row_dot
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
    unindexed: Floats | None = None  # the amounts as recorded, where the sample is in another date's money
    events: Integers | None = None  # equal for the claims of one event, in any sector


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
    corrected: float  # for the claims hidden by truncation, the amounts hidden by censoring, growth and inflation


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
    def recorded_dispersion(self) -> float:
        """Variance over mean of the number of recorded claims in a long period."""
        law = self.arrivals.estimate.basis
        if self.arrivals.method is ArrivalMethod.GAPS:
            return float(law.variance[0] / law.mean[0] ** 2)
        return float(1 + (law.variance[0] / law.mean[0] - 1) * self.recorded_share)

    @property
    def basis(self) -> Variable:
        return Variable(Measure.GAP if self.arrivals.method is ArrivalMethod.GAPS else Measure.UNIT_COUNT)

    def batch(self) -> SectorBatch:
        amounts = LayeredAmounts(self.smoothed.law, self.data.cuts, fine=True)
        return SectorBatch(self.arrivals.estimate, amounts, self.basis)

    def scaled_amounts(self, factor: float) -> Law:
        """With the part of each amount above the truncation point scaled."""
        law, estimate = self.smoothed.law, self.fitted.estimate
        low, high = (estimate.floor + factor * (edge - estimate.floor) for edge in (law.low, law.high))
        return Law(np.minimum(low, estimate.ceiling), np.minimum(high, estimate.ceiling), law.mass)

    def resampler(self, work: Work) -> "Resampler":
        return Resampler(self, binned(self.fitted.estimate, work))

    def past_averages(self, variables: list[Variable]) -> dict[Variable, PastAverage]:
        data, estimate = self.data, self.fitted.estimate
        periods, exposed = data.history.length / data.horizon, data.history.exposed_length / data.horizon
        if data.sample.is_plain:
            corrected = _recorded_sums(estimate.cells.low, estimate.groups.count / exposed, data.cuts)
        else:
            all_claims = len(self.fitted.sample) / self.recorded_share / exposed
            layers = LayeredAmounts(replace(estimate.law, mass=estimate.law.mass * all_claims), data.cuts).layers
            counts, totals = [layer.mass.sum() for layer in layers], [layer.mean[0] for layer in layers]
            corrected = LayerSums.from_totals(np.array(counts), np.array(totals), data.cuts)
        recorded = corrected
        if not data.sample.is_plain or data.unindexed is not None or data.history.exposure:
            values = np.sort(data.sample.values if data.unindexed is None else data.unindexed)
            recorded = _recorded_sums(values, np.full(len(values), 1 / periods), data.cuts)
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
    return LayerSums.from_totals(np.array(counts), np.array(totals), cuts)
