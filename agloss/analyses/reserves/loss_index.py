"""Analysis → Reserves → A catastrophe loss index."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.charts import FitCharts
from agloss.analyses.fitting.samples import fitting_experience
from agloss.analyses.fitting.wording import rejection_notes
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Axis, Chart, Series, Style
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Number
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.distribution_charts import predicted_topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.arrays import Floats
from agloss.core.engines.variables import TOTAL
from agloss.core.estimation.estimate import fit_sample
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.summary import Levels, summarise_simulated
from agloss.core.fitting.families import LOGNORMAL
from agloss.core.fitting.observations import Observations
from agloss.core.fitting.search import fit_checked
from agloss.core.reserving.loss_index import Catastrophes, LossIndex, Speed
from agloss.core.work import Work
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.timeline import Moment
from agloss.experience.experience import Experience
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, listed, warning

_WEEKS_IN_YEAR = 365.25 / 7
_FEWEST_CATASTROPHES, _FEW_IN_YEAR, _MOST_EVENTS = 10, 8, 2e9
_CLASSES = {"small": N_("Small"), "medium": N_("Medium"), "large": N_("Large")}
# So that the form starts with an answer. The result warns of them.
_ILLUSTRATIVE = {"medium_rate": 0.3, "medium_volatility": 0.2, "large_rate": 0.2, "large_volatility": 0.2}
_SPEEDS = N_("Speed of reporting")


def _strike(label: str) -> Any:
    help = N_("The call spread pays the part of the index that lies between its two strikes.")
    return option(None, label, help, Number(0, LARGEST_AMOUNT), unset=N_("Proposed"))


def _speed(label: str, kind: Number) -> Any:
    help = N_("For one week, from Analysis → Reserves → How fast catastrophes are reported.")
    return option(None, label, help, kind, group=_SPEEDS, unset=N_("Illustrative"))


@dataclass(frozen=True)
class IndexOptions:
    loss_weeks: float = option(
        13.0, N_("Loss period (weeks)"), N_("The events that occur in it count."), Number(0.1, 5300)
    )
    reporting_weeks: float = option(
        13.0, N_("The index is read (weeks later)"), N_("From the end of the loss period."), Number(0, 5300)
    )
    lower_strike: float | None = _strike(N_("Lower strike"))
    upper_strike: float | None = _strike(N_("Upper strike"))
    mean_loss: float | None = option(
        None,
        N_("A catastrophe's mean loss"),
        N_("In the period to come. It turns the relative sizes back into money."),
        Number(SMALLEST_AMOUNT, LARGEST_AMOUNT),
        unset=N_("On the years' trend"),
    )
    medium_rate: float | None = _speed(N_("Medium: rate (α)"), Number(1e-6, 100))
    medium_volatility: float | None = _speed(N_("Medium: volatility (σ)"), Number(0, 3))
    large_rate: float | None = _speed(N_("Large: rate (α)"), Number(1e-6, 100))
    large_volatility: float | None = _speed(N_("Large: volatility (σ)"), Number(0, 3))
    observed_from: Moment | None = history.observed_from_option(N_("First claim"), advanced=True)
    observed_to: Moment | None = history.observed_to_option(N_("Last claim"), advanced=True)
    percentiles: tuple[float, ...] = common.percentiles_option()
    periods: int = history.periods_option(100_000)
    seed: int = common.seed_option()


def run(request: Request[IndexOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    dated = fitting_experience(request, None, work.part(0, 0.1))
    catastrophes, trend, notes = _catastrophes(dated)
    unset = {key: value for key, value in _ILLUSTRATIVE.items() if getattr(request.options, key) is None}
    options: Any = replace(request.options, mean_loss=request.options.mean_loss or float(f"{trend:.4g}"), **unset)  # type: ignore[arg-type]
    speeds = (
        None,
        Speed(options.medium_rate, options.medium_volatility),
        Speed(options.large_rate, options.large_volatility),
    )
    index = LossIndex(
        catastrophes, speeds, options.loss_weeks / _WEEKS_IN_YEAR, options.loss_weeks, options.reporting_weeks
    )
    if index.expected_events.sum() * options.periods > _MOST_EVENTS:
        raise InputError(_("There are too many events to simulate. Give a file of catastrophes, or use fewer periods."))
    amounts = options.mean_loss * index.simulate(options.periods, options.seed, work.part(0.1, 0.9))
    options = _with_strikes(options, amounts)

    levels, label = Levels.of(options.percentiles), _("The index")
    summary = summarise_simulated(amounts, levels, whole_numbers=False)
    outcome = statistics.Outcome(
        None, TOTAL, label, label, label, summary, None, levels, options.percentiles, 95, False, noisy=True
    )
    sizes = Sample.of(catastrophes.sizes)
    checked = fit_checked(Observations.of(sizes), [(LOGNORMAL,)], options.seed, work.part(0.9, 1))
    size_chart = FitCharts(fit_sample(sizes, work), _("Loss over its year's mean"), 0).density(
        checked.fit.model, _("The sizes")
    )
    topic, payoff = predicted_topic(outcome), _payoff_table(amounts, options)
    classes, by_strike = _classes_table(index, options.mean_loss), _strike_chart(amounts, options)
    if unset:
        text = _("Some rates or volatilities are not given, so illustrative ones stand in. Give your own.")
        notes.append(warning("illustrative-rates", text))
    answer = _("The index is expected to reach {mean}, and the call spread from {lower} to {upper} to pay {payoff}.")
    numbers = {"mean": summary.mean, "lower": options.lower_strike, "upper": options.upper_strike}
    detail = _(
        "A loss over its year's mean is lognormal, with meanlog {meanlog} and sdlog {sdlog}. Nothing is discounted."
    )
    yield Report(
        LOSS_INDEX.name,
        answer.format(payoff=payoff.text(0, 2), **{key: formatting.number(value) for key, value in numbers.items()}),
        detail.format(meanlog=formatting.number(catastrophes.meanlog), sdlog=formatting.number(catastrophes.sdlog)),
        dump_options(options),
        warnings_first([*notes, *rejection_notes(checked), *_model_notes(catastrophes)]),
        (payoff, classes, statistics.statistics_table([outcome])),
        (
            Topic(label, (*topic.charts, by_strike, replace(size_chart, name=_("Sizes")))),
            replace(topic, title=_("Statistics")),
        ),
        highlights=(payoff, topic.charts[0], by_strike, classes, size_chart),
        basis=basis_of(dated.ledger),
    )


def _catastrophes(dated: Experience) -> tuple[Catastrophes, float, list[Note]]:
    """With the mean loss of the year after the last, on a line through the years' log means."""
    whole, timeline, notes = dated.claims.pooled(), dated.timeline, list(dated.claims.notes)
    if timeline.unit is None:
        raise InputError(_("The index needs the date or the year of each catastrophe. Choose that column."))
    losses = whole.sample.values
    if not losses.all():
        raise InputError(
            _("A catastrophe has a loss of zero, which a lognormal distribution cannot have. Delete that row.")
        )
    if not whole.sample.exact.all() or np.ptp(whole.sample.lower.clip(0)) > 0:
        notes.append(
            warning("as-recorded", _("The losses are taken as recorded, with no correction for limits or deductibles."))
        )
    years, ends = CALENDAR_UNITS["year"], np.array([dated.window.first, dated.window.last])
    first, last = years.number(timeline.moments(ends)).astype(int)
    year = years.number(timeline.dates(whole.times)).astype(np.intp) - first
    catastrophes = Catastrophes.of(losses, year, last - first + 1)
    if (
        len(losses) < _FEWEST_CATASTROPHES
        or not catastrophes.counts.any(axis=1).all()
        or np.ptp(catastrophes.cuts) == 0
    ):
        message = _(
            "The index needs at least {count} catastrophes of different sizes, with several in a year. Add more."
        )
        raise InputError(message.format(count=_FEWEST_CATASTROPHES))
    seen = np.unique(year)
    means = np.log(np.bincount(year, losses)[seen] / np.bincount(year)[seen])
    line = np.polyfit(seen, means, min(len(seen) // 3, 1))
    trend = np.exp(np.polyval(line, last - first + 1)) * np.mean(np.exp(means - np.polyval(line, seen)))
    text = _("The history counts as {count} whole calendar years. Every year's mean loss is taken as known.")
    return catastrophes, float(trend), [*notes, info("whole-years", text.format(count=last - first + 1))]


def _with_strikes(options: IndexOptions, amounts: Floats) -> IndexOptions:
    usual, rare = (float(f"{each:.2g}") for each in np.quantile(amounts, [0.75, 0.99]))
    lower = min(usual, (options.upper_strike or np.inf) / 2) if options.lower_strike is None else options.lower_strike
    upper = max(rare, 1.5 * lower, options.mean_loss or 0) if options.upper_strike is None else options.upper_strike
    if upper <= lower:
        raise InputError(_("The upper strike is not above the lower one. Raise it."))
    return replace(options, lower_strike=lower, upper_strike=upper)


def _payoffs(amounts: Floats, lower: float, width: float) -> Floats:
    return np.clip(amounts - lower, 0, width)


def _payoff_table(amounts: Floats, options: Any) -> Table:
    lower, upper = options.lower_strike, options.upper_strike
    payoffs = _payoffs(amounts, lower, upper - lower)
    headings = [
        Heading("lower_strike", _("Lower strike"), Format.EXACT),
        Heading("upper_strike", _("Upper strike"), Format.EXACT),
        Heading("payoff", _("Expected\npayoff")),
        Heading("standard_error", _("Simulation\nerror")),
        Heading("prob_any", _("Chance of\na payoff"), Format.PERCENT),
        Heading("prob_all", _("Chance of\nthe most"), Format.PERCENT),
    ]
    row = (
        lower,
        upper,
        payoffs.mean(),
        payoffs.std() / np.sqrt(len(payoffs)),
        np.mean(amounts > lower),
        np.mean(amounts >= upper),
    )
    return Table.of("payoff", _("The call spread"), headings, [row], in_summary=True)


def _classes_table(index: LossIndex, mean_loss: float) -> Table:
    catastrophes = index.catastrophes
    headings = [
        Heading("class", _("Class"), Format.TEXT, {name: _(words) for name, words in _CLASSES.items()}),
        Heading("up_to", _("Up to, times\nthe mean"), words={np.inf: _("no limit")}),
        Heading("rate", _("Events\na year")),
        Heading("poisson_p", _("Poisson\np-value"), Format.CHANCE),
        Heading("mean_loss", _("Mean\nloss")),
        Heading("reported", _("Share\nreported"), Format.PERCENT),
        Heading("amount", _("Part of\nthe index")),
    ]
    losses = mean_loss * catastrophes.mean_sizes
    counts = catastrophes.counts.mean(axis=1), catastrophes.dispersion_p_values()
    parts = index.expected_events * losses * index.shares_reported
    rows = zip(
        _CLASSES, np.append(catastrophes.cuts, np.inf), *counts, losses, index.shares_reported, parts, strict=True
    )
    return Table.of("classes", _("The three classes"), headings, rows, in_summary=True)


def _model_notes(catastrophes: Catastrophes) -> Iterator[Note]:
    rates = catastrophes.counts.mean(axis=1)
    if rates.sum() < _FEW_IN_YEAR:
        text = _(
            "With so few catastrophes a year, dividing by the year's mean hides much of their spread. The tail is "
            "too light."
        )
        yield warning("few-catastrophes", text)
    if abs(change := rates @ catastrophes.mean_sizes / rates.sum() - 1) > 0.1:
        text = _(
            "Under the fitted lognormal, a catastrophe's mean loss is {change} off the one assumed, and so is the "
            "index."
        )
        yield warning("mean-not-kept", text.format(change=formatting.change(change)))
    names = [
        _(words)
        for words, chance in zip(_CLASSES.values(), catastrophes.dispersion_p_values(), strict=True)
        if chance < 0.05
    ]
    if names:
        text = _("The yearly counts vary more than Poisson counts, so the index's range is too narrow: {classes}.")
        yield warning("not-poisson", text.format(classes=listed(names)))


def _strike_chart(amounts: Floats, options: Any) -> Chart:
    width, some = options.upper_strike - options.lower_strike, amounts[:100_000]
    strikes = np.linspace(0, max(np.quantile(amounts, 0.998), options.upper_strike), 80)
    series = Series("", Style.LINE, strikes, np.array([_payoffs(some, strike, width).mean() for strike in strikes]))
    title = _("A call spread {width} wide").format(width=formatting.number(width))
    return Chart(_("Payoff"), title, Axis(_("Lower strike")), Axis(_("Expected payoff")), (series,))


LOSS_INDEX = Analysis(
    "catastrophe-index",
    N_("A catastrophe loss index"),
    Menu.RESERVES,
    IndexOptions,
    None,
    run,
    "catastrophes.md#the-loss-index",
)
