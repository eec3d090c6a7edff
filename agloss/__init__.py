"""Predict the next period's insurance loss from a file of past claims.

Only what this module exports is public. Each function imports what it needs when it is called, so that the window can
appear before the numerical libraries have loaded.
"""

from collections.abc import Mapping
from importlib.metadata import version
from os import PathLike
from typing import TYPE_CHECKING, Any

from agloss.text.messages import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from agloss.api import Result

__all__ = ["InputError", "__version__", "read", "run"]
__version__ = version("agloss")


def run(
    study: str | PathLike[str] | Mapping[str, Any], threads: int | None = None, *, claims: "DataFrame | None" = None
) -> "Result":
    """Run a study, given as the path of its file or as a dict of the same shape. `claims` stand in for its file.

    The result has `tables`, `table(name)`, `to_dict()` and `save(path)`. Bad input raises `InputError`.
    """
    from agloss.api import run_study

    return run_study(study, threads, claims)


def read(path: str | PathLike[str], **settings: Any) -> "DataFrame":
    """A claim file as agloss reads it. `settings` are a study's keys for that, such as `sheet` or `decimal`."""
    from agloss.api import read_file

    return read_file(path, settings)
