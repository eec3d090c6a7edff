"""The two methods that give a whole distribution, and the checks on each."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.reserves.triangle.gathering import LabelledTriangle
from agloss.analyses.reserves.triangle.pattern import Pattern
from agloss.core.arrays import Floats
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.odp import OverDispersedPoisson
from agloss.core.reserving.settlement_range import SettlementFit
from agloss.core.reserving.triangle import Estimate, Lacking, Need
from agloss.core.work import Stream, Work, generator
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info

# A sound bootstrap is within a few percent of its model's analytic error, and seldom twice Mack's.
_OVER_ANALYTIC, _OVER_MACK = 1.4, 3
_FEWEST_TO_JUDGE = 1000


@dataclass(frozen=True)
class Simulation:
    estimate: Estimate
    totals: Floats
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, reserves: Floats, gathered: LabelledTriangle, seed: int) -> "Simulation":
        """From draws × origins on the completed triangle."""
        if completion := gathered.completion:
            noise = generator(seed, Stream.RESERVE_RANGES, 0).standard_normal(reserves.shape)
            ultimates, spread = gathered.triangle.latest(gathered.triangle.paid) + reserves, completion.relative_errors
            reserves = ultimates * np.exp(spread * noise - spread**2 / 2) - gathered.paid
        totals = reserves.sum(axis=1)
        errors, total_error = reserves.std(axis=0, ddof=1), float(totals.std(ddof=1))
        return cls(replace(Estimate.of(reserves.mean(axis=0)), errors=errors, total_error=total_error), totals)


class Unstable(Lacking):
    def __init__(self, text: str) -> None:
        super().__init__(Need.STABLE_BOOTSTRAP)
        self.text = text


def bootstrap(
    gathered: LabelledTriangle, pattern: Pattern, mack: Estimate, replicates: int, seed: int, work: Work
) -> Simulation:
    """Raises `Unstable` rather than give a figure that the next seed would not."""
    model = OverDispersedPoisson.of(gathered.triangle, pattern.links)
    analytic = model.analytic_error(pattern.tail)
    negligible = 1e-4 * np.abs(model.fitted).sum()
    if analytic > _OVER_MACK * mack.total_error + negligible:
        text = _(
            "The bootstrap gives no figure. Its model takes a payment's variance to follow its mean, which fails "
            "where amounts fall or hardly move: its error would be {times} times Mack's."
        )
        raise Unstable(text.format(times=formatting.number(analytic / max(mack.total_error, negligible), 2)))
    reserves = model.simulate(pattern.tail, replicates, seed, work)
    allowed = _OVER_ANALYTIC * (1 + 2 / np.sqrt(replicates) * (replicates < _FEWEST_TO_JUDGE))
    if not reserves.sum(axis=1).std() <= allowed * analytic + negligible:
        text = _(
            "The bootstrap gives no figure. Some of its triangles start from nearly nothing, so its result changes "
            "wildly with the seed. Its model's standard error, by formula, is {error}."
        )
        raise Unstable(text.format(error=formatting.number(analytic)))
    return Simulation.of(reserves, gathered, seed)


def settlement_rate(gathered: LabelledTriangle, fit: SettlementFit, mack: Mack, seed: int) -> Simulation:
    """With the tail's error, as Mack's has it."""
    triangle, rng = gathered.triangle, generator(seed, Stream.RESERVE_RANGES, 1)
    reserves = fit.reserves(triangle, mack.reserves)
    process, parameter = np.nan_to_num([mack.variances[-1], mack.factor_variances[-1]])
    before_tail = (triangle.latest(triangle.paid) + reserves) / mack.factors[-1]
    reserves += before_tail * np.sqrt(parameter) * rng.standard_normal((len(reserves), 1))
    reserves += np.sqrt(process * np.abs(before_tail)) * rng.standard_normal(reserves.shape)
    simulation, notes = Simulation.of(reserves, gathered, seed), []
    if fit.left_out.any():
        text = _("The changing settlement rate model works on logarithms, so it leaves out {cells}.")
        notes.append(info("cells-without-logarithm", text.format(cells=gathered.labels.cells(fit.left_out))))
    if not fit.is_by_origin:
        text = _(
            "The changing settlement rate model takes the origins {count} at a time. Their reserves are shared out "
            "as the chain ladder's are."
        )
        notes.append(info("origins-grouped", text.format(count=fit.members.shape[1])))
        simulation = replace(simulation, estimate=replace(simulation.estimate, errors=None))
    return replace(simulation, notes=tuple(notes))
