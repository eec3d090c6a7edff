"""The sectors that a column names."""

import re
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.limits import MOST_SECTORS
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, suggestion
from agloss.text.names import folded

# The same in every language, since studies and results name sectors by it.
NO_SECTOR = "(none)"
# Spellings that differ only in case or spacing are allowed for before a column is refused.
_MOST_SPELLINGS = 20 * MOST_SECTORS
# Padded for sorting, so that branch 2 comes before branch 10.
_DIGITS = re.compile(r"[0-9]+")


@dataclass(frozen=True)
class Sectors:
    names: tuple[str, ...]  # in alphabetical order, so that the order of the rows never changes a result
    of_row: Integers  # −1 where the cell is empty
    notes: tuple[Note, ...]

    def position(self, name: str) -> int:
        keys = [folded(each) for each in self.names]
        if folded(name) not in keys:
            message = _("There is no sector {name} in the data. {suggestion}")
            raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, self.names)))
        return keys.index(folded(name))


def alphabetically(name: str) -> tuple[str, str]:
    """What sectors are sorted by."""
    key = folded(name)
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), key), key


def claim_sectors(column: Column) -> Sectors:
    """Claims with no sector still cost money, so they make a last one."""
    sectors = find_sectors(column)
    if sectors.of_row.min(initial=0) >= 0:
        return sectors
    names = tuple(dict.fromkeys([*sectors.names, NO_SECTOR]))
    return replace(
        sectors, names=names, of_row=np.where(sectors.of_row < 0, np.int16(names.index(NO_SECTOR)), sectors.of_row)
    )


def find_sectors(column: Column) -> Sectors:
    """Names that differ only in case or spacing are one sector, under its commonest spelling."""
    if len(as_raw(column.take(slice(100_000))).distinct) > _MOST_SPELLINGS:
        raise _too_many(column)
    raw = as_raw(column)
    if len(raw.distinct) > _MOST_SPELLINGS:
        raise _too_many(column)
    texts = [cell_text(cell) for cell in raw.distinct]
    frequency = np.bincount(raw.codes, minlength=len(texts))
    spellings: dict[str, list[str]] = {}
    for code in sorted(np.flatnonzero(frequency), key=lambda code: (-frequency[code], texts[code])):
        known = spellings.setdefault(folded(texts[code]), [])
        if texts[code] not in known:
            known.append(texts[code])
    spellings.pop("", None)
    if len(spellings) > MOST_SECTORS:
        raise _too_many(column)

    keys = sorted(spellings, key=alphabetically)
    position = {key: index for index, key in enumerate(keys)}
    of_code = np.array([position.get(folded(text), -1) for text in texts], dtype=np.int16)
    merged = [" = ".join(f"“{name}”" for name in spellings[key][:4]) for key in keys if len(spellings[key]) > 1]
    text = _("Sector names that differ only in case or spacing were taken as one: {names}.")
    notes = (info("sectors-merged", text.format(names=listed(merged))),) if merged else ()
    return Sectors(tuple(spellings[key][0] for key in keys), of_code[raw.codes], notes)


def _too_many(column: Column) -> InputError:
    message = _(
        "Column {column} has more different values than the limit of {limit} sectors. "
        "Choose a column that groups the claims, not one that identifies them."
    )
    return InputError(message.format(column=quoted(column.name), limit=formatting.exact(MOST_SECTORS)))
