"""The one verdict on a forecast, the run's test of itself, and the first screen's words."""

import numpy as np
import pandas as pd
import pytest

from agloss.analyses.loss_model import self_test
from agloss.analyses.studies.study import parse_study
from agloss.core.work import Work
from agloss.text.messages import Remedy, info, warning
from agloss.text.sectors import by_sector
from tests.support import Outcome, example, reference_study, simulated_claims, study_of
from tests.validation import forecast as record
from tests.validation.books import SOUND, book

ORIGINAL = {"outlook": "stationary", "tail": "none"}


def forecast(folder, claims, **settings):
    return record.forecast(folder, claims, **{"periods": 4000, "bootstrap": 0} | settings)


def test_the_example_is_sound():
    found = Outcome(example("retailer"))
    assert found.json["verdict"]["level"] == "sound" and not found.warnings


@pytest.mark.parametrize("kind", SOUND)
def test_a_steady_book_is_sound(kind, tmp_path):
    found = forecast(tmp_path, SOUND[kind](np.random.default_rng(1), 7))
    assert found.json["verdict"]["level"] == "sound" and "the range held" in found.json["verdict"]["text"]


def test_the_danish_fires_get_no_warning():
    found = Outcome(reference_study("danish", bootstrap=0, periods=10_000) | {"format": 2})
    assert not found.warnings and "the range held 7 of 7 years" in found.json["verdict"]["text"]


def test_the_run_counts_as_the_back_test_does_and_only_after_its_answer(tmp_path):
    claims = book(np.random.default_rng(2), 300, 10, shock=0.25)
    held = record.forecast(tmp_path, claims, analysis="back-test", periods=4000)
    count = next(row["held"] for row in held.tables["scores"] if row["outlook"] == "adaptive")
    study = study_of(tmp_path, claims, engine="auto", periods=4000, bootstrap=20) | {"format": 2}
    first, second, last = parse_study(study, tmp_path).run(Work())
    assert first.pending and second.pending and not last.pending and first.answer == last.answer
    assert (second.verdict.record, last.verdict.record) == (
        "",
        f"On this file's own past, the range held {count} of 6 years.",
    )


def test_a_model_that_fails_on_the_past_is_unreliable_with_one_remedy_that_helps(tmp_path):
    claims = book(np.random.default_rng(0), 500, 12, growth=0.15)
    study = study_of(tmp_path, claims, periods=4000, **ORIGINAL) | {"format": 2}
    *_drafts, report = parse_study(study, tmp_path).run(Work())
    assert report.verdict.level == "unreliable" and "held 0 of 8 years" in report.verdict.reason
    assert report.verdict.remedy.label.startswith("Allow for growth")
    assert report.verdict.reason not in [note.text for note in report.further_warnings]


def test_a_remedy_that_makes_the_back_test_worse_is_not_offered(tmp_path):
    claims = book(np.random.default_rng(0), 500, 10, growth=0.1, inflation=0.08)
    request = parse_study(study_of(tmp_path, claims, **ORIGINAL), tmp_path).request(Work())
    test = self_test.SelfTest.of(self_test.prepare(request, Work()), request.options, Work())
    changes = [
        {"exposure_growth": 10},
        {"exposure_growth": -10},
        {"inflation": 8},
        {"inflation": -8},
        {"observed_to": 2020},
    ]
    remedies = [Remedy("", {"options": each}) for each in changes]
    assert self_test.without_harmful(remedies, request, test, [None], Work()) == remedies[::2]


def test_the_gravest_warning_is_the_reason(tmp_path):
    found = forecast(tmp_path, simulated_claims(6))
    assert found.json["verdict"]["level"] == "unreliable" and "rests on 6 claims" in found.json["verdict"]["text"]


def test_one_giant_claim_is_pointed_out(tmp_path):
    claims = simulated_claims(1000)
    claims.loc[400, "amount"] = 5e6
    found = forecast(tmp_path, claims)
    assert "5,000,000" in found.notes["giant-claim"] and "claims of 2022" in found.notes["period-over-1-in-200"]


@pytest.mark.parametrize(
    ("options", "name", "dates"),
    [
        ({"observed_to": "2024-12-31"}, "2025:", "2025-01-01 to 2025-12-31"),
        ({"observed_to": "2024-12-27"}, "2025:", "2024-12-28 to 2025-12-27"),
        ({"observed_to": "2023-06-30"}, "The next year:", "2023-07-01 to 2024-06-30"),
        ({"observed_to": "2024-03-31", "horizon": "1 quarter"}, "2024 Q2:", "2024-04-01 to 2024-06-30"),
        ({"predict_from": 2028, "horizon": "2 years"}, "The next 2 years:", "2028-01-01 to 2029-12-31"),
    ],
)
def test_the_answer_says_which_dates_it_covers(options, name, dates, tmp_path):
    summary = forecast(tmp_path, simulated_claims(), back_test=False, **options).json["summary"]
    assert summary.startswith(name) and dates in summary


def test_years_and_plain_numbers_have_their_periods_too(tmp_path):
    claims = simulated_claims()
    yearly = forecast(tmp_path, claims.assign(date=claims.date.dt.year)).json["summary"]
    plain = forecast(
        tmp_path, pd.DataFrame({"date": np.linspace(0.5, 60.5, 600), "amount": claims.amount}), horizon="10"
    )
    assert yearly.startswith("2025:") and "2025-01-01 to 2025-12-31" in yearly and "60.5" in plain.json["summary"]


def test_a_note_is_not_repeated_by_sector_and_loses_no_figure():
    texts = {"a": "Above 1,000 lie 12% of 40 claims.", "b": "Above 2,500.5 lie 12% of 7 claims."}
    for level in (info, warning):
        (note,) = by_sector((name, level("code", text)) for name, text in texts.items())
        assert note.text == "a / b: Above 1,000 / 2,500.5 lie 12% of 40 / 7 claims."


@pytest.mark.parametrize(
    ("dates", "are_totals"),
    [
        (list(range(2010, 2022)), True),
        (pd.date_range("2020-01-01", periods=24, freq="ME").astype(str), True),
        (pd.date_range("2020-01-01", periods=16, freq="QS").astype(str), True),
        ([*range(2010, 2021), 2022], False),
        ([2010, 2010, *range(2012, 2022)], False),
    ],
)
def test_a_row_for_each_period_is_not_trusted_as_a_listing_of_claims(dates, are_totals, tmp_path):
    amounts = np.random.default_rng(1).lognormal(13, 0.2, len(dates)).round()
    found = forecast(tmp_path, pd.DataFrame({"date": dates, "amount": amounts}))
    assert ("look like totals" in found.json["verdict"]["text"]) == are_totals
    assert found.json["verdict"]["level"] == "unreliable" or not are_totals


def test_long_figures_of_many_sectors_are_not_strung_together():
    (note,) = by_sector((name, warning("x", f"Up to {place + 1},840,242.15.")) for place, name in enumerate("ABCDE"))
    assert note.text == "A: Up to 1,840,242.15. The like holds for: B, C, D, E."
