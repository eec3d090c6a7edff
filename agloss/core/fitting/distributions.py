"""A model in the forms that the engines take: amounts as cells, and counts by their generating function."""

from dataclasses import replace

import numpy as np
from scipy import special

from agloss.core.arrays import Floats
from agloss.core.engines.counts import CountDistribution, NegativeBinomial, Tabulated, UnitSum
from agloss.core.estimation.distribution import Distribution
from agloss.core.fitting.families import BINOMIAL, GEOMETRIC, NEGATIVE_BINOMIAL
from agloss.core.fitting.further_families import VANISHING_SIZE
from agloss.core.fitting.model import Component, Model

FINE_CELLS, COARSE_CELLS = 8000, 300
# The cells end where one claim in 10¹² is left.
LAST_HAZARD = 27.6
_LARGEST_EDGE = 1e60
_ORDERS = np.arange(1, 5)[:, None, None]
_FAR_STEPS = np.geomspace(1e-7, 120, 160)


def cell_edges(model: Model, floor: float, top: float, cells: int, last_hazard: float = LAST_HAZARD) -> Floats:
    """From each component's own quantiles, so that no cell spans a gap between two of them."""
    steps = np.linspace(0, 1, int(cells / np.sqrt(len(model.proper))) + 1) ** 2
    edges = [np.array([floor])]
    for each in model.proper:
        first, last = -each.family.log_above(np.array([floor, top]), *each.parameters)[0]
        edges.append(each.at_hazard(first + min(last - first, last_hazard) * steps))
    joined = np.concatenate(edges)
    joined = np.unique(np.clip(joined[~np.isnan(joined)], floor, min(top, _LARGEST_EDGE)))
    return joined if len(joined) > 1 else np.array([floor, min(top, 2 * floor + 1e-30)])


def amount_distribution(model: Model, edges: Floats, ceiling: float, cap: float) -> tuple[Distribution, Floats]:
    """Given a claim between the first edge and the ceiling, and counted as no less than zero or more than the cap.

    With what the cells leave out of the first four raw moments.
    """
    start = np.array([edges[0] if edges[0] > 0 else -np.inf])
    inside = model.log_between(start, np.array([ceiling]))
    ends = np.concatenate([start, edges, [ceiling]])
    mass = np.exp(model.log_between(ends[:-1], ends[1:]) - inside)
    mass = np.where(mass > 1e-250, mass, 0)
    distribution = Distribution.of(np.append(edges[0], edges), np.append(edges, edges[-1]), mass).normalised()
    if np.isfinite(min(ceiling, cap)):
        return distribution, np.zeros((4, distribution.rows))
    return distribution, _far_moments(model, edges[-1], inside)


def _far_moments(model: Model, last: float, inside: Floats) -> Floats:
    """∫ k xᵏ⁻¹ S(x) dx beyond the last edge: by quadrature in log x, and as a power distribution after that."""
    logs = np.log(last) + _FAR_STEPS
    heights = _ORDERS * np.exp(np.minimum(_ORDERS * logs + model.log_survival(np.exp(logs)) - inside, 600))
    room = model.tail_index - _ORDERS
    rest = heights[..., -1:] / np.maximum(room, 1e-12)
    moments = np.trapezoid(heights * _FAR_STEPS, np.log(_FAR_STEPS)) + rest[..., 0]
    return np.where((room[..., 0] > 0) & (moments < 1e200), moments, np.inf)


def parent_of(component: Component) -> tuple[Component, Floats]:
    """A count of the (a, b, 0) class, and the multiple of its chances that this one has from one claim upward."""
    family = component.family
    if family.parent is None:
        return component, np.ones_like(component.weight)
    named = dict(zip(family.parameters, component.parameters, strict=True))
    positive = 1 - named.pop("p0", np.zeros_like(component.weight))
    parameters = tuple(named.values())
    if list(named) == ["prob"]:
        odds = named["prob"] / (1 - named["prob"])
        parameters = (np.full_like(odds, VANISHING_SIZE), VANISHING_SIZE * odds)
    multiple = positive / np.exp(family.parent.log_above(np.zeros(1), *parameters))
    return Component(family.parent, component.weight, parameters), multiple


def count_moments(component: Component) -> tuple[Floats, Floats]:
    """The mean, and variance over mean less one, as columns."""
    if component.family.parent:
        parent, multiple = parent_of(component)
        mean, excess = count_moments(parent)
        return multiple * mean, excess + mean * (1 - multiple)
    named = dict(zip(component.family.parameters, component.parameters, strict=True))
    if component.family is BINOMIAL:
        return named["size"] * named["prob"], -named["prob"]
    size = named["size"] if component.family is NEGATIVE_BINOMIAL else 1 if component.family is GEOMETRIC else np.inf
    return named["mean"], named["mean"] / size


def mean_count(model: Model) -> Floats:
    """E[N] of a mixture of counts, for each row."""
    return np.sum([each.weight * count_moments(each)[0] for each in model.components], axis=0)[:, 0]


def unthinned(model: Model, share: Floats) -> Model:
    """The counts of which these are a recorded share. A binomial distribution gets more trials."""

    def scaled(each: Component) -> Component:
        if each.family.parent:
            return _with_mean(each, count_moments(each)[0] / share[:, None])
        if each.family is BINOMIAL:
            size = np.ceil(each.parameters[1] / share[:, None] - 1e-9)
            return replace(each, parameters=(count_moments(each)[0] / share[:, None] / size, size))
        return replace(each, parameters=(*each.parameters[:-1], each.parameters[-1] / share[:, None]))

    return Model(tuple(map(scaled, model.components)))


def _with_mean(component: Component, mean: Floats) -> Component:
    """No zero-truncated count thins to another, so the family is kept and its parent's mean raised, by bisection."""
    named = dict(zip(component.family.parameters, component.parameters, strict=True))
    rise = mean / count_moments(component)[0]
    if component.family.fix:
        named["size"] = np.ceil(named["size"] * rise - 1e-9)
    key = next(name for name in ("lambda", "mu", "prob") if name in named)

    def at(position: Floats) -> Component:
        value = special.expit(position) if key == "prob" else np.exp(position)
        return replace(component, parameters=tuple((named | {key: value}).values()))

    low, high = np.full_like(mean, -30), np.full_like(mean, 30)
    for _halving in range(50):
        middle = (low + high) / 2
        is_short = count_moments(at(middle))[0] < mean
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return at(high)


def tabulated(model: Model, most_cells: int) -> Tabulated:
    """A wide distribution is tabulated at every few counts."""
    means, excesses = np.array([count_moments(parent_of(each)[0]) for each in model.components]).swapaxes(0, 1)
    sds = np.sqrt(means * (1 + excesses))
    has_own_zero = any("p0" in each.family.parameters for each in model.components)
    least = 0 if has_own_zero else int(max((means - 9 * sds).min(), 0))
    most = (means + 9 * sds + 32 * (1 + np.maximum(excesses, 0))).max()
    # An odd stride puts each point in the middle of the counts that it stands for.
    stride = int((most - least) / most_cells) // 2 * 2 + 1
    counts = np.arange(least, most + stride, stride, dtype=float)
    if stride == 1:
        return Tabulated.trimmed(least, 1, np.exp(model.log_density(counts)))
    return Tabulated.trimmed(least, stride, np.exp(model.log_between(counts - stride / 2, counts + stride / 2)))


def count_distribution_of(model: Model, periods: float, most_cells: int) -> CountDistribution:
    """Of the sum over so many independent periods. A part of a period is a thinned one."""
    whole = int(periods + 1e-9)
    part = periods - whole if periods - whole > 1e-9 else 0.0
    family = model.components[0].family
    if len(model.components) > 1 or family is BINOMIAL or family.parent:
        return UnitSum(tabulated(model, most_cells), whole, part)
    mean, excess = (each[:, 0] for each in count_moments(model.components[0]))
    return NegativeBinomial(mean * periods, excess * (whole + part**2) / periods, np.zeros_like(mean))
