"""The guess at what each column means: right, or else a question."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from agloss.data.parsing.vocabulary import heading_words
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ReadSettings

ROWS = 300
LINES = Path(__file__).with_name("headings.txt").read_text(encoding="utf-8").splitlines()


def layout(line):
    return dict(column.rsplit("=", 1) for column in line.split("|"))


LAYOUTS = [layout(line) for line in LINES if line and not line.startswith("#")]


def simulated_file(kinds):
    rng = np.random.default_rng(len(kinds))
    amount = 600 + rng.lognormal(8, 1.3, ROWS)
    time = np.datetime64("2016-01-01") + rng.integers(2500, size=ROWS)
    parts = iter(rng.dirichlet(np.ones(max(list(kinds.values()).count("p"), 1)), ROWS).T)
    values = {
        "A": lambda: amount,
        "T": lambda: time,
        "p": lambda: amount * next(parts),
        "s": lambda: amount * rng.random(ROWS),
        "c": lambda: amount * (1 + rng.exponential(1, ROWS)),
        **dict.fromkeys("am", lambda: rng.lognormal(8, 1.3, ROWS)),
        "x": lambda: np.round(amount.max() + rng.lognormal(12, 1, ROWS), -3),
        "d": lambda: rng.choice([250, 500], ROWS),
        "r": lambda: time + rng.integers(2, 60, ROWS),
        "l": lambda: time + rng.integers(60, 400, ROWS),
        "e": lambda: time - rng.integers(2, 3000, ROWS),
        "v": lambda: np.full(ROWS, np.datetime64("2024-06-30")),
        **dict.fromkeys("Yy", lambda: time.astype("datetime64[Y]").astype(int) + 1970),
        "i": lambda: 5000 + np.arange(ROWS),
        "z": lambda: rng.integers(10_000, 99_999, ROWS),
        "n": lambda: 1 + rng.poisson(3, ROWS),
        "q": lambda: np.ceil(rng.lognormal(4, 1.5, ROWS)),
        "u": lambda: rng.random(ROWS),
        **dict.fromkeys("tS", lambda: rng.choice(["North", "South", "East"], ROWS)),
    }
    return read_clipboard(
        pd.DataFrame({name: values[kind]() for name, kind in kinds.items()}).to_csv(
            index=False, lineterminator="\n", float_format="%.2f"
        )
    )


def named(kinds, wanted):
    return [name for name, kind in kinds.items() if kind in wanted]


def choices(guess, key):
    return next(([answer.value for answer in each.answers] for each in guess.questions if each.key == key), [])


@pytest.mark.parametrize("kinds", LAYOUTS, ids=lambda kinds: named(kinds, "A")[0])
def test_no_role_is_wrong_without_a_question(kinds):
    guess = guess_roles(simulated_file(kinds))
    for key, right in (("amount", named(kinds, "Aa")), ("time", named(kinds, "TY"))):
        assert set(right) & {getattr(guess.roles, key), *choices(guess, key)}, guess
        assert not (choices(guess, key) and getattr(guess.roles, key))
    assert guess.roles.sector == next(iter(named(kinds, "S")), None)


def test_most_files_need_no_question_about_the_amount():
    asked = [kinds for kinds in LAYOUTS if choices(guess_roles(simulated_file(kinds)), "amount")]
    assert len(asked) <= len(LAYOUTS) / 5


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("totalincurred", {"total", "incurred"}),
        ("DATEOFLOSS", {"date", "of", "loss"}),
        ("Gesamtschadenaufwand", {"gesamt", "schaden", "aufwand"}),
        ("Zahlungsdatum", {"zahlung", "datum"}),
        ("claimant", {"claimant"}),
    ],
)
def test_joined_up_names_are_taken_apart(name, words):
    assert heading_words(name) == words


def test_a_sum_of_other_columns_is_the_amount_whatever_its_name():
    assert guess_roles(simulated_file(layout("when=T|Paid=p|X1=p|X2=A"))).roles.amount == "X2"


@pytest.mark.parametrize("line", ["Gross Incurred=c|Net Incurred=A", "Claim Amount=c|Close Amount=A", "X1=m|X2=A"])
def test_two_plausible_amounts_are_shown_with_their_totals(line):
    table = simulated_file(layout("date=T|" + line))
    (question,) = guess_roles(table).questions
    assert {answer.value for answer in question.answers} == set(layout(line))
    for answer in question.answers:
        total = float(f"{table.column(answer.value).values.sum():.4g}")
        assert answer.detail.startswith(f"total {total:,.0f} · ")


@pytest.mark.parametrize("line", ["Premium=m", "Postcode=z", "Reserve=m|Days open=q"])
def test_what_is_no_cost_is_never_taken_unasked(line):
    assert guess_roles(simulated_file(layout("date=T|" + line))).roles.amount is None


@pytest.mark.parametrize("name", ["Status", "Address line", "Coverage status", "Type", "State"])
def test_a_doubtful_sector_is_not_guessed(name):
    assert guess_roles(simulated_file(layout(f"date=T|amount=A|{name}=t"))).roles.sector is None


def test_an_answer_settles_its_question_and_what_depends_on_it():
    table = simulated_file(layout("date=T|Excess=d|Gross=A|Net=u"))
    assert guess_roles(table, {"amount": "gross"}).roles == Roles("date", amount="Gross", truncated_below="Excess")
    assert choices(guess_roles(table, {"amount": "Net"}), "net_of_deductible") == [True, False]
    assert guess_roles(table, {"amount": "Net", "net_of_deductible": False}).roles == Roles("date", amount="Net")


def test_a_limit_that_amounts_pass_cuts_nothing_off():
    assert guess_roles(simulated_file(layout("date=T|amount=A|limit=d"))).roles.limit is None


def test_a_long_triangle_of_increments_is_known_by_its_values():
    rows = [f"{2019 + origin},{step + 1},{100 // (step + 1)}" for origin in range(4) for step in range(4 - origin)]
    roles = guess_roles(read_clipboard("\n".join(["Accident Year,Lag,Paid", *rows]))).roles
    assert roles == Roles(origin="Accident Year", development="Lag", incremental="Paid")


@pytest.mark.parametrize("line", ["Underwriting Year=y|Claim Age=n|Paid to date=A", "Origin=t|Report lag=n|Cost=A"])
def test_claims_with_an_age_or_a_lag_are_no_triangle(line):
    assert guess_roles(simulated_file(layout("date=T|" + line))).roles.origin is None


def test_a_payment_that_only_sounds_like_a_part_is_not_passed_over():
    guess = guess_roles(simulated_file(layout("date=T|Legal settlement=A|Repair cost=s")))
    assert set(choices(guess, "amount")) == {"Legal settlement", "Repair cost"}


def test_headings_with_no_rows_under_them_are_still_given_roles(tmp_path):
    (tmp_path / "empty.csv").write_text("date,sector,amount,deduct")
    assert guess_roles(read_table(tmp_path / "empty.csv", ReadSettings())).roles.amount == "amount"
