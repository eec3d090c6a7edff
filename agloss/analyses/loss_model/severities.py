"""The severities that `amount_model` can name, beside the families and their mixtures."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.fitting.fields import NO_MODEL, candidates
from agloss.core.model.severity.family import SeverityFamily
from agloss.core.model.severity.kernel import KernelEstimate
from agloss.core.model.severity.severity import SeverityMethod
from agloss.text.language import N_


@dataclass(frozen=True)
class NamedSeverity:
    words: str
    method: SeverityMethod


SEVERITIES = {NO_MODEL: NamedSeverity(N_("None: the kernel estimate"), KernelEstimate())}


def severity_method(name: str, tail: SeverityMethod | None, max_claim: float | None) -> SeverityMethod:
    """A tail is added only to the kernel estimate: any other severity has its own."""
    if name not in SEVERITIES:
        return SeverityFamily(candidates(name, counts=False), max_claim or np.inf)
    return tail if tail and name == NO_MODEL else SEVERITIES[name].method
