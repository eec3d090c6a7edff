"""Which column holds what each claim cost."""

from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from agloss.core.arrays import Floats
from agloss.data.limits import LARGEST_AMOUNT
from agloss.data.parsing import vocabulary as known
from agloss.data.roles.profiles import ENOUGH_ROWS, Profile
from agloss.data.table.column import Kind

# A relation between columns holds if it does on this share of the rows: a few are always keyed wrongly.
_NEARLY_ALL = 0.95
_MOST_COMPARED = 30
_ROWS_COMPARED = 500
_MOST_OFFERED = 6
_CLEAR_MONEY = (known.INCURRED_WORDS, known.PAID_WORDS, known.AMOUNT_WORDS, known.CURRENCY_WORDS)


class Standing(IntEnum):
    """How likely a column is to be the cost, the likeliest last."""

    NO_MONEY = 0
    OTHER_MONEY = 1  # a premium, a sum insured, a limit
    PART = 2  # a reserve, an expense, a recovery
    UNKNOWN = 3
    VAGUE = 4  # “value”, “claim”, “total”
    CLAIMED = 5
    COST = 6
    PAID = 7
    INCURRED = 8


@dataclass(frozen=True)
class _Candidate:
    column: Profile
    standing: Standing
    values: Floats  # 0 where there is none
    is_sum: bool = False  # of other columns

    @property
    def is_total(self) -> bool:
        return self.column.says(known.TOTAL_WORDS)

    @property
    def rank(self) -> tuple[Standing, bool, bool, bool, int]:
        is_ultimate = self.column.says(known.ULTIMATE_WORDS)
        claims = int(np.count_nonzero(self.values))
        return self.standing, is_ultimate, self.is_total, _varies_like_money(self.column), claims


def plausible_amounts(columns: list[Profile]) -> tuple[list[Profile], bool]:
    """The likeliest first, and whether it is sure enough to go unasked."""
    numbers = [each for each in columns if each.kind is Kind.NUMBER]
    named_text = [each for each in columns if each.kind is Kind.TEXT and _is_money_as_text(each)]
    candidates = [_Candidate(each, _standing(each), _values(each)) for each in numbers]
    candidates = [each for each in candidates if each.values.any()] or candidates
    candidates = _with_sums_first(sorted(candidates, key=lambda each: each.rank, reverse=True))
    if not candidates:
        return named_text, len(named_text) == 1
    best, *others = candidates
    if named_text and best.standing < Standing.COST:
        return [*named_text, *(each.column for each in candidates)][:_MOST_OFFERED], False
    if best.standing <= Standing.PART:
        return [each.column for each in candidates[:_MOST_OFFERED]], False
    rivals = [each.column for each in others if _rivals(each, best)]
    is_sure = not rivals and (best.standing > Standing.UNKNOWN or not others or _varies_like_money(best.column))
    if not is_sure:
        rivals += [each.column for each in others if each.standing > Standing.OTHER_MONEY and each.column not in rivals]
    return [best.column, *rivals][:_MOST_OFFERED], is_sure


def _standing(column: Profile) -> Standing:
    if _is_no_money(column):
        return Standing.NO_MONEY
    if _is_other_money(column):
        return Standing.OTHER_MONEY
    is_net = column.says(known.NET_WORDS, known.GROSS_WORDS)
    # “Loss and expense” or “net of recoveries” is the whole, though it names a part.
    names_the_loss = column.says(known.LOSS_WORDS - {"cost", "costs"}, frozenset(["indemnity"]))
    is_whole = (is_net and "of" in column.words) or (names_the_loss and "and" in column.words)
    if column.says(known.PART_WORDS) and not is_whole:
        return Standing.PART
    if column.says(known.CLAIMED_WORDS - {"original"}) or ("original" in column.words and "estimate" in column.words):
        return Standing.CLAIMED
    for standing, vocabularies in (
        (Standing.INCURRED, [known.INCURRED_WORDS]),
        (Standing.PAID, [known.PAID_WORDS]),
        (Standing.COST, [known.AMOUNT_WORDS, known.LOSS_WORDS]),
        (Standing.VAGUE, [known.VAGUE_MONEY_WORDS, known.TOTAL_WORDS, known.CURRENCY_WORDS]),
    ):
        if column.says(*vocabularies):
            return Standing.UNKNOWN if _holds_small_counts(column) else standing
    return Standing.NO_MONEY if _holds_small_counts(column) and not _varies_like_money(column) else Standing.UNKNOWN


def _is_no_money(column: Profile) -> bool:
    is_named_money = column.says(*_CLEAR_MONEY, known.LOSS_WORDS)
    has_cents = not column.holds_whole_numbers
    if column.says(known.DURATION_WORDS, known.MEASURE_WORDS, known.RATE_WORDS, known.COUNT_WORDS - {"number"}):
        return not (column.says(known.CURRENCY_WORDS) and not column.says(known.RATE_WORDS))
    if column.says(known.IDENTIFIER_WORDS):
        return not (is_named_money and has_cents)
    if column.says(known.TIME_WORDS):
        return (
            not is_named_money or column.holds_years or (not has_cents and np.abs(column.known).max(initial=0) <= 366)
        )
    if len(column.known) < ENOUGH_ROWS:
        return not is_named_money and (column.holds_years or _counts_rows(column))
    return column.is_flag or column.holds_years or (not column.says(*_CLEAR_MONEY) and _looks_like_codes(column))


def _is_other_money(column: Profile) -> bool:
    if column.says(known.PREMIUM_WORDS):
        return True
    if column.says(known.DEDUCTIBLE_WORDS, known.LIMIT_WORDS, known.TRUNCATION_WORDS):
        return not column.says(known.NET_WORDS, known.GROSS_WORDS)
    is_loss = column.says(known.INCURRED_WORDS, known.PAID_WORDS, known.LOSS_WORDS, frozenset(["claim", "claims"]))
    return column.says(known.EXPOSURE_WORDS, known.POLICY_WORDS) and not is_loss


def _is_money_as_text(column: Profile) -> bool:
    """Such as 2.5K: the sheet then shows the cells that cannot be read."""
    has_digits = np.mean([any(map(str.isdigit, text)) for text in column.sample.take(slice(200)).all_text()] or [False])
    is_other = column.says(known.TIME_WORDS, known.IDENTIFIER_WORDS, known.GROUP_WORDS)
    return column.says(*_CLEAR_MONEY, known.LOSS_WORDS) and not is_other and bool(has_digits > column.filled_share / 2)


def _counts_rows(column: Profile) -> bool:
    steps = np.diff(column.known)
    return len(steps) > 1 and steps[0] == 1 and bool(np.all(steps == 1))


def _holds_small_counts(column: Profile) -> bool:
    """Such as a grade of severity, or a number of claims."""
    values = column.known
    return len(values) >= ENOUGH_ROWS and column.holds_whole_numbers and 0 <= values.min() <= values.max() <= 31


def _looks_like_codes(column: Profile) -> bool:
    """Whole numbers that run in order or are all of one length, and are not round as sums of money often are."""
    if not column.holds_whole_numbers or np.mean(column.known % 10 == 0) > 0.5:
        return False
    least, most = np.quantile(column.known, [0.02, 0.98])
    steps = np.diff(column.known)
    is_even_run = bool(np.all(steps > 0)) and np.median(column.known) > most / 3
    return bool(is_even_run or (least >= 1000 and most < 1.5 * least))


def _varies_like_money(column: Profile) -> bool:
    """Costs are positive, and a few are far above the rest."""
    values = column.known[column.known > 0]
    if len(values) < ENOUGH_ROWS:
        return len(values) > 0
    is_skewed = values.max() > 4 * np.median(values)
    return bool(is_skewed and np.mean(column.known < 0) < 0.2 and len(np.unique(values)) > min(len(values) / 5, 40))


def _values(column: Profile) -> Floats:
    return np.clip(np.nan_to_num(column.sample.values), -LARGEST_AMOUNT, LARGEST_AMOUNT)


def _with_sums_first(candidates: list[_Candidate]) -> list[_Candidate]:
    """A column that adds up others stands as high as the highest of them, and they become its parts."""
    money = [each for each in candidates if each.standing >= Standing.PART][:_MOST_COMPARED]
    sums: dict[int, _Candidate] = {}
    parts_of_sums: set[int] = set()
    for whole in money:
        # What was claimed is what was paid plus what was refused; and a reserve is the sum of reserves.
        is_cost = whole.standing not in (Standing.PART, Standing.CLAIMED)
        parts = _parts_of(whole, [each for each in money if each is not whole]) if is_cost else []
        # Gross is net plus recoveries, and either may be wanted.
        if parts and not any(each.column.says(known.NET_WORDS) > whole.column.says(known.NET_WORDS) for each in parts):
            standing = max(Standing.COST, whole.standing, *(each.standing for each in parts))
            sums[id(whole)] = replace(whole, standing=standing, is_sum=True)
            parts_of_sums |= set(map(id, parts))
    ranked = [
        replace(each, standing=Standing.PART) if id(each) in parts_of_sums else sums.get(id(each), each)
        for each in candidates
    ]
    return sorted(ranked, key=lambda each: each.rank, reverse=True)


def _parts_of(whole: _Candidate, others: list[_Candidate]) -> list[_Candidate]:
    rows = np.flatnonzero(whole.values > 0)
    rows = rows[:: len(rows) // _ROWS_COMPARED + 1]
    if len(rows) < 3:
        return []
    total = whole.values[rows]
    smaller = [
        each
        for each in others
        if np.mean(each.values[rows] <= total * 1.001) >= _NEARLY_ALL and (each.values[rows] < total * 0.999).any()
    ]
    if len(smaller) < 2:
        return []
    shares = np.column_stack([np.clip(each.values[rows] / total, -2, 2) for each in smaller])
    sets = [*combinations(range(len(smaller)), 2), tuple(range(len(smaller)))]
    with suppress(RuntimeError):
        sets.append(tuple(np.flatnonzero(nnls(shares, np.ones(len(rows)))[0] > 0.5)))
    found = {index for each in sets if _add_up(shares[:, list(each)], total) for index in each}
    return [smaller[index] for index in sorted(found)]


def _add_up(shares: Floats, total: Floats) -> bool:
    """To within the rounding of each part."""
    gaps = np.abs(shares.sum(axis=1) - 1)
    is_close = (gaps < 1e-3) | ((gaps * total <= 1) & (gaps < 0.02))
    return bool(np.count_nonzero(shares.any(axis=0)) > 1 and is_close.mean() >= _NEARLY_ALL)


def _rivals(other: _Candidate, best: _Candidate) -> bool:
    """Whether a user might well mean the other column."""
    # A word such as “legal” may have made a part of what is the whole.
    is_named_whole = other.standing is Standing.PART and other.column.says(known.PAID_WORDS, known.INCURRED_WORDS)
    if is_named_whole and best.standing < Standing.PAID and other.values.sum() > best.values.sum():
        return True
    differing = np.count_nonzero(~np.isclose(other.values, best.values, rtol=1e-6))
    if other.standing <= Standing.PART or differing <= len(best.values) / 1000:
        return False
    if other.standing >= Standing.CLAIMED and np.count_nonzero(best.values) < np.count_nonzero(other.values) / 5:
        return True
    is_within = bool(np.mean(other.values <= best.values + 1e-6 * np.abs(best.values)) >= _NEARLY_ALL)
    differs_in_basis = other.column.says(known.NET_WORDS) != best.column.says(known.NET_WORDS)
    if best.standing <= Standing.VAGUE:
        return _varies_like_money(other.column) and not (best.is_total and is_within)
    if best.standing is Standing.CLAIMED:
        return other.standing is Standing.CLAIMED
    if other.standing is best.standing:
        is_fuller = bool(best.rank[1:3] > other.rank[1:3])
        return differs_in_basis or not (
            is_fuller and (is_within or best.is_sum or best.column.says(known.ULTIMATE_WORDS))
        )
    if other.is_total and not best.is_total and other.standing is not Standing.CLAIMED:
        return not is_within and _varies_like_money(other.column)
    # Beside a payment, a plain “amount” may be the demand or the cost.
    return best.standing is Standing.PAID and other.standing is Standing.COST and not is_within
