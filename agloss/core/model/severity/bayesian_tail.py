"""The kernel estimate below a threshold, and above it a generalised Pareto tail with a posterior distribution.

Expected values come from one tail, the posterior's centre, so that layers add up. A replicate draws its tail from
the posterior, and so does each simulated period.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import FEWEST_EXCESSES
from agloss.core.extremes.posterior import TailPosterior, borrowed_evidence, tail_posterior
from agloss.core.extremes.proposal import FEWEST_CLAIMS_FOR_TAIL, proposed_thresholds
from agloss.core.extremes.tail import TailRequest
from agloss.core.findings import Code, Finding, finding
from agloss.core.model.severity.pareto_tail import spliced
from agloss.core.model.severity.predictive import PosteriorTail, Predictive
from agloss.core.model.severity.severity import Severity, SeverityData, SeverityMethod
from agloss.core.work import Work

# So heavy a shape is more likely a separate group of very large claims, above which the true tail begins.
HEAVY_SHAPE = 0.75
# A sector needs fewer claims for a tail where others help with its shape.
_FEWEST_WITH_OTHERS = 2 * FEWEST_EXCESSES
_FEWEST_AT_LIMIT = 5


@dataclass(frozen=True)
class _Trial:
    threshold: float
    excesses: Excesses
    posterior: TailPosterior
    first_tried: float


@dataclass(frozen=True)
class BayesianTail:
    request: TailRequest
    borrowed: Floats | None = None  # what other sectors say of the shape

    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        sample, estimate = data.claims.sample, data.claims.estimate
        trial = self.trial(sample, FEWEST_CLAIMS_FOR_TAIL if self.borrowed is None else _FEWEST_WITH_OTHERS)
        if trial is None:
            code = Code.NO_TAIL if self.request == TailRequest() else Code.TAIL_TOO_FEW
            return replace(kernel, findings=(finding(code), *kernel.findings))
        posterior = trial.posterior if self.borrowed is None else trial.posterior.informed_by(self.borrowed)
        threshold, cap = trial.threshold, self.request.max_claim or apparent_limit(sample)
        centre = posterior.centre(cap - threshold, estimate.ceiling - threshold)
        tail = PosteriorTail(
            threshold, trial.excesses, centre, np.nan, cap, estimate.ceiling, trial.first_tried, posterior
        )
        severity = spliced(data, kernel, tail, list(_findings(tail, sample)))
        return replace(
            severity,
            predictive=Predictive(tail, severity.amounts.distribution, estimate.floor),
        )

    def trial(self, sample: Sample, fewest: int) -> _Trial | None:
        """At the first threshold whose shape is not too heavy, or else at the lightest."""
        if (limit := apparent_limit(sample)) < np.inf:
            sample = replace(sample, right_censored=sample.right_censored | (sample.exact & (sample.values == limit)))
        if self.request.threshold is None:
            thresholds = proposed_thresholds(sample, self.request.max_claim or np.inf, fewest, has_prior=True)
        else:
            thresholds = [max(self.request.threshold, sample.lower.min())]
        trials = []
        for threshold in thresholds:
            excesses = Excesses.of(sample, threshold)
            if len(np.unique(excesses.values[excesses.exact])) >= FEWEST_EXCESSES - 1:
                trials.append(_Trial(threshold, excesses, tail_posterior(excesses), thresholds[0]))
                if trials[-1].posterior.median_shape <= HEAVY_SHAPE:
                    break
        return min(trials, key=lambda trial: trial.posterior.median_shape, default=None)


def with_shared_shapes(
    methods: Sequence[SeverityMethod], samples: Sequence[Sample], work: Work
) -> list[SeverityMethod]:
    """Each sector's Bayesian tail learns from the others' shapes. Alone, many small tails add up to nonsense."""
    tails = {index: method for index, method in enumerate(methods) if isinstance(method, BayesianTail)}
    shared = list(methods)
    if len(tails) > 1:
        trials = work.map(lambda index: tails[index].trial(samples[index], _FEWEST_WITH_OTHERS), list(tails))
        evidences = {index: trial.posterior.evidence for index, trial in zip(tails, trials, strict=True) if trial}
        if len(evidences) > 1:
            for index, borrowed in zip(evidences, borrowed_evidence(list(evidences.values())), strict=True):
                shared[index] = replace(tails[index], borrowed=borrowed)
    return shared


def apparent_limit(sample: Sample) -> float:
    """The largest amount, if so many exact claims stand on it that it must be a limit; otherwise infinity."""
    largest = sample.values.max()
    at_top = np.count_nonzero(sample.exact & (sample.values == largest))
    if at_top < _FEWEST_AT_LIMIT:
        return np.inf
    ties = np.unique(sample.values[sample.exact], return_counts=True)[1]
    return float(largest) if len(ties) > 10 and at_top >= 3 * np.median(ties[-10:-1]) else np.inf


def _findings(tail: PosteriorTail, sample: Sample) -> Iterator[Finding]:
    if tail.fit.shape > HEAVY_SHAPE and np.isinf(min(tail.max_claim, tail.ceiling)):
        yield finding(Code.TAIL_VERY_HEAVY, amount=sample.values.max())
    if over := int(np.count_nonzero(sample.values > tail.max_claim)):
        yield finding(Code.CLAIMS_OVER_MAXIMUM, claims=over, amount=tail.max_claim)
