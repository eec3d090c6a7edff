"""Several sheets or files of like claims as one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from agloss.core.work import Work
from agloss.data.reading.grid import Grid, GridColumn, check_size, row_numbers, untyped
from agloss.data.table.cells import RawColumn, cell_text
from agloss.data.table.table import unique_name
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, warning
from agloss.text.names import folded_column


def stacked(parts: Mapping[str, Grid], source_heading: str, work: Work) -> Grid:
    """Each part holds only claims, under unique names. Columns are matched by name, and a last one names the part."""
    columns = {part: _by_name(grid) for part, grid in parts.items()}
    names: dict[str, str] = {}
    for part, grid in parts.items():
        if names and len(names.keys() & columns[part].keys()) < min(len(names), len(columns[part])) / 2:
            message = _(
                "{part} has other columns than {first}, so they cannot be stacked. Give them the same headings."
            )
            raise InputError(message.format(part=quoted(part), first=quoted(next(iter(parts)))))
        names |= {
            key: cell_text(cell) for key, cell in zip(columns[part], grid.header, strict=True) if key not in names
        }
    sizes = list(map(len, parts.values()))
    check_size(sum(sizes), len(names) + 1)

    def joined(key: str) -> GridColumn:
        own = [untyped(columns[part][key]) if key in columns[part] else _blank(len(parts[part])) for part in parts]
        return RawColumn.joined(own, work)

    source = RawColumn(np.repeat(np.arange(len(parts), dtype=np.int32), sizes), list(parts))
    first = next(iter(parts.values()))
    return replace(
        first,
        header=[*names.values(), unique_name(source_heading, list(names.values()))],
        columns=[*map(joined, names), source],
        row_numbers=row_numbers(2, sum(sizes)),
        notes=tuple(_notes(parts, names, columns)),
    )


def _by_name(grid: Grid) -> dict[str, GridColumn]:
    keys: list[str] = []
    for cell in grid.header:
        keys.append(unique_name(folded_column(cell_text(cell)), keys))
    return dict(zip(keys, grid.columns, strict=True))


def _blank(rows: int) -> RawColumn:
    return RawColumn(np.zeros(rows, dtype=np.int32), [""])


def _notes(parts: Mapping[str, Grid], names: dict[str, str], columns: dict[str, dict[str, GridColumn]]) -> list[Note]:
    sizes = [f"{quoted(part)} ({formatting.exact(len(grid))})" for part, grid in parts.items()]
    notes = [
        info("stacked", _("These were stacked, and their rows numbered anew: {parts}.").format(parts=listed(sizes)))
    ]
    for part, grid in parts.items():
        if lacking := [quoted(name) for key, name in names.items() if key not in columns[part]]:
            text = _("{part} lacks columns that others have, so its rows are empty there: {columns}.")
            notes.append(warning("columns-differ", text.format(part=quoted(part), columns=listed(lacking))))
        notes += [replace(note, text=f"{quoted(part)}: {note.text}") for note in grid.notes]
    return notes
