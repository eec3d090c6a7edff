"""From payments net of a deductible back to the whole loss."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.text.language import _


@dataclass(frozen=True)
class Gross:
    amounts: Floats
    limits: Floats
    basis: str  # what the limit was taken to cap, in words


def before_deductible(payments: Floats, deductibles: Floats, limits: Floats) -> Gross:
    """Policies differ: a limit caps either the payment or the loss. Losses that stop exactly on it show which."""
    amounts = payments + deductibles
    at_limit = np.isclose(amounts, limits, rtol=1e-12, atol=0)
    if at_limit.any() and not ((amounts > limits) & ~at_limit).any():
        basis = _("Payment plus deductible stops at the limit, so the limit was taken to apply to the whole loss.")
        return Gross(np.where(at_limit, limits, amounts), limits, basis)
    return Gross(amounts, limits + deductibles, _("The limit was taken to apply to the payment, after the deductible."))
