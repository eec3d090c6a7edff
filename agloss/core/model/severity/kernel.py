"""The claims' own estimate, smoothed by a kernel: the neutral severity, which every other is compared with."""

from dataclasses import dataclass

import numpy as np

from agloss.core.estimation.binning import binned
from agloss.core.estimation.diagnosis import diagnose, dominant_claims
from agloss.core.estimation.estimate import Estimate
from agloss.core.estimation.smoothing import Kernel, replicate_grid, smooth_estimate
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.model.severity.severity import Severity, SeverityData
from agloss.core.work import Work


def kernel_severity(data: SeverityData) -> Severity:
    """The Kaplan–Meier or Turnbull estimate, smoothed, with what is to be said of it."""
    estimate = data.claims.estimate
    smoothed = smooth_estimate(estimate, data.smoothing, data.bandwidth)
    return Severity(
        Amounts(smoothed.distribution, estimate.recorded_share),
        KernelSource(estimate, smoothed.kernel),
        (*diagnose(data.claims), *dominant_claims(data.claims), *smoothed.findings),
        smoothed.kernel.bandwidth,
        is_fitted=False,
    )


@dataclass(frozen=True)
class KernelEstimate:
    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        return kernel


@dataclass(frozen=True)
class KernelSource:
    estimate: Estimate
    kernel: Kernel

    def refitter(self, work: Work) -> Refit:
        coarse = binned(self.estimate, work)

        def refit(rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
            estimate = coarse.resampled(rng, rows, work) if rng else coarse
            return Amounts(self.kernel.smooth(estimate, replicate_grid(rows)), estimate.recorded_share)

        return refit
