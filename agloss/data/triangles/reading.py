"""A cumulative triangle from a sheet's cells."""

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.roles.roles import Roles
from agloss.data.roles.triangle_form import looks_cumulative
from agloss.data.table.table import ClaimTable
from agloss.data.triangles.cells import SheetCells, TriangleChoices
from agloss.data.triangles.diagonal import covering_ages, latest_ages
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, warning

_FEWEST_CELLS_TO_DOUBT = 10


class TriangleReader:
    def __init__(self, table: ClaimTable, roles: Roles, choices: TriangleChoices, work: Work) -> None:
        self._reader, self._roles, self._choices = ColumnReader(table, work), roles, choices
        self.cells = SheetCells(self._reader, roles, choices)
        self.labels, grids = self.cells.labels, self.cells.grids()
        known = np.count_nonzero(~np.isnan(grids), axis=0) > 0
        self.is_cumulative = self._is_cumulative(np.where(known, np.nansum(grids, axis=0), np.nan))
        self.fills_zeros = choices.absent_is_zero and not self.is_cumulative
        self.ages = (
            covering_ages(known)
            if self.fills_zeros
            else latest_ages(known, self.cells.origins, self.labels, self._remedy)
        )
        self._past = np.arange(grids.shape[2]) < self.ages[:, None]
        self.cells.keep_the_chosen_sector()
        amounts = self._added_up(None, absent_is_zero=self.fills_zeros)
        self._check_for_zeros_in_the_future(amounts)
        self._check_holes(amounts)
        self.paid = amounts if self.is_cumulative else np.cumsum(amounts, axis=1)
        if self.ages[0] > grids.shape[2]:
            text = _(
                "The oldest origins are taken to be complete at development {development}, where the triangle ends."
            )
            self._reader.notes.append(info("complete-origins", text.format(development=self.labels.developments[-1])))

    @property
    def notes(self) -> tuple[Note, ...]:
        return self._reader.finish(skip_invalid_rows=True)

    @property
    def years_in_step(self) -> float:
        """Developments of 3, 6, 9 or 12, 24, 36 are months."""
        steps = np.array(self.labels.developments, dtype=float)
        if steps[0] in (3, 6, 12) and np.all(np.diff(steps) == steps[0]):
            return float(steps[0] / 12)
        return self.cells.origins.years_apart / self.steps_in_origin

    @property
    def first_step(self) -> float:
        """As a share of the others: developments of 9, 21, 33 begin with three quarters of one."""
        steps = np.array(self.labels.developments, dtype=float)
        months = np.diff(steps)
        return float(steps[0] / months[0]) if len(months) and months[0] in (3, 6, 12) and steps[0] > 0 else 1.0

    @property
    def steps_in_origin(self) -> int:
        return int(self.ages[0] - self.ages[1]) if len(self.ages) > 1 else 1

    def levels(self, name: str) -> Floats:
        """Of a column that holds a value for each cell."""
        return self._added_up(name, absent_is_zero=False)

    def running(self, name: str) -> Floats:
        """Of a column that is cumulative if the amounts are."""
        grid = self._added_up(name, absent_is_zero=self.fills_zeros)
        return grid if self.is_cumulative else np.cumsum(grid, axis=1)

    def _added_up(self, column: str | None, *, absent_is_zero: bool) -> Floats:
        """Over the sectors."""
        grids = np.where(self.cells.has_business[..., None], self.cells.grids(column), 0)
        return np.where(self._past, np.nansum(grids, axis=0) if absent_is_zero else grids.sum(axis=0), np.nan)

    def _is_cumulative(self, grid: Floats) -> bool:
        looks = looks_cumulative(grid)
        if (
            form := self._choices.form
            if self.cells.is_wide
            else "cumulative"
            if self._roles.cumulative
            else "incremental"
        ):
            if np.count_nonzero(~np.isnan(grid)) >= _FEWEST_CELLS_TO_DOUBT and looks == (form != "cumulative"):
                text = _(
                    "The amounts look cumulative where they are said to be incremental, or the reverse. Check which "
                    "they are."
                )
                self._reader.notes.append(warning("form-doubtful", text))
            return form == "cumulative"
        if looks is None:
            message = _("The amounts could be cumulative or incremental. Say which (in a study: form under [options]).")
            raise InputError(message)
        text = _("The amounts level off along a row, so they were taken as cumulative. If they are not, say so.")
        if not looks:
            text = _("The amounts often fall along a row, so they were taken as incremental. If they are not, say so.")
        self._reader.notes.append((info if looks else warning)("form-detected", text))
        return looks

    @property
    def _remedy(self) -> str:
        """For a missing cell."""
        if self.is_cumulative:
            return _("Fill it in; 0 is nothing.")
        return _(
            "Fill it in; or if nothing was paid, take absent increments as zero "
            '(in a study: absent_increments = "zero").'
        )

    def _check_for_zeros_in_the_future(self, grid: Floats) -> None:
        origins, width = grid.shape
        later = np.arange(width) >= np.arange(origins, 0, -1)[:, None]
        if self._past.all() and later.any() and not grid[later].any():
            origin, column = np.argwhere(later)[0]
            message = _(
                "The cells still to come hold zeros, from that of {place} on. Clear them: a zero is not unknown."
            )
            raise InputError(message.format(place=self.labels.cell(origin, column)))

    def _check_holes(self, grid: Floats) -> None:
        holes = np.isnan(grid) & self._past
        if not holes.any():
            return
        places = [self.labels.cell(origin, development) for origin, development in np.argwhere(holes)[:6].tolist()]
        on_diagonal = holes[np.arange(len(grid)), self._past.sum(axis=1) - 1]
        if not self.is_cumulative or on_diagonal.any():
            origin = int(on_diagonal.argmax())
            place = self.labels.cell(origin, self._past[origin].sum() - 1) if on_diagonal.any() else places[0]
            message = _("The cell of {place} is missing, so what is paid by then is unknown. {remedy}")
            raise InputError(message.format(place=place, remedy=self._remedy))
        text = _("These cells are empty, and were taken as unknown, with the link ratios next to them: {cells}.")
        shown = "; ".join(places) + (f"… ({formatting.exact(holes.sum())})" if holes.sum() > len(places) else "")
        # Many triangles do not go back to their oldest origins' first years.
        steps_ago = self.ages[:, None] - np.arange(grid.shape[1])
        is_corner = steps_ago[holes].min() > steps_ago[self._past & ~holes].max()
        self._reader.notes.append((info if is_corner else warning)("missing-cells", text.format(cells=shown)))
