"""The keys of a study's [data] that say how its file is read."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from agloss.analyses.framework.fields import Boolean, Choice, Field, SectorName, Text, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.parsing.dates import DateOrder
from agloss.data.reading.references import CellRange
from agloss.data.table.table import SPACES, ReadSettings
from agloss.text.language import _
from agloss.text.messages import InputError
from agloss.text.names import folded


class _Separator(Field):
    def parse(self, raw: Any) -> str:
        separator = (
            {"tab": "\t", "\\t": "\t", "space": SPACES, "spaces": SPACES}.get(raw, raw) if isinstance(raw, str) else ""
        )
        if len(separator) == 1 and separator.isascii() and not separator.isalnum() and separator not in '"\n\r\0':
            return separator
        raise InputError(_('Give one character, such as ";", or the word "tab" or "space".'))


class _DateOrder(Field):
    def parse(self, raw: Any) -> DateOrder:
        for order in DateOrder:
            if folded(str(raw)).replace("-", "").replace("_", "") in (order, order.name.replace("_", "").lower()):
                return order
        raise InputError(_('Give "dmy" for the day first, "mdy" for the month first, or "ymd".'))


class _Sheets(Field):
    def parse(self, raw: Any) -> str | tuple[str, ...]:
        if isinstance(raw, list | tuple) and raw:
            return tuple(map(SectorName().parse, raw))
        return SectorName().parse(raw)


class _Range(Field):
    def parse(self, raw: Any) -> str:
        return str(CellRange.parse(str(raw)))


def data_key(kind: Field, default: Any = None) -> Any:
    return option(default, "", "", kind)


@dataclass(frozen=True)
class ReadingKeys:
    sheet: str | tuple[str, ...] | None = data_key(_Sheets())
    encoding: str | None = data_key(Text())
    separator: str | None = data_key(_Separator())
    decimal: str | None = data_key(Choice({".": "", ",": ""}))
    date_order: DateOrder | None = data_key(_DateOrder())
    header_row: int | None = data_key(WholeNumber(0, 1000))
    range: str | None = data_key(_Range())
    transpose: bool | None = data_key(Boolean())

    @property
    def reading(self) -> ReadSettings:
        return ReadSettings(**{each.name: getattr(self, each.name) for each in fields(ReadSettings)})


def dump_reading(reading: ReadSettings) -> dict[str, Any]:
    sheet = list(reading.sheet) if isinstance(reading.sheet, tuple) else reading.sheet
    return asdict(reading) | {"sheet": sheet, "date_order": reading.date_order and reading.date_order.value}
