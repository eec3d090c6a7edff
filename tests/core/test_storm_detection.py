import numpy as np
import pytest

from agloss.core.model.storms.detection import Run, find_runs

FIRST, LAST = (np.datetime64(day).astype(int) for day in ("2016-01-01", "2023-12-31"))
DAYS = np.arange(FIRST, LAST + 1)


def day(text):
    return int(np.datetime64(text).astype(int))


def runs_in(bursts=(), rate=0.5, seed=0):
    counts = np.random.default_rng(seed).poisson(rate, len(DAYS))
    for date, claims in dict(bursts).items():
        counts[day(date) - FIRST] += claims
    return find_runs(np.repeat(DAYS, counts), FIRST, LAST)


RATES = {
    "sparse": lambda rng: 0.02,
    "busy": lambda rng: 50,
    "seasons": lambda rng: 2 * np.exp(2 * np.sin(DAYS / 365.25 * 2 * np.pi)),
    "growth": lambda rng: np.geomspace(0.1, 20, len(DAYS)),
    "Mondays hold the weekend's": lambda rng: 4 * np.array([1, 1, 0, 0, 3, 1, 1])[DAYS % 7],
    "uneven days": lambda rng: rng.gamma(0.3, 3, len(DAYS)),
    "booked once a fortnight": lambda rng: 0.1 + 15 * (DAYS % 14 == 0),
}


@pytest.mark.parametrize("kind", RATES)
def test_a_book_with_no_event_has_none(kind):
    assert [runs_in(rate=RATES[kind](np.random.default_rng(seed)), seed=seed) for seed in range(20)] == [[]] * 20


def test_a_day_and_a_run_of_days_are_found():
    bursts = {"2018-06-12": 60, "2021-02-09": 6, "2021-02-10": 25, "2021-02-11": 9}
    assert runs_in(bursts) == [Run(day("2018-06-12"), day("2018-06-12")), Run(day("2021-02-09"), day("2021-02-11"))]


def test_a_huge_event_hides_no_small_one():
    assert len(runs_in({"2018-06-12": 5000, "2018-07-05": 20})) == 2


def test_an_event_may_reach_over_the_end_of_a_month():
    assert runs_in({"2019-07-30": 30, "2019-07-31": 40, "2019-08-01": 10}) == [
        Run(day("2019-07-30"), day("2019-08-01"))
    ]


@pytest.mark.parametrize(
    "dates",
    [
        ["2019-01-01"],
        ["2020-09-30"],
        ["2019-03-29"],  # that month's last weekday
        ["2017-04-06", "2020-04-06"],
        ["2017-03-15", "2019-06-15", "2020-09-15"],
        ["2017-03-07", "2018-05-22", "2020-02-18", "2022-11-08"],  # Tuesdays
    ],
)
def test_booking_dates_are_no_events(dates):
    assert runs_in(dict.fromkeys(dates, 80)) == []
