"""Analysis → Reserves → Open claims."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.development_options import development_choices
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Report, Topic
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.distribution_charts import predicted_topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.reserves.open_claims import comparisons, tables
from agloss.analyses.reserves.open_claims.options import OpenClaimsOptions
from agloss.analyses.reserves.open_claims.unpaid import Unpaid, ninety_percent_range
from agloss.core.engines.variables import TOTAL
from agloss.core.estimation.summary import Levels, summarise_simulated
from agloss.core.work import Work
from agloss.data.roles.roles import Roles
from agloss.data.time.closing import day_text
from agloss.experience.development.book import Book
from agloss.experience.experience import Scope
from agloss.experience.windows import Ends
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, MissingRole, Note, info, warning


def run(request: Request[OpenClaimsOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, choices = request.options, development_choices(request.options)
    _check_roles(request.roles)
    scope = Scope(
        Ends(options.observed_from, options.observed_to),
        only_sector=options.sector,
        completes_counts=True,
        valuation_date=options.valuation_date,
        development=choices and replace(choices, replicates=options.bootstrap),
        develops_window_alone=True,
    )
    experience = request.experience(scope, work.part(0, 0.7))
    book, development = experience.book, experience.development
    if book is None:
        raise InputError(_("This needs the date or the year of each claim, but the times are plain numbers."))
    unpaid = Unpaid.of(book, development)
    ladders = comparisons.chain_ladders(book, unpaid, work.part(0.7, 0.75))
    by_part, by_year, methods = (
        tables.unpaid_table(unpaid),
        tables.years_table(unpaid, ladders),
        tables.methods_table(unpaid, ladders),
    )
    chart, outcomes = tables.years_chart(unpaid), list(_outcomes(unpaid, options))
    topics = [predicted_topic(each) for each in outcomes]
    notes = [*experience.notes, *_notes(book, unpaid), *comparisons.ladder_notes(ladders, unpaid)]
    report = Report(
        OPEN_CLAIMS.name,
        _answer(book, unpaid),
        _detail(unpaid, ladders),
        dump_options(options),
        warnings_first(notes),
        (by_part, by_year, methods, statistics.statistics_table(outcomes)),
        (Topic(_("The unpaid amount"), (chart, *(topics[0].charts if topics else ()))), *topics),
        highlights=(by_part, chart, by_year, *[methods] * methods.shown, *(each.charts[0] for each in topics)),
        basis=basis_of(experience.ledger),
    )
    if development and request.roles.report_time:
        yield replace(report, pending=_("Comparing with the claims not yet reported"))
        if other := comparisons.other_unreported(request, development, work.part(0.75, 1)):
            report = replace(report, notes=(*report.notes, comparisons.agreement_note(other, unpaid, development)))
    yield report


def _check_roles(roles: Roles) -> None:
    if not (roles.status or roles.outstanding or roles.paid or roles.transaction_time):
        message = _(
            "This needs to know what is unpaid: each claim's status, or what is paid or outstanding. Choose one of "
            "those columns (in a study: status, paid or outstanding under [data])."
        )
        raise MissingRole(message)


def _outcomes(unpaid: Unpaid, options: OpenClaimsOptions) -> Iterator[statistics.Outcome]:
    draws, levels, label = unpaid.total_draws, Levels.of(options.percentiles), _("The total unpaid")
    # Recoveries could make it negative, which no chart of a cost can show.
    if draws is not None and np.ptp(totals := draws.sum(axis=1)) > 0 and np.quantile(totals, 0.01) >= 0:
        summary = summarise_simulated(np.maximum(totals, 0), levels, whole_numbers=False)
        yield statistics.Outcome(
            options.sector,
            TOTAL,
            label,
            label,
            _("Unpaid"),
            summary,
            None,
            levels,
            options.percentiles,
            95,
            observed=False,
            noisy=True,
        )


def _answer(book: Book, unpaid: Unpaid) -> str:
    text = _("On {date}, about {amount} was still to be paid.")
    text = text.format(date=day_text(book.date), amount=formatting.number(unpaid.total.sum(), 3))
    low, high = ninety_percent_range(unpaid.total_draws)
    if not high > low:
        return text
    ends = {"low": formatting.number(low, 3), "high": formatting.number(high, 3)}
    return f"{text} " + _("There is a 90% chance of a cost between {low} and {high}.").format(**ends)


def _detail(unpaid: Unpaid, ladders: list[comparisons.ChainLadder]) -> str:
    parts = (formatting.number(each.sum(), 3) for each in (unpaid.case_reserves, unpaid.ibner, unpaid.ibnr))
    text = _("Case reserves are {0}, their development (IBNER) is {1}, and unreported claims (IBNR) are {2}.").format(
        *parts
    )
    if ladders:
        totals = [formatting.number(each.total, 3) for each in ladders]
        both = _("The chain ladder gives {0} on the paid amounts, and {1} on the incurred.")
        text += " " + (both if len(totals) > 1 else _("The chain ladder gives {0}.")).format(*totals)
    return text


def _notes(book: Book, unpaid: Unpaid) -> Iterator[Note]:
    if book.outstanding is None:
        text = _("The file does not say what is paid, so an open claim's whole amount was taken as unpaid.")
        yield warning("paid-unknown", text)
    if book.arrival is None and not unpaid.ibnr.any():
        text = _("With one valuation and no dates of report, nothing is reserved for the claims not yet reported.")
        yield warning("unreported-claims", text)
    if unpaid.total_draws is None:
        yield info("no-range", _("A range for the whole needs several valuations, which show how far claims move."))
    if book.claims.terms:
        yield info(
            "as-recorded", _("The amounts are the insurer's: net of any deductible taken off, and within the limits.")
        )


OPEN_CLAIMS = Analysis(
    "open-claims", N_("Open claims"), Menu.RESERVES, OpenClaimsOptions, SampleOverrides, run, "open-claims.md"
)
