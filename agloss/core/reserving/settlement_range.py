"""A triangle's reserves by the changing settlement rate model, on the yearly grid that it was made for."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio
from agloss.core.reserving.settlement_rate import draw_outcomes
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle
from agloss.core.work import Work

_FEWEST_ORIGINS, _FEWEST_DEVELOPMENTS = 4, 3
_ENOUGH_GROUPS, _MOST_GROUPS = 5, 48
# A cell that is not positive has no logarithm. Leaving out more than a few would hide how unsteady the early ones are.
_MOST_LEFT_OUT = 0.1
# An origin with nothing paid is taken to be empty once the others have paid this share by its age.
_MATURE = 0.8


@dataclass(frozen=True)
class SettlementFit:
    """It rests on the cells alone, so no change of factors calls for another."""

    members: Integers  # groups × their origins
    horizon: Integers  # each member's column at the model's last development
    outcomes: Floats  # draws × groups, at that development
    is_finished: Flags
    speed_up: Floats  # draws, for a year
    years_in_group: float
    left_out: Flags  # of the triangle's cells

    @classmethod
    def of(cls, triangle: Triangle, seed: int, work: Work) -> "SettlementFit":
        members, columns = _grouped(triangle)
        youngest = triangle.ages[members[:, -1]]
        grid = triangle.paid[members[..., None], np.minimum(columns, triangle.width - 1)].sum(axis=1)
        grid[columns[-1] >= youngest[:, None]] = np.nan
        kept = _with_payments(triangle, members, grid)
        members, grid = members[kept], grid[kept]
        unusable = grid <= 0
        left_out = np.zeros(triangle.paid.shape, dtype=bool)
        for group, step in np.argwhere(unusable).tolist():
            left_out[members[group, -1], columns[-1, step]] = True
        if unusable.sum() > _MOST_LEFT_OUT * np.count_nonzero(~np.isnan(grid)):
            raise Lacking(Need.POSITIVE_CELL, *np.argwhere(left_out)[0].tolist())
        grid = np.where(unusable, np.nan, grid)
        steps = np.flatnonzero(~np.isnan(grid).all(axis=0))
        if len(grid) < _FEWEST_ORIGINS or len(steps) < _FEWEST_DEVELOPMENTS:
            raise Lacking(Need.MORE_CELLS)
        years = members.shape[1] * triangle.years_in_origin
        draws = draw_outcomes(grid[:, steps], min(years, 1), seed, work)
        horizon, is_finished = np.minimum(columns[:, steps[-1]], triangle.width - 1), ~np.isnan(grid[:, steps[-1]])
        return cls(members, horizon, draws.outcomes, is_finished, draws.speed_up / years, years, left_out)

    @property
    def is_by_origin(self) -> bool:
        return self.members.shape[1] == 1

    def reserves(self, triangle: Triangle, chain_ladder: Estimate) -> Floats:
        """Draws × origins. The chain ladder carries on beyond the horizon, and shares out a group's cost."""
        assert chain_ladder.by_origin is not None and chain_ladder.projected is not None
        own, members = chain_ladder.by_origin, self.members
        ultimates = (triangle.latest(triangle.paid) + own)[members].sum(axis=1)
        beyond = ratio(ultimates, chain_ladder.projected[members, self.horizon].sum(axis=1), otherwise=1.0)
        surprises = np.where(self.is_finished, 0, self.outcomes * beyond - ultimates)
        sizes = np.abs(own[members])
        shares = ratio(sizes, sizes.sum(axis=1, keepdims=True), otherwise=1 / members.shape[1])
        reserves = np.tile(own, (len(surprises), 1))
        reserves[:, members] += surprises[..., None] * shares
        return reserves


def _grouped(triangle: Triangle) -> tuple[Integers, Integers]:
    """The origins of each group, counted back from the latest; and each member's column at each of the model's steps.

    The model takes a row's cells to err independently, which those of neighbouring months or quarters do not.
    """
    origins, in_year = len(triangle.ages), max(round(1 / triangle.years_in_origin), 1)
    sizes = [size for size in range(1, in_year + 1) if in_year % size == 0 and origins // size >= _ENOUGH_GROUPS]
    size = max(*sizes, 1, -(-origins // _MOST_GROUPS))
    members = np.arange(origins % size, origins).reshape(-1, size)
    step = size * triangle.stride
    of_youngest = np.arange((triangle.ages[-1] - 1) % step, triangle.width, step)
    return members, of_youngest + triangle.stride * np.arange(size)[::-1, None]


def _with_payments(triangle: Triangle, members: Integers, grid: Floats) -> Flags:
    """The groups that the model can follow. The rest must be old and empty, or have had no business."""
    latest = triangle.latest(triangle.paid)[members].sum(axis=1)
    is_positive = (latest > 0) & (grid > 0).any(axis=1)
    if not is_positive.any():
        raise Lacking(Need.POSITIVE_CELL)
    reached = np.nan_to_num(grid[is_positive])
    for group in np.flatnonzero(~is_positive).tolist():
        steps = np.flatnonzero(~np.isnan(grid[group]))
        older = np.flatnonzero(is_positive) < group
        paid_by_then = reached[older, steps[-1]].sum() if len(steps) else 0
        is_mature = paid_by_then >= _MATURE * latest[is_positive][older].sum()
        sizes = [each for each in (triangle.premium, triangle.exposure) if each is not None]
        if not (is_mature or any((each[members[group]] == 0).all() for each in sizes)):
            origin = int(members[group, -1])
            raise Lacking(Need.POSITIVE_CELL, origin, int(triangle.last[origin]))
    return is_positive
