"""Checks on the amounts, by their ranks, which allow for censoring and truncation and mind no heavy tail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.core.checks.check import Assumption, Check, Profile, scatter_about_fit, student, two_sided, weighted_slope
from agloss.core.estimation.ranks import ranks_in
from agloss.core.model.frequency.arrivals import ArrivalMethod
from agloss.core.model.sector import SectorModel

# More claims would find only what is too small to matter.
MOST_CLAIMS = 20_000
FEWEST_CLAIMS = 20
# Of the mean rank over the whole history: about 10% in a lognormal amount.
_LEAST_DRIFT = 0.03
_LEAST_CORRELATION = 0.1
_LEAST_RESPONSE = 0.05
_NUDGE = 1.1


@dataclass(frozen=True)
class Scores:
    times: Floats  # on the shared scale
    scores: Floats
    responses: Floats  # the rise in each score for a rise of one in the logarithm of the claim and its bounds


def scores_of(sector: SectorModel) -> Scores:
    """Each claim's rank score with its time, and how the score responds to a change in the size of claims."""
    data = sector.data
    chosen = np.flatnonzero(sector.fitted.kept)
    chosen = chosen[:: len(chosen) // MOST_CLAIMS + 1]
    chosen = chosen[np.lexsort((data.history.times[chosen], data.sample.values[chosen]))]
    sample = data.sample.take(chosen)
    below, at, above = (
        ranks_in(sector.fitted, sample.indexed(np.full(len(chosen), factor))).scores
        for factor in (1 / _NUDGE, 1, _NUDGE)
    )
    return Scores(data.history.start + data.history.times[chosen], at, (above - below) / (2 * np.log(_NUDGE)))


def trend(parts: Sequence[Scores], edges: Floats, shown_edges: Floats, year: float) -> Iterator[Check]:
    """Between stretches of time, so that claims that come in clusters do not pass for a trend."""
    times = np.concatenate([part.times for part in parts])
    scores = np.concatenate([part.scores - part.scores.mean() for part in parts])
    if len(scores) < FEWEST_CLAIMS or scores.std() < 1e-6:
        return
    profile = _over_time(times, scores, edges)
    if len(profile.x) < 4:
        return
    slope, residuals, information = weighted_slope(profile.x, profile.seen, profile.spread**-2)
    scatter, freedom = scatter_about_fit(residuals, len(residuals) - 2)
    t, drift = slope * np.sqrt(information / scatter), slope * (edges[-1] - edges[0])
    response = np.concatenate([part.responses for part in parts]).mean()
    # Above a fixed threshold, inflation moves the count of Pareto claims and leaves their sizes alone.
    yearly = float(np.expm1(min(slope * year / response, 20))) if response > _LEAST_RESPONSE else np.nan
    shown = _over_time(times, scores, shown_edges)
    yield Check(Assumption.AMOUNTS, student(t, freedom), drift, abs(drift) > _LEAST_DRIFT, shown, yearly, t)


def sequences(sector: SectorModel, rng: np.random.Generator) -> Iterator[Check]:
    """Each of the latest claims against the one before. Claims that share a date are put in a random order."""
    data, history = sector.data, sector.data.history
    if len(history.times) < 2 * FEWEST_CLAIMS or (history.units and len(history.times) > 20 * history.length):
        return
    chosen = np.flatnonzero(sector.fitted.kept & (history.times >= history.sorted_times[-MOST_CLAIMS:][0]))
    chosen = chosen[np.lexsort((data.sample.values[chosen], history.times[chosen]))]
    times = history.times[chosen] + history.units * rng.random(len(chosen))
    order = np.lexsort((rng.random(len(times)), times))
    scores = ranks_in(sector.fitted, data.sample.take(chosen[order])).scores
    yield from _correlation(Assumption.AMOUNT_SEQUENCE, scores[:-1], scores[1:])
    if sector.arrivals.method is ArrivalMethod.GAPS:
        gaps = _shares(np.diff(history.elapsed(times[order])))
        yield from _correlation(Assumption.GAP_SEQUENCE, gaps[:-1], gaps[1:])
        yield from _correlation(Assumption.GAP_AND_AMOUNT, gaps, scores[1:])


def mean_ranks(x: Floats, group: Integers, scores: Floats) -> Profile:
    """For each of the groups, which stand at `x`."""
    claims = np.bincount(group, minlength=len(x))
    held = claims > 0
    seen = 0.5 + ratio(sums_at(group, scores - scores.mean(), len(x)), claims.astype(float))
    return Profile(x[held], seen[held], np.full(held.sum(), 0.5), scores.std() / np.sqrt(claims[held]))


def _over_time(times: Floats, scores: Floats, edges: Floats) -> Profile:
    inside = times >= edges[0]
    stretch = np.searchsorted(edges[1:-1], times[inside], side="right")
    return mean_ranks((edges[:-1] + edges[1:]) / 2, stretch, scores[inside])


def _shares(values: Floats) -> Floats:
    """Each value's rank, from 0 to 1; ties share theirs."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / (2 * len(values))


def _correlation(assumption: Assumption, before: Floats, after: Floats) -> Iterator[Check]:
    if len(before) >= FEWEST_CLAIMS and min(before.std(), after.std()) > 1e-6:
        rho = float(np.corrcoef(before, after)[0, 1])
        z = rho * np.sqrt(len(before) - 1)
        profile = mean_ranks(np.arange(5) / 5 + 0.1, np.minimum(5 * before, 4).astype(np.intp), after)
        yield Check(assumption, two_sided(z), rho, abs(rho) > _LEAST_CORRELATION, profile, statistic=z)
