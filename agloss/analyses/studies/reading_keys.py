"""The keys of a study's [data] that say how its file is read."""

from dataclasses import asdict, dataclass
from typing import Any

from agloss.analyses.framework.fields import Choice, Field, Text, WholeNumber
from agloss.analyses.framework.options import option
from agloss.data.parsing.dates import DateOrder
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


def data_key(kind: Field, default: Any = None) -> Any:
    return option(default, "", "", kind)


@dataclass(frozen=True)
class ReadingKeys:
    sheet: str | None = data_key(Text())
    encoding: str | None = data_key(Text())
    separator: str | None = data_key(_Separator())
    decimal: str | None = data_key(Choice({".": "", ",": ""}))
    date_order: DateOrder | None = data_key(_DateOrder())
    header_row: int | None = data_key(WholeNumber(0, 1000))

    @property
    def reading(self) -> ReadSettings:
        return ReadSettings(self.sheet, self.encoding, self.separator, self.decimal, self.date_order, self.header_row)


def dump_reading(reading: ReadSettings) -> dict[str, Any]:
    return asdict(reading) | {"date_order": reading.date_order and reading.date_order.value}
