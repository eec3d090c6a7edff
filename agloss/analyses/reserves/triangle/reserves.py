"""What the methods give for one triangle, and the reserve that is selected from them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from agloss.analyses.reserves.triangle.choices import method_weights
from agloss.analyses.reserves.triangle.links import for_sector
from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import (
    BOOTSTRAP,
    CHAIN_LADDER,
    CRUDE,
    LATER_METHODS,
    METHODS,
    SELECTED,
    SETTLEMENT_RATE,
    method_name,
)
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.simulations import Unstable
from agloss.core.arrays import Floats
from agloss.core.reserving.cash_flows import CashFlows, by_pattern, padded_sum
from agloss.core.reserving.mack import RunOff
from agloss.core.reserving.triangle import Estimate, Lacking, Need, increments
from agloss.data.triangles.labels import Labels
from agloss.text.language import N_, Phrase, _
from agloss.text.messages import InputError, Note, info, listed, warning

_NEEDS = {
    Need.OUTSTANDING: N_("case estimates"),
    Need.FINALISED: N_("the claims finalised"),
    Need.CLAIM_COUNTS: N_("the claims reported, or their ultimate number"),
    Need.PREMIUM: N_("premiums"),
    Need.EXPOSURE: N_("exposures"),
    Need.INFLATION: N_("a rate of inflation"),
    Need.LATE_CLAIMS: N_("the late claims, with their mean cost and the others'"),
    Need.EARLIER_YEARS: N_("four yearly origins"),
    Need.KNOWN_CELL: N_("an amount"),
    Need.POSITIVE_CELL: N_("an amount above zero"),
    Need.LINK_RATIO: N_("a link ratio, or a factor of your own"),
    Need.EVEN_STEPS: N_("origins and developments of one length, up to the latest date"),
    Need.MORE_CELLS: N_("a larger triangle"),
    Need.SETTLING_CURVE: N_("incurred amounts that level off"),
    Need.RISING_AMOUNTS: N_("amounts that rise at every development"),
    Need.GROWTH_CURVE: N_("amounts that follow a growth curve"),
    Need.STABLE_BOOTSTRAP: N_("payments that it can resample steadily"),
}


@dataclass(frozen=True)
class Reserves:
    """Of a triangle, or of several sectors' added up."""

    origins: tuple[str, ...]
    paid: Floats
    estimates: dict[str, Estimate]
    lacking: dict[str, Phrase]  # what each of the other methods needs
    lead: str  # the method whose reserve is the answer
    draws: dict[str, Floats]  # of the total
    flows: CashFlows | None  # of the lead's reserve
    run_off: RunOff | None  # of the chain ladder's error, by year
    notes: tuple[Note, ...]
    weights: dict[str, Floats]  # of each method in each origin's selected reserve

    @classmethod
    def of(cls, methods: Methods, *, is_strict: bool = True) -> "Reserves":
        """Unless `is_strict`, a choice for every sector is passed over where it names no origin of this one."""
        options, estimates, lacking, notes = methods.options, {}, {}, []
        for name in wanted_methods(options):
            try:
                estimates[name] = methods.estimate(name)
            except Lacking as lack:
                lacking[name] = _need(lack, methods.labels)
                if isinstance(lack, Unstable):
                    is_relied_on = options.methods or options.in_format == 1
                    notes.append((warning if is_relied_on else info)("bootstrap-unstable", lack.text))
        if not estimates:
            texts = [note.text for note in (*notes, *lacking_notes(lacking, options))]
            if not notes:
                raise InputError("\n".join([_("No method could be run."), *texts]))
            estimates[CHAIN_LADDER] = methods.estimate(CHAIN_LADDER)
        lead = next((name for name in estimates if name not in CRUDE), next(iter(estimates)))
        choices = for_sector(options.selected, options.sector)
        weights = method_weights(choices, methods.labels.origins, lead, is_strict=is_strict)
        chosen = {name: _chosen(methods, name) for name in weights}
        if choices:
            lead = SELECTED
            by_origin = sum(weights[name] * _by_origin(each, name) for name, each in chosen.items())
            estimates = {SELECTED: Estimate.of(np.asarray(by_origin))} | estimates | chosen
        return cls(
            methods.labels.origins,
            methods.gathered.paid,
            estimates,
            lacking,
            lead,
            {name: totals for name, totals in methods.draws.items() if name in estimates},
            _flows(methods, chosen, weights),
            _run_off(methods) if CHAIN_LADDER in estimates else None,
            (*notes, *methods.pattern.notes, *methods.notes),
            weights,
        )

    @property
    def answer(self) -> Estimate:
        return self.estimates[self.lead]

    @property
    def main_methods(self) -> list[str]:
        return [name for name in self.estimates if name not in CRUDE or name == self.lead]


def wanted_methods(options: TriangleOptions) -> list[str]:
    """Format 1 has the range too, though it does not list that method."""
    usual = [name for name in METHODS if is_listed(name, options) or name == SETTLEMENT_RATE]
    return [name for name in options.methods or usual if name != BOOTSTRAP or options.bootstrap]


def is_listed(name: str, options: TriangleOptions) -> bool:
    return options.in_format > 1 or bool(options.methods or options.selected) or name not in LATER_METHODS


def lacking_notes(lacking: dict[str, Phrase], options: TriangleOptions) -> list[Note]:
    """For the methods that were asked for by name. The rest are in a table; format 1 has notes of those too."""
    needs: dict[str, list[str]] = {}
    for name, need in lacking.items():
        if need.key != Need.STABLE_BOOTSTRAP and is_listed(name, options):
            needs.setdefault(need, []).append(name)
    text, notes = _("{methods} could not be run without {need}."), []
    for need_text, names in needs.items():
        is_missed = options.methods or CHAIN_LADDER in names
        if is_missed or options.in_format == 1:
            words = text.format(methods=listed(map(method_name, names)), need=need_text)
            notes.append((warning if is_missed else info)("method-unavailable", words))
    return notes


def _need(lack: Lacking, labels: Labels) -> Phrase:
    text = _(_NEEDS[lack.need])
    if lack.origin is not None or lack.development is not None:
        text = _("{need}, at {place}").format(need=text, place=labels.cell(lack.origin, lack.development))
    return Phrase.of(text, lack.need.value)


def _chosen(methods: Methods, name: str) -> Estimate:
    try:
        return methods.estimate(name)
    except Lacking as lack:
        message = _("{method} is selected, but cannot be run without {need}. Select another.")
        raise InputError(message.format(method=method_name(name), need=_need(lack, methods.labels))) from None


def _by_origin(estimate: Estimate, name: str) -> Floats:
    if estimate.by_origin is None:
        message = _("{method} gives only a total. Select another method for every origin.")
        raise InputError(message.format(method=method_name(name)))
    return estimate.by_origin


def _flows(methods: Methods, chosen: dict[str, Estimate], weights: dict[str, Floats]) -> CashFlows | None:
    completion, years_in_step = methods.gathered.completion, methods.triangle.years_in_step
    if any(each.by_origin is None for each in chosen.values()):
        return None
    with suppress(Lacking):
        amounts = padded_sum([weights[name] @ _payments(methods, name, each) for name, each in chosen.items()])
        if completion:
            return CashFlows.of(np.append(completion.to_come.sum(), amounts), years_in_step, 1 - completion.part)
        return CashFlows.of(amounts, years_in_step)
    return None


def _payments(methods: Methods, name: str, estimate: Estimate) -> Floats:
    """Origins × steps to come: as the method projects them, or else by the selected pattern."""
    triangle, pattern, completion = methods.triangle, methods.pattern, methods.gathered.completion
    reserves = _by_origin(estimate, name) - (completion.to_come if completion else 0)
    if estimate.payments is not None:
        return estimate.payments
    if estimate.projected is None or name.endswith("incurred"):
        return by_pattern(triangle, reserves, pattern.shares, pattern.tail_shares)
    within = np.where(triangle.future, increments(estimate.projected), 0)
    beyond = np.outer(reserves - within.sum(axis=1), pattern.tail_shares)
    return triangle.from_now(np.hstack([within, beyond]))


def _run_off(methods: Methods) -> RunOff:
    """The rest of a part-year counts with the year after it."""
    steps, completion = methods.mack.run_off(), methods.gathered.completion
    years = np.arange(0, len(steps.total), max(round(1 / methods.triangle.years_in_step), 1))
    by_origin, total = np.add.reduceat(steps.by_origin, years), np.add.reduceat(steps.total, years)
    if completion:
        added = completion.added_errors(methods.mack.reserves, methods.triangle) ** 2
        by_origin[0] += added
        total[0] += added.sum()
    return RunOff(by_origin, total)
