"""The rate at which claims occur, from counts that are thinned by the share reported so far."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats

# A trace of a claim, spread over the history, keeps a polynomial above zero where there are none.
_TRACE = 0.01


@dataclass(frozen=True)
class Intensity:
    """The expected claims in each cell of time: a combination of the rows of `basis`."""

    degree: int | None  # None for a rate in proportion to an exposure
    basis: Floats
    coefficients: Floats
    bic: float
    dispersion: float  # variance over mean of the counts about it; at least one

    @property
    def claims(self) -> Floats:
        return self.coefficients @ self.basis

    def replicates(self, counts: Floats, reported: Floats, rng: np.random.Generator) -> Floats:
        """For each row of shares reported, refitted to reweighted counts by one step of scoring."""
        drawn = self.dispersion * rng.standard_gamma(counts / self.dispersion, reported.shape)
        claims = np.maximum(self.claims, 0.01 * self.claims.mean())
        information = (self.basis * (reported / claims)[:, None]) @ self.basis.T
        score = ((drawn - reported * self.claims) / claims) @ self.basis.T
        step = (np.linalg.pinv(information) @ score[..., None])[..., 0]
        return np.maximum((self.coefficients + step) @ self.basis, 0)


def polynomial_intensity(counts: Floats, reported: Floats, degree: int) -> Intensity:
    """Poisson regression of the counts, with a log rate that is a polynomial in time."""
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(counts)), degree).T
    return _fitted(counts, reported, basis, degree)


def exposed_intensity(counts: Floats, reported: Floats, exposure: Floats) -> Intensity:
    """Poisson regression of the counts, with a rate that is proportional to the exposure."""
    return _fitted(counts, reported, exposure[None] / exposure.mean(), None)


def _fitted(counts: Floats, reported: Floats, basis: Floats, degree: int | None) -> Intensity:
    """Poisson maximum likelihood, by Newton's method. The likelihood is concave."""
    padded, reported = counts + _TRACE / len(counts), reported + _TRACE / counts.sum()

    def likelihood(coefficients: Floats) -> float:
        claims = coefficients @ basis
        return float(padded @ np.log(claims) - reported @ claims) if claims.min() > 0 else -np.inf

    coefficients = np.zeros(len(basis))
    coefficients[0] = padded.sum() / (reported @ basis[0])
    for _round in range(200):
        claims = coefficients @ basis
        score = basis @ (padded / claims - reported)
        step = np.linalg.lstsq((basis * padded / claims**2) @ basis.T, score)[0]
        if score @ step < 1e-9:
            break
        while likelihood(coefficients + step) < likelihood(coefficients):
            step /= 2
        coefficients = coefficients + step
    bic = len(basis) * np.log(counts.sum()) - 2 * likelihood(coefficients)
    return Intensity(
        degree, basis, coefficients, float(bic), _dispersion(counts, reported * (coefficients @ basis), len(basis))
    )


def _dispersion(counts: Floats, expected: Floats, parameters: int) -> float:
    """Over some dozens of stretches, which shows what slow swings add."""
    stretch = (np.cumsum(expected) - expected / 2) / expected.sum() * np.clip(counts.sum() / 10, 1, 40)
    starts = np.unique(stretch.astype(np.intp), return_index=True)[1]
    seen, expected = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    freedom = len(starts) - parameters
    return max(float(np.sum((seen - expected) ** 2 / expected)) / freedom, 1.0) if freedom > 0 else 1.0
