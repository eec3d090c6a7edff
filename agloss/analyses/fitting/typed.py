"""A frequency or a severity as a study or a form gives it: typed with its parameters, or named to be fitted."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.fitting.fields import ModelName, check_kind
from agloss.analyses.fitting.names import family_title, parse_family
from agloss.analyses.framework.fields import Field, Number, NumberList, WholeNumber
from agloss.core.estimation.distribution import Distribution
from agloss.core.fitting.family import Family, Use
from agloss.core.fitting.fit import MOST_COMPONENTS
from agloss.core.fitting.model import Component, Model
from agloss.data.limits import LARGEST_AMOUNT, MOST_CLAIMS_IN_PERIOD, SMALLEST_AMOUNT
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

DISCRETE = "discrete"
_POSITIVE, _CHANCE = Number(SMALLEST_AMOUNT, LARGEST_AMOUNT), Number(1e-12, 1)
_RANGES = {
    Use.SHAPE: Number(1e-3, 1e9),
    Use.PROBABILITY: _CHANCE,
    Use.LOG_LOCATION: Number(-60, 60),
    Use.LOCATION: Number(0, LARGEST_AMOUNT),
}
_SYNONYMS = {"lambda": "mean", "alpha": "shape", "minimum": "min", "n": "size", "p": "prob", "probability": "prob"}


def _lognormal(mean: float, sd: float) -> tuple[float, float]:
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


# The other usual ways to give a family. Each gives its own parameters in order.
_CONVERSIONS: Mapping[tuple[str, ...], Callable[..., tuple[float, ...]]] = {
    ("exponential", "mean"): lambda mean: (1 / mean,),
    ("exponential", "scale"): lambda scale: (1 / scale,),
    ("gamma", "shape", "rate"): lambda shape, rate: (shape, 1 / rate),
    ("gamma", "mean", "sd"): lambda mean, sd: ((mean / sd) ** 2, sd**2 / mean),
    ("lognormal", "mu", "sigma"): lambda mu, sigma: (mu, sigma),
    ("lognormal", "mean", "sd"): _lognormal,
    ("negative-binomial", "size", "mu"): lambda size, mu: (size, mu),
    ("negative-binomial", "size", "prob"): lambda size, prob: (size, size * (1 - prob) / prob),
    ("negative-binomial", "mean", "variance"): lambda mean, variance: (mean**2 / (variance - mean), mean),
    ("binomial", "size", "mean"): lambda size, mean: (mean / size, size),
    ("geometric", "prob"): lambda prob: ((1 - prob) / prob,),
    ("beta", "shape1", "shape2"): lambda shape1, shape2: (shape1, shape2, 1),
    ("zero-truncated-geometric", "prob"): lambda prob: ((1 - prob) / prob,),
    ("zero-modified-geometric", "prob", "p0"): lambda prob, p0: ((1 - prob) / prob, p0),
    ("zero-truncated-negative-binomial", "size", "prob"): lambda size, prob: (size, size * (1 - prob) / prob),
    ("zero-modified-negative-binomial", "size", "prob", "p0"): lambda size, prob, p0: (
        size,
        size * (1 - prob) / prob,
        p0,
    ),
}


@dataclass(frozen=True)
class TypedPart:
    family: Family
    parameters: tuple[float, ...]
    weight: float = 1.0

    @property
    def named(self) -> dict[str, float]:
        return dict(zip(self.family.parameters, self.parameters, strict=True))


@dataclass(frozen=True)
class TypedModel:
    parts: tuple[TypedPart, ...]

    @property
    def model(self) -> Model:
        whole = sum(part.weight for part in self.parts)
        return Model(
            tuple(Component.of(part.family, *part.parameters, weight=part.weight / whole) for part in self.parts)
        )


@dataclass(frozen=True)
class AmountTable:
    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    @property
    def distribution(self) -> Distribution:
        values, position = np.unique(self.values, return_inverse=True)
        return Distribution.atoms(values, np.bincount(position, self.probabilities).astype(float)).normalised()


GivenDistribution = TypedModel | AmountTable | str  # text names a model to fit


@dataclass(frozen=True)
class DistributionField(Field):
    counts: bool

    def parse(self, raw: Any) -> GivenDistribution:
        if isinstance(raw, Mapping) and set(raw) == {"family"}:
            raw = raw["family"]
        if isinstance(raw, str):
            return ModelName(self.counts).parse(raw)
        parts = raw if isinstance(raw, list | tuple) else [raw]
        if not 0 < len(parts) <= MOST_COMPONENTS or not all(
            isinstance(each, Mapping) and "family" in each for each in parts
        ):
            raise InputError(_('Give a family with its parameters, such as {family = "poisson", mean = 4}.'))
        if len(parts) == 1 and parts[0]["family"] == DISCRETE and not self.counts:
            return _table(parts[0])
        typed = TypedModel(tuple(map(self._part, parts)))
        _check_sum([part.weight for part in typed.parts], _("The weights add up to {sum}. Make them add up to 1."))
        return typed

    def dump(self, value: GivenDistribution) -> Any:
        if isinstance(value, str):
            return value
        if isinstance(value, AmountTable):
            return {"family": DISCRETE, "values": list(value.values), "probabilities": list(value.probabilities)}
        parts = [{"family": part.family.name, **part.named} for part in value.parts]
        weighted = [each | {"weight": part.weight} for each, part in zip(parts, value.parts, strict=True)]
        return parts[0] if len(parts) == 1 else weighted

    def text(self, value: GivenDistribution | None) -> str:
        if isinstance(value, AmountTable):
            pairs = zip(value.values, value.probabilities, strict=True)
            return "; ".join(f"{formatting.exact(amount)}: {formatting.exact(chance)}" for amount, chance in pairs)
        if isinstance(value, TypedModel):
            return describe(value.model, formatting.exact)
        return ModelName(self.counts).text(value)

    def _part(self, raw: Mapping[str, Any]) -> TypedPart:
        family = parse_family(str(raw["family"]))
        check_kind((family,), counts=self.counts)
        synonyms = {key: name for key, name in _SYNONYMS.items() if key not in family.parameters}
        given = {synonyms.get(key, key): value for key, value in raw.items() if key not in ("family", "weight")}
        named = given if set(given) == set(family.parameters) else _converted(family, given)
        parameters = tuple(_checked(name, _field(family, name), named[name]) for name in family.parameters)
        return TypedPart(family, parameters, _checked("weight", _CHANCE, raw.get("weight", 1)))


class TypedField(DistributionField):
    """Where models to fit are named by another option."""

    def parse(self, raw: Any) -> TypedModel | AmountTable:
        given = super().parse(raw)
        if isinstance(given, str):
            message = _("Give its parameters too. To fit that model to the claims, name it in {key}.")
            raise InputError(message.format(key="count_model" if self.counts else "amount_model"))
        return given


def describe(model: Model, number: Callable[[float], str]) -> str:
    def part(component: Component) -> str:
        values = "; ".join(f"{name} {number(value)}" for name, value in component.values.items())
        text = f"{family_title(component.family)} ({values})".removesuffix(" ()")
        return f"{number(component.share)} × {text}" if len(model.components) > 1 else text

    return " + ".join(map(part, model.components))


def _field(family: Family, name: str) -> Field:
    use = family.parameters[name]
    if family.counts and use is Use.FIXED:
        return WholeNumber(1, 10**12)
    if name == "p0" or (name == "prob" and family.parent and not family.fix):
        return Number(0 if name == "p0" else 1e-12, 0.999_999)
    if name == "sdlog":
        return Number(1e-6, 8)
    return Number(1e-6, MOST_CLAIMS_IN_PERIOD) if family.counts and use is Use.SCALE else _RANGES.get(use, _POSITIVE)


def _checked(name: str, field: Field, raw: Any) -> float:
    try:
        return float(field.parse(raw))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _converted(family: Family, given: Mapping[str, Any]) -> dict[str, float]:
    ways = {names[1:]: convert for names, convert in _CONVERSIONS.items() if names[0] == family.name}
    names = next((names for names in ways if set(names) == set(given)), None)
    if names is None:
        message = _("The {family} family takes these parameters: {names}. It was given: {given}.")
        choices = "; ".join(", ".join(each) for each in (family.parameters, *ways))
        raise InputError(message.format(family=family_title(family), names=choices, given=quoted(", ".join(given))))
    values = [
        _checked(name, _RANGES[Use.LOG_LOCATION] if name == "mu" and not family.counts else _POSITIVE, given[name])
        for name in names
    ]
    if "variance" in names and values[1] <= values[0]:
        raise InputError(_("A negative binomial's variance must be above its mean. Raise it, or choose Poisson."))
    return dict(zip(family.parameters, ways[names](*values), strict=True))


def _table(raw: Mapping[str, Any]) -> AmountTable:
    message = _("Give a list of values and a list of probabilities of the same length, with a value above zero.")
    if set(raw) != {"family", "values", "probabilities"}:
        raise InputError(message)
    values = NumberList(Number(0, LARGEST_AMOUNT), 10_000).parse(raw["values"])
    chances = NumberList(Number(0, 1), 10_000).parse(raw["probabilities"])
    if len(values) != len(chances) or not any(map(math.prod, zip(values, chances, strict=True))):
        raise InputError(message)
    _check_sum(list(chances), _("The probabilities add up to {sum}. Make them add up to 1."))
    return AmountTable(values, chances)


def _check_sum(shares: list[float], message: str) -> None:
    """Shares printed to four decimals may miss one by their rounding."""
    if abs(sum(shares) - 1) > 5e-4:
        raise InputError(message.format(sum=formatting.number(sum(shares))))
