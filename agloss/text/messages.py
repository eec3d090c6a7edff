"""What users are told about their input: errors, problems in rows, and notes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, Literal

from agloss.text import formatting
from agloss.text.language import _

if TYPE_CHECKING:
    from agloss.core.arrays import Integers


@dataclass(frozen=True)
class Problem:
    """One cause that makes some rows unusable."""

    column: str
    cause: str
    remedy: str
    rows: "Integers"  # rising positions in the table
    blocks: bool = True  # false in a column that no analysis reads
    code: str = "invalid"  # under which a result reconciles its rows


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the remedy."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)


class MissingRole(InputError):
    """No column has a role that the analysis needs."""


@dataclass(frozen=True)
class Note:
    level: Literal["warning", "info"]
    code: str
    text: str
    former_code: str = ""  # under which an earlier release gave it, and programs may still look for it


@dataclass(frozen=True)
class Remedy:
    """What one button would do about a warning."""

    label: str
    changes: Mapping[str, Any]  # to the study's `data`, `options` and `sectors`
    transform: str = ""  # of the sheet, by its name
    note: str = ""  # the code of the warning that it answers
    asks_for: str = ""  # the key of an option that only the user can give


def warning(code: str, text: str) -> Note:
    return Note("warning", code, text)


def info(code: str, text: str) -> Note:
    return Note("info", code, text)


def shortened(text: object, most: int) -> str:
    shown = " ".join(str(text).split())
    return shown if len(shown) <= most else shown[: most - 1] + "…"


def quoted(text: object, most: int = 60) -> str:
    return f"“{shortened(text, most)}”"


def listed(items: Iterable[str], most: int = 8, total: int | None = None) -> str:
    """The first few of `total` items, which by default are all there."""
    everything = list(items)
    rest = (total or len(everything)) - min(most, len(everything))
    shown = ", ".join(everything[:most])
    return _("{items} and {count} more").format(items=shown, count=formatting.exact(rest)) if rest else shown


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    by_folded = {each.casefold(): each for each in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return _("Did you mean {name}?").format(name=quoted(by_folded[nearest[0]]))
    return _("Choose among {names}.").format(names=listed(map(quoted, by_folded.values()), most=20))
