"""A triangle from a sheet: a row for each cell (long), or a column for each development (wide)."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.sectors import find_sectors
from agloss.data.limits import LARGEST_AMOUNT, LONGEST_TRIANGLE
from agloss.data.parsing.dates import are_years
from agloss.data.parsing.vocabulary import development_number
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind, number_text
from agloss.data.table.table import ClaimTable
from agloss.data.triangles.labels import Labels, ordered_origins
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, warning

# Cumulative amounts seldom fall, and increments often do.
_SELDOM, _OFTEN = 0.15, 0.4


@dataclass(frozen=True)
class _Cells:
    """Where each value belongs."""

    rows: Integers
    sector: Integers
    origin: Integers
    development: Integers
    values: Floats


class TriangleReader:
    def __init__(
        self, table: ClaimTable, roles: Roles, sector: str | None, others: list[str], form: str | None, work: Work
    ) -> None:
        """`others` are the further columns to be read. `form` says whether a wide triangle is cumulative."""
        self._table, self._roles, self._reader = table, roles.matched(table), ColumnReader(table, work)
        self._is_wide = roles.development is None
        self._cells = self._read(sector, [table.column(name).name for name in others])
        self._check_duplicates()
        grids = self._grids(self._cells.values)
        self.ages = self._ages(np.count_nonzero(~np.isnan(grids), axis=0) > 0)
        self._past = np.arange(grids.shape[2]) < self.ages[:, None]
        self._check_for_zero_filling(grids.sum(axis=0))
        self.is_cumulative = self._is_cumulative(grids.sum(axis=0), form)
        self.paid = self._cumulative(grids.sum(axis=0), None)
        if self.ages[0] > grids.shape[2]:
            text = _(
                "The oldest origins are taken to be complete at development {development}, where the triangle ends."
            )
            self._reader.notes.append(info("complete-origins", text.format(development=self.labels.developments[-1])))
        self.rows_used = len(np.unique(self._cells.rows))

    @property
    def notes(self) -> tuple[Note, ...]:
        return self._reader.finish(skip_invalid_rows=True)

    @property
    def years_in_step(self) -> float:
        """Developments of 3, 6, 9 or 12, 24, 36 are months."""
        steps = np.array(self.labels.developments, dtype=float)
        if steps[0] in (3, 6, 12) and np.all(np.diff(steps) == steps[0]):
            return float(steps[0] / 12)
        return self._years_apart / self.steps_in_origin

    @property
    def steps_in_origin(self) -> int:
        return int(self.ages[0] - self.ages[1]) if len(self.ages) > 1 else 1

    def levels(self, name: str) -> Floats:
        """Of a column that holds a value for each cell."""
        if self._is_wide:
            message = _("Column {column} needs a value for each cell, so give the triangle with a row for each cell.")
            raise InputError(message.format(column=quoted(name)))
        grid = self._grids(self._reader.column(name, Kind.NUMBER).values[self._cells.rows]).sum(axis=0)
        return np.where(self._past, grid, np.nan)

    def running(self, name: str) -> Floats:
        """Of a column that is cumulative if the amounts are."""
        return self._cumulative(self.levels(name), name)

    def by_origin(self, name: str) -> Floats:
        """Of a column that gives each origin's value, once or on each of its rows."""
        cells, values = self._cells, self._reader.column(name, Kind.NUMBER).values[self._cells.rows]
        least, most = np.full((2, cells.sector.max() + 1, len(self.ages)), np.nan)
        np.fmin.at(least, (cells.sector, cells.origin), values)
        np.fmax.at(most, (cells.sector, cells.origin), values)
        for origin in np.flatnonzero((least < most).any(axis=0))[:1].tolist():
            message = _("Column {column} has more than one value for {place}. Give each origin one.")
            raise InputError(message.format(column=quoted(name), place=self.labels.cell(origin, None)))
        return most.sum(axis=0)

    def _read(self, sector: str | None, others: list[str]) -> _Cells:
        reader, roles = self._reader, self._roles
        assert roles.origin
        rows, sectors = self._rows(sector)
        # An origin is only a name, so “1981 & prior” may stand among years.
        unnamed = rows[self._table.column(roles.origin).missing[rows]]
        reader.found.add(unnamed, roles.origin, _("the cell has no value"), _("Fill it in."))
        columns = self._value_columns(others)
        for name in (*columns, *others):
            cells = reader.readable(name, Kind.NUMBER, rows)
            reader.found.add(
                rows[np.abs(cells.values) > LARGEST_AMOUNT], name, _("the number is too large"), _("Correct it.")
            )
        steps = np.array(list(columns.values())) if self._is_wide else self._developments(rows)[:, None]
        reader.finish(skip_invalid_rows=roles.skip_invalid_rows)

        values = np.column_stack([reader.column(name, Kind.NUMBER).values[rows] for name in columns])
        line, place = np.nonzero(~np.isnan(values) & ~reader.found.invalid[rows, None])
        if not len(line):
            raise InputError(
                _("{file} has no cell with an amount. Check the columns' roles.").format(file=self._table.source.name)
            )
        origins, origin, self._years_apart = ordered_origins(self._table.column(roles.origin).take(rows[line]))
        developments, development = _ordered_developments(np.broadcast_to(steps, values.shape)[line, place], origin)
        if max(len(origins), len(developments)) > LONGEST_TRIANGLE:
            message = _("The triangle has more origins or developments than the limit of {limit}. Check their columns.")
            raise InputError(message.format(limit=LONGEST_TRIANGLE))
        self.labels = Labels(tuple(origins), tuple(developments))
        sector_places = np.unique(sectors[line], return_inverse=True)[1]
        return _Cells(rows[line], sector_places, origin, development, values[line, place])

    def _rows(self, sector: str | None) -> tuple[Integers, Integers]:
        """With each one's sector."""
        reader, name = self._reader, self._roles.sector
        rows = np.flatnonzero(reader.chosen_rows(self._roles.origin or "", self._roles.where))
        if name is None:
            if sector:
                raise InputError(_("A sector is chosen, but no column is chosen as the sector. Choose one."))
            return rows, np.zeros(len(rows), dtype=np.intp)
        sectors = find_sectors(self._table.column(name))
        reader.notes += sectors.notes
        reader.found.add(rows[sectors.of_row[rows] < 0], name, _("the cell has no value"), _("Fill it in."))
        if sector:
            rows = rows[sectors.of_row[rows] == sectors.position(sector)]
        elif len(sectors.names) > 1:
            reader.notes.append(info("pooled", _("The sectors' triangles were added together.")))
        return rows, sectors.of_row[rows]

    def _value_columns(self, others: list[str]) -> dict[str, float]:
        """With the development that each is for, in a wide triangle."""
        roles = self._roles
        if not self._is_wide and bool(roles.cumulative) != bool(roles.incremental):
            return {roles.cumulative or roles.incremental or "": np.nan}
        free = [name for name in self._table.names if not roles.of_column(name) and name not in others]
        numbered = {name: number for name in free if (number := development_number(name)) is not None}
        if self._is_wide and len(numbered) > 1 and not (roles.cumulative or roles.incremental):
            if unused := [quoted(name) for name in free if name not in numbered]:
                text = _("These columns are named for no development, and are not in the triangle: {columns}.")
                self._reader.notes.append(info("columns-unused", text.format(columns=listed(unused))))
            return numbered
        message = _(
            "A triangle needs a column of developments and one of either cumulative or incremental amounts; or else "
            "a column for each development, named by its number. Check the roles (in a study: under [data])."
        )
        raise InputError(message)

    def _developments(self, rows: Integers) -> Floats:
        """A date counts as a year, with a fraction."""
        column = self._table.column(self._roles.development or "")
        cells = self._reader.required(column.name, column.kind, rows)
        if column.kind is Kind.DATE:
            return np.where(cells.has_value, 1970 + cells.values.astype("datetime64[M]").astype(np.int64) / 12, np.nan)
        if column.kind is Kind.NUMBER:
            return cells.values
        numbers = np.array([development_number(text) for text in cells.all_text()], dtype=float)
        self._reader.found.add(rows[np.isnan(numbers)], column.name, _("the cell is not a number"), _("Correct it."))
        return numbers

    def _check_duplicates(self) -> None:
        cells = self._cells
        keys = (cells.sector * LONGEST_TRIANGLE + cells.origin) * LONGEST_TRIANGLE + cells.development
        order = np.argsort(keys, kind="stable")
        for twin in np.flatnonzero(np.diff(keys[order]) == 0)[:1].tolist():
            one, other = self._table.row_numbers[cells.rows[order[twin : twin + 2]]]
            place = self.labels.cell(cells.origin[order[twin]], cells.development[order[twin]])
            message = _("The cell of {place} is given twice, on rows {one} and {other}. Delete one, or add them up.")
            raise InputError(message.format(place=place, one=one, other=other))

    def _grids(self, values: Floats) -> Floats:
        cells = self._cells
        grids = np.full((cells.sector.max() + 1, len(self.labels.origins), len(self.labels.developments)), np.nan)
        grids[cells.sector, cells.origin, cells.development] = values
        # A sector that has no row at all for an origin had no business then.
        is_given = np.zeros(grids.shape[:2], dtype=bool)
        is_given[cells.sector, cells.origin] = True
        grids[~is_given] = np.where(np.isnan(grids).all(axis=0), np.nan, 0)[np.nonzero(~is_given)[1]]
        return grids

    def _ages(self, known: Flags) -> Integers:
        """From the diagonal on which most origins end."""
        origins, width = known.shape
        lengths, back = width - known[:, ::-1].argmax(axis=1), np.arange(origins)[::-1]
        diagonals = [
            youngest + stride * back
            for stride in dict.fromkeys([1, *np.unique(np.maximum(-np.diff(lengths), 1)).tolist()])
            for youngest in np.unique(np.maximum(lengths - stride * back, 1))
        ]
        ages = min(diagonals, key=lambda ages: np.count_nonzero(np.minimum(ages, width) != lengths))
        for origin in np.flatnonzero(np.minimum(ages, width) != lengths)[:1].tolist():
            self._check_for_a_missing_origin()
            message = _(
                "The cell of {place} is missing, though the other origins reach that date. Fill it in; 0 is nothing."
            )
            column = lengths[origin]
            if lengths[origin] > ages[origin]:
                message = _(
                    "The cell of {place} lies beyond the latest diagonal. Clear it, or add any origin that is missing."
                )
                column = ages[origin]
            raise InputError(message.format(place=self.labels.cell(origin, column)))
        return ages

    def _check_for_a_missing_origin(self) -> None:
        names = self.labels.origins
        if all(name.isascii() and name.isdigit() and len(name) < 5 for name in names):
            for gap in np.flatnonzero(np.diff(np.array(names, dtype=int)) > 1)[:1].tolist():
                message = _(
                    "There is no origin between {one} and {other}. Add its row, with zeros if it had no claims."
                )
                raise InputError(message.format(one=quoted(names[gap]), other=quoted(names[gap + 1])))

    def _is_cumulative(self, grid: Floats, form: str | None) -> bool:
        steps = np.diff(grid, axis=1)
        count = int(np.count_nonzero(~np.isnan(steps)))
        falling = np.count_nonzero(steps < 0) / (count or 1)
        if form := form if self._is_wide else "cumulative" if self._roles.cumulative else "incremental":
            if count > 5 and (falling > _OFTEN if form == "cumulative" else falling < _SELDOM):
                text = _(
                    "The amounts look cumulative where they are said to be incremental, or the reverse. Check which "
                    "they are."
                )
                self._reader.notes.append(warning("form-doubtful", text))
            return form == "cumulative"
        if _SELDOM < falling < _OFTEN:
            message = _("The amounts could be cumulative or incremental. Say which (in a study: form under [options]).")
            raise InputError(message)
        text = _("The amounts seldom fall along a row, so they were taken as cumulative. If they are not, say so.")
        if falling > _SELDOM:
            text = _("The amounts often fall along a row, so they were taken as incremental. If they are not, say so.")
        self._reader.notes.append((info if falling <= _SELDOM else warning)("form-detected", text))
        return bool(falling <= _SELDOM)

    def _check_for_zero_filling(self, grid: Floats) -> None:
        origins, width = grid.shape
        later = np.arange(width) >= np.arange(origins, 0, -1)[:, None]
        if self._past.all() and later.any() and not grid[later].any():
            origin, column = np.argwhere(later)[0]
            message = _(
                "The cells still to come hold zeros, from that of {place} on. Clear them: a zero is not unknown."
            )
            raise InputError(message.format(place=self.labels.cell(origin, column)))

    def _cumulative(self, grid: Floats, column: str | None) -> Floats:
        holes = np.isnan(grid) & self._past
        places = [self.labels.cell(origin, development) for origin, development in np.argwhere(holes)[:50].tolist()]
        on_diagonal = holes[np.arange(len(grid)), self._past.sum(axis=1) - 1]
        if places and column is None:
            if not self.is_cumulative or on_diagonal.any():
                origin = int(on_diagonal.argmax())
                place = self.labels.cell(origin, self._past[origin].sum() - 1) if on_diagonal.any() else places[0]
                message = _(
                    "The cell of {place} is missing, so what is paid by then is unknown. Fill it in; 0 is nothing."
                )
                raise InputError(message.format(place=place))
            text = _("These cells are empty, and were taken as unknown, with the link ratios next to them: {cells}.")
            shown = "; ".join(places[:6]) + (f"… ({formatting.exact(holes.sum())})" if len(places) > 6 else "")
            self._reader.notes.append(warning("missing-cells", text.format(cells=shown)))
        return grid if self.is_cumulative else np.cumsum(grid, axis=1)


def _ordered_developments(steps: Floats, origin: Integers) -> tuple[list[str], Integers]:
    """Their names, and each cell's place among them. Calendar dates are counted from each origin's first."""
    values, place = np.unique(steps, return_inverse=True)
    if len(values) > 1:
        even = (values - values[0]) / np.diff(values).min()
        if np.allclose(even, np.rint(even)) and even[-1] < 2 * len(values):
            place = np.rint(even).astype(np.intp)[place]
            values = np.round(values[0] + np.diff(values).min() * np.arange(place.max() + 1), 9)
    if not are_years(np.floor(values)):
        return [number_text(value) for value in values], place
    first = np.full(origin.max() + 1, len(values))
    np.minimum.at(first, origin, place)
    place = place - first[origin]
    return [str(number) for number in range(1, place.max() + 2)], place
