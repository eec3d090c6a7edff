import numpy as np
import pytest

from agloss import InputError
from agloss.core.work import Work
from agloss.data.claims.extraction import extract_claims
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.roles import Role, Roles
from agloss.text import formatting
from tests.support import reference_file, refusal, run

GOOD = "".join(f"2020-{month:02}-{month + 10},{month * 10}\n" for month in range(1, 13))


def claims(content, **roles):
    return extract_claims(read_clipboard(content), Roles(amount="amount", **roles), {}, Work(), with_times=False)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "date,amount\n2020-01-15,-5\n2020-02-15,10\n",
            ["claims.csv", "“amount”", "negative", "row 2 (“-5”)", "Correct"],
        ),
        ("date,amount\n2020-01-15,1\nn/a,2\n2020-02-30,3\n", ["row 3", "row 4 (“2020-02-30”)", "not a date"]),
        (
            "date,amount\n" + GOOD + "2020-03-01,pending\n",
            ["row 14 (“pending”)", "not a number", 'invalid_rows = "skip"'],
        ),
        ("date,amount\n" + GOOD + "2020-03-01,\n", ["row 14", "no value"]),
        ("date,amount\n" + GOOD + "2020-03-01,1e40\n", ["row 14", "limits"]),
        ("date,amount\n2020-01-15,a lot\n", ["row 2", "not a number"]),
        ("date,amount\n" + GOOD + "2020-03-01,-7\n", ["row 14", "-7 in all", 'negative_amount = "net"']),
        ("date,amount\n", ["no rows"]),
        ("date,amount\n2/7/2031,1\n7/2/2031,2\n", ["ambiguous", "date_order"]),
    ],
)
def test_bad_rows_are_named(content, words, tmp_path):
    message = refusal(tmp_path, content)
    assert all(word in message for word in words), message


def test_skipped_rows_are_counted_by_cause(tmp_path):
    outcome = run(
        tmp_path, "date,amount\n" + GOOD + "2020-03-01,-1\n2020-03-02,-2\nnever,5\n", data={"invalid_rows": "skip"}
    )
    assert outcome("amount", "n") == 12
    causes = "3 of 15 rows: 1 (5) because in column “date” the cell is not a date; 2 (-3) because"
    assert causes in outcome.notes["rows-skipped"]


def test_a_study_settles_the_order_of_dates(tmp_path):
    outcome = run(tmp_path, "date,amount\n2/7/2031,1\n7/2/2031,2\n", data={"date_order": "mdy"})
    assert outcome.json["options"]["observed_from"] == "2031-02-07"


def test_column_names_may_differ_in_case_and_spacing(tmp_path):
    outcome = run(tmp_path, "Loss  Date,Paid Amount\n" + GOOD, data={"time": "loss date", "amount": "PAID_AMOUNT"})
    assert outcome("amount", "n") == 12


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("Yes", "no"), ("sí", "No"), ("TRUE", "false"), ("x", "")])
def test_flags(yes, no):
    (sector,) = claims(f"amount,cut\n1,{yes}\n2,{no}\n3,{yes}", right_censored="cut").sectors
    assert sector.sample.right_censored.tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("row", "roles", "cause"),
    [
        ("5,2", {"right_censored": "other"}, "neither a yes nor a no"),
        ("5,9", {"truncated_below": "other"}, "below its deductible"),
        ("5,2", {"truncated_above": "other"}, "above the point"),
        ("5,0", {"limit": "other"}, "limit is zero"),
        ("5,ask", {"limit": "other"}, "not a number"),
        ("5,1", {"left_censored": "other", "right_censored": "other"}, "both below and above"),
        ("0,1", {"left_censored": "other"}, "below the least"),
    ],
)
def test_contradictory_rows_are_invalid(row, roles, cause):
    with pytest.raises(InputError, match=rf"{cause}.*row 2"):
        claims(f"amount,other\n{row}", **roles)


def test_an_empty_limit_is_no_limit_and_an_amount_over_its_limit_is_cut_there():
    found = claims("amount,limit\n50,\n60,unlimited\n10,10\n30,20\n5,10", limit="limit")
    sample = found.sectors[0].sample
    assert (sample.values.tolist(), sample.right_censored.tolist()) == ([50, 60, 10, 20, 5], [0, 0, 1, 1, 0])
    assert {note.code for note in found.notes} == {"empty-bounds", "amounts-over-limit"}


def test_sectors_that_differ_in_case_or_spacing_are_one():
    found = claims("line,amount\nMotor TPL,1\nmotor  tpl,2\nMotor TPL,3\nFire,4\nFirre,5", sector="line")
    assert [(sector.name, len(sector.rows)) for sector in found.sectors] == [
        ("Fire", 1),
        ("Firre", 1),
        ("Motor TPL", 3),
    ]
    assert [note.code for note in found.notes] == ["sectors-merged"]


def test_a_column_of_identifiers_is_refused_as_the_sector():
    with pytest.raises(InputError, match="limit of 200 sectors"):
        claims("id,amount\n" + "".join(f"C{row},5\n" for row in range(5000)), sector="id")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Nº siniestro;Fecha de pago;Fecha de ocurrencia;Ramo;Importe franquicia;Cuantía;Límite\n"
            "17;25/01/2031;20/01/2031;Robo;100;250,5;9000\n19;26/01/2031;21/01/2031;Agua;200;300;5000",
            Roles(
                "Fecha de ocurrencia", None, "Cuantía", "Ramo", "Importe franquicia", "Límite", claim_id="Nº siniestro"
            ),
        ),
        (
            "ClaimId,LossDate,Paid,Censored\n1,2031-01-05,70,no\n2,2031-01-06,90,yes",
            Roles("LossDate", amount="Paid", right_censored="Censored", claim_id="ClaimId"),
        ),
        ("1,2031-01-05,70.5\n2,2031-01-06,90\n3,2031-01-09,20", Roles("Column 2", amount="Column 3")),
        ("tau Y\n1.5 70\n2.25 90\n0.5 20", Roles(gap="tau", amount="Y")),
        ("año,coste\n2030,5\n2031,7", Roles("año", amount="coste")),
    ],
)
def test_roles_are_guessed_from_names_and_values(content, expected):
    assert guess_roles(read_clipboard(content)).roles == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("danish_fire_by_cover.csv", Roles("date", None, "amount", "sector")),
        ("wisconsin_property.csv", Roles("year", None, "amount", "sector", "deductible")),
        (
            "australian_auto_injury.csv",
            Roles("accident_date", None, "amount", report_time="report_date", settlement_time="settlement_date"),
        ),
        ("loss_alae.csv", Roles(amount="amount", limit="limit", right_censored="censored", expense="alae")),
        ("ammonium_left_censored.csv", Roles("date", amount="concentration", left_censored="left_censored")),
    ],
)
def test_roles_of_public_files(name, expected):
    assert guess_roles(read_table(reference_file(name))).roles == expected


def test_a_column_has_one_role_and_times_exclude_gaps():
    assert Roles(time="a", amount="b").assigned(Role.GAP, "b") == Roles(gap="b")


@pytest.mark.parametrize(
    ("value", "english", "spanish"),
    [
        (1234567.8, "1,235,000", "1.235.000"),
        (0.00012341, "0.0001234", "0,0001234"),
        (12.0, "12", "12"),
        (np.nan, "–", "–"),
    ],
)
def test_numbers_are_shown_in_the_locale_with_four_digits(value, english, spanish):
    assert formatting.number(value) == english
    formatting.use_locale("es_ES")
    assert formatting.number(value) == spanish


def test_a_near_certainty_is_not_shown_as_certain():
    assert [formatting.percent(share) for share in (0.9996, 1, 0.5)] == ["99.96%", "100%", "50%"]
