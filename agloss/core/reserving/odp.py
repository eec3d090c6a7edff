"""The over-dispersed Poisson bootstrap of the chain ladder (England and Verrall 1999; England 2002)."""

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.reserving.ladder import Links, Selection, project, shares_paid
from agloss.core.reserving.triangle import Lacking, Need, Triangle, increments
from agloss.core.work import Stream, Work, generator

_CELLS_AT_ONCE = 400_000


def simulate_reserves(
    triangle: Triangle, selection: Selection, tail: float, replicates: int, seed: int, work: Work
) -> Floats:
    """Replicates × origins. The residuals are about the plain chain ladder; the selection applies to each replicate."""
    paid, past = triangle.whole(triangle.paid), ~triangle.future
    shares = shares_paid(Links(paid).factors(), 1.0)
    fitted = np.outer(ratio(triangle.latest(paid), shares[triangle.last]), increments(shares))
    spread, freedom = np.sqrt(np.abs(fitted)), past.sum() - sum(paid.shape) + 1
    if freedom < 1:
        raise Lacking(Need.MORE_CELLS)
    residuals = ratio(increments(paid) - fitted, spread)[past]
    dispersion = max(float(residuals @ residuals / freedom), 1e-12 * np.abs(fitted).mean(), 1e-300)
    residuals = (residuals - residuals.mean()) * np.sqrt(past.sum() / freedom)
    size = max(_CELLS_AT_ONCE // paid.size, 1)

    def batch(start: int) -> Floats:
        rng = generator(seed, Stream.BOOTSTRAP, start)
        noise = rng.choice(residuals, (min(size, replicates - start), *paid.shape))
        drawn = np.where(past, np.cumsum(fitted + noise * spread, axis=2), np.nan)
        projected = project(triangle, drawn, Links(drawn, selection).factors())
        means = np.dstack([np.where(past, 0, increments(projected)), (tail - 1) * projected[..., -1]])
        return (np.sign(means) * rng.gamma(np.abs(means) / dispersion, dispersion)).sum(axis=2)

    return np.vstack(work.map(batch, range(0, replicates, size)))
