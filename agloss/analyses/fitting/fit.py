"""Analysis → Distributions → Fit distributions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from agloss.analyses.fitting import tables
from agloss.analyses.fitting.charts import FitCharts
from agloss.analyses.fitting.names import model_title
from agloss.analyses.fitting.options import FitOptions, Fitted
from agloss.analyses.fitting.ranking import Ranking, asked_models, rank
from agloss.analyses.fitting.samples import SamplesToFit, gather
from agloss.analyses.fitting.typed import describe
from agloss.analyses.fitting.wording import reliance_notes, status_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import PeriodField
from agloss.analyses.framework.leads import to_loss_model
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Lead, Overview, Report, Table, Topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.estimation.estimate import fit_sample
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, Remedy, info, warning
from agloss.text.sectors import by_sector

# With more sectors than this, only the best few models of each are drawn.
_MOST_SECTORS_IN_FULL, _BEST_FEW = 12, 2
_COMPARED_TAILS = 4
_USUAL_SEARCH = 5


def run(request: Request[FitOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, models = request.options, asked_models(request.options)
    gathered = gather(request, work.part(0, 0.05))
    rankings: list[Ranking] = []
    topics: dict[tuple[int, str], Topic] = {}
    for index, values in enumerate(gathered.groups):
        step = work.part(0.05, 1).step(index, len(gathered.groups))
        rankings.append(rank(values, models, options, step.part(0, 0.9)))
        most = None if index == 0 or len(gathered.groups) <= _MOST_SECTORS_IN_FULL else _BEST_FEW
        topics |= {
            (index, name): replace(topic, lead=_lead(name, values.sector, gathered, options))
            for name, topic in _topics(rankings[-1], gathered.axis, most, step.part(0.9, 1))
        }

    whole, criterion = rankings[0], options.rank_by.upper()
    entries = [(ranking.values.sector, entry) for ranking in rankings for entry in ranking.entries]
    best = [(ranking.values.sector, ranking.best) for ranking in rankings if ranking.best]
    notes = by_sector((ranking.values.sector, note) for ranking in rankings for note in _notes(ranking, options))
    overview = _overview(rankings, list(topics), criterion)
    opening = next(iter(topics.values()))
    highlights: list[Chart | Table] = [
        tables.ranking_table(whole, criterion, _("The models in order")),
        *opening.charts,
    ]
    highlights += overview.tables if len(rankings) > 1 else ()
    highlights += [tables.parameters_table(best, shown=True), tables.formulas_table(best)] if best else []
    can_search = options.search is None and any(note.code == "model-rejected" for note in notes)
    yield Report(
        FIT.name,
        _answer(whole, criterion),
        f"{gathered.axis}. " * (options.variable is not Fitted.AMOUNT) + _detail(whole, criterion, options),
        dump_options(replace(options, period=gathered.period or options.period, models=tuple(models)))
        | {"delay_unit": gathered.delay_unit},
        warnings_first([*gathered.notes, *notes]),
        (tables.fits_table(rankings), tables.parameters_table(entries, shown=False), tables.formulas_table(entries)),
        tuple(topics.values()),
        overview,
        highlights=tuple(highlights),
        basis=basis_of(gathered.ledger),
        remedies=(Remedy(_("Search for a mixture"), {"options": {"search": _USUAL_SEARCH}}),) * can_search,
    )


def _lead(model: str, sector: str | None, gathered: SamplesToFit, options: FitOptions) -> Lead | None:
    if model and options.variable is Fitted.AMOUNT:
        return to_loss_model({"amount_model": model, "tail": "none", "tail_threshold": None}, sector)
    if model and options.variable is Fitted.COUNT and gathered.period:
        return to_loss_model({"count_model": model, "count_period": PeriodField().dump(gathered.period)}, sector)
    return None


def _topics(ranking: Ranking, axis: str, most: int | None, work: Work) -> Iterator[tuple[str, Topic]]:
    """The best model first."""
    values = ranking.values
    charts = FitCharts(fit_sample(values.sample, work), axis, 1.0 if values.counts else values.rounding)
    entries = sorted(ranking.solved, key=lambda entry: entry is not ranking.best)
    suffix = f" · {values.sector}" if values.sector else ""
    if not entries:
        yield "", Topic(axis + suffix, (charts.density(None, axis + suffix),))
    for entry in entries[:most]:
        work.check()
        compared = [each for each in entries if each is entry or entries.index(each) < _COMPARED_TAILS]
        tails = charts.tails([(each.title, each.fit.model) for each in compared], values.sector or _("All claims"))
        own = charts.all_of(entry.fit.model, entry.title + suffix, ranking.examiner)
        yield (
            entry.name,
            Topic(entry.title + suffix, (*own, *[tails] * bool(tails.series)), tables.own_parameters(entry)),
        )


def _overview(rankings: Sequence[Ranking], topics: list[tuple[int, str]], criterion: str) -> Overview:
    if len(rankings) == 1:
        table = tables.ranking_table(rankings[0], criterion, _("The models in order"))
    else:
        table = tables.sectors_table(rankings, criterion)
    rows = {row[0]: index for index, row in enumerate(table.rows)}
    cells = {(rows[name], group + (len(rankings) > 1)): at for at, (group, name) in enumerate(topics) if name in rows}
    return Overview((replace(table, remark=_("Click a model's figure to see its charts and parameters.")),), cells)


def _notes(ranking: Ranking, options: FitOptions) -> Iterator[Note]:
    best = ranking.best
    if best is None:
        yield warning("no-fit", _("No model could be fitted."))
    else:
        yield from reliance_notes(best.checked)
        if best.fit.model.tail_index[0, 0] <= 2:
            text = (
                _("The best model has no mean.")
                if best.fit.model.tail_index[0, 0] <= 1
                else _("The best model has no variance.")
            )
            yield info("infinite-moments", text)
        if len(best.fit.model.proper) < len(best.fit.model.components):
            yield info("zero-mass", _("Some values are exactly zero, so every model has a separate mass there."))
    for entry in ranking.entries:
        if entry is not best:
            yield from status_notes(entry.fit, matters=entry.name in (options.models or ()))


def _answer(ranking: Ranking, criterion: str) -> str:
    if ranking.best is None:
        return _("No model could be fitted to these values.")
    text = _("By {criterion}, the best of {count} models is {model}.")
    if len(ranking.entries) == 1:
        text = _("The fitted model is {model}.")
    fit = ranking.best.fit
    model = describe(fit.model, formatting.number) if len(fit.families) == 1 else model_title(fit.families)
    return text.format(criterion=criterion, count=len(ranking.entries), model=model)


def _detail(ranking: Ranking, criterion: str, options: FitOptions) -> str:
    best, sentences = ranking.best, []
    if best is None:
        return ""
    if rival := next((entry for entry in ranking.solved if entry is not best and entry.fit.is_sound), None):
        gap = rival.score - best.score
        text = _("Next is {model}, whose {criterion} is {gap} higher.")
        if gap < 2:
            text = _("The data can hardly tell it from {model}, whose {criterion} is only {gap} higher.")
        sentences.append(
            text.format(
                model=model_title(rival.fit.families),
                criterion=criterion,
                gap=formatting.fixed(gap, 1 if gap >= 1 else 2),
            )
        )
    if options.search or len({len(entry.fit.families) for entry in ranking.entries}) > 1:
        sentences.append(_("The recommended number of components is {count}.").format(count=len(best.fit.model.proper)))
    if best.goodness and not best.goodness.is_rejected:
        sentences.append(_("The tests do not reject the best model: Kolmogorov–Smirnov at 5%, and χ² at 1%."))
    return " ".join(sentences)


FIT = Analysis("fit", N_("Fit distributions"), Menu.FITTING, FitOptions, SampleOverrides, run, "fitting.md")
