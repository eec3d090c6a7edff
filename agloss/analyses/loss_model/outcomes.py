"""Each variable of the prediction with its names, in the order in which a report shows them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from agloss.analyses.loss_model.capital import Capital
from agloss.analyses.loss_model.checks import Examination
from agloss.analyses.loss_model.options import LossModelOptions
from agloss.analyses.loss_model.prediction import Prediction
from agloss.analyses.loss_model.preparation import Prepared
from agloss.analyses.presentation.claims_chart import layer_words
from agloss.analyses.presentation.statistics import Outcome, Statistic
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.engines.variables import AMOUNT, Key, Measure, Variable
from agloss.core.estimation.summary import rescaled
from agloss.data.time.timeline import Timeline
from agloss.text import formatting
from agloss.text.language import _


@dataclass(frozen=True)
class Run:
    """All that a report of the loss model is made from."""

    options: LossModelOptions
    prepared: Prepared
    prediction: Prediction
    examination: Examination
    capital: Capital

    @property
    def has_sectors(self) -> bool:
        return self.prepared.sectors[0].name is not None

    def sector_name(self, key: Key) -> str | None:
        return None if key.sector is None else self.prepared.sectors[key.sector].name

    @property
    def keys(self) -> list[Key]:
        """All sectors together first. Amounts and arrivals are only ever a single sector's."""
        book = self.prediction.book
        keys = [Key(None, variable) for variable in book.variables]
        if not self.has_sectors:
            return [*keys, Key(None, AMOUNT), Key(None, book.sectors[0].basis)]
        for index, sector in enumerate(book.sectors):
            keys += [Key(index, variable) for variable in (*book.variables, AMOUNT, sector.basis)]
        return keys

    def outcomes(self) -> dict[Key, Outcome]:
        summaries, timeline = self.prediction.summaries, self.prepared.timeline
        outcomes = {}
        for key in self.keys:
            summary, interval = summaries[key], self.prediction.intervals.get(key)
            if key.variable.measure is Measure.GAP and timeline.unit and not timeline.numbers_are_years:
                summary = rescaled(summary, timeline.unit.days)
                interval = interval and interval.rescaled(timeline.unit.days)
            if key in self.prediction.exact:
                # The same distribution without the simulation's noise makes the better picture.
                summary = replace(summary, distribution=self.prediction.exact[key].summary.distribution)
            label = variable_label(key.variable, timeline)
            periods, model = (
                self.prepared.sectors[key.sector or 0].count_periods,
                self.prediction.book.sectors[key.sector or 0],
            )
            if key.variable.measure is Measure.UNIT_COUNT and periods and model.has_fitted_frequency:
                label = _("Claims per {unit} (X)").format(unit=periods.period.name)
            outcomes[key] = Outcome(
                sector=self.sector_name(key),
                variable=key.variable,
                label=label,
                title=self._title(key, label),
                axis=_axis_title(key.variable, label),
                summary=summary,
                interval=interval,
                levels=self.prediction.book.levels,
                percentiles=self.options.percentiles,
                confidence=self.options.confidence,
                observed=key in self.prediction.inputs,
                beside_mean=tuple(self._beside_mean(key)),
                beside_percentiles=tuple(self._beside_percentiles(key)),
                noisy=key in self.prediction.simulated and key not in self.prediction.exact,
            )
        return outcomes

    def layer_bounds(self, key: Key) -> str:
        sectors = self.prepared.sectors if key.sector is None else [self.prepared.sectors[key.sector]]
        bounds = {layer_words(sector.data.cuts, key.variable.layer or 1) for sector in sectors}
        return bounds.pop() if len(bounds) == 1 else _("each sector's own cut points")

    def _title(self, key: Key, label: str) -> str:
        parts = [label, self.layer_bounds(key)] if key.variable.layer else [label]
        if self.has_sectors:
            parts.append(self.sector_name(key) or _(ALL_SECTORS))
        return " · ".join(parts)

    def _beside_mean(self, key: Key) -> Iterator[Statistic]:
        if past := self.prediction.past.get(key):
            yield Statistic("history_mean", _("History, as recorded"), past.recorded)
            yield Statistic("history_mean_corrected", _("History, corrected"), past.corrected)
        predictive, book = self.prediction.predictive.get(key), self.prediction.book
        if predictive and key.variable.measure is Measure.LAYER_COST and not key.variable.reaches_top(book.layers):
            yield Statistic("predictive_mean", _("Predictive mean, to price by"), predictive.mean)
        is_mean_simulated = self.prediction.is_simulated and not (predictive and self.prediction.future)
        if is_mean_simulated and (simulated := self.prediction.simulated.get(key)):
            yield Statistic("standard_error", _("Simulation error"), simulated.sd / self.options.periods**0.5)

    def _beside_percentiles(self, key: Key) -> Iterator[Statistic]:
        """Under the adaptive outlook the percentiles are themselves predictive."""
        predictive, levels = self.prediction.predictive.get(key), self.prediction.book.levels
        if predictive and not self.prediction.future:
            for percent in sorted({*self.options.percentiles, 99.5}):
                label = _("Predictive percentile {percent}").format(percent=formatting.exact(percent))
                value = predictive.figures.quantiles[0, levels.column(percent)]
                yield Statistic(f"predictive_p{percent:.10g}", label, float(value))


def _axis_title(variable: Variable, label: str) -> str:
    is_money = variable.measure in (Measure.TOTAL, Measure.LAYER_COST, Measure.AMOUNT)
    return _("{label}, in the file's currency").format(label=label) if is_money else label


def variable_label(variable: Variable, timeline: Timeline) -> str:
    if variable.layer:
        by_layer = {
            Measure.LAYER_COST: _("Layer {number}: its slice of every claim (T)"),
            Measure.TOTAL: _("Band {number}: whole claims of that size (S)"),
            Measure.COUNT: _("Band {number}: number of claims (N)"),
        }
        return by_layer[variable.measure].format(number=variable.layer)
    gap = _("Gap in years (τ)") if timeline.numbers_are_years else _("Gap in days (τ)")
    return {
        Measure.TOTAL: _("Total cost (S)"),
        Measure.COUNT: _("Number of claims (N)"),
        Measure.AMOUNT: _("Claim amount (Y)"),
        Measure.GAP: gap if timeline.unit else _("Gap (τ)"),
        Measure.UNIT_COUNT: _("Claims per {unit} (X)").format(unit=_(timeline.unit.label) if timeline.unit else ""),
    }[variable.measure]
