"""How many claims a period brings: from the gaps between claims, or from the counts in each unit of time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol

import numpy as np
from scipy.special import gammaln

from agloss.core.arrays import Floats, sum_by
from agloss.core.engines.counts import CountDistribution, NegativeBinomial, Tabulated, UnitSum
from agloss.core.estimation.binning import binned
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.estimate import Estimate, fit_sample
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.smoothing import Kernel, Smoothing, replicate_grid, smooth_estimate
from agloss.core.findings import Code, Finding, finding
from agloss.core.model.frequency.history import History
from agloss.core.model.frequency.renewal import MOST_CONVOLVED, matching_error, renewal_counts
from agloss.core.work import Work

FEW_UNITS = 30
FEW_GAPS = 10
_MOST_EXPOSED_UNITS = 20_000_000


class ArrivalMethod(StrEnum):
    AUTO = "auto"
    GAPS = "gaps"
    COUNTS = "counts"


@dataclass(frozen=True)
class ArrivalBatch:
    counts: CountDistribution  # of all claims in the horizon, recorded or not
    basis: Distribution  # of one gap between recorded claims, or of one unit's count


class Arrivals(Protocol):
    """Fitted arrivals, ready to be resampled."""

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        """One replicate for each α; without `rng`, the estimate itself as a replicate would compute it."""


@dataclass(frozen=True)
class FittedArrivals:
    method: ArrivalMethod
    estimate: ArrivalBatch
    source: Arrivals
    least: float  # the range of the gaps or counts seen
    most: float
    size: int  # how many were seen
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class _Gaps:
    """A renewal process. Truncation is made up for by a longer horizon."""

    estimate: Estimate
    kernel: Kernel
    horizon: float

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        estimate = self.estimate.resampled(rng, len(recorded_share), work) if rng else self.estimate
        distribution = self.kernel.smooth(estimate, replicate_grid(len(recorded_share)))
        return ArrivalBatch(renewal_counts(distribution, self.horizon / recorded_share, fine=False), distribution)


@dataclass(frozen=True)
class _PoissonGaps:
    """Too few gaps to show their distribution: take them as exponential."""

    claims: int
    length: float
    horizon: float

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        claims = rng.standard_gamma(self.claims, len(recorded_share)) if rng else np.full(1, float(self.claims))
        gap = self.length / claims
        expected = self.horizon / gap / recorded_share
        edges = np.linspace(0, 30, 3001)
        mass = np.tile(-np.diff(np.exp(-edges)), (len(gap), 1))
        basis = Distribution.of(gap[:, None] * edges[:-1], gap[:, None] * edges[1:], mass)
        return ArrivalBatch(NegativeBinomial.matching(expected, expected), basis)


@dataclass(frozen=True)
class _RedrawnCounts:
    """Each future unit repeats one of the past ones."""

    counts: Floats  # distinct
    units: Floats  # how many had each
    horizon: float
    stride: int = 1

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        basis = _unit_distribution(self.counts, self.units, len(recorded_share), rng)
        position = (self.counts - self.counts[0]) / self.stride
        node = position.astype(np.intp)
        upper = basis.mass * (position - node)
        mass = sum_by(np.append(node, node + 1), np.hstack([basis.mass - upper, upper]), node[-1] + 2)
        whole = int(self.horizon + 1e-9)
        part = self.horizon - whole
        unit = Tabulated.trimmed(int(self.counts[0]), self.stride, mass, negligible=0.0)
        return ArrivalBatch(UnitSum(unit, whole, part if part > 1e-9 else 0.0), basis)

    def coarse(self) -> "_RedrawnCounts":
        """Counts in the thousands are binned for the replicates, far more finely than they vary."""
        lower, upper = Distribution.atoms(self.counts, self.units / self.units.sum()).quantile(np.array([0.25, 0.75]))[
            0
        ]
        return replace(self, stride=max(int((upper - lower) / 16), 1))


@dataclass(frozen=True)
class _MatchedCounts:
    """A unit's count is negative binomial or Poisson, with its moments corrected for truncation."""

    counts: Floats
    units: Floats
    horizon: float

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        mean, variance = self._moments(len(recorded_share), rng)
        excess = np.maximum(variance / mean - 1, 0) / recorded_share
        unit = NegativeBinomial(mean / recorded_share, excess, np.zeros_like(mean))
        # A part of a unit is a thinned unit, which keeps the unit's rate and so varies less than its share.
        whole, part = divmod(self.horizon, 1)
        period = replace(unit, mean=unit.mean * self.horizon, excess=excess * (whole + part**2) / self.horizon)
        return ArrivalBatch(period, count_distribution(unit, most_cells=256 if rng else 4096))

    def _moments(self, rows: int, rng: np.random.Generator | None) -> tuple[Floats, Floats]:
        units = self.units.sum()
        distribution = _unit_distribution(self.counts, self.units, rows, rng if units >= FEW_UNITS else None)
        mean, variance = distribution.mean, distribution.variance * units / max(units - 1, 1)
        if rng is None or units >= FEW_UNITS:
            return mean, variance
        # Reweighting a handful of units hides how little they say.
        return _drawn_moments(mean, variance, units, max(units - 1, 1), rows, rng)


@dataclass(frozen=True)
class _ExposedCounts(_MatchedCounts):
    """Units of unequal exposure, whose counts are Poisson about a rate that varies by a fixed share."""

    exposures: Floats  # as multiples of a future unit's

    def _moments(self, rows: int, rng: np.random.Generator | None) -> tuple[Floats, Floats]:
        exposures, freedom = self.exposures, max(len(self.counts) - 1, 1)
        mean = self.counts.sum() / exposures.sum()
        expected = mean * exposures
        surplus = np.sum((self.counts - expected) ** 2) * len(exposures) / freedom - expected.sum()
        variation = max(surplus, 0) / np.sum(expected**2)
        variance = mean + variation * mean**2
        moments = np.array([mean]), np.array([variance])
        worth = variance * exposures.sum() ** 2 / np.sum(expected + variation * expected**2)
        return _drawn_moments(*moments, worth, freedom, rows, rng) if rng else moments


def _drawn_moments(
    mean: Floats, variance: Floats, units: float, freedom: float, rows: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """As Student's t draws them: the variance first, and then the mean of so many units."""
    variance = np.maximum(variance * freedom / np.maximum(rng.chisquare(freedom, rows), 1e-4), mean)
    drawn = np.maximum(rng.gamma(units * mean**2 / variance, variance / mean / units), 1e-6 * mean)
    return drawn, drawn * variance / mean


def fit_arrivals(
    history: History,
    method: ArrivalMethod,
    horizon: float,
    recorded_share: Floats,
    smoothing: Smoothing,
    rng: np.random.Generator,
    work: Work,
) -> FittedArrivals:
    """`rng` spreads the claims that share a unit. Counts need a history in units."""
    if method is ArrivalMethod.AUTO:
        busy = history.units and len(history.times) >= history.length
        method = ArrivalMethod.COUNTS if busy else ArrivalMethod.GAPS
    if method is ArrivalMethod.COUNTS and not (history.exposure and history.length > _MOST_EXPOSED_UNITS):
        fitted = _fit_counts(history, horizon, recorded_share, work)
    else:
        fitted = _fit_gaps(history, horizon, recorded_share, smoothing, rng, work)
    return replace(fitted, findings=(*fitted.findings, *_quiet_stretch(history)))


def _fit_gaps(
    history: History, horizon: float, share: Floats, smoothing: Smoothing, rng: np.random.Generator, work: Work
) -> FittedArrivals:
    times = history.sorted_times
    if history.units:
        times = np.sort(times + rng.random(len(times)))
    gaps = np.diff(history.elapsed(times))
    if len(gaps) < FEW_GAPS or not gaps.any():
        poisson = _PoissonGaps(len(times), history.exposed_length, horizon)
        few = (finding(Code.FEW_GAPS, claims=len(times)),)
        return FittedArrivals(ArrivalMethod.GAPS, poisson.batch(share, None, work), poisson, np.nan, np.nan, 0, few)

    # Rescaled once, here: doing it in each replicate would shrink the count's interval to a point.
    gaps *= history.exposed_length / len(times) / gaps.mean()
    estimate = fit_sample(Sample.of(gaps), work).estimate
    smoothed = smooth_estimate(estimate, smoothing)
    distribution = smoothed.distribution
    findings = []
    if horizon / share[0] / distribution.mean[0] > MOST_CONVOLVED:
        error = matching_error(distribution, horizon / share[0])
        findings.append(finding(Code.COUNT_MATCHED_POORLY if error > 0.002 else Code.COUNT_MATCHED, share=error))
    return FittedArrivals(
        ArrivalMethod.GAPS,
        ArrivalBatch(renewal_counts(distribution, horizon / share, fine=True), distribution),
        _Gaps(binned(estimate, work), smoothed.kernel, horizon),
        float(gaps.min()),
        float(gaps.max()),
        len(gaps),
        tuple(findings),
    )


def _fit_counts(history: History, horizon: float, share: Floats, work: Work) -> FittedArrivals:
    size = round(history.length)
    times = history.sorted_times
    claims = np.diff(np.flatnonzero(times[1:] != times[:-1]), prepend=-1, append=len(times) - 1)
    frequency = np.bincount(claims)
    frequency[0] = size - len(claims)
    seen = np.flatnonzero(frequency)
    counts, units = seen.astype(float), frequency[seen].astype(float)

    source: Arrivals
    if history.exposure:
        edges = np.arange(size + 1.0)
        each_unit = history.claims_between(history.start + edges)
        source = _ExposedCounts(each_unit, np.ones(size), horizon, np.diff(history.elapsed(edges)))
        estimate = source.batch(share, None, work)
    elif size >= FEW_UNITS and share[0] == 1:
        redrawn = _RedrawnCounts(counts, units, horizon)
        estimate, source = redrawn.batch(share, None, work), redrawn.coarse()
    else:
        source = _MatchedCounts(counts, units, horizon)
        estimate = source.batch(share, None, work)
    findings = (finding(Code.FEW_PERIODS, units=size),) if size < FEW_UNITS else ()
    return FittedArrivals(ArrivalMethod.COUNTS, estimate, source, counts[0], counts[-1], size, findings)


def _quiet_stretch(history: History) -> Iterator[Finding]:
    """A long run without claims at either end of the window suggests that the sector was not observed then."""
    before = history.times.min()
    after = history.length - history.times.max() - history.units
    share = (before + after) / history.length
    if share > 0.1 and share * len(history.times) > 12:
        yield finding(Code.QUIET_STRETCH, share=share)


def _unit_distribution(counts: Floats, units: Floats, rows: int, rng: np.random.Generator | None) -> Distribution:
    weights = rng.standard_gamma(units, (rows, len(units))) if rng else units
    return Distribution.atoms(counts, weights).normalised()


def count_distribution(count: NegativeBinomial, most_cells: int) -> Distribution:
    """Its probabilities; a wide distribution is tabulated at every few counts."""
    mean, excess = count.mean[:, None], np.maximum(count.excess, 1e-7)[:, None]
    sd = np.sqrt(mean * (1 + excess))
    least = np.floor(np.maximum(mean - 8 * sd, 0))
    span = mean + 8 * sd + 20 * (1 + excess) - least
    stride = np.ceil(span / most_cells)
    values = least + stride * np.arange(int((span / stride).max()) + 1)
    shape = mean / excess
    log_mass = gammaln(values + shape) - gammaln(values + 1) + values * np.log(excess / (1 + excess))
    return Distribution.atoms(values, np.exp(log_mass - log_mass.max(axis=1, keepdims=True))).normalised()
