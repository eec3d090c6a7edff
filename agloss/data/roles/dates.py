"""Which column says when each claim occurred, and which when it was reported or settled."""

from enum import IntEnum

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.parsing import vocabulary as known
from agloss.data.roles.profiles import ENOUGH_ROWS, Profile
from agloss.data.table.cells import Conventions, converted, names_fiscal_years
from agloss.data.table.column import Kind

_NEARLY_ALL = 0.9
_MOST_OFFERED = 6
# A later date gets its role only if it costs next to no claims.
_MOST_UNUSABLE = 0.01


class Stage(IntEnum):
    """What a date marks, the nearest to the occurrence last."""

    OTHER = 0
    SETTLED = 1
    REPORTED = 2
    UNSAID = 3
    OCCURRED = 4


def stage_of(column: Profile) -> Stage:
    for stage, vocabularies in (
        (Stage.OTHER, [known.OTHER_DATE_WORDS - {"trans", "transaction", "vehicle", "auto"}]),
        (Stage.SETTLED, [known.SETTLEMENT_WORDS, known.PAYMENT_DATE_WORDS]),
        (Stage.REPORTED, [known.FILING_WORDS]),
        (Stage.OCCURRED, [known.OCCURRENCE_WORDS]),
        (Stage.OTHER, [known.OTHER_DATE_WORDS - {"trans", "transaction"}]),
        (Stage.SETTLED, [known.OTHER_DATE_WORDS]),
    ):
        if column.says(*vocabularies):
            return stage
    return Stage.UNSAID


def plausible_times(columns: list[Profile]) -> tuple[list[Profile], bool]:
    """The likeliest first, and whether it is sure enough to go unasked."""
    dated = [each for each in columns if each.filled_share and (each.kind is Kind.DATE or _names_years(each))]
    # One date on every row is that of the extract.
    dated = [each for each in dated if len(each.group_sizes) > 1] or dated
    if not dated:
        others = [each for each in columns if _may_be_times(each)]
        return others[:_MOST_OFFERED], len(others) == 1
    dated.sort(key=lambda each: (stage_of(each), each.kind is Kind.DATE, round(each.filled_share, 1)), reverse=True)
    # A date is better than the year that it falls in.
    best = next((each for each in dated if _dates_the_years(each, dated[0])), dated[0])
    others = [each for each in dated if each is not best]
    is_sure = stage_of(best) is not Stage.OTHER and not any(_rivals(each, best) for each in others)
    return [best, *others][:_MOST_OFFERED], is_sure


def later_date(columns: list[Profile], time: Profile, stage: Stage) -> Profile | None:
    """The one column of reports, or of settlements, which may be empty for an open claim."""
    vocabulary = known.REPORT_WORDS if stage is Stage.REPORTED else known.SETTLEMENT_WORDS
    if time.kind is not Kind.DATE or stage_of(time) <= stage:
        return None
    for column in columns:
        if column.kind is Kind.DATE and column.filled_share and stage_of(column) is stage and column.says(vocabulary):
            lacking = ~column.sample.has_value if stage is Stage.REPORTED else column.sample.unreadable
            if np.mean(lacking | (_days(column) < _days(time))) <= _MOST_UNUSABLE:
                return column
    return None


def _names_years(column: Profile) -> bool:
    if column.kind is Kind.TEXT:
        return names_fiscal_years(column.sample)
    is_other = column.says(known.AMOUNT_WORDS, known.IDENTIFIER_WORDS, known.DEDUCTIBLE_WORDS, known.LIMIT_WORDS)
    is_named = column.says(known.TIME_WORDS) or not (is_other or column.says(known.MONEY_WORDS))
    return column.holds_years and is_named


def _may_be_times(column: Profile) -> bool:
    """Dates that could not be read, or times as plain numbers; but not a month or a day without its year."""
    if column.kind is Kind.TEXT:
        return column.says(known.DATE_WORDS - {"data"})
    is_money = column.says(known.AMOUNT_WORDS, known.PAID_WORDS, known.INCURRED_WORDS)
    if not column.says(known.TIME_WORDS) or is_money or stage_of(column) < Stage.UNSAID or not column.filled_share:
        return False
    is_part_of_a_date = column.holds_whole_numbers and len(column.known) >= ENOUGH_ROWS and column.known.max() <= 31
    return not (is_part_of_a_date and not column.says(known.YEAR_WORDS, frozenset(["time", "period"])))


def _days(column: Profile) -> Floats:
    return np.where(column.sample.has_value, column.sample.values.astype("datetime64[D]").astype(float), np.nan)


def _years(column: Profile) -> Floats:
    if column.kind is Kind.DATE:
        return np.where(
            column.sample.has_value, column.sample.values.astype("datetime64[Y]").astype(float) + 1970, np.nan
        )
    return converted(column.sample, Kind.NUMBER, Conventions()).values


def _share(holds: Floats, known_in: Floats) -> float:
    """Of the rows on which both columns have a value."""
    return float(holds[~np.isnan(known_in)].mean()) if not np.isnan(known_in).all() else 0.0


def _dates_the_years(column: Profile, years: Profile) -> bool:
    if (
        column.kind is not Kind.DATE
        or years.kind is Kind.DATE
        or column.filled_share < _NEARLY_ALL * years.filled_share
    ):
        return False
    if stage_of(column) is Stage.OTHER or (stage_of(years) is Stage.OCCURRED and stage_of(column) < Stage.UNSAID):
        return False
    apart = _years(column) - _years(years)
    # A fiscal year takes in a part of the calendar year before or after.
    return max(_share(np.isin(apart, (0, shift)).astype(float), apart) for shift in (-1, 1)) >= _NEARLY_ALL


def _rivals(other: Profile, best: Profile) -> bool:
    """Whether a user might well mean the other column."""
    if stage_of(other) is Stage.OTHER:
        return False
    if best.filled_share < 0.8 * other.filled_share:
        return True
    if other.kind is not Kind.DATE:
        is_as_near = stage_of(other) >= stage_of(best) and (
            best.kind is not Kind.DATE or stage_of(best) < Stage.OCCURRED
        )
        return is_as_near and not _dates_the_years(best, other) and not np.array_equal(_years(other), _years(best))
    if best.kind is not Kind.DATE:
        return stage_of(best) is Stage.UNSAID or stage_of(other) >= Stage.UNSAID
    later_by = _days(other) - _days(best)
    if _share((np.abs(later_by) <= 1).astype(float), later_by) >= _NEARLY_ALL:
        return False
    # Nothing happens to a claim before it occurs.
    is_later = _share((later_by >= 0).astype(float), later_by) >= _NEARLY_ALL
    return stage_of(other) is stage_of(best) or (stage_of(best) is not Stage.OCCURRED and not is_later)
