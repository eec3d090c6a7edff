"""The largest claim of each whole block, with the extreme-value distribution fitted to them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.extremes.claims import Blocks, IndexedClaims
from agloss.analyses.framework.charts import LOG_RATIO, Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.core.arrays import Floats, Integers
from agloss.core.caching import cached_property
from agloss.core.extremes.gev import FEWEST_MAXIMA, GevFit, fit_gev
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.time.timeline import HORIZON_UNITS, Unit
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, warning

_RETURN_YEARS = np.array([1, 2, 5, 10, 20, 50, 100, 200.0])
_NEIGHBOURS = 5


@dataclass(frozen=True)
class Maxima:
    gathered: IndexedClaims
    blocks: Blocks
    order: Integers  # of the whole blocks, from the largest maximum down

    @classmethod
    def of(cls, gathered: IndexedClaims, block: str | None) -> "Maxima":
        if gathered.dating is None:
            raise InputError(
                _("Block maxima need the date or year of each claim. Choose that column, or type their number.")
            )
        blocks = gathered.blocks(block)
        whole = np.flatnonzero(blocks.whole & ~blocks.unrecorded)
        if not len(whole):
            raise InputError(
                _("The history has no whole {unit}. Choose a shorter block.").format(unit=_(blocks.unit.label))
            )
        return cls(gathered, blocks, whole[np.argsort(-blocks.maxima[whole], kind="stable")])

    @property
    def unit(self) -> Unit:
        return self.blocks.unit

    @property
    def plural(self) -> str:
        return _(HORIZON_UNITS[self.unit.name][1])

    @property
    def ranked(self) -> Floats:
        return self.blocks.maxima[self.order]

    @property
    def ledger(self) -> Ledger:
        """Only the claims of whole blocks count."""
        gathered, dating = self.gathered, self.gathered.dating
        assert dating
        block = np.searchsorted(self.blocks.edges[1:-1], dating.window.first + dating.units, side="right")
        return gathered.ledger.without(gathered.rows[~self.blocks.whole[block]], Cause.PARTIAL_PERIOD)

    @cached_property
    def gev(self) -> GevFit | None:
        held = self.order[self.blocks.claims[self.order] > 0]
        return fit_gev(self.blocks.maxima[held], self.blocks.censored[held], self._empty_below)

    @property
    def _empty_below(self) -> Floats:
        """The truncation point in each empty block: the lowest among the claims just before it, or just after."""
        dating, lower = self.gathered.dating, self.gathered.sample.lower
        empty = self.order[self.blocks.claims[self.order] == 0]
        if not (dating and len(empty) and (lower > 0).any()):
            return np.zeros(len(empty))
        in_time = lower[np.argsort(dating.units, kind="stable")]

        def near(earlier: int) -> float:
            sides = in_time[max(earlier - _NEIGHBOURS, 0) : earlier], in_time[earlier : earlier + _NEIGHBOURS]
            return max(side.min() for side in sides if len(side))

        return np.array([near(int(earlier)) for earlier in np.cumsum(self.blocks.claims)[empty]])

    def notes(self, ranks: int) -> Iterator[Note]:
        """`ranks` is how many of the largest are used by name."""
        yield from self.gathered.notes
        yield from self.block_notes()
        top = self.ranked[: ranks + 1]
        if len(np.unique(top)) < len(top):
            text = _(
                "Some of the largest maxima are equal. Matching one does not beat it, so the chances are too high."
            )
            yield warning("tied-maxima", text)

    def block_notes(self) -> Iterator[Note]:
        blocks = self.blocks
        if partial := [name for name, whole in zip(blocks.names, blocks.whole, strict=True) if not whole]:
            yield info(
                "partial-blocks",
                _("These are incomplete, and have no maximum: {blocks}.").format(blocks=listed(partial)),
            )
        if blocks.unrecorded.any():
            text = _(
                "There is no claim in {blocks}, which chance does not explain. They were left out as unrecorded. "
                "If they truly had no claim, the return levels are too high."
            )
            names = [name for name, is_left in zip(blocks.names, blocks.unrecorded, strict=True) if is_left]
            yield warning("quiet-stretch", text.format(blocks=listed(names, most=4)))
        if empty := np.count_nonzero(blocks.claims[self.order] == 0):
            text = _(
                "{count} of the {blocks} have no claim. They count, with a maximum below the others or the deductible."
            )
            yield info("empty-blocks", text.format(count=formatting.exact(empty), blocks=self.plural))
        if censored := np.count_nonzero(blocks.censored[self.order]):
            text = _(
                "{count} of the {blocks} have a claim that was cut off, so their maxima are lower bounds. "
                "The chances hold for the ranks, but the amount at a rank may be larger than shown."
            )
            yield warning("censored-maxima", text.format(count=formatting.exact(censored), blocks=self.plural))
        if np.isfinite(self.gathered.sample.upper).any():
            yield warning("truncated-maxima", _("Claims above a ceiling are missing, so these are maxima of the rest."))
        if self.gev is None:
            text = _("The extreme-value distribution needs {count} exact maxima that differ, so it was not fitted.")
            yield info("too-few-maxima", text.format(count=FEWEST_MAXIMA))
        elif not self.gev.converged:
            yield warning(
                "gev-not-converged", _("The fit of the extreme-value distribution did not converge, and is not used.")
            )

    def table(self) -> Table:
        headings = [
            Heading("rank", _("Rank"), Format.EXACT),
            Heading("block", _("When"), Format.TEXT),
            Heading("amount", _("Largest claim")),
            Heading("return_period", _("Return period in {blocks}").format(blocks=self.plural)),
        ]
        rows = [
            (rank, self.blocks.names[block], self.blocks.maxima[block], (len(self.order) + 1) / rank)
            for rank, block in enumerate(self.order, start=1)
        ]
        return Table.of("maxima", _("The maxima"), headings, rows)

    def gev_table(self) -> Table:
        labels = {
            "location": _("Location"),
            "scale": _("Scale"),
            "shape": _("Shape"),
            "log_likelihood": _("Log-likelihood"),
        }
        headings = [
            Heading("parameter", _("Parameter"), Format.TEXT, labels),
            Heading("value", _("Estimate")),
            Heading("standard_error", _("Standard error"), words={None: ""}),
        ]
        fit, rows = self._sound_gev, []
        if fit:
            values = (fit.location, fit.scale, fit.shape, fit.log_likelihood)
            rows = list(zip(labels, values, (*fit.standard_errors, None), strict=True))
        title = _("The extreme-value distribution (GEV) of the largest claim in a {unit}").format(
            unit=_(self.unit.label)
        )
        return Table.of("gev", title, headings, rows, shown=bool(rows))

    def return_level_table(self) -> Table:
        periods = _RETURN_YEARS * round(365.25 / self.unit.days)
        seen = np.interp(np.log(periods), np.log(self._periods), self.ranked[::-1], left=np.nan, right=np.nan)
        known = periods > 1
        fitted = self._sound_gev.return_levels(periods[known]) if self._sound_gev else np.nan * periods[known]
        headings = [
            Heading("years", _("Once in this\nmany years"), Format.EXACT),
            Heading("observed", _("From the ranks")),
            Heading("gev", _("From the\nfitted distribution")),
        ]
        remark = _("The ranks say nothing beyond the length of the history.")
        rows = zip(_RETURN_YEARS[known], seen[known], fitted, strict=True)
        return Table.of("return_levels", _("Return levels"), headings, rows, in_summary=True, remark=remark)

    def return_level_chart(self) -> Chart:
        levels = self.ranked[::-1]
        series = [Series(_("Maxima"), Style.POINTS, self._periods[levels > 0], levels[levels > 0])]
        if fit := self._sound_gev:
            periods = np.geomspace(series[0].x[0], 4 * self._periods[-1], 200)
            series.append(
                Series(_("Extreme-value distribution"), Style.LINE, periods, fit.return_levels(periods), Tone.SECOND)
            )
        x = Axis(
            _("Exceeded once in this many {blocks}").format(blocks=self.plural),
            Scale.RETURN_PERIOD,
            True,
            unit=self.plural,
        )
        y = Axis(_("Largest claim"), logarithmic=bool(levels[-1] > LOG_RATIO * np.median(levels) > 0))
        return Chart(
            _("Return levels"), _("The largest claim in a {unit}").format(unit=_(self.unit.label)), x, y, tuple(series)
        )

    @property
    def _periods(self) -> Floats:
        """Rising."""
        return (len(self.order) + 1) / np.arange(len(self.order), 0, -1)

    @property
    def _sound_gev(self) -> GevFit | None:
        return self.gev if self.gev and self.gev.converged else None
