"""What a sheet holds besides its values. The library that reads the values does not tell."""

from dataclasses import dataclass, field

# A row and a column, from 0.
Place = tuple[int, int]


@dataclass
class Survey:
    rows: int = 0  # as far as its last filled cell
    columns: int = 0
    without_value: list[Place] = field(default_factory=list)  # errors, and formulas that were never calculated
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # each block's first and last cell
    is_complete: bool = True  # false where the file could not be examined

    def note_cell(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
