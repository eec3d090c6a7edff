"""Running the engines that the options ask for."""

from dataclasses import dataclass, replace

from agloss.analyses.loss_model.options import Engine, LossModelOptions
from agloss.analyses.loss_model.preparation import Prepared
from agloss.core.aggregate.agreement import Agreement, compare
from agloss.core.aggregate.book import Book
from agloss.core.aggregate.bootstrap import exact_intervals, simulated_intervals
from agloss.core.aggregate.exact import ExactSummary
from agloss.core.aggregate.sector import PastAverage, SectorModel, fit_sector
from agloss.core.aggregate.variables import Key
from agloss.core.estimation.intervals import Interval, Resampling
from agloss.core.estimation.summary import Levels, Summary
from agloss.core.work import Work
from agloss.data import formatting, limits
from agloss.data.language import _
from agloss.data.messages import InputError

# Past this many claim draws, `auto` leaves the simulation out.
MOST_AUTOMATIC_DRAWS = 1e9


@dataclass(frozen=True)
class Prediction:
    book: Book
    inputs: dict[Key, Summary]
    simulated: dict[Key, Summary]  # either of these two may be empty
    exact: dict[Key, ExactSummary]
    past: dict[Key, PastAverage]
    agreement: dict[Key, Agreement]
    intervals: dict[Key, Interval]

    @property
    def exact_summaries(self) -> dict[Key, Summary]:
        return {key: solved.summary for key, solved in self.exact.items()}

    @property
    def summaries(self) -> dict[Key, Summary]:
        return (self.simulated or self.exact_summaries) | self.inputs


def fit_book(prepared: Prepared, options: LossModelOptions, work: Work) -> Book:
    def fit(index: int) -> SectorModel:
        return fit_sector(prepared.sectors[index].data, options.seed, index, work.within_task())

    return Book(tuple(work.map(fit, range(len(prepared.sectors)))), Levels.of(options.percentiles))


def predict(prepared: Prepared, options: LossModelOptions, work: Work) -> Prediction:
    book = fit_book(prepared, options, work.part(0, 0.15))
    affordable = book.expected_claims * options.periods <= MOST_AUTOMATIC_DRAWS
    simulates = options.engine is Engine.MONTE_CARLO or (options.engine is Engine.AUTO and affordable)
    check_size(book, options, simulates=simulates)
    simulated = book.simulate(options.periods, options.seed, work.part(0.15, 0.75)) if simulates else {}
    exact = {} if options.engine is Engine.MONTE_CARLO else book.solve(work.part(0.75 if simulates else 0.15, 1))
    agreement = {key: compare(simulated[key], exact[key].summary, book.levels) for key in simulated if key in exact}
    return Prediction(
        book, book.summarise_inputs(), simulated, exact, book.past_averages(work.part(1, 1)), agreement, {}
    )


def with_intervals(prediction: Prediction, options: LossModelOptions, work: Work) -> Prediction:
    resampling = Resampling(options.bootstrap, options.confidence, options.seed)
    if prediction.exact:
        intervals = exact_intervals(prediction.book, prediction.exact_summaries | prediction.inputs, resampling, work)
    else:
        intervals = simulated_intervals(prediction.book, replicate_periods(options), resampling, work)
    return replace(prediction, intervals=intervals)


def replicate_periods(options: LossModelOptions) -> int:
    return min(options.periods, options.bootstrap_periods)


def check_size(book: Book, options: LossModelOptions, *, simulates: bool) -> None:
    periods = options.periods * simulates
    replicated = options.bootstrap * replicate_periods(options) * (options.engine is Engine.MONTE_CARLO)
    for size, limit, message in (
        (
            book.expected_claims,
            limits.MOST_CLAIMS_IN_PERIOD,
            _("With the hidden ones, a period has {size} claims, over the limit of {limit}. Check the deductibles."),
        ),
        (
            periods * book.layers,
            limits.MOST_LAYER_PERIODS,
            _("Periods times layers come to {size}, over the limit of {limit}. Use fewer, or the exact engine."),
        ),
        (
            book.expected_claims * (periods + replicated),
            limits.MOST_SIMULATED_CLAIMS,
            _("The simulation would draw {size} claims, over the limit of {limit}. Use the automatic or exact engine."),
        ),
        (
            options.bootstrap * len(book.variables) * len(book.sectors),
            limits.MOST_REPLICATED_VARIABLES,
            _("Replicates times variables come to {size}, over the limit of {limit}. Use fewer replicates or layers."),
        ),
    ):
        if size > limit:
            raise InputError(message.format(size=formatting.number(size, 3), limit=formatting.exact(limit)))
