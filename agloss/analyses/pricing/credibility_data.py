"""The ratios and weights that credibility is given: from a table of them, or from the claims."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.development_options import Developing
from agloss.analyses.framework.fields import Choice, ColumnName, Number
from agloss.analyses.framework.options import option, option_like
from agloss.analyses.framework.report import Basis
from agloss.analyses.loss_model.options import ModelOptions, SectorFuture, TailKind
from agloss.analyses.loss_model.preparation import PreparedSector, prepare
from agloss.core.arrays import Floats, Integers, sums_at
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.sectors import claim_sectors
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Horizon, Moment, Window
from agloss.experience.growth import next_exposure
from agloss.experience.periods import covering_edges
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, quoted
from agloss.text.names import words

_MOST_PERIODS = 2000
_TABLE = N_("A table of ratios")
_RATIO_WORDS = {"mean", "average", "avg", "ratio", "rate", "frequency", "severity", "media", "medio", "tasa"}
_WEIGHT_WORDS = {
    "weight",
    "claims",
    "count",
    "exposure",
    "premium",
    "volume",
    "peso",
    "siniestros",
    "exposicion",
    "prima",
}


class Measure(StrEnum):
    SEVERITY = "severity"
    FREQUENCY = "frequency"
    COST = "cost"


MEASURE_WORDS = {
    Measure.SEVERITY: N_("The average claim"),
    Measure.FREQUENCY: N_("Claims per unit of exposure"),
    Measure.COST: N_("Cost per unit of exposure"),
}


def _column(label: str, help: str, *kinds: Kind) -> Any:
    return option(None, label, help, ColumnName(kinds), group=_TABLE, unset=N_("Automatic"))


@dataclass(frozen=True)
class CredibilityOptions:
    ASKED = ("measure", "benchmark", "benchmark_spread")

    measure: Measure | None = option(
        None,
        N_("What to rate"),
        N_("The last two compare sectors only if each has its own exposure table. With none, the unit is a period."),
        Choice(MEASURE_WORDS),
        unset=N_("Automatic"),
    )
    benchmark: float | None = option(
        None,
        N_("Benchmark"),
        N_("The market's figure, in the same unit. Without one, each sector is weighed against them all."),
        Number(SMALLEST_AMOUNT, LARGEST_AMOUNT),
        unset=N_("None"),
    )
    benchmark_spread: float | None = option(
        None,
        N_("How far a risk differs from it (%)"),
        N_("The standard deviation of the true figures about the benchmark."),
        Number(0, 1000),
        unset=N_("From the sectors, or else 25"),
    )
    ratio: str | None = _column(
        N_("Ratio"), N_("In a table with a row for each group and period: its figure."), Kind.NUMBER
    )
    weight: str | None = _column(
        N_("Weight"), N_("What that figure is an average over: claims, or exposure."), Kind.NUMBER
    )
    group: str | None = _column(N_("Group"), N_("What the rows are grouped by."), Kind.TEXT, Kind.NUMBER)
    horizon: Horizon = option_like(ModelOptions, "horizon")
    observed_from: Moment | None = option_like(ModelOptions, "observed_from")
    observed_to: Moment | None = option_like(ModelOptions, "observed_to")
    exposure: Schedule | None = option_like(ModelOptions, "exposure")
    inflation: float | None = option_like(ModelOptions, "inflation")
    price_index: Schedule | None = option_like(ModelOptions, "price_index")
    development: Developing = option_like(ModelOptions, "development")


@dataclass(frozen=True)
class CredibilitySector(SampleOverrides):
    exposure: Schedule | None = option_like(SectorFuture, "exposure")


HISTORY_KEYS = ("horizon", "observed_from", "observed_to", "exposure", "inflation", "price_index", "development")
CredibilityRequest = Request[CredibilityOptions, CredibilitySector]


@dataclass(frozen=True)
class Ratios:
    """Each has a weight above zero."""

    names: tuple[str | None, ...]
    groups: Integers
    ratios: Floats
    weights: Floats
    label: str
    notes: tuple[Note, ...]
    options: CredibilityOptions  # with what was left open filled in
    basis: Basis | None = None


def ratios_of(request: CredibilityRequest, work: Work) -> Ratios:
    options = request.options
    likely = (None, None) if options.measure else _likely_columns(request.table)
    ratio, weight = options.ratio or likely[0], options.weight or likely[1]
    if not (ratio or weight):
        return _of_claims(request, work)
    ratio = ratio or request.roles.amount
    if not (ratio and weight):
        raise InputError(_("A table of ratios needs both the ratio's column and the weight's. Choose the other."))
    group = (
        options.group
        or request.roles.sector
        or next((name for name in request.table.names if name not in (ratio, weight)), None)
    )
    return _of_table(request, replace(options, ratio=ratio, weight=weight, group=group), work)


def _likely_columns(table: ClaimTable) -> tuple[str | None, str | None]:
    """Only where one heading speaks of an average, and just one other of a weight."""
    numeric = [column.name for column in table.columns if column.kind is Kind.NUMBER]
    ratios = [name for name in numeric if _RATIO_WORDS & set(words(name))]
    weights = [name for name in numeric if _WEIGHT_WORDS & set(words(name)) and name not in ratios]
    return (ratios[0], weights[0]) if len(ratios) == len(weights) == 1 else (None, None)


def _of_table(request: CredibilityRequest, options: CredibilityOptions, work: Work) -> Ratios:
    assert options.ratio and options.weight
    reader, roles = ColumnReader(request.table, work), request.roles
    rows = np.flatnonzero(reader.chosen_rows(options.weight, roles.where))
    weights = reader.required(options.weight, Kind.NUMBER, rows).values
    reader.found.add(rows[weights < 0], options.weight, _("the weight is negative"), _("Correct it."))
    rows, weights = rows[weights > 0], weights[weights > 0]
    ratios = reader.required(options.ratio, Kind.NUMBER, rows).values
    notes, known = reader.finish(skip_invalid_rows=roles.skip_invalid_rows), ~np.isnan(ratios)
    names: tuple[str | None, ...] = (None,)
    groups = np.zeros(known.sum(), dtype=np.intp)
    if options.group and known.any():
        sectors = claim_sectors(request.table.column(options.group).take(rows[known]))
        names, groups, notes = sectors.names, sectors.of_row.astype(np.intp), (*notes, *sectors.notes)
    text = (
        _("{ratio}, weighted by {weight}")
        if not options.group
        else _("{ratio}, weighted by {weight}, for each {group}")
    )
    label = text.format(ratio=quoted(options.ratio), weight=quoted(options.weight), group=quoted(options.group))
    return Ratios(names, groups, ratios[known], weights[known], label, notes, options)


def _of_claims(request: CredibilityRequest, work: Work) -> Ratios:
    """The claims are brought to the prices of the history's last period, and to ultimate."""
    options = request.options
    model = ModelOptions(**{key: getattr(options, key) for key in HISTORY_KEYS}, tail=TailKind.NONE, smallest_sector=0)
    own = {name: SectorFuture(**vars(each)) for name, each in request.sectors.items()}
    prepared = prepare(Request(request.table, request.roles, model, own), work, looking_back=True)
    sectors = prepared.sectors
    has_own = len(sectors) > 1 and all(each.options.exposure not in (None, options.exposure) for each in sectors)
    measure = options.measure or (Measure.COST if has_own or len(sectors) == 1 else Measure.SEVERITY)
    if measure is not Measure.SEVERITY and len(sectors) > 1 and not all(each.options.exposure for each in sectors):
        raise InputError(
            _("Sectors compare only by the unit. Give each its exposure table, or rate the average claim.")
        )
    window = Window(
        min(each.window.first for each in sectors), max(each.window.last for each in sectors), sectors[0].window.units
    )
    edges = covering_edges(prepared.timeline, window, options.horizon, _MOST_PERIODS)
    sums, weights = np.array([_cells(sector, edges, measure) for sector in sectors]).swapaxes(0, 1)
    groups, notes = np.nonzero(weights)[0], prepared.notes
    if not all(each.claims.sample.is_plain and not each.claims.sample.kind.left_truncated for each in sectors):
        notes += (
            info("as-recorded", _("The claims count as recorded, with nothing added for limits or deductibles.")),
        )
    label = _(MEASURE_WORDS[measure])
    if measure is not Measure.SEVERITY and not sectors[0].options.exposure:
        label = _("Claims in a period") if measure is Measure.FREQUENCY else _("Cost in the period")
    return Ratios(
        tuple(each.name for each in sectors),
        groups,
        sums[weights > 0] / weights[weights > 0],
        weights[weights > 0],
        label,
        notes,
        replace(options, measure=measure),
        basis_of(prepared.experience.ledger),
    )


def _cells(sector: PreparedSector, edges: Floats, measure: Measure) -> tuple[Floats, Floats]:
    """Each period's sum and weight."""
    data, history = sector.data, sector.data.history
    claims = np.bincount(history.stretch_of(edges), minlength=len(edges))[1:].astype(float)
    cost = sums_at(history.stretch_of(edges), data.sample.values, len(edges))[1:]
    if measure is Measure.SEVERITY:
        return cost, claims
    # In last periods, less any share still to be reported; and then in the table's own unit.
    exposure = np.diff(history.elapsed(np.clip(edges - history.start, 0, history.length))) / data.horizon
    measured = sector.options.measure_of_exposure
    if measured.table:
        placed = sector.stretches.placed(measured.table, measured.name)
        exposure *= next_exposure(measured, sector.stretches) * data.horizon / placed.period_length
    return claims if measure is Measure.FREQUENCY else cost, exposure
