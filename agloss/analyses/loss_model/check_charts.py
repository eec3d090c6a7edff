"""What each check looked at, against where it should lie if its assumption held."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.report import Topic
from agloss.analyses.loss_model.checks import WORDS, Examination
from agloss.analyses.presentation.time_axis import time_axis
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.arrays import Floats
from agloss.core.checks.check import Assumption, Check
from agloss.core.checks.examination import Verdict
from agloss.data.time.timeline import Timeline
from agloss.text.language import N_, _


@dataclass(frozen=True)
class _Look:
    name: str
    x_title: str = ""  # or else time
    shows_ranks: bool = False


_LOOKS = {
    Assumption.RATE: _Look(N_("Rate")),
    Assumption.DISPERSION: _Look(N_("Spread")),
    Assumption.RECENT: _Look(N_("Latest")),
    Assumption.SEASON: _Look(N_("Seasons")),
    Assumption.AMOUNTS: _Look(N_("Amounts"), shows_ranks=True),
    Assumption.SECTORS: _Look(N_("Shared dates"), N_("Units of time between two sectors' claims")),
    Assumption.TRUNCATION: _Look(N_("Truncation"), N_("Truncation point"), True),
    Assumption.GAP_SEQUENCE: _Look(N_("Gaps"), N_("Rank of the gap before"), True),
    Assumption.GAP_AND_AMOUNT: _Look(N_("Gap, amount"), N_("Rank of the gap before the claim"), True),
    Assumption.AMOUNT_SEQUENCE: _Look(N_("Sequence"), N_("Rank of the amount before"), True),
}
_ALWAYS_DRAWN = (Assumption.RATE, Assumption.AMOUNTS)
_Z = 1.96


def check_topics(examination: Examination) -> tuple[list[Topic], list[Chart]]:
    """A topic for each sector, with its trends and whatever else showed a sign; and the first chart of each failure."""
    topics = []
    failures: dict[Assumption, Chart] = {}
    for sector in dict.fromkeys(each.sector for each in examination.judged):
        own = [each for each in examination.judged if each.sector == sector]
        name = examination.sector_name(own[0])
        place = [name or _(ALL_SECTORS)] if examination.prepared.sectors[0].name else []
        charts = []
        for judged in sorted(own, key=lambda each: each.verdict is not Verdict.FAILS):
            kind = judged.check.assumption
            if kind in _ALWAYS_DRAWN or judged.verdict is not Verdict.HOLDS:
                title = " · ".join([_(WORDS[kind].name), *place])
                charts.append(_chart(judged.check, title, examination.prepared.timeline))
                if judged.verdict is Verdict.FAILS:
                    failures.setdefault(kind, charts[-1])
        if charts:
            topics.append(Topic(" · ".join([_("Checks of the history"), *place]), tuple(charts)))
    if Assumption.RATE in failures:
        # It would be the same chart.
        failures.pop(Assumption.DISPERSION, None)
    return topics, list(failures.values())


def _chart(check: Check, title: str, timeline: Timeline) -> Chart:
    look, profile = _LOOKS[check.assumption], check.profile
    x, x_axis = _across(check, look, timeline)
    low, high = np.maximum(profile.expected - _Z * profile.spread, 0), profile.expected + _Z * profile.spread
    series = (
        Series(_("95% would lie here, if it held"), Style.BAND, np.append(x, x[::-1]), np.append(low, high[::-1])),
        Series(_("Expected"), Style.DASHES, x, profile.expected, Tone.NEUTRAL),
        Series(_("Seen"), Style.POINTS, x, profile.seen, Tone.SECOND),
    )
    if look.shows_ranks:
        y = Axis(_("Mean rank"), Scale.PERCENT)
    else:
        y = Axis(_("Pairs of claims") if check.assumption is Assumption.SECTORS else _("Number of claims"))
    return Chart(_(look.name), title, x_axis, y, series, remark=" ".join(_remarks(check, look)))


def _across(check: Check, look: _Look, timeline: Timeline) -> tuple[Floats, Axis]:
    x = check.profile.x
    if not look.x_title:
        return time_axis(timeline, x)
    if check.assumption is Assumption.TRUNCATION:
        return x, Axis(_(look.x_title), logarithmic=bool(x.min() > 0 and x.max() > 15 * x.min()))
    return x, Axis(_(look.x_title), Scale.PERCENT if look.shows_ranks else Scale.NUMBER)


def _remarks(check: Check, look: _Look) -> Iterator[str]:
    if look.shows_ranks:
        yield _("A rank of 50% is a middling one.")
    if check.assumption is Assumption.SEASON:
        yield _("Each point adds up that part of every year.")
