"""Surveying the sheets of an xlsx or xlsb file."""

import posixpath
import re
import struct
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from agloss.core.work import Work
from agloss.data.reading.references import CellRange, column_number
from agloss.data.reading.workbooks.survey import Place, Survey

_PREFIX = rb"<(?:\w+:)?"
_ONLY_FORMATTED = re.compile(_PREFIX + rb"c [^>]*/>")
_COLUMN = re.compile(_PREFIX + rb'c r="([A-Z]{1,3})[0-9]')
_ROW = re.compile(_PREFIX + rb'row r="([0-9]+)')
_HIDDEN_ROW = re.compile(_PREFIX + rb'row r="([0-9]+)"[^>]* hidden="(?:1|true)"')
_MERGED = re.compile(_PREFIX + rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_CELL = _PREFIX + rb'c\b(?:[^>]*? r="([A-Z]{1,3})([0-9]+)")?'
_ERROR = re.compile(_CELL + rb'[^>]* t="e"')
_FORMULA = re.compile(_CELL + rb"([^>]*)>" + _PREFIX + rb"f\b[^>]*(?:/>|>[^<]*<[^>]*>)(?:" + _PREFIX + rb"v>([^<]*))?")

# The numbers of xlsb's records, from [MS-XLSB] section 2.3.
_BINARY_ROW, _BINARY_SHEET, _BINARY_MERGE = 0, 156, 176
_BINARY_VALUES, _BINARY_ERRORS = range(2, 12), (3, 11)
_BINARY_HIDDEN = 0x10


def survey_sheet(archive: ZipFile, name: str, work: Work) -> Survey:
    parts = _sheet_parts(archive)
    if name not in parts:
        return Survey(is_complete=False)
    with archive.open(parts[name]) as part:
        if parts[name].endswith(".bin"):
            return _survey_binary(part.read(), work)
        is_uncalculated = re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(_book_part(archive))) is not None
        return _survey_xml(part, work, is_uncalculated=is_uncalculated)


def _book_part(archive: ZipFile) -> str:
    return next((name for name in archive.namelist() if re.fullmatch(r"[^/]+/workbook\.(xml|bin)", name, re.I)), "")


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    """The member of the archive that holds each sheet."""
    members, book = {name.lower(): name for name in archive.namelist()}, _book_part(archive)
    folder, file = posixpath.split(book)
    if not (links := members.get(f"{folder}/_rels/{file}.rels".lower())):
        return {}
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower()
        for link in ElementTree.fromstring(archive.read(links))
    }
    sheets = (_binary_sheets if file.endswith(".bin") else _xml_sheets)(archive.read(book))
    return {name: members[targets[link]] for name, link in sheets if targets.get(link) in members}


def _xml_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        yield sheet.get("name", ""), next((value for key, value in sheet.items() if key.endswith("}id")), "")


def _survey_xml(part: IO[bytes], work: Work, *, is_uncalculated: bool) -> Survey:
    survey, zeros, has_results = Survey(), [], False
    for whole in _whole_rows(part):
        work.check()
        survey.hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(whole)] if b"hidden=" in whole else []
        for block in (CellRange.parse(each.decode()) for each in _MERGED.findall(whole)):
            survey.merged.append(((block.rows[0], block.columns[0]), (block.rows[-1], block.columns[-1])))
        # Cells that are only formatted take no memory.
        text = _ONLY_FORMATTED.sub(b"", whole)
        rows = _ROW.findall(text[: max(text.rfind(b"c>"), 0)])
        columns = [column_number(letters.decode()) for letters in set(_COLUMN.findall(text))]
        survey.note_cell(max(map(int, rows), default=0) - 1, max(columns, default=-1))
        survey.without_value += [_place(*found) for found in _ERROR.findall(text)] if b't="e"' in text else []
        for letters, row, attributes, value in _FORMULA.findall(text) if b"f>" in text else ():
            if not value and b't="str"' not in attributes and b't="e"' not in attributes:
                survey.without_value.append(_place(letters, row))
            elif value == b"0" and is_uncalculated:
                zeros.append(_place(letters, row))
            has_results |= value not in (b"", b"0")
    # A program that cannot calculate stores 0 for every formula, and asks the spreadsheet to do so on opening.
    survey.without_value += [] if has_results else zeros
    return survey


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := part.read(2**20):
        head, end, rest = (rest + block).rpartition(b"row>")
        yield head + end
    yield rest


def _place(letters: bytes, row: bytes) -> Place:
    """A cell need not say where it is."""
    return int(row or 0) - 1, column_number(letters.decode())


def _binary_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    for kind, start in _records(book):
        if kind == _BINARY_SHEET:
            link, after = _binary_text(book, start + 8)
            yield _binary_text(book, after)[0], link


def _binary_text(content: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * max(struct.unpack_from("<i", content, start)[0], 0)
    return content[start + 4 : end].decode("utf-16-le", "replace"), end


def _survey_binary(content: bytes, work: Work) -> Survey:
    survey, row = Survey(), 0
    for kind, start in _records(content):
        if kind == _BINARY_ROW:
            work.check()
            (row,) = struct.unpack_from("<I", content, start)
            survey.hidden_rows += [row] if content[start + 11] & _BINARY_HIDDEN else []
        elif kind in _BINARY_VALUES:
            (column,) = struct.unpack_from("<I", content, start)
            survey.note_cell(row, column)
            survey.without_value += [(row, column)] if kind in _BINARY_ERRORS else []
        elif kind == _BINARY_MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", content, start)
            survey.merged.append(((top, left), (bottom, right)))
    return survey


def _records(content: bytes) -> Iterator[tuple[int, int]]:
    """Each one's kind, and where its data start."""
    position = 0
    while position < len(content):
        kind, position = _seven_bit_number(content, position)
        size, position = _seven_bit_number(content, position)
        yield kind, position
        position += size


def _seven_bit_number(content: bytes, position: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        byte, position = content[position], position + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position
