"""Completing the recent counts: a claim of last month has had less time to be reported than one of last year."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.estimation.estimate import fit_sample
from agloss.core.model.frequency.history import History, Steps
from agloss.core.reserving.delays import ProductLimitDelay
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.delays import DelayedClaims
from agloss.data.time.timeline import Moment, Timeline
from agloss.experience.valuation import LATE_RECORDS, Valuation
from agloss.experience.windows import Ends
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, warning

# A sector with fewer claims takes the delays of all.
_FEWEST_FOR_OWN_DELAYS = 300
_MOST_STEPS = 20_000
_LEAST_REPORTED, _NEGLIGIBLE = 1e-3, 1e-4


@dataclass(frozen=True)
class Completion:
    valuation: Valuation
    work: Work
    begins_late: bool  # whether the records seem to begin after the claims do

    @classmethod
    def of(cls, file: DelayedClaims, date: Moment | None, ends: Ends, work: Work) -> "Completion":
        """The delays are those of the whole file, whatever the history's ends."""
        valuation = Valuation.at(file, date, Ends(), trims_start=False)
        begins_late = any(note.code == LATE_RECORDS for note in valuation.notes)
        if ends.first is not None:
            remedies = tuple(
                each for each in valuation.ledger.remedies if "observed_from" not in each.changes.get("options", ())
            )
            notes = tuple(each for each in valuation.notes if each.code != LATE_RECORDS)
            valuation = replace(valuation, notes=notes, ledger=replace(valuation.ledger, remedies=remedies))
        return cls(valuation, work.within_task(), begins_late)

    @property
    def claims(self) -> Claims:
        """Those known on the valuation date."""
        valuation = self.valuation
        known = tuple(map(valuation.known, valuation.claims.sectors))
        return Claims(known, valuation.notes, valuation.ledger, valuation.claims.run)

    def completed(self, history: History, claims: SectorClaims, timeline: Timeline) -> tuple[History, list[Note]]:
        """The share reported so far acts as an exposure. `claims` are those in the history."""
        reported = self._reported(history, claims, timeline)
        share = float(reported.mean(history.start, history.end))
        if share > 1 - _NEGLIGIBLE:
            return history, []
        completed = replace(history, exposure=reported.times(history.exposure))
        missing = len(history.times) * (history.exposed_length / completed.exposed_length - 1)
        text = _(
            "About {count} of the history's claims were still unreported on {date}, so its rate was raised by {change}."
        )
        change = missing / len(history.times)
        text = text.format(
            count=formatting.number(missing, 3), date=self.valuation.day, change=formatting.percent(change)
        )
        if change > 0.1:
            text += " " + _(
                "The intervals leave out the doubt about that, and the amounts are those of the claims known."
            )
        return completed, [(warning if change > 0.1 else info)("counts-completed", text)]

    def _reported(self, history: History, claims: SectorClaims, timeline: Timeline) -> Steps:
        valuation, own = self.valuation, self.valuation.file.timeline
        if len(claims.rows) < _FEWEST_FOR_OWN_DELAYS:
            pooled = valuation.known(valuation.claims.pooled())
            claims = pooled.take(valuation.file.occurred[pooled.rows] >= np.min(valuation.file.occurred[claims.rows]))
        delay = ProductLimitDelay(fit_sample(valuation.delays(claims), self.work).estimate)
        steps = min(round(history.length), _MOST_STEPS) if history.units else 2000
        edges = np.linspace(history.start, history.end, steps + 1)
        middles = (edges[:-1] + edges[1:]) / 2
        occurred = own.exact_positions(timeline.moments(middles)) if own.unit and timeline.unit else middles
        occurred = occurred + 1970 * (timeline.numbers_are_years and not own.unit)
        elapsed = valuation.date - (np.floor(occurred) - 0.5 if valuation.rounding else occurred)
        return Steps(edges, np.maximum(delay.within(elapsed)[0], _LEAST_REPORTED))
