"""Fitting one model: EM finds the hills of a mixture's likelihood, and Newton's method climbs to the top."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.fitting.coordinates import Coordinates
from agloss.core.fitting.em import Em
from agloss.core.fitting.families import BINOMIAL, MOST_TRIALS_PER_CLAIM, ZERO
from agloss.core.fitting.family import Family
from agloss.core.fitting.likelihood import Likelihood
from agloss.core.fitting.model import Model
from agloss.core.fitting.newton import Optimum, maximise
from agloss.core.fitting.observations import Observations
from agloss.core.work import Stream, Work, generator

MOST_COMPONENTS = 8
_CELLS = 160
_CLIMBED_STARTS, _POLISHED_STARTS = 12, 4
# A start this far behind the best in cells cannot overtake it on the claims themselves.
_HOPELESS = 3.0
# A coordinate with a larger standard error is running off to infinity.
_UNDETERMINED = 20.0
_COINCIDING = 0.02
_LARGE = 20_000


class Status(StrEnum):
    """From the soundest."""

    FITTED = "fitted"
    MERGED = "merged"
    BOUNDARY = "boundary"
    NARROW = "variance-floor"
    NOT_CONVERGED = "not-converged"
    TOO_FEW = "too-few-values"
    IMPOSSIBLE = "impossible"


@dataclass(frozen=True)
class Solution:
    space: Coordinates
    position: Floats  # one row
    covariance: Floats  # of the coordinates; NaN where there is none

    @cached_property
    def model(self) -> Model:
        return self.space.model(self.position)

    @cached_property
    def standard_errors(self) -> list[list[float]]:
        """Of each component's weight and parameters, by the delta method."""
        steps = 1e-6 * np.eye(self.space.size)
        ahead, behind = (self.space.model(self.position + sign * steps).components for sign in (1, -1))
        errors = []
        for one, other in zip(ahead, behind, strict=True):
            slopes = (np.hstack([one.weight, *one.parameters]) - np.hstack([other.weight, *other.parameters])) / 2e-6
            variances = np.einsum("ip,ij,jp->p", slopes, self.covariance, slopes)
            errors.append(np.sqrt(np.where(variances > 0, variances, np.nan)).tolist())
        return errors


@dataclass(frozen=True)
class Fit:
    families: tuple[Family, ...]  # as asked for
    status: Status
    size: float
    parameters: int
    log_likelihood: float = np.nan
    solution: Solution | None = None

    @property
    def model(self) -> Model:
        assert self.solution
        return self.solution.model

    @property
    def is_sound(self) -> bool:
        return self.status in (Status.FITTED, Status.MERGED)

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return float(self.parameters * np.log(self.size) - 2 * self.log_likelihood)


class Fitter:
    """Fits any number of models to one sample. No scale or location may pass `largest_scale`."""

    def __init__(self, seen: Observations, seed: int = 1, largest_scale: float = np.inf) -> None:
        self.seen, self._seed, self._largest_scale = seen, seed, largest_scale

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood(self.seen)

    @cached_property
    def in_cells(self) -> Observations:
        return self.seen.in_cells(_CELLS)

    @cached_property
    def _quick(self) -> Likelihood:
        return self.likelihood if self.seen.whole_numbers else Likelihood(self.in_cells)

    def fit(self, families: Sequence[Family], work: Work) -> Fit:
        seen, asked = self.seen, tuple(families)
        free = sum(len(family.free) for family in asked) + len(asked) - 1
        fit = Fit(
            asked,
            Status.TOO_FEW,
            seen.size,
            free + seen.has_zeros + any(each.counts and bool(each.fix) for each in asked),
        )
        if seen.distinct_values < free or not seen.values.any():
            return fit
        space = Coordinates.of([*asked, *[ZERO] * seen.has_zeros], seen)
        space = replace(space, largest_scale=self._largest_scale)
        if space.fixed <= 0:
            return replace(fit, status=Status.IMPOSSIBLE)

        with np.errstate(over="ignore", invalid="ignore"):
            optimum = self._best(space, self._starts(space, work), work)
            merged, optimum = self._merged(space, optimum, work)
        if not abs(optimum.value[0]) < 1e25:
            return replace(fit, status=Status.IMPOSSIBLE)
        ordered = _in_order(merged, optimum.position)
        if not np.array_equal(ordered, optimum.position):
            optimum = replace(
                optimum, information=maximise(self.likelihood, merged, ordered, work, rounds=0).information
            )
        solution = Solution(merged, ordered, _covariance(optimum.information[0]))
        status = self._status(solution, optimum)
        if status is Status.FITTED and merged is not space:
            status = Status.MERGED
        if status not in (Status.FITTED, Status.MERGED):
            solution = replace(solution, covariance=np.nan * solution.covariance)
        return replace(fit, status=status, log_likelihood=float(optimum.value[0]), solution=solution)

    def replicates(self, solution: Solution, drawn: Observations, work: Work) -> Model:
        """Refitted to each row of weights. `drawn` is `in_cells` reweighted, or a tally of counts."""
        space, rows = solution.space, len(drawn.weights)
        with np.errstate(over="ignore", invalid="ignore"):
            # What the cells themselves do to the estimate is taken out again.
            centre = maximise(self._quick, space, solution.position, work, 10, 1e-4).position
            optimum = maximise(Likelihood(drawn), space, np.repeat(centre, rows, axis=0), work, 12, 0.01)
        if np.abs(centre - solution.position).max() > 0.1:
            return space.model(optimum.position)
        return space.model(np.clip(optimum.position + solution.position - centre, *space.bounds))

    def _starts(self, space: Coordinates, work: Work) -> Optimum:
        em = Em(self.in_cells, space)
        if sum(bool(family.parameters) for family in space.families) == 1:
            return maximise(self._quick, space, em.single_start(), work, tolerance=1e-3)
        positions, values = em.run(generator(self._seed, Stream.STARTS), work)
        best = np.argsort(-np.nan_to_num(values, nan=-np.inf), kind="stable")
        # Some starts lag in EM and yet lie on a higher hill.
        chosen = np.append(best[: _CLIMBED_STARTS // 2], best[_CLIMBED_STARTS // 2 :: 4][: _CLIMBED_STARTS // 2])
        return maximise(self._quick, space, positions[chosen], work, 60, 1e-3)

    def _best(self, space: Coordinates, starts: Optimum, work: Work) -> Optimum:
        """The highest top on the claims themselves, but one with no component on the floor if there is any."""
        tops: list[Optimum] = []
        tried: list[float] = []
        to_beat, is_large = -np.inf, len(self.seen) > _LARGE
        for row in np.argsort(-starts.value, kind="stable").tolist():
            value = float(starts.value[row])
            has_enough = len(tops) >= _POLISHED_STARTS and (is_large or to_beat > -np.inf)
            if has_enough or value < to_beat:
                break
            if not any(abs(value - other) < 0.01 for other in tried):
                tried.append(value)
                rounds = 60 if is_large else 200
                tops.append(maximise(self.likelihood, space, starts.position[row : row + 1], work, rounds))
                if not _is_narrow(space, tops[-1].position):
                    to_beat = max(to_beat, value - _HOPELESS * (not is_large))
        return max(tops, key=lambda top: (not _is_narrow(space, top.position), top.value[0]))

    def _merged(self, space: Coordinates, optimum: Optimum, work: Work) -> tuple[Coordinates, Optimum]:
        """Without the components that coincide with another, or have no claims."""
        while redundant := self._redundant(space, optimum.position):
            gone, heir = redundant
            components = space.model(optimum.position).components
            weights = [each.weight + components[gone].weight * (index == heir) for index, each in enumerate(components)]
            parameters = [each.parameters for each in components]
            del weights[gone], parameters[gone]
            smaller = space.without(gone)
            top = maximise(self.likelihood, smaller, smaller.position(weights, parameters), work)
            if top.value[0] < optimum.value[0] - 0.01:
                break
            space, optimum = smaller, top
        return space, optimum

    def _redundant(self, space: Coordinates, position: Floats) -> tuple[int, int] | None:
        components = space.model(position).proper
        for one, other in combinations(range(len(components)), 2):
            if components[one].family is components[other].family:
                apart = position[0, space.blocks[one]] - position[0, space.blocks[other]]
                if np.abs(apart[1:]).max() < _COINCIDING:
                    return other, one
        shares = [each.share for each in components]
        if len(shares) > 1 and min(shares) * self.seen.size < 0.01:
            return int(np.argmin(shares)), int(np.argmax(shares))
        return None

    def _status(self, solution: Solution, optimum: Optimum) -> Status:
        space, position = solution.space, optimum.position
        if _is_narrow(space, position):
            return Status.NARROW
        on_bound = (np.abs(position - space.limits) < 0.5)[:, 1:].any()
        is_poisson = BINOMIAL in space.families and space.fixed >= MOST_TRIALS_PER_CLAIM * self.seen.low.max()
        if not (on_bound or optimum.converged[0]):
            return Status.NOT_CONVERGED
        is_determined = np.diag(solution.covariance).max() < _UNDETERMINED**2
        return Status.FITTED if is_determined and not (on_bound or is_poisson) else Status.BOUNDARY


def _is_narrow(space: Coordinates, position: Floats) -> bool:
    return any(position[0, column] == floor for column, floor in space.floors.items())


def _in_order(space: Coordinates, position: Floats) -> Floats:
    """With the components of each family from the smallest claims up, whichever start found them."""
    components, ordered = space.model(position).components, position.copy()

    def middle(index: int) -> float:
        own = components[index]
        return own.values["mean"] if own.family.counts else float(own.at_hazard(np.array(np.log(2))))

    for family in dict.fromkeys(space.families):
        places = [index for index, each in enumerate(space.families) if each is family]
        for place, source in zip(places, sorted(places, key=middle) if places[1:] else places, strict=True):
            ordered[:, space.blocks[place]] = position[:, space.blocks[source]]
    ordered[:, space.weight_columns] -= ordered[0, 0]
    return ordered


def _covariance(information: Floats) -> Floats:
    """The first coordinate is fixed at zero."""
    covariance = np.zeros_like(information)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information[1:, 1:]).min() <= 1e-12:
        return np.nan * covariance
    covariance[1:, 1:] = np.linalg.pinv(information[1:, 1:], hermitian=True)
    return covariance
