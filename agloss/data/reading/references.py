"""Cells as a spreadsheet names them, such as B4 and B4:L15."""

import re
from dataclasses import dataclass

from agloss.text.language import _
from agloss.text.messages import InputError

_BLOCK = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,7}):([A-Z]{1,3})([1-9][0-9]{0,7})")


def column_number(letters: str) -> int:
    """From 0."""
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


@dataclass(frozen=True)
class CellRange:
    """Rows and columns count from 0."""

    rows: range
    columns: range

    @classmethod
    def parse(cls, text: str) -> "CellRange":
        found = _BLOCK.fullmatch("".join(text.upper().replace("$", "").split()))
        if not found:
            raise InputError(_('Give the first and the last cell of a block, such as "B4:L15".'))
        top, bottom = sorted((int(found[2]), int(found[4])))
        left, right = sorted((column_number(found[1]), column_number(found[3])))
        return cls(range(top - 1, bottom), range(left, right + 1))

    def __str__(self) -> str:
        return f"{cell_name(self.rows[0], self.columns[0])}:{cell_name(self.rows[-1], self.columns[-1])}"
