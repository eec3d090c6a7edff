"""Round amounts, for terms that were left open."""

import math
from collections.abc import Sequence

import numpy as np

from agloss.core.model.loss_model import LossModel

_LEVELS = 1 - np.geomspace(0.9, 1e-9, 300)


def round_amount(amount: float) -> float:
    """The nearest that starts with 1, 2, 3 or 5."""
    power = 10.0 ** math.floor(math.log10(amount))
    multiple = min((1, 2, 3, 5, 10), key=lambda each: abs(math.log(each * power / amount)))
    return float(f"{multiple * power:.1g}")


def truncation_point(book: LossModel) -> float:
    """The highest, below which the file cannot price a deductible."""
    return max(sector.fitted.estimate.floor for sector in book.sectors)


def amounts_passed(book: LossModel, claims: Sequence[float]) -> list[float]:
    """The amounts that so many claims in a period pass."""
    distributions = [sector.amounts.distribution for sector in book.sectors]
    amounts = np.unique([each.quantile(_LEVELS)[0] for each in distributions])
    passing = np.array([sector.expected_claims for sector in book.sectors]) @ [
        1 - each.cdf(amounts) for each in distributions
    ]
    return [float(amounts[np.count_nonzero(passing[:-1] > count)]) for count in claims]
