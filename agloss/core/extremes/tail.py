"""The loss model's amounts as a smoothed body below a threshold and a generalised Pareto distribution above it."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.cells import Cells
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.estimate import Estimate, FittedSample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.goodness import ks_p_value
from agloss.core.extremes.gpd import LEAST_SHAPE, MOST_SHAPE, Gpd, GpdFit, fit_batch, fit_gpd
from agloss.core.extremes.proposal import FEW_EXCESSES, proposed_thresholds
from agloss.core.findings import Code, Finding, finding

FINE_CELLS, COARSE_CELLS = 6000, 200
# The cells end where one claim in 10¹² of the tail is left; closed forms take over from there.
_LAST_HAZARD = 27.6
_REPLICATES_OF_TEST = 200
_GROUPS_IN_REPLICATE = 300


@dataclass(frozen=True)
class TailRequest:
    threshold: float | None = None  # proposed if None
    max_claim: float | None = None


@dataclass(frozen=True)
class Tail:
    threshold: float
    excesses: Excesses
    fit: GpdFit
    p_value: float
    max_claim: float
    ceiling: float
    first_tried: float  # the threshold, unless a poor fit there led to a higher one

    def replicates(self, rng: np.random.Generator | None, rows: int) -> Gpd:
        """Refitted to reweighted claims. Under a ceiling, drawn from the estimate's normal distribution instead."""
        if rng is None:
            return self.fit.distribution
        if self.excesses.has_ceiling:
            shift = rng.multivariate_normal(np.zeros(2), np.nan_to_num(self.fit.covariance), rows).T[..., None]
        else:
            groups = self.excesses.grouped(_GROUPS_IN_REPLICATE)
            coarse = fit_batch(groups, rounds=20)
            drawn = fit_batch(replace(groups, weights=rng.standard_gamma(groups.weights[0], (rows, len(groups)))), 20)
            shift = np.array([drawn.shape - coarse.shape, np.log(drawn.scale / coarse.scale)])
        return Gpd(np.clip(self.fit.shape + shift[0], LEAST_SHAPE, MOST_SHAPE), self.fit.scale * np.exp(shift[1]))

    def splice(
        self, body: Distribution | None, share: Floats, distribution: Gpd, cells: int
    ) -> tuple[Distribution, Floats]:
        """The distribution, and what its cells leave out of its raw moments. `share` is the chance of the tail."""
        share, threshold = share[:, None], self.threshold
        ceiling = distribution.hazard(self.ceiling - threshold)
        end = np.minimum(np.minimum(distribution.hazard(self.max_claim - threshold), ceiling), _LAST_HAZARD)
        hazards = end * np.linspace(0, 1, cells + 1) ** 1.5
        edges = np.minimum(threshold + distribution.at_hazard(hazards), min(self.max_claim, self.ceiling))
        chances = share * (np.exp(-hazards) - np.exp(-ceiling)) / -np.expm1(-ceiling)
        last, left = edges[:, -1:], np.maximum(chances[:, -1:], 0)
        remainder = np.zeros((4, len(share)))
        if np.isinf(min(self.max_claim, self.ceiling)):
            moments = distribution.raw_moments_beyond(threshold, last - threshold)
            last = np.where(np.isfinite(moments[0]), np.minimum(moments[0], 1e6 * last), last)
            remainder = np.maximum(moments - last ** np.arange(1, 5)[:, None, None], 0)[..., 0] * left[:, 0]
        else:
            last = np.where(end < _LAST_HAZARD, min(self.max_claim, self.ceiling), last)
        parts = [Distribution.of(edges[:, :-1], edges[:, 1:], -np.diff(chances)), Distribution.of(last, last, left)]
        below = [Distribution.of(body.low, body.high, body.mass * (1 - share))] if body else []
        return Distribution.joined(*below, *parts), remainder


def below_threshold(estimate: Estimate, threshold: float) -> tuple[Estimate | None, Floats]:
    """The estimate's part up to the threshold, as a distribution, if it has one; and the chance of the rest."""
    cells = estimate.cells
    count = int(np.count_nonzero((cells.low + cells.high) / 2 <= threshold))
    mass = estimate.mass[:, :count]
    held = mass.sum(axis=1)
    if not count or held.min() <= 0:
        return None, np.ones(len(held))
    kept = Cells(cells.low[:count], np.minimum(cells.high[:count], threshold), cells.observed[:count])
    return replace(estimate, cells=kept, mass=mass / held[:, None], ceiling=threshold), np.maximum(1 - held, 1e-15)


def fit_tail(fitted: FittedSample, request: TailRequest, rng: np.random.Generator) -> tuple[Tail | None, list[Finding]]:
    """Without a threshold: the lowest of a few that the test does not reject, or else the one that fits best."""
    sample, estimate, max_claim = fitted.sample, fitted.estimate, request.max_claim or np.inf
    thresholds = (
        proposed_thresholds(sample, max_claim)
        if request.threshold is None
        else [max(request.threshold, estimate.floor)]
    )
    tails, has_failed = [], False
    for threshold in thresholds:
        excesses = Excesses.of(sample, threshold)
        fit = fit_gpd(excesses)
        has_failed |= fit is not None
        if fit and fit.converged:
            p_value = ks_p_value(excesses, fit.distribution, fit_batch, _REPLICATES_OF_TEST, rng)
            tails.append(Tail(threshold, excesses, fit, p_value, max_claim, estimate.ceiling, thresholds[0]))
            if not p_value < 0.05:
                break
    if not tails:
        return None, [finding(Code.TAIL_NOT_CONVERGED if has_failed else Code.TAIL_TOO_FEW)]
    tail = max(tails, key=lambda each: each.p_value)
    count, findings = tail.excesses.exact_count[0], []
    if count < FEW_EXCESSES:
        findings.append(finding(Code.TAIL_FEW, claims=count, amount=tail.threshold))
    if tail.p_value < 0.05:
        findings.append(finding(Code.TAIL_REJECTED, amount=tail.threshold))
    if sample.values.max() > max_claim:
        findings.append(finding(Code.CLAIMS_OVER_MAXIMUM, claims=(sample.values > max_claim).sum(), amount=max_claim))
    return tail, findings
