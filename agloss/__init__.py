"""Predict the next period's insurance loss from a file of past claims.

Only what this module exports is public.
"""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from agloss.text.messages import InputError

if TYPE_CHECKING:
    from agloss.api import Result

__all__ = ["InputError", "run"]


def run(study: str | PathLike[str] | Mapping[str, Any], threads: int | None = None) -> "Result":
    """Run a study, given as the path of its file or as a dict of the same shape.

    The result has `to_dict()`, `table(name)` and `save(path)`. Bad input raises `InputError`.
    """
    # Imported here, so that the window can appear before the numerical stack has loaded.
    from agloss.api import run_study

    return run_study(study, threads)
