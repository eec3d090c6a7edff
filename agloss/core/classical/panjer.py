"""Panjer's (1981) recursion: gᵢ = Σ (a + b j / i) fⱼ gᵢ₋ⱼ / (1 − a f₀), from g₀ = E f₀ᴺ."""

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.classical.problem import Answer, Caveat, Problem, Recurrence
from agloss.core.estimation.distribution import Distribution
from agloss.core.work import Work

_MOST_POINTS, _MOST_PRODUCTS = 2_000_000, 4e10
_USUAL_POINTS, _AMPLE_POINTS = 8000, 50_000
_RESCALED_AT = 1e100


def recursion(count: Recurrence, claim: Floats, points: int, work: Work) -> Floats:
    """The chance of each total from 0, given that of each claim.

    With many claims g₀ underflows, so the recursion runs on a multiple of g that is rescaled as it grows.
    """
    # a and b, each times 1 + excess, which a binomial distribution of certain claims makes zero.
    a, b, divisor = count.excess, count.mean - count.excess, 1 + count.excess * (1 - claim[0])
    weights = np.array([a * claim, b * np.arange(len(claim)) * claim])[:, :0:-1] / divisor
    weights, reach = np.ascontiguousarray(weights), len(claim) - 1
    scaled, log_scales = np.zeros(points), np.zeros(points)
    scaled[0], log_scales[:] = 1, count.log_generating(claim[0] - 1)
    log_scale = log_scales[0]
    for point in range(1, points):
        start = max(point - reach, 0)
        plain, weighted = (weights[:, reach - (point - start) :] @ scaled[start:point]).tolist()
        scaled[point] = value = plain + weighted / point
        log_scales[point] = log_scale
        if abs(value) > _RESCALED_AT:
            log_scale += np.log(_RESCALED_AT)
            window = slice(start, point + 1)
            # Numbers that are about to vanish would slow the processor down.
            scaled[window] = np.where(np.abs(scaled[window]) > 1e-100, scaled[window] / _RESCALED_AT, 0)
            log_scales[window] = log_scale
        if point % 2000 == 0:
            work.report(point / points)
    chances = count.multiple * scaled * np.exp(np.minimum(log_scales, 200))
    if count.multiple != 1:
        chances[0] = 1 + count.multiple * np.expm1(log_scales[0])
    return chances


def discretised(claim: Distribution, step: float, points: int) -> Floats:
    """Each claim split between the two nearest points, so as to keep its mean."""
    size = int(min(claim.high[0, -1] / step + 2, points))
    above = np.diff(claim.limited_mean(step * np.arange(size + 1))) / step
    return -np.diff(np.minimum.accumulate(np.clip(np.append(1, above), 0, 1)))


def automatic_step(problem: Problem, exact: Answer) -> float:
    """At most a tenth of the mean claim, and finer while that costs little."""
    quantiles, grain = exact.figures.quantiles[0], problem.severity.grain
    reach = _reach(problem, exact)
    mean = float(problem.severity.amounts.distribution.limited_mean(np.array([reach]))[0])
    least = quantiles.min(where=quantiles > 0, initial=reach)
    step = min(mean / 10, reach / _USUAL_POINTS, max(least / 300, reach / _AMPLE_POINTS))
    if grain >= min(step, reach / _AMPLE_POINTS):
        return grain
    digit = 10.0 ** np.floor(np.log10(step))
    return float(f"{digit * np.floor(step / digit):.1g}")


def panjer(problem: Problem, exact: Answer, step: float, work: Work) -> Answer | Caveat:
    """The exact answer serves only to say how far the recursion must go."""
    distribution, components = problem.severity.amounts.distribution, problem.frequency.components
    points = _reach(problem, exact) / step + 3
    if (
        points > _MOST_POINTS
        or points * min(points, distribution.high[0, -1] / step) * len(components) > _MOST_PRODUCTS
    ):
        return Caveat.TOO_LONG
    claim, mass = discretised(distribution, step, int(points)), np.zeros(int(points))
    if min(Recurrence.of(each).excess for each in components) * (1 - claim[0]) < -0.999:
        return Caveat.UNSTABLE
    for index, each in enumerate(components):
        mass += each.share * recursion(Recurrence.of(each), claim, len(mass), work.step(index, len(components)))
    if not (mass.min() > -1e-9 and problem.levels.probabilities[-1] <= mass.sum() < 1 + 1e-6):
        return Caveat.UNSTABLE

    totals, mass = step * np.arange(len(mass)), np.maximum(mass, 0)
    if step == problem.severity.grain:
        total = Distribution.atoms(totals, mass)
    else:
        # A point stands for the stretch around it, but for the periods with no cost.
        zero = min(problem.compound.prob_zero[0], mass[0])
        mass[0] -= zero
        spread = Distribution.of(np.maximum(totals - step / 2, 0), totals + step / 2, mass)
        total = Distribution.joined(Distribution.atoms(np.zeros(1), np.array([zero])), spread)
    survival = np.maximum(1 - total.cdf(problem.amounts * (1 + 1e-12)), 0)
    survival[problem.amounts > totals[-1]] = np.nan
    beyond = distribution.middle[0] / step % 1
    added = problem.counts.cumulants[0, 0] * step**2 * (distribution.mass[0] @ (beyond * (1 - beyond)))
    return Answer.of(problem, total, survival, mean=problem.mean, sd=float(np.sqrt(problem.sd**2 + added)))


def _reach(problem: Problem, exact: Answer) -> float:
    distribution = problem.severity.amounts.distribution
    top = max(
        float(exact.figures.quantiles.max()),
        float(distribution.quantile(np.array([0.5]))[0, 0]),
        1e-9 * distribution.high[0, -1],
    )
    top = max(top, float(problem.amounts.max(where=problem.amounts < 3 * top, initial=0)))
    return top + min(0.1 * top, problem.sd) + problem.severity.grain
