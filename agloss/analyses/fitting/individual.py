"""Analysis → Distributions → The total of a list of policies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.fields import ColumnName
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.presentation.distribution_charts import return_period_axis
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.classical.individual import Policies, Totals, totals
from agloss.core.estimation.summary import Levels, distribution_figures
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.limits import LARGEST_AMOUNT, MOST_CLAIMS_IN_PERIOD
from agloss.data.table.column import Kind
from agloss.text.formatting import exact, number
from agloss.text.language import N_, Phrase, _
from agloss.text.messages import InputError, Note, info, quoted
from agloss.text.names import words

_RETURN_PERIODS = np.geomspace(2, 1000, 300)
_HEADING_WORDS = {
    "probability": {"q", "qx", "p", "prob", "probability", "chance", "mortality", "probabilidad"},
    "count": {"n", "count", "policies", "lives", "risks", "polizas", "asegurados"},
    "amount": {"amount", "benefit", "sum", "insured", "assured", "face", "importe", "suma", "capital"},
}


@dataclass(frozen=True)
class IndividualOptions:
    probability: str | None = option(
        None,
        N_("Chance of a claim"),
        N_("The column with each policy's, from 0 to 1."),
        ColumnName(),
        unset=N_("Automatic"),
    )
    amount: str | None = option(
        None, N_("What a claim pays"), N_("The column with each policy's amount."), ColumnName(), unset=N_("Automatic")
    )
    count: str | None = option(
        None,
        N_("Number of policies"),
        N_("A column for rows that stand for several like policies."),
        ColumnName(),
        unset=N_("Automatic"),
    )
    percentiles: tuple[float, ...] = common.percentiles_option()


def run(request: Request[IndividualOptions, common.SampleOverrides], work: Work) -> Iterator[Report]:
    options = _with_columns(request)
    policies, rows, notes = _read(request, options, work.part(0, 0.1))
    found = totals(policies, work.part(0.1, 1))
    if found.is_rounded:
        text = _("The amounts have no common unit, so each was split between the two nearest multiples of {step}.")
        notes.append(info("amounts-rounded", text.format(step=number(found.step, 3))))
    notes.append(
        info("independent-policies", _("The policies are taken to be independent, and their chances as known."))
    )
    table, chart = _table(policies, found, options), _chart(found)
    rare, approximate = (
        float(each.quantile(np.array([0.995]))[0, 0]) for each in (found.exact, found.compound_poisson)
    )
    answer = _("The total is expected to be {mean}, with a 1-in-200 chance of more than {rare}.")
    columns = " · ".join(quoted(name) for name in (options.probability, options.amount, options.count) if name)
    figures = _("Policies: {count} · expected claims: {claims} · from {columns}")
    yield Report(
        INDIVIDUAL_RISK.name,
        answer.format(mean=number(policies.mean), rare=number(rare)),
        _("The compound Poisson approximation gives {rare} once in 200.").format(rare=number(approximate)),
        dump_options(options),
        warnings_first(notes),
        (table,),
        (Topic(_("The total"), (chart,)),),
        highlights=(chart, table),
        rows_used=rows,
        figures=figures.format(count=exact(policies.counts.sum()), claims=number(policies.claims), columns=columns),
    )


def _with_columns(request: Request[IndividualOptions, common.SampleOverrides]) -> IndividualOptions:
    """A column that was left open is one whose heading says so, if there is just one."""
    chosen = {key: getattr(request.options, key) for key in _HEADING_WORDS}
    numeric = [column.name for column in request.table.columns if column.kind is Kind.NUMBER]
    for key, vocabulary in _HEADING_WORDS.items():
        likely = [name for name in numeric if vocabulary & set(words(name)) and name not in chosen.values()]
        chosen[key] = chosen[key] or (likely[0] if len(likely) == 1 else None)
    chosen["amount"] = chosen["amount"] or request.roles.amount
    named = [name for name in chosen.values() if name]
    if not (chosen["probability"] and chosen["amount"]) or len(set(named)) < len(named):
        message = _(
            "This needs a row for each policy. Choose one column for its chance of a claim, and another for the amount."
        )
        raise InputError(message)
    return replace(request.options, **chosen)


def _read(
    request: Request[IndividualOptions, common.SampleOverrides], options: IndividualOptions, work: Work
) -> tuple[Policies, int, list[Note]]:
    assert options.probability and options.amount
    reader = ColumnReader(request.table, work)
    rows = np.flatnonzero(reader.chosen_rows(options.amount, request.roles.where))
    chances, amounts = (
        reader.required(name, Kind.NUMBER, rows).values for name in (options.probability, options.amount)
    )
    counts = reader.required(options.count, Kind.NUMBER, rows).values if options.count else np.ones(len(rows))
    is_usable = np.isfinite(chances + amounts + counts)
    for name, is_wrong, cause in (
        (options.probability, (chances < 0) | (chances > 1), _("a chance must be from 0 to 1")),
        (options.amount, (amounts < 0) | (amounts > LARGEST_AMOUNT), _("the amount is negative, or too large")),
        (
            options.count or "",
            (counts < 0) | (counts % 1 > 0),
            _("a number of policies must be whole, and not negative"),
        ),
    ):
        reader.found.add(rows[is_wrong], name, cause, _("Correct it."))
        is_usable &= ~is_wrong
    notes = list(reader.finish(skip_invalid_rows=request.roles.skip_invalid_rows))
    policies = Policies(chances[is_usable], amounts[is_usable], counts[is_usable])
    if not policies.mean > 0:
        raise InputError(_("No policy can have a claim that costs anything. Check the columns."))
    if policies.claims > MOST_CLAIMS_IN_PERIOD / 1000:
        raise InputError(
            _("So many claims are expected that a collective model serves as well. Use the classical methods.")
        )
    return policies, int(is_usable.sum()), notes


def _table(policies: Policies, found: Totals, options: IndividualOptions) -> Table:
    levels = Levels.of(options.percentiles)
    own, other = (distribution_figures(each, levels) for each in (found.exact, found.compound_poisson))
    figures = [
        ("mean", _("Mean"), policies.mean, policies.mean),
        ("sd", _("Standard deviation"), policies.sd, policies.poisson_sd),
        ("prob_zero", _("Chance of zero"), own.prob_zero[0], other.prob_zero[0]),
    ]
    for name, label, part in (("p", _("Percentile {percent}"), "quantiles"), ("tvar", _("TVaR {percent}"), "tvars")):
        for percent in sorted(each for each in set(options.percentiles) if name == "p" or each >= 90):
            true, approximate = (getattr(each, part)[0, levels.column(percent)] for each in (own, other))
            figures.append((f"{name}{percent:.10g}", label.format(percent=exact(percent)), true, approximate))
    rows = [
        (Phrase.of(label, name), true, approximate, approximate / true - 1 if true > 0 else None)
        for name, label, true, approximate in figures
    ]
    headings = [
        Heading("statistic", _("Statistic"), Format.TEXT),
        Heading("exact", _("Exact")),
        Heading("compound_poisson", _("Compound\nPoisson")),
        Heading("error", _("Its error"), Format.ERROR),
    ]
    return Table.of("statistics", _("Side by side"), headings, rows, in_summary=True, percent_rows=frozenset({2}))


def _chart(found: Totals) -> Chart:
    own, other = (each.quantile(1 - 1 / _RETURN_PERIODS)[0] for each in (found.exact, found.compound_poisson))
    series = (
        Series(_("Exact"), Style.LINE, _RETURN_PERIODS, own),
        Series(_("Compound Poisson"), Style.DASHES, _RETURN_PERIODS, other, Tone.SECOND),
    )
    return Chart(_("Return period"), _("The total"), return_period_axis(_("periods")), Axis(_("Total")), series)


INDIVIDUAL_RISK = Analysis(
    "individual-risk",
    N_("The total of a list of policies"),
    Menu.FITTING,
    IndividualOptions,
    None,
    run,
    "compound.md#a-list-of-policies",
)
