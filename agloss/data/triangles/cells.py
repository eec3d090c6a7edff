"""A triangle's cells in a sheet: a row for each (long), or a column for each development (wide)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.sectors import find_sectors
from agloss.data.limits import LARGEST_AMOUNT, LONGEST_TRIANGLE
from agloss.data.parsing.dates import from_serial
from agloss.data.parsing.vocabulary import development_number
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind
from agloss.data.triangles.developments import Developments
from agloss.data.triangles.labels import Labels, Origins
from agloss.data.triangles.periods import period_starts, years_of_dates
from agloss.text.language import _
from agloss.text.messages import InputError, info, listed, quoted

# Excel's days from 1960 to 2100. Smaller numbers may be a year and its quarter, as 20201 is.
_SERIAL_DATES = (21_916, 73_051)


@dataclass(frozen=True)
class TriangleChoices:
    sector: str | None = None
    other_columns: Sequence[str] = ()
    form: str | None = None  # whether a wide triangle is cumulative
    absent_is_zero: bool = False  # of increments


@dataclass(frozen=True)
class _Cells:
    """Where each value belongs."""

    rows: Integers
    sector: Integers
    origin: Integers
    development: Integers
    values: Floats

    def take(self, chosen: Flags) -> "_Cells":
        return _Cells(*(each[chosen] for each in vars(self).values()))


class SheetCells:
    def __init__(self, reader: ColumnReader, roles: Roles, choices: TriangleChoices) -> None:
        self._table, self._roles, self._reader = reader.table, roles.matched(reader.table), reader
        self.is_wide, self._choices = roles.development is None, choices
        self._cells = self._read([reader.table.column(name).name for name in choices.other_columns])
        self._check_duplicates()

    @property
    def rows_used(self) -> int:
        return len(np.unique(self._cells.rows))

    def grids(self, column: str | None = None) -> Floats:
        """Sectors × origins × developments, of the amounts or of another column. NaN where a cell is absent."""
        cells = self._cells
        grids = np.full((cells.sector.max() + 1, len(self.labels.origins), len(self.labels.developments)), np.nan)
        grids[cells.sector, cells.origin, cells.development] = self._of_cells(column) if column else cells.values
        return grids

    def by_origin(self, name: str) -> Floats:
        """Of a column that gives each origin's value, once or on each of its rows."""
        cells, values = self._cells, self._reader.column(name, Kind.NUMBER).values[self._cells.rows]
        least, most = np.full((2, cells.sector.max() + 1, len(self.labels.origins)), np.nan)
        np.fmin.at(least, (cells.sector, cells.origin), values)
        np.fmax.at(most, (cells.sector, cells.origin), values)
        for origin in np.flatnonzero((least < most).any(axis=0))[:1].tolist():
            message = _("Column {column} has more than one value for {place}. Give each origin one.")
            raise InputError(message.format(column=quoted(name), place=self.labels.cell(origin, None)))
        return np.where(self.has_business, most, 0).sum(axis=0)

    def _of_cells(self, name: str) -> Floats:
        if self.is_wide:
            message = _("Column {column} needs a value for each cell, so give the triangle with a row for each cell.")
            raise InputError(message.format(column=quoted(name)))
        return self._reader.column(name, Kind.NUMBER).values[self._cells.rows]

    def _read(self, others: list[str]) -> _Cells:
        reader, roles = self._reader, self._roles
        assert roles.origin
        rows, sectors = self._rows()
        # An origin is only a name, so “1981 & prior” may stand among years.
        unnamed = rows[self._table.column(roles.origin).missing[rows]]
        reader.found.add(unnamed, roles.origin, _("the cell has no value"), _("Fill it in."))
        columns = self._value_columns(others)
        for name in (*columns, *others):
            cells = reader.readable(name, Kind.NUMBER, rows)
            reader.found.add(
                rows[np.abs(cells.values) > LARGEST_AMOUNT], name, _("the number is too large"), _("Correct it.")
            )
        steps = np.array(list(columns.values())) if self.is_wide else self._steps(rows)[:, None]
        reader.finish(skip_invalid_rows=roles.skip_invalid_rows)

        values = np.column_stack([reader.column(name, Kind.NUMBER).values[rows] for name in columns])
        line, place = np.nonzero(~np.isnan(values) & ~reader.found.invalid[rows, None])
        self._check_for_cells(len(line))
        origins = Origins.of(self._table.column(roles.origin).take(rows[line]))
        self.origins = origins.with_missing(LONGEST_TRIANGLE) if self._choices.absent_is_zero else origins
        of_cells = np.broadcast_to(steps, values.shape)[line, place]
        developments = Developments.of(of_cells, self.origins, is_sparse=self._choices.absent_is_zero)
        if max(len(self.origins.names), len(developments.names)) > LONGEST_TRIANGLE:
            message = _("The triangle has more origins or developments than the limit of {limit}. Check their columns.")
            raise InputError(message.format(limit=LONGEST_TRIANGLE))
        self.labels, self.last_part = Labels(self.origins.names, developments.names), developments.part
        sector_places = np.unique(sectors[line], return_inverse=True)[1]
        return _Cells(rows[line], sector_places, self.origins.of_cell, developments.of_cell, values[line, place])

    def _check_for_cells(self, count: int) -> None:
        if not count:
            message = _("{file} has no cell with an amount. Check the columns' roles.")
            raise InputError(message.format(file=self._table.source.name))

    def _rows(self) -> tuple[Integers, Integers]:
        """With each one's sector. Where cells may be absent, it takes every sector to show the latest diagonal."""
        reader, name, sector = self._reader, self._roles.sector, self._choices.sector
        is_chosen = reader.chosen_rows(self._roles.origin or "", self._roles.where)
        rows, self._is_wanted = np.flatnonzero(is_chosen), is_chosen
        self.sectors: tuple[str, ...] = ()
        if name is None:
            if sector:
                raise InputError(_("A sector is chosen, but no column is chosen as the sector. Choose one."))
            return rows, np.zeros(len(rows), dtype=np.intp)
        sectors = find_sectors(self._table.column(name))
        self.sectors = tuple(sectors.names[each] for each in np.unique(sectors.of_row[rows]) if each >= 0)
        reader.notes += sectors.notes
        reader.found.add(rows[sectors.of_row[rows] < 0], name, _("the cell has no value"), _("Fill it in."))
        if sector:
            self._is_wanted = is_chosen & (sectors.of_row == sectors.position(sector))
            rows = rows if self._choices.absent_is_zero else np.flatnonzero(self._is_wanted)
        elif len(self.sectors) > 1:
            reader.notes.append(info("pooled", _("The sectors' triangles were added together.")))
        return rows, sectors.of_row[rows]

    def keep_the_chosen_sector(self) -> None:
        cells = self._cells.take(self._is_wanted[self._cells.rows])
        self._check_for_cells(len(cells.rows))
        self._cells = replace(cells, sector=np.unique(cells.sector, return_inverse=True)[1])

    def _value_columns(self, others: list[str]) -> dict[str, float]:
        """With the development that each is for, in a wide triangle."""
        roles = self._roles
        if not self.is_wide and bool(roles.cumulative) != bool(roles.incremental):
            return {roles.cumulative or roles.incremental or "": np.nan}
        numbered = development_columns([name for name in self._table.names if name not in others], roles)
        if numbered:
            if unused := [
                quoted(name)
                for name in self._table.names
                if not (name in (*numbered, *others) or roles.of_column(name))
            ]:
                text = _("These columns are named for no development, and are not in the triangle: {columns}.")
                self._reader.notes.append(info("columns-unused", text.format(columns=listed(unused))))
            return numbered
        message = _(
            "A triangle needs a column of developments and one of either cumulative or incremental amounts; or else "
            "a column for each development, named by its number. Check the roles (in a study: under [data])."
        )
        raise InputError(message)

    def _steps(self, rows: Integers) -> Floats:
        """Each row's age, or its date in years."""
        column = self._table.column(self._roles.development or "")
        cells = self._reader.required(column.name, column.kind, rows)
        if column.kind is Kind.DATE:
            return np.where(cells.has_value, years_of_dates(cells.values), np.nan)
        names, of_row = np.unique(cells.all_text(), return_inverse=True)
        if column.kind is Kind.NUMBER:
            if len(rows) and np.all((cells.values > _SERIAL_DATES[0]) & (cells.values < _SERIAL_DATES[1])):
                return years_of_dates(from_serial(cells.values))
            is_compact = len(names) <= 2 * LONGEST_TRIANGLE and np.all(cells.values > 10_000)
            starts = period_starts(names.tolist()) if is_compact else None
            return cells.values if starts is None else starts[of_row]
        numbers = np.array([development_number(name) for name in names.tolist()], dtype=float)
        if np.isnan(numbers).all() and (starts := period_starts(names.tolist())) is not None:
            numbers = starts
        unread = rows[np.isnan(numbers[of_row])]
        self._reader.found.add(unread, column.name, _("the cell is not a number"), _("Correct it."))
        return numbers[of_row]

    def _check_duplicates(self) -> None:
        cells = self._cells
        keys = (cells.sector * LONGEST_TRIANGLE + cells.origin) * LONGEST_TRIANGLE + cells.development
        order = np.argsort(keys, kind="stable")
        for twin in np.flatnonzero(np.diff(keys[order]) == 0)[:1].tolist():
            one, other = self._table.row_numbers[cells.rows[order[twin : twin + 2]]]
            place = self.labels.cell(cells.origin[order[twin]], cells.development[order[twin]])
            message = _("The cell of {place} is given twice, on rows {one} and {other}. Delete one, or add them up.")
            raise InputError(message.format(place=place, one=one, other=other))

    @property
    def has_business(self) -> Flags:
        """Sectors × origins. A sector that has no row at all for an origin had none then."""
        is_given = np.zeros((self._cells.sector.max() + 1, len(self.labels.origins)), dtype=bool)
        is_given[self._cells.sector, self._cells.origin] = True
        return is_given


def development_columns(names: Sequence[str], roles: Roles) -> dict[str, float]:
    """Those of a wide triangle, each with its age or its date in years. Empty for any other table."""
    if not roles.origin or roles.development or roles.cumulative or roles.incremental:
        return {}
    free = [name for name in names if not roles.of_column(name)]
    numbered = {name: number for name in free if (number := development_number(name)) is not None}
    return numbered if len(numbered) > 1 else {}
