"""The triangle and its further inputs, from a sheet of cells or of single claims."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.core.arrays import Floats
from agloss.core.reserving.ladder import Links, project
from agloss.core.reserving.part_diagonal import Completion, complete_diagonal, completed_grid
from agloss.core.reserving.triangle import Lacking, LateClaims, Triangle
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.claims.sectors import claim_sectors
from agloss.data.roles.roles import Role
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.closing import day_text
from agloss.data.time.schedules import Schedule, period_label
from agloss.data.triangles.building import ClaimTriangles, DevelopmentPeriods
from agloss.data.triangles.cells import TriangleChoices
from agloss.data.triangles.labels import Labels
from agloss.data.triangles.reading import TriangleReader
from agloss.experience.development.notes import OPEN_CLAIMS
from agloss.experience.development.triangles import RunTriangles
from agloss.experience.experience import Scope
from agloss.experience.windows import Ends
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, MissingRole, Note, info, listed, quoted, warning

_COLUMN_OPTIONS = (
    "outstanding",
    "incurred",
    "finalised",
    "reported",
    "ultimate_claims",
    "premium",
    "exposure",
    "late_claims",
    "late_cost",
    "reported_cost",
)
_READING_OPTIONS = (
    *_COLUMN_OPTIONS,
    *("sector", "form", "absent_increments", "last_diagonal_months", "premium_table", "exposure_table"),
    *("period", "valuation_date", "observed_from", "observed_to", "inflation", "next_inflation"),
)


@dataclass(frozen=True)
class LabelledTriangle:
    triangle: Triangle  # with any part of a diagonal carried on to its end
    labels: Labels
    rows_used: int
    notes: tuple[Note, ...]
    resolved: TriangleOptions
    ledger: Ledger | None = None  # of a triangle that was built from claims
    of_run: RunTriangles | None = None  # where those are a loss run's
    completion: Completion | None = None
    sectors: tuple[str, ...] = ()  # all that the file has

    @property
    def paid(self) -> Floats:
        """By each origin, so far."""
        latest = self.triangle.latest(self.triangle.paid)
        return latest - self.completion.to_come if self.completion else latest

    @property
    def may_end_in_a_part(self) -> bool:
        return not (self.ledger or self.completion)


def reading_options(options: TriangleOptions) -> tuple[Any, ...]:
    """All of them that `gather` depends on."""
    return tuple(getattr(options, key) for key in _READING_OPTIONS)


def gather(request: Request[TriangleOptions, Any], work: Work) -> LabelledTriangle:
    options, roles = request.options, request.roles
    of_run = (
        _from_loss_run(request, work) if not roles.origin and (roles.valuation_time or roles.transaction_time) else None
    )
    if not (of_run or roles.origin or roles.report_time or roles.settlement_time):
        message = _(
            "This needs a triangle's column of origins; a loss run with several valuations; or the date of each "
            "claim's report or settlement. Choose those columns (in a study: origin, valuation_time, report_time or "
            "settlement_time under [data])."
        )
        raise MissingRole(message)
    gathered = of_run or (_read(request, work) if roles.origin else _built(request, work))
    triangle, labels = gathered.triangle, gathered.labels
    premium = _one_of(triangle.premium, options.premium_table, labels, _("The premium table"))
    exposure = _one_of(triangle.exposure, options.exposure_table, labels, _("The exposure table"))
    sectors = gathered.sectors
    if gathered.ledger and roles.sector:
        sectors = _sectors_with_claims(request, work)
    return replace(gathered, triangle=replace(triangle, premium=premium, exposure=exposure), sectors=sectors)


def _sectors_with_claims(request: Request[TriangleOptions, Any], work: Work) -> tuple[str, ...]:
    table, roles = request.table, request.roles.matched(request.table)
    sectors = claim_sectors(table.column(roles.sector or ""))
    is_chosen = ColumnReader(table, work).chosen_rows(roles.sector or "", roles.where)
    return tuple(sectors.names[each] for each in np.unique(sectors.of_row[is_chosen]))


def _read(request: Request[TriangleOptions, Any], work: Work) -> LabelledTriangle:
    options = request.options
    others = [name for key in _COLUMN_OPTIONS if (name := getattr(options, key))]
    choices = TriangleChoices(options.sector, others, options.form, options.absent_increments == "zero")
    reader = TriangleReader(request.table, request.roles, choices, work)

    def column(name: str | None, read: Callable[[str], Floats]) -> Floats | None:
        return read(name) if name else None

    outstanding, incurred = column(options.outstanding, reader.levels), column(options.incurred, reader.running)
    if incurred is not None and outstanding is None:
        outstanding = incurred - reader.paid
    late = [
        reader.cells.by_origin(name) for name in (options.late_claims, options.late_cost, options.reported_cost) if name
    ]
    triangle = Triangle(
        reader.paid,
        reader.ages,
        CALENDAR_UNITS[options.period].days / 365.25 / reader.steps_in_origin
        if options.period
        else reader.years_in_step,
        outstanding=outstanding,
        finalised=column(options.finalised, reader.running),
        ultimate_claims=column(options.ultimate_claims, reader.cells.by_origin),
        premium=column(options.premium, reader.cells.by_origin),
        exposure=column(options.exposure, reader.cells.by_origin),
        late=LateClaims(*late) if len(late) == 3 else None,
        first_step=reader.first_step,
    )
    notes, reported, completion = list(reader.notes), column(options.reported, reader.running), None
    if incurred is not None and not np.allclose(
        incurred - reader.paid, np.asarray(outstanding), 1e-3, 1, equal_nan=True
    ):
        text = _("The incurred is not the paid plus the case estimates. It was not used.")
        notes.append(info("options-unused", text))
    if (part := _last_part(triangle, reader.cells.last_part, options.last_diagonal_months)) < 1:
        reported = None if reported is None else completed_grid(triangle, reported, part)
        triangle, completion = complete_diagonal(triangle, part)
        text = _(
            "The latest diagonal covers {months} months of {step}. It was carried on to the period's end, so the "
            "youngest origin's reserve includes its claims that are still to occur."
        )
        step = 12 * triangle.years_in_step
        notes.append(
            warning(
                "part-diagonal",
                text.format(months=formatting.exact(round(part * step, 1)), step=formatting.exact(round(step, 1))),
            )
        )
    if any(each is not None for each in (options.valuation_date, options.observed_from, options.observed_to)):
        notes.append(warning("options-unused", _("The dates apply only to a triangle built from claims.")))
    if options.inflation or options.next_inflation:
        text = _("For inflation, one development was taken to last {months} months. If it does not, give the period.")
        notes.append(info("step-length", text.format(months=formatting.number(12 * triangle.years_in_step, 2))))
    form = ("incremental", "cumulative")[reader.is_cumulative]
    return LabelledTriangle(
        _with_counts(triangle, reported),
        reader.labels,
        reader.cells.rows_used,
        tuple(notes),
        replace(options, form=form),
        completion=completion,
        sectors=reader.cells.sectors,
    )


def _last_part(triangle: Triangle, by_labels: float, months: float | None) -> float:
    """The share of a step that the latest diagonal covers."""
    step = round(12 * triangle.years_in_step, 1)
    if months is None:
        return by_labels
    if months > step:
        message = _("The latest diagonal cannot cover {months} months, since a development lasts {step}. Give fewer.")
        raise InputError(message.format(months=formatting.exact(months), step=formatting.exact(step)))
    return months / step


def _built(request: Request[TriangleOptions, Any], work: Work) -> LabelledTriangle:
    options = request.options
    wanted = [role for role in (Role.REPORT_TIME, Role.SETTLEMENT_TIME) if request.roles.get(role)]
    valuation = request.valuation(wanted, work)
    file, window = valuation.file, valuation.window
    steps = DevelopmentPeriods.of(file.timeline, window, valuation.date, options.period)
    claims = valuation.in_window(valuation.claims.chosen(options.sector))
    ledger = valuation.ledger.only(claims.rows, Cause.OTHER_SECTOR)
    claims = claims.take(file.occurred[claims.rows] < steps.edges[-1])
    origins = min(int(steps.of_each(np.array([window.last]))[0]) + 1, len(steps.names))
    built = ClaimTriangles(steps, steps.of_each(file.occurred[claims.rows]), claims.payments, origins)
    reported, settled = (
        file.dates[role][claims.rows] if role in wanted else None for role in (Role.REPORT_TIME, Role.SETTLEMENT_TIME)
    )

    first, last = file.later[claims.rows], file.dates[wanted[-1]][claims.rows]
    triangle = Triangle(built.cumulative(last), built.ages, steps.years)
    text = _(
        "The triangle has each claim's whole amount in the period of its report, so the reserve is for unreported "
        "claims."
    )
    if settled is not None:
        text = _("The triangle has each claim's whole amount in the period of its settlement.")
        triangle = replace(triangle, finalised=built.cumulative(settled, counted=True))
    if reported is not None:
        triangle = replace(triangle, late=built.late_claims(reported))
    # A file of settled claims alone has no case estimates: theirs would be zero, and so would the reserve.
    if reported is not None and settled is not None and not np.all(settled <= valuation.date):
        text += " " + _("The case estimates are the open claims' amounts as the file has them now, with hindsight.")
        triangle = replace(triangle, outstanding=built.cumulative(np.fmin(reported, settled)) - triangle.paid)
    notes = [*valuation.notes, info("built-from-claims", text)]
    if steps.edges[-1] <= valuation.date:
        text = _("The triangle ends on {date}, with the last whole month, and its reserves are as of that day.")
        notes.append(warning("valuation-narrowed", text.format(date=valuation.day_of(steps.edges[-1] - 1))))
    if any(getattr(options, key) for key in _COLUMN_OPTIONS):
        notes.append(info("options-unused", _("The further columns are not used for a triangle built from claims.")))
    triangle = _with_counts(triangle, built.cumulative(first, counted=True))
    return LabelledTriangle(
        triangle,
        built.labels,
        int(built.known(first).sum()),
        tuple(notes),
        replace(options, period=steps.period),
        ledger.only(claims.rows[built.known(first)], Cause.PARTIAL_PERIOD),
    )


def _from_loss_run(request: Request[TriangleOptions, Any], work: Work) -> LabelledTriangle | None:
    """None for a single valuation."""
    options = request.options
    ends = Ends(options.observed_from, options.observed_to)
    scope = Scope(ends, only_sector=options.sector, valuation_date=options.valuation_date, develops_window_alone=True)
    experience = request.experience(scope, work.part(0, 0.5))
    book = experience.book
    if book is None or not book.shows_development:
        return None
    built, ledger = RunTriangles.of(book, options.period, work.part(0.5, 1)), experience.ledger
    notes = [note for note in experience.notes if note.code != OPEN_CLAIMS]
    ledger = replace(ledger, remedies=tuple(each for each in ledger.remedies if each.note != OPEN_CLAIMS))
    if book.outstanding is None:
        text = _(
            "The file does not say what is paid, so the triangle is of the incurred, and the reserve is beyond that."
        )
        notes.append(warning("paid-unknown", text))
    if built.date < book.date:
        text = _("The triangle ends on {date}, the last valuation that is a whole period after another.")
        notes.append(warning("valuation-narrowed", text.format(date=day_text(built.date))))
        ledger = ledger.without(book.claims.rows[~book.snapshot(built.date).is_known], Cause.PARTIAL_PERIOD)
    if any(getattr(options, key) for key in _COLUMN_OPTIONS):
        notes.append(info("options-unused", _("The further columns are not used for a triangle built from claims.")))
    triangle, resolved = _with_counts(built.triangle, built.reported), replace(options, period=built.period)
    return LabelledTriangle(triangle, built.labels, len(book), tuple(notes), resolved, ledger, built)


def _with_counts(triangle: Triangle, reported: Floats | None) -> Triangle:
    """The ultimate numbers of claims, by the chain ladder."""
    if triangle.ultimate_claims is None and reported is not None:
        with suppress(Lacking):
            return replace(triangle, ultimate_claims=project(triangle, reported, Links(reported).factors())[:, -1])
    return triangle


def _one_of(column: Floats | None, table: Schedule | None, labels: Labels, name: str) -> Floats | None:
    if not table:
        return column
    if column is not None:
        raise InputError(_("{table} is given as well as a column. Remove one of them.").format(table=name))
    values, keys = dict(table), [_key(origin) for origin in labels.origins]
    missing = [quoted(key) for key in keys if key not in values]
    if 2 * len(missing) >= len(keys):
        raise InputError(_("{table} has no value for {periods}. Add them.").format(table=name, periods=listed(missing)))
    return np.array([values.get(key, np.nan) for key in keys])


def _key(origin: str) -> str:
    """An origin that is no calendar period goes by its first month."""
    with suppress(InputError):
        return period_label(origin.partition(" – ")[0])
    return origin
