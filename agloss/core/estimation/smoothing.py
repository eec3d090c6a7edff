"""A Gaussian kernel on log amounts, binned, and reflected at fixed limits."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy import fft

from agloss.core.arrays import Floats, ratio, row_dot, sum_by
from agloss.core.estimation.bandwidth import WeightedSample, sheather_jones, silverman
from agloss.core.estimation.cells import Cells
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.estimate import Estimate
from agloss.core.estimation.moments import moment_preserving_edges
from agloss.core.findings import Code, Finding, finding

FINE_GRID = 2**14
_COARSE_GRID = 2**9
_LARGE_BATCH = 200
MEAN_TOLERANCE = 0.001
SD_TOLERANCE = 0.02


class Smoothing(StrEnum):
    MOMENT_PRESERVING = "moment-preserving"
    CLASSIC = "classic"
    NONE = "none"


@dataclass(frozen=True)
class Kernel:
    """How an estimate is smoothed. A bandwidth of zero leaves it as it is."""

    bandwidth: float = 0.0
    keep_moments: bool = True
    # The sd of the logs that the bandwidth was chosen for: a replicate's bandwidth follows its own sd.
    log_sd: float | None = None

    def smooth(self, estimate: Estimate, grid: int) -> Distribution:
        """Zeros, and cells beyond the exact amounts at either end, keep their mass and bound the rest."""
        distribution, body = estimate.distribution, _body(estimate.cells)
        below, inside, above = (
            distribution.columns(slice(body.start)),
            distribution.columns(body),
            distribution.columns(slice(body.stop, None)),
        )
        if self.bandwidth > 0:
            floor = max(estimate.floor, below.high[0, -1]) if below.cells else estimate.floor
            ceiling = min(estimate.ceiling, above.low[0, 0]) if above.cells else estimate.ceiling
            inside = self._smooth_body(inside, floor, ceiling, grid)
        return Distribution.joined(_in_pieces(below, grid), inside, _in_pieces(above, grid))

    def _smooth_body(self, body: Distribution, floor: float, ceiling: float, grid: int) -> Distribution:
        target = body.normalised()
        logs = np.log(body.middle[0])
        bandwidth = np.full(body.rows, self.bandwidth)
        if self.log_sd:
            bandwidth *= _log_sd(logs, target.mass) / self.log_sd
        # The second moment draws on the kernel's upper tail, the more so the wider it is.
        reach = self.bandwidth * (5.5 + 2 * self.bandwidth)
        bottom = max(logs[0] - 5.5 * self.bandwidth, np.log(floor) if floor > 0 else -np.inf)
        top = min(logs[-1] + reach, np.log(ceiling))
        step = (top - bottom) / grid
        mass = _diffuse((logs - bottom) / step - 0.5, target.mass, bandwidth / step, grid)
        edges = np.clip(np.exp(np.linspace(bottom, top, grid + 1)), floor, ceiling)
        if self.keep_moments:
            edges = moment_preserving_edges(edges, mass, floor, ceiling, target.mean, target.variance)
        return Distribution.of(edges[..., :-1], edges[..., 1:], mass * body.mass.sum(axis=1, keepdims=True))


@dataclass(frozen=True)
class Smoothed:
    distribution: Distribution
    kernel: Kernel
    findings: tuple[Finding, ...] = ()


def replicate_grid(rows: int) -> int:
    """For a batch of so many replicates. Only in a large one is the time worth a coarser grid."""
    return _COARSE_GRID // 2 if rows > _LARGE_BATCH else _COARSE_GRID


def smooth_estimate(estimate: Estimate, smoothing: Smoothing, bandwidth: float | None = None) -> Smoothed:
    """Choose the kernel for a single estimate, and apply it."""
    body = _body(estimate.cells)
    inside = estimate.distribution.columns(body).normalised()
    logs = np.log(inside.middle[0])
    if smoothing is Smoothing.NONE or inside.cells < 2 or logs[-1] - logs[0] < 1e-9:
        return Smoothed(Kernel().smooth(estimate, FINE_GRID), Kernel())

    findings = []
    kernel = Kernel(bandwidth or 0.0, keep_moments=smoothing is Smoothing.MOMENT_PRESERVING)
    if bandwidth is None:
        sample = WeightedSample(logs, inside.mass[0], estimate.effective_size(body))
        bandwidth = sheather_jones(sample)
        if bandwidth is None:
            bandwidth = silverman(sample)
            findings.append(finding(Code.BANDWIDTH_FALLBACK, bandwidth=bandwidth))
        kernel = replace(kernel, bandwidth=bandwidth, log_sd=float(_log_sd(logs, inside.mass)[0]))

    distribution = kernel.smooth(estimate, FINE_GRID)
    if kernel.keep_moments and not _same_moments(distribution, estimate.distribution):
        return Smoothed(Kernel().smooth(estimate, FINE_GRID), Kernel(), (finding(Code.NOT_SMOOTHED),))
    return Smoothed(distribution, kernel, tuple(findings))


def _body(cells: Cells) -> slice:
    """The cells from the least positive exact amount to the greatest."""
    positive = np.flatnonzero(cells.observed & (cells.low > 0))
    return slice(int(positive[0]), int(positive[-1]) + 1) if len(positive) else slice(0, 0)


def _log_sd(logs: Floats, mass: Floats) -> Floats:
    deviation = logs - row_dot(mass, logs)[:, None]
    return np.sqrt(row_dot(mass * deviation, deviation))


def _diffuse(position: Floats, weights: Floats, width: Floats, grid: int) -> Floats:
    """Bin the weights linearly and blur each row by a Gaussian of its own width, both in grid steps."""
    position = np.clip(position, 0, grid - 1)
    node = np.minimum(position.astype(np.intp), grid - 2)
    upper = weights * (position - node)
    binned = sum_by(node, weights - upper, grid) + sum_by(node + 1, upper, grid)
    # Binning and the cells' own width have already added a quarter of a squared step.
    variance = np.maximum(width**2 - 0.25, 0)[:, None]
    # The cosine transform reflects at both ends, and the lattice's own Gaussian stays positive however narrow.
    blur = np.exp(variance * (np.cos(np.pi * np.arange(grid) / grid) - 1))
    mass = fft.idct(fft.dct(binned) * blur)
    mass[mass < 1e-14 * mass.max(axis=1, keepdims=True)] = 0
    return ratio(mass, mass.sum(axis=1, keepdims=True))


def _in_pieces(distribution: Distribution, grid: int) -> Distribution:
    """The exact engine treats a cell as a point, so wide cells are cut up."""
    if not (distribution.high > distribution.low).any():
        return distribution
    return distribution.subdivided(max(grid // 16 // distribution.cells, 1))


def _same_moments(smooth: Distribution, raw: Distribution) -> bool:
    mean_kept = np.isclose(smooth.mean[0], raw.mean[0], rtol=MEAN_TOLERANCE, atol=0)
    return bool(mean_kept and np.isclose(np.sqrt(smooth.variance[0] / raw.variance[0]), 1, rtol=SD_TOLERANCE))
