"""Loss runs in their three forms: what is guessed, what each claim comes to, and what is refused."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agloss.analyses.studies.data_keys import dump_data, parse_data
from agloss.analyses.studies.interview import interview
from agloss.core.work import Work
from agloss.data.claims.extraction import extract_claims
from agloss.data.reading.reader import read_clipboard, read_table, read_tables
from agloss.data.table.column import Column, Texts
from agloss.data.table.table import ReadSettings
from agloss.data.time.closing import as_date, closing_days
from agloss.text.messages import InputError
from tests.validation.liability import Book

VALUED = """claim,valued,date,status,paid,outstanding,amount
A1,2021-12-31,2021-03-05,Open,100,900,1000
A2,2021-12-31,2021-07-09,Open,0,500,500
A1,2022-12-31,2021-03-05,Open,700,800,1500
A2,2022-12-31,2021-07-09,Closed,0,0,0
A3,2022-12-31,2022-02-11,Open,50,250,300
A1,2023-12-31,2021-03-05,Closed,1800,0,1800
A2,2023-12-31,2021-07-09,Closed,0,0,0
A3,2023-12-31,2022-02-11,Open,200,400,600
"""
AS_VALUED = {
    "time": "date",
    "amount": "amount",
    "claim_id": "claim",
    "valuation_time": "valued",
    "status": "status",
    "paid": "paid",
    "outstanding": "outstanding",
}
MOVED = """claim,date,booked,payment,reserve
A1,2021-03-05,2021-03-20,0,1000
A2,2021-07-09,2021-08-02,0,500
A1,2021-03-05,2021-11-10,100,-100
A2,2021-07-09,2022-01-15,0,-500
A1,2021-03-05,2022-05-06,1900,-900
A1,2021-03-05,2022-09-14,-200,0
A3,2022-02-11,2022-12-28,200,400
"""
AS_MOVED = {"time": "date", "claim_id": "claim", "transaction_time": "booked"}


def claims_of(text, **data):
    return extract_claims(read_clipboard(text), parse_data(data)[0], {}, Work(), with_times=True)


def costs(text, **data):
    return sorted(claims_of(text, **data).pooled().sample.values)


def entries(claims):
    return {entry.cause: (entry.rows, entry.amount) for entry in claims.ledger.entries()}


def guessed(table, **answers):
    table = read_clipboard(table.to_csv(index=False, lineterminator="\n")) if isinstance(table, pd.DataFrame) else table
    guess = interview(table, answers, Work())
    return dump_data(guess.roles, ReadSettings()), {each.key: each for each in guess.questions}


def test_the_latest_valuation_is_the_experience_and_the_rest_is_reconciled():
    claims = claims_of(VALUED, **AS_VALUED)
    assert sorted(claims.pooled().sample.values) == [0, 600, 1800]
    assert entries(claims) == {"used": (3, 2400), "earlier-valuation": (5, 3300)}


def test_the_order_of_the_rows_is_of_no_account():
    shuffled = pd.read_csv(io.StringIO(VALUED)).sample(frac=1, random_state=1).to_csv(index=False, lineterminator="\n")
    assert costs(shuffled, **AS_VALUED) == costs(VALUED, **AS_VALUED)


def test_paid_and_outstanding_stand_in_for_the_amount():
    assert costs(VALUED, **(AS_VALUED | {"amount": False})) == [0, 600, 1800]


def test_with_no_claim_numbers_only_the_latest_valuation_counts():
    claims = claims_of(VALUED, **(AS_VALUED | {"claim_id": False}))
    assert sorted(claims.pooled().sample.values) == [0, 600, 1800]
    assert "valuations-unlinked" in {note.code for note in claims.notes}


def test_a_condition_chooses_claims_by_their_latest_row():
    claims = claims_of(VALUED, **AS_VALUED, where={"status": ["Open"]})
    assert entries(claims) == {"used": (1, 600), "where": (2, 1800), "earlier-valuation": (5, 3300)}
    assert costs(VALUED, **AS_VALUED, where={"valued": {"at_most": 2022}}) == [0, 300, 1500]


@pytest.mark.parametrize("roles", [{"paid": "payment"}, {"amount": "payment"}])
def test_transactions_add_up_with_recoveries_netted(roles):
    claims = claims_of(MOVED, **AS_MOVED, **roles, outstanding="reserve")
    assert sorted(claims.pooled().sample.values) == [0, 600, 1800]
    assert entries(claims) == {"used": (7, 2400)}
    assert claims.run.latest.is_open.tolist() == [False, False, True]
    then = claims.run.at(np.datetime64("2021-12-31").astype(float))
    assert (then.states.incurred * then.is_known).tolist() == [1000, 500, 0]


def test_reserves_may_be_balances_and_a_column_may_name_each_movement():
    moved = pd.read_csv(io.StringIO(MOVED))
    balances = moved.assign(reserve=moved.groupby("claim").reserve.cumsum()).to_csv(index=False, lineterminator="\n")
    assert costs(balances, **AS_MOVED, paid="payment", outstanding="reserve") == [0, 600, 1800]
    long = moved.melt(["claim", "date", "booked"], var_name="kind", value_name="amount").query("amount != 0")
    long.loc[(long.kind == "payment") & (long.amount < 0), ["kind", "amount"]] = "Subrogation", 200
    assert costs(
        long.to_csv(index=False, lineterminator="\n"), **AS_MOVED, amount="amount", transaction_type="kind"
    ) == [0, 600, 1800]
    assert guessed(long)[0]["transaction_type"] == "kind"


def test_a_claim_that_nets_below_zero_is_named_and_can_be_netted():
    text = MOVED + "A2,2021-07-09,2022-06-01,-90,0\n"
    with pytest.raises(InputError, match=r"negative: claim “A2”.*negative_amount"):
        costs(text, **AS_MOVED, amount="payment")
    claims = claims_of(text, **AS_MOVED, amount="payment", negative_amount="net")
    assert claims.pooled().sample.values.sum() == pytest.approx(1910)
    assert entries(claims) == {"used": (8, 1910)}


def test_expenses_are_added_only_when_asked_and_never_twice():
    text = "date,paid,reserve,alae,net,gross\n2021-03-05,70,30,10,100,110\n2021-04-05,200,0,40,200,240"
    roles = {"time": "date", "paid": "paid", "outstanding": "reserve", "expense": "alae"}
    apart = claims_of(text, **roles, amount="net")
    assert [each.label for each in apart.ledger.remedies] == ["Add the expenses"]
    assert sorted(apart.pooled().sample.values) == [100, 200]
    assert costs(text, **roles, amount="net", expenses="add") == [110, 240]
    assert costs(text, **roles, amount="gross", expenses="add") == [110, 240]


CONTRADICTIONS = {
    "date of loss changes": VALUED.replace("A1,2022-12-31,2021-03-05", "A1,2022-12-31,2021-05-03"),
    "missing from a later valuation": VALUED.replace("A1,2022-12-31,2021-03-05,Open,700,800,1500\n", ""),
    "paid is above incurred": VALUED.replace("700,800,1500", "1700,800,1500"),
    "listed twice": VALUED + "A1,2023-12-31,2021-03-05,Closed,1800,0,1800\n",
    "listed before it occurred": VALUED.replace("2021-03-05", "2022-03-05"),
}


@pytest.mark.parametrize(("cause", "text"), CONTRADICTIONS.items(), ids=CONTRADICTIONS)
def test_a_contradiction_names_its_claim_and_has_two_remedies(cause, text):
    with pytest.raises(InputError, match=rf"{cause}.*claim “A1”.*contradictions = \"accept\""):
        costs(text, **AS_VALUED)
    accepted = claims_of(text, **AS_VALUED, contradictions="accept")
    assert sorted(accepted.pooled().sample.values) == [0, 600, 1800]
    assert "“A1”" in next(note.text for note in accepted.notes if note.code == "contradictions")
    skipped = claims_of(text, **AS_VALUED, invalid_rows="skip")
    assert sorted(skipped.pooled().sample.values) == [0, 600]
    assert sum(rows for rows, _amount in entries(skipped).values()) == text.count("\n") - 1


def test_a_file_that_drops_closed_claims_keeps_them():
    rows = Book(1, claims=400).valuations()
    is_listed = (rows.status == "Open") | ~rows.duplicated(["claim", "status"])
    assert costs(rows[is_listed].to_csv(index=False, lineterminator="\n"), **AS_VALUED) == costs(
        rows.to_csv(index=False), **AS_VALUED
    )


def test_rows_that_come_only_upon_a_change_are_carried_forward():
    rows = Book(1, claims=400).valuations(np.arange(1, 41) / 4).assign(amount=lambda rows: rows.amount.round(-4))
    changes = (
        rows.drop_duplicates(["claim", "amount", "status"])
        .groupby("claim")
        .filter(lambda own: own.amount.is_monotonic_increasing)
    )
    claims = claims_of(
        changes.to_csv(index=False, lineterminator="\n"), **(AS_VALUED | {"paid": False, "outstanding": False})
    )
    assert claims.pooled().sample.values.sum() == changes.groupby("claim").amount.last().sum()
    assert "carried-forward" in {note.code for note in claims.notes}


def test_neither_an_empty_sector_nor_a_cent_of_reserve_makes_another_claim_or_an_open_one():
    text = "claim,date,line,booked,payment,reserve\nA,2021-03-05,GL,2021-03-20,0,1000.01\nA,,,2021-05-06,900,-1000"
    claims = claims_of(text, **AS_MOVED, paid="payment", outstanding="reserve", sector="line")
    assert ([sector.name for sector in claims.sectors], claims.run.latest.is_open.tolist()) == (["GL"], [False])


def test_a_claim_is_not_known_while_its_rows_only_keep_its_place():
    run = claims_of(VALUED + "A3,2021-12-31,2022-02-11,Closed,0,0,0\n", **AS_VALUED).run
    assert run.at(run.valuations[0]).is_known.tolist() == [True, True, False]


def test_parts_that_do_not_add_up_are_named():
    claims = claims_of(VALUED.replace("200,400,600", "200,100,600"), **AS_VALUED)
    assert "“A3”" in next(note.text for note in claims.notes if note.code == "parts-differ")


@pytest.mark.parametrize(
    ("answer", "expected"),
    [("payments", [300, 500]), ("parts", [300, 500]), ("valuations", [200, 500]), ("separate", [100, 200, 500])],
)
def test_repeated_numbers_are_asked_about(answer, expected):
    text = "Claim No,date,amount\n7,2021-03-05,100\n7,2021-03-05,200\n8,2021-04-06,500"
    roles, questions = guessed(read_clipboard(text))
    assert "repeated_claims" in questions and "repeated_claims" not in roles
    assert "repeated-claims" in {note.code for note in claims_of(text, **roles).notes}
    roles, questions = guessed(read_clipboard(text), repeated_claims=answer)
    assert not questions and costs(text, **roles) == expected


@pytest.mark.parametrize(("answer", "claims"), [("parts", 1), ("separate", 2)])
def test_rows_that_share_a_number_at_each_valuation_are_asked_about(answer, claims):
    rows = Book(6, claims=300).valuations()
    both = pd.concat([rows, rows.assign(paid=rows.paid * 2, outstanding=rows.outstanding * 2, amount=rows.amount * 2)])
    assert guessed(both)[1]["repeated_claims"].answers[0].value == "parts"
    roles, questions = guessed(both, repeated_claims=answer)
    found, latest = (
        costs(both.to_csv(index=False, lineterminator="\n"), **roles),
        rows[rows.valued == rows.valued.max()],
    )
    assert not questions and (len(found), sum(found)) == (claims * len(latest), pytest.approx(3 * latest.amount.sum()))


def test_a_study_that_names_no_claim_numbers_is_told_of_their_repeats():
    claims = claims_of(VALUED, time="date", amount="amount")
    assert "“A1”" in next(note.text for note in claims.notes if note.code == "repeated-claims")
    assert claims.ledger.remedies[0].changes == {"data": {"claim_id": "claim", "valuation_time": "valued"}}


HEADINGS = {
    "English": "Claim Number|Evaluation Date|Loss Date|Date Reported|Status|Total Paid|Case Reserve|Total Incurred",
    "terse": "clm_no|as_of|acc_dt|rpt_dt|status|pd|os|inc",
    "Spanish": "Nº siniestro|Fecha de corte|Fecha de ocurrencia|Fecha de declaración|Estado|Pagado|Reserva|Incurrido",
    "German": "Schadennummer|Stichtag|Schadendatum|Meldedatum|Status|Zahlungen|Reserve|Aufwand",
    "unnamed valuation": "ClaimID|Period|LossDate|ReportDate|Status|Paid|Outstanding|Incurred",
}
ROLES = ["claim_id", "valuation_time", "time", "report_time", "status", "paid", "outstanding", "amount"]


@pytest.mark.parametrize("headings", HEADINGS.values(), ids=HEADINGS)
def test_the_roles_of_valuations_are_guessed(headings):
    names = headings.split("|")
    roles, questions = guessed(Book(2, claims=300).valuations().set_axis(names, axis=1))
    assert (roles, questions) == (dict(zip(ROLES, names, strict=True)), {})


def test_transactions_are_told_from_running_totals():
    book = Book(3, claims=300)
    moved = book.transactions().rename(columns={"booked": "Transaction Date"})
    assert guessed(moved)[0]["transaction_time"] == "Transaction Date"
    assert guessed(moved.drop(columns="reserve"))[0]["transaction_time"] == "Transaction Date"
    running = moved.assign(payment=moved.groupby("claim").payment.cumsum()).drop(columns="reserve")
    assert guessed(running.rename(columns={"payment": "Paid to date"}))[0]["valuation_time"] == "Transaction Date"
    unclear = running.rename(columns={"payment": "Paid"})
    assert "repeated_claims" in guessed(unclear)[1]
    assert guessed(unclear, repeated_claims="valuations")[0]["valuation_time"] == "Transaction Date"
    assert guessed(unclear, repeated_claims="payments")[0]["transaction_time"] == "Transaction Date"


def test_changes_of_reserve_show_transactions_whatever_their_date_is_called():
    assert (
        guessed(Book(3, claims=300).transactions().rename(columns={"date": "Loss date", "booked": "Date"}))[0][
            "transaction_time"
        ]
        == "Date"
    )


def test_expenses_that_are_in_the_amount_are_not_offered_again():
    rows = Book(3, claims=300).listing(10)
    expenses = (0.3 * rows.paid).round(2)
    assert guessed(rows.assign(ALAE=expenses))[0]["expense"] == "ALAE"
    assert "expense" not in guessed(rows.assign(ALAE=expenses, Indemnity=rows.paid - expenses))[0]


def test_a_few_contradictions_are_accepted_unasked_and_many_are_asked_about():
    rows = Book(4, claims=300).valuations()
    roles, questions = guessed(rows.drop(index=rows.query("claim == 'C000005'").index[3]))
    assert roles["contradictions"] == "accept" and not questions
    rows.loc[::9, "date"] -= pd.Timedelta(days=3)
    assert "claim “C0" in guessed(rows)[1]["contradictions"].text


def test_a_sheet_or_a_file_for_each_valuation(tmp_path):
    book, paths = Book(5, claims=300), []
    with pd.ExcelWriter(tmp_path / "run.xlsx") as workbook:
        for year in (8, 9, 10):
            listing = book.listing(year).drop(columns="valued")
            listing.to_excel(workbook, sheet_name=f"Dec {2014 + year}", index=False)
            paths.append(tmp_path / f"run_{2014 + year}1231.csv")
            listing.to_csv(paths[-1], index=False)
    sheets = ReadSettings(sheet=("Dec 2022", "Dec 2023", "Dec 2024"))
    for table, source in ((read_tables(paths), "File"), (read_table(tmp_path / "run.xlsx", sheets), "Sheet")):
        roles = guessed(table)[0]
        assert roles["valuation_time"] == source
        claims = extract_claims(table, parse_data(roles)[0], {}, Work(), with_times=True)
        assert claims.pooled().sample.values.sum() == pytest.approx(book.listing(10).amount.sum())


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("2022", "2022-12-31"),
        ("Q2 2023", "2023-06-30"),
        ("loss run 30.09.2023.xlsx", "2023-09-30"),
        ("as of 09-30-2023", "2023-09-30"),
        ("run_2023-03.csv", "2023-03-31"),
        ("junio 2021", "2021-06-30"),
    ],
)
def test_a_name_dates_its_valuation(name, day):
    assert str(as_date(closing_days(Column.of_texts("Sheet", Texts(np.zeros(1, dtype=int), [name])))[0])) == day


def test_a_valuation_written_as_a_month_is_at_its_end():
    run = claims_of(VALUED.replace("-12-31", "-12").replace("2021-07-09", "2021-12-09"), **AS_VALUED).run
    assert str(as_date(run.date)) == "2023-12-31"


PAYMENTS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 900), st.integers(1, 10**6)), min_size=1, max_size=25)


@given(PAYMENTS)
def test_transactions_in_any_order_come_to_each_claims_sum(payments):
    rows = [
        f"A{claim},2020-01-0{claim + 1},{np.datetime64('2020-02-01') + day},{paid}" for claim, day, paid in payments
    ]
    totals = pd.DataFrame(payments).groupby(0)[2].sum()
    assert costs("\n".join(["claim,date,booked,paid", *rows]), **AS_MOVED, amount="paid") == sorted(totals)


@given(st.dictionaries(st.tuples(st.integers(0, 4), st.integers(2020, 2024)), st.integers(1, 10**6), min_size=1))
def test_valuations_in_any_order_come_to_each_claims_latest(amounts):
    rows = [f"A{claim},{year}-12-31,2020-01-0{claim + 1},{amount}" for (claim, year), amount in amounts.items()]
    latest = {claim: amount for (claim, _year), amount in sorted(amounts.items())}
    roles = {"time": "date", "amount": "amount", "claim_id": "claim", "valuation_time": "valued"}
    claims = claims_of("\n".join(["claim,valued,date,amount", *rows]), **roles, contradictions="accept")
    assert sorted(claims.pooled().sample.values) == sorted(latest.values())
    assert sum(amount for _rows, amount in entries(claims).values()) == sum(amounts.values())


def test_the_headings_of_a_loss_run_with_no_rows_are_guessed_quietly(tmp_path):
    (tmp_path / "empty.csv").write_text("Accident year,Paid,Outstanding,Incurred")
    assert "outstanding" not in guessed(read_table(tmp_path / "empty.csv", ReadSettings()))[0]
