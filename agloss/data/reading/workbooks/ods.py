"""Surveying the sheets of an ods file."""

import io
import re
from collections.abc import Collection
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from agloss.core.work import Work
from agloss.data.reading.workbooks.survey import Survey

CONTENT = "content.xml"
_ERROR = re.compile(r"#[A-Z/0¡¿!?]+|Err:[0-9]+")
# One row or cell may stand for a million like it.
_MOST_REPEATS = 10_000


class OpenDocument:
    """All of its sheets are in one text, and are laid out in memory together."""

    def __init__(self, archive: ZipFile, work: Work) -> None:
        self._archive, self._work = archive, work
        self.surveys: dict[str, Survey] = {}
        self._spans: dict[str, slice] = {}
        self._name, self._row, self._column, self._repeats, self._is_hidden = "", 0, 0, 1, False
        self._cell: dict[str, str] = {}
        self._shown = ""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._add_text
        with archive.open(CONTENT) as content:
            self._parser.ParseFile(content)

    def emptied(self, sheets: Collection[str]) -> IO[bytes]:
        """The file, with nothing in these sheets."""
        content = self._archive.read(CONTENT)
        for span in sorted((self._spans[name] for name in sheets), key=lambda span: -span.start):
            content = content[: span.start] + content[span.stop :]
        with ZipFile(file := io.BytesIO(), "w") as copy:
            for name in self._archive.namelist():
                copy.writestr(name, content if name == CONTENT else self._archive.read(name))
        return file

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._name, self._row = attributes.get("table:name", ""), 0
            self.surveys[self._name] = Survey()
        elif tag == "table:table-row":
            self._work.check()
            self._spans.setdefault(self._name, slice(self._parser.CurrentByteIndex, None))
            self._column, self._repeats = 0, int(attributes.get("table:number-rows-repeated", 1))
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell, self._shown = attributes, ""

    def _add_text(self, text: str) -> None:
        self._shown = (self._shown + text)[:20]

    def _end(self, tag: str) -> None:
        if tag == "table:table" and self._name in self._spans:
            self._spans[self._name] = slice(self._spans[self._name].start, self._parser.CurrentByteIndex)
        elif tag == "table:table-row":
            self.surveys[self._name].hidden_rows += self._rows() if self._is_hidden else ()
            self._row += self._repeats
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._end_cell()

    def _end_cell(self) -> None:
        cell, survey, first = self._cell, self.surveys[self._name], self._column
        self._column += int(cell.get("table:number-columns-repeated", 1))
        is_formula, has_type = "table:formula" in cell, "office:value-type" in cell
        if has_type or is_formula:
            survey.note_cell(self._row + self._repeats - 1, self._column - 1)
        is_error = cell.get("calcext:value-type") == "error" or (is_formula and _ERROR.fullmatch(self._shown.strip()))
        if is_error or (is_formula and not has_type and not self._shown and "office:string-value" not in cell):
            columns = range(first, min(self._column, first + _MOST_REPEATS // len(self._rows() or [0])))
            survey.without_value += [(row, column) for row in self._rows() for column in columns]
        if (down := int(cell.get("table:number-rows-spanned", 1))) > 1:
            survey.merged.append(((self._row, first), (self._row + down - 1, first)))

    def _rows(self) -> range:
        return range(self._row, self._row + min(self._repeats, _MOST_REPEATS))
