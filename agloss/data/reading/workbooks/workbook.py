"""Choosing among a file's sheets."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from agloss.core.work import Work
from agloss.data.parsing import vocabulary
from agloss.data.parsing.vocabulary import mentions
from agloss.data.reading.grid import Grid, TooLarge
from agloss.data.reading.layout import find_layout, heads_a_triangle, likeness_to_claims
from agloss.data.reading.workbooks.worksheet import Worksheet, likeliest_block, sheet_grid
from agloss.data.table.cells import cell_text
from agloss.data.table.table import ReadSettings
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, suggestion, warning
from agloss.text.names import folded, folded_column

# Of their headings, sheets that are alike share this much.
_ALIKE = 0.7
_LIKE_CLAIMS = 2


@dataclass(frozen=True)
class Workbook:
    sheets: tuple[str, ...]
    open_sheet: Callable[[str], Worksheet]
    hidden: frozenset[str] = frozenset()


@dataclass(frozen=True)
class _Impression:
    """What a sheet's first rows say of it."""

    name: str
    is_shown: bool
    likeness: float  # to claims
    score: float
    headings: frozenset[str]  # none for a triangle, which is never stacked

    def is_like(self, other: "_Impression") -> bool:
        shared, either = self.headings & other.headings, self.headings | other.headings
        return self.is_shown and bool(shared) and len(shared) >= _ALIKE * len(either)


def workbook_grids(book: Workbook, settings: ReadSettings, work: Work, most_rows: int | None) -> dict[str, Grid]:
    """Of each sheet that was asked for, or else of the likeliest."""

    def grid_of(name: str, sheet: Worksheet, step: Work) -> Grid:
        grid = sheet_grid(sheet, settings, step, most_rows)
        return replace(grid, found=replace(grid.found, sheet=name), sheets=book.sheets)

    if not book.sheets:
        raise InputError(_("It is empty. Choose a file that has a row for each claim."))
    asked = (settings.sheet,) if isinstance(settings.sheet, str) else settings.sheet
    if not asked and len(book.sheets) > 1:
        name, sheet, alike, notes = _likeliest(book, work)
        grid = grid_of(name, sheet, work)
        return {name: replace(grid, like_sheets=alike, notes=(*notes, *grid.notes))}
    names = list(dict.fromkeys(_spelt(name, book.sheets) for name in asked or book.sheets))
    return {name: grid_of(name, book.open_sheet(name), work.step(at, len(names))) for at, name in enumerate(names)}


def _spelt(name: str, sheets: tuple[str, ...]) -> str:
    alike = [each for each in sheets if each == name] or [each for each in sheets if folded(each) == folded(name)]
    if not alike:
        message = _("It has no sheet {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, sheets)))
    return alike[0]


def _likeliest(book: Workbook, work: Work) -> tuple[str, Worksheet, tuple[str, ...], list[Note]]:
    """The sheet that is long and looks like claims, with the names of all that are like it."""
    seen: list[_Impression] = []
    too_large: dict[str, TooLarge] = {}
    best: tuple[_Impression, Worksheet] | None = None
    for name in book.sheets:
        work.check()
        try:
            sheet = book.open_sheet(name)
        except TooLarge as error:
            too_large[name] = error
            continue
        seen.append(_impression(name, sheet, is_shown=name not in book.hidden))
        if best is None or (seen[-1].is_shown, seen[-1].score) > (best[0].is_shown, best[0].score):
            best = seen[-1], sheet
    if best is None or (too_large and best[0].likeness < _LIKE_CLAIMS):
        raise next(iter(too_large.values()))
    chosen, sheet = best
    text = _("The workbook has several sheets ({sheets}). The claims were read from {sheet}.")
    text = text.format(sheets=listed(map(quoted, book.sheets)), sheet=quoted(chosen.name))
    if too_large:
        text += " " + _("Too large to be examined: {sheets}.").format(sheets=listed(map(quoted, too_large)))
    notes = [info("sheet", text)]
    alike = tuple(each.name for each in seen if each.is_like(chosen))
    if len(alike) < 2:
        return chosen.name, sheet, (), notes
    text = _("Other sheets have the same columns, and were not read: {sheets}. Stack them if they hold claims too.")
    notes.append(
        warning("like-sheets", text.format(sheets=listed(quoted(each) for each in alike if each != chosen.name)))
    )
    return chosen.name, sheet, alike, notes


def _impression(name: str, sheet: Worksheet, *, is_shown: bool) -> _Impression:
    block = likeliest_block(sheet)
    head = sheet.head(block)
    try:
        header = find_layout(head, None).header(head)
    except InputError:
        header = []
    is_triangle = bool(header) and heads_a_triangle(header)
    likeness = _LIKE_CLAIMS if is_triangle else likeness_to_claims(head)
    hint = mentions(name, vocabulary.PAID_WORDS) / 4 - mentions(name, vocabulary.WORKINGS_WORDS) / 2
    # Beside its triangle a sheet of workings has more, and is the less likely for it.
    score = likeness + math.log10(1 + len(block.rows)) + hint - (block != sheet.whole) / 4
    headings = frozenset(() if is_triangle else (folded_column(cell_text(cell)) for cell in header if cell != ""))
    return _Impression(name, is_shown, likeness, score, headings)
