"""The encoding and separator of a text file, from its first bytes."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from agloss.data.limits import LONGEST_CELL
from agloss.data.parsing.dates import is_only_date
from agloss.data.parsing.numbers import is_placeholder, looks_like_number
from agloss.data.reading.grid import Row
from agloss.data.reading.layout import is_comment
from agloss.data.table.cells import clean
from agloss.data.table.table import SPACES
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

WINDOWS_ENCODING = "cp1252"
# The name of a handler of decoding errors.
AS_WINDOWS = "agloss-windows"
# In order of preference. A comma is last because it is also a decimal mark.
_DELIBERATE = ("\t", ";", "|")
SEPARATORS = (*_DELIBERATE, ",", SPACES)
# Separates nothing, for a file of one column.
NO_SEPARATOR = "\x1f"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_JUDGED_ROWS = 200


def detect_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def is_mostly_utf8(head: bytes) -> bool:
    text = head.decode("utf-8", "replace")
    invalid = text.count("\N{REPLACEMENT CHARACTER}")
    return len(text) - len(text.encode("ascii", "ignore")) - invalid > invalid


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WINDOWS_ENCODING, "replace"), error.end


codecs.register_error(AS_WINDOWS, _as_windows)


def checked_encoding(name: str) -> str:
    try:
        "".encode(name)
        b"0000".decode(name, "ignore")
    except (LookupError, ValueError):
        message = _("The encoding {name} is not known. Use one such as utf-8, utf-16 or cp1252.")
        raise InputError(message.format(name=quoted(name))) from None
    return name


def declared_separator(text: str) -> str | None:
    """From Excel's first line `sep=;`."""
    match = _DECLARED.match(text)
    return match[1] if match else None


def split(text: str, separator: str, most: int) -> list[Row]:
    if separator == SPACES:
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return [[clean(cell) for cell in row] for row in islice(reader, most)]
    except csv.Error:
        raise cell_too_long(reader.line_num) from None


def cell_too_long(row: int) -> InputError:
    message = _(
        "Near row {row}, a cell is longer than the limit of {limit} characters. "
        "Shorten it, or close a quotation mark that was left open."
    )
    return InputError(message.format(row=row, limit=formatting.exact(LONGEST_CELL)))


def detect_separator(text: str) -> str:
    lines = [line for line in text.split("\n", 5000)[:5000] if line.strip(" \t,;|") and not is_comment(line.strip())]
    lines = lines[:_JUDGED_ROWS]
    if not lines:
        return ","
    if _is_one_column(lines):
        return NO_SEPARATOR
    fits = {separator: _Fit.of(lines, separator) for separator in SEPARATORS}
    # Spaces occur in any text, so they are the separator only where nothing more deliberate is.
    if any(fits[separator].alike >= 0.8 for separator in _DELIBERATE):
        del fits[SPACES]
    best = max(fit.score for fit in fits.values())
    return next(separator for separator, fit in fits.items() if fit.score >= best - 0.05) if best else NO_SEPARATOR


def _is_one_column(lines: list[str]) -> bool:
    """Lines such as 1,5 or 1 234 are one number each, unless the header and the other lines split in the same way."""
    cells = [line.strip(" ").strip('"') for line in lines]
    values = [line for line, cell in zip(lines, cells, strict=True) if _is_value(cell) or is_placeholder(cell)]
    if not values:
        return False
    first = lines.index(values[0])
    header = lines[first - 1] if first else None
    if len(values) < 0.6 * (len(lines) - first) or any(each in (header or "") for each in _DELIBERATE):
        return False
    by_comma, by_spaces = _Fit.of(values, ","), _Fit.of(values, SPACES)
    if header is None:
        has_commas = by_comma.alike >= 0.8 and not any(", " in line for line in values)
        return not (has_commas or (by_spaces.alike >= 0.8 and by_spaces.typed > 0.9))
    has_commas = by_comma.width == _Fit.of([header], ",").width > 1
    return not (has_commas or (by_spaces.width == _Fit.of([header], SPACES).width > 1 and by_spaces.score > 1.7))


@dataclass(frozen=True)
class _Fit:
    """How well a separator suits some lines."""

    width: int = 1
    alike: float = 0.0  # the share of rows that split into that many cells
    typed: float = 0.0  # the share of their text that then reads as numbers or dates

    @classmethod
    def of(cls, lines: list[str], separator: str) -> "_Fit":
        try:
            rows = split("\n".join(lines), separator, _JUDGED_ROWS)
        except InputError:
            return cls()
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths or widths.total() < len(rows) / (1.5 if separator == SPACES else 4):
            return cls()
        width, count = widths.most_common(1)[0]
        cells = [str(cell) for row in rows for cell in row]
        typed = sum(len(cell) for cell in cells if _is_value(cell))
        return cls(width, count / len(rows), typed / max(sum(map(len, cells)), 1))

    @property
    def score(self) -> float:
        return self.alike + self.typed


def _is_value(cell: str) -> bool:
    """A date that runs on into other fields does not count."""
    return "\t" not in cell and (looks_like_number(cell) or is_only_date(cell))
