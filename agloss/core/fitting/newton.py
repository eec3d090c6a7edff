"""Newton's method within bounds, for a batch of starts or replicates at once, which scipy's optimisers cannot take."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats
from agloss.core.fitting.coordinates import Coordinates
from agloss.core.fitting.likelihood import Likelihood
from agloss.core.work import Work

_WIDEST_STEP, _NARROWEST_STEP = 4.0, 1e-6
# Where round-off stops the climb, a promised gain under this still counts as the top.
_NEGLIGIBLE_GAIN = 1e-3


@dataclass(frozen=True)
class Optimum:
    position: Floats
    value: Floats
    information: Floats
    converged: Flags

    def row(self, index: int) -> "Optimum":
        return Optimum(*(each[index : index + 1] for each in vars(self).values()))


def maximise(
    likelihood: Likelihood, space: Coordinates, start: Floats, work: Work, rounds: int = 150, tolerance: float = 1e-9
) -> Optimum:
    """Until the log-likelihood promises to rise by less than `tolerance`."""
    position, radius = np.clip(start, *space.bounds), np.ones(len(start))
    here = likelihood.expand(space, position, np.arange(len(start)), work)
    gain, rows = np.full(len(start), np.inf), np.arange(len(start))
    for _round in range(rounds):
        step, gain[rows] = _step(position[rows], here.gradient[rows], here.information[rows], radius[rows], space)
        going = (gain[rows] > tolerance) & (radius[rows] > _NARROWEST_STEP)
        rows, step = rows[going], step[going]
        if not len(rows):
            break
        trial = np.clip(position[rows] + step, *space.bounds)
        there = likelihood.expand(space, trial, rows, work)
        better = (there.value > here.value[rows]) & np.isfinite(there.information).all(axis=(1, 2))
        moved = rows[better]
        position[moved] = trial[better]
        for name, kept in vars(here).items():
            kept[moved] = vars(there)[name][better]
        shorter = np.minimum(radius[rows], np.abs(step).max(axis=1)) / 4
        radius[rows] = np.where(better, np.minimum(2 * radius[rows], _WIDEST_STEP), shorter)
        radius[rows[~better & (gain[rows] < 1e-6)]] = 0
    return Optimum(position, here.value, here.information, gain < _NEGLIGIBLE_GAIN)


def _step(
    position: Floats, gradient: Floats, information: Floats, radius: Floats, space: Coordinates
) -> tuple[Floats, Floats]:
    """Uphill along each principal axis, by no more than the radius; with the gain that a whole step promises."""
    least, most = space.bounds
    free = ~(((position <= least) & (gradient <= 0)) | ((position >= most) & (gradient >= 0)))
    curvatures, axes = np.linalg.eigh(np.nan_to_num(information) * (free[:, :, None] & free[:, None, :]))
    slopes = np.einsum("rij,ri->rj", axes, np.nan_to_num(gradient) * free)
    stiffness = np.abs(curvatures) + 1e-12
    lengths = slopes / (stiffness + np.abs(slopes) / np.maximum(radius, _NARROWEST_STEP)[:, None])
    gain = np.sum(slopes * (slopes / (stiffness + np.abs(slopes))), axis=1) / 2
    return np.einsum("rij,rj->ri", axes, lengths) * free, gain
