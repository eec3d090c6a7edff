"""Every check on a book, with a verdict that allows for their number and for the size of each effect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from agloss.core.checks import amounts
from agloss.core.checks.check import Assumption, Check
from agloss.core.checks.rate import Counts
from agloss.core.checks.sectors import shared_dates
from agloss.core.checks.truncation import truncation
from agloss.core.model.loss_model import LossModel
from agloss.core.model.sector import SectorModel
from agloss.core.work import Stream, Work, generator

# The chance that a sound history fails any check, shared equally among them.
FALSE_ALARMS = 0.05
FOLLOWED_BY_OUTLOOK = (
    Assumption.RATE,
    Assumption.DISPERSION,
    Assumption.AMOUNTS,
    Assumption.GAP_SEQUENCE,
    Assumption.AMOUNT_SEQUENCE,
)


class Verdict(StrEnum):
    HOLDS = "holds"
    SMALL = "small"  # a real departure, but too small to matter
    ALLOWED_FOR = "allowed-for"
    FAILS = "fails"


@dataclass(frozen=True)
class Judged:
    sector: int | None
    check: Check
    verdict: Verdict


def examine(book: LossModel, next_start: float, seed: int, work: Work) -> list[Judged]:
    """Every check of the model's assumptions, for each sector and the whole, with its verdict."""
    sectors = book.sectors
    scores = work.map(amounts.scores_of, sectors)

    def of_sector(index: int) -> list[Check]:
        sector = sectors[index]
        return [
            *_over_time([sector], [scores[index]], next_start),
            *truncation(sector),
            *amounts.sequences(sector, generator(seed, Stream.CHECKS, index)),
        ]

    by_sector: dict[int | None, list[Check]] = dict(enumerate(work.map(of_sector, range(len(sectors)))))
    if len(sectors) > 1:
        histories = [sector.data.history for sector in sectors]
        by_sector = {None: [*_over_time(sectors, scores, next_start), *shared_dates(histories)]} | by_sector
    level = FALSE_ALARMS / max(sum(map(len, by_sector.values())), 1)
    return [Judged(sector, check, _verdict(check, level, book)) for sector, own in by_sector.items() for check in own]


def _over_time(sectors: Sequence[SectorModel], scores: Sequence[amounts.Scores], next_start: float) -> Iterator[Check]:
    histories = [sector.data.history for sector in sectors]
    counts = Counts(histories, sectors[0].data.horizon, next_start, _dispersion(sectors))
    yield from counts.checks(with_spread=len(sectors) == 1)
    yield from amounts.trend(scores, counts.tally(counts.stretch).edges, counts.tally(counts.shown).edges, counts.year)


def _dispersion(sectors: Sequence[SectorModel]) -> float:
    """Variance over mean of the recorded count, by the model. It is never taken as under a Poisson count's."""
    means = [sector.expected_claims * sector.recorded_share for sector in sectors]
    variance = sum(mean * sector.recorded_dispersion for mean, sector in zip(means, sectors, strict=True))
    return max(variance / sum(means), 1.0)


def _verdict(check: Check, level: float, book: LossModel) -> Verdict:
    if not check.p_value < level:
        return Verdict.HOLDS
    if not check.is_large:
        return Verdict.SMALL
    by_outlook = not book.outlook.is_stationary and check.assumption in FOLLOWED_BY_OUTLOOK
    by_events = not book.dependence.is_independent and check.assumption is Assumption.SECTORS
    return Verdict.ALLOWED_FOR if by_outlook or by_events else Verdict.FAILS
