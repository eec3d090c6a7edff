"""The total reserve's range by each method that gives one, and why they differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.names import BOOTSTRAP, CHAIN_LADDER, SETTLEMENT_RATE
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.analyses.reserves.triangle.tables import method_heading, money_format
from agloss.core.arrays import Floats
from agloss.core.estimation.summary import Levels, sorted_figures
from agloss.core.reserving.cash_flows import lognormal_quantiles
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, warning

_LEVELS = np.array([0.05, 0.5, 0.95, 0.995])
_LIKELY = 0.9
# As shares of the range's width.
_ALIKE, _ROUGH_SAMPLE, _WILD_MEAN = 0.08, 0.15, 0.25


@dataclass(frozen=True)
class Range:
    mean: float
    low: float
    median: float
    high: float
    rare: float  # 1 in 200

    @classmethod
    def of(cls, draws: Floats) -> "Range":
        return cls(float(draws.mean()), *np.quantile(draws, _LEVELS))

    @property
    def width(self) -> float:
        return self.high - self.low


def ranges_of(reserves: Reserves) -> dict[str, Range]:
    """The most trustworthy first. Mack's is a lognormal on the total ultimate, as Meyers tested it."""
    ranges = {name: Range.of(draws) for name, draws in reserves.draws.items()}
    if (ladder := reserves.estimates.get(CHAIN_LADDER)) and not np.isnan(ladder.total_error):
        paid = reserves.paid.sum()
        ranges[CHAIN_LADDER] = Range(
            ladder.total, *lognormal_quantiles(paid + ladder.total, ladder.total_error, _LEVELS) - paid
        )
    return {name: ranges[name] for name in (SETTLEMENT_RATE, CHAIN_LADDER, BOOTSTRAP) if name in ranges}


def ranges_table(reserves: Reserves) -> Table:
    form = money_format(reserves)
    labels = {
        "mean": _("Mean"),
        "p5": _("5% are\nbelow"),
        "p50": _("Median"),
        "p95": _("5% are\nabove"),
        "p99.5": _("1 in 200"),
    }
    headings = [method_heading(), *(Heading(key, label, form) for key, label in labels.items())]
    rows = [(name, *vars(each).values()) for name, each in ranges_of(reserves).items()]
    remark = _(
        "On 200 real paid triangles, the 90% range of the changing settlement rate model held nine outcomes in ten. "
        "Those of the chain ladder and the bootstrap held two in three."
    )
    return Table.of("ranges", _("The total reserve's range"), headings, rows, shown=bool(rows), remark=remark)


def percentiles_table(reserves: Reserves, method: str, percents: tuple[float, ...]) -> Table:
    form, rows = money_format(reserves), []
    headings = [
        Heading("percent", _("Percentile"), Format.EXACT),
        Heading("value", _("Reserve"), form),
        Heading("tvar", "TVaR", form),
    ]
    if method in reserves.draws:
        levels, totals = Levels.of(percents), np.sort(reserves.draws[method])
        rows = [(percent, *_at(totals, levels, percent)) for percent in sorted(set(percents))]
    name, title = "range_percentiles", _("Percentiles, by the changing settlement rate model")
    if method == BOOTSTRAP:
        name, title = "percentiles", _("Percentiles, by the bootstrap")
    return Table.of(name, title, headings, rows, shown=bool(rows), folded=True)


def _at(totals: Floats, levels: Levels, percent: float) -> tuple[float, float]:
    """A simulated reserve may be negative, which the summary's figures allow for only after a shift."""
    figures, column = sorted_figures(totals - totals[0], levels), levels.column(percent)
    return figures.quantiles[0, column] + totals[0], figures.tvars[0, column] + totals[0]


def why_they_differ(reserves: Reserves, speed_up: Floats | None) -> str:
    """`speed_up` has the model's draws of it, where there is one triangle."""
    ranges, ladder = ranges_of(reserves), reserves.estimates.get(CHAIN_LADDER)
    if SETTLEMENT_RATE not in ranges or ladder is None:
        return ""
    gap = ranges[SETTLEMENT_RATE].median - ladder.total
    if abs(gap) <= _ALIKE * min(ranges[SETTLEMENT_RATE].width, abs(ladder.total)):
        return _(
            "The range centres near the chain ladder. Unlike Mack's error, it allows that the speed of payment may "
            "be changing."
        )
    if speed_up is not None and np.mean(np.sign(speed_up) == -np.sign(gap)) > _LIKELY:
        rate = formatting.percent(abs(float(np.median(speed_up))))
        if gap < 0:
            text = _(
                "The range centres below the chain ladder because claims are being paid faster, by about {rate} a "
                "year, which the chain ladder takes for higher cost."
            )
        else:
            text = _(
                "The range centres above the chain ladder because claims are being paid more slowly, by about {rate} "
                "a year, which the chain ladder takes for lower cost."
            )
        return text.format(rate=rate)
    return _(
        "The range centres away from the chain ladder because its model weighs all of an origin's amounts and lets "
        "the speed of payment change, where the chain ladder multiplies the latest amount by the selected factors."
    )


def range_notes(reserves: Reserves, *, is_sampled: bool) -> Iterator[Note]:
    """`is_sampled` where the draws are the sampler's own, whose two halves are independent runs."""
    if SETTLEMENT_RATE not in reserves.draws:
        return
    draws = reserves.draws[SETTLEMENT_RATE]
    whole, (one, other) = Range.of(draws), map(Range.of, np.array_split(draws, 2))
    if whole.mean - whole.median > _WILD_MEAN * whole.width > 0:
        text = _("A few very large outcomes lift the changing settlement rate model's mean. Rely on its median.")
        yield info("mean-unsteady", text)
    if is_sampled and whole.width > 0:
        apart = max(abs(one.low - other.low), abs(one.high - other.high)) / whole.width
        text = _("Two independent runs of the range's sampler agree on its ends to within {share} of its width.")
        yield (warning if apart > _ROUGH_SAMPLE else info)(
            "sampler-error", text.format(share=formatting.percent(apart))
        )
