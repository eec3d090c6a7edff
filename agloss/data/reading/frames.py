"""A claim table from a pandas DataFrame, and back."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from agloss.core.work import Work
from agloss.data.reading.assembly import assemble
from agloss.data.reading.grid import Grid, GridColumn, check_size, row_numbers
from agloss.data.table.cells import RawColumn
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, ReadSettings, doubt_text
from agloss.text.language import _
from agloss.text.messages import InputError

_LARGEST_EXACT = 2**53


def read_frame(frame: Any, settings: ReadSettings, work: Work) -> ClaimTable:
    """Text is read as a file's would be. An index that has a name is a column, and rows are numbered from 1."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(_("The claims must be a pandas DataFrame. For a file, give its name under [data]."))
    if ReadSettings(decimal=settings.decimal, date_order=settings.date_order) != settings:
        raise InputError(
            _("A DataFrame has been read already. Of the keys for reading, give only decimal and date_order.")
        )
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    if not frame.shape[1]:
        raise InputError(_("The DataFrame has no columns."))
    check_size(*frame.shape)
    columns = [_column(frame.iloc[:, place], work) for place in range(frame.shape[1])]
    grid = Grid([], list(map(str, frame.columns)), columns, row_numbers(1, len(frame)), ReadSettings())
    table = assemble({"": grid}, "", settings, work)
    return replace(table, source=replace(table.source, former_name="DataFrame"))


def _column(cells: pd.Series, work: Work) -> GridColumn:
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.start_time
    if types.is_datetime64_any_dtype(cells):
        return Column("", Kind.DATE, cells.dt.tz_localize(None).to_numpy("datetime64[s]"))
    if types.is_float_dtype(cells) or types.is_integer_dtype(cells):
        numbers = cells.to_numpy(dtype=float, na_value=np.nan, copy=True)
        if not (np.abs(numbers) >= (_LARGEST_EXACT if types.is_integer_dtype(cells) else np.inf)).any():
            return Column("", Kind.NUMBER, numbers)
    return RawColumn.of(cells.astype(object).map(str, na_action="ignore").to_numpy(dtype=object, na_value=None), work)


def as_frame(table: ClaimTable) -> pd.DataFrame:
    """A cell that does not fit its column keeps its text, in a column of objects. The notes are in `attrs`."""
    for column in table.columns:
        if column.doubt:
            raise InputError(doubt_text(column.name, column.doubt))
    frame = pd.DataFrame({column.name: _cells(column) for column in table.columns})
    frame.attrs["notes"] = [note.text for note in table.source.notes]
    return frame


def _cells(column: Column) -> pd.Series:
    if column.texts is None:
        return pd.Series(column.values)
    words = pd.Series(np.array([word or None for word in column.texts.words], dtype=object)[column.texts.codes])
    if column.kind is Kind.TEXT:
        return words
    values = pd.Series(column.values)
    return values.astype(object).mask(column.unreadable, words) if column.unreadable.any() else values
