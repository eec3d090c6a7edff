"""Analysis → Rating → Credibility."""

from collections.abc import Iterator

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu
from agloss.analyses.framework.charts import Axis, Chart, Marker, Series, Style, Tone
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.loss_model.unused import Void, void_notes
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.pricing.credibility_data import (
    HISTORY_KEYS,
    CredibilityOptions,
    CredibilityRequest,
    CredibilitySector,
    Ratios,
    ratios_of,
)
from agloss.core.insurance.credibility import Credibility, buhlmann_straub
from agloss.core.work import Work
from agloss.text.formatting import number, percent
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, warning

_USUAL_SPREAD = 25.0
# With fewer groups than this, their spread is taken from judgement where there is a benchmark, and is rough where not.
_FEW_GROUPS = 4
_MOST_DRAWN = 25


def run(request: CredibilityRequest, work: Work) -> Iterator[Report]:
    data = ratios_of(request, work)
    options, groups = data.options, len(data.names)
    if len(data.ratios) <= groups:
        raise InputError(
            _("Credibility needs two periods of some sector, to see how far chance moves it. Use shorter periods.")
        )
    if groups == 1 and options.benchmark is None:
        raise InputError(_("There is only one sector, so there is nothing to weigh it against. Give a benchmark."))
    spread = options.benchmark_spread
    if spread is None and groups < _FEW_GROUPS:
        spread = _USUAL_SPREAD
    between = None if options.benchmark is None or spread is None else (options.benchmark * spread / 100) ** 2
    found = buhlmann_straub(data.groups, data.ratios, data.weights, options.benchmark, between)
    table, structure, chart = _table(data, found), _structure_table(found), _chart(data, found)
    yield Report(
        CREDIBILITY.name,
        _answer(found),
        _detail(found, None if between is None else spread),
        dump_options(options),
        warnings_first([*data.notes, *_notes(found, options), *void_notes(_voids(options), request.options)]),
        (table, structure),
        (Topic(_("Credibility"), (chart,)),),
        highlights=(chart, structure),
        basis=data.basis,
        rows_used=len(data.ratios),
        figures=data.label,
        key_table=table,
    )


def _answer(found: Credibility) -> str:
    factors, collective = found.factors, number(found.collective)
    if len(factors) == 1:
        text = _("Your own {own} has a credibility of {factor} against {benchmark}, which gives {estimate}")
        own, estimate = number(found.means[0]), number(found.estimates[0])
        return text.format(own=own, factor=percent(factors[0]), benchmark=collective, estimate=estimate)
    if not factors.any():
        return _("The differences are no more than chance, so each gets {collective}").format(collective=collective)
    text = _("Own experience has a credibility of {least} to {most} against {collective}")
    return text.format(least=percent(factors.min()), most=percent(factors.max()), collective=collective)


def _detail(found: Credibility, spread: float | None) -> str:
    sentences = []
    if found.between:
        sentences.append(
            _("It takes a weight of {weight} to be half credible.").format(
                weight=number(found.within / found.between, 3)
            )
        )
    if spread is not None:
        sentences.append(
            _("A risk is taken to differ from the benchmark by about {spread}.").format(spread=percent(spread / 100, 4))
        )
    return " ".join(sentences)


def _notes(found: Credibility, options: CredibilityOptions) -> Iterator[Note]:
    if options.benchmark is None and len(found.means) < _FEW_GROUPS:
        text = _("So few sectors say little about how far sectors differ, and the credibilities are rough.")
        yield info("few-groups", text)
    own = float(np.average(found.means, weights=found.weights))
    if options.benchmark and not 1 / 5 < own / options.benchmark < 5:
        text = _("The benchmark of {benchmark} is far from your own {own}. Check that it is in the same unit.")
        yield warning("benchmark-far", text.format(benchmark=number(options.benchmark), own=number(own)))


def _voids(options: CredibilityOptions) -> Iterator[Void]:
    if options.benchmark is None:
        yield Void(("benchmark_spread",), _("It applies to a benchmark. Give one."))
    if options.ratio:
        yield Void(("measure", *HISTORY_KEYS), _("The ratios are taken as the table has them."))
    else:
        yield Void(("group",), _("It applies to a table of ratios. Claims are grouped by their sector."))
    if options.measure == "severity":
        yield Void(("exposure",), _("The average claim is weighted by the number of claims."))


def _table(data: Ratios, found: Credibility) -> Table:
    headings = [
        Heading("sector", _("Sector"), Format.TEXT, {None: _("All claims")}),
        Heading("weight", _("Weight")),
        Heading("own", _("Own\nexperience")),
        Heading("credibility", _("Credibility"), Format.PERCENT),
        Heading("estimate", _("Estimate")),
        Heading("standard_error", _("Standard\nerror"), Format.ROUGH),
    ]
    rows = zip(
        data.names, found.weights, found.means, found.factors, found.estimates, found.standard_errors, strict=True
    )
    return Table.of("credibility", _("Credibility"), headings, rows, shown=False)


def _structure_table(found: Credibility) -> Table:
    headings = [
        Heading("collective", _("Benchmark") if found.is_collective_known else _("Collective\nmean"), Format.PRECISE),
        Heading("between", _("Variance\nbetween sectors"), Format.PRECISE),
        Heading("within", _("Variance within,\nfor a weight of 1"), Format.PRECISE),
    ]
    return Table.of(
        "structure", _("Bühlmann and Straub's parameters"), headings, [(found.collective, found.between, found.within)]
    )


def _chart(data: Ratios, found: Credibility) -> Chart:
    heaviest = np.argsort(found.weights, kind="stable")[-_MOST_DRAWN:]
    order = heaviest[np.argsort(found.estimates[heaviest], kind="stable")]
    y, own, estimates = np.arange(len(order), dtype=float), found.means[order], found.estimates[order]
    series = (
        Series("", Style.SEGMENTS, own, y, Tone.NEUTRAL, x_end=estimates, y_end=y),
        Series(_("Own experience"), Style.POINTS, own, y, Tone.SECOND),
        Series(_("Estimate"), Style.POINTS, estimates, y, Tone.MAIN),
    )
    ends = np.append(own, found.collective)
    margin = 0.08 * (np.ptp(ends) or abs(found.collective) or 1)
    x = Axis(data.label, limits=(float(ends.min() - margin), float(ends.max() + margin)))
    names = Axis("", categories=tuple(data.names[index] or _("All claims") for index in order))
    marker = Marker(_("Benchmark") if found.is_collective_known else _("Collective mean"), found.collective)
    remark = _("Only the {count} with the most weight are drawn.").format(count=_MOST_DRAWN) * (
        len(found.means) > _MOST_DRAWN
    )
    return Chart(_("Credibility"), _("Own experience, and the estimate"), x, names, series, (marker,), remark=remark)


CREDIBILITY = Analysis(
    "credibility",
    N_("Credibility"),
    Menu.RATING,
    CredibilityOptions,
    CredibilitySector,
    run,
    "rating.md#credibility",
)
