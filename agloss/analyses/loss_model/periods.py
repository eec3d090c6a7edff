"""The simulated periods themselves, for use in other models."""

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.loss_model.fitting import fit_book
from agloss.analyses.loss_model.options import LossModelOptions, SectorOptions
from agloss.analyses.loss_model.prediction import check_size
from agloss.analyses.loss_model.preparation import prepare
from agloss.core.engines.variables import LayerSums, Variable
from agloss.core.model.periods import Periods
from agloss.core.work import Work
from agloss.data.limits import MOST_EXPORTED_CELLS
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


def simulated_periods(request: Request[LossModelOptions, SectorOptions], work: Work) -> ClaimTable:
    """A row for each period. The seed makes them the very periods that the report's figures came from."""
    options = request.options
    prepared = prepare(request, work.part(0, 0.1))
    book = fit_book(prepared, options, work.part(0.1, 0.3))
    quick = book.is_predictive or not book.outlook.is_stationary
    check_size(book, options.periods, quick=quick)
    names = [sector.name for sector in prepared.sectors]
    cells = options.periods * len(book.variables) * (len(names) + (len(names) > 1))
    if cells > MOST_EXPORTED_CELLS:
        message = _("The periods would fill {cells} cells, over the limit of {limit}. Simulate fewer periods.")
        raise InputError(message.format(cells=formatting.exact(cells), limit=formatting.exact(MOST_EXPORTED_CELLS)))

    def columns(sums: LayerSums, sector: str | None) -> list[Column]:
        return [Column(_name(each, sector), Kind.NUMBER, sums.of(each)) for each in book.variables]

    whole, parts = LayerSums.zeros(book.layers, options.periods), []
    periods = Periods(book, options.periods, options.seed, quick=quick)
    for index, sums in periods.by_sector(work.part(0.3, 1)):
        whole.add(sums)
        parts += columns(sums, names[index]) if len(names) > 1 else []
    return ClaimTable.of(period_numbers(options.periods), *columns(whole, None), *parts)


def period_numbers(periods: int) -> Column:
    return Column("period", Kind.NUMBER, np.arange(1.0, periods + 1))


def _name(variable: Variable, sector: str | None) -> str:
    name = variable.measure.value if variable.layer is None else f"{variable.measure.value}_{variable.layer}"
    return name if sector is None else f"{name}:{sector}"
