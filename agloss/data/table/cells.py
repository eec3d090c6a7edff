"""From raw cells to a typed column. Each distinct cell is parsed once."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import compress, islice
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from agloss.core.arrays import Floats, Integers
from agloss.core.caching import cached_property
from agloss.core.work import Work
from agloss.data.parsing import vocabulary
from agloss.data.parsing.dates import (
    EARLIEST_YEAR,
    LATEST_YEAR,
    NO_DATE,
    DateOrder,
    Dates,
    OrderEvidence,
    fiscal_year,
    from_compact,
    from_serial,
    iso,
    looks_like_date,
    parse_date,
    reads_both_ways,
)
from agloss.data.parsing.numbers import DecimalEvidence, is_identifier, is_placeholder, looks_like_number, parse_number
from agloss.data.parsing.vocabulary import mentions
from agloss.data.table.column import Ambiguity, Column, Doubt, Kind, Texts, number_text

# Trimmed text, or what a workbook holds as a number or a date.
Cell = str | float | datetime
Parsed = TypeVar("Parsed")

MAJORITY = 0.6
_FEW = 0.05
_SAMPLE = 2000
_BETWEEN_CHECKS = 20_000
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a\u202c\ufeff]")
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9]{2}(?::[0-9]{2})?)?")
_ZEROS = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Conventions:
    """What is known about how cells are written; the rest is found from the cells."""

    decimal: str | None = None
    date_order: DateOrder | None = None
    # Hints, for a column whose own cells do not settle the matter.
    usual_decimal: str | None = None
    separator: str | None = None
    usual_date_order: DateOrder | None = None


def clean(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip() if value.isascii() else _INVISIBLE.sub("", value).strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # A whole number too long for a float is an identifier, whose digits must all be kept.
        return float(value) if abs(value) < 2**53 or (isinstance(value, float) and np.isfinite(value)) else str(value)
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    return "" if value is None else str(value)


def cleaned_texts(texts: list[str], work: Work) -> list[str]:
    return list(map(str.strip, texts)) if "".join(texts).isascii() else list(map(str, _each(clean, texts, work)))


def cell_kind(cell: Cell) -> Kind | None:
    """None for an empty cell or a placeholder."""
    if not isinstance(cell, str):
        return Kind.DATE if isinstance(cell, datetime) else Kind.NUMBER
    if is_placeholder(cell):
        return None
    if looks_like_number(cell):
        return Kind.NUMBER
    return Kind.DATE if looks_like_date(cell) else Kind.TEXT


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return iso(np.datetime64(cell, "s")) if isinstance(cell, datetime) else number_text(cell)


@dataclass(frozen=True)
class RawColumn:
    """Row i holds `distinct[codes[i]]`."""

    codes: Integers
    distinct: list[Cell]

    @classmethod
    def of(cls, cells: Sequence[object] | NDArray[Any], work: Work | None = None) -> "RawColumn":
        codes, distinct = pd.factorize(np.asarray(cells, dtype=object))
        cleaned = _each(clean, distinct.tolist(), work)
        # pandas codes None and NaN as −1.
        return cls(codes.astype(np.int32) + 1, ["", *cleaned])

    @classmethod
    def joined(cls, parts: "Sequence[RawColumn]", work: Work) -> "RawColumn":
        """One part's rows after another's."""
        index: dict[Cell, int] = {}
        codes, start = np.zeros(sum(map(len, parts)), dtype=np.int32), 0
        for part in parts:
            work.check()
            recoded = np.array([index.setdefault(cell, len(index)) for cell in part.distinct], dtype=np.int32)
            if recoded.any():
                recoded.take(part.codes, out=codes[start : start + len(part)], mode="clip")
            start += len(part)
        return cls(codes, list(index))

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: Integers) -> "RawColumn":
        return RawColumn(self.codes[rows], self.distinct).without_unused()

    def without_unused(self) -> "RawColumn":
        used = np.zeros(len(self.distinct), dtype=bool)
        used[self.codes] = True
        if used.all():
            return self
        return RawColumn((np.cumsum(used, dtype=np.int32) - 1)[self.codes], list(compress(self.distinct, used)))

    def where(self, test: Callable[[Cell], bool]) -> NDArray[np.bool_]:
        passes = np.array([test(cell) for cell in self.distinct], dtype=bool)
        if passes.all() or not passes.any():
            return np.full(len(self), passes.any())
        return passes[self.codes]

    def where_shaped(self, test: Callable[[Cell], bool]) -> NDArray[np.bool_]:
        """For a test that takes one digit as any other. A million claim numbers have only a few shapes."""
        if len(self.distinct) > _SAMPLE and self._shapes is not None and not any(map(test, self._shapes)):
            return np.zeros(len(self), dtype=bool)
        return self.where(test)

    @cached_property
    def _shapes(self) -> set[str] | None:
        """With every digit a zero. None unless all the cells are text."""
        try:
            shapes = "\0".join(cast("list[str]", self.distinct)).translate(_ZEROS).split("\0")
        except TypeError:
            return None
        return set(shapes) if len(shapes) == len(self.distinct) else None

    @property
    def texts(self) -> Iterator[str]:
        return (cell for cell in self.distinct if isinstance(cell, str) and cell)

    @cached_property
    def likely_kind(self) -> Kind:
        """That of the large majority of the filled cells, judged on a sample spread over the column."""
        empty = self.where_shaped(lambda cell: isinstance(cell, str) and is_placeholder(cell))
        filled = self.codes[~empty] if empty.any() else self.codes
        if not len(filled):
            return Kind.NUMBER
        sample = filled[:: max(len(filled) // _SAMPLE, 1)]
        by_code = {code: cell_kind(self.distinct[code]) for code in set(sample.tolist())}
        kinds = [by_code[code] for code in sample.tolist()]
        numbers, dates = kinds.count(Kind.NUMBER) / len(kinds), kinds.count(Kind.DATE) / len(kinds)
        if numbers >= MAJORITY:
            return Kind.TEXT if any(map(is_identifier, self.texts)) else Kind.NUMBER
        if self.holds_fiscal_years:
            return Kind.TEXT
        # Among dates, a number is often a date that lost its format.
        return Kind.DATE if dates >= numbers and dates + numbers >= MAJORITY else Kind.TEXT

    @cached_property
    def decimal_evidence(self) -> DecimalEvidence:
        return DecimalEvidence.of(self.texts)

    @cached_property
    def order_evidence(self) -> OrderEvidence:
        return OrderEvidence.of(text for text in self.texts if not _is_iso(text))

    @cached_property
    def holds_fiscal_years(self) -> bool:
        """Such as 2009/10, which alone would be October. Beside 2010/11 or 2012/13 it is not."""
        named = {text: fiscal_year(text) for text in islice(self.texts, _SAMPLE)}
        years = [text for text, year in named.items() if year]
        has_months = any(looks_like_date(text) for text, year in named.items() if not year)
        is_one_month = len(years) == 1 and parse_date(years[0], DateOrder.DAY_FIRST) is not None
        return len(years) > len(named) / 3 and not (has_months or is_one_month)


def detected(name: str, raw: RawColumn, conventions: Conventions, work: Work | None = None) -> Column:
    return dates_among_numbers(typed(name, raw, raw.likely_kind, conventions, work))


def typed(
    name: str, raw: RawColumn, kind: Kind, conventions: Conventions, work: Work | None = None, *, keep_all: bool = False
) -> Column:
    """A cell that is not of this kind keeps its text. NA and the like are empty, unless `keep_all`."""
    if kind is Kind.TEXT:
        are_texts = set(map(type, raw.distinct)) == {str}
        texts = cast("list[str]", raw.distinct) if are_texts else _each(cell_text, raw.distinct, work)
        return Column.of_texts(name, Texts(raw.codes, texts))
    reading = _numbers(raw, conventions, work) if kind is Kind.NUMBER else _dates(raw, conventions, work)
    values = reading.values
    words, word_of_cell = [""], np.zeros(len(values), dtype=np.int32)
    for index in np.flatnonzero(np.isnan(values)):
        text = cell_text(raw.distinct[index])
        if text and (keep_all or not is_placeholder(text)):
            word_of_cell[index] = len(words)
            words.append(text)
    unreadable = Texts(word_of_cell[raw.codes], words) if len(words) > 1 else None
    return Column(name, kind, values[raw.codes], unreadable, reading.doubt, reading.notation)


def converted(column: Column, kind: Kind, conventions: Conventions, work: Work | None = None) -> Column:
    """The same cells, read as another kind."""
    return column if column.kind is kind else typed(column.name, as_raw(column), kind, conventions, work, keep_all=True)


def as_raw(column: Column) -> RawColumn:
    texts = column.texts or Texts.blank(1)
    words = RawColumn(texts.codes, list[Cell](texts.words)).without_unused()
    if column.kind is Kind.TEXT:
        return words
    codes, distinct = pd.factorize(column.values)
    cells: list[Cell] = np.asarray(distinct).tolist()
    return RawColumn(np.where(codes < 0, len(cells) + words.codes, codes).astype(np.int32), cells + words.distinct)


def names_fiscal_years(column: Column) -> bool:
    """Such a column stays text, which keeps the names, and gives the years where numbers are asked of it."""
    return (
        column.kind is Kind.TEXT
        and as_raw(column.take(slice(None, None, len(column) // 100_000 + 1))).holds_fiscal_years
    )


def dates_among_numbers(column: Column) -> Column:
    """Numbers such as 20310105 are dates; so are a spreadsheet's day numbers, under a heading that says so."""
    if column.kind is not Kind.NUMBER or not column.has_value.any():
        return column
    # “Paid to date” is money, and “data” a date only in Portuguese, where more words follow it.
    is_other = mentions(column.name, vocabulary.CUMULATIVE_WORDS) or vocabulary.heading_words(column.name) == {"data"}
    is_named_date = mentions(column.name, vocabulary.DATE_WORDS) and not is_other
    readings = [from_compact, from_serial] if is_named_date else [from_compact]
    if not is_named_date and mentions(
        column.name, vocabulary.MONEY_WORDS | vocabulary.IDENTIFIER_WORDS | vocabulary.POLICY_WORDS
    ):
        return column
    filled = column.values[column.has_value]
    sample = filled[:: max(len(filled) // _SAMPLE, 1)]
    for reading in readings:
        if np.mean(~np.isnat(reading(sample))) >= (MAJORITY if is_named_date else 0.95):
            return replace(converted(column, Kind.DATE, Conventions()), doubt=None)
    return column


@dataclass(frozen=True)
class _Reading:
    values: Floats | Dates  # of the distinct cells
    doubt: Doubt | None
    notation: str | None


def _numbers(raw: RawColumn, conventions: Conventions, work: Work | None) -> _Reading:
    decimal = conventions.decimal or raw.decimal_evidence.decide(conventions.usual_decimal, conventions.separator)
    doubt = None if decimal else Doubt(Ambiguity.DECIMAL, raw.decimal_evidence.example or "")
    mark = decimal or ("," if conventions.separator == ";" else ".")

    def parse(cell: Cell) -> float | None:
        if isinstance(cell, str):
            return (raw.holds_fiscal_years and fiscal_year(cell)) or parse_number(cell, mark)
        return None if isinstance(cell, datetime) else cell

    is_shown = raw.decimal_evidence.proven or raw.decimal_evidence.example
    return _Reading(np.array(_each(parse, raw.distinct, work), dtype=float), doubt, decimal if is_shown else None)


def _dates(raw: RawColumn, conventions: Conventions, work: Work | None) -> _Reading:
    values = np.full(len(raw.distinct), NO_DATE)
    # ISO dates may run to millions of distinct cells, and pandas reads them a hundred times as fast.
    is_iso = np.array(_each(_is_iso, raw.distinct, work), dtype=bool)
    cells = _objects(raw.distinct)
    values[is_iso] = pd.to_datetime(cells[is_iso], format="ISO8601", errors="coerce").to_numpy("datetime64[s]")
    others = cells[~is_iso].tolist()

    evidence = raw.order_evidence
    order = conventions.date_order or evidence.order or (None if evidence.is_mixed else conventions.usual_date_order)
    is_open = order is None and evidence.example is not None
    # A few typed dates that read both ways are marked, and cast no doubt on the others.
    are_few = is_open and not evidence.is_mixed and _are_few(raw)
    doubt = Doubt(Ambiguity.DATE_ORDER, evidence.example or "") if is_open and not are_few else None

    def parse(cell: Cell) -> datetime | None:
        if isinstance(cell, str):
            return None if are_few and reads_both_ways(cell) else parse_date(cell, order or DateOrder.DAY_FIRST)
        return cell if isinstance(cell, datetime) else None

    values[~is_iso] = np.array(_each(parse, others, work), dtype="datetime64[s]")
    unread = np.flatnonzero(np.isnat(values))
    numbers = np.array(_each(_day_number, cells[unread].tolist(), work), dtype=float)
    compact = from_compact(numbers)
    values[unread] = np.where(np.isnat(compact), from_serial(numbers), compact)
    plausible = (values >= np.datetime64(f"{EARLIEST_YEAR}")) & (values < np.datetime64(f"{LATEST_YEAR + 1}"))
    return _Reading(np.where(plausible, values, NO_DATE), doubt, order if evidence.order or evidence.example else None)


def _are_few(raw: RawColumn) -> bool:
    either = raw.where(lambda cell: isinstance(cell, str) and reads_both_ways(cell))
    cells = raw.where(lambda cell: cell != "").sum()
    return bool(either.sum() <= max(_FEW * cells, min(2, cells / 4)))


def _is_iso(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ISO.fullmatch(cell))


def _day_number(cell: Cell) -> float | None:
    return parse_number(cell_text(cell).replace(",", "."), ".")


def _each(parse: Callable[[Any], Parsed], cells: list[Any], work: Work | None) -> list[Parsed]:
    parsed: list[Parsed] = []
    for start in range(0, len(cells), _BETWEEN_CHECKS):
        if work:
            work.check()
        parsed.extend(map(parse, cells[start : start + _BETWEEN_CHECKS]))
    return parsed


def _objects(cells: Sequence[object]) -> NDArray[np.object_]:
    return np.fromiter(cells, dtype=object, count=len(cells))
