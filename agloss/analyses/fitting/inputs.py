"""The frequency and the severity of a classical total: as typed, or fitted to the claims."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.fields import BEST, candidates
from agloss.analyses.fitting.options import CompoundOptions
from agloss.analyses.fitting.samples import fitting_experience, undated_claims, unreported_notes
from agloss.analyses.fitting.typed import AmountTable, TypedModel
from agloss.analyses.fitting.wording import reliance_notes, status_notes
from agloss.analyses.framework.analysis import Request
from agloss.analyses.presentation.samples import check_not_all_censored
from agloss.analyses.presentation.wording import word_finding
from agloss.core.classical.problem import TabulatedSeverity
from agloss.core.fitting.distributions import unthinned
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations
from agloss.core.fitting.search import CheckedFit, fit_checked
from agloss.core.model.severity.family import ModelSource, negative_findings
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.claims.ledger import Ledger
from agloss.data.time.timeline import Horizon
from agloss.experience.experience import Experience
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info


@dataclass
class Inputs:
    """Gathers the notes and the fits as it goes."""

    request: Request[CompoundOptions, Any]
    work: Work
    notes: list[Note] = field(default_factory=list)
    fits: dict[str, CheckedFit] = field(default_factory=dict)
    ledger: Ledger | None = None  # None where both are typed
    period: Horizon | None = None  # in which the claims were counted, if they were
    _claims: SectorClaims | None = None
    _experience: Experience | None = None
    _recorded_share: float = 1.0

    def severity(self) -> tuple[TabulatedSeverity, Model | None]:
        given, cap = self.request.options.severity or BEST, self.request.options.max_claim or np.inf
        if isinstance(given, AmountTable):
            return TabulatedSeverity.of_table(given.values, given.probabilities, cap), None
        if isinstance(given, TypedModel):
            self.notes += map(word_finding, negative_findings(given.model, 0))
            return TabulatedSeverity.of(given.model, cap=cap), given.model
        group = self._group()
        check_not_all_censored(group)
        seen = Observations.of(group.sample)
        source = ModelSource(self._fit("severity", seen, given), cap)
        self.notes += map(word_finding, source.findings())
        if seen.floor > 0 or np.isfinite(seen.ceiling):
            text = _(
                "The severity is the fitted distribution of the claims that the file could hold: "
                "from {floor} to {ceiling}."
            )
            ends = {"floor": formatting.exact(seen.floor), "ceiling": formatting.number(seen.ceiling, 12)}
            self.notes.append(info("truncated-severity", text.format(**ends)))
        self._recorded_share = float(source.estimate().recorded_share[0])
        return TabulatedSeverity.of(source.checked.fit.model, seen.floor, seen.ceiling, cap), source.checked.fit.model

    def frequency(self) -> Model:
        """After the severity, which says how many claims truncation hid."""
        options = self.request.options
        given = options.frequency or BEST
        if not isinstance(given, str):
            assert isinstance(given, TypedModel)
            return given.model
        group, experience = self._group(), self._experience
        assert experience
        periods = experience.whole_periods(options.period)
        counts, self.period = experience.by_period(group, periods), periods.period
        self.notes += [*periods.notes(len(group.rows) - int(counts.sum())), *unreported_notes(self.request.roles)]
        model = self._fit("frequency", Observations.of_counts(counts), given).fit.model
        if self._recorded_share < 1:
            text = _("The file holds an estimated {share} of the claims, so the fitted number was raised to match.")
            self.notes.append(
                info("truncation-corrected", text.format(share=formatting.percent(self._recorded_share, 3)))
            )
        elif "severity" not in self.fits and group.sample.kind.left_truncated:
            self.notes.append(info("as-recorded", _("The number of claims is of those above their deductibles.")))
        return unthinned(model, np.array([self._recorded_share]))

    def _group(self) -> SectorClaims:
        request, options = self.request, self.request.options
        if not request.has_claims:
            message = _(
                "There are no claims to fit to. Open a claim file, or type both the frequency and the severity "
                "with their parameters."
            )
            raise InputError(message)
        if self._claims is None:
            if not isinstance(options.frequency, TypedModel):
                self._experience = fitting_experience(request, options.period, self.work)
            claims = self._experience.claims if self._experience else undated_claims(request, options.period, self.work)
            self._claims, self.ledger = claims.chosen(options.sector), claims.only_sector(options.sector).ledger
            text = _("The fitted parameters are taken as known. The loss model adds confidence intervals.")
            self.notes += [*claims.notes, info("parameters-as-known", text)]
        return self._claims

    def _fit(self, part: str, seen: Observations, model: str) -> CheckedFit:
        models = candidates(model, counts=seen.whole_numbers)
        checked = fit_checked(seen, models, self.request.options.seed, replace(self.work, end=self.work.start))
        if checked.fit.solution is None:
            (note,) = status_notes(checked.fit, matters=True)
            raise InputError(note.text + " " + _("Choose another model, or type its parameters."))
        self.notes += reliance_notes(checked)
        self.fits[part] = checked
        return checked
