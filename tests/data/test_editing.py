import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agloss import InputError
from agloss.core.work import Work
from agloss.data.editing import cells, structure
from agloss.data.editing.cells import Block
from agloss.data.editing.matching import Comparison, Search, compare_with_text, find_next, replace_all
from agloss.data.reading.reader import read_clipboard
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from tests.data.strategies import WORDS, column_of, contents, tables

PLAIN, WORK = Conventions(), Work()
TABLE = read_clipboard(
    "date,line,amount\n2031-01-05 10:00,fire,30\n2031-01-06,Theft,\n"
    "2031-01-04,Fire,10\n2031-01-07,,oops\n2031-01-08,hail,10"
)


def after(change, table=TABLE):
    return change.edit.apply(table)[0]


def random_change(draw, table):
    column, row = draw(st.integers(0, len(table.columns) - 1)), draw(st.integers(0, len(table)))
    rows = np.array(sorted(draw(st.sets(st.integers(0, len(table) - 1)))) if len(table) else [], dtype=int)
    texts = st.lists(WORDS | st.sampled_from(["", "12.5", "2031-01-05"]), min_size=2, max_size=2)
    pasted = Block(np.arange(row, row + 2), range(column, column + 2))
    makers = [
        lambda: cells.enter(table, "", pasted, [draw(texts), draw(texts)], PLAIN, WORK),
        lambda: cells.clear(table, [Block(rows, range(column, column + 1))]),
        lambda: cells.fill_down(table, [Block(np.arange(row, row + 3), range(column + 1))]),
        lambda: structure.insert_rows(table, row, 2),
        lambda: structure.delete_rows(rows),
        lambda: structure.insert_column(table, column),
        lambda: structure.delete_columns(table, Roles(), [column]),
        lambda: structure.rename_column(table, Roles(), column, draw(WORDS)),
        lambda: structure.change_kind(table, column, draw(st.sampled_from(Kind)), PLAIN, WORK),
        lambda: structure.sort_rows(table, Roles(), column, descending=draw(st.booleans())),
        lambda: replace_all(table, Search("1"), "x", [column], rows, PLAIN, WORK),
    ]
    return draw(st.sampled_from(makers))()


@given(tables(), st.data())
def test_any_edits_undo_to_the_start_and_redo_to_the_end(table, data):
    states, undos = [], []
    for _step in range(12):
        try:
            edit = random_change(data.draw, table).edit
        except InputError:
            continue
        states.append((contents(table), table.row_numbers.tolist()))
        table, undo = edit.apply(table)
        undos.append(undo)
    end, redos = contents(table), []
    for state, undo in zip(reversed(states), reversed(undos), strict=True):
        table, redo = undo.apply(table)
        redos.append(redo)
        assert (contents(table), table.row_numbers.tolist()) == state
    for redo in reversed(redos):
        table = redo.apply(table)[0]
    assert contents(table) == end


def test_an_undo_holds_only_what_the_edit_touched():
    ids = column_of("id", Kind.TEXT, [f"C{row}" for row in range(100_000)])
    table = ClaimTable.of(ids, column_of("amount", Kind.NUMBER, np.arange(100_000)))
    for change in (
        cells.enter(table, "", Block(np.array([7]), range(2)), [["a", "b"]], PLAIN, WORK),
        structure.delete_rows(np.array([5, 9])),
        structure.insert_rows(table, 3, 1),
        structure.rename_column(table, Roles(), 0, "claim"),
    ):
        assert len(pickle.dumps(change.edit.apply(table)[1])) < 2000


def test_pasting_grows_the_table_and_types_new_columns():
    texts = cells.split_clipboard('1.234,50\t25/04/2031\r\nlost\t"26/04/2031"\r\n')
    table = after(cells.enter(TABLE, "", Block(np.array([4, 5]), range(2, 4)), texts, PLAIN, WORK))
    assert [column.all_text()[4:] for column in table.columns[2:]] == [["1234.5", "lost"], ["2031-04-25", "2031-04-26"]]
    assert (table.columns[3].kind, table.columns[2].unreadable[5]) == (Kind.DATE, True)


@pytest.mark.parametrize(
    ("position", "descending", "rows"),
    [(0, False, [4, 2, 3, 5, 6]), (1, False, [2, 4, 6, 3, 5]), (2, False, [4, 6, 2, 3, 5]), (2, True, [2, 4, 6, 3, 5])],
)
def test_sorting_is_stable_with_empty_cells_last(position, descending, rows):
    assert after(structure.sort_rows(TABLE, Roles(), position, descending=descending)).row_numbers.tolist() == rows


def test_changing_a_type_and_back_loses_nothing():
    table = after(structure.change_kind(TABLE, 1, Kind.NUMBER, PLAIN, WORK))
    assert table.columns[1].unreadable.sum() == 4
    assert contents(after(structure.change_kind(table, 1, Kind.TEXT, PLAIN, WORK), table)) == contents(TABLE)


def test_text_that_passes_for_no_value_survives_a_change_of_type():
    table = read_clipboard("region,amount\nNA,1\nEU,2\nEU,3")
    numbers = after(structure.change_kind(table, 0, Kind.NUMBER, PLAIN, WORK), table)
    assert numbers.columns[0].all_text() == ["NA", "EU", "EU"]


def test_roles_follow_a_renamed_or_deleted_column():
    roles = Roles(time="date", amount="amount")
    assert structure.rename_column(TABLE, roles, 2, " paid ").roles == Roles(time="date", amount="paid")
    assert structure.delete_columns(TABLE, roles, [0]).roles == Roles(amount="amount")
    with pytest.raises(InputError, match="already"):
        structure.rename_column(TABLE, roles, 2, "line")


@pytest.mark.parametrize(
    ("position", "comparison", "text", "rows"),
    [
        (0, Comparison.EQUAL, "2031-01-05", [0]),
        (0, Comparison.MORE, "6 Jan 2031", [3, 4]),
        (1, Comparison.EQUAL, "FIRE", [0, 2]),
        (1, Comparison.CONTAINS, "h", [1, 4]),
        (2, Comparison.AT_MOST, "10", [2, 4]),
        (2, Comparison.EMPTY, "", [1]),
    ],
)
def test_conditions(position, comparison, text, rows):
    assert np.flatnonzero(compare_with_text(TABLE.columns[position], comparison, text, PLAIN)).tolist() == rows


def test_find_goes_along_the_rows_and_round_again():
    found = [find_next(TABLE, Search("fire"), [0, 1, 2], cell, WORK) for cell in ((0, 0), (0, 1), (2, 1))]
    assert found == [(0, 1), (2, 1), (0, 1)]
    assert find_next(TABLE, Search("FIRE", match_case=True), [1], (0, 0), WORK) is None


def test_replace_takes_both_texts_literally_and_mends_cells():
    every = np.arange(len(TABLE))
    assert after(replace_all(TABLE, Search("oops"), "7", [2], every, PLAIN, WORK)).columns[2].values[3] == 7
    assert after(replace_all(TABLE, Search("ai"), r"\1", [1], every, PLAIN, WORK)).columns[1].text(4) == r"h\1l"
    with pytest.raises(InputError, match="not found"):
        replace_all(TABLE, Search("f.re"), "", [1], every, PLAIN, WORK)


def test_overlapping_selections_count_each_cell_once():
    blocks = [Block(np.array([0, 1, 2]), range(1, 3)), Block(np.array([2, 3]), range(2, 3))]
    assert cells.totals(TABLE, blocks, WORK) == cells.Totals(filled=6, numbers=2, sum=40)
