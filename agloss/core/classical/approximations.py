"""The total from its first few moments, or from its cumulant function (Daykin, Pentikäinen and Pesonen 1994)."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import special
from scipy.interpolate import PchipInterpolator

from agloss.core.arrays import Floats
from agloss.core.classical.problem import Answer, Caveat, Problem, Recurrence
from agloss.core.estimation.distribution import Distribution

Survival = Callable[[Floats], Floats]  # of the standardised total

MOST_SKEWNESS = 2.0
MOST_NORMAL_SKEWNESS = 0.3
_STANDARDISED = np.sinh(np.linspace(-4, 9, 26_001))
_ROOT_TWO_PI = np.sqrt(2 * np.pi)
_TILT_STEP, _MOST_TILTS = 0.05, 700


def normal(problem: Problem) -> Answer | Caveat:
    """P(S > x) ≈ 1 − Φ(z), with z = (x − mean) / sd."""
    return _approximated(problem, 2, lambda z: special.ndtr(-z), MOST_NORMAL_SKEWNESS)


def normal_power(problem: Problem) -> Answer | Caveat:
    """P(S > x) ≈ 1 − Φ(√(9/γ² + 6z/γ + 1) − 3/γ), with z standardised and γ the skewness."""
    skewness = problem.standardised(3)

    def survival(z: Floats) -> Floats:
        # The usual formula, rearranged so that it holds at a skewness of zero or below.
        square = 1 + skewness**2 / 9 + 2 * skewness * z / 3
        inside = special.ndtr(-(2 * z + skewness / 3) / (1 + np.sqrt(np.maximum(square, 0))))
        return np.where(square >= 0, inside, float(skewness > 0))

    return _approximated(problem, 3, survival, MOST_SKEWNESS)


def edgeworth(problem: Problem) -> Answer | Caveat:
    """Edgeworth's series: 1 − Φ(z) + φ(z)(γ₁He₂/6 + γ₂He₃/24 + γ₁²He₅/72), in Hermite polynomials."""
    skewness, kurtosis = problem.standardised(3), problem.standardised(4)

    def survival(z: Floats) -> Floats:
        terms = skewness * (z**2 - 1) / 6 + kurtosis * (z**3 - 3 * z) / 24
        terms += skewness**2 * (z**5 - 10 * z**3 + 15 * z) / 72
        return special.ndtr(-z) + np.exp(-(z**2) / 2) / _ROOT_TWO_PI * terms

    return _approximated(problem, 4, survival, np.inf)


def translated_gamma(problem: Problem) -> Answer | Caveat:
    """A shifted gamma with the total's first three moments; its shape is 4/γ², with γ the skewness."""
    skewness = problem.standardised(3)

    def survival(z: Floats) -> Floats:
        if abs(skewness) < 1e-5:
            return special.ndtr(-z)
        shape = 4 / skewness**2
        beyond = special.gammaincc if skewness > 0 else special.gammainc
        return beyond(shape, np.maximum(shape + 2 * z / skewness, 0))

    return _approximated(problem, 3, survival, np.inf)


def esscher(problem: Problem) -> Answer | Caveat:
    """Under a mixed frequency, for each of its components."""
    far = problem.severity.far
    if far is None:
        return Caveat.NO_GENERATING_FUNCTION
    if not problem.sd:
        return Caveat.NEVER_VARIES
    curves = [(each.share, _esscher_curve(Recurrence.of(each), far)) for each in problem.frequency.components]

    def survival(z: Floats) -> Floats:
        return np.sum([share * curve(problem.mean + problem.sd * z) for share, curve in curves], axis=0)

    return _approximated(problem, 2, survival, np.inf)


def _approximated(problem: Problem, moments: int, survival: Survival, most_skewness: float) -> Answer | Caveat:
    finite = problem.severity.amounts.finite_moments()
    if finite < moments:
        return (Caveat.NO_VARIANCE, Caveat.NO_VARIANCE, Caveat.NO_SKEWNESS, Caveat.NO_KURTOSIS)[finite]
    if not problem.sd:
        return Caveat.NEVER_VARIES
    totals, chances = problem.mean + problem.sd * _STANDARDISED, survival(_STANDARDISED)
    # Where a series is not a distribution, a percentile is the last total whose chance is still that large.
    falling = np.maximum.accumulate(np.clip(chances, 0, 1)[::-1])[::-1]
    distribution = Distribution.of(totals[:-1], totals[1:], -np.diff(np.append(1, falling[1:]))).normalised()
    asked = survival(np.clip((problem.amounts - problem.mean) / problem.sd, *_STANDARDISED[[0, -1]]))
    asked = np.where((asked >= 0) & (asked <= 1), asked, np.nan)
    answer = Answer.of(problem, distribution, asked, mean=float(distribution.mean[0]), sd=problem.sd)
    holds = {
        Caveat.TOO_SKEW: not abs(problem.standardised(3)) <= most_skewness,
        Caveat.NEGATIVE_DENSITY: np.abs(chances - falling)[totals > 0].max() > 1e-6,
        Caveat.NEGATIVE_TOTALS: answer.figures.quantiles[0, problem.levels.column(5)] < 0,
        Caveat.OFTEN_ZERO: problem.compound.prob_zero[0] > 0.1,
    }
    return replace(answer, caveats=tuple(caveat for caveat, is_so in holds.items() if is_so)[:1])


def _esscher_curve(count: Recurrence, claim: Distribution) -> Survival:
    """P(S > x), between the totals that a run of tilts is centred on."""
    totals, chances = np.array([*_tilted(count, claim, -1), *_tilted(count, claim, 1)]).T
    totals, first = np.unique(totals, return_index=True)
    if len(totals) < 2:
        return lambda x: (x < totals[0]).astype(float)
    curve = PchipInterpolator(totals, np.log(np.maximum(chances[first], 1e-300)))

    def survival(x: Floats) -> Floats:
        parents = np.exp(curve(np.clip(x, totals[0], totals[-1]))) * (x <= totals[-1])
        return np.where(x < 0, 1, np.minimum(count.multiple * parents, 1))

    return survival


def _tilted(count: Recurrence, claim: Distribution, direction: int) -> Iterator[tuple[float, float]]:
    """Below the mean, the same formula gives the chance of less."""
    values, logs = claim.middle[0], np.log(np.maximum(claim.mass[0], 1e-300))
    tilt, before = 0.0, np.inf
    for _step in range(_MOST_TILTS):
        heights = np.exp(np.minimum(logs + tilt * values, 300))
        offset, first, second, third = (heights @ values**order - (order == 0) for order in range(4))
        room = 1 - count.excess * offset
        if room <= 0 or first <= 0:
            return
        rate, lean = count.mean / room, count.excess * first / room
        variance = rate * (second + lean * first)
        if variance <= 1e-12 * rate * second:
            yield rate * first, 0.5 - direction / 2
            return
        skewness = rate * (third + 3 * lean * second + 2 * lean**2 * first) / variance**1.5
        total, u = rate * first, abs(tilt) * np.sqrt(variance)
        e0 = special.erfcx(u / np.sqrt(2)) / 2
        e3 = (1 - u**2) / _ROOT_TWO_PI + u**3 * e0
        tail = np.exp(count.log_generating(offset) - tilt * total) * (e0 - direction * skewness * e3 / 6)
        if tail >= before:
            # Next to the mass at zero, the formula turns back.
            return
        before = tail
        yield total, tail if direction > 0 else 1 - tail
        if tail < 1e-14 or total < 1e-6 * count.mean * claim.mean[0]:
            return
        tilt += direction * _TILT_STEP / np.sqrt(max(variance, second / max(1 + offset, 1e-300) / 4))
