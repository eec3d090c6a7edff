"""Keys of a study that are given one by one, as `--set data.amount="Total Paid"` gives them."""

import json
import re
import shlex
import tomllib
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from agloss.data.roles.roles import BOUND_ROLES, Role
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

# The values of these keys are names or marks, even where they look like numbers.
_ALWAYS_TEXT = {*Role, "file", "decimal", "separator", "encoding"} - {*BOUND_ROLES}
_KEY_AND_VALUE = re.compile(r"""((?:"[^"]*"|'[^']*'|[^="'])+)=(.*)""", re.DOTALL)


@dataclass(frozen=True)
class Assignment:
    path: tuple[str, ...]
    value: Any

    @classmethod
    def parse(cls, text: str) -> "Assignment":
        """The value is written as in a study, but text may go without its quotation marks, which a shell takes off."""
        found = _KEY_AND_VALUE.fullmatch(text)
        parts = re.findall(r"""\s*(?:"([^"]*)"|'([^']*)'|([^.]+))""", found[1]) if found else []
        if not (found and parts):
            message = _('--set cannot take {text}. Give a key and its value, such as data.amount="Total Paid".')
            raise InputError(message.format(text=quoted(text)))
        path = tuple("".join(part).strip() for part in parts)
        if path[-1] == "file" and "\\" in found[2].replace("\\\\", ""):
            return cls(path, found[2].strip("\"'"))  # a Windows path, whose \t is no tab
        try:
            value = tomllib.loads(f"value = {found[2]}")["value"]
        except (ValueError, RecursionError):
            return cls(path, found[2])
        is_name = path[0] == "data" and path[-1] in _ALWAYS_TEXT and not isinstance(value, str | bool)
        return cls(path, found[2] if is_name else value)


def with_assignments(study: Mapping[str, Any], assignments: Iterable[Assignment]) -> dict[str, Any]:
    changed = deepcopy(dict(study))
    for each in assignments:
        section = changed
        for key in each.path[:-1]:
            section = section.setdefault(key, {})
            if not isinstance(section, dict):
                raise InputError(_("{place} must be a section with keys under it.").format(place=quoted(key)))
        section[each.path[-1]] = each.value
    return changed


def as_argument(key: str, value: Any) -> str:
    """The `--set` that gives a key this value, quoted for any common shell."""
    if isinstance(value, list):
        names = [f"'{name}'" if "'" not in name else json.dumps(name, ensure_ascii=False) for name in value]
        value = f"[{', '.join(names)}]"
    if not isinstance(value, str):
        return f"--set {key}={json.dumps(value)}"
    if re.search(r"""[$`!"\\]""", value):
        return f"--set {key}={shlex.quote(value)}"
    return f'--set {key}="{value}"'
