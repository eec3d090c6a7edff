"""Analysis → Extremes → How often will records be beaten?"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from itertools import product

import numpy as np

from agloss.analyses.extremes.claims import ClaimOptions, gather
from agloss.analyses.extremes.maxima import Maxima
from agloss.analyses.framework import common_options as common
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Scale, Series, Style
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Number, NumberList, WholeNumber
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.extremes.records import Exceedances, Waiting, chance_of_any, history_needed, long_run_share
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

_MOST_ROWS = 500_000
_USUAL_RANKS = (1, 3, 5)
# With no claims open and nothing typed, so that the form starts with an answer: ten years of months.
_EXAMPLE_PAST = 120


@dataclass(frozen=True)
class ExceedanceOptions(ClaimOptions):
    ASKED = ("past", "future", "ranks", "block", "sector")

    past: int | None = option(
        None,
        N_("Past maxima"),
        N_("How many months or years are behind the record. Type it, and no claims are needed."),
        WholeNumber(1, 10**7),
        unset=N_("From the claims"),
    )
    future: tuple[int, ...] | None = option(
        None,
        N_("Future maxima"),
        N_("How many of the same blocks lie ahead. Separate several numbers with semicolons."),
        NumberList(WholeNumber(1, 100_000), longest=50),
        unset=N_("One, two and three years"),
    )
    ranks: tuple[int, ...] | None = option(
        None,
        N_("Ranks"),
        N_("1 is the record, 2 the second largest maximum, and so on."),
        NumberList(WholeNumber(1, 10**7), longest=200),
        unset="1; 3; 5",
    )
    confidence: float = common.confidence_option()
    share: float = option(
        10.0,
        N_("Share that may exceed (%)"),
        N_("For the history needed to be confident that no more than this share of future maxima will exceed."),
        Number(0.001, 99),
        advanced=True,
    )


def run(request: Request[ExceedanceOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, maxima = request.options, None
    if options.past is None and request.has_claims:
        maxima = Maxima.of(gather(request, work), options.block)
    past = options.past or (len(maxima.ranked) if maxima else _EXAMPLE_PAST)
    in_year = round(365.25 / maxima.unit.days) if maxima else 12
    future = options.future or (in_year, 2 * in_year, 3 * in_year)
    ranks = options.ranks or tuple(rank for rank in _USUAL_RANKS if rank <= past)
    _check(past, future, ranks)
    cases = [Exceedances(past, each, rank) for each, rank in product(dict.fromkeys(future), dict.fromkeys(ranks))]
    summary, by_rank = _summary_table(cases), _rank_table(past, ranks, maxima, options)
    counts = [_count_chart([case for case in cases if case.future == each], maxima) for each in dict.fromkeys(future)]
    charts = [_chance_chart(past, ranks, max(future), maxima), *([maxima.return_level_chart()] if maxima else [])]
    levels = [maxima.return_level_table(), maxima.table()] if maxima else []
    resolved = dump_options(replace(options, past=past, future=future, ranks=ranks))
    yield Report(
        EXCEEDANCES.name,
        _answer(cases[0], maxima),
        _detail(cases[0], options),
        resolved,
        warnings_first(maxima.notes(max(ranks)) if maxima else ()),
        (summary, by_rank, *levels, _probability_table(cases)),
        tuple(Topic(chart.title, (chart, *charts)) for chart in counts),
        highlights=(summary, counts[0], by_rank, *charts, *levels[:1]),
        basis=basis_of(maxima.ledger) if maxima else None,
    )


def _check(past: int, future: tuple[int, ...], ranks: tuple[int, ...]) -> None:
    if max(ranks) > past:
        message = _("There is no rank {rank} among {past} past maxima. Give ranks from 1 to that number.")
        raise InputError(message.format(rank=formatting.exact(max(ranks)), past=formatting.exact(past)))
    if (sum(future) + len(future)) * len(ranks) > _MOST_ROWS:
        message = _("The table of probabilities would pass the limit of {limit} rows. Give fewer ranks or maxima.")
        raise InputError(message.format(limit=formatting.exact(_MOST_ROWS)))


def _blocks(maxima: Maxima | None) -> str:
    return maxima.plural if maxima else _("periods")


def _rank_name(rank: int) -> str:
    return _("the record") if rank == 1 else _("the maximum of rank {rank}").format(rank=formatting.exact(rank))


def _answer(case: Exceedances, maxima: Maxima | None) -> str:
    text = _("After {past} {blocks}, the chance that {target} is beaten in {future} more is {chance}.")
    target = _rank_name(case.rank)
    if maxima:
        target = _("{target}, {amount},").format(target=target, amount=formatting.number(maxima.ranked[case.rank - 1]))
    chance, past, future = (
        formatting.percent(1 - case.probabilities[0], 3),
        *map(formatting.exact, (case.past, case.future)),
    )
    return text.format(past=past, blocks=_blocks(maxima), chance=chance, target=target, future=future)


def _detail(case: Exceedances, options: ExceedanceOptions) -> str:
    text = _(
        "It takes {needed} past maxima to be {confidence}% confident that at most "
        "{share}% of future ones will beat it. "
        "All this holds whatever the distribution of the amounts, as long as that distribution does not change."
    )
    needed = history_needed(case.rank, options.share / 100, options.confidence / 100)
    numbers = {"needed": needed, "confidence": options.confidence, "share": options.share}
    return text.format_map({key: formatting.exact(value) for key, value in numbers.items()})


def _case_headings() -> list[Heading]:
    return [Heading("future", _("Future\nmaxima"), Format.EXACT), Heading("rank", _("Rank"), Format.EXACT)]


def _summary_table(cases: list[Exceedances]) -> Table:
    headings = [
        *_case_headings(),
        Heading("prob_any", _("Chance of\nany"), Format.PERCENT),
        Heading("mean", _("Expected\nnumber")),
        Heading("sd", _("Standard\ndeviation")),
        Heading("probable_maximum", _("Probable\nmaximum")),
        Heading("cv", _("Coeff. of\nvariation")),
    ]
    rows = [
        (
            case.future,
            case.rank,
            1 - case.probabilities[0],
            case.mean,
            case.sd,
            case.mean + case.sd,
            case.sd / case.mean,
        )
        for case in cases
    ]
    remark = _("The probable maximum is the expected number plus one standard deviation.")
    return Table.of("summary", _("Exceedances to come"), headings, rows, in_summary=True, remark=remark)


def _rank_table(past: int, ranks: tuple[int, ...], maxima: Maxima | None, options: ExceedanceOptions) -> Table:
    confidence = options.confidence / 100
    headings = [
        Heading("rank", _("Rank"), Format.EXACT),
        Heading("amount", _("Amount"), optional=True),
        Heading("return_period", _("Return period,\nmean")),
        Heading("return_period_median", _("\nmedian")),
        Heading("return_period_sd", _("\nsd")),
        Heading("share_mean", _("Share beyond,\nexpected"), Format.PERCENT),
        Heading("share_upper", _("\nat most"), Format.PERCENT),
        Heading("history_needed", _("History\nneeded"), Format.EXACT),
    ]
    rows = [
        (
            rank,
            maxima and maxima.ranked[rank - 1],
            *astuple(Waiting.of(past, rank)),
            rank / (past + 1),
            long_run_share(past, rank, confidence),
            history_needed(rank, options.share / 100, confidence),
        )
        for rank in dict.fromkeys(ranks)
    ]
    remark = _(
        "Return periods are in {blocks}. The shares are of all future maxima; “at most” has {confidence}% confidence."
    )
    remark = remark.format(blocks=_blocks(maxima), confidence=formatting.exact(options.confidence))
    return Table.of("ranks", _("Each rank"), headings, rows, in_summary=True, remark=remark)


def _probability_table(cases: list[Exceedances]) -> Table:
    headings = [
        *_case_headings(),
        Heading("count", _("Exceedances"), Format.EXACT),
        Heading("probability", _("Chance"), Format.PERCENT),
        Heading("cumulative", _("Of that many\nor fewer"), Format.PERCENT),
        Heading("rare_event_limit", _("Rare-event\nlimit"), Format.PERCENT),
    ]
    rows = []
    for case in cases:
        chances = case.probabilities
        columns = zip(chances, np.minimum(np.cumsum(chances), 1), case.rare_event_limit, strict=True)
        rows += [(case.future, case.rank, count, *figures) for count, figures in enumerate(columns)]
    return Table.of("exceedances", _("The chance of each number"), headings, rows)


def _rank_label(rank: int) -> str:
    return _("Rank {rank}").format(rank=formatting.exact(rank))


def _count_chart(cases: list[Exceedances], maxima: Maxima | None) -> Chart:
    cases, series = cases[:MOST_SHADES], []
    width = 0.8 / len(cases)
    for shade, case in enumerate(cases):
        chances = case.probabilities
        counts = np.flatnonzero(chances > 0.001 * chances.max())
        left = counts - 0.4 + shade * width
        tip = _("{rank}, exceedances = {count}: {chance}")
        tips = tuple(
            tip.format(rank=_rank_label(case.rank), count=each, chance=formatting.percent(chances[each], 3))
            for each in counts
        )
        series.append(
            Series(
                _rank_label(case.rank), Style.BLOCKS, left, chances[counts], shade=shade, x_end=left + width, tips=tips
            )
        )
    title = _("In the next {future} {blocks}").format(future=formatting.exact(cases[0].future), blocks=_blocks(maxima))
    y = Axis(_("Chance"), Scale.PERCENT, limits=(0, 1.08 * max(each.y.max() for each in series)))
    ends = np.concatenate([each.x for each in series]).round()
    x = Axis(_("Number of exceedances"), limits=(ends.min() - 0.6, ends.max() + 0.6), whole_numbers=True)
    return Chart(_("Exceedances"), title, x, y, tuple(series))


def _chance_chart(past: int, ranks: tuple[int, ...], longest: int, maxima: Maxima | None) -> Chart:
    ahead = np.unique(np.linspace(0, max(2 * longest, min(past, 100_000)), 200).round())
    series = tuple(
        Series(_rank_label(rank), Style.LINE, ahead, chance_of_any(past, rank, ahead), shade=shade)
        for shade, rank in enumerate(ranks[:MOST_SHADES])
    )
    x = Axis(_("Within this many {blocks}").format(blocks=_blocks(maxima)), whole_numbers=True)
    y = Axis(_("Chance of being beaten"), Scale.PERCENT, limits=(0, 1.02))
    return Chart(_("Waiting time"), _("The chance of at least one exceedance"), x, y, series)


EXCEEDANCES = Analysis(
    "exceedances",
    N_("How often will records be beaten?"),
    Menu.EXTREMES,
    ExceedanceOptions,
    SampleOverrides,
    run,
    "exceedances.md",
    needs_claims=False,
)
