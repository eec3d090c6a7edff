"""Parquet, where the optional pyarrow is installed."""

from typing import IO, Any

import numpy as np

from agloss.core.work import Work
from agloss.data.reading.grid import Grid, GridColumn, check_size, row_numbers
from agloss.data.table.cells import RawColumn
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ReadSettings
from agloss.text.language import _
from agloss.text.messages import InputError

SIGNATURE = b"PAR1"


def read_parquet(file: IO[bytes], work: Work, most_rows: int | None = None) -> Grid:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        message = _("Reading Parquet needs an optional part. Install it with: pip install pyarrow")
        raise InputError(message) from None
    try:
        parquet = pyarrow.parquet.ParquetFile(file)
        names = parquet.schema_arrow.names
        check_size(parquet.metadata.num_rows, len(names))
        columns = []
        for index, name in enumerate(names):
            work.report(index / len(names))
            columns.append(_column(parquet.read([name]).column(0)[:most_rows], pyarrow, work))
    except (pyarrow.ArrowException, OSError):
        raise InputError(_("It is damaged, or is not a Parquet file. Export it again.")) from None
    rows = min(parquet.metadata.num_rows, most_rows or parquet.metadata.num_rows)
    return Grid([], list(names), columns, row_numbers(2, rows), ReadSettings(header_row=1))


def _column(array: Any, pyarrow: Any, work: Work) -> GridColumn:
    types = pyarrow.types
    if types.is_timestamp(array.type) or types.is_date(array.type):
        moments = array.to_pandas(date_as_object=False).dt.tz_localize(None)
        return Column("", Kind.DATE, moments.to_numpy("datetime64[s]"))
    if types.is_floating(array.type) or types.is_integer(array.type) or types.is_decimal(array.type):
        numbers = array.cast(pyarrow.float64(), safe=False).to_numpy()
        if not (np.abs(numbers) >= (2**53 if types.is_integer(array.type) else np.inf)).any():
            return Column("", Kind.NUMBER, numbers)
    if types.is_nested(array.type) or types.is_binary(array.type):
        return RawColumn.of([None if cell is None else str(cell) for cell in array.to_pylist()], work)
    encoded = array.cast(pyarrow.large_string()).combine_chunks().dictionary_encode()
    distinct = RawColumn.of([*encoded.dictionary.to_pylist(), ""], work)
    return RawColumn(distinct.codes[encoded.indices.fill_null(-1).to_numpy()], distinct.distinct)
