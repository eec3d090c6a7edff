"""Splitting text into cells, in blocks of lines that several threads parse at once."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from agloss.core.arrays import Floats, Integers
from agloss.core.work import Work
from agloss.data.parsing.formulas import unguarded
from agloss.data.table.cells import Cell, RawColumn, cleaned_texts
from agloss.data.table.table import SPACES
from agloss.text.language import _
from agloss.text.messages import InputError

EMPTY_MARKS = ("", "NA", "N/A", "n/a", "NaN", "NULL", "null", "-")
BLOCK_CHARACTERS = 2**22
_BLOCKS_AT_ONCE = 8
_FEW_WORDS = 10_000
_FILLER = "x"


@dataclass(frozen=True)
class Words:
    """One column of one block, as it was written. Row i holds `words[codes[i]]`."""

    codes: Integers
    words: NDArray[np.object_]

    def __len__(self) -> int:
        return len(self.codes)


# Each column's cells in one block of lines.
Parsed = list[Words | Floats]


class NotPlainNumbers(Exception):
    """A column that began with plain numbers holds something else further down."""

    def __init__(self, position: int) -> None:
        self.position = position


@dataclass(frozen=True)
class Splitter:
    separator: str
    width: int  # one spare column is read after these
    numeric: frozenset[int]  # columns left to pandas' own parser of numbers
    decimal: str
    skipped: int = 0
    # Columns with few distinct words. pandas reads those fastest as categories, and any other far more slowly.
    repetitive: frozenset[int] = frozenset()

    def parse(self, text: str, work: Work) -> Parsed | pd.errors.ParserError:
        work.check()
        columns = range(self.width + 1)
        # pandas checks each line's width against the first's, and lets that one be anything. So we supply it.
        # Its text also keeps pandas from turning a column's 000417 into a number.
        first_line = self.separator.join("0" if each in self.numeric else _FILLER for each in columns) + "\n"
        try:
            frame = pd.read_csv(
                io.BytesIO((first_line + text).encode("utf-8", "replace")),
                sep=r"\s+" if self.separator == SPACES else self.separator,
                engine="c",
                header=None,
                names=columns,
                index_col=False,
                skiprows=range(1, self.skipped + 1),
                skip_blank_lines=False,
                skipinitialspace=True,
                dtype={
                    each: "category" if each in self.repetitive else object
                    for each in columns
                    if each not in self.numeric
                },
                keep_default_na=False,
                na_values=dict.fromkeys(self.numeric, EMPTY_MARKS),
                decimal=self.decimal if self.numeric else ".",
                low_memory=False,
            )
        except pd.errors.ParserError as error:
            return error
        frame = frame.iloc[1:]
        return [_numbers(frame[each], each) if each in self.numeric else _cells(frame[each]) for each in columns]


def parsed_blocks(stream: IO[str], splitter: Splitter, work: Work) -> Iterator[Parsed]:
    rest, task = replace(splitter, skipped=0), work.within_task()
    blocks = enumerate(_blocks(stream))
    row, unfinished, at_once = splitter.skipped, None, 2

    def parse(block: tuple[int, str]) -> Parsed | pd.errors.ParserError:
        return (rest if block[0] else splitter).parse(block[1], task)

    while wave := list(islice(blocks, at_once)):
        results, at_once = work.map(parse, wave), _BLOCKS_AT_ONCE
        for (index, text), parsed in zip(wave, results, strict=True):
            if unfinished:
                # The last block ended inside a quoted cell, so it is parsed again together with this one.
                index, text = unfinished[0], unfinished[1] + text
                parsed, unfinished = parse((index, text)), None
            if isinstance(parsed, list):
                row, rest = row + len(parsed[-1]), replace(rest, repetitive=_repetitive(parsed))
                yield parsed
            elif "inside string" in str(parsed) and len(text) < 8 * BLOCK_CHARACTERS:
                unfinished, failure = (index, text), _refusal(str(parsed), row if index else 0)
            else:
                raise _refusal(str(parsed), row if index else 0)
    if unfinished:
        raise failure


def too_many_cells(row: int) -> InputError:
    message = _(
        "Row {row} has more cells than the header. Put quotation marks round any text or number "
        "that contains the separator, or give every column a name."
    )
    return InputError(message.format(row=row))


def _blocks(stream: IO[str]) -> Iterator[str]:
    rest = ""
    while text := stream.read(BLOCK_CHARACTERS):
        end = text.rfind("\n") + 1
        if end:
            yield rest + text[:end]
        rest = text[end:] if end else rest + text
    if rest:
        yield rest


def _repetitive(parsed: Parsed) -> frozenset[int]:
    return frozenset(at for at, each in enumerate(parsed) if isinstance(each, Words) and len(each.words) <= _FEW_WORDS)


def _cells(cells: Any) -> Words:
    if cells.dtype == object:
        codes, words = pd.factorize(cells.to_numpy())
        return Words(codes.astype(np.int32), np.append(words, "") if not len(codes) or codes.min() < 0 else words)
    # The code −1, of a cell that a short line lacks, picks the empty cell at the end.
    words, codes = np.append(cells.array.categories.to_numpy(dtype=object), ""), cells.array.codes
    filler = cells.array.categories.get_loc(_FILLER)
    if not (codes == filler).any():
        words[filler] = words[codes[0]] if len(codes) else ""
    return Words(codes, words if codes.min(initial=0) < 0 or not len(codes) else words[:-1])


def joined_words(parts: Sequence[Words], work: Work) -> RawColumn:
    """Each distinct word is cleaned once, however many blocks have it."""
    places, distinct = pd.factorize(np.concatenate([part.words for part in parts]))
    words = cleaned_texts(distinct.tolist(), work)
    if "'" in "".join(words):
        words = list(map(unguarded, words))
    if words != distinct.tolist():
        merged, distinct = pd.factorize(np.array(words, dtype=object))
        places, words = merged[places], distinct.tolist()
    codes, row, place = np.zeros(sum(map(len, parts)), dtype=np.int32), 0, 0
    for part in parts:
        work.check()
        recoded = places[place : place + len(part.words)].astype(np.int32)
        if recoded.any():
            recoded.take(part.codes, out=codes[row : row + len(part)], mode="wrap")
        row, place = row + len(part), place + len(part.words)
    return RawColumn(codes, list[Cell](words))


def _numbers(cells: Any, position: int) -> Floats:
    values = cells.to_numpy()
    if len(values) and (values.dtype.kind not in "if" or (np.abs(values) >= 1e15).any()):
        raise NotPlainNumbers(position)
    return values.astype(float, copy=False)


def _refusal(text: str, rows_before: int) -> InputError:
    if match := re.search(r"in line (\d+)", text):
        return too_many_cells(rows_before + int(match[1]) - 1)
    if match := re.search(r"inside string starting at row (\d+)", text):
        message = _("A quotation mark on row {row} is never closed. Close it or remove it.")
        return InputError(message.format(row=rows_before + int(match[1])))
    return InputError(_("It cannot be split into columns. Set its separator, or save it again as CSV."))
