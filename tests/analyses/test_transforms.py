from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from agloss import InputError
from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.analyses.transforms.transform import Sheet
from agloss.core.work import Work
from agloss.data.claims.extraction import extract_claims
from agloss.data.editing.matching import Comparison
from agloss.data.reading.reader import read_clipboard
from agloss.data.roles.guessing import guess_roles
from agloss.data.table.cells import Conventions
from tests.data.strategies import contents

BY_NAME = {transform.name: transform for group in TRANSFORMS for transform in group}
CLAIMS = """date,sector,amount,deductible,limit
2031-01-05,fire,100,10,100
2031-01-01,theft,20,5,
2031-01-05,fire,50,10,100
2031-01-11,Theft,0,0,
"""


def sheet(content=CLAIMS, **roles):
    table = read_clipboard(content)
    return Sheet(table, replace(guess_roles(table).roles, **roles), Conventions(), Work())


def apply(name, before, /, **options):
    """Also checks that it can be undone."""
    transform = BY_NAME[name]
    change = transform.run(before, transform.options(**options))
    table, undo = change.edit.apply(before.table)
    assert contents(undo.apply(table)[0]) == contents(before.table)
    return replace(before, table=table, roles=change.roles or before.roles), change.message


def added(name, before=None, **options):
    return apply(name, before or sheet(), **options)[0].table.columns[-1].all_text()


def samples(of):
    sample = extract_claims(of.table, of.roles, {}, Work(), with_times=False).pooled().sample
    return sample.values, sample.lower, sample.right_censored


@pytest.mark.parametrize(("cell", "unit"), [("2031-01-05", "D"), ("2031-03-01", "M"), ("2031", "Y")])
def test_ties_are_broken_within_their_unit_by_the_seed(cell, unit):
    before = sheet("date,amount\n" + f"{cell},1\n" * 2000)
    result, _message = apply("break-ties", before, column="date")
    times = result.table.column(result.roles.time).values
    assert len(np.unique(times)) == 2000
    assert set(times.astype(f"datetime64[{unit}]")) == {np.datetime64(cell, unit)}
    assert added("break-ties", before, column="date") != added("break-ties", before, column="date", seed=2)
    assert added("break-ties", before, column="date") == result.table.columns[-1].all_text()


def test_tied_numbers_keep_their_order_and_the_others_their_value():
    first, second, third, fourth = map(
        float, added("break-ties", sheet("time,amount\n1,5\n1.5,5\n1.5,5\n2,5"), column="time")
    )
    assert (first, fourth, second != third, 1.5 < min(second, third) <= max(second, third) < 2) == (1, 2, True, True)


def test_dates_to_gaps_and_back_by_sector():
    gaps, message = apply("dates-to-gaps", sheet(), column="date", name="gap")
    assert (gaps.table.column("gap").all_text(), "sorted" in message) == (["0", "4", "0", "10"], True)
    assert added("gaps-to-dates", gaps, column="gap", start=date(2031, 1, 1)) == gaps.table.column("date").all_text()


def test_a_month_and_a_year_are_joined():
    before = sheet("mes,año,importe\nMARZO,2031,1\napr,2031,1\n12,2030,1\n13,2030,1\n,2030,1")
    assert added("join-month-year", before, month="mes", year="año") == [
        "2031-03-01",
        "2031-04-01",
        "2030-12-01",
        "#ERROR!",
        "",
    ]


def test_what_cannot_be_computed_is_marked_and_counted():
    result, message = apply("function", sheet(), column="amount", function="log10")
    assert (result.table.columns[-1].all_text()[::3], "#ERROR!: 1" in message) == (["2", "#ERROR!"], True)


def test_the_exponential_undoes_the_logarithm():
    logs, _message = apply("function", sheet(), column="amount", name="log")
    assert list(map(float, added("function", logs, column="log", function="exp")[:3])) == pytest.approx([100, 20, 50])


def test_scale_and_arithmetic():
    assert added("scale", column="amount", factor=1000, shift=-1) == ["99999", "19999", "49999", "-1"]
    assert added("arithmetic", first="limit", operation="−", second="amount") == ["0", "", "50", ""]
    assert added("arithmetic", first="amount", operation="÷", second="deductible") == ["10", "4", "5", "#ERROR!"]
    delays = sheet("date,reported\n2031-01-01,2031-02-01")
    assert added("arithmetic", delays, first="reported", operation="−", second="date") == ["31"]


def test_flags_from_a_value_or_a_column():
    assert added("flag", column="amount", comparison=Comparison.AT_LEAST, other="limit") == ["1", "0", "0", "0"]
    assert added("flag", column="sector", comparison=Comparison.EQUAL, value="theft") == ["0", "1", "0", "1"]


def test_adding_back_the_deductible_gives_the_same_claims_as_saying_they_are_net():
    net = sheet(net_of_deductible=True)
    gross, _message = apply("add-deductible", net)
    assert not gross.roles.net_of_deductible
    assert np.array_equal(samples(gross), samples(net))
    assert samples(gross)[0].tolist() == [110, 60, 25, 0]


def test_sectors_are_recoded():
    assert added("recode", renamed={"Theft": "fire"}) == ["fire"] * 4


def test_payments_are_summed_by_claim():
    before = sheet("id,date,amount,censored,clerk\nB,2031-02-01,10,0,x\nA,2031-01-09,5,0,x\nB,2031-01-15,-2.5,1,y")
    result, message = apply("sum-payments", before, claim="id", amount="amount")
    assert [column.all_text() for column in result.table.columns] == [
        ["B", "A"],
        ["2031-01-15", "2031-01-09"],
        ["7.5", "5"],
        ["1", "0"],
        ["x", "x"],
    ]
    assert "“clerk”" in message


def test_indexing_takes_deductibles_and_limits_along():
    before = sheet("year,amount,limit\n2028,100,100\n2030,50,", truncated_below=10.0)
    values, lower, censored = samples(apply("index", before, rate=10, to_date=2030.0)[0])
    assert (values, lower, censored.tolist()) == (pytest.approx([121, 50]), pytest.approx([12.1, 10]), [True, False])
    assert added("index", sheet("date,amount,cpi\n2031-01-05,100,80"), index="cpi", index_now=120) == ["150"]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("function", {"column": "sector"}, "type"),
        ("arithmetic", {"first": "date", "second": "amount"}, "date"),
        ("flag", {"column": "amount"}, "either"),
        ("flag", {"column": "amount", "value": "lots"}, "cannot be compared"),
        ("gaps-to-dates", {"column": "limit"}, "row 3"),
        ("sum-payments", {"claim": "limit", "amount": "amount"}, "row 3"),
        ("index", {"rate": 3}, "either"),
        ("recode", {}, "new name"),
    ],
)
def test_what_does_not_fit_is_refused(name, options, words):
    with pytest.raises(InputError, match=words):
        apply(name, sheet(), **options)
