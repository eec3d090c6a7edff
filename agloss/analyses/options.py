"""Options are frozen dataclasses whose fields carry their own label, help and type.

Study files, forms and the JSON result are all built from that one description.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from agloss.analyses.fields import Field
from agloss.data.language import _
from agloss.data.messages import InputError, quoted, suggestion

Options = TypeVar("Options")


@dataclass(frozen=True)
class Spec:
    label: str
    help: str
    field: Field
    advanced: bool = False  # folded away in the form
    unset: str = ""  # what None means, in words


def option(default: Any, label: str, help: str, kind: Field, *, advanced: bool = False, unset: str = "") -> Any:
    return field(default=default, metadata={"spec": Spec(label, help, kind, advanced, unset)})


def specs(options: Any) -> dict[str, Spec]:
    """Of an options class or instance, in the order of its fields."""
    return {each.name: each.metadata["spec"] for each in fields(options) if "spec" in each.metadata}


def check_keys(raw: Any, known: list[str], place: str) -> None:
    if not isinstance(raw, Mapping):
        raise InputError(_("{place} must be a section with keys under it.").format(place=place))
    for key in raw:
        if key not in known:
            message = _("{place} has an unknown key, {key}. {suggestion}")
            raise InputError(message.format(place=place, key=quoted(key), suggestion=suggestion(str(key), known)))


def parse_options(kind: type[Options], raw: Any, place: str) -> Options:
    known = specs(kind)
    check_keys(raw, list(known), place)
    values = {}
    for key, value in raw.items():
        try:
            if value is not None:
                values[key] = known[key].field.parse(value)
        except InputError as error:
            message = _("In {place}, {key} cannot be {value}. {remedy}")
            raise InputError(message.format(place=place, key=key, value=quoted(value), remedy=error)) from None
    return kind(**values)


def carried_over(source: Any, target: Options) -> Options:
    """`target`, with the value that `source` has for each option that they share."""
    own = specs(source)
    shared = [key for key, spec in specs(target).items() if key in own and own[key].field == spec.field]
    return replace(target, **{key: getattr(source, key) for key in shared})  # type: ignore[type-var]


def dump_options(options: Any) -> dict[str, Any]:
    values = {key: getattr(options, key) for key in specs(options)}
    return {key: None if value is None else specs(options)[key].field.dump(value) for key, value in values.items()}


def given_options(options: Any) -> dict[str, Any]:
    """As a study writes them: those that are not left open."""
    return {key: value for key, value in dump_options(options).items() if value is not None}
