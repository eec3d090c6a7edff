"""What a fitted sample cannot support, as findings."""

from collections.abc import Iterator

import numpy as np

from agloss.core.estimation.estimate import FittedSample
from agloss.core.findings import Code, Finding, finding

FEW_CLAIMS = 30
# Between a lognormal with σ = 1 (1.3), whose intervals hold, and one with σ = 1.5 (2.9), whose intervals fall short.
_HEAVY_VARIATION = 1.75


def diagnose(fitted: FittedSample) -> list[Finding]:
    """What makes this estimate less reliable than the number of claims suggests."""
    checks = (_few_claims, _censored_ends, _heavy_weight, _possible_limit)
    return [*fitted.findings, *(found for check in checks for found in check(fitted))]


def heavy_tail(fitted: FittedSample) -> Iterator[Finding]:
    """Percentile intervals are too narrow when the estimated mean is itself skewed."""
    distribution = fitted.estimate.distribution
    sd = np.sqrt(distribution.variance[0])
    if sd > _HEAVY_VARIATION * distribution.mean[0]:
        skewness_of_mean = distribution.central_moment(3)[0] / sd**3 / np.sqrt(len(fitted.sample))
        if skewness_of_mean > 0.1:
            yield finding(Code.HEAVY_TAIL, variation=sd / distribution.mean[0])


def dominant_claims(fitted: FittedSample) -> Iterator[Finding]:
    """A few claims with severe truncation that each stand for many unseen ones."""
    if not fitted.estimate.truncation_varies:
        return
    stands_for = fitted.estimate.stands_for[0]
    dominant = stands_for[(stands_for >= 10) & (stands_for >= 0.03 * stands_for.sum())]
    share = dominant.sum() / stands_for.sum()
    if share >= 0.1:
        yield finding(Code.DOMINANT_CLAIMS, claims=len(dominant), most=dominant.max(), share=share)


def _few_claims(fitted: FittedSample) -> Iterator[Finding]:
    exact = int(fitted.sample.exact.sum())
    if exact < FEW_CLAIMS:
        yield finding(Code.FEW_CLAIMS, claims=exact)


def _censored_ends(fitted: FittedSample) -> Iterator[Finding]:
    cells, mass = fitted.estimate.cells, fitted.estimate.mass[0]
    if fitted.censored_tail > 1e-9:
        yield finding(Code.TAIL_CENSORED, amount=cells.high[-1], share=fitted.censored_tail)
    below = (np.cumsum(cells.observed) == 0) & (cells.low < cells.high)
    if mass[below].sum() > 1e-9:
        yield finding(Code.BOTTOM_CENSORED, amount=cells.high[below][-1], share=mass[below].sum())


def _heavy_weight(fitted: FittedSample) -> Iterator[Finding]:
    """A thin risk set lets one claim decide a large part of the distribution."""
    estimate = fitted.estimate
    each = estimate.cells.observed * estimate.mass[0] / estimate.claims_in_cell
    cell = int(each.argmax())
    if each[cell] >= max(0.05, 10 / len(fitted.sample)):
        yield finding(Code.HEAVY_WEIGHT, amount=estimate.cells.low[cell], share=each[cell])


def _possible_limit(fitted: FittedSample) -> Iterator[Finding]:
    """Many exact claims on the largest amount suggest a limit that the user has not declared."""
    estimate = fitted.estimate
    cells, tied = estimate.cells, estimate.claims_in_cell
    undeclared = cells.observed[-1] and cells.high[-1] < estimate.ceiling
    if undeclared and len(tied) > 10 and tied[-1] >= 3:
        # The cell also holds the claims that were censored just below it.
        claims = np.count_nonzero(fitted.sample.exact & (fitted.sample.values == cells.high[-1]))
        if claims >= max(3, 3 * float(np.median(tied[-10:-1]))):
            yield finding(Code.POSSIBLE_LIMIT, amount=cells.high[-1], claims=float(claims))
