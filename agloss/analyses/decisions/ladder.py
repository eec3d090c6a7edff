"""A ladder of deductibles, each with its total cost of risk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.evaluation import Evaluator, Side
from agloss.analyses.decisions.options import Terms
from agloss.analyses.decisions.proposals import amounts_passed, round_amount, truncation_point
from agloss.analyses.decisions.tables import NO_INSURANCE
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.core.insurance.covers import Cover
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_RUNGS, _HALF_WIDTH = 7, 0.38


@dataclass(frozen=True)
class Rung:
    deductible: float | None  # None for going without insurance
    premium: float
    retained: float
    rare: float  # the retained cost once in 200
    capital_cost: float

    @classmethod
    def of(cls, deductible: float | None, premium: float, retained: Side, cost_of_capital: float) -> "Rung":
        rare = retained.percentile(99.5)
        return cls(deductible, premium, retained.mean, rare, cost_of_capital / 100 * max(rare - retained.mean, 0))

    @property
    def cost_of_risk(self) -> float:
        return self.premium + self.retained + self.capital_cost

    @property
    def name(self) -> str:
        return _(NO_INSURANCE) if self.deductible is None else formatting.exact(self.deductible)


@dataclass(frozen=True)
class Ladder:
    """Without the cost of the capital, the highest deductible would always be the cheapest."""

    rungs: tuple[Rung, ...]  # rising, and then going without
    is_quoted: bool
    covers: tuple[Cover, ...]

    @classmethod
    def of(
        cls, case: Case, deductibles: Sequence[float], quotes: Sequence[float] | None, limit: float | None, work: Work
    ) -> "Ladder":
        if quotes and len(quotes) != len(deductibles):
            message = _(
                "There are {quotes} premiums for {deductibles} deductibles. Give one for each, in the same order."
            )
            raise InputError(message.format(quotes=len(quotes), deductibles=len(deductibles)))
        if len(set(deductibles)) < len(deductibles):
            raise InputError(_("A deductible is listed twice. Remove one."))
        quoted = dict(zip(deductibles, quotes or (), strict=False))
        pairs = [(deductible, quoted.get(deductible)) for deductible in sorted(deductibles)]
        entries = [Terms(str(place), None, deductible, limit, quote) for place, (deductible, quote) in enumerate(pairs)]
        evaluation, rate = (
            next(Evaluator.of(case.with_options(bootstrap=0), entries, work).stages(work)),
            case.options.cost_of_capital,
        )
        rungs = [
            Rung.of(deductible, costs.premiums.expected_value if quote is None else quote, costs.retained, rate)
            for (deductible, quote), costs in zip(pairs, evaluation.costs, strict=True)
        ]
        covers = tuple(costs.programme.covers[0] for costs in evaluation.costs)
        return cls((*rungs, Rung.of(None, 0.0, evaluation.total, rate)), bool(quotes), covers)

    @property
    def cheapest(self) -> Rung | None:
        """None if every cost is infinite."""
        return min(
            (each for each in self.rungs if np.isfinite(each.cost_of_risk)),
            key=lambda each: each.cost_of_risk,
            default=None,
        )

    @property
    def nearly_as_cheap(self) -> Rung | None:
        """The lowest that costs under 1% more and is a tenth safer. On so flat a ladder chance picks the cheapest."""
        best = self.cheapest
        if best is None:
            return None
        close = (each for each in self.rungs if each.cost_of_risk < 1.01 * best.cost_of_risk)
        return next((each for each in close if each.rare < 0.9 * best.rare), None)

    @property
    def cheapest_insured(self) -> float:
        return min(self.rungs[:-1], key=lambda each: each.cost_of_risk).deductible or 0.0

    def table(self, loading: float, cost_of_capital: float) -> Table:
        headings = [
            Heading("deductible", _("Deductible"), Format.EXACT, {None: _(NO_INSURANCE)}),
            Heading("premium", _("Premium")),
            Heading("retained", _("Retained,\nexpected")),
            Heading("retained_p99.5", _("Retained,\n1 in 200")),
            Heading("capital_cost", _("Cost of\ncapital")),
            Heading("cost_of_risk", _("Total cost\nof risk")),
            Heading("cheapest", _("Cheapest"), Format.TEXT, {True: "✓", False: ""}),
        ]
        cheapest = self.cheapest
        rows = [
            (
                each.deductible,
                each.premium,
                each.retained,
                each.rare,
                each.capital_cost,
                each.cost_of_risk,
                each is cheapest,
            )
            for each in self.rungs
        ]
        remark = _(
            "The total is the premium, the retained cost, and {rate}% of the capital for a 1-in-200 period."
        ).format(rate=formatting.exact(cost_of_capital))
        if not self.is_quoted:
            text = _("With no quotes, a premium is taken as the insurer's expected cost plus {loading}%.")
            remark += " " + text.format(loading=formatting.exact(loading))
        table = Table.of("ladder", _("The ladder of deductibles"), headings, rows, shown=False, remark=remark)
        return table.with_row_marked(self.rungs.index(cheapest)) if cheapest else table

    def chart(self) -> Chart | None:
        rungs = [each for each in self.rungs if np.isfinite(each.cost_of_risk)]
        if not rungs:
            return None
        x, below, series = np.arange(len(rungs), dtype=float), np.zeros(len(rungs)), []
        for label, parts, tone in (
            (_("Retained"), [each.retained for each in rungs], Tone.MAIN),
            (_("Premium"), [each.premium for each in rungs], Tone.SECOND),
            (_("Cost of capital"), [each.capital_cost for each in rungs], Tone.THIRD),
        ):
            tips = tuple(
                f"{each.name} · {label}: {formatting.number(part)}" for each, part in zip(rungs, parts, strict=True)
            )
            series.append(
                Series(
                    label,
                    Style.BLOCKS,
                    x - _HALF_WIDTH,
                    below + parts,
                    tone,
                    x_end=x + _HALF_WIDTH,
                    y_end=below,
                    tips=tips,
                )
            )
            below = below + parts
        names = Axis(_("Deductible on each claim"), categories=tuple(each.name for each in rungs))
        y = Axis(_("Cost in the period"), limits=(0, 1.08 * below.max() or 1))
        return Chart(_("Ladder"), _("Total cost of risk"), names, y, tuple(series))


def proposed_rungs(book: LossModel) -> list[float]:
    """From a usual claim to about the largest in twenty periods."""
    least, most = amounts_passed(book, [book.expected_claims / 2, min(0.05, book.expected_claims / 100)])
    least = max(least, truncation_point(book)) or most / 100 or 1.0
    amounts = map(round_amount, np.geomspace(least, max(most, least), _RUNGS))
    return sorted({max(each, truncation_point(book)) for each in amounts})
