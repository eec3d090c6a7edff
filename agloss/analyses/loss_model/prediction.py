"""Running the engines that the options ask for."""

from dataclasses import dataclass, field, replace

from agloss.analyses.loss_model.options import Engine, LossModelOptions
from agloss.core.engines.agreement import Agreement, compare
from agloss.core.engines.exact import ExactSummary
from agloss.core.engines.strata import quick_effort
from agloss.core.engines.variables import AMOUNT, Key
from agloss.core.estimation.intervals import Interval, Resampling
from agloss.core.estimation.summary import Summary
from agloss.core.model.bootstrap import exact_intervals, mean_intervals, simulated_intervals
from agloss.core.model.expected import with_expected_means, with_mean
from agloss.core.model.fitting import ModelSpec, without_fitted_distributions
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.periods import Periods
from agloss.core.model.sector import PastAverage
from agloss.core.work import Work
from agloss.data import limits
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

# Past this many claim draws, `auto` leaves the simulation out.
MOST_AUTOMATIC_DRAWS = 1e9
_MOST_DRAWS_BESIDE_EXACT, _FEWEST_BESIDE_EXACT = 2e8, 4000


@dataclass(frozen=True)
class Prediction:
    book: LossModel
    inputs: dict[Key, Summary]
    simulated: dict[Key, Summary]  # either of these two may be empty
    exact: dict[Key, ExactSummary]
    past: dict[Key, PastAverage]
    agreement: dict[Key, Agreement]
    intervals: dict[Key, Interval]
    nonparametric: dict[Key, Summary] = field(default_factory=dict)  # for a book with fitted distributions
    # Of periods that each draw a tail of their own, with the simulation's own means.
    predictive: dict[Key, Summary] = field(default_factory=dict)
    future: Future | None = None  # under an outlook that is not stationary
    periods: Periods | None = None  # those behind the figures, if any were simulated
    joined: dict[Key, Summary] = field(default_factory=dict)  # under a copula: the whole as simulated, with exact means

    @property
    def exact_summaries(self) -> dict[Key, Summary]:
        return {key: solved.summary for key, solved in self.exact.items()} | self.joined

    @property
    def is_simulated(self) -> bool:
        """A simulation misses much of a long tail's moments, so there it is only a check."""
        return bool(self.simulated) and not (self.exact and self.book.has_long_tail)

    @property
    def summaries(self) -> dict[Key, Summary]:
        return (self.simulated if self.is_simulated else self.exact_summaries) | self.inputs


def predict(book: LossModel, spec: ModelSpec, options: LossModelOptions, work: Work) -> Prediction:
    # The default's tail is no departure from the usual model, to be set beside it.
    if all(sector.severity.predictive and not sector.count_fit for sector in book.sectors if sector.nonparametric):
        return _predict(book, options, work)
    prediction = _predict(book, options, work.part(0, 0.7))
    plain = without_fitted_distributions(book, spec, work.part(0.7, 0.7))
    engine = Engine.EXACT if prediction.exact else options.engine
    return replace(
        prediction, nonparametric=_predict(plain, replace(options, engine=engine), work.part(0.7, 1)).summaries
    )


def _predict(book: LossModel, options: LossModelOptions, work: Work) -> Prediction:
    if not book.outlook.is_stationary:
        check_size(book, options.periods, quick=True)
        periods = Periods(book, options.periods, options.seed, quick=True)
        inputs = book.summarise_inputs(periods.future)
        simulated, past = periods.summaries(work), book.past_averages(work.part(1, 1))
        summaries = with_expected_means(simulated, book, periods.future, work.part(1, 1))
        predictive = simulated if book.is_predictive else {}
        return Prediction(
            book, inputs, summaries, {}, past, {}, {}, predictive=predictive, future=periods.future, periods=periods
        )
    if book.is_predictive:
        central = replace(_predict(book.at_central_parameters(), options, work.part(0, 0.7)), book=book)
        if options.engine is Engine.EXACT:
            return central
        check_size(book, options.periods, quick=True)
        periods = Periods(book, options.periods, options.seed, quick=True)
        return replace(central, predictive=periods.summaries(work.part(0.7, 1)))

    affordable = _draws(book, quick=False) * options.periods <= MOST_AUTOMATIC_DRAWS
    simulates = options.engine is Engine.MONTE_CARLO or (options.engine is Engine.AUTO and affordable)
    quick = not (simulates or book.has_exact_whole)
    simulates |= quick
    replicated = options.bootstrap * replicate_periods(options) * (options.engine is Engine.MONTE_CARLO)
    check_size(book, options.periods * simulates, quick=quick, replicated=replicated, replicates=options.bootstrap)
    periods = Periods(book, options.periods, options.seed, quick=quick)
    if simulates and options.engine is not Engine.MONTE_CARLO:
        # The exact engine's many small steps gain little from threads of their own.
        simulated, exact = work.both(periods.summaries, book.solve)
    else:
        simulated, exact = (periods.summaries(work), {}) if simulates else ({}, book.solve(work))
    wholes = [] if book.has_exact_whole else [key for key in exact if key.sector is None]
    joined = {key: with_mean(simulated[key], exact.pop(key).summary.figures.mean) for key in wholes}
    agreement = {key: compare(simulated[key], exact[key].summary, book.levels) for key in simulated if key in exact}
    return Prediction(
        book,
        book.summarise_inputs(periods.future),
        simulated,
        exact,
        book.past_averages(work.part(1, 1)),
        agreement,
        {},
        periods=periods if simulates else None,
        joined=joined,
    )


def with_intervals(prediction: Prediction, options: LossModelOptions, work: Work) -> Prediction:
    book, resampling = prediction.book, Resampling(options.bootstrap, options.confidence, options.seed)
    if prediction.future:
        means = {
            key: each
            for key, each in prediction.summaries.items()
            if key in prediction.simulated or key.variable == AMOUNT
        }
        intervals = mean_intervals(book, prediction.future, means, resampling, work)
    elif prediction.exact:
        intervals = exact_intervals(book, prediction.exact_summaries | prediction.inputs, resampling, work)
    else:
        intervals = simulated_intervals(book, prediction.simulated, replicate_periods(options), resampling, work)
    return replace(prediction, intervals=intervals)


def affordable_periods(book: LossModel, most: int) -> int:
    """For a quick simulation beside the exact engine. Zero, where even a rough one would take too long."""
    periods = min(most, int(_MOST_DRAWS_BESIDE_EXACT / _draws(book, quick=True)))
    return periods if periods >= min(most, _FEWEST_BESIDE_EXACT) else 0


def replicate_periods(options: LossModelOptions) -> int:
    return min(options.periods, options.bootstrap_periods)


def check_size(book: LossModel, periods: int, *, quick: bool = False, replicated: int = 0, replicates: int = 0) -> None:
    """`replicated` is the number of periods that the replicates simulate."""
    for size, limit, message in (
        (
            book.expected_claims if periods and book.dependence.has_events else 0,
            limits.MOST_CLAIMS_WITH_EVENTS,
            _("A period has {size} claims, over the limit of {limit} for simulating events. Use a shorter one."),
        ),
        (
            periods * book.layers,
            limits.MOST_LAYER_PERIODS,
            _("Periods times layers come to {size}, over the limit of {limit}. Use fewer, or the exact engine."),
        ),
        (
            0 if book.has_exact_whole else periods * len(book.sectors),
            limits.MOST_LAYER_PERIODS,
            _("Periods times sectors come to {size}, over the limit of {limit} for a copula. Use fewer periods."),
        ),
        (
            _draws(book, quick=quick) * (periods + replicated),
            limits.MOST_SIMULATED_CLAIMS,
            _("That would draw {size} claims, over the limit of {limit}. Use fewer periods, or the exact engine."),
        ),
        (
            replicates * len(book.variables) * len(book.sectors),
            limits.MOST_REPLICATED_VARIABLES,
            _("Replicates times variables come to {size}, over the limit of {limit}. Use fewer replicates or layers."),
        ),
    ):
        if size > limit:
            raise InputError(message.format(size=formatting.number(size, 3), limit=formatting.exact(limit)))


def _draws(book: LossModel, *, quick: bool) -> float:
    """In one period."""
    claims = [sector.expected_claims for sector in book.sectors]
    own = sum(quick_effort(each, book.layers) for each in claims) if quick else sum(claims)
    return own + book.dependence.effort * sum(claims)
