"""The variables of the model. Each predicted one is a sum of g(Y) over the period's claims."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, row_dot
from agloss.core.caching import cached_property
from agloss.core.estimation.distribution import Distribution

_CELLS_IN_MEAN_EXCESS = 2048
_MOST_CELLS = 2**17


class Measure(StrEnum):
    TOTAL = "total"
    COUNT = "count"
    LAYER_COST = "layer_cost"
    AMOUNT = "amount"
    GAP = "gap"
    UNIT_COUNT = "unit_count"


@dataclass(frozen=True)
class Variable:
    measure: Measure
    layer: int | None = None  # from 1

    @property
    def whole_numbers(self) -> bool:
        return self.measure in (Measure.COUNT, Measure.UNIT_COUNT)

    def reaches_top(self, layers: int) -> bool:
        return not self.whole_numbers and self.layer in (None, layers)

    def part_of(self, remainder: Floats | None, layers: int) -> Floats | None:
        """Of the far tail's moments, which lie wholly in the top layer."""
        if remainder is None or self.whole_numbers:
            return None
        return remainder if self.reaches_top(layers) else np.zeros_like(remainder)


@dataclass(frozen=True)
class Key:
    """A variable in one sector, or in all together where `sector` is None."""

    sector: int | None
    variable: Variable


TOTAL = Variable(Measure.TOTAL)
COUNT = Variable(Measure.COUNT)
AMOUNT = Variable(Measure.AMOUNT)


def predicted_variables(cuts: Sequence[float]) -> list[Variable]:
    """The total and the count; and each layer's cost, total and count."""
    layers = range(1, len(cuts) + 2) if cuts else ()
    by_layer = (Measure.LAYER_COST, Measure.TOTAL, Measure.COUNT)
    return [TOTAL, COUNT, *(Variable(measure, layer) for measure in by_layer for layer in layers)]


def layer_bounds(cuts: Sequence[float]) -> list[tuple[float, float]]:
    """Layer k holds the amounts from its bottom up to, but not including, its top."""
    return list(zip((0.0, *cuts), (*cuts, np.inf), strict=True))


@dataclass(frozen=True)
class LayerSums:
    """Each layer's count, total and cost, with the layer on the first axis and any periods on the second."""

    counts: Floats
    totals: Floats
    costs: Floats

    @classmethod
    def zeros(cls, layers: int, periods: int) -> "LayerSums":
        return cls(*np.zeros((3, layers, periods)))

    @classmethod
    def from_totals(cls, counts: Floats, totals: Floats, cuts: Sequence[float]) -> "LayerSums":
        costs, above = np.zeros_like(totals), np.zeros_like(counts[0])
        for layer, (bottom, top) in reversed(list(enumerate(layer_bounds(cuts)))):
            costs[layer] = np.maximum(totals[layer] - bottom * counts[layer], 0)
            costs[layer] += (top - bottom) * above if np.isfinite(top) else 0
            above = above + counts[layer]
        return cls(counts, totals, costs)

    @classmethod
    def joined(cls, batches: Sequence["LayerSums"]) -> "LayerSums":
        return cls(*map(np.hstack, zip(*(batch.parts for batch in batches), strict=True)))

    @property
    def parts(self) -> tuple[Floats, Floats, Floats]:
        return self.counts, self.totals, self.costs

    def scaled(self, factors: Floats) -> "LayerSums":
        return LayerSums(*(part * factors for part in self.parts))

    def weighted(self, weights: Floats) -> "LayerSums":
        """The periods' sum under each column of weights."""
        return LayerSums(*(part @ weights for part in self.parts))

    def as_one_claim(self, cuts: Sequence[float]) -> "LayerSums":
        """With the claims of each column summed, as a cover by event takes them."""
        total = self.totals.sum(axis=0)
        counts = (np.arange(len(cuts) + 1)[:, None] == np.searchsorted(cuts, total, side="right")) * (total > 0) * 1.0
        return LayerSums.from_totals(counts, counts * total, cuts)

    def periods(self, chosen: slice) -> "LayerSums":
        return LayerSums(self.counts[:, chosen], self.totals[:, chosen], self.costs[:, chosen])

    def put(self, chosen: Integers, part: "LayerSums") -> None:
        self.counts[:, chosen], self.totals[:, chosen], self.costs[:, chosen] = part.counts, part.totals, part.costs

    def add(self, other: "LayerSums") -> None:
        for own, added in zip(self.parts, other.parts, strict=True):
            own += added

    def of(self, variable: Variable) -> Floats:
        by_layer = {Measure.COUNT: self.counts, Measure.TOTAL: self.totals, Measure.LAYER_COST: self.costs}
        chosen = by_layer[variable.measure]
        return chosen.sum(axis=0) if variable.layer is None else chosen[variable.layer - 1]


@dataclass(frozen=True)
class Summands:
    """The positive values of g(Y) with their probabilities, as rows × points. The rest of the time it is zero."""

    values: Floats
    mass: Floats
    # Its likeliest atom, if it has one: a lattice that passes through it keeps it an atom.
    atom: float = 0.0
    atom_mass: float = 0.0
    remainder: Floats | None = None  # as for `Amounts`

    @classmethod
    def of(cls, distribution: Distribution, less: float = 0.0) -> "Summands":
        values = distribution.middle - less
        mass = np.where(values > 0, distribution.mass, 0)
        atoms = np.where(distribution.low[0] == distribution.high[0], mass[0], 0)
        likeliest = atoms.argmax()
        return cls(values, mass, float(values[0, likeliest]), float(atoms[likeliest]))

    @cached_property
    def share(self) -> Floats:
        return np.minimum(self.mass.sum(axis=1), 1)

    @cached_property
    def moments(self) -> Floats:
        """E g, E g², E g³ and E g⁴, as 4 × rows."""
        moments, product = [], self.mass
        for _order in range(4):
            product = product * self.values
            moments.append(product.sum(axis=1))
        return np.array(moments) + (0 if self.remainder is None else self.remainder)

    def capped(self, most: Floats) -> "Summands":
        return replace(self, values=np.minimum(self.values, most[:, None]), remainder=None)


@dataclass(frozen=True)
class LayeredAmounts:
    """A sector's amounts with its cut points."""

    distribution: Distribution
    cuts: tuple[float, ...]
    fine: bool = False  # for the estimate, as against a replicate
    remainder: Floats | None = None

    @cached_property
    def layers(self) -> list[Distribution]:
        return [self.distribution.between(bottom, top) for bottom, top in layer_bounds(self.cuts)]

    def terms(self, variable: Variable) -> Summands:
        return replace(self._terms(variable), remainder=variable.part_of(self.remainder, len(self.cuts) + 1))

    def _terms(self, variable: Variable) -> Summands:
        distribution = self.distribution if variable.layer is None else self.layers[variable.layer - 1]
        if variable.measure is Measure.COUNT:
            return Summands.of(self._atom(1.0, distribution.mass.sum(axis=1)))
        if variable.measure is Measure.TOTAL or variable.layer is None:
            return Summands.of(distribution)
        bottom, top = layer_bounds(self.cuts)[variable.layer - 1]
        if self.fine:
            distribution = _fine_above(distribution, bottom)
        if np.isfinite(top):
            through = np.sum([above.mass.sum(axis=1) for above in self.layers[variable.layer :]], axis=0)
            distribution = Distribution.joined(distribution, self._atom(top, through))
        return Summands.of(distribution, less=bottom)

    @staticmethod
    def _atom(value: float, mass: Floats) -> Distribution:
        return Distribution.atoms(np.array([value]), mass[:, None])


def _fine_above(distribution: Distribution, bottom: float) -> Distribution:
    """A cell is taken as a point. One that is narrow beside its amount may be wide beside its excess over a cut."""
    coarseness = ratio(
        row_dot(distribution.mass, distribution.high - distribution.low),
        row_dot(distribution.mass, distribution.middle - bottom),
    )[0]
    pieces = min(int(coarseness * _CELLS_IN_MEAN_EXCESS), _MOST_CELLS // distribution.cells)
    return distribution.subdivided(pieces) if pieces > 1 else distribution
