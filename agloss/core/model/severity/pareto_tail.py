"""The kernel estimate below a threshold, spliced to a generalised Pareto distribution above it (McNeil 1997)."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.estimation.binning import binned
from agloss.core.estimation.estimate import Estimate
from agloss.core.estimation.smoothing import Kernel, replicate_grid, smooth_estimate
from agloss.core.extremes.tail import COARSE_CELLS, FINE_CELLS, Tail, TailRequest, below_threshold, fit_tail
from agloss.core.findings import Finding
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.model.severity.severity import Severity, SeverityData
from agloss.core.work import Stream, Work, generator


@dataclass(frozen=True)
class ParetoTail:
    request: TailRequest

    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        tail, findings = fit_tail(data.claims, self.request, generator(data.seed, Stream.TAIL_TEST, data.sector))
        if tail is None:
            return replace(kernel, findings=(*findings, *kernel.findings))
        return spliced(data, kernel, tail, findings)


def spliced(data: SeverityData, kernel: Severity, tail: Tail, findings: list[Finding]) -> Severity:
    """The claims below the tail's threshold are smoothed with that as their upper limit."""
    estimate = data.claims.estimate
    body, share = below_threshold(estimate, tail.threshold)
    smoothed = smooth_estimate(body, data.smoothing, data.bandwidth) if body else None
    body_kernel = smoothed.kernel if smoothed else Kernel()
    distribution, remainder = tail.splice(
        smoothed.distribution if smoothed else None, share, tail.fit.distribution, FINE_CELLS
    )
    return Severity(
        Amounts(distribution, estimate.recorded_share, remainder),
        TailSource(estimate, body_kernel, tail),
        (*findings, *kernel.findings_of_the_claims, *(smoothed.findings if smoothed else ())),
        body_kernel.bandwidth,
        tail.max_claim,
        tail,
    )


@dataclass(frozen=True)
class TailSource:
    estimate: Estimate
    kernel: Kernel  # of the body
    tail: Tail

    def refitter(self, work: Work) -> Refit:
        tail, coarse = self.tail, binned(self.estimate, work, cut=self.tail.threshold)

        def refit(rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
            estimate = coarse.resampled(rng, rows, work) if rng else coarse
            body, share = below_threshold(estimate, tail.threshold)
            smoothed = self.kernel.smooth(body, replicate_grid(rows)) if body else None
            distribution, remainder = tail.splice(smoothed, share, tail.replicates(rng, rows), COARSE_CELLS)
            return Amounts(distribution, estimate.recorded_share, remainder)

        return refit
