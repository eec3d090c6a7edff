"""The types of option that name models to fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from agloss.analyses.fitting.names import (
    ALL_AMOUNT_FAMILIES,
    ALL_COUNT_FAMILIES,
    capitalised,
    family_title,
    model_title,
    parse_model,
)
from agloss.analyses.framework.fields import Field
from agloss.core.fitting.families import AMOUNT_FAMILIES, COUNT_FAMILIES
from agloss.core.fitting.family import Family
from agloss.core.fitting.search import Families
from agloss.text.language import _
from agloss.text.messages import InputError

BEST, NO_MODEL = "best", "none"
MOST_MODELS = 30


def named_families(*, counts: bool) -> tuple[Family, ...]:
    return ALL_COUNT_FAMILIES if counts else ALL_AMOUNT_FAMILIES


def single_families(*, counts: bool) -> tuple[Families, ...]:
    """Those that compete where none is named."""
    return tuple((family,) for family in (COUNT_FAMILIES if counts else AMOUNT_FAMILIES))


def candidates(model: str, *, counts: bool) -> tuple[Families, ...]:
    return single_families(counts=counts) if model == BEST else (parse_model(model),)


def check_kind(families: Families, *, counts: bool) -> None:
    if families[0].counts != counts:
        message = _("The {model} model is for amounts. For counts, choose one such as Poisson.")
        if not counts:
            message = _("The {model} model is for counts. For amounts, choose one such as lognormal.")
        raise InputError(message.format(model=model_title(families)))


@dataclass(frozen=True)
class ModelName(Field):
    """A family, a mixture, or the best single family."""

    counts: bool
    specials: Mapping[str, str] = field(default_factory=dict)  # further choices, with their words

    def parse(self, raw: Any) -> str:
        word = raw.strip().lower() if isinstance(raw, str) else None
        if word and (word == BEST or word in self.specials):
            return word
        check_kind(parse_model(raw), counts=self.counts)
        return raw.strip()

    def text(self, value: str | None) -> str:
        return "" if value is None else self.words.get(value) or capitalised(model_title(parse_model(value)))

    @property
    def words(self) -> Mapping[Any, str]:
        specials = {name: _(words) for name, words in self.specials.items()}
        families = {each.name: capitalised(family_title(each)) for each in named_families(counts=self.counts)}
        return specials | {BEST: _("The best family")} | families


class ModelNames(Field):
    def parse(self, raw: Any) -> tuple[str, ...]:
        names = [raw] if isinstance(raw, str) else raw
        if not isinstance(names, list | tuple) or not 0 < len(names) <= MOST_MODELS:
            message = _('Give a list of up to {limit} models, such as ["lognormal", "2 gamma"].')
            raise InputError(message.format(limit=MOST_MODELS))
        for name in names:
            parse_model(name)
        return tuple(dict.fromkeys(name.strip() for name in names))

    def dump(self, value: tuple[str, ...]) -> list[str]:
        return list(value)

    def text(self, value: tuple[str, ...] | None) -> str:
        return "; ".join(model_title(parse_model(name)) for name in value or ())
