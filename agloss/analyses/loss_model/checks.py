"""The checks of the model's assumptions, in words, with their remedies."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.options import ModelOptions, OutlookKind
from agloss.analyses.loss_model.preparation import Prepared
from agloss.analyses.presentation.statistics import sector_heading
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.checks.check import Assumption, Check
from agloss.core.checks.examination import FOLLOWED_BY_OUTLOOK, Judged, Verdict, examine
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work
from agloss.data.claims.events import likely_event_column
from agloss.data.time.timeline import moment_text
from agloss.experience.settlement import SELECTED_BY_SETTLEMENT
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, Remedy, quoted, warning
from agloss.text.sectors import for_sectors

_MOST_REMEDIES = 4
_LEAST_SHARED = 0.05
# In percent a year. A trend beyond these is far likelier to be a fault in the file, and is not offered as a remedy.
_CREDIBLE_RATES = {"exposure_growth": (-25, 40), "inflation": (-10, 25)}


@dataclass(frozen=True)
class Words:
    name: str
    failure: str  # a clause
    evidence: str
    remedy: str


WORDS = {
    Assumption.RECENT: Words(
        N_("Recent claims are all there"),
        N_("the latest claims seem to be missing"),
        N_("Since {start} there are only {share} of the usual number, which pulls the prediction down."),
        N_("If claims are still being reported, end the history before then."),
    ),
    Assumption.RATE: Words(
        N_("A steady claim rate"),
        N_("the number of claims has a trend"),
        N_("It changes by about {rate} a year. If that goes on, the next period will differ from this by {change}."),
        N_("Give the growth or an exposure table, start the history later, or use the adaptive outlook."),
    ),
    Assumption.SEASON: Words(
        N_("No seasons"),
        N_("claims follow the seasons"),
        N_("The seasons to predict differ from the history's by about {change}."),
        N_("Predict a whole year from whole years, or give the seasons as a monthly exposure table."),
    ),
    Assumption.DISPERSION: Words(
        N_("The spread of counts"),
        N_("the number of claims varies more than the model allows"),
        N_("From period to period it varies {times} times as much, so the ranges are too narrow."),
        N_("Use the adaptive outlook."),
    ),
    Assumption.AMOUNTS: Words(
        N_("Steady amounts"),
        N_("the size of claims has a trend"),
        N_("Over the history a typical claim's rank moves by {points} points in a hundred."),
        N_("Give the inflation or a price index, or use the adaptive outlook."),
    ),
    Assumption.SECTORS: Words(
        N_("Independent sectors"),
        N_("the sectors have claims together"),
        N_("They share dates far more often than by chance, so the range of their total is too narrow."),
        N_("Say which column names the event."),
    ),
    Assumption.TRUNCATION: Words(
        N_("Amounts independent of deductibles"),
        N_("the size of claims depends on their truncation point"),
        N_("The conditional Kendall's τ is {effect} (z = {z}), so the correction for hidden claims is unsound."),
        N_("Make a sector of each deductible."),
    ),
    Assumption.GAP_SEQUENCE: Words(
        N_("Independent gaps"),
        N_("claims come in spells"),
        N_("Each gap has a rank correlation of {effect} with the one before."),
        N_("Model the arrivals by counts, or use the adaptive outlook."),
    ),
    Assumption.GAP_AND_AMOUNT: Words(
        N_("Amounts independent of gaps"),
        N_("the size of a claim depends on the gap before it"),
        N_("Their rank correlation is {effect}."),
        N_("Model the arrivals by counts, and give the event role if claims come in clusters."),
    ),
    Assumption.AMOUNT_SEQUENCE: Words(
        N_("Independent amounts"),
        N_("large and small claims come in spells"),
        N_("Each amount has a rank correlation of {effect} with the one before."),
        N_("Use the adaptive outlook, or give the event role if claims come in clusters."),
    ),
}
_VERDICT_WORDS = {
    Verdict.HOLDS: N_("no sign against it"),
    Verdict.SMALL: N_("too small to matter"),
    Verdict.ALLOWED_FOR: N_("allowed for"),
    Verdict.FAILS: N_("fails"),
}


def check_code(assumption: Assumption) -> str:
    """Of the warning that it does not hold."""
    return f"check-{assumption}"


class Examination:
    def __init__(self, request: Request[Any, Any], prepared: Prepared, book: LossModel, work: Work) -> None:
        self.prepared, self._roles = prepared, request.roles
        self._options: ModelOptions = request.options
        self.judged = examine(book, prepared.next_start, self._options.seed, work)
        is_allowed_for = request.roles.event or not book.dependence.is_independent
        self._event_column = None if is_allowed_for else likely_event_column(request.table, request.roles)
        failed = [each for each in self.judged if each.verdict is Verdict.FAILS]
        by_assumption = {kind: [each for each in failed if each.check.assumption is kind] for kind in Assumption}
        self._failures = {kind: own for kind, own in by_assumption.items() if own}

    def sector_name(self, judged: Judged) -> str | None:
        return None if judged.sector is None else self.prepared.sectors[judged.sector].name

    def notes(self) -> Iterator[Note]:
        for kind, own in self._failures.items():
            words, names = WORDS[kind], [self.sector_name(each) or _(ALL_SECTORS) for each in own]
            failure = _(words.failure)
            text = f"{failure[0].upper()}{failure[1:]}. {self._evidence(own[0].check)} {_(words.remedy)}"
            is_by_sector = self._roles.sector and kind is not Assumption.SECTORS
            yield warning(check_code(kind), for_sectors(text, names if is_by_sector else []))
        if self._event_column and self._fails(Assumption.SECTORS) and Assumption.SECTORS not in self._failures:
            text = _(
                "{share} of the claims share a value in column {column} with another sector's. "
                "If it names their event, give it that role, or the range of the total is too narrow."
            )
            name, share = self._event_column
            yield warning(
                check_code(Assumption.SECTORS), text.format(share=formatting.percent(share), column=quoted(name))
            )

    def remedies(self) -> tuple[Remedy, ...]:
        if any(note.code == SELECTED_BY_SETTLEMENT for note in self.prepared.notes):
            # Its trends come from how the file was cut, and no rate mends that.
            return ()
        offered: dict[str, Remedy] = {}
        for kind in filter(self._fails, Assumption):
            for remedy in self._remedies(kind, self._failures.get(kind, [])):
                offered.setdefault(remedy.label, replace(remedy, note=check_code(kind)))
        return tuple(offered.values())[:_MOST_REMEDIES]

    def trend_remedies(self, code: str) -> Iterator[Remedy]:
        """For a warning of this code, where the outlook was left to follow a trend and has not kept up."""
        followed = [each for each in self.judged if each.verdict is Verdict.ALLOWED_FOR]
        for kind in (Assumption.RATE, Assumption.AMOUNTS):
            if own := [each for each in followed if each.check.assumption is kind]:
                yield from (replace(remedy, note=code) for remedy in self._remedies(kind, own))

    def table(self) -> Table:
        headings = [
            sector_heading(),
            Heading("check", _("Assumption"), Format.TEXT, {kind.value: _(each.name) for kind, each in WORDS.items()}),
            Heading("p_value", _("p-value"), Format.CHANCE),
            Heading("effect", _("Effect")),
            Heading("verdict", _("Verdict"), Format.TEXT, {key.value: _(text) for key, text in _VERDICT_WORDS.items()}),
        ]
        rows = [
            (self.sector_name(each), each.check.assumption, each.check.p_value, each.check.effect, each.verdict)
            for each in self.judged
        ]
        return Table.of("checks", _("Checks of the model's assumptions"), headings, rows, shown=bool(rows))

    def _fails(self, kind: Assumption) -> bool:
        shares_events = kind is Assumption.SECTORS and self._event_column and self._event_column[1] >= _LEAST_SHARED
        return kind in self._failures or bool(shares_events)

    def _evidence(self, check: Check) -> str:
        is_recent = check.assumption is Assumption.RECENT
        return _(WORDS[check.assumption].evidence).format(
            start=moment_text(self.prepared.timeline.first_day(check.estimate)) if is_recent else "",
            share=formatting.percent(check.effect),
            rate=formatting.change(check.estimate),
            change=formatting.change(check.effect),
            times=formatting.number(check.effect, 2),
            points=formatting.fixed(100 * np.clip(check.effect, -1, 1), 0),
            effect=formatting.fixed(check.effect, 2),
            z=formatting.fixed(check.statistic, 1),
        )

    def _remedies(self, kind: Assumption, own: list[Judged]) -> Iterator[Remedy]:
        timeline = self.prepared.timeline
        if kind is Assumption.RECENT:
            yield self._earlier_end(own)
        elif kind is Assumption.RATE:
            yield from self._rate(own, "exposure_growth", "exposure", _("Allow for growth"))
        elif kind is Assumption.AMOUNTS:
            yield from self._rate(own, "inflation", "price_index", _("Allow for inflation"))
        elif kind is Assumption.SEASON and self.prepared.sectors[0].data.horizon != timeline.year:
            yield Remedy(_("Predict a whole year"), {"options": {"horizon": "1 year"}})
        elif kind is Assumption.SECTORS:
            yield from self._events()
        elif kind is Assumption.TRUNCATION and isinstance(self._roles.truncated_below, str):
            yield Remedy(_("Make a sector of each deductible"), {}, "split-by-deductible")
        elif kind in (Assumption.GAP_SEQUENCE, Assumption.GAP_AND_AMOUNT) and timeline.unit:
            yield Remedy(_("Model the arrivals by counts"), self._changes(own, lambda each: {"arrivals": "counts"}))
        if kind in FOLLOWED_BY_OUTLOOK and self._options.outlook is OutlookKind.STATIONARY:
            yield Remedy(_("Use the adaptive outlook"), {"options": {"outlook": OutlookKind.ADAPTIVE.value}})

    def _changes(self, failures: list[Judged], options_for: Callable[[Judged], dict[str, Any]]) -> dict[str, Any]:
        """For all sectors if they fail together; else for those that fail."""
        if self.sector_name(failures[0]) is None:
            return {"options": options_for(failures[0])}
        return {"sectors": {self.sector_name(each): options_for(each) for each in failures}}

    def _earlier_end(self, failures: list[Judged]) -> Remedy:
        timeline = self.prepared.timeline
        changes = self._changes(failures, lambda each: {"observed_to": timeline.day_before(each.check.estimate)})
        # The period to predict stays where it was.
        changes["options"] = changes.get("options", {}) | {"predict_from": timeline.first_day(self.prepared.next_start)}
        end = timeline.day_before(failures[0].check.estimate)
        return Remedy(_("End the history on {day}").format(day=moment_text(end)), changes)

    def _rate(self, failures: list[Judged], key: str, table_key: str, label: str) -> Iterator[Remedy]:
        """On top of any rate that was given. Nothing can be put on top of a table."""

        def percent(judged: Judged) -> float:
            options = self._options if judged.sector is None else self.prepared.sectors[judged.sector].options
            given = np.nan if getattr(options, table_key) else getattr(options, key) or 0
            return float(np.round(100 * ((1 + given / 100) * (1 + judged.check.estimate) - 1), 1))

        usable = [each for each in failures if _CREDIBLE_RATES[key][0] <= percent(each) <= _CREDIBLE_RATES[key][1]]
        if usable:
            if len(usable) == 1 or self.sector_name(usable[0]) is None:
                label = _("{remedy} of {rate}% a year").format(remedy=label, rate=formatting.exact(percent(usable[0])))
            yield Remedy(label, self._changes(usable, lambda each: {key: percent(each)}))

    def _events(self) -> Iterator[Remedy]:
        if self._event_column:
            label = _("Take {column} as the event").format(column=quoted(self._event_column[0], 24))
            yield Remedy(label, {"data": {"event": self._event_column[0]}})
        elif self._roles.time and (self.prepared.timeline.year or 0) > 300:
            yield Remedy(_("Take each date as one event"), {"data": {"event": self._roles.time}})
