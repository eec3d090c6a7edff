"""From a request to its reserves: those of one triangle, or of every sector's with their total."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from agloss.analyses.framework.analysis import Request
from agloss.analyses.reserves.triangle.checks import triangle_notes
from agloss.analyses.reserves.triangle.gathering import LabelledTriangle, gather, reading_options
from agloss.analyses.reserves.triangle.methods import MOST_SIMULATED_CELLS, Methods
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.pattern import Pattern
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.analyses.reserves.triangle.sectors import Sector, Total, merged_notes
from agloss.core.reserving.settlement_range import SettlementFit
from agloss.core.work import Work
from agloss.text.language import _
from agloss.text.messages import InputError, Note, quoted, suggestion, warning
from agloss.text.names import folded

TriangleRequest = Request[TriangleOptions, Any]


@dataclass(frozen=True)
class Reckoning:
    methods: Methods  # with sectors, on their triangles added together
    reserves: Reserves
    notes: tuple[Note, ...]
    sectors: tuple[Sector, ...] = ()


def reckon(request: TriangleRequest, work: Work) -> Reckoning:
    options = request.options
    gathered = _gathered(request, work.part(0, 0.1))
    _check_sectors(options, gathered.sectors)
    if options.by_sector and not options.sector and len(gathered.sectors) > 1:
        return _by_sector(request, gathered, work.part(0.1, 1))
    pooled = None
    if options.by_sector and len(gathered.sectors) > 1:
        with suppress(InputError):
            whole = replace(request, options=replace(options, sector=None, period=gathered.resolved.period))
            pooled = Pattern.of(_gathered(whole, work.part(0.1, 0.2)), whole.options)
    return _alone(_methods(request, gathered, pooled, work.part(0.2, 1)), is_strict=pooled is None)


def _alone(methods: Methods, *, is_strict: bool) -> Reckoning:
    reserves = Reserves.of(methods, is_strict=is_strict)
    return Reckoning(methods, reserves, (*methods.gathered.notes, *triangle_notes(methods, reserves), *reserves.notes))


def _by_sector(request: TriangleRequest, whole: LabelledTriangle, work: Work) -> Reckoning:
    options, names = request.options, whole.sectors
    pooled = _methods(request, whole, None, work.within_task())
    sectors, notes = [], []
    for index, name in enumerate(names):
        own = replace(request, options=replace(options, sector=name, period=options.period or whole.resolved.period))
        part = work.step(index, len(names))
        try:
            gathered = _gathered(own, part.part(0, 0.2))
            _check_frame(gathered, whole)
            methods = _methods(own, gathered, pooled.pattern, part.part(0.2, 1), MOST_SIMULATED_CELLS / len(names))
            found = _alone(methods, is_strict=False)
        except InputError as error:
            message = _("In sector {name}: {cause}").format(name=quoted(name), cause=error)
            if options.selected or any(edit.sector for edit in options.links):
                raise InputError(message) from None
            return _pooled_instead(_methods(request, whole, None, work.part(index / len(names), 1)), message)
        sectors.append(Sector(name, methods, found.reserves))
        notes += [(name, note) for note in found.notes if note not in whole.notes and note.code != "complete-origins"]
    total = Total(sectors, whole.labels.origins, options.seed).reserves()
    shared = [note for note in whole.notes if note.code != "pooled"]
    codes = {note.code for note in shared}
    of_sectors = merged_notes([each for each in notes if each[1].code not in codes], len(names))
    return Reckoning(pooled, total, (*shared, *total.notes, *of_sectors), tuple(sectors))


def _pooled_instead(methods: Methods, cause: str) -> Reckoning:
    text = _("The sectors could not be reserved one by one, so their triangles were added together. {cause}")
    found = _alone(methods, is_strict=True)
    notes = (note for note in found.notes if note.code != "pooled")
    return replace(found, notes=(warning("pooled", text.format(cause=cause)), *notes))


def _check_frame(own: LabelledTriangle, whole: LabelledTriangle) -> None:
    ages = dict(zip(whole.labels.origins, whole.triangle.ages.tolist(), strict=True))
    pairs = zip(own.labels.origins, own.triangle.ages.tolist(), strict=True)
    is_complete = not own.triangle.future.any()
    is_alike = own.labels.developments[0] == whole.labels.developments[0]
    if not (is_alike and all(name in ages and (ages[name] == age or is_complete) for name, age in pairs)):
        raise InputError(_("Its triangle does not end on the same diagonal as the others."))


def _check_sectors(options: TriangleOptions, names: tuple[str, ...]) -> None:
    known = set(map(folded, names))
    for edit in options.edits:
        if edit.sector and folded(edit.sector) not in known:
            message = _("There is no sector {name} in the data. {suggestion}")
            raise InputError(message.format(name=quoted(edit.sector), suggestion=suggestion(edit.sector, names)))


def _gathered(request: TriangleRequest, work: Work) -> LabelledTriangle:
    inputs = request.roles, reading_options(request.options)
    return request.memo.get(f"triangle {request.options.sector}", request.table, inputs, lambda: gather(request, work))


def _methods(
    request: TriangleRequest,
    gathered: LabelledTriangle,
    pooled: Pattern | None,
    work: Work,
    most_cells: float = MOST_SIMULATED_CELLS,
) -> Methods:
    options = request.options

    def settlement() -> SettlementFit:
        inputs = request.roles, reading_options(options), options.seed
        return request.memo.get(
            f"settlement {options.sector}",
            request.table,
            inputs,
            lambda: SettlementFit.of(gathered.triangle, options.seed, work.part(0, 0.6)),
        )

    return Methods(gathered, Pattern.of(gathered, options, pooled), options, settlement, work.part(0.6, 1), most_cells)
