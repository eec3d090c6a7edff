"""Tables in HTML or in Excel's XML of 2003, which many systems export under the name of a workbook."""

import re
from html.parser import HTMLParser

from agloss.core.work import Work
from agloss.data.limits import MOST_COLUMNS, MOST_WORKBOOK_CELLS
from agloss.data.parsing.numbers import parse_number
from agloss.data.reading import dialect
from agloss.data.reading.grid import Row, check_cells
from agloss.data.reading.workbooks.survey import Survey
from agloss.data.reading.workbooks.workbook import Workbook
from agloss.data.reading.workbooks.worksheet import Worksheet
from agloss.data.table.cells import Cell
from agloss.data.table.table import unique_name
from agloss.text.language import _
from agloss.text.messages import InputError

_OPENING = re.compile(r"\s*<(?:\?xml|!doctype|!--|(?:html|head|body|table|meta|style|div|workbook)[\s>])", re.I)
_CHARSET = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_STEP = 2**18
_MOST_SKIPPED = 2**20


def is_markup(head: bytes) -> bool:
    return bool(_OPENING.match(head.decode(dialect.detect_encoding(head), "ignore")))


def open_markup(content: bytes, encoding: str | None, work: Work) -> Workbook:
    text, parser = _decoded(content, encoding), _Tables()
    for start in range(0, len(text), _STEP):
        work.report(start / len(text))
        try:
            parser.feed(text[start : start + _STEP])
        except AssertionError:
            raise InputError(_("It is a damaged web page. Export it again, or save its table as CSV.")) from None
    parser.end_tables()
    if not parser.sheets:
        raise InputError(_("It is a web page with no table in it. Open it in a spreadsheet and save it as xlsx."))
    return Workbook(tuple(parser.sheets), parser.sheets.__getitem__)


def _decoded(content: bytes, encoding: str | None) -> str:
    if encoding:
        return content.decode(dialect.checked_encoding(encoding), "replace")
    try:
        return content.decode(dialect.detect_encoding(content[:4096]))
    except UnicodeError:
        declared = _CHARSET.search(content[:4096])
        is_legacy = declared is not None and re.match(rb"(?i)windows-125[0-8]$|iso-8859-(?:[2-9]|15)$", declared[1])
        return content.decode(declared[1].decode() if declared and is_legacy else dialect.WINDOWS_ENCODING, "replace")


class _Table:
    def __init__(self, name: str) -> None:
        self.name, self.survey = name, Survey()
        self.rows: list[Row] = []
        self._covered_to: dict[int, int] = {}  # by column: the last row that a cell from above reaches
        self._parts: list[str] | None = None
        self._across, self.is_number = 1, False

    def start_row(self, number: int) -> None:
        self.end_cell()
        self.rows += [[] for _row in range(max(number - len(self.rows), 1))]

    def start_cell(self, number: int, across: int, down: int) -> None:
        self.end_cell()
        self.rows += [] if self.rows else [[]]
        cells, row = self.rows[-1], len(self.rows) - 1
        while len(cells) < min(number - 1, MOST_COLUMNS) or self._covered_to.get(len(cells), -1) >= row:
            cells.append("")
        self._parts, self._across, self.is_number = [], min(across, MOST_COLUMNS), False
        if down > 1:
            self.survey.merged.append(((row, len(cells)), (row + down - 1, len(cells))))
            self._covered_to |= dict.fromkeys(range(len(cells), len(cells) + self._across), row + down - 1)

    def add_text(self, text: str) -> None:
        if self._parts is not None:
            self._parts.append(text)

    def end_cell(self) -> None:
        if self._parts is not None:
            text = " ".join("".join(self._parts).split())
            number = parse_number(text, ".") if self.is_number else None
            cell: Cell = text if number is None else number
            self.rows[-1] += [cell, *[""] * (self._across - 1)]
            self._parts = None
            self.survey.note_cell(len(self.rows) - 1, len(self.rows[-1]) - 1)
            check_cells(self.survey.rows * self.survey.columns, MOST_WORKBOOK_CELLS)


class _Tables(HTMLParser):
    """Only text is taken. Nothing that the page names is fetched or run."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: dict[str, Worksheet] = {}
        self._open: list[_Table] = []  # a page may lay tables out within tables
        self._next_name, self._is_code = "", False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {key.rpartition(":")[2]: value or "" for key, value in attrs}

        def number(key: str) -> int:
            return min(int(given[key]), _MOST_SKIPPED) if re.fullmatch("[0-9]{1,9}", given.get(key, "")) else 0

        self._is_code = self._is_code or tag in ("script", "style", "comment")
        if tag == "worksheet":
            self._next_name = given.get("name", "")
        elif tag == "table":
            self._open.append(_Table(self._next_name))
        elif self._open and tag in ("tr", "row"):
            self._open[-1].start_row(number("index"))
        elif self._open and tag in ("td", "th", "cell"):
            across, down = (
                max(number(span), number(more) + 1)
                for span, more in (("colspan", "mergeacross"), ("rowspan", "mergedown"))
            )
            self._open[-1].start_cell(number("index"), across, down)
        elif self._open and tag == "data":
            self._open[-1].is_number = given.get("type") == "Number"
        elif self._open and tag in ("br", "p", "div"):
            self._open[-1].add_text(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._is_code = self._is_code and tag not in ("script", "style", "comment")
        if self._open and tag in ("td", "th", "cell"):
            self._open[-1].end_cell()
        elif self._open and tag == "table":
            self._end_table()

    def handle_data(self, data: str) -> None:
        if self._open and not self._is_code:
            self._open[-1].add_text(data)

    def end_tables(self) -> None:
        while self._open:
            self._end_table()

    def _end_table(self) -> None:
        table = self._open.pop()
        table.end_cell()
        if any(cell != "" for row in table.rows for cell in row):
            name = table.name or _("Table {number}").format(number=len(self.sheets) + 1)
            self.sheets[unique_name(name, list(self.sheets))] = Worksheet.of(table.rows, table.survey)
