"""The tables of fits and of their parameters."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from agloss.analyses.fitting.names import FAMILIES, capitalised, family_title, formulas
from agloss.analyses.fitting.ranking import RankedFit, Ranking
from agloss.analyses.fitting.wording import STATUS_WORDS
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.fitting.families import ZERO
from agloss.core.fitting.fit import Fit, Status
from agloss.text.language import _

Labelled = tuple[str | None, RankedFit]  # with its sector


def _model_heading(entries: Iterable[RankedFit]) -> Heading:
    return Heading("model", _("Model"), Format.TEXT, {entry.name: entry.title for entry in entries})


def _status_heading() -> Heading:
    words = {status.value: _(text) for status, text in STATUS_WORDS.items()}
    return Heading("status", _("Outcome"), Format.TEXT, {None: "", **words})


def _test_figures(entry: RankedFit) -> dict[str, tuple[str, Format, float | None]]:
    def figure(name: str) -> float | None:
        return getattr(entry.goodness, name) if entry.goodness else None

    return {
        "log_likelihood": (_("Log-likelihood"), Format.DECIMALS, entry.fit.log_likelihood),
        "aic": ("AIC", Format.DECIMALS, entry.fit.aic),
        "bic": ("BIC", Format.DECIMALS, entry.fit.bic),
        "chi_square": ("χ²", Format.NUMBER, figure("chi_square")),
        "g_square": ("G²", Format.NUMBER, figure("g_square")),
        "degrees_of_freedom": (_("Degrees of\nfreedom"), Format.EXACT, figure("freedom")),
        "chi_square_p": (_("χ²\np-value"), Format.CHANCE, figure("chi_square_p")),
        "g_square_p": (_("G²\np-value"), Format.CHANCE, figure("g_square_p")),
        "ks": (_("KS\ndistance"), Format.NUMBER, figure("distance")),
        "ks_p": (_("KS\np-value"), Format.CHANCE, figure("distance_p")),
        "anderson_darling": (_("Anderson–\nDarling"), Format.NUMBER, figure("anderson_darling")),
    }


def _tests_remark() -> str:
    return _("The Kolmogorov–Smirnov (KS) p-value takes the parameters as known, so it is too kind to every model.")


def fits_table(rankings: Sequence[Ranking]) -> Table:
    figures = _test_figures(rankings[0].entries[0])
    headings = [
        sector_heading(),
        _model_heading(entry for ranking in rankings for entry in ranking.entries),
        Heading("parameters", _("Parameters"), Format.EXACT),
        *(Heading(key, label, form, optional=True) for key, (label, form, _value) in figures.items()),
        _status_heading(),
        Heading("recommended", _("Best"), Format.TEXT, {True: _("yes"), False: ""}),
    ]
    rows = [
        (
            ranking.values.sector,
            entry.name,
            entry.fit.parameters,
            *(value for _label, _form, value in _test_figures(entry).values()),
            entry.fit.status,
            entry is ranking.best,
        )
        for ranking in rankings
        for entry in ranking.entries
    ]
    return Table.of("fits", _("Every fit and its tests"), headings, rows, remark=_tests_remark())


def ranking_table(ranking: Ranking, criterion: str, title: str) -> Table:
    keys = ("chi_square_p", "ks_p")
    figures = _test_figures(ranking.entries[0])
    headings = [
        _model_heading(ranking.entries),
        Heading("behind", _("{criterion} above\nthe best").format(criterion=criterion), Format.DECIMALS),
        *(Heading(key, *figures[key][:2]) for key in keys),
        replace(_status_heading(), optional=True),
    ]
    rows = [
        (
            entry.name,
            ranking.behind(entry),
            *(_test_figures(entry)[key][2] for key in keys),
            None if entry.fit.status is Status.FITTED else entry.fit.status,
        )
        for entry in ranking.entries
    ]
    return Table.of("ranking", title, headings, rows).for_people


def sectors_table(rankings: Sequence[Ranking], criterion: str) -> Table:
    """Models down and sectors across."""
    entries = {entry.name: entry for ranking in rankings for entry in ranking.entries}
    behind = [{entry.name: ranking.behind(entry) for entry in ranking.entries} for ranking in rankings]
    names = [ranking.values.sector or _("All sectors") for ranking in rankings]
    headings = [_model_heading(entries.values()), *(Heading(name, name, Format.DECIMALS) for name in names)]
    rows = [(name, *(own.get(name) for own in behind)) for name in entries]
    return Table.of("sectors", _("{criterion} above the best").format(criterion=criterion), headings, rows)


def parameter_rows(fit: Fit) -> Iterator[tuple[Any, ...]]:
    """The component's number and family; and the parameter with its value and standard error."""
    if fit.solution:
        components = fit.model.components
        for number, (each, errors) in enumerate(zip(components, fit.solution.standard_errors, strict=True), start=1):
            named = list(zip(("weight", *each.values), (each.share, *each.values.values()), errors, strict=True))
            for row in named[len(components) == 1 :]:
                yield (number if len(components) > 1 else None, each.family.name, *row)


def parameter_headings() -> list[Heading]:
    families = {family.name: capitalised(family_title(family)) for family in (*FAMILIES.values(), ZERO)}
    return [
        Heading("component", _("Part"), Format.EXACT, {None: ""}, optional=True),
        Heading("family", _("Family"), Format.TEXT, families),
        Heading("parameter", _("Parameter"), Format.TEXT, {"weight": _("weight")}),
        Heading("value", _("Estimate"), Format.PRECISE),
        Heading("standard_error", _("Standard\nerror")),
    ]


def own_parameters(entry: RankedFit) -> Table:
    headings, rows = parameter_headings(), list(parameter_rows(entry.fit))
    if len(entry.fit.model.components) == 1:
        headings, rows = headings[2:], [row[2:] for row in rows]
    return Table.of("own", entry.title, headings, rows)


def parameters_table(entries: Sequence[Labelled], *, shown: bool) -> Table:
    headings = [sector_heading(), _model_heading(entry for _sector, entry in entries), *parameter_headings()]
    rows = [(sector, entry.name, *row) for sector, entry in entries for row in parameter_rows(entry.fit)]
    return Table.of("parameters", _("Parameters"), headings, rows, shown=shown)


def formulas_table(entries: Sequence[Labelled]) -> Table:
    headings = [
        sector_heading(),
        _model_heading(entry for _sector, entry in entries),
        Heading("r", _("In R"), Format.TEXT),
        Heading("excel", _("In Excel"), Format.TEXT),
    ]
    rows = [(sector, entry.name, *formulas(entry.fit.model)) for sector, entry in entries if entry.fit.solution]
    remark = _("Each is the chance of x or less, before any truncation.")
    return Table.of("formulas", _("To type elsewhere"), headings, rows, remark=remark)
