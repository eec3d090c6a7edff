"""One sector's fitted model: its severity, its frequency, and replicates of both."""

from dataclasses import dataclass, field, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, row_dot
from agloss.core.engines.compound import Part
from agloss.core.engines.variables import AMOUNT, LayeredAmounts, LayerSums, Measure, Variable, layer_bounds
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.estimate import FittedSample, fit_sample
from agloss.core.estimation.long_tails import scaled_remainder
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.estimation.summary import Figures, Levels, distribution_figures
from agloss.core.findings import Finding
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations
from agloss.core.fitting.search import CheckedFit, fit_checked
from agloss.core.model.development_error import DevelopmentError
from agloss.core.model.frequency.arrivals import ArrivalBatch, ArrivalMethod, FittedArrivals, fit_arrivals
from agloss.core.model.frequency.family import CountRequest, ModelArrivals, PeriodCounts, counts_by_period
from agloss.core.model.frequency.history import History
from agloss.core.model.frequency.typed import TypedArrivals
from agloss.core.model.frequency.visibility import with_visibility
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.model.severity.kernel import KernelEstimate, kernel_severity
from agloss.core.model.severity.severity import Severity, SeverityData, SeverityMethod
from agloss.core.model.severity.typed import TypedSeverity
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
    severity: SeverityMethod = field(default_factory=KernelEstimate)
    count_model: CountRequest | None = None
    truncation_drifts: bool = False  # whether the history's clock has been made to run with the share recorded
    undeveloped: Floats | None = None  # the amounts as recorded, where the sample has them at ultimate
    development_error: DevelopmentError | None = None
    name: str | None = None
    typed_frequency: Model | None = None

    @property
    def has_typed_severity(self) -> bool:
        return isinstance(self.severity, TypedSeverity)

    @property
    def has_typed_part(self) -> bool:
        return self.has_typed_severity or self.typed_frequency is not None

    @property
    def as_recorded(self) -> Floats:
        return next(each for each in (self.undeveloped, self.unindexed, self.sample.values) if each is not None)

    def only(self, chosen: Flags) -> "SectorData":
        """With these of its claims, over the same history."""
        return replace(
            self,
            sample=self.sample.take(chosen),
            history=replace(self.history, times=self.history.times[chosen]),
            unindexed=None if self.unindexed is None else self.unindexed[chosen],
            undeveloped=None if self.undeveloped is None else self.undeveloped[chosen],
            events=None if self.events is None else self.events[chosen],
        )


@dataclass(frozen=True)
class SectorBatch:
    """What an engine needs of a sector, for the estimate or for a batch of replicates."""

    arrivals: ArrivalBatch
    amounts: Amounts
    layered: LayeredAmounts
    basis: Variable  # the gap or the count in a unit

    def cut_at(self, cuts: tuple[float, ...]) -> "SectorBatch":
        """Itself if the cuts are its own, so that its layers are worked out only once."""
        return self if cuts == self.layered.cuts else replace(self, layered=replace(self.layered, cuts=cuts))

    def part(self, variable: Variable) -> Part:
        return Part(self.arrivals.counts, self.layered.terms(variable))

    def input_figures(self, levels: Levels) -> dict[Variable, Figures]:
        return {AMOUNT: self.amounts.figures(levels), self.basis: distribution_figures(self.arrivals.basis, levels)}


@dataclass(frozen=True)
class PastAverage:
    """The history's own average of a variable, over a period as long as the horizon."""

    recorded: float
    corrected: float  # for the claims hidden by truncation, the amounts hidden by censoring, growth and inflation


@dataclass(frozen=True)
class SectorModel:
    data: SectorData
    fitted: FittedSample
    severity: Severity
    arrivals: FittedArrivals
    count_fit: CheckedFit | None = None
    nonparametric: "SectorModel | None" = None  # the same sector without its fitted distributions, if it has any

    @property
    def amounts(self) -> Amounts:
        return self.severity.amounts

    @property
    def findings(self) -> tuple[Finding, ...]:
        return *self.severity.findings, *self.arrivals.findings

    @property
    def largest_claim(self) -> float:
        return min(self.fitted.estimate.ceiling, self.severity.max_claim)

    @property
    def has_fitted_frequency(self) -> bool:
        return isinstance(self.arrivals.source, ModelArrivals)

    @property
    def is_typed(self) -> bool:
        """In full, so that it has no history."""
        return self.data.has_typed_severity and self.data.typed_frequency is not None

    @property
    def is_as_asked(self) -> bool:
        """False where the claims' own estimate had to stand in for a fitted severity or frequency."""
        has_severity = self.severity.is_fitted or isinstance(self.data.severity, KernelEstimate)
        return has_severity and self.has_fitted_frequency == bool(self.data.count_model)

    @property
    def recorded_share(self) -> float:
        return float(self.amounts.recorded_share[0])

    @property
    def expected_claims(self) -> float:
        return float(self.arrivals.estimate.counts.cumulants[0, 0])

    @property
    def expected_cost(self) -> float:
        """At the history's level, and without the far tail: enough to tell large sectors from small."""
        return self.expected_claims * float(self.amounts.distribution.mean[0])

    @property
    def recorded_dispersion(self) -> float:
        """Variance over mean of the number of recorded claims in a long period."""
        distribution = self.arrivals.estimate.basis
        if self.arrivals.method is ArrivalMethod.GAPS:
            return float(distribution.variance[0] / distribution.mean[0] ** 2)
        return float(1 + (distribution.variance[0] / distribution.mean[0] - 1) * self.recorded_share)

    @property
    def basis(self) -> Variable:
        return Variable(Measure.GAP if self.arrivals.method is ArrivalMethod.GAPS else Measure.UNIT_COUNT)

    def batch(self) -> SectorBatch:
        return self.batch_of(self.arrivals.estimate, self.amounts, fine=True)

    def batch_of(self, arrivals: ArrivalBatch, amounts: Amounts, *, fine: bool) -> SectorBatch:
        layered = LayeredAmounts(amounts.distribution, self.data.cuts, fine, amounts.remainder)
        return SectorBatch(arrivals, amounts, layered, self.basis)

    def scaled_amounts(self, factor: float) -> Amounts:
        return self.scaled(self.amounts, np.array([factor]))

    def scaled(self, amounts: Amounts, factors: Floats) -> Amounts:
        """With the part of each amount above the truncation point scaled, by a factor for each row."""
        distribution, floor = amounts.distribution, self.fitted.estimate.floor
        low, high = (
            np.minimum(floor + factors[:, None] * (edge - floor), self.largest_claim)
            for edge in (distribution.low, distribution.high)
        )
        remainder = scaled_remainder(amounts.remainder, factors)
        return replace(amounts, distribution=Distribution(low, high, distribution.mass), remainder=remainder)

    @property
    def finite_moments(self) -> int:
        """How many of the first four a simulated claim has."""
        predictive = self.severity.predictive
        return predictive.finite_moments if predictive else self.amounts.finite_moments()

    @property
    def simulated_amounts(self) -> Distribution:
        """Of one claim, over all the simulated periods at the history's level."""
        return self.severity.predictive.mixture if self.severity.predictive else self.amounts.distribution

    def resampler(self, work: Work) -> "Resampler":
        return Resampler(self, self.severity.source.refitter(work))

    def past_averages(self, variables: list[Variable]) -> dict[Variable, PastAverage]:
        data, estimate = self.data, self.fitted.estimate
        periods, exposed = data.history.length / data.horizon, data.history.exposed_length / data.horizon
        if data.sample.is_plain:
            corrected = recorded_sums(estimate.cells.low, estimate.groups.count / exposed, data.cuts)
        else:
            all_claims = len(self.fitted.sample) / estimate.recorded_share[0] / exposed
            layers = LayeredAmounts(
                replace(estimate.distribution, mass=estimate.distribution.mass * all_claims), data.cuts
            ).layers
            counts, totals = [layer.mass.sum() for layer in layers], [layer.mean[0] for layer in layers]
            corrected = LayerSums.from_totals(np.array(counts), np.array(totals), data.cuts)
        recorded = corrected
        if not data.sample.is_plain or data.as_recorded is not data.sample.values or data.history.exposure:
            values = np.sort(data.as_recorded)
            recorded = recorded_sums(values, np.full(len(values), 1 / periods), data.cuts)
        return {each: PastAverage(float(recorded.of(each)), float(corrected.of(each))) for each in variables}


@dataclass(frozen=True)
class Resampler:
    model: SectorModel
    refit: Refit

    def amounts(self, rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
        """Each replicate also draws how far the claims' development is from the expected."""
        amounts, error = self.refit(rng, rows, work), self.model.data.development_error
        return self.model.scaled(amounts, error.draw(rng, rows)) if error and rng else amounts

    def batch(self, rng: np.random.Generator | None, rows: int, work: Work) -> SectorBatch:
        """Refit the whole sector to reweighted claims; without `rng`, to the claims as they are."""
        amounts = self.amounts(rng, rows, work)
        arrivals = self.model.arrivals.source.batch(amounts.recorded_share, rng, work)
        return self.model.batch_of(arrivals, amounts, fine=False)


def fit_sector(data: SectorData, seed: int, index: int, work: Work) -> SectorModel:
    """One sector's severity, and its frequency with the claims that truncation hid. `index` keeps its seed apart."""
    fitted = fit_sample(data.sample, work)
    work.check()
    amounts = SeverityData(fitted, data.smoothing, data.bandwidth, seed, index)
    kernel = kernel_severity(amounts)
    work.check()
    if drifting := with_visibility(data.history, data.sample, fitted):
        data = replace(data, history=drifting, truncation_drifts=True)
    history = data.history if fitted.kept.all() else replace(data.history, times=data.history.times[fitted.kept])

    def arrivals_for(share: Floats) -> FittedArrivals:
        rng = generator(seed, Stream.TIES, index)
        return fit_arrivals(history, data.arrivals, data.horizon, share, data.smoothing, rng, work)

    share, severity = fitted.estimate.recorded_share, data.severity.fit(amounts, kernel, work)
    plain = SectorModel(data, fitted, kernel, arrivals_for(share))
    model = replace(plain, severity=severity, nonparametric=plain if severity.is_fitted else None)
    if model.recorded_share != share[0]:
        model = replace(model, arrivals=arrivals_for(model.amounts.recorded_share))
    if data.typed_frequency:
        return replace(model, arrivals=TypedArrivals(data.typed_frequency).fitted())
    if data.count_model:
        counts = counts_by_period(history, data.count_model.edges, generator(seed, Stream.TIES, index))
        model = _with_count_model(model, data.count_model, counts, seed, work)
    return model


def typed_sector(name: str | None, frequency: Model, severity: TypedSeverity, work: Work) -> SectorModel:
    """Its history is one nominal claim, of which all that is ever read is that it is not truncated."""
    nominal, history = fit_sample(Sample.of(np.ones(1)), work), History(np.zeros(1), 1.0, units=False)
    data = SectorData(nominal.sample, history, 1.0, severity=severity, name=name, typed_frequency=frequency)
    return SectorModel(data, nominal, severity.within(nominal.estimate), TypedArrivals(frequency).fitted())


def _with_count_model(
    model: SectorModel, request: CountRequest, counts: PeriodCounts, seed: int, work: Work
) -> SectorModel:
    checked = fit_checked(Observations.of_counts(counts.counts), request.candidates, seed, work)
    if checked.fit.solution is None:
        return replace(model, count_fit=checked)
    source = ModelArrivals(checked, model.data.horizon / counts.length)
    estimate = source.estimate(model.amounts.recorded_share)
    seen = counts.counts.min(), counts.counts.max(), len(counts.counts)
    return replace(
        model,
        arrivals=FittedArrivals(ArrivalMethod.COUNTS, estimate, source, *seen, ()),
        count_fit=checked,
        nonparametric=model.nonparametric or model,
    )


def recorded_sums(values: Floats, weights: Floats, cuts: tuple[float, ...]) -> LayerSums:
    """From rising values, so that not even the round-off depends on the order of the file's rows."""
    layers = [slice(*np.searchsorted(values, bounds)) for bounds in layer_bounds(cuts)]
    counts = [weights[layer].sum() for layer in layers]
    totals = [row_dot(values[layer], weights[layer]) for layer in layers]
    return LayerSums.from_totals(np.array(counts), np.array(totals), cuts)
