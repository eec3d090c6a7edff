import io
import zipfile
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from agloss import InputError
from agloss.data import limits
from agloss.data.parsing.dates import DateOrder
from agloss.data.reading import blocks, grid, text
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.reading.workbooks import spreadsheets
from agloss.data.table.column import Kind
from agloss.data.table.table import ReadSettings
from tests.data.strategies import contents
from tests.data.workbooks import xlsx


@pytest.fixture
def read(tmp_path):
    def read(content, name="claims.csv", **settings):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(tmp_path / name, ReadSettings(**settings))

    return read


def codes(table):
    return {note.code for note in table.source.notes}


@pytest.mark.parametrize(
    ("content", "rows", "columns", "total", "notes"),
    [
        ('"id"|"amt"\n1|10\n2|20', 2, 2, 30, set()),
        ("id;amt\n1;1,5\n2;2,25\n3;4", 3, 2, 7.75, set()),
        ('"Hail, north",5\nFire,6\nFlood,7', 3, 2, 18, {"no-header"}),
        ("Losses in thousands,\nid,amt\n1,4\n2,5", 2, 2, 9, {"title"}),
        ("Fire claims\nYear:,2031\n\nline,amount\nA,4\nB,5", 2, 2, 9, {"title"}),
        ("# note\n\n2.5 \n1.5\n3", 3, 1, 7, {"title", "no-header"}),
        ("# id,amt\n1,4\n# a remark, with a comma\n2,5", 2, 2, 9, {"comments"}),
        ("3e+05\n1.5e+03\n20", 3, 1, 301_520, {"no-header"}),
        ("amount\n1,5\n2,25\n4", 3, 1, 7.75, set()),
        ("amount\n1 234,5\n2 000", 2, 1, 3234.5, set()),
        ("gap   amount\n 1    234\n 2\t100", 2, 2, 334, set()),
        ('sector amount\n"north east" 1,5\nsouth 2,5', 2, 2, 4, set()),
        ("date\tamount\n2031-01-05 10:00\t1,234.50\n2031-01-06 11:00\t2", 2, 2, 1236.5, set()),
        ("sep=;\nid;amt\n1;1.234,50\n2;2", 2, 2, 1236.5, set()),
        ('id,amt\n1,"1,234"\n2,"12,500"', 2, 2, 13_734, set()),
        ("id;amt;fee\n1;1.234;0,5\n2;3;1.000", 2, 3, 1000.5, set()),
        ("id;amt\n1;1.234,50 €\n2;(200,25)\n3;-€4\n4;5-\n5;1'000", 5, 2, 2025.25, set()),
        ("id,amt\n1,$5\n2,£6", 2, 2, 11, {"mixed-currencies"}),
        ("line,amt\nA,10\nB,20\nTotal,30", 2, 2, 30, {"totals-row"}),
        ("line,amt\nA,10\nB,20\n,30", 2, 2, 30, {"totals-row"}),
        ("line,amt\nA,10\nA,20\nA total,30\nB,1\nB,2\nB total,3\nGrand total,33", 4, 2, 33, {"totals-row"}),
        ("kind,amt\nPartial,10\nTotal,70\nPartial,5\nTotal loss,90\nTotal,95", 5, 2, 270, set()),
        ("amt\n1\n2\n3\n4\n10", 5, 1, 20, {"possible-total"}),
        ("peril,amt\nHail,50\nHail,50", 2, 2, 100, set()),
        ("id,amt,,\n1,4,,\n2,5,,", 2, 2, 9, set()),
        ("amt,amt\n1,4\n2,5", 2, 2, 9, {"repeated-names"}),
        ('note,amt\n"two\nlines",4\nplain,5', 2, 2, 9, set()),
    ],
)
def test_files_as_people_save_them(content, rows, columns, total, notes, read):
    table = read(content)
    assert (len(table), len(table.columns), table.columns[-1].values.sum(), codes(table)) == (
        rows,
        columns,
        total,
        notes,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end, read):
    table = read(line_end.join(["ramo;cuantía", "Daños;1,5 €", "Robo;2 €", ""]).encode(encoding))
    assert (table.names, table.columns[0].all_text(), table.columns[1].values.tolist()) == (
        ["ramo", "cuantía"],
        ["Daños", "Robo"],
        [1.5, 2],
    )


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(read):
    table = read("line,amt\nDaños,1\nDaños,２\n".encode() + b"Da\xf1os,3")
    assert (table.columns[0].all_text(), table.columns[1].values.sum(), codes(table)) == (
        ["Daños"] * 3,
        6,
        {"encoding"},
    )


def test_another_code_page_can_be_named(read):
    assert read("line,amt\nПожар,1".encode("cp1251"), encoding="cp1251").columns[0].all_text() == ["Пожар"]


def test_placeholders_are_missing_and_zero_is_a_value(read):
    (column,) = read("amt\n40\n-\nNA\n0").columns
    assert (column.kind, column.values[column.has_value].tolist(), column.missing.sum()) == (Kind.NUMBER, [40, 0], 2)


def test_text_among_amounts_keeps_its_text(read):
    (column,) = read("amt\n$1,300.00\n$70-$90\n60").columns
    assert (np.nansum(column.values), column.unreadable.tolist(), column.text(1)) == (
        1360,
        [False, True, False],
        "$70-$90",
    )


@pytest.mark.parametrize(
    "cell", ["1,23", "1.2.3", "12abc", "inf", "1e999", "(5", "5 6", "0x10", "1_000", "--5", "=1+1"]
)
def test_what_is_not_quite_a_number_is_never_given_a_value(cell, read):
    assert read(f'id,amt\n1,1.5\n2,2.25\n3,"{cell}"\n4,7.5').columns[1].unreadable.tolist() == [
        False,
        False,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["20310105", "20310220", "20311130"], ["2031-01-05", "2031-02-20", "2031-11-30"]),
        (["3/4/2031", "25/04/2031", "6/5/2031"], ["2031-04-03", "2031-04-25", "2031-05-06"]),
        (["3/4/31", "4/25/98"], ["2031-03-04", "1998-04-25"]),
        (
            ["2031-01-05", "2031-01-06 14:20", "2031-01-07T01:02:03Z"],
            ["2031-01-05", "2031-01-06 14:20:00", "2031-01-07 01:02:03"],
        ),
        (["25.12.2031 1:05 PM", "1.1.2031 12:00 AM"], ["2031-12-25 13:05:00", "2031-01-01"]),
        (["5 de marzo de 2031", "03-ago-31", "1 DIC. 2031"], ["2031-03-05", "2031-08-03", "2031-12-01"]),
        (["March 5, 2031", "Tue, 2nd Sept 2031", "05JAN2031"], ["2031-03-05", "2031-09-02", "2031-01-05"]),
        (["Jan 2031", "2031-02", "03/2031", "2031Q3"], ["2031-01-01", "2031-02-01", "2031-03-01", "2031-07-01"]),
        (["47848", "47849.5"], ["2030-12-31", "2031-01-01 12:00:00"]),
    ],
)
def test_dates(cells, expected, read):
    column = read("date;amt\n" + "".join(f"{cell};7\n" for cell in cells)).columns[0]
    assert (column.kind, column.doubt, column.all_text()) == (Kind.DATE, None, expected)


def test_amounts_that_look_like_dates_stay_amounts(read):
    assert [column.kind for column in read("amount,size\n20310105,45000\n20310220,46000").columns] == [Kind.NUMBER] * 2


@pytest.mark.parametrize(
    ("cells", "settings", "expected"),
    [
        (["2/7/2031", "7/2/2031"], {"date_order": DateOrder.MONTH_FIRST}, "2031-02-07"),
        (["2/7/2031", "13/1/2031", "1/13/2031"], {"date_order": DateOrder.DAY_FIRST}, "2031-07-02"),
        (["1.234", "850"], {"decimal": ","}, "1234"),
        (["1,234", "2,345"], {"decimal": ","}, "1.234"),
    ],
)
def test_an_ambiguous_column_is_in_doubt_until_told(cells, settings, expected, read):
    content = "id;x\n" + "".join(f"a;{cell}\n" for cell in cells)
    assert read(content).columns[1].doubt.example == cells[0]
    column = read(content, **settings).columns[1]
    assert (column.doubt, column.text(0)) == (None, expected)


def test_a_month_name_and_a_year_stay_apart(read):
    assert [column.kind for column in read("MARZO,2031\nABRIL,2031").columns] == [Kind.TEXT, Kind.NUMBER]


def test_blank_rows_are_dropped_and_rows_keep_their_numbers(read):
    table = read("id,amt,status\n1,10,Open\n" + ",,\n" * 3000 + ",,Open\n")
    assert (table.row_numbers.tolist(), table.columns[1].missing.tolist()) == ([2, 3003], [False, True])


def test_text_is_trimmed_and_never_corrected(read):
    assert read("peril,amt\nFire  ,1\n\xa0Fire,2\nFirre,3\nNA,4").columns[0].all_text() == [
        "Fire",
        "Fire",
        "Firre",
        "NA",
    ]


@pytest.mark.parametrize("cells", [["9000000000001", "000417"], ["12345678901234567890", "7"], ["9000000000001", "7"]])
def test_identifiers_keep_every_digit(cells, read):
    assert read("id,amt\n" + "".join(f"{cell},1\n" for cell in cells)).columns[0].all_text() == cells


def test_the_header_row_can_be_given(read):
    assert read("2030,2031\n1,2\n3,4", header_row=1).names == ["2030", "2031"]
    assert len(read("a,b\n1,2", header_row=0)) == 2


def test_a_workbook_is_known_by_its_content_and_its_claims_are_found(read):
    claims = [[date(2031, 1, day), 10 * day] for day in range(1, 5)]
    content = xlsx(
        Summary=[["Year", "Total"], [2031, 100]],
        Claims=[[], [None, "date", "amount"], *([None, *row] for row in claims)],
    )
    table = read(content, "claims.xls")
    assert (table.source.found.sheet, table.source.sheets, codes(table)) == ("Claims", ("Summary", "Claims"), {"sheet"})
    assert (table.names, table.row_numbers[0], table.columns[1].values.sum()) == (["date", "amount"], 3, 100)
    assert read(content, "claims.xls", sheet="summary").names == ["Year", "Total"]
    with pytest.raises(InputError, match="Did you mean “Claims”"):
        read(content, "claims.xls", sheet="Clams")


def test_typed_dates_among_date_cells(read):
    rows = [
        ["date", "compact"],
        [datetime(2031, 4, 1), 20310105],
        ["4/19/31 - 6:00-7:00 PM", 20310220],
        ["not known", 20311130],
    ]
    typed, compact = read(xlsx(Claims=rows), "claims.xlsx").columns
    assert (typed.kind, typed.all_text(), typed.unreadable.sum()) == (
        Kind.DATE,
        ["2031-04-01", "2031-04-19", "not known"],
        1,
    )
    assert compact.text(2) == "2031-11-30"


def test_a_formula_is_not_run_and_its_missing_value_is_warned_of(read):
    table = read(xlsx(Claims=[["id", "amount"], [1, 5], [2, "=1+1"], [3, "#DIV/0!"]]), "claims.xlsx")
    assert table.columns[1].has_value.tolist() == [True, False, False]
    assert "(2)" in next(note.text for note in table.source.notes if note.code == "formula-errors")


@pytest.mark.parametrize("name", ["claims.xls", "claims.ods"])
def test_older_and_open_workbooks(name, request):
    table = read_table(request.path.with_name("samples") / name)
    assert [column.all_text() for column in table.columns] == [
        ["2031-01-05", "2031-02-06"],
        ["Daños", "Robo"],
        ["1200.5", "30"],
    ]


def test_parquet(tmp_path):
    frame = pd.DataFrame(
        {"date": pd.to_datetime(["2031-01-05", None]), "line": ["Fire", None], "id": [2**60 + 1, 2], "amt": [1.5, None]}
    )
    frame.to_parquet(tmp_path / "claims.parquet")
    columns = read_table(tmp_path / "claims.parquet").columns
    assert [column.all_text() for column in columns] == [
        ["2031-01-05", ""],
        ["Fire", ""],
        [str(2**60 + 1), "2"],
        ["1.5", ""],
    ]


def test_the_clipboard():
    assert read_clipboard("date\tamount\r\n25/04/2031\t1.200,50\r\n").columns[1].values.tolist() == [1200.5]


@pytest.mark.parametrize("late", ["7.5", "", "oops", "inf", '"1,234.5"', "TRUE", "12345678901234567890"])
def test_the_fast_path_for_large_files_reads_the_same(late, read, monkeypatch):
    content = "date,amount\n" + "2031-01-05,1.25\n" * 6000 + f"2031-01-06,{late}\n"
    careful = read(content)
    monkeypatch.setattr(text, "_LARGE_FILE", 0)
    assert [column.all_text() for column in read(content).columns] == [column.all_text() for column in careful.columns]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        (" \n,,\n", "empty"),
        ("id,amt\n1,5\n2,1,234.50\n3,6", "Row 3 has more cells"),
        pytest.param("id,amt\n" + "1,5\n" * 6000 + "2,3,4,5,6\n", "Row 6002 has more cells", id="late"),
        pytest.param("id,amt\n" + "1,5\n" * 200_000 + "2,3,4,5\n", "Row 200002 has more cells", id="first-in-chunk"),
        ("gap amount limit\n1 5 9\n2 9\n3 4 9", "Row 3 has fewer cells"),
        ('id,amt\n1,5\n"2,6\n3,7', "row 3 is never closed"),
        ("id,amt\n1,5\x00 00\n", "not a text file"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0 broken", "damaged"),
        (b"PAR1 broken", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x81", "encoding|not a text file"),
        pytest.param("id,note\n1," + "x" * 40_000, "32,767", id="long-cell"),
        pytest.param("id,note\n1," + "x" * 400_000, "32,767", id="huge-cell"),
        pytest.param(",".join(["1"] * 1001), "limit of 1,000", id="wide"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, words, read):
    with pytest.raises(InputError, match=rf"claims\.csv.*({words})"):
        read(content)


def test_blocks_may_end_anywhere(read, monkeypatch):
    content = "note,amt\n" + '"two\nlines, ""quoted""",1\n\n5" pipe,2\n' * 50
    whole = read(content)
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 67)
    assert (contents(read(content)), read(content).row_numbers.tolist()) == (
        contents(whole),
        whole.row_numbers.tolist(),
    )
    # The bad row must lie beyond the head, which is read apart.
    monkeypatch.setattr(text, "_HEAD_ROWS", 100)
    for padding in range(20):
        with pytest.raises(InputError, match=f"Row {152 + padding} has more cells"):
            read(content + "a,1\n" * padding + "a,1,,,9\n" + "a,1\n" * 30)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(grid, "MOST_ROWS", 10)
    with pytest.raises(InputError, match="more rows than the limit of 10"):
        read("amt\n" + "1\n" * 11)


def test_a_workbook_too_large_to_unpack_is_refused(read, monkeypatch):
    content = xlsx(Claims=[["amount"], [1]])
    monkeypatch.setattr(spreadsheets, "LARGEST_UNPACKED_WORKBOOK", 100)
    with pytest.raises(InputError, match="Unpacked"):
        read(content, "claims.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_is_laid_out(read):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ1000000"] = "amount", 1
    book.save(file := io.BytesIO())
    assert zipfile.is_zipfile(file)
    with pytest.raises(InputError, match=f"{limits.MOST_WORKBOOK_CELLS:,}"):
        read(file.getvalue(), "claims.xlsx")
