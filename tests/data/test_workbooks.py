"""Sheets, blocks, merged cells and errors, in every kind of workbook."""

from datetime import date

import numpy as np
import pytest

from agloss import InputError
from agloss.data.reading.reader import read_table, read_tables
from agloss.data.reading.references import CellRange
from agloss.data.table.table import ReadSettings
from tests.data.strategies import contents
from tests.data.workbooks import ods, ods_row, xlsb, xlsx
from tests.support import ROOT

CLAIMS = [["date", "amount"], *([date(2031, 1, day), 10 * day] for day in range(1, 5))]
TRIANGLE = "origin,1,2,3\n2019,100,220,260\n2020,110,250,\n2021,120,,\n"
FAR_CORNER = (
    ods_row(1)
    + ods_row("<table:table-cell/>", attributes='table:number-rows-repeated="1000000"')
    + ods_row('<table:table-cell table:number-columns-repeated="89"/>', 1)
)


@pytest.fixture
def read(tmp_path):
    def read(content, **settings):
        (tmp_path / "claims.xls").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(tmp_path / "claims.xls", ReadSettings(**settings))

    return read


def notes(table):
    return {note.code: note.text for note in table.source.notes}


@pytest.mark.parametrize(
    "error",
    [
        'office:value-type="string" office:string-value="" calcext:value-type="error"',
        'office:value-type="float" office:value="0"',
    ],
)
def test_errors_and_hidden_rows_in_ods(error, read):
    cell = f'<table:table-cell table:formula="of:=1/0" {error}><text:p>#DIV/0!</text:p></table:table-cell>'
    hidden = ods_row(7, 9, attributes='table:visibility="filter"')
    table = read(ods(Claims=ods_row("amount", "limit") + ods_row(5, cell) + hidden))
    assert table.column("limit").all_text() == ["", "9"]
    assert "B2" in notes(table)["formula-errors"] and notes(table)["hidden-rows"].endswith(": 3.")


def test_errors_and_hidden_rows_in_xlsb(read):
    table = read(xlsb([["amount", "limit"], [5, None], [7, 9]], hidden=[2]))
    assert table.column("limit").all_text() == ["", "9"]
    assert "B2" in notes(table)["formula-errors"] and notes(table)["hidden-rows"].endswith(": 3.")


def test_a_vast_sheet_does_not_block_the_others(read):
    def add_far_corner(book):
        book["Other"]["ZZ1000000"] = 1

    assert len(read(xlsx(add_far_corner, Other=[[1]], Claims=CLAIMS))) == 4
    claims = ods_row("date", "amount") + ods_row("2031-01-05", 5) + ods_row("2031-01-06", 7)
    assert read(ods(Other=FAR_CORNER, Claims=claims)).column("amount").values.sum() == 12


def test_a_sheet_of_notes_does_not_stand_in_for_a_vast_one(read):
    with pytest.raises(InputError, match="spans more cells"):
        read(ods(Claims=FAR_CORNER, Notes=ods_row("Read me")))


def test_a_merged_label_or_limit_is_on_each_row_and_a_merged_amount_counts_once(read):
    def merge(book):
        for cells in ("B2:B3", "C2:C3", "D2:D4"):
            book["Claims"].merge_cells(cells)

    rows = [["date", "line", "paid", "policy limit"], [date(2031, 1, 1), "Fire", 70, 500], [date(2031, 1, 2)]]
    table = read(xlsx(merge, Claims=[*rows, [date(2031, 1, 3), "Theft", 5]]))
    assert [column.all_text() for column in table.columns[1:]] == [
        ["Fire", "Fire", "Theft"],
        ["70", "", "5"],
        ["500"] * 3,
    ]


def test_a_web_page_is_read_as_its_table(read):
    page = """<!DOCTYPE html><html><script>var t = "<td>9</td>"</script><table><tr><td><table>
    <tr><th colspan=3>Claims<tr><th>date<th>line<th>paid<br>amount
    <tr><td>2031-01-05<td rowspan="2">Fire &amp; <b>smoke</b><td>&nbsp;1,200.50<tr><td>2031-01-06<td>7
    </table></table>"""
    table = read(page)
    assert table.names == ["date", "line", "paid amount"]
    assert [column.all_text() for column in table.columns[1:]] == [["Fire & smoke"] * 2, ["1200.5", "7"]]


def test_the_xml_of_excel_2003(read):
    def cell(kind, text, attributes=""):
        return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'

    header = "".join(cell("String", name) for name in ("date", "line", "amount"))
    claim = cell("DateTime", "2031-01-05T00:00:00.000") + cell("Number", "1.234", 'ss:Index="3"')
    table = read(f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table><Row>{header}</Row><Row>{claim}</Row>')
    assert ([column.text(0) for column in table.columns], table.source.sheets) == (["2031-01-05", "", "1.234"], ("A",))


def test_sheets_are_stacked_by_their_headings(read):
    later = [["Amount", "Date", "note"], [7, "25/01/2032", "x"], [8, "2/3/2032", "y"], [15, "Total"]]
    table = read(xlsx(A=CLAIMS, B=later), sheet=("A", "b"))
    assert table.names == ["date", "amount", "note", "Sheet"]
    assert (table.columns[1].values.sum(), table.columns[0].text(5), table.columns[3].text(5)) == (
        115,
        "2032-03-02",
        "B",
    )
    assert set(notes(table)) == {"stacked", "columns-differ", "totals-row"}
    assert table.row_numbers.tolist() == list(range(2, 8))


def test_unlike_sheets_are_neither_offered_nor_stacked(read):
    content = xlsx(A=CLAIMS, B=[["policy", "premium"], ["P", 5]])
    assert read(content).source.like_sheets == ()
    with pytest.raises(InputError, match="“B” has other columns than “A”"):
        read(content, sheet=("A", "B"))


def test_files_of_any_kind_are_stacked(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx(A=CLAIMS))
    (tmp_path / "b.csv").write_text("date;amount\n2032-01-05;1,5\n")
    table = read_tables([tmp_path / "a.xlsx", tmp_path / "b.csv"])
    assert (table.column("amount").values.sum(), table.source.name, table.source.path) == (101.5, "a.xlsx, b.csv", None)


def test_a_block_is_picked_by_the_sheets_own_references(read):
    rows = [[], [None, None, "other"], *([None, None, *row, 99] for row in CLAIMS)]
    for content in (xlsx(A=rows), "".join(",".join(str(cell or "") for cell in row) + "\n" for row in rows)):
        table = read(content, range="C3:D6")
        assert (table.names, table.row_numbers.tolist(), table.columns[1].values.sum()) == (CLAIMS[0], [4, 5, 6], 60)
        with pytest.raises(InputError, match="nothing in the cells K1:L9"):
            read(content, range="K1:L9")


def test_a_range_is_written_as_a_spreadsheet_writes_it():
    assert str(CellRange.parse("$ab$15 : z4")) == "Z4:AB15"


def test_claims_that_run_across_can_be_transposed(read):
    assert contents(read(xlsx(A=list(zip(*CLAIMS, strict=True))), transpose=True)) == contents(read(xlsx(A=CLAIMS)))


@pytest.mark.parametrize(
    "content",
    [
        "Paid claims\ndev,2019,2020,2021\n1,100,110,120\n2,220,250,\n3,260,,\n",
        f"Claim counts\n{TRIANGLE.replace(',1', ',3').replace(',3,2,3', ',1,2,3')}\nPaid\n{TRIANGLE}",
        f"{TRIANGLE}\nFactors\n,2.2,1.2,\n",
    ],
)
def test_a_triangle_is_found_however_it_lies(content, read):
    np.testing.assert_array_equal(
        [column.values for column in read(content).columns], [column.values for column in read(TRIANGLE).columns]
    )


def test_calendar_years_across_are_not_taken_for_origins(read):
    table = read("origin,2019,2020,2021\n2019,100,220,260\n2020,,110,250\n2021,,,120\n")
    assert table.source.found.transpose is None


def test_an_xls_that_spans_too_many_cells_is_refused_before_it_is_laid_out(read):
    content = (ROOT / "tests/data/samples/claims.xls").read_bytes()
    # A text cell's record: its number and length, and then its row and column.
    place = content.rindex(b"\xfd\x00\x0a\x00") + 4
    with pytest.raises(InputError, match="more cells than the limit"):
        read(content[:place] + b"\xff\xff\xff\xff" + content[place + 4 :])
