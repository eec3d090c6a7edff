"""Exposure rating with Bernegger's (1997) MBBEFD curves.

G(x) is the share of a risk's expected loss that lies below x times its sum insured:
G(x) = ln(1 + (gb − 1) u) / ln(gb), where u = (1 − bˣ) / (1 − b). One loss in g is total.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize
from scipy.special import exprel

from agloss.core.arrays import Flags, Floats
from agloss.core.engines import exact
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NegativeBinomial
from agloss.core.engines.variables import Summands
from agloss.core.insurance.covers import Cover, LayerCost

MOST_C = 10.0
_STEPS = 2000
_REACH = 25.0


@dataclass(frozen=True)
class ExposureCurve:
    """Written with exprel(z) = (eᶻ − 1) / z, so that b = 1 and gb = 1 are no special cases."""

    b: float
    g: float

    @classmethod
    def swiss_re(cls, c: float) -> "ExposureCurve":
        """Their curves Y1 to Y4 have c = 1.5, 2, 3 and 4, and Lloyd's has 5."""
        return cls(float(np.exp(3.1 - 0.15 * c * (1 + c))), float(np.exp((0.78 + 0.12 * c) * c)))

    @property
    def mean(self) -> float:
        """The average loss, as a share of the sum insured."""
        return float(exprel(np.log(self.b)) / exprel(np.log(self.g * self.b)))

    def below(self, shares: Floats) -> Floats:
        """G."""
        shares, log_product = np.clip(shares, 0, 1), np.log(self.g * self.b)
        if abs(log_product) < 1e-9:
            return self._rise(shares)
        return np.where(shares < 1, np.log(self._growth(shares)) / log_product, 1.0)

    def reaching(self, shares: Floats) -> Floats:
        """The chance that a loss comes to at least this share of the sum insured."""
        inside = np.clip(shares, 0, 1)
        return np.where(shares <= 1, self.b**inside / self._growth(inside), 0.0)

    def log_density(self, shares: Floats) -> Floats:
        """Of a partial loss."""
        log_b = np.log(self.b)
        return 2 * np.log(self.reaching(shares)) + np.log((self.g - 1) / exprel(log_b)) + (1 - shares) * log_b

    def _rise(self, shares: Floats) -> Floats:
        return shares * exprel(shares * np.log(self.b)) / exprel(np.log(self.b))

    def _growth(self, shares: Floats) -> Floats:
        """1 + (gb − 1) u, as a sum of two positive terms."""
        return self.b**shares * self._rise(1 - shares) + self.g * self.b * self._rise(shares)


@dataclass(frozen=True)
class Damages:
    """Losses as shares of their sums insured."""

    shares: Floats
    deductibles: Floats  # as shares too: smaller losses are missing
    is_cut_off: Flags  # at a limit, or as a total loss

    def log_likelihood(self, curve: ExposureCurve) -> float:
        partial, cut_off = self.shares[~self.is_cut_off], self.shares[self.is_cut_off]
        logs = curve.log_density(partial).sum() + np.log(curve.reaching(cut_off)).sum()
        return float(logs - np.log(curve.reaching(self.deductibles)).sum())

    def likeliest_c(self) -> float:
        found = optimize.minimize_scalar(
            lambda c: -self.log_likelihood(ExposureCurve.swiss_re(c)), bounds=(0.01, MOST_C), method="bounded"
        )
        return float(found.x)

    def likeliest_curve(self) -> ExposureCurve:
        def curve_at(position: Floats) -> ExposureCurve:
            return ExposureCurve(float(np.exp(position[0])), 1 + float(np.exp(position[1])))

        start = ExposureCurve.swiss_re(self.likeliest_c())
        found = optimize.minimize(
            lambda position: -self.log_likelihood(curve_at(position)) / len(self.shares),
            np.log([start.b, start.g - 1]),
            method="L-BFGS-B",
            bounds=[(-_REACH, _REACH)] * 2,
            options={"ftol": 1e-13, "gtol": 1e-8},
        )
        return curve_at(found.x)


@dataclass(frozen=True)
class RiskBand:
    size: float  # the average sum insured
    expected_loss: float  # in the period, from the ground up
    curve: ExposureCurve

    def ceded_share(self, bottom: float, top: float) -> float:
        return float(np.diff(self.curve.below(np.array([bottom, top]) / self.size))[0])

    def claims_reaching(self, amount: float) -> float:
        claims = self.expected_loss / (self.size * self.curve.mean)
        return claims * float(self.curve.reaching(np.array(amount / self.size)))


def exposure_cost(bands: Sequence[RiskBand], cover: Cover) -> LayerCost:
    """The curves imply a number of claims of each size, which is taken to be Poisson."""
    exposed = [band for band in bands if band.size > cover.deductible and band.expected_loss > 0]
    if not exposed:
        return LayerCost(0.0, 1.0, 0.0, 0.0 if cover.has_end else np.nan)
    attaching, through = (
        -np.expm1(-sum(band.claims_reaching(amount) for band in exposed)) for amount in (cover.deductible, cover.top)
    )
    if not cover.has_aggregate_terms:
        mean = sum(band.expected_loss * band.ceded_share(cover.deductible, cover.top) for band in exposed)
        return LayerCost(cover.share * mean, 1.0, attaching, through if cover.has_end else np.nan)

    layer, kept = _layer_sum(exposed, cover), cover.aggregate_deductible
    below, bought_back, paid = (
        exact.limited_mean(layer, kept + most, fine=True) for most in (0, cover.reinstated, cover.capacity)
    )
    if np.isfinite(cover.capacity):
        # Just short of the end, since whole limits put a mass on it.
        through = exact.survival(layer, kept + cover.capacity * (1 - 1e-4))
    return LayerCost(
        cover.share * max(float(paid[0] - below[0]), 0),
        float(cover.premium_multiple(bought_back - below)[0]),
        exact.survival(layer, kept) if kept else attaching,
        through if cover.has_end else np.nan,
    )


def _layer_sum(bands: Sequence[RiskBand], cover: Cover) -> Compound:
    """Each claim's part in the layer is split between the two nearest steps, so as to keep its mean."""
    width = min(cover.limit, max(band.size for band in bands) - cover.deductible)
    points = np.linspace(0, width, _STEPS + 1)
    limited = np.zeros(_STEPS + 1)
    for band in bands:
        limited += band.expected_loss * band.curve.below((cover.deductible + points) / band.size)
    passing = np.maximum(np.diff(limited) * _STEPS / width, 0)
    mass = np.maximum(-np.diff(passing, append=0), 0) / passing[0]
    counts = NegativeBinomial(passing[:1], np.zeros(1), np.zeros(1))
    terms = Summands(points[None, 1:], mass[None], atom=width, atom_mass=float(mass[-1]))
    return Compound((Part(counts, terms),), whole_numbers=False)
