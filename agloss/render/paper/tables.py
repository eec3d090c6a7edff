"""A table on pages. Its header repeats on each; one too wide is continued below, with its first column again."""

from dataclasses import dataclass

from agloss.analyses.framework.report import Format, Table
from agloss.core.work import Work
from agloss.render.palette import LIGHT
from agloss.render.paper.flow import Flow
from agloss.render.paper.marks import Face
from agloss.text.language import _
from agloss.text.messages import shortened

_PADDING, _LEADING = 5, 2
_NARROWEST_TEXT = 96
_MOST_SPARE = 40
_STRIPE = "#f2f4f6"
# A table under this share of a page moves to the next one rather than break.
_KEPT_WHOLE = 0.7


@dataclass(frozen=True)
class _Column:
    position: int
    is_text: bool
    natural: float
    least: float


class TableWriter:
    def __init__(self, flow: Flow, title: Face, remark: Face, work: Work) -> None:
        self._flow, self._title, self._remark, self._work = flow, title, remark, work
        self._body, self._head = Face(11), Face(11, bold=True)

    def write(self, table: Table) -> None:
        rows = [table.texts(row) for row in range(len(table.rows))]
        columns = [self._column(table, rows, position) for position in range(len(table.headings))]
        groups = self._groups(columns)
        for index, group in enumerate(groups):
            title = _("{title}, continued").format(title=table.title) if index else table.title
            self._write_group(table, rows, group, title, table.remark if group is groups[-1] else "")

    def _column(self, table: Table, rows: list[list[str]], position: int) -> _Column:
        self._work.check()
        heading = table.headings[position]
        cells = max(map(self._body.width, {row[position] for row in rows}), default=0)
        label = max(map(self._head.width, heading.label.split("\n")))
        natural, is_text = max(cells, label), heading.format is Format.TEXT
        longest_word = max(map(self._head.width, heading.label.split()), default=0)
        least = min(natural, _NARROWEST_TEXT) if is_text else max(cells, min(longest_word, _NARROWEST_TEXT))
        widest = self._flow.width / 2 - 2 * _PADDING
        return _Column(position, is_text, natural + 2 * _PADDING, min(least, widest) + 2 * _PADDING)

    def _groups(self, columns: list[_Column]) -> list[list[_Column]]:
        groups = [columns[:1]]
        for column in columns[1:]:
            if sum(each.least for each in groups[-1]) + column.least > self._flow.width:
                groups.append(columns[:1])
            groups[-1].append(column)
        return groups

    def _widths(self, columns: list[_Column]) -> list[float]:
        """Where room is short, the columns that need least more get theirs first."""
        widths, spare = {each: each.least for each in columns}, self._flow.width - sum(each.least for each in columns)
        for done, column in enumerate(sorted(columns, key=lambda each: each.natural - each.least)):
            extra = min(column.natural - column.least, spare / (len(columns) - done))
            widths[column] += extra
            spare -= extra
        return [width + min(spare / len(columns), _MOST_SPARE) for width in widths.values()]

    def _write_group(
        self, table: Table, rows: list[list[str]], columns: list[_Column], title: str, remark: str
    ) -> None:
        flow, widths = self._flow, self._widths(columns)

        def wrapped(texts: list[str], face: Face) -> list[list[str]]:
            cells = zip(columns, widths, strict=True)
            return [face.wrapped(texts[column.position], width - 2 * _PADDING) for column, width in cells]

        header = wrapped([heading.label.strip() for heading in table.headings], self._head)
        depth = min(max(map(len, header)), 8)
        header = [[""] * (depth - len(lines)) + lines[:depth] for lines in header]
        body = [wrapped(row, self._body) for row in rows]
        height = sum(map(self._height, [header, *body])) + flow.text_height(remark, self._remark) + 6
        opening = sum(map(self._height, [header, *body[:3]]))
        flow.hold(title, self._title, 4)
        flow.make_room(height if height < _KEPT_WHOLE * flow.height else opening, least=self._height(header) + 60)
        self._write_header(header, columns, widths)
        lines_in_page = max(int((flow.height - self._height(header)) / self._body.line_height) - 4, 1)
        for index, cells in enumerate(body):
            if index % 200 == 0:
                self._work.check()
            # Only a row taller than a page is ever divided.
            for start in range(0, max(map(len, cells)), lines_in_page):
                part = [lines[start : start + lines_in_page] for lines in cells]
                if self._height(part) > flow.left_on_page:
                    flow.new_page()
                    flow.write(shortened(_("{title}, continued").format(title=table.title), 60), self._title)
                    self._write_header(header, columns, widths)
                if index % 2:
                    flow.fill(self._height(part), _STRIPE, sum(widths))
                for place, column in enumerate(columns):
                    if (index, column.position) in table.shaded:
                        flow.fill(self._height(part), LIGHT.shaded, widths[place], sum(widths[:place]))
                self._write_row(part, self._body, columns, widths)
        flow.space(4)
        flow.write(remark, self._remark)
        flow.space(16)

    def _height(self, cells: list[list[str]]) -> float:
        return max(map(len, cells)) * self._body.line_height + 2 * _LEADING

    def _write_header(self, header: list[list[str]], columns: list[_Column], widths: list[float]) -> None:
        self._write_row(header, self._head, columns, widths)
        self._flow.fill(0.8, LIGHT.text, sum(widths))
        self._flow.space(1)

    def _write_row(self, cells: list[list[str]], face: Face, columns: list[_Column], widths: list[float]) -> None:
        left = 0.0
        for lines, column, width in zip(cells, columns, widths, strict=True):
            for index, line in enumerate(lines):
                start = left + _PADDING if column.is_text else left + width - _PADDING - face.width(line)
                if line:
                    self._flow.put(line, face, start, _LEADING + index * face.line_height)
            left += width
        self._flow.top += self._height(cells)
