"""Analysis → Rating → Increased limit factors."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.options import ASSUMPTIONS, MONEY, SOME_MONEY, AssumptionOptions, PricedSector
from agloss.analyses.decisions.proposals import amounts_passed, round_amount, truncation_point
from agloss.analyses.fitting.typed import TypedModel, TypedPart
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.fields import NumberList
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import default_of, dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.loss_model.checks import check_code
from agloss.analyses.loss_model.options import DEPENDENCE_KEYS
from agloss.analyses.loss_model.unused import Void, void_notes
from agloss.analyses.pricing.layer_price import OF_THE_FAR_TAIL
from agloss.core.arrays import Floats, Integers
from agloss.core.checks.check import Assumption
from agloss.core.fitting.families import POISSON
from agloss.core.insurance.covers import Cover, with_cuts
from agloss.core.insurance.moving import predictive_sums
from agloss.core.model.support import FEW_BEHIND, claims_above
from agloss.core.work import Work
from agloss.text.formatting import exact, fixed, number
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, warning

_MOST_LIMITS, _CURVE_POINTS = 40, 50
_ANY_FREQUENCY = TypedModel((TypedPart(POISSON, (1.0,)),))


@dataclass(frozen=True)
class LimitFactorOptions(AssumptionOptions):
    ASKED = ("basic_limit", "limits", "expense_per_claim", "sector")
    OWN_GROUPS = (ASSUMPTIONS,)
    UNUSED = ("frequency", "percentiles", "bootstrap", "confidence", "engine", "back_test", *DEPENDENCE_KEYS)

    basic_limit: float | None = option(
        None, N_("Basic limit"), N_("The limit whose factor is 1."), SOME_MONEY, unset=N_("Proposed from the claims")
    )
    limits: tuple[float, ...] | None = option(
        None,
        N_("Other limits"),
        N_("Separate several amounts with semicolons."),
        NumberList(SOME_MONEY, longest=_MOST_LIMITS),
        unset=N_("Proposed from the claims"),
    )
    expense_per_claim: float = option(
        0.0, N_("Expense on each claim"), N_("It is the same at every limit, and so lowers the factors."), MONEY
    )
    sector: str | None = sector_option()

    @property
    def named_sectors(self) -> tuple[str, ...]:
        return (self.sector,) if self.sector else ()


def run(request: Request[LimitFactorOptions, PricedSector], work: Work) -> Iterator[Report]:
    options = request.options
    if not (request.has_claims or options.severity):
        raise InputError(_("There are no claims to fit to. Open a claim file, or type the severity."))
    # A factor is of one claim, so a typed severity needs no history.
    fixed_options: dict[str, Any] = {key: default_of(options, key) for key in options.UNUSED}
    fixed_options |= {"frequency": _ANY_FREQUENCY if options.severity else None, "back_test": False}
    asked = replace(options, **fixed_options)
    case = Case.of(replace(request, options=asked), work.part(0, 0.9), options.sector)
    basic, limits = _limits(case, options)
    points = np.union1d(limits, np.geomspace(limits[0], limits[-1], _CURVE_POINTS))
    means = _limited_means(case, points)
    factors = (means + options.expense_per_claim) / (means[np.searchsorted(points, basic)] + options.expense_per_claim)
    listed = np.searchsorted(points, limits)
    table, chart = _table(case, limits, means[listed], factors[listed]), _chart(points, factors, listed)
    answer = _("Against a basic limit of {basic}, a limit of {limit} has a factor of {factor}")
    detail = _("A factor is the mean claim within the limit, with its expense, over the same within the basic limit.")
    void = Void(options.UNUSED, _("A factor is of one claim's mean."))
    report = Report(
        INCREASED_LIMITS.name,
        answer.format(basic=exact(basic), limit=exact(limits[-1]), factor=fixed(factors[-1], 3)),
        detail,
        {"basic_limit": basic, "limits": limits.tolist()} | {key: dump_options(options)[key] for key in options.UNUSED},
        (*_notes(case, limits), *void_notes([void], options)),
        (table,),
        (Topic(_("Increased limit factors"), (chart,)),),
        highlights=(chart,),
        key_table=table,
    )
    grounded = case.grounds.added_to(report, case.request, case.book)
    yield replace(grounded, notes=tuple(filter(_is_of_the_severity, grounded.notes)), remedies=())


def _is_of_the_severity(note: Note) -> bool:
    of_arrivals = (Assumption.RECENT, Assumption.RATE, Assumption.SEASON, Assumption.DISPERSION, Assumption.SECTORS)
    of_the_total = {"typed", "adaptive", "assumptions", "outlook-short", "beyond-limits", *map(check_code, of_arrivals)}
    return note.code not in of_the_total | OF_THE_FAR_TAIL


def _limits(case: Case, options: LimitFactorOptions) -> tuple[float, Floats]:
    """By default, from what one claim in twenty passes, and up to ten times that."""
    book = case.book
    (usual,) = amounts_passed(book, [book.expected_claims / 20])
    basic = options.basic_limit or min(options.limits or [round_amount(max(usual, 2 * truncation_point(book)) or 1)])
    return basic, np.unique([basic, *(options.limits or (float(f"{basic * each:.12g}") for each in (2, 3, 5, 10)))])


def _limited_means(case: Case, limits: Floats) -> Floats:
    """E min(Y, limit) in the period to predict, over all the possible tails."""
    book = with_cuts(case.book, [Cover(frozenset(), float(limit)) for limit in limits])
    sums = predictive_sums(book, case.future().of(book.sectors))
    claims = sum(float(each.counts.sum()) for each in sums)
    return np.cumsum(np.sum([each.costs[:-1, 0] for each in sums], axis=0)) / claims


def _claims_above(case: Case, limit: float) -> int | None:
    fitted = [sector for sector in case.book.sectors if not sector.data.has_typed_severity]
    return sum(claims_above(sector, limit) for sector in fitted) if fitted else None


def _notes(case: Case, limits: Floats) -> Iterator[Note]:
    if floor := truncation_point(case.book):
        text = _(
            "The file has no claims under {amount}, so these factors are for policies that pay only for larger ones."
        )
        yield warning("factors-of-truncated", text.format(amount=number(floor)))
    counts = {limit: _claims_above(case, limit) for limit in limits[:-1]}
    if thin := next((limit for limit, count in counts.items() if count is not None and count < FEW_BEHIND), None):
        text = _("Fewer than ten past claims pass {amount}, so the factors above it rest mostly on the model's tail.")
        yield info("factors-on-tail", text.format(amount=exact(thin)))


def _table(case: Case, limits: Floats, means: Floats, factors: Floats) -> Table:
    headings = [
        Heading("limit", _("Limit"), Format.EXACT),
        Heading("limited_mean", _("Mean claim\nwithin it")),
        Heading("factor", _("Factor"), Format.FACTOR),
        Heading("claims_above", _("Past claims\nabove it"), Format.EXACT, optional=True),
    ]
    rows = zip(limits, means, factors, (_claims_above(case, limit) for limit in limits), strict=True)
    return Table.of("factors", _("Increased limit factors"), headings, rows, shown=False)


def _chart(points: Floats, factors: Floats, listed: Integers) -> Chart:
    series = (
        Series("", Style.LINE, points, factors),
        Series("", Style.POINTS, points[listed], factors[listed], Tone.SECOND),
    )
    return Chart(_("Factors"), _("Increased limit factors"), Axis(_("Limit")), Axis(_("Factor")), series)


INCREASED_LIMITS = Analysis(
    "increased-limits",
    N_("Increased limit factors"),
    Menu.RATING,
    LimitFactorOptions,
    PricedSector,
    run,
    "rating.md#increased-limit-factors",
    needs_claims=False,
)
