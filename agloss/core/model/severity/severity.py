"""What a sector's model asks of its severity."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.extremes.tail import Tail
from agloss.core.findings import Code, Finding
from agloss.core.fitting.search import CheckedFit
from agloss.core.model.severity.amounts import Amounts, AmountSource
from agloss.core.model.severity.predictive import Predictive
from agloss.core.work import Work

# Findings that no longer hold once another distribution has taken the kernel estimate's place.
_OF_THE_KERNEL = (Code.TAIL_CENSORED, Code.BANDWIDTH_FALLBACK, Code.NOT_SMOOTHED)


@dataclass(frozen=True)
class Severity:
    """The distribution of one claim's amount, with the means to draw replicates of it."""

    amounts: Amounts
    source: AmountSource
    findings: tuple[Finding, ...] = ()
    bandwidth: float | None = None
    max_claim: float = np.inf
    tail: Tail | None = None
    family: CheckedFit | None = None  # the one that was tried, even if it could not be fitted
    predictive: Predictive | None = None  # where a simulated period draws parameters of its own
    is_fitted: bool = True  # as against the kernel estimate alone

    @property
    def findings_of_the_claims(self) -> tuple[Finding, ...]:
        """Those that hold under any severity."""
        return tuple(each for each in self.findings if each.code not in _OF_THE_KERNEL)


@dataclass(frozen=True)
class SeverityData:
    """What a severity is fitted to."""

    claims: FittedSample  # with their Kaplan–Meier or Turnbull estimate
    smoothing: Smoothing
    bandwidth: float | None
    seed: int
    sector: int


class SeverityMethod(Protocol):
    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        """`kernel` is the smoothed estimate. One that cannot be fitted returns that, with a finding."""
