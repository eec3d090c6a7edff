"""The one way from claims to a loss model, for predictions, programmes and back-tests alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.estimation.summary import Levels
from agloss.core.model.dependence.dependence import Dependence
from agloss.core.model.dependence.shared_events import fit_shared_events
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import OutlookFitter
from agloss.core.model.outlook.stationary import fit_stationary
from agloss.core.model.sector import SectorData, SectorModel, fit_sector
from agloss.core.model.severity.bayesian_tail import with_shared_shapes
from agloss.core.model.storms.storms import Storms, no_storms
from agloss.core.work import Work

# Of the periods beyond the top percentile, so many have a claim that counts as far out.
_FAR_SHARE = 0.1
_MULTIPLES_TRIED = np.geomspace(1, 1e12, 40)


@dataclass(frozen=True)
class ModelSpec:
    """What the sectors share. Each one's frequency and severity are chosen in its own data."""

    levels: Levels
    seed: int
    next_start: float
    outlook: OutlookFitter = fit_stationary
    dependence: Callable[[Sequence[SectorModel], int, Work], Dependence] = fit_shared_events
    storms: Callable[[Sequence[SectorData]], tuple[Sequence[SectorData], Storms]] = no_storms


def fit(sectors: Sequence[SectorData], spec: ModelSpec, work: Work) -> LossModel:
    """The same-day events; each sector's frequency and severity without them; their dependence; and the outlook."""
    ordinary, storms = spec.storms(sectors)
    samples = [sector.sample for sector in ordinary]
    severities = with_shared_shapes([sector.severity for sector in ordinary], samples, work.part(0, 0.1))

    def fit_one(index: int) -> SectorModel:
        return fit_sector(replace(ordinary[index], severity=severities[index]), spec.seed, index, work.within_task())

    fitted = tuple(work.part(0.1, 0.7).map(fit_one, range(len(sectors))))
    fitted = _with_far_start(fitted, _FAR_SHARE * (1 - max(spec.levels.reported) / 100))
    dependence = spec.dependence(fitted, spec.seed, work.part(0.7, 1))
    return LossModel(fitted, spec.levels, dependence, spec.outlook(fitted, spec.next_start), storms)


def _with_far_start(sectors: tuple[SectorModel, ...], chance: float) -> tuple[SectorModel, ...]:
    """One for all sectors: the amount that some claim of a period passes with that chance."""
    tails = [(each.expected_claims, each.severity.predictive) for each in sectors if each.severity.predictive]
    if all(tail.finite_moments > 1 for _claims, tail in tails):
        return sectors
    amounts = max(tail.tail.threshold + tail.tail.fit.scale for _claims, tail in tails) * _MULTIPLES_TRIED
    passing = np.sum([claims * tail.chance_of_passing(amounts) for claims, tail in tails], axis=0)
    start = float(np.exp(np.interp(-np.log(chance), -np.log(passing + 1e-300), np.log(amounts), right=np.inf)))

    def steadied(sector: SectorModel) -> SectorModel:
        tail = sector.severity.predictive
        return replace(sector, severity=replace(sector.severity, predictive=tail and replace(tail, far_start=start)))

    return tuple(map(steadied, sectors))


def without_fitted_distributions(model: LossModel, spec: ModelSpec, work: Work) -> LossModel:
    """From the claims alone, under the same outlook, so that only the distributions differ."""
    sectors = tuple(sector.nonparametric or sector for sector in model.sectors)
    return replace(model, sectors=sectors, dependence=spec.dependence(sectors, spec.seed, work))
