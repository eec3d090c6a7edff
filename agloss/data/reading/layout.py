"""Where the header is, and where the claims begin."""

from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.limits import LONGEST_TRIANGLE
from agloss.data.parsing import vocabulary
from agloss.data.parsing.dates import are_years
from agloss.data.parsing.numbers import is_placeholder
from agloss.data.parsing.vocabulary import mentions
from agloss.data.reading.grid import Row
from agloss.data.table.cells import MAJORITY, Cell, cell_kind, cell_text
from agloss.data.table.column import Kind
from agloss.text.language import _
from agloss.text.messages import InputError

_MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class Layout:
    header_row: int  # from 1; 0 if there is no header
    skipped: int  # rows before the first claim, the header among them

    def titles(self, rows: list[Row]) -> list[Row]:
        return rows[: self.skipped - bool(self.header_row)]

    def header(self, rows: list[Row]) -> Row:
        return rows[self.header_row - 1] if self.header_row else []


def is_comment(cell: Cell) -> bool:
    """Not a spreadsheet's error value, such as #DIV/0!, nor a reference such as #1042."""
    if not isinstance(cell, str) or not cell.startswith("#") or is_placeholder(cell):
        return False
    return not (cell[1:2].isdigit() or (cell.isupper() and cell[-1] in "!?") or set(cell[1:]) == {"#"})


def find_layout(rows: list[Row], header_row: int | None) -> Layout:
    """From the first rows of a file."""
    if not any(map(_width, rows)):
        raise InputError(_("It is empty. Choose a file that has a row for each claim."))
    if header_row is not None:
        if header_row > len(rows):
            message = _(
                "Its header cannot be on row {row}, which is not among its first {rows}. Correct the header row."
            )
            raise InputError(message.format(row=header_row, rows=len(rows)))
        return Layout(header_row, header_row)

    content = [index for index, row in enumerate(rows) if _width(row) and not _is_comment_row(row)]
    if not content:
        raise InputError(_("It holds only comments. Choose a file that has a row for each claim."))
    if (heading := next((index for index in content[:20] if heads_a_triangle(rows[index])), None)) is not None:
        below = [_width(rows[index]) for index in content if index > heading]
        is_named = rows[heading][0] != "" and not any(
            heads_a_triangle(rows[index]) for index in content[:20] if index > heading
        )
        if below and (min(below) < max(below) or is_named) and len(below) <= LONGEST_TRIANGLE + 1:
            return Layout(heading + 1, heading + 1)
    body = [rows[index] for index in content[min(len(content) // 2, _MOST_TITLE_ROWS) :]]
    width = Counter(map(_width, body)).most_common(1)[0][0]
    kinds = _typed_columns(body)
    first_claim = next((index for index in content if _fits(rows[index], kinds)), len(rows))

    def is_header(index: int) -> bool:
        row = rows[index]
        wide = _width(row) >= max(width / 2, 2) or (width <= 2 and len(row) >= width and row[width - 1] != "")
        typed = [cell_kind(row[position]) for position in kinds if position < len(row) and row[position] != ""]
        is_text = typed.count(Kind.TEXT) > len(typed) / 2 or (not kinds and _width(row) > 0)
        # A line such as "Year:, 2031" above the header may pass for a claim; the header's own words then tell.
        early = index < first_claim or (_known_names(row) >= 2 and _known_names(row) >= _width(row) / 2)
        return wide and is_text and early and (index in content or _width(row) == width > 1)

    candidates = list(filter(is_header, range(min(len(rows), content[0] + _MOST_TITLE_ROWS))))
    if not candidates:
        titles_end = next(index for index in content if _width(rows[index]) > 1 or index >= first_claim or width == 1)
        return Layout(0, titles_end)
    if not kinds:
        header = next((index for index in candidates if _width(rows[index]) >= width), candidates[0])
    else:
        before = [index for index in candidates if index < first_claim] or candidates[:1]
        header = max(before, key=lambda index: (min(_width(rows[index]), width), _known_names(rows[index]), index))
    return Layout(header + 1, header + 1)


def heads_a_triangle(row: Row) -> bool:
    """Whether it numbers its columns evenly, after one that has a name or none."""
    numbers = [vocabulary.development_number(cell_text(cell)) for cell in row[1:]]
    run = np.array(list(takewhile(lambda number: number is not None, numbers)), dtype=float)
    is_even = len(run) > 2 and _is_even(np.diff(run))
    is_rest_words = all(cell_kind(cell) in (None, Kind.TEXT) for cell in (row[0], *row[1 + len(run) :]))
    return bool(is_even and is_rest_words and (run[0] <= np.diff(run).max() or are_years(np.floor(run))))


def _is_even(gaps: Floats) -> bool:
    """A part-year ends a run of dates with a short gap, or stands between the ages: 9, 12, 21, 24."""
    if gaps.min() <= 0 or np.ptp(gaps) < 1e-6:
        return bool(gaps.min() > 0)
    ends_short = len(gaps) > 2 and np.ptp(gaps[:-1]) < 1e-6 and gaps[-1] < gaps[0] <= 1
    return bool(ends_short or (len(gaps) > 3 and np.all(gaps[1:] + gaps[:-1] == 12)))


def likeness_to_claims(rows: list[Row]) -> float:
    """Between 0 and 3: how much the first rows of a sheet look like a list of claims."""
    content = [row for row in rows if _width(row)]
    kinds = _typed_columns(content[len(content) // 2 :])
    headed = max((min(_known_names(row), 2) for row in content[:20]), default=0)
    return (bool(kinds) + (Kind.DATE in kinds.values()) + headed / 2) if content else 0.0


def _width(row: Row) -> int:
    return sum(cell != "" for cell in row)


def _is_comment_row(row: Row) -> bool:
    return is_comment(row[0]) and all(cell_kind(cell) in (None, Kind.TEXT) for cell in row[1:])


def _known_names(row: Row) -> int:
    return sum(mentions(cell_text(cell), vocabulary.HEADER_WORDS) for cell in row)


def _typed_columns(rows: list[Row]) -> dict[int, Kind]:
    """The columns that hold numbers or dates."""
    seen: dict[int, Counter[Kind]] = {}
    for row in rows[:200]:
        for position, cell in enumerate(row):
            if kind := cell_kind(cell):
                seen.setdefault(position, Counter())[kind] += 1
    kinds = {}
    for position, counter in seen.items():
        if counter[Kind.TEXT] <= MAJORITY * counter.total():
            kinds[position] = Kind.DATE if counter[Kind.DATE] > counter[Kind.NUMBER] else Kind.NUMBER
    return kinds


def _fits(row: Row, kinds: dict[int, Kind]) -> bool:
    matches = sum(position < len(row) and cell_kind(row[position]) is kind for position, kind in kinds.items())
    return matches > 0 and matches >= min(len(kinds) / 2, _width(row))
