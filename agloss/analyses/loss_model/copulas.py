"""The copula that the options ask for, and what a report says of it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.options import CopulaKind, Engine, ModelOptions
from agloss.core.arrays import Floats
from agloss.core.model.dependence.copula import Copula, CopulaSpec
from agloss.core.model.dependence.correlation import SeenCorrelation, is_possible, nearest_correlation
from agloss.core.model.loss_model import LossModel
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, warning

_MOST_SECTORS_SHOWN = 10


def copula_spec(names: Sequence[str | None], options: ModelOptions) -> CopulaSpec | None:
    """None where there is none, or no second sector to join."""
    if options.copula is CopulaKind.NONE or len(names) < 2:
        return None
    if options.correlation is None:
        raise InputError(_("A copula needs the correlation between the sectors. Give it, such as 0.3."))
    if options.engine is Engine.EXACT:
        raise InputError(
            _("A copula reorders simulated periods, and the exact engine has none. Choose another engine.")
        )
    sectors = [name or "" for name in names]
    matrix = options.correlation.among(sectors)
    if not is_possible(matrix):
        if not options.mend_correlation:
            raise InputError(_impossible(matrix, sectors))
        matrix = nearest_correlation(matrix)
    freedom = options.degrees_of_freedom if options.copula is CopulaKind.T else np.inf
    return CopulaSpec(tuple(names), matrix, freedom)


def _impossible(matrix: Floats, sectors: Sequence[str]) -> str:
    """The sectors at fault are those that weigh most in the direction of negative variance."""
    order = np.argsort(-np.abs(np.linalg.eigh(matrix)[1][:, 0]).round(9), kind="stable")
    count = next(
        count for count in range(2, len(order) + 1) if not is_possible(matrix[np.ix_(order[:count], order[:count])])
    )
    message = _(
        "The correlations among {names} cannot all hold at once: their matrix is not positive definite. "
        "Change them, or ask for the nearest matrix that is (mend_correlation)."
    )
    return message.format(names=listed(quoted(sectors[place]) for place in sorted(order[:count])))


def copula_notes(book: LossModel, options: ModelOptions) -> Iterator[Note]:
    copula = book.dependence
    if not (isinstance(copula, Copula) and options.correlation):
        return
    text = _("A Gaussian copula joins the sectors' totals, and each sector's own figures stay as they are.")
    if np.isfinite(copula.degrees_of_freedom):
        text = _("A t copula joins the sectors' totals, and each sector's own figures stay as they are.")
    replaced = {
        _("the level that they share"): not book.outlook.is_stationary,
        _("the events that they share"): bool(book.storms.runs) or book.sectors[0].data.events is not None,
    }
    if any(replaced.values()):
        more = _("The correlation is all of their dependence, in place of {others}.")
        text += " " + more.format(others=listed(words for words, holds in replaced.items() if holds))
    yield info("copula", text)
    if book.sectors[0].data.events is not None:
        text = _(
            "Under a copula the column of events is not used, so the claims of one event no longer come together. "
            "Check that the correlation allows for them."
        )
        yield warning("copula-replaces-events", text)
    given = options.correlation.among([sector.data.name or "" for sector in book.sectors])
    if (change := np.abs(given - copula.correlation).max()) > 0:
        text = _("The correlations could not all hold, so the nearest that can were used. None moved by over {change}.")
        yield info("correlation-mended", text.format(change=formatting.number(change, 2)))


def correlations_table(book: LossModel, past: Floats | None) -> Table:
    """`past` has each sector's total in each past period, and NaN where it was not observed throughout."""
    copula, rows, sectors = book.dependence, [], book.sectors
    costliest = sorted(range(len(sectors)), key=lambda index: -sectors[index].expected_cost)[:_MOST_SECTORS_SHOWN]
    totals = np.full((len(sectors), 0 if past is None else past.shape[1]), np.nan)
    if past is not None:
        totals[: len(past)] = past
    if isinstance(copula, Copula):
        for one, other in combinations(sorted(costliest), 2):
            both = totals[[one, other]][:, ~np.isnan(totals[one] + totals[other])]
            seen, names = SeenCorrelation.of(*both), (sectors[one].data.name, sectors[other].data.name)
            rows.append(
                (*names, copula.correlation[one, other], seen.value, seen.lower, seen.upper, both.shape[1] or None)
            )
    headings = [
        Heading("sector", _("Sector"), Format.TEXT),
        Heading("other", _("And"), Format.TEXT),
        Heading("correlation", _("Used"), Format.DECIMALS),
        Heading("history", _("In the\nhistory"), Format.DECIMALS, optional=True),
        Heading("lower", _("95% CI\nfrom"), Format.DECIMALS, optional=True),
        Heading("upper", _("to"), Format.DECIMALS, optional=True),
        Heading("periods", _("Periods"), Format.EXACT, optional=True),
    ]
    remarks = [_("A few periods say little about a correlation, and a trend that two sectors share inflates it.")]
    remarks *= past is not None
    if len(sectors) > _MOST_SECTORS_SHOWN:
        remarks.append(_("Only the {count} costliest sectors are listed.").format(count=_MOST_SECTORS_SHOWN))
    title = _("Correlations between sectors")
    return Table.of("correlations", title, headings, rows, shown=bool(rows), remark=" ".join(remarks))
