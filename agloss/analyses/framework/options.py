"""Options are frozen dataclasses whose fields carry their own label, help and type.

Study files, forms and the JSON result are all built from that one description.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from agloss.analyses.framework.fields import ColumnName, Field
from agloss.data.parsing.vocabulary import mentions
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable
from agloss.text.language import N_, _
from agloss.text.messages import InputError, quoted, suggestion

Options = TypeVar("Options")

# Of studies and projects. A new default goes into a new format, so that no stored figure moves.
FORMAT = 2
MORE_OPTIONS = N_("More options")
_MODEL = N_("The history")


@dataclass(frozen=True)
class Unless:
    """An option has another default where a second one rules out its usual."""

    key: str
    holds: Callable[[Any], bool]  # of that one's value
    default: Any


@dataclass(frozen=True)
class Spec:
    label: str
    help: str
    field: Field
    group: str = ""  # the heading under which the form folds it away
    unset: str = ""  # what None means, in words
    hidden: bool = False  # a study may have it, but it has no bearing on this analysis
    in_format_1: Any = None  # the default that a study or a project of format 1 keeps, where it is another now
    unless: Unless | None = None


def option(
    default: Any,
    label: str,
    help: str,
    kind: Field,
    *,
    advanced: bool = False,
    group: str = "",
    unset: str = "",
    hidden: bool = False,
    in_format_1: Any = None,
    unless: Unless | None = None,
) -> Any:
    spec = Spec(label, help, kind, MORE_OPTIONS if advanced else group, unset, hidden, in_format_1, unless)
    return field(default=default, metadata={"spec": spec})


def option_like(kind: type, key: str, **changes: Any) -> Any:
    """Another class's option, with these `changes` to its description. It has one default in every format."""
    spec = replace(specs(kind)[key], in_format_1=None, unless=None, **changes)
    return field(default=getattr(kind, key), metadata={"spec": spec})


def shown_specs(options: Any) -> dict[str, Spec]:
    """As a form lays them out. Options that name some `ASKED` keys put those first, and fold the rest away.

    Their `OWN_GROUPS` come next, before the model's. Inherited keys that are `UNUSED` are hidden.
    """
    shown = {
        key: spec for key, spec in specs(options).items() if not (spec.hidden or key in getattr(options, "UNUSED", ()))
    }
    asked: tuple[str, ...] = getattr(options, "ASKED", ())
    if not asked:
        return shown
    rest = {key: replace(spec, group=spec.group or _MODEL) for key, spec in shown.items() if key not in asked}
    first = {
        key: spec for group in getattr(options, "OWN_GROUPS", ()) for key, spec in rest.items() if spec.group == group
    }
    return {key: replace(shown[key], group="") for key in asked} | first | rest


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


def parse_options(
    kind: type[Options], raw: Any, place: str, folder: Path | None = None, *, format: int = FORMAT
) -> Options:
    """With a `folder`, an option may name a file there. Those not given have the defaults of their `format`."""
    known = specs(kind)
    check_keys(raw, list(known), place)
    values: dict[str, Any] = {"in_format": format} if hasattr(kind, "in_format") else {}
    for key, value in raw.items():
        try:
            if value is not None:
                values[key] = known[key].field.parse(known[key].field.from_study(value, folder) if folder else value)
        except InputError as error:
            message = _("In {place}, {key} cannot be {value}. {remedy}")
            if isinstance(value, list | dict) and len(str(value)) > 60:
                message = _("In {place}, {key} has a fault. {remedy}")
            raise InputError(message.format(place=place, key=key, value=quoted(value), remedy=error)) from None
    given = kind(**values)
    options: Any = replace(given, **{key: default_of(given, key) for key in known if key not in values})  # type: ignore[type-var]
    # Where a study has two ways to say one thing, and a form only one.
    return options.normalised() if hasattr(options, "normalised") else options


def default_of(options: Any, key: str) -> Any:
    """What the option is if it is not given, in these options' format and beside their other values."""
    spec = specs(options)[key]
    if spec.in_format_1 is not None and options.in_format == 1:
        return spec.in_format_1
    if spec.unless and spec.unless.holds(getattr(options, spec.unless.key)):
        return spec.unless.default
    return next(each.default for each in fields(options) if each.name == key)


def format_of(options: Any) -> int:
    """Whose defaults they have. They are stored with it, since not all that a format settles is an option."""
    return getattr(options, "in_format", FORMAT)


def carried_over(source: Any, target: Options) -> Options:
    """`target`, with each option that they share and that was set in `source`. Their defaults may differ."""
    own, defaults = specs(source), type(source)()
    alike = [key for key, spec in shown_specs(target).items() if key in own and _alike(own[key], spec)]
    shared = [key for key in alike if getattr(source, key) != getattr(defaults, key)]
    return replace(target, **{key: getattr(source, key) for key in shared})  # type: ignore[type-var]


def _alike(one: Spec, other: Spec) -> bool:
    return one.field == other.field and not one.hidden


def with_likely_columns(options: Options, table: ClaimTable, roles: Roles) -> Options:
    """With each optional column that the table seems to have."""
    changes = {}
    for key, spec in specs(options).items():
        if isinstance(kind := spec.field, ColumnName) and getattr(options, key) is None:
            free = [each.name for each in table.columns if each.kind in kind.kinds and not roles.of_column(each.name)]
            likely = (name for name in free if mentions(name, kind.hints) and not mentions(name, kind.hints_against))
            changes[key] = next(likely, None)
    return replace(options, **changes)  # type: ignore[type-var]


def changed(options: Options, changes: Mapping[str, Any]) -> Options:
    """`changes` are written as in a study, where None leaves an option open."""
    known = specs(options)
    values = {key: None if raw is None else known[key].field.parse(raw) for key, raw in changes.items()}
    return replace(options, **values)  # type: ignore[type-var]


def dump_options(options: Any) -> dict[str, Any]:
    values = {key: getattr(options, key) for key in specs(options)}
    return {key: None if value is None else specs(options)[key].field.dump(value) for key, value in values.items()}


def given_options(options: Any) -> dict[str, Any]:
    """As a study writes them: those that are not left open."""
    return {key: value for key, value in dump_options(options).items() if value is not None}
