"""Meyers' changing settlement rate model (Stochastic Loss Reserving Using Bayesian MCMC Models, CAS monograph 8).

For origin w = 0, 1, … and development d = 1 … n, the cumulative amount has

    log C(w, d) ~ normal(α_w + β_d (1 − γ)^w, σ_d),   β_n = 0,   σ_d² = a_d + … + a_n,

with a_d ~ uniform, γ ~ normal, β_d ~ normal and a flat α_w. An origin's outcome is lognormal(α_w, σ_n).

Given γ and the σ the model is linear, so no general sampler is needed. Many chains run side by side. Each sweep moves γ
by a Metropolis step with α and β integrated out, draws those exactly, and moves the a by Hamiltonian Monte Carlo.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from agloss.core.arrays import Floats, row_dot
from agloss.core.work import Stream, Work, generator

SPEED_UP_SD = 0.05  # γ's prior, for yearly origins
_PATTERN_VARIANCE = 10.0
# Meyers' own bound on each a. Without it, amounts that have stopped moving would drive σ to zero.
_LEAST_STEP_VARIANCE = 1e-5
# That of a 10 × 10 triangle. With less, a uniform prior would outweigh the cells, and a 7 × 7 one's range would be
# seven times Mack's. So the prior's density is a^(k − 1), with k in proportion to the freedom.
_FREEDOM_A_DEVELOPMENT = 3.5
_CHAINS, _WARM_UP, _SWEEPS, _OUTCOMES_A_SWEEP = 64, 60, 100, 3
_LEAPS, _LEAST_LEAP, _LONGEST_LEAP = 5, 0.08, 0.5


@dataclass(frozen=True)
class SettlementDraws:
    """The first axis is the draw. Those of one chain stand together, so the two halves are independent runs."""

    outcomes: Floats  # each origin's amount at the last development
    speed_up: Floats  # γ: positive where later origins are paid sooner


def draw_outcomes(cumulative: Floats, years_in_origin: float, seed: int, work: Work) -> SettlementDraws:
    """Cells are positive or NaN. Every origin has one, and so has the last development."""
    rng, model = generator(seed, Stream.SETTLEMENT), _Model(cumulative)
    prior_sd = SPEED_UP_SD * years_in_origin
    speed_up: Floats = rng.normal(0, prior_sd / 2, _CHAINS)
    logits: Floats = rng.normal(-4, 0.5, (_CHAINS, cumulative.shape[1]))
    step, outcomes, speed_ups = prior_sd, [], []
    for sweep in range(_WARM_UP + _SWEEPS):
        work.report(sweep / (_WARM_UP + _SWEEPS))
        variances = _variances(expit(logits))
        linear = _Linear(model, variances)
        speed_up, factor = linear.moved(speed_up, step, prior_sd, rng)
        levels, squares = linear.drawn(speed_up, factor, rng)
        if sweep < _WARM_UP:
            step = 2 * float(speed_up.std())
        else:
            noise = rng.standard_normal((_OUTCOMES_A_SWEEP, *levels.shape))
            outcomes += list(levels + np.sqrt(variances[:, -1:]) * noise)
            speed_ups.append(speed_up)
        logits = _moved_logits(logits, model, squares, rng)
    amounts = np.exp(np.minimum(np.stack(outcomes, axis=1), 200)).reshape(-1, len(cumulative))
    is_finished = ~np.isnan(cumulative[:, -1])
    return SettlementDraws(np.where(is_finished, cumulative[:, -1], amounts), np.stack(speed_ups, axis=1).ravel())


class _Model:
    def __init__(self, cumulative: Floats) -> None:
        self.known = 1.0 * ~np.isnan(cumulative)
        self.logs = np.nan_to_num(np.log(cumulative))
        self.counts = self.known.sum(axis=0)
        self.places = np.arange(len(cumulative))
        freedom = self.known.sum() - sum(cumulative.shape)
        self.prior_power = float(np.clip(freedom / cumulative.shape[1] / _FREEDOM_A_DEVELOPMENT, 0.1, 1))


class _Linear:
    """The model of α and β, for each chain's σ."""

    def __init__(self, model: _Model, variances: Floats) -> None:
        self._model = model
        weights = model.known / variances[:, None, :]
        self._precisions = weights.sum(axis=2)
        self._means = row_dot(weights, model.logs) / self._precisions
        centred = model.logs - self._means[..., None]
        self._weights, self._deviations = weights[..., :-1], (weights * centred)[..., :-1]
        self._squares = (weights * centred**2).sum(axis=(1, 2))

    def _speeds(self, speed_up: Floats) -> Floats:
        return (1 - speed_up[:, None]) ** self._model.places

    def _factor(self, speed_up: Floats) -> Floats:
        """Cholesky's, of β's precision Q with α integrated out. Bordering Q with its score b gives L⁻¹b as well."""
        speeds, size = self._speeds(speed_up), self._weights.shape[2]
        shared = self._weights * (speeds / np.sqrt(self._precisions))[..., None]
        bordered, diagonal = np.zeros((len(speeds), size + 1, size + 1)), np.arange(size)
        bordered[:, :size, :size] = -shared.transpose(0, 2, 1) @ shared
        bordered[:, diagonal, diagonal] += ((speeds**2)[:, None] @ self._weights)[:, 0] + 1 / _PATTERN_VARIANCE
        bordered[:, size, :size] = (speeds[:, None] @ self._deviations)[:, 0]
        # The corner need only pass b'Q⁻¹b.
        bordered[:, size, size] = 2 * self._squares + 1
        return np.linalg.cholesky(bordered)

    def moved(self, speed_up: Floats, step: float, prior_sd: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """γ after a Metropolis step, and its factor."""

        def log_posterior(value: Floats, factor: Floats) -> Floats:
            score, pivots = factor[:, -1, :-1], np.diagonal(factor, axis1=1, axis2=2)[:, :-1]
            return row_dot(score, score) / 2 - np.log(pivots).sum(axis=1) - (value / prior_sd) ** 2 / 2

        proposed = speed_up + step * rng.standard_normal(len(speed_up))
        # Beyond this the pattern changes 400-fold over the origins, and its precision cannot be factored.
        is_possible = np.abs(proposed) < min(6 / len(self._model.places), 0.5)
        proposed = np.where(is_possible, proposed, speed_up)
        old, new = self._factor(speed_up), self._factor(proposed)
        taken = log_posterior(proposed, new) - log_posterior(speed_up, old) > -rng.exponential(size=len(speed_up))
        return np.where(taken, proposed, speed_up), np.where(taken[:, None, None], new, old)

    def drawn(self, speed_up: Floats, factor: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Each origin's α, and each development's sum of squared residuals."""
        model, speeds, score = self._model, self._speeds(speed_up), factor[:, -1, :-1]
        upper = factor[:, :-1, :-1].transpose(0, 2, 1)
        pattern = np.linalg.solve(upper, (score + rng.standard_normal(score.shape))[..., None])
        means = self._means - speeds * (self._weights @ pattern)[..., 0] / self._precisions
        levels = means + rng.standard_normal(means.shape) / np.sqrt(self._precisions)
        residuals = model.logs - levels[..., None]
        residuals[..., :-1] -= speeds[..., None] * pattern.transpose(0, 2, 1)
        return levels, (model.known * residuals**2).sum(axis=1)


def _variances(shares: Floats) -> Floats:
    steps = _LEAST_STEP_VARIANCE + (1 - _LEAST_STEP_VARIANCE) * shares
    return np.cumsum(steps[:, ::-1], axis=1)[:, ::-1]


def _moved_logits(logits: Floats, model: _Model, squares: Floats, rng: np.random.Generator) -> Floats:
    """One Hamiltonian step on logit a, given the residuals. Leaps of many sizes spare any tuning."""
    counts, power = model.counts, model.prior_power

    def energy(position: Floats, momentum: Floats) -> Floats:
        variances = _variances(expit(position))
        prior = np.logaddexp(0, position) + power * np.logaddexp(0, -position)
        return ((counts * np.log(variances) + squares / variances + momentum**2) / 2 + prior).sum(axis=1)

    def force(position: Floats) -> Floats:
        shares = expit(position)
        variances = _variances(shares)
        pull = np.cumsum((squares / variances - counts) / (2 * variances), axis=1)
        return pull * shares * (1 - shares) + power * (1 - shares) - shares

    size = _LEAST_LEAP * (_LONGEST_LEAP / _LEAST_LEAP) ** rng.random((len(logits), 1))
    start = rng.standard_normal(logits.shape)
    position, momentum = logits, start + size / 2 * force(logits)
    for leap in range(_LEAPS):
        position = position + size * momentum
        momentum = momentum + (size if leap < _LEAPS - 1 else size / 2) * force(position)
    taken = energy(logits, start) - energy(position, momentum) > -rng.exponential(size=len(logits))
    return np.where(taken[:, None], position, logits)
