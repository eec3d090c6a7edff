"""What every analysis of amounts says about its samples."""

from collections.abc import Iterator

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.core.estimation.estimate import Estimate, FittedSample
from agloss.core.estimation.sample import Sample
from agloss.data.claims.claims import SectorClaims
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, quoted


def check_not_all_censored(sector: SectorClaims) -> None:
    sample = sector.sample
    if sample.right_censored.all() or sample.left_censored.all():
        place = _("of sector {name}").format(name=quoted(sector.name)) if sector.name else _("in the file")
        message = _(
            "Every claim {place} is censored, so there is no exact amount to estimate from. "
            "Check the limit and the censoring marks, or add claims whose amount is known."
        )
        raise InputError(message.format(place=place))


def coverage_notes(estimate: Estimate) -> Iterator[Note]:
    """Truncation hides what lies beyond it altogether, and no correction brings that back."""
    if estimate.floor > 0:
        text = _("The results cover only claims above {amount}: smaller ones never reach the file.")
        yield info("truncated-below", text.format(amount=formatting.exact(estimate.floor)))
    if np.isfinite(estimate.ceiling):
        text = _("The results cover only claims up to {amount}: larger ones never reach the file.")
        yield info("truncated-above", text.format(amount=formatting.exact(estimate.ceiling)))


def pooling_notes(whole: SectorClaims, sectors: int) -> Iterator[Note]:
    if sectors > 1 and not whole.sample.is_plain:
        text = _(
            "The figures for all sectors correct the pooled claims as one sample. Where sectors differ both in their "
            "claims and in their limits or deductibles, each sector's own figures are the sounder."
        )
        yield info("pooled", text)


def linked_rows(claims: SectorClaims, sample: Sample, fitted: FittedSample) -> Integers:
    """Those that the estimate uses: truncation may cut the smallest or the largest off from the rest."""
    return claims.rows[is_linked(sample, fitted)]


def is_linked(sample: Sample, fitted: FittedSample) -> Flags:
    is_within = (sample.values >= fitted.sample.values.min()) & (sample.values <= fitted.sample.values.max())
    return is_within | fitted.kept.all()
