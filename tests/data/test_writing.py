import errno
import os

import openpyxl
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from agloss import InputError
from agloss.core.work import Cancelled, Work
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.table.column import Kind
from agloss.data.writing.form import TextForm, source_form
from agloss.data.writing.tables import EXTENSIONS, write_table
from tests.data.strategies import contents, tables

REUSES_FOLDER = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
TABLE = 'line,id,amount\n=1+1,000417,-5\n@SUM(A1),9000000000001,0.30000000000000004\nFire,3,"$70-$90"'


@pytest.mark.parametrize("extension", EXTENSIONS)
@REUSES_FOLDER
@given(table=tables())
def test_any_saved_table_reads_back_the_same(extension, table, tmp_path):
    write_table(table, tmp_path / f"claims{extension}", Work())
    read = read_table(tmp_path / f"claims{extension}")
    # A row with no date that is the sum of others cannot be told from a total, and is reported as one.
    assume("totals-row" not in [note.code for note in read.source.notes])
    assert contents(read) == contents(table)


@given(
    rows=st.lists(
        st.tuples(st.dates(), st.sampled_from(["Daños", "Robo y hurto"]), st.integers(1, 10**9)),
        min_size=1,
        max_size=12,
    ),
    separator=st.sampled_from([",", ";", "\t", "|", " "]),
    marks=st.sampled_from([("", "."), (",", "."), (".", ","), ("", ","), ("\xa0", ",")]),
    dates=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%Y%m%d"]),
    currency=st.sampled_from(["{}", "${}", "{} €"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], [["Claims register"], []]]),
)
@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_any_table_in_any_dress_reads_the_same(
    rows, separator, marks, dates, currency, encoding, line_end, title, tmp_path
):
    # The 25th settles the order of day and month.
    rows = [
        (day.replace(year=2000 + day.year % 40, day=25 if index == 0 else min(day.day, 28)), *rest)
        for index, (day, *rest) in enumerate(rows)
    ]
    lines = [*title, ["date", "sector", "amount"]]
    for day, sector, cents in rows:
        amount = f"{cents / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
        lines.append([day.strftime(dates), sector, currency.format(amount)])
    quoted = [[f'"{cell}"' if separator in cell else cell for cell in line] for line in lines]
    (tmp_path / "claims.txt").write_bytes(line_end.join(map(separator.join, quoted)).encode(encoding))
    when, sectors, amounts = read_table(tmp_path / "claims.txt").columns
    assert list(zip(when.all_text(), sectors.all_text(), amounts.values, strict=True)) == [
        (day.isoformat(), sector, cents / 100) for day, sector, cents in rows
    ]


def test_text_does_not_run_in_a_saved_csv(tmp_path):
    write_table(read_clipboard(TABLE), tmp_path / "claims.csv", Work())
    lines = (tmp_path / "claims.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[1:] == ["'=1+1,000417,-5", "'@SUM(A1),9000000000001,0.30000000000000004", "Fire,3,$70-$90"]


def test_text_stays_text_in_a_saved_workbook(tmp_path):
    write_table(read_clipboard(TABLE), tmp_path / "claims.xlsx", Work())
    sheet = openpyxl.load_workbook(tmp_path / "claims.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), ("000417", "s"), (-5, "n")]
    assert read_table(tmp_path / "claims.xlsx").columns[2].kind is Kind.NUMBER


def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "claims.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"There is no room for .* on its disk"):
        write_table(read_clipboard(TABLE), tmp_path / "claims.csv", Work())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("name", ["claims.csv", "claims.xlsx"])
def test_a_cancelled_save_leaves_the_earlier_file_whole(name, tmp_path):
    def cancel(fraction):
        raise Cancelled

    (tmp_path / name).write_text("earlier")
    with pytest.raises(Cancelled):
        write_table(read_clipboard(TABLE), tmp_path / name, Work(callback=cancel))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


OWN_FORMS = {
    "spanish": "Ramo;Fecha;Importe\r\nDaños;25/01/2020;1234,5\r\nRobo;03/02/2020;80\r\n".encode("cp1252"),
    "german": "Sparte;Datum;Betrag\nKöln;25.01.2020 09:30:00;0,25\nGlas;03.02.2020;80\n".encode("utf-8-sig"),
    "american": b"Line,Date,Reported,Paid\r\nFire,01/25/2020,2020-02-01,10.5\r\nAuto,02/03/2020,2020-03-01,80\r\n",
    "unicode text": "Line\tDate\tPaid\r\nΩ\t2020-01-25\t10.5\r\nAuto\t2020-02-03\t80\r\n".encode("utf-16"),
}


@pytest.mark.parametrize("content", OWN_FORMS.values(), ids=OWN_FORMS)
def test_a_text_file_is_saved_in_its_own_form(content, tmp_path):
    path = tmp_path / "claims.csv"
    path.write_bytes(content)
    table = read_table(path)
    write_table(table, path, Work(), source_form(table, path))
    assert path.read_bytes() == content
    assert source_form(table, tmp_path / "claims.txt") is None


def test_a_letter_that_the_encoding_lacks_is_named_and_not_replaced(tmp_path):
    with pytest.raises(InputError, match=r"cp1252, cannot hold “ł”.*xlsx"):
        write_table(read_clipboard("city,amount\nWrocław,5"), tmp_path / "a.csv", Work(), TextForm(encoding="cp1252"))
    assert not list(tmp_path.iterdir())


def test_claims_on_their_way_into_a_workbook_stay_out_of_the_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "no such folder"))
    write_table(read_clipboard(TABLE), tmp_path / "claims.xlsx", Work())
    assert [len(read_table(path)) for path in tmp_path.iterdir()] == [3]
