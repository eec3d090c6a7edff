"""Files that were laid out for reading: subtotals, repeated headers, footers and rows that a line break has split."""

import numpy as np
import pytest

from agloss.data.reading.reader import read_clipboard

HEADER = "ref,date,amount\n"
NORTH = "A,2021-01-14,100\nB,2021-02-15,200\nC,2021-03-16,350\n"
SOUTH = "D,2022-01-14,1000\nE,2022-02-15,2000\n"


def figures(text):
    table = read_clipboard(text)
    return len(table), np.nansum(table.column("amount").values), {note.code for note in table.source.notes}


@pytest.mark.parametrize(
    ("body", "codes"),
    [
        (f"{NORTH},,650\n{SOUTH},,3000\n,,3650\n", {"totals-row"}),
        (f"{NORTH}North,,650\n{SOUTH}South,,3000\n", {"totals-row"}),
        (f",,3650\n{NORTH}{SOUTH}", {"totals-row"}),
        (f"{NORTH}Zwischensumme,,650\n{SOUTH}Total général,,3650\n", {"totals-row"}),
        (f"{NORTH}Page 1 of 2\nLoss run for Acme\n{HEADER}{SOUTH}Page 2 of 2\n", {"not-claims"}),
        (f"{NORTH}\n2022\nREF,Date,Amount\n{SOUTH}", {"not-claims"}),
        (f"{NORTH}Unit: South\n{SOUTH}\nSource: the claims system\n", {"not-claims"}),
        (f"{NORTH}{SOUTH}Total,,3650\nAverage,,730\nCount,5,\n", {"totals-row", "not-claims"}),
    ],
)
def test_only_the_claims_are_read(body, codes):
    assert figures(HEADER + body) == (5, 3650, codes)


def test_a_second_header_of_units_is_no_claim():
    assert figures(HEADER + ",(dd/mm),EUR\n" + NORTH * 5) == (15, 3250, {"not-claims"})


def test_the_subtotal_of_a_single_claim_is_known_by_the_others():
    assert figures(f"{HEADER}{NORTH},,650\nD,2022-01-14,70\n,,70\n")[:2] == (4, 720)


@pytest.mark.parametrize("row", ["F,,350", "F,,", ",2022-03-01,", "F,2022-03-01,3650"])
def test_a_claim_with_cells_missing_stays(row):
    assert figures(f"{HEADER}{NORTH}{SOUTH}{row}\n")[0] == 6


def test_a_last_claim_that_equals_the_only_other_one_is_no_total():
    assert figures("amount,note\n0,a\n0,b\n1,c\n1,\n")[0] == 4


@pytest.mark.parametrize("note", ["first\nsecond", "first\nsecond\n\nthird"])
@pytest.mark.parametrize("first", ["2020-0{}-15", "C{}"])
def test_a_row_that_a_line_break_split_is_joined(note, first):
    notes = ["storm"] * 5 + [note, "hail"]
    rows = [f"{first.format(index)}\t{text}\t0\t{index}000\t5\n" for index, text in enumerate(notes, start=1)]
    assert figures("key\tnote\tdeaths\tamount\tinsured\n" + "".join(rows)) == (7, 28_000, {"broken-rows"})


def test_two_short_claims_are_not_joined():
    assert figures("date,kind,amount\n" + "2020-01-15,a,5\n" * 5 + "2020-02-15,b\n2020-03-15,c\n") == (7, 25, set())


def test_numbers_beside_their_heading_are_gathered_under_it():
    assert figures("ref,,amount\nA,5,\nB,6,\nC,,20\n") == (3, 31, {"columns-joined"})
    assert figures("ref,,amount\nA,5,1\nB,6,\nC,,20\n") == (3, 21, set())
