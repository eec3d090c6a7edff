"""Dates and numbers that read in two ways, in a file and when they are typed."""

from datetime import date

import numpy as np
import pytest

from agloss.core.work import Work
from agloss.data.editing.cells import Block, enter
from agloss.data.parsing.dates import DateOrder, fiscal_year, parse_date
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Kind
from agloss.data.table.display import editable_text
from tests.data.workbooks import xlsx

AMERICAN = Conventions(usual_decimal=".", usual_date_order=DateOrder.MONTH_FIRST)


def typed_into(table, position, text, row=0):
    change = enter(table, "", Block(np.array([row]), range(position, position + 1)), [[text]], AMERICAN, Work())
    return change.edit.apply(table)[0], change.message


@pytest.mark.parametrize("text", ["5. März 2031", "5 mars 2031", "5 de março de 2031", "05-Mrz-31"])
def test_months_in_other_languages(text):
    assert parse_date(text, DateOrder.MONTH_FIRST).date() == date(2031, 3, 5)


def test_june_and_july_are_told_apart_in_french():
    months = [parse_date(f"1er {name} 2031", DateOrder.DAY_FIRST) for name in ("juin", "juil.", "jui")]
    assert [each and each.month for each in months] == [6, 7, None]


def test_a_column_that_settles_the_order_proposes_it_for_the_others():
    table = read_clipboard("loss;paid\n2/7/2031;8/25/2031\n3/7/2031;9/1/2031\n")
    assert table.columns[0].all_text() == ["2031-02-07", "2031-03-07"]
    assert [note.code for note in table.source.notes] == ["date-order"]


def test_columns_that_disagree_propose_nothing():
    assert read_clipboard("a;b;c\n2/7/2031;8/25/2031;25/8/2031\n").columns[0].doubt


@pytest.mark.parametrize(
    ("text", "year"),
    [("2018/19", 2018), ("FY 1999-00", 1999), ("2018-2019", 2018), ("FY21", 2021), ("2018/20", None), ("A1", None)],
)
def test_a_fiscal_year_goes_by_its_first(text, year):
    assert fiscal_year(text) == year


@pytest.mark.parametrize(
    ("cells", "kind"),
    [(["2009/10", "2010/11"], Kind.TEXT), (["2009/10", "2009/11"], Kind.DATE), (["2011-12", "2011-12"], Kind.DATE)],
)
def test_fiscal_years_are_not_months(cells, kind):
    assert read_clipboard("when;amount\n" + "".join(f"{cell};5\n" for cell in cells)).columns[0].kind is kind


def test_dates_that_a_spreadsheet_half_converted_are_warned_of(tmp_path):
    rows = [[date(2031, month, 3), 5] for month in range(1, 12)] + [[f"{day}/03/2031", 5] for day in range(13, 25)]
    (tmp_path / "claims.xlsx").write_bytes(xlsx(Claims=[["date", "amount"], *rows]))
    assert [note.code for note in read_table(tmp_path / "claims.xlsx").source.notes] == ["dates-swapped"]


def test_what_is_typed_follows_its_column():
    table = read_clipboard("date;amount\n25/08/2012;1.200,50\n")
    dated, told = typed_into(table, 0, "5/8/2012")
    assert (dated.columns[0].text(0), told) == ("2012-08-05", "“5/8/2012” was read as August 5, 2012.")
    assert typed_into(table, 1, "1.500")[0].columns[1].text(0) == "1500"
    assert typed_into(table, 1, "1.5")[0].columns[1].text(0) == "1.5"


def test_a_new_row_follows_its_column_where_the_columns_differ():
    table = read_clipboard("a;b\n25/08/2012;08/25/2012\n")
    longer, _told = typed_into(table, 1, "5/8/2012", row=1)
    longer, _told = typed_into(longer, 0, "5/8/2012", row=1)
    assert [column.text(1) for column in longer.columns] == ["2012-08-05", "2012-05-08"]


def test_a_cell_that_is_opened_for_editing_reads_back_the_same():
    table = read_clipboard("id;amount\na;1,234\nb;0,5\n")
    assert typed_into(table, 1, editable_text(table.columns[1], 0))[0].columns[1].values[0] == 1.234
