"""Transformations that make a new sector column."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.fields import SectorRenaming
from agloss.analyses.framework.options import option
from agloss.analyses.transforms.transform import NameOnly, Sheet, Transform, name_option
from agloss.core.arrays import Floats
from agloss.data.claims.sectors import Sectors, find_sectors
from agloss.data.editing.edits import Change
from agloss.data.roles.roles import Role
from agloss.data.table.column import Column, Texts, number_text
from agloss.text.language import N_, _
from agloss.text.messages import InputError

# Between the name of a sector and that of a part of it.
PART_OF = " · "
_FEWEST_IN_BAND = 50
_MOST_BANDS = 6


@dataclass(frozen=True)
class RecodeOptions:
    renamed: Mapping[str, str] | None = option(
        None, N_("Sectors"), N_("Give two sectors the same new name to join them."), SectorRenaming()
    )
    name: str | None = name_option()


def recode_sectors(sheet: Sheet, options: RecodeOptions) -> Change:
    if not sheet.roles.sector:
        raise InputError(_("First say which column is the sector, beside the sheet."))
    if not options.renamed:
        raise InputError(_("Type a new name for at least one sector."))
    sectors = find_sectors(sheet.column(sheet.roles.sector))
    words = ["", *(options.renamed.get(name, name) for name in sectors.names)]
    name = options.name or _("{column} (recoded)").format(column=sheet.roles.sector)
    column = Column.of_texts(name, Texts(sectors.of_row.astype(np.int32) + 1, words))
    return sheet.adding(_("Recode sectors"), {Role.SECTOR: column})


def split_by_deductible(sheet: Sheet, options: NameOnly) -> Change:
    roles = sheet.roles
    if not isinstance(roles.truncated_below, str):
        raise InputError(_("First say which column holds the deductible, beside the sheet."))
    deductibles = np.nan_to_num(sheet.bound(Role.TRUNCATED_BELOW, 0))
    # Bands are sized by the claims that can be used.
    amounts = sheet.column(roles.amount).values if roles.amount and not roles.net_of_deductible else deductibles
    usable = ~(amounts < deductibles)
    sectors = Sectors(("",), np.zeros(len(deductibles), dtype=int), ())
    if roles.sector:
        sectors = find_sectors(sheet.column(roles.sector))
    codes, words = np.zeros(len(deductibles), dtype=np.int32), [""]
    for index, name in enumerate(sectors.names):
        rows = np.flatnonzero(sectors.of_row == index)
        starts = _band_starts(deductibles[rows[usable[rows]]])
        band = np.searchsorted(starts[1:], deductibles[rows], side="right")
        codes[rows] = len(words) + band
        for position in range(len(starts)):
            own = deductibles[rows[band == position]]
            ends = dict.fromkeys(map(number_text, (own.min(), own.max())))
            words.append(PART_OF.join(filter(None, [name, _("deductible {amounts}").format(amounts="–".join(ends))])))
    column = Column.of_texts(options.name or _("sector by deductible"), Texts(codes, words))
    message = _("Each new sector's results cover only the claims above its own lowest deductible.")
    return sheet.adding(_("Split sectors by deductible"), {Role.SECTOR: column}, message)


def _band_starts(deductibles: Floats) -> Floats:
    """Neighbouring deductibles are joined until each band has enough claims."""
    values, counts = np.unique(deductibles, return_counts=True)
    enough = max(_FEWEST_IN_BAND, len(deductibles) // (2 * _MOST_BANDS))
    through = np.cumsum(counts)
    starts, taken = [0.0], 0
    while len(starts) < _MOST_BANDS:
        last = np.searchsorted(through, taken + enough)
        if last >= len(values) or len(deductibles) - through[last] < enough:
            break
        starts.append(values[last + 1])
        taken = through[last]
    return np.array(starts)


TRANSFORMS = (
    Transform(
        "recode", N_("Recode sectors"), N_("Renames or joins sectors, in a new column."), RecodeOptions, recode_sectors
    ),
    Transform(
        "split-by-deductible",
        N_("Split sectors by deductible"),
        N_("Makes a sector of each deductible, or band of them, for books where larger risks choose larger ones."),
        NameOnly,
        split_by_deductible,
    ),
)
