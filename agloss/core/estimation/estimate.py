"""The unsmoothed distribution of a censored and truncated sample, and its bootstrap replicates."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, ratio, running_total
from agloss.core.caching import cached_property
from agloss.core.estimation.cells import Cells, Groups, Method, choose_method, lay_out, lay_out_plain
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.product_limit import product_limit
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.turnbull import turnbull
from agloss.core.findings import Code, Finding, finding
from agloss.core.work import Work

# Below this share, the claims cut off by an empty risk set are given up rather than the estimate patched.
CONDITIONING_SHARE = 0.05
_TOLERANCE = 1e-9
_REPLICATE_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Estimate:
    """A batch of estimated distributions on shared cells."""

    method: Method
    cells: Cells
    groups: Groups
    weights: Floats  # rows × groups
    mass: Floats  # rows × cells
    floor: float  # the distribution describes claims from the lowest truncation point...
    ceiling: float  # ...to the highest

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution.of(self.cells.low, self.cells.high, self.mass)

    @cached_property
    def truncation_varies(self) -> bool:
        return bool(self.groups.entry.max() > 0 or self.groups.exit.min() < self.groups.cells - 1)

    @cached_property
    def stands_for(self) -> Floats:
        """How many claims, recorded or not, one claim of each group stands for."""
        cumulative = running_total(self.mass)
        passes = cumulative[:, self.groups.exit + 1] - cumulative[:, self.groups.entry]
        return self.groups.real / np.maximum(passes, 1e-12)

    @cached_property
    def recorded_share(self) -> Floats:
        """α = n / Σ 1 / P(Y passes claim i's truncation)."""
        if not self.truncation_varies:
            return np.ones(len(self.mass))
        recorded = (self.weights * self.groups.real).sum(axis=1)
        return np.minimum(recorded / (self.weights * self.stands_for).sum(axis=1), 1)

    @cached_property
    def claims_in_cell(self) -> Floats:
        """The claims known to lie in each cell, and at least one."""
        single = self.groups.first == self.groups.last
        return np.maximum(np.bincount(self.groups.first, self.groups.count * single, self.groups.cells), 1)

    def effective_size(self, chosen: slice = slice(None)) -> float:
        """Kish's size of the weighted sample in these cells; the number of claims when all weigh the same."""
        mass = self.mass[0, chosen]
        return float(ratio(mass.sum() ** 2, np.sum(mass**2 / self.claims_in_cell[chosen])))

    def resampled(self, rng: np.random.Generator, rows: int, work: Work) -> "Estimate":
        """Refit under Dirichlet weights, which unlike redrawn claims never empty a risk set."""
        drawn = rng.standard_gamma(self.groups.count, (rows, len(self.groups.count)))
        weights = np.where(self.groups.real, drawn, self.groups.count)
        return self.refitted(weights, work)

    def refitted(self, weights: Floats, work: Work) -> "Estimate":
        # The iteration cannot revive a cell that starts empty.
        start = 0.999 * self.mass[0] + 0.001 / self.groups.cells
        mass, _settled = _solve(self.method, self.groups, weights, start, _REPLICATE_TOLERANCE, work)
        return replace(self, weights=weights, mass=mass)


@dataclass(frozen=True)
class FittedSample:
    sample: Sample
    estimate: Estimate
    kept: Flags  # false for claims given up at an empty risk set
    findings: tuple[Finding, ...]

    @property
    def censored_tail(self) -> float:
        """The probability left beyond a right-censored maximum."""
        return float(self.estimate.mass[0, self._beyond_largest].sum())

    def survival(self, amounts: Floats) -> Floats:
        """P(Y > x); NaN beyond a right-censored maximum, where the sample says nothing."""
        survival = np.clip(1 - self.estimate.distribution.cdf(amounts), 0, 1)
        largest = self.estimate.cells.high[-1]
        survival[amounts >= largest] = self.censored_tail
        survival[(amounts > largest) & (self.censored_tail > 0)] = np.nan
        return survival

    @property
    def _beyond_largest(self) -> Flags:
        cells = self.estimate.cells
        return ~cells.observed & (cells.low == cells.high[-1])


def fit_sample(sample: Sample, work: Work) -> FittedSample:
    """The nonparametric maximum-likelihood distribution of a valid sample that is not empty."""
    if sample.is_plain:
        cells, groups = lay_out_plain(sample)
        weights, floor, ceiling = groups.count[None], max(sample.lower[0], 0.0), sample.upper[0]
        estimate = Estimate(Method.FORWARD, cells, groups, weights, weights / len(sample), floor, ceiling)
        return FittedSample(sample, estimate, np.ones(len(sample), dtype=bool), ())

    order = np.argsort(sample.values)
    findings: list[Finding] = []
    while True:
        work.check()
        used = sample.take(order)
        method = choose_method(used)
        cells, groups = lay_out(used, method)
        cut_off = _cut_off(groups) | _cut_off(groups.mirrored())
        if not cut_off.any():
            break
        order = order[~cut_off]
    kept = np.zeros(len(sample), dtype=bool)
    kept[order] = True
    if not kept.all():
        given_up = sample.values[~kept]
        findings.append(
            finding(Code.COLLAPSE_CONDITIONED, claims=len(given_up), low=given_up.min(), high=given_up.max())
        )

    upward, downward = groups.collapses(), groups.mirrored().collapses()
    if len(upward) or len(downward):
        groups = groups.padded(upward).mirrored().padded(downward).mirrored()
        cell = upward[0] if len(upward) else groups.cells - 1 - downward[0]
        findings.append(finding(Code.COLLAPSE_PADDED, amount=cells.high[cell], places=len(upward) + len(downward)))

    weights = groups.count[None]
    mass, settled = _solve(method, groups, weights, np.full(groups.cells, 1 / groups.cells), _TOLERANCE, work)
    if not settled:
        findings.append(finding(Code.NOT_CONVERGED))
    estimate = Estimate(method, cells, groups, weights, mass, max(used.lower.min(), 0.0), used.upper.max())
    return FittedSample(used, estimate, kept, tuple(findings))


def _cut_off(groups: Groups) -> Flags:
    """The claims up to the last empty risk set that has only a few claims before it."""
    entered = np.cumsum(np.bincount(groups.entry, minlength=groups.cells))
    collapses = groups.collapses()
    early = collapses[entered[collapses] < CONDITIONING_SHARE * len(groups.entry)]
    return groups.entry <= (early[-1] if len(early) else -1)


def _solve(
    method: Method, groups: Groups, weights: Floats, start: Floats, tolerance: float, work: Work
) -> tuple[Floats, bool]:
    if method is Method.FORWARD:
        return product_limit(groups, weights), True
    if method is Method.BACKWARD:
        return product_limit(groups.mirrored(), weights)[:, ::-1], True
    return turnbull(groups, weights, start, tolerance, work)
