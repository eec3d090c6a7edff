"""The options for claims that are not finished."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from agloss.analyses.framework.fields import Choice, Field, Number, NumberList
from agloss.analyses.framework.options import option
from agloss.core.work import Work
from agloss.data.limits import LONGEST_TRIANGLE
from agloss.data.roles.roles import Roles
from agloss.data.triangles.factors import factors_in_file
from agloss.experience.development.development import DevelopmentChoices
from agloss.text.language import N_, _
from agloss.text.messages import InputError

DEVELOPMENT = N_("Open claims")


class Developing(StrEnum):
    AUTO = "auto"
    NONE = "none"


@dataclass(frozen=True)
class DevelopmentFactors(NumberList):
    """To ultimate, the youngest year's first. A study may name a triangle's file in their place."""

    each: Field = Number(0.01, 10_000)
    longest: int = LONGEST_TRIANGLE

    def from_study(self, raw: Any, folder: Path) -> Any:
        return factors_in_file(folder / raw, Work()) if isinstance(raw, str | Path) else raw


def development_option(group: str = DEVELOPMENT, **more: Any) -> Any:
    help = N_("Open claims are brought to their ultimate cost, and late ones allowed for, where the file can show how.")
    words = {Developing.AUTO: N_("Automatic"), Developing.NONE: N_("None: face value")}
    return option(Developing.AUTO, N_("Development"), help, Choice(words), group=group, **more)


def factors_option(unset: str = N_("From the file"), group: str = DEVELOPMENT, **more: Any) -> Any:
    help = N_("To ultimate, for each year's total, the youngest year's first: 1.8; 1.3; 1.1. Type or paste them.")
    return option(None, N_("Development factors"), help, DevelopmentFactors(), unset=unset, group=group, **more)


def tail_factor_option(group: str = DEVELOPMENT, **more: Any) -> Any:
    help = N_("For a claim that is still open at the oldest age that the valuations show.")
    return option(
        None,
        N_("Tail factor"),
        help,
        Number(0.1, 100),
        unset=N_("From the oldest steps"),
        group=group,
        **more,
    )


def development_choices(options: Any, sectors: Mapping[str, Any] | None = None) -> DevelopmentChoices | None:
    """Of options that have those three. None where claims are to be taken at face value."""
    own = {
        name: factors
        for name, each in (sectors or {}).items()
        if (factors := getattr(each, "development_factors", None))
    }
    if options.development is Developing.AUTO:
        seed = getattr(options, "seed", 1)
        return DevelopmentChoices(
            options.development_factors or None, own, tail_factor=options.development_tail, seed=seed
        )
    if options.development_factors or own or options.development_tail:
        raise InputError(_("There are development factors, but development is off. Turn it on, or remove them."))
    return None


def may_be_unfinished(roles: Roles, options: Any) -> bool:
    """Whether an analysis that needs no dates must read them all the same."""
    return bool((roles.time and roles.tells_of_open_claims) or options.development_factors or options.development_tail)
