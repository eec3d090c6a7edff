"""A severity that the user gives, in place of the claims' own."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.estimate import Estimate
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Model
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.model.severity.family import negative_findings
from agloss.core.model.severity.severity import Severity, SeverityData
from agloss.core.work import Work


@dataclass(frozen=True)
class TypedSeverity:
    given: Model | Distribution  # the second is a table of amounts
    max_claim: float = np.inf

    def fit(self, data: SeverityData, kernel: Severity, work: Work) -> Severity:
        return self.within(data.claims.estimate)

    def within(self, estimate: Estimate) -> Severity:
        """The history counts the claims between its truncation points, so this is of such a claim."""
        fine, coarse = (
            replace(self._amounts(estimate.floor, estimate.ceiling, cells), recorded_share=estimate.recorded_share)
            for cells in (distributions.FINE_CELLS, distributions.COARSE_CELLS)
        )
        findings = negative_findings(self.given, estimate.floor) if isinstance(self.given, Model) else ()
        return Severity(fine, _Known(coarse), tuple(findings), max_claim=self.max_claim)

    def chance_between(self, floor: float, ceiling: float) -> float:
        if isinstance(self.given, Model):
            return float(np.exp(self.given.log_between(np.array([floor or -np.inf]), np.array([ceiling])))[0, 0])
        return float(self.given.between(floor, np.nextafter(ceiling, np.inf)).mass.sum())

    def _amounts(self, floor: float, ceiling: float, cells: int) -> Amounts:
        given, cap = self.given, self.max_claim
        if isinstance(given, Distribution):
            inside = given.between(floor, np.nextafter(ceiling, np.inf)).normalised()
            return Amounts(Distribution.atoms(np.minimum(inside.low[0], cap), inside.mass), np.ones(1))
        edges = distributions.cell_edges(given, min(floor, cap), min(ceiling, cap), cells)
        distribution, remainder = distributions.amount_distribution(given, edges, ceiling, cap)
        return Amounts(distribution, np.ones(1), remainder)


@dataclass(frozen=True)
class _Known:
    """Every replicate is the same."""

    amounts: Amounts

    def refitter(self, work: Work) -> Refit:
        own, remainder = self.amounts.distribution, self.amounts.remainder

        def refit(rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
            return Amounts(
                Distribution(*(np.repeat(each, rows, axis=0) for each in (own.low, own.high, own.mass))),
                np.repeat(self.amounts.recorded_share, rows),
                None if remainder is None else np.repeat(remainder, rows, axis=1),
            )

        return refit
