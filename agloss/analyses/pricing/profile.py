"""A risk profile: the premium written in each band of sums insured. It is typed, pasted or read from a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from agloss.analyses.framework.fields import Field, Number
from agloss.analyses.framework.options import given_options, option, parse_options
from agloss.core.insurance.exposure_curves import MOST_C
from agloss.core.work import Work
from agloss.data.claims.risk_profiles import profile_rows
from agloss.data.limits import LARGEST_AMOUNT, MOST_BANDS, SMALLEST_AMOUNT
from agloss.data.reading.reader import read_table
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import InputError

_MONEY, _SOME_MONEY = Number(0, LARGEST_AMOUNT), Number(SMALLEST_AMOUNT, LARGEST_AMOUNT)


class _LossRatio(Number):
    def parse(self, raw: Any) -> float:
        if 0 < (percent := super().parse(raw)) < 2:
            raise InputError(_("Give it in percent, such as 60."))
        return percent


LOSS_RATIO, SWISS_RE_C = _LossRatio(0, 1000), Number(0, MOST_C)


@dataclass(frozen=True)
class Band:
    lower: float | None = option(None, N_("From"), "", _MONEY)
    upper: float | None = option(None, N_("Up to"), "", _SOME_MONEY)
    sum_insured: float | None = option(None, N_("Average\nsum insured"), "", _SOME_MONEY)
    premium: float | None = option(None, N_("Premium"), "", _MONEY)
    c: float | None = option(None, N_("Curve (c)"), "", SWISS_RE_C)
    loss_ratio: float | None = option(None, N_("Loss ratio (%)"), "", LOSS_RATIO)


@dataclass(frozen=True)
class RiskProfile:
    bands: tuple[Band, ...]
    sizes: tuple[float, ...]  # each band's average sum insured, or else its middle

    @property
    def premium(self) -> float:
        return sum(band.premium or 0 for band in self.bands)


class ProfileField(Field):
    def from_study(self, raw: Any, folder: Path) -> Any:
        return profile_rows(read_table(folder / raw), Work()) if isinstance(raw, str | Path) else raw

    def parse(self, raw: Any) -> RiskProfile:
        if not (isinstance(raw, list | tuple) and raw and all(isinstance(row, Mapping) for row in raw)):
            raise InputError(_("Give a list of bands, such as [{sum_insured = 500, premium = 40}], or a file's name."))
        if len(raw) > MOST_BANDS:
            raise InputError(
                _("Give no more bands than the limit of {limit}.").format(limit=formatting.exact(MOST_BANDS))
            )
        bands, sizes, reached = [], [], 0.0
        for number, row in enumerate(raw, start=1):
            place = _("band {number}").format(number=number)
            band = parse_options(Band, row, place)
            try:
                sizes.append(_size(band, reached))
            except InputError as error:
                raise InputError(_("In {place}: {fault}").format(place=place, fault=error)) from None
            bands.append(band)
            reached = band.upper or reached
        profile = RiskProfile(tuple(bands), tuple(sizes))
        if not profile.premium:
            raise InputError(_("No band has any premium. Give each band's."))
        return profile

    def dump(self, value: RiskProfile) -> list[dict[str, Any]]:
        return list(map(given_options, value.bands))

    def text(self, value: RiskProfile | None) -> str:
        if value is None:
            return ""
        text = ngettext(
            "{count} band, with a premium of {premium}", "{count} bands, with a premium of {premium}", len(value.bands)
        )
        return text.format(count=formatting.exact(len(value.bands)), premium=formatting.money(value.premium))


def _size(band: Band, reached: float) -> float:
    """`reached` is the top of the bands before it."""
    lower = reached if band.lower is None else band.lower
    if band.premium is None:
        raise InputError(_("It has no premium. Give one; 0 will do."))
    # A band often starts at the very amount at which the last one ended, or one unit above.
    if (band.upper or np.inf) <= reached or lower < reached * (1 - 1e-12):
        message = _("It lies below {amount}, where the band before it ends. List the bands in rising order.")
        raise InputError(message.format(amount=formatting.exact(reached)))
    if (band.upper or np.inf) < lower:
        raise InputError(_("It ends below its start. Correct one of them."))
    if band.sum_insured is None:
        if band.upper is None:
            raise InputError(_("It has no size. Give its average sum insured, or where it ends."))
        return (lower + band.upper) / 2
    has_bounds = band.lower is not None or band.upper is not None
    if has_bounds and not lower <= band.sum_insured <= (band.upper or np.inf):
        message = _("Its sum insured of {amount} lies outside it. Give the average of its risks, not their total.")
        raise InputError(message.format(amount=formatting.exact(band.sum_insured)))
    return band.sum_insured
