"""What the core wants the user to know, as codes with numbers. `analyses` words them."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto


class Code(Enum):
    COLLAPSE_CONDITIONED = auto()
    COLLAPSE_PADDED = auto()
    TAIL_CENSORED = auto()
    BOTTOM_CENSORED = auto()
    NOT_CONVERGED = auto()
    HEAVY_WEIGHT = auto()
    DOMINANT_CLAIMS = auto()
    POSSIBLE_LIMIT = auto()
    BANDWIDTH_FALLBACK = auto()
    NOT_SMOOTHED = auto()
    HEAVY_TAIL = auto()
    FEW_CLAIMS = auto()
    FEW_GAPS = auto()
    FEW_PERIODS = auto()
    QUIET_STRETCH = auto()
    COUNT_MATCHED = auto()
    COUNT_MATCHED_POORLY = auto()
    TAIL_TOO_FEW = auto()
    TAIL_NOT_CONVERGED = auto()
    NO_TAIL = auto()
    TAIL_VERY_HEAVY = auto()
    TAIL_FEW = auto()
    TAIL_REJECTED = auto()
    CLAIMS_OVER_MAXIMUM = auto()
    NEGATIVE_CLAIMS = auto()


@dataclass(frozen=True)
class Finding:
    code: Code
    numbers: Mapping[str, float]


def finding(code: Code, **numbers: float) -> Finding:
    """A finding with the numbers that its wording needs."""
    return Finding(code, {name: float(value) for name, value in numbers.items()})
