"""The posterior distribution of a generalised Pareto tail, on a grid.

The shape ξ has the prior density ∝ √((ξ + ½)(1 − ξ)) on (−½, 1), so every tail has a mean. That of the log scale is
flat. The likelihood is that of censored and truncated excesses: Π f(x) or S(x), over S(entry) − S(exit).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import Gpd, GpdFit
from agloss.core.work import Stream, generator

_LEAST_SHAPE, _MOST_SHAPE = -0.5, 1.0
_SHAPES, _SCALES = 30, 32
_MOST_GROUPS = 120
_DRAWS_FOR_MEDIAN = 4000
# How far apart the shapes of one book's sectors may lie, as standard deviations. Each is as likely beforehand.
_SHAPE_SPREADS = (0.05, 0.15, 0.4)
_COMMON_EDGES = np.linspace(_LEAST_SHAPE, _MOST_SHAPE, _SHAPES + 1)
_COMMON_SHAPES = (_COMMON_EDGES[:-1] + _COMMON_EDGES[1:]) / 2


@dataclass(frozen=True)
class TailPosterior:
    """`weights` has a row for each cell of shapes, and a column for each cell of log scales about that shape's best."""

    shape_edges: Floats
    best_log_scales: Floats
    offset_edges: Floats
    weights: Floats

    @cached_property
    def shapes(self) -> Floats:
        return _middles(self.shape_edges)

    @cached_property
    def _cumulative(self) -> Floats:
        return np.append(0, np.cumsum(self.weights.sum(axis=1)))

    @property
    def median_shape(self) -> float:
        return float(np.interp(0.5, self._cumulative, self.shape_edges))

    def chance_of_shape_over(self, shape: float) -> float:
        return 1 - float(np.interp(shape, self.shape_edges, self._cumulative))

    @property
    def evidence(self) -> Floats:
        """The likelihood of each of the shapes that all sectors have in common."""
        return np.diff(np.interp(_COMMON_EDGES, self.shape_edges, self._cumulative)) / _prior(_COMMON_SHAPES)

    def informed_by(self, evidence: Floats) -> "TailPosterior":
        """With what other sectors say of the shape."""
        weights = self.weights * np.interp(self.shapes, _COMMON_SHAPES, evidence)[:, None]
        return replace(self, weights=weights / weights.sum())

    def draw(self, rng: np.random.Generator, size: int) -> Gpd:
        """Cells by their weight, and then evenly within each."""
        row, column = np.divmod(rng.choice(self.weights.size, size, p=self.weights.ravel()), _SCALES)
        shape = self.shape_edges[row] + rng.random(size) * np.diff(self.shape_edges)[0]
        offset = self.offset_edges[column] + rng.random(size) * np.diff(self.offset_edges)[0]
        return Gpd(shape, np.exp(np.interp(shape, self.shapes, self.best_log_scales) + offset))

    def centre(self, cap: float, ceiling: float) -> GpdFit:
        """The tail of the median shape whose mean excess is the posterior median of that. Both ends are excesses."""
        drawn, shape = self.draw(generator(0, Stream.TAIL_TEST), _DRAWS_FOR_MEDIAN), self.median_shape
        wanted, log_scales = np.median(mean_excess(drawn, cap, ceiling)), np.log(drawn.scale)

        def gap(log_scale: float) -> float:
            return float(mean_excess(Gpd(np.array(shape), np.exp(log_scale)), cap, ceiling) - wanted)

        least, most = log_scales.min() - 1, log_scales.max() + 1
        # Under a cap just over the threshold, every scale gives the same mean.
        log_scale = optimize.brentq(gap, least, most) if gap(least) < 0 < gap(most) else np.median(log_scales)
        return GpdFit(shape, float(np.exp(log_scale)), np.cov(drawn.shape, log_scales), np.nan, converged=True)


def mean_excess(tail: Gpd, cap: float, ceiling: float) -> Floats:
    """E[min(X, cap) | X ≤ ceiling], from E min(X, m) = σ (1 − S(m)^(1 − ξ)) / (1 − ξ)."""
    end = min(cap, ceiling)
    limited = tail.scale * -np.expm1(-(1 - tail.shape) * tail.hazard(end)) / (1 - tail.shape)
    if np.isinf(ceiling):
        return limited
    beyond = np.exp(-tail.hazard(ceiling))
    return (limited - end * beyond) / (1 - beyond)


def tail_posterior(excesses: Excesses) -> TailPosterior:
    """Where thousands of claims leave only a few of the shapes likely, the grid closes in on those."""
    groups, edges = excesses.grouped(_MOST_GROUPS), _COMMON_EDGES
    while True:
        posterior = _on_grid(groups, edges)
        likely = np.flatnonzero(posterior.weights.sum(axis=1) > 1e-7)
        least, most = edges[max(likely[0] - 1, 0)], edges[min(likely[-1] + 2, _SHAPES)]
        if most - least > np.ptp(edges) / 2 or most - least < 1e-4:
            return posterior
        edges = np.linspace(least, most, _SHAPES + 1)


def borrowed_evidence(evidences: Sequence[Floats]) -> list[Floats]:
    """For each sector, what all the others say of its shape, if the shapes scatter normally about the book's own."""
    prior, gaps = _prior(_COMMON_SHAPES), _COMMON_SHAPES[:, None] - _COMMON_SHAPES
    scatter = np.exp(-0.5 * (gaps / np.array(_SHAPE_SPREADS)[:, None, None]) ** 2)  # spread × book's × sector's
    scatter /= (scatter @ prior)[..., None]
    log_messages = np.array([np.log(scatter @ (prior * each) + 1e-300) for each in evidences])
    log_joint = np.log(prior) + log_messages.sum(axis=0)
    return [np.einsum("ij,ijk->k", special.softmax(log_joint - own), scatter) + 1e-12 for own in log_messages]


def _on_grid(excesses: Excesses, shape_edges: Floats) -> TailPosterior:
    shapes = _middles(shape_edges)
    best = _best_log_scales(excesses, shapes)
    offset_edges = np.linspace(-7, 7, _SCALES + 1) / np.sqrt(excesses.exact_count[0])
    log_weights = _log_likelihood(excesses, shapes, best[:, None] + _middles(offset_edges))
    return TailPosterior(
        shape_edges, best, offset_edges, special.softmax(log_weights + np.log(_prior(shapes))[:, None])
    )


def _best_log_scales(excesses: Excesses, shapes: Floats) -> Floats:
    """By ever finer searches, the first of which reaches a scale under which the largest excess is possible."""
    least, most = np.log(np.median(excesses.values)) - 5, np.log(excesses.values.max()) + 5
    best, steps = np.full(len(shapes), (least + most) / 2), np.linspace(-1, 1, 9) * (most - least) / 2
    while steps[-1] > 0.5 / np.sqrt(excesses.exact_count[0]):
        best = best + steps[_log_likelihood(excesses, shapes, best[:, None] + steps).argmax(axis=1)]
        steps = steps / 4
    return best


def _log_likelihood(excesses: Excesses, shapes: Floats, log_scales: Floats) -> Floats:
    """For each shape, at each of its own scales."""
    tail = Gpd(shapes[:, None, None], np.exp(log_scales)[..., None])
    weights, exact = excesses.weights[0], excesses.exact[0]

    def hazard(points: Floats) -> Floats:
        # An impossible excess is made very unlikely instead, which keeps every sum finite.
        return np.minimum(tail.hazard(points[0]), 1e6)

    at_values = hazard(excesses.values)
    terms = -at_values - exact * (tail.shape * at_values + log_scales[..., None])
    entered = hazard(excesses.entry) if excesses.entry.any() else 0.0
    if excesses.has_ceiling:
        at_exit = hazard(excesses.exit)
        terms += ~exact * _log_share(at_exit - at_values) - _log_share(at_exit - entered)
    return np.where((at_values < 1e6).all(axis=-1), (terms + entered) @ weights, -1e300)


def _log_share(hazard: Floats) -> Floats:
    """log(1 − e^(−hazard))."""
    return np.log(-np.expm1(-np.maximum(hazard, 1e-300)))


def _prior(shapes: Floats) -> Floats:
    return np.sqrt((shapes - _LEAST_SHAPE) * (_MOST_SHAPE - shapes))


def _middles(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2
