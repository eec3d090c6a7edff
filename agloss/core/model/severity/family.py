"""A family or a mixture, fitted by maximum likelihood, as a sector's severity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, row_dot, sum_by
from agloss.core.findings import Code, Finding, finding
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations, distinct_rows
from agloss.core.fitting.search import CheckedFit, Families, fit_checked
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.model.severity.severity import Severity, SeverityData
from agloss.core.work import Work


@dataclass(frozen=True)
class SeverityFamily:
    candidates: tuple[Families, ...]  # the best is taken
    max_claim: float = np.inf

    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        sample = data.claims.sample
        checked = fit_checked(Observations.of(sample), self.candidates, data.seed, work)
        if checked.fit.solution is None:
            return replace(kernel, family=checked)
        source = ModelSource(checked, self.max_claim)
        findings = [*source.findings(), *kernel.findings_of_the_claims]
        if over := int(np.count_nonzero(sample.values > self.max_claim)):
            findings.append(finding(Code.CLAIMS_OVER_MAXIMUM, claims=over, amount=self.max_claim))
        return Severity(source.estimate(), source, tuple(findings), max_claim=self.max_claim, family=checked)


def negative_findings(model: Model, floor: float) -> Iterator[Finding]:
    """A finding if the model gives negative amounts a chance of more than 0.1%."""
    below = 1 - float(model.survival(np.array([-1e-300]))[0, 0])
    if floor == 0 and below > 0.001:
        yield finding(Code.NEGATIVE_CLAIMS, share=below)


@dataclass(frozen=True)
class ModelSource:
    """Like the kernel's, its distribution is of the claims from the lowest truncation point to the highest."""

    checked: CheckedFit
    cap: float

    def findings(self) -> Iterator[Finding]:
        return negative_findings(self.checked.fit.model, self.checked.fitter.seen.floor)

    def estimate(self) -> Amounts:
        return self._amounts(self.checked.fit.model, self.checked.fitter.seen, self._edges(distributions.FINE_CELLS))

    def refitter(self, work: Work) -> Refit:
        fitter, solution, edges = (
            self.checked.fitter,
            self.checked.fit.solution,
            self._edges(distributions.COARSE_CELLS),
        )
        assert solution
        in_cells = fitter.in_cells

        def refit(rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
            if rng is None:
                return self._amounts(solution.model, in_cells, edges)
            drawn = in_cells.reweighted(rng, rows)
            return self._amounts(fitter.replicates(solution, drawn, work), drawn, edges)

        return refit

    def _edges(self, cells: int) -> Floats:
        seen = self.checked.fitter.seen
        return distributions.cell_edges(
            self.checked.fit.model, min(seen.floor, self.cap), min(seen.ceiling, self.cap), cells
        )

    def _amounts(self, model: Model, seen: Observations, edges: Floats) -> Amounts:
        distribution, remainder = distributions.amount_distribution(model, edges, seen.ceiling, self.cap)
        return Amounts(distribution, _recorded_share(model, seen), remainder)


def _recorded_share(model: Model, seen: Observations) -> Floats:
    """α = n / Σ 1 / P(Y passes claim i's truncation)."""
    first, kind = distinct_rows(seen.lower, seen.upper)
    if len(first) == 1:
        return np.ones(len(seen.weights))
    claims = sum_by(kind, seen.weights, len(first))
    anywhere = model.log_between(seen.lower.min(keepdims=True), seen.upper.max(keepdims=True))
    stands_for = np.exp(np.minimum(anywhere - model.log_between(seen.lower[first], seen.upper[first]), 27))
    return np.minimum(claims.sum(axis=1) / row_dot(claims, stands_for), 1)
