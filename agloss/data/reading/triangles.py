"""Finding a run-off triangle among whatever else a sheet holds, and which way round it lies."""

import numpy as np

from agloss.data.parsing import vocabulary
from agloss.data.parsing.dates import are_years
from agloss.data.parsing.vocabulary import mentions
from agloss.data.reading.grid import Row
from agloss.data.reading.layout import heads_a_triangle
from agloss.data.table.cells import cell_kind, cell_text
from agloss.data.table.column import Kind

_FEWEST_ORIGINS = 3


def find_triangles(rows: list[Row]) -> list[range]:
    """The rows of each, with its title, the likeliest to be of payments first. None if one is all that there is."""
    found: list[range] = []
    for index, row in enumerate(rows):
        if row and not (found and index < found[-1].stop) and heads_a_triangle(row):
            body = _body(rows, index)
            if len(body) >= _FEWEST_ORIGINS and (found or _width(rows[body[-1]]) < _width(rows[body[0]])):
                is_titled = index > (found[-1].stop if found else 0) and _width(rows[index - 1]) == 1
                found.append(range(index - is_titled, body[-1] + 1))
    if not found or not any(map(_width, rows[found[0].stop :])):
        return []

    def rank(block: range) -> tuple[bool, bool]:
        title = cell_text(rows[block.start][0])
        return mentions(title, vocabulary.COUNT_WORDS | vocabulary.RATE_WORDS), not mentions(
            title, vocabulary.PAID_WORDS
        )

    return sorted(found, key=rank)


def has_origins_across(rows: list[Row]) -> bool:
    """Whether years head the columns, and each column is one origin's run of developments or calendar years."""
    top = next((index for index, row in enumerate(rows[:20]) if row and heads_a_triangle(row)), None)
    if top is None:
        return False
    across = np.array([vocabulary.development_number(cell_text(cell)) for cell in rows[top][1:]], dtype=float)
    body = [row for row in rows[top + 1 :] if vocabulary.development_number(cell_text(row[0])) is not None]
    if len(body) < _FEWEST_ORIGINS or not are_years(np.floor(across)):
        return False
    down = np.array([vocabulary.development_number(cell_text(row[0])) for row in body], dtype=float)
    filled = np.array([[cell_kind(cell) is Kind.NUMBER for cell in row[1:]] for row in body])[:, ~np.isnan(across)]
    if are_years(np.floor(down)):
        lag = down[:, None] - across[~np.isnan(across)]
        return bool(filled[lag > 0].any() and not filled[lag < 0].any())
    return bool(filled[:, 0].all() and filled[0].all() and not filled[-1, -1])


def _body(rows: list[Row], heading: int) -> list[int]:
    """Up to the next heading, or to a gap after which the origins do not go on."""
    body: list[int] = []
    for index in range(heading + 1, len(rows)):
        row = rows[index]
        if not _width(row):
            continue
        is_apart = bool(body) and index > body[-1] + 1
        is_unlike = bool(body) and cell_kind(row[0]) is not cell_kind(rows[body[-1]][0])
        has_numbers = any(cell_kind(cell) is Kind.NUMBER for cell in row[1:])
        if row[1:] == rows[heading][1:] or ((is_apart or is_unlike) and not has_numbers) or (is_apart and is_unlike):
            break
        body.append(index)
    return body


def _width(row: Row) -> int:
    return sum(cell != "" for cell in row)
