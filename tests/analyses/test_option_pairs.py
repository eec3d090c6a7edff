"""Beside any other option, an option changes the figures, is refused, or is named in an `option-unused` note."""

import re
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import agloss
from agloss.analyses.framework.options import specs
from agloss.analyses.loss_model.options import LossModelOptions
from tests.support import Outcome, study_of

YEARS = range(2016, 2030)
# Each is far enough from its default to matter. A name after the key tells two values of one option apart.
CHOICES = {
    "horizon": "2 years",
    "observed_from": 2017,
    "observed_to": 2022,
    "exposure_growth": 5,
    "exposure": {str(year): 100 + (year % 3) * 20 for year in YEARS},
    "inflation": 4,
    "price_index": {str(year): 1.07 ** (year - 2016) for year in YEARS},
    "premiums": {str(year): 1e5 + (year % 4) * 3e4 for year in YEARS},
    "rate_changes": {"2019": 20, "2027": 10},
    "next_premium": 4e5,
    "development": "auto",
    "development_factors": [1.5, 1.1],
    "development_tail": 1.3,
    "valuation_date": "2024-06-30",
    "smallest_sector": 100,
    "arrivals": {"day": "counts", "month": "gaps"},  # the one that is not automatic
    "smoothing": "none",
    "bandwidth": 2.0,
    "periods": 400,
    "seed": 7,
    "outlook": "adaptive",
    "predict_from": 2026,
    "next_exposure": 300,
    "next_inflation": 12,
    "tail": "gpd",
    "tail bayesian": "bayesian",
    "same_day_events": True,
    "back_test": True,
    "tail_threshold": 1500,
    "max_claim": 6000,
    "amount_model": "lognormal",
    "count_model": "negative-binomial",
    "count_period": "1 quarter",
    "correlation": -0.7,
    "copula": "t",
    "degrees_of_freedom": 1,
    "mend_correlation": True,
    "premium": 6e4,
    "capital": 3e4,
    "ruin_periods": 2,
    "ruin_target": 20,
    "percentiles": [80],
    "engine": "exact",
    "engine monte-carlo": "monte-carlo",
    "bootstrap": 0,
    "confidence": 60,
    "layers": [2000],
    "bootstrap_periods": 100,
}
# Beside the second, the first is the default.
IMPLIED = {("development", "development_factors")}
QUICK = {"periods": 200, "bootstrap": 10, "engine": "auto"}


def key_of(choice):
    return choice.split()[0]


def simulated_book(dated_by):
    """Eight years whose months differ in their claim rate, with two sectors small enough to be pooled."""
    rng = np.random.default_rng(1)
    months = np.datetime64("2016-01") + np.repeat(np.arange(96), 1 + rng.negative_binomial(2, 0.3, 96))
    dates = months if dated_by == "month" else months.astype("datetime64[D]") + rng.integers(28, size=len(months))
    sectors = np.resize(["a"] * 5 + ["b", "c"], len(dates))
    return pd.DataFrame(
        {"date": dates.astype(str), "amount": rng.lognormal(7, 1, len(dates)).round(2), "sector": sectors}
    )


@pytest.fixture(scope="module")
def outcome_of(tmp_path_factory):
    @cache
    def outcome(dated_by, *choices):
        """None if the study is refused."""
        options = QUICK | {key_of(each): CHOICES[each] for each in choices}
        if "arrivals" in options:
            options["arrivals"] = options["arrivals"][dated_by]
        data = {} if "smallest_sector" in choices else {"sector": None}
        study = study_of(tmp_path_factory.mktemp("pair"), simulated_book(dated_by), data=data, **options)
        try:
            return Outcome(study, threads=1)
        except agloss.InputError:
            return None

    return outcome


def figures(outcome):
    """The check of one engine against the other is among them, and so is the back-test's count."""
    tables = [outcome.tables[name] for name in ("agreement", "loss_ratio", "allocation", "ruin")]
    return outcome.rows, *tables, "range held" in outcome.json["verdict"]["text"]


def is_ignored(choice, given, without):
    if given is None or without is None:
        return False
    notes = " ".join(note["text"] for note in given.json["notes"] if note["code"] == "option-unused")
    return figures(given) == figures(without) and f"({key_of(choice)})" not in notes


def test_every_option_is_tried():
    assert set(map(key_of, CHOICES)) == set(specs(LossModelOptions))


def cases():
    quick = {("month", "outlook"), ("day", "amount_model")}
    for dated_by in ("day", "month"):
        for choice in CHOICES:
            yield pytest.param(dated_by, choice, marks=() if (dated_by, choice) in quick else pytest.mark.slow)


@pytest.mark.parametrize(("dated_by", "choice"), list(cases()))
def test_no_option_is_ignored_in_silence(dated_by, choice, outcome_of):
    alone = outcome_of(dated_by, choice)
    ignored = [(choice, "alone")] if is_ignored(choice, alone, outcome_of(dated_by)) else []
    for pair in combinations(CHOICES, 2):
        if choice in pair and key_of(pair[0]) != key_of(pair[1]):
            (other,) = set(pair) - {choice}
            if (other, choice) not in IMPLIED and is_ignored(other, outcome_of(dated_by, *pair), alone):
                ignored.append((other, f"beside {choice}"))
    assert not ignored, str(ignored)


def test_a_fitted_frequency_counts_under_the_adaptive_outlook_with_monthly_dates(outcome_of):
    """The months are over-dispersed, which a Poisson count about each year's level cannot be."""
    fitted = outcome_of("month", "outlook", "count_model")
    assert fitted("count", "sd") > outcome_of("month", "count_model")("count", "sd") > 1.3 * fitted("count") ** 0.5
    assert fitted.rows != outcome_of("month", "outlook").rows


def test_a_released_code_stands_beside_the_note_that_took_its_place(outcome_of):
    notes = outcome_of("day", "tail", "amount_model").notes
    assert notes["tail-unused"] == notes["option-unused"]
    assert "option-unused" not in outcome_of("day", "tail", "tail_threshold").warnings


@pytest.mark.parametrize("analysis", ["programmes", "back-test"])
def test_the_other_analyses_of_a_model_name_what_they_leave_unused(analysis, tmp_path):
    own = {"programmes": [{"deductible": 500}], "bootstrap": 0, "engine": "exact", "layers": [900]}
    options = {"periods": 200, "count_period": "1 year"} | (own if analysis == "programmes" else {})
    notes = Outcome(study_of(tmp_path, simulated_book("day"), analysis=analysis, **options)).json["notes"]
    named = re.findall(r"\((\w+)\)", " ".join(each["text"] for each in notes if each["code"] == "option-unused"))
    assert set(named) == options.keys() & {"count_period", "engine", "layers"}


def test_a_threshold_of_zero_beside_a_fitted_severity_keeps_its_released_code(tmp_path):
    study = study_of(tmp_path, simulated_book("day"), amount_model="lognormal", tail_threshold=0)
    assert "tail-options-unused" in Outcome(study).warnings
