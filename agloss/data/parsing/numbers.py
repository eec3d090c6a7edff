"""Numbers as people write them: either decimal mark, grouped digits, currency signs, negatives in brackets."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

_PLACEHOLDERS = frozenset(
    ["", "-", "--", "---", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "#n/d", "nan", "null", "none", "nd", "n/d",
     "n.d.", "s/d", "<na>", "nat", "\\n"]
)  # fmt: skip
_CURRENCY = (
    r"(?:[A-Z]{1,2})?\$|[€£¥₹₩₽₺₡₲]|S/\.?|(?i:euros?|kr\.?|ptas?\.?|zł)"
    r"|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|DKK|NOK|SEK|PLN|INR|ZAR|MXN|ARS|BRL|CLP|COP|PEN|UYU"
)
_DRESSED = re.compile(
    rf"(?P<before>[-+(\s]*)(?P<prefix>{_CURRENCY})?(?P<inner>[-+(\s]*)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?[.,]?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<close>[-)\s]*)(?P<suffix>{_CURRENCY}|%)?(?P<after>[-)\s]*)"
)
_LOOKALIKES = str.maketrans("−０１２３４５６７８９．，", "-0123456789.,")
_SIGNS = {"": 1.0, "+": 1.0, "-": -1.0, "()": -1.0}
_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-")
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def _digits_pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last are India's lakhs and crores.
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:[{group}'’\s][0-9]{{3}})+|(?:,[0-9]{{2}})+{re.escape(group)}[0-9]{{3}})"
    return re.compile(rf"(?P<whole>{grouped}|[0-9]*)(?:{re.escape(decimal)}(?P<fraction>[0-9]*))?")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


def is_placeholder(text: str) -> bool:
    """Whether trimmed text is a usual way of writing “no value”."""
    return len(text) < 5 and text.lower() in _PLACEHOLDERS


def parse_number(text: str, decimal: str) -> float | None:
    """None unless all of the trimmed text is one finite number."""
    if decimal == "." and len(text) < 300 and _PLAIN.fullmatch(text):
        return float(text)
    dressed = _undress(text)
    digits = dressed and _DIGITS[decimal].fullmatch(dressed["digits"])
    if not dressed or not digits:
        return None
    sign = _SIGNS.get("".join("".join(dressed.group("before", "inner", "close", "after")).split()))
    whole = re.sub("[^0-9]", "", digits["whole"])
    value = float(f"{whole or 0}.{digits['fraction'] or 0}{dressed['exponent'] or ''}")
    if sign is None or not math.isfinite(value):
        return None
    return sign * value / 100 if dressed["suffix"] == "%" else sign * value


def unmistakable(number: str) -> str:
    """A plain number's text, with one more zero where its mark could be taken to set off thousands."""
    return number + "0" if _EITHER.fullmatch(number.removeprefix("-")) else number


def looks_like_number(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def is_identifier(text: str) -> bool:
    """Digits that would not survive as a number: leading zeros, or more than a float holds."""
    return text.isdigit() and (len(text) > 15 or (len(text) > 1 and text[0] == "0"))


def currency(text: str) -> str | None:
    dressed = None if _PLAIN.fullmatch(text) else _undress(text)
    sign = dressed and (dressed["prefix"] or dressed["suffix"])
    if not sign or sign == "%":
        return None
    return {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "US$": "$", "GBP": "£"}.get(sign.upper(), sign)


def _undress(text: str) -> re.Match[str] | None:
    # Dates are the commonest text that is tried, and the pattern is slow to give them up.
    if len(text) >= 60 or _ISO_DAY.match(text):
        return None
    return _DRESSED.fullmatch(text.translate(_LOOKALIKES))


@dataclass(frozen=True)
class DecimalEvidence:
    """What the cells of one column say about its decimal mark."""

    proven: str | None  # by a cell that reads only one way
    example: str | None  # a cell such as 1.234, which reads both ways
    looks_grouped: bool  # as 1.500 beside 850: whoever writes three decimals writes them on every number

    @classmethod
    def of(cls, texts: Iterable[str]) -> "DecimalEvidence":
        votes: Counter[str] = Counter()
        example, mark, small, large, padded = None, "", False, False, False
        for text in texts:
            dressed = _undress(text)
            if not dressed:
                continue
            digits = dressed["digits"]
            if digits.isdigit():
                small, large = small or len(digits) < 4, large or len(digits) > 3
            elif _EITHER.fullmatch(digits) and not dressed["exponent"]:
                example, mark, padded = example or text, digits[-4], padded or digits.endswith("0")
            elif len(fits := _marks_that_fit(digits, scientific=bool(dressed["exponent"]))) == 1:
                votes[fits[0]] += 1
                if votes.total() >= 1000:
                    break
        if votes:
            return cls(votes.most_common(1)[0][0], example, looks_grouped=False)
        # Beside 2500, which is not grouped, the mark in 1.234 is no group mark. 1,234 may just be typed unevenly.
        return cls("." if large and mark == "." and not padded else None, example, looks_grouped=small and padded)

    def decide(self, elsewhere: str | None, separator: str | None) -> str | None:
        """The column's decimal mark, or None if only the user can tell. `elsewhere` is that of the other columns."""
        if self.proven or not self.example:
            return self.proven or elsewhere or "."
        if "," in self.example:
            return elsewhere or ("." if separator == "," or self.looks_grouped else None)
        return elsewhere or (None if separator == ";" or self.looks_grouped else ".")


def _marks_that_fit(digits: str, *, scientific: bool) -> list[str]:
    return [
        mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits) and (mark in digits or not scientific)
    ]
