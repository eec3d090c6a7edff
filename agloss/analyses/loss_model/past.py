"""The history as a back-test sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.loss_model.preparation import Prepared, sector_data
from agloss.core.arrays import Floats, ratio
from agloss.core.model.backtest import period_totals
from agloss.core.model.frequency.history import Steps
from agloss.core.model.sector import SectorData
from agloss.core.work import Work
from agloss.data.time.closing import position_of
from agloss.experience.experience import SectorExperience

_UNSEEN = 1e-3


@dataclass(frozen=True)
class KnownPast:
    """Claims that were developed are so again from what was known then, and a period's outcome is its ultimate."""

    prepared: Prepared

    @property
    def is_developed(self) -> bool:
        """Typed factors are today's, and say nothing of what would have been typed then."""
        development = self.prepared.experience.development
        return bool(development and not development.choices.has_factors)

    def known_at(self, start: float, work: Work) -> Sequence[SectorData]:
        prepared = self.prepared
        if not self.is_developed:
            return [sector.data for sector in prepared.sectors]
        experience, today = prepared.experience.before(start, work), {each.name: each for each in prepared.sectors}
        if experience is None:
            return []
        assert experience.book
        known, valued = [], position_of(experience.timeline, experience.book.date) + 1
        for sector in experience.sectors:
            if own := today.get(sector.claims.name):
                data = sector_data(
                    _whole_from(start, valued, sector), experience, own.options, own.stretches, prepared.events
                )
                known.append(replace(data, count_model=own.data.count_model))
        return known

    def totals(self, edges: Floats) -> Floats:
        reported = {sector.claims.name: sector.reported for sector in self.prepared.experience.sectors}
        totals = np.zeros(len(edges) - 1)
        for sector in self.prepared.sectors:
            own, share = period_totals(sector.data, edges), reported[sector.name]
            if self.is_developed and share:
                inside = np.clip(edges, sector.window.first, sector.window.end)
                own = own / ratio(np.diff(share.integral(inside)), np.diff(inside), otherwise=1.0)
            totals += own
        return totals


def _whole_from(start: float, valued: float, sector: SectorExperience) -> SectorExperience:
    """Nothing was known of the time since the valuation, and all the claims from `start` on are to be predicted."""
    share, window = sector.reported, sector.window
    if not window.first < start < window.end:
        return sector
    share = share or Steps(np.array([window.first, window.end]), np.ones(1))
    valued = float(np.clip(valued, window.first, start))
    seen = Steps(np.array([window.first, valued, start, window.end]), np.array([1, _UNSEEN, 1]))
    edges = np.union1d(np.clip(share.edges, window.first, valued), seen.edges)
    middles = (edges[:-1] + edges[1:]) / 2
    return replace(sector, reported=Steps(edges, np.where(middles < valued, share.at(middles), seen.at(middles))))
