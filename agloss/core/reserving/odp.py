"""The over-dispersed Poisson model of the chain ladder, and its bootstrap (England and Verrall 1999; England 2002)."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.reserving.ladder import Links, Selection, project, shares_paid
from agloss.core.reserving.triangle import Lacking, Need, Triangle, increments
from agloss.core.work import Stream, Work, generator

_CELLS_AT_ONCE = 400_000


@dataclass(frozen=True)
class OverDispersedPoisson:
    """Each payment has its fitted mean m, and a variance of φ|m|."""

    triangle: Triangle
    factors: Floats
    fitted: Floats  # increments, past and future
    used: Flags  # the links behind the factors
    residuals: Floats  # Pearson's, scaled up for the parameters fitted
    dispersion: float  # φ

    @classmethod
    def of(cls, triangle: Triangle, links: Links) -> "OverDispersedPoisson":
        """A link that is left out or unknown gives no residual, and does not distort those before it."""
        averages = Links(links.grid, replace(links.selection, factors={})).factors()
        averages = np.where(np.isfinite(averages), averages, links.factors())
        about = _fitted(triangle, averages)
        counted = np.column_stack([~triangle.future[:, 0], links.used])
        counted[:, 0] &= ~np.isnan(triangle.paid[:, 0]) & (links.used.any(axis=1) | (triangle.last == 0))
        freedom = int(links.used.sum() - links.used.any(axis=0).sum())
        if freedom < 1:
            raise Lacking(Need.MORE_CELLS)
        residuals = ratio(increments(_as_selected(triangle, links, averages)) - about, np.sqrt(np.abs(about)))[counted]
        dispersion = max(float(residuals @ residuals / freedom), 1e-12 * np.abs(about).mean(), 1e-300)
        residuals = (residuals - residuals.mean()) * np.sqrt(len(residuals) / freedom)
        return cls(triangle, links.factors(), _fitted(triangle, links.factors()), links.used, residuals, dispersion)

    def analytic_error(self, tail: float) -> float:
        """Of the total reserve: φ (Σ future |m| + Σ past |m| g²), where g is the reserve's slope in that payment."""
        triangle, factors, cumulative = self.triangle, self.factors, np.cumsum(self.fitted, axis=1)
        to_ultimate = ratio(np.ones(1), shares_paid(factors, tail))
        factors = np.where(np.isfinite(factors), factors, 1)
        by_factor = np.where(triangle.future[:, 1:], cumulative[:, :-1], 0).sum(axis=0) * to_ultimate[1:]
        by_volume = self.used * ratio(by_factor, (self.used * cumulative[:, :-1]).sum(axis=0))
        slopes = np.pad(by_volume, ((0, 0), (1, 0))) - np.pad(by_volume * factors, ((0, 0), (0, 1)))
        slopes = np.cumsum(slopes[:, ::-1], axis=1)[:, ::-1] + to_ultimate[triangle.last, None] - 1
        weights = np.where(triangle.future, 1, slopes**2)
        beyond = np.abs((tail - 1) * cumulative[:, -1]).sum()
        return float(np.sqrt(self.dispersion * (np.sum(weights * np.abs(self.fitted)) + beyond)))

    def simulate(self, tail: float, replicates: int, seed: int, work: Work) -> Floats:
        """Reserves, as replicates × origins. Each replicate averages the same links again."""
        triangle, past, spread = self.triangle, ~self.triangle.future, np.sqrt(np.abs(self.fitted))
        given = {column: self.factors[column] for column in np.flatnonzero(~self.used.any(axis=0)).tolist()}
        selection, size = Selection(factors=given, left_out=~self.used), max(_CELLS_AT_ONCE // past.size, 1)

        def batch(start: int) -> Floats:
            rng = generator(seed, Stream.BOOTSTRAP, start)
            noise = rng.choice(self.residuals, (min(size, replicates - start), *past.shape))
            drawn = np.where(past, np.cumsum(self.fitted + noise * spread, axis=2), np.nan)
            projected = project(triangle, drawn, Links(drawn, selection).factors())
            means = np.dstack([np.where(past, 0, increments(projected)), (tail - 1) * projected[..., -1]])
            return (np.sign(means) * rng.gamma(np.abs(means) / self.dispersion, self.dispersion)).sum(axis=2)

        return np.vstack(work.map(batch, range(0, replicates, size)))


def _fitted(triangle: Triangle, factors: Floats) -> Floats:
    shares = shares_paid(factors, 1.0)
    return np.outer(ratio(triangle.latest(triangle.paid), shares[triangle.last]), increments(shares))


def _as_selected(triangle: Triangle, links: Links, factors: Floats) -> Floats:
    """The triangle, built back from its latest diagonal with the factor in place of each link that is not used."""
    grid = triangle.paid.copy()
    for column in reversed(range(triangle.width - 1)):
        before, after, later = links.before[:, column], links.after[:, column], grid[:, column + 1]
        own = np.where(after == later, before, np.where(after == 0, before, before * later / np.where(after, after, 1)))
        rebuilt = np.where(links.used[:, column], own, later / factors[column])
        grid[:, column] = np.where(triangle.future[:, column + 1], grid[:, column], rebuilt)
    return grid
