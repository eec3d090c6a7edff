"""What one run leaves for the next."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from agloss.data.table.table import ClaimTable

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Kept:
    columns: object
    inputs: object
    value: Any


class Memo:
    """The latest value of each name, so that a change of terms need not fit the model again."""

    def __init__(self) -> None:
        self._kept: dict[str, _Kept] = {}

    def get(self, name: str, table: ClaimTable, inputs: object, compute: Callable[[], Value]) -> Value:
        """`inputs` is all that the value depends on, beside the table. An edit gives a table other columns."""
        kept = self._kept.get(name)
        if kept is None or kept.columns is not table.columns or kept.inputs != inputs:
            kept = self._kept[name] = _Kept(table.columns, inputs, compute())
        return kept.value
