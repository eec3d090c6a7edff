"""The exact engine: it chooses lattices for a compound distribution, checks them, and reads off its statistics.

Moments and P(0) come from closed forms. A percentile depends only on the claims below it, so where a heavy tail
leaves it in the first few points of a lattice, it is computed again on a narrower one. A fitted tail is
capped far out for the lattice, and the true moments are put back afterwards.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from agloss.core.arrays import Floats, ratio, row_dot
from agloss.core.engines.compound import Compound
from agloss.core.engines.lattice import DAMPING, Lattice, on_lattice
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.long_tails import restated, restated_figures
from agloss.core.estimation.sketch import thinned
from agloss.core.estimation.summary import (
    Figures,
    Levels,
    Summary,
    geometric_mean,
    mean_absolute_deviation,
    standardised,
    tail_means,
)
from agloss.core.work import Work

# The relative error that the engine answers for, in the standard deviation and in each percentile.
ACCURACY = 0.002
_FINE_POINTS = 2**14
# Every percentile of so rare a variable is zero, and a lattice would hold nothing but round-off.
_ALL_BUT_NEVER = 1e-7
_MOST_POINTS = 2**20
_REPLICATE_POINTS = 2**9
_SPARE_POINTS = 20


@dataclass(frozen=True)
class ExactSummary:
    summary: Summary
    error: float  # relative; over `ACCURACY`, the user must be told


@dataclass(frozen=True)
class _Reading:
    figures: Figures
    lattices: list[Lattice]  # each narrower than the one before
    error: float


def exact_summary(compound: Compound, levels: Levels, work: Work) -> ExactSummary:
    """For a batch of one row."""
    if compound.has_long_tail:
        tamed = exact_summary(compound.tamed(levels.probabilities[-1]), levels, work)
        return ExactSummary(restated(tamed.summary, compound.cumulants, levels), tamed.error)
    whole, moment_error = _whole_lattice(compound, levels, work)
    reading = _read(whole, levels, whole.mass.shape[1], fewest_steps=1024, most_zooms=6)
    distribution = _stitched(reading.lattices)
    sd = float(compound.sd[0])
    summary = Summary(
        reading.figures,
        skewness=standardised(compound.cumulants[2, 0], sd, 3),
        kurtosis=standardised(compound.cumulants[3, 0], sd, 4),
        mean_absolute_deviation=mean_absolute_deviation(distribution, compound.mean[0]) if sd else 0.0,
        geometric_mean=geometric_mean(distribution),
        minimum=np.nan,
        maximum=np.nan,
        distribution=thinned(distribution),
    )
    return ExactSummary(summary, max(moment_error, reading.error))


def exact_figures(compound: Compound, levels: Levels, *, quick: bool = False) -> Figures:
    """For a batch of replicates, on small lattices. With `quick`, one of half the points and width is tried first."""
    top = levels.probabilities[-1]
    if compound.has_long_tail:
        return restated_figures(exact_figures(compound.tamed(top), levels, quick=quick), compound.cumulants, levels)

    def reaching(sds: Floats, points: int) -> Lattice:
        end = compound.mean + compound.sd * sds
        width = np.maximum(end - compound.lower_bound.value, _least_width(compound, compound.mean_term))
        return on_lattice(compound, width, points, damped=True)

    # By Cantelli's inequality this reaches the top percentile, whatever the distribution.
    surely = np.sqrt(top / (1 - top))
    if quick:
        normal, skewness = special.ndtri(top), ratio(compound.cumulants[2], compound.sd**3)
        # The normal-power percentile, with room to spare.
        likely = np.minimum(1.25 * normal + 0.5 + np.maximum(skewness, 0) * normal**2 / 4, surely)
        points = _REPLICATE_POINTS // 2
        if compound.whole_numbers:
            # A point for each of its values, where they are few enough.
            values = (compound.mean + compound.sd * likely).max() + _SPARE_POINTS
            points = int(np.clip(2 ** np.ceil(np.log2(values * 8 / 7)), 64, _REPLICATE_POINTS))
        lattice = reaching(likely, points)
        if lattice.covers(levels.probabilities[-1:]).all():
            return _read(lattice, levels, points, fewest_steps=16, most_zooms=3).figures
    return _read(reaching(surely, _REPLICATE_POINTS), levels, _REPLICATE_POINTS, fewest_steps=16, most_zooms=3).figures


def limited_mean(compound: Compound, most: float, *, fine: bool) -> Floats:
    """E min(S, most), which needs the distribution only below that point."""
    if compound.has_long_tail and most < np.inf:
        compound = compound.capped(np.full_like(compound.mean, most))
    reach = compound.mean + 100 * compound.sd + 10 * compound.largest_term
    if most <= 0 or most >= reach.max():
        return np.minimum(compound.mean, most)
    start = compound.lower_bound.value
    width = np.maximum(1.05 * (most - start), _least_width(compound, np.full_like(start, 0.01 * most)))
    lattice = on_lattice(compound, width, 4 * _FINE_POINTS if fine else _REPLICATE_POINTS, damped=True)
    shortfall = row_dot(lattice.mass, np.maximum(most - lattice.values, 0))
    return np.clip(most - shortfall, 0, np.minimum(compound.mean, most))


def survival(compound: Compound, amount: float) -> float:
    """P(S > amount), for a batch of one row."""
    compound = compound.capped(np.full(1, 2 * amount + 1.0 * compound.whole_numbers))
    start = compound.lower_bound.value
    if amount <= start[0]:
        return 1.0 if amount > 0 else float(1 - compound.prob_zero[0])
    if amount > (compound.mean + 100 * compound.sd + 10 * compound.largest_term)[0]:
        return 0.0
    width = np.maximum(1.5 * (amount - start), _least_width(compound, np.full(1, 0.01 * amount)))
    lattice = on_lattice(compound, width, 4 * _FINE_POINTS, damped=True)
    return float(np.clip(1 - lattice.distribution().cdf(np.array([amount]))[0], 0, 1))


def _whole_lattice(compound: Compound, levels: Levels, work: Work) -> tuple[Lattice, float]:
    """Widened and refined until its mean and sd match the closed forms; with the error that is left."""
    mean, sd = compound.mean[0], compound.sd[0]
    end = compound.mean + 14 * compound.sd + 1.25 * compound.largest_term
    width = np.maximum(end - compound.lower_bound.value, _least_width(compound, compound.mean_term))
    scale = max(sd, 1e-3 * mean, 1e-300)
    # Mass that wraps round lowers the mean, and TVaR magnifies that by 1 / (1 − p).
    mean_tolerance = ACCURACY / 10 * (1 - levels.probabilities[-1]) * (sd + mean)
    points = _FINE_POINTS
    if compound.whole_numbers:
        # Points that no count can reach would add only round-off.
        points = min(points, 2 ** int(np.log2(2 * width[0] + 64) + 1))
    if 1 - compound.prob_zero[0] < _ALL_BUT_NEVER:
        return on_lattice(compound, width, points, damped=False), 0.0

    for _attempt in range(12):
        work.check()
        lattice = on_lattice(compound, width, points, damped=False)
        lattice_mean, lattice_sd = lattice.moments()
        mean_error, sd_error = abs(lattice_mean[0] - mean), (lattice_sd[0] - sd) / scale
        if mean_error > mean_tolerance + 1e-13 * width[0] or sd_error < -ACCURACY / 4:
            width = width * 1.7
        elif sd_error > ACCURACY / 4 and points < _MOST_POINTS:
            points *= 4
        else:
            break
    return lattice, float(max(mean_error / scale, abs(sd_error)))


def _least_width(compound: Compound, least: Floats) -> Floats:
    """A lattice that starts above zero must be wide enough to damp what lies under it, and to hold a claim."""
    bound = compound.lower_bound
    return np.where(bound.value > 0, np.maximum(DAMPING / bound.rate, 8 * compound.mean_term), least)


def _read(lattice: Lattice, levels: Levels, points: int, fewest_steps: int, most_zooms: int) -> _Reading:
    """Each percentile from the narrowest lattice that covers it."""
    compound, probabilities = lattice.compound, levels.probabilities
    start = compound.lower_bound.value[:, None]
    wanted = np.isin(levels.percents, levels.reported) & (probabilities > compound.prob_zero[:, None])
    quantiles, partial_means = lattice.quantile_and_partial_mean(probabilities)
    steps = np.broadcast_to(lattice.step[:, None], quantiles.shape)
    lattices = [lattice]
    for _zoom in range(most_zooms):
        coarse = wanted & (quantiles - start < fewest_steps * steps) & ~lattice.is_exact[:, None]
        reach = np.max(1.1 * (quantiles - start) + 4 * steps, axis=1, where=coarse, initial=0)
        width = np.maximum(reach, _least_width(compound, reach))
        present = lattice.step * lattice.mass.shape[1]
        narrower = coarse.any(axis=1) & (width < present / 2)
        if not narrower.any():
            break
        lattice = on_lattice(compound, np.where(narrower, width, present), points, damped=True)
        lattices.append(lattice)
        covered = lattice.covers(probabilities) & narrower[:, None]
        finer_quantiles, finer_means = lattice.quantile_and_partial_mean(probabilities)
        quantiles = np.where(covered, finer_quantiles, quantiles)
        partial_means = np.where(covered, finer_means, partial_means)
        steps = np.where(covered, lattice.step[:, None], steps)

    quantiles = np.maximum.accumulate(quantiles, axis=1)
    tvars = tail_means(compound.mean, quantiles, partial_means, probabilities)
    inexact = wanted & ~((steps == 1) & compound.whole_numbers)
    error = np.max(steps / np.maximum(2 * quantiles, steps), where=inexact, initial=0)
    return _Reading(
        Figures.of(compound.mean, compound.sd, compound.prob_zero, quantiles, tvars), lattices, float(error)
    )


def _stitched(lattices: list[Lattice]) -> Distribution:
    """One distribution that follows the narrowest lattice as far as it goes, and then the next."""
    distribution = lattices[-1].distribution()
    for lattice in lattices[-2::-1]:
        whole = lattice.distribution()
        wider = whole.between(np.nextafter(distribution.high[0, -1], np.inf), np.inf)
        unplaced = max(1 - distribution.mass.sum(), 0)
        # What lies past this lattice is left for the next one.
        past = 0 if lattice is lattices[0] else np.clip(1 - whole.mass.sum(), 0, unplaced)
        # The mass at the seam is adjusted, so that the far tail stays as the wider lattice has it.
        beyond = np.minimum(np.cumsum(wider.mass[0, ::-1])[::-1] + past, unplaced)
        beyond[0] = unplaced
        distribution = Distribution.joined(
            distribution, Distribution.of(wider.low, wider.high, -np.diff(beyond, append=past))
        )
    return distribution
