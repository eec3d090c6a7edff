"""How far a history's developed claims may be from what they will really cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats


@dataclass(frozen=True)
class DevelopmentError:
    """In simulated run-offs, the logarithm of the ultimate over its expected value. Sectors share the run-offs."""

    of_average: Floats  # of the whole history
    of_level: Floats  # with more weight on the latest years

    def draw(self, rng: np.random.Generator, rows: int) -> Floats:
        """Multiples of the history's average."""
        return np.exp(rng.normal(0, self.of_average.std(), rows))


def level_variance(errors: Sequence[DevelopmentError | None], shares: Floats) -> float:
    """Of the level of sectors that have these shares in a whole."""
    parts = [share * error.of_level for error, share in zip(errors, shares, strict=True) if error]
    return float(np.var(np.sum(parts, axis=0))) if parts else 0.0
