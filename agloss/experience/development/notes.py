"""What is said of claims that are not finished, whether or not they could be developed."""

from collections.abc import Iterator

import numpy as np

from agloss.core.arrays import ratio
from agloss.data.claims.loss_runs.run import Form
from agloss.data.time.closing import day_text
from agloss.experience.development.book import Book
from agloss.experience.development.development import Development
from agloss.experience.development.grid import YEAR, Years
from agloss.experience.development.steps import SeenSteps
from agloss.experience.development.typed import by_year
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, info, listed, warning

OPEN_CLAIMS, REPORTING_CHANGED = "open-claims", "reporting-changed"
# With less than this of the cost open, development cannot move an answer much; nor can a smaller tail.
_MATERIAL, _MATERIAL_TAIL = 0.05, 0.03
_FEW_STEPS = 100
_YEARS_NAMED = 5


def face_value_note(book: Book) -> Note | None:
    """Where open claims are not developed."""
    if book.is_open is None or not book.is_open.any():
        return None
    years, amounts = Years.of(book.occurred, 1), book.claims.payments
    open_cost, cost = years.totals(amounts * book.is_open), years.totals(amounts)
    shares = [
        f"{name}: {formatting.percent(share)}"
        for name, share in zip(years.names[::-1], ratio(open_cost, cost)[::-1], strict=True)
        if share > 0
    ]
    share = float(ratio(open_cost.sum(keepdims=True), cost.sum())[0])
    text = _("{share} of the cost is in open claims ({years}). They count at face value, though most such claims grow.")
    text = text.format(share=formatting.percent(share), years=listed(shares, _YEARS_NAMED) or _("no amount"))
    is_material = max(share, ratio(open_cost[-3:].sum(keepdims=True), cost[-3:].sum())[0] / 2) >= _MATERIAL
    return (warning if is_material else info)(OPEN_CLAIMS, text)


def developing_remedy(book: Book, *, is_off: bool) -> Remedy:
    if book.shows_development and is_off:
        return Remedy(_("Develop them"), {"options": {"development": "auto"}}, note=OPEN_CLAIMS)
    return Remedy(_("Give development factors"), {}, note=OPEN_CLAIMS, asks_for="development_factors")


def development_notes(development: Development) -> Iterator[Note]:
    groups, choices = development.groups.values(), development.choices
    patterns = [group.run_off.group.pattern for group in groups if group.run_off]
    if choices.has_factors:
        yield from _factor_notes(development)
    if development.steps and any(patterns):
        yield from _step_notes(development, development.steps)
    elif patterns and (note := face_value_note(development.book)):
        yield note
    if choices.tail_factor and not any(patterns):
        text = _("Not used: the tail factor (development_tail). It applies where valuations show how claims develop.")
        yield warning("option-unused", text)
    if any(group.run_off and group.unreported for group in groups):
        yield from _late_notes(development)


def _factor_notes(development: Development) -> Iterator[Note]:
    years, choices = development.years, development.choices
    text = _("Each year's total was brought to ultimate by its factor, on its open and unreported claims: {factors}.")
    factors = choices.factors or next(iter(choices.sector_factors.values()))
    own = zip(years.names[::-1], by_year(factors, len(years))[::-1][: len(factors)], strict=False)
    named = [f"{name}: {formatting.exact(round(factor, 4))}" for name, factor in own]
    text = text.format(factors=listed(named, 12)) + " " + _("The ranges leave out any doubt about those factors.")
    yield info("developed", text)
    if len(factors) > 1 and factors[-1] > max(factors[0], 1.1):
        text = _("The development factors rise with age. Give the youngest year's first.")
        yield warning("factors-rise", text)


def _step_notes(development: Development, steps: SeenSteps) -> Iterator[Note]:
    book = development.book
    recorded, ultimate = book.claims.payments.sum(), development.expected.sum()
    text = _(
        "As at {date}, open claims were developed by {count} past steps of {months} months, each of a claim of like "
        "age and size. That changes the cost of the known claims by {change}."
    )
    figures = {"count": formatting.exact(len(steps.of_open)), "months": formatting.number(12 * steps.length / YEAR, 2)}
    change = formatting.change(ultimate / recorded - 1 if recorded else 0)
    yield info("developed", text.format(date=day_text(book.date), change=change, **figures))
    if len(steps.of_open) < _FEW_STEPS and (book.is_open is None or book.is_open.any()):
        text = _(
            "Only {count} steps of open claims were seen, so they were developed by little more than mean factors. "
            "Compare the factors of a larger book."
        )
        yield warning("few-steps", text.format(count=len(steps.of_open)))
    if book.outstanding is not None and not book.outstanding.any() and (book.is_open is None or book.is_open.any()):
        text = _(
            "The file has payments but no reserves. Claims that take as long as its history to be paid are then out "
            "of sight, so on a slow book the figures are too low."
        )
        yield (warning if _is_slow(development) else info)("payments-only", text)
    elif book.is_open is None:
        yield info("status-unknown", _("The file does not say which claims are open, so any claim may still move."))
    yield from _tail_notes(development, steps)
    covered = sum(end - start for start, end in steps.spans)
    if book.run and book.run.form is Form.VALUATIONS and book.date - book.run.valuations[0] - covered > steps.length:
        text = _("Some valuations are not {months} months from the next, so the steps between them were not used.")
        yield info("uneven-valuations", text.format(**figures))


def _is_slow(development: Development) -> bool:
    """Whether much of the cost is still to come in the older half of the history."""
    known, older = development.years.totals(development.book.claims.payments), slice(len(development.years) // 2)
    ultimate = development.years.totals(development.expected) + development.unreported_costs()
    return bool(ultimate[older].sum() > (1 + _MATERIAL_TAIL) * known[older].sum())


def _tail_notes(development: Development, steps: SeenSteps) -> Iterator[Note]:
    run_offs = [each.run_off for each in development.groups.values() if each.run_off and each.run_off.group.pattern]
    largest = max(run_offs, key=lambda each: abs(each.in_tail))
    pattern, share = largest.group.pattern, sum(each.in_tail for each in run_offs) / (development.expected.sum() or 1)
    if pattern is None or not largest.in_tail:
        return
    text = _(
        "No step was seen beyond {years} years from a report. Claims still open then get a tail factor of {factor}, "
        "which adds {share} to the cost."
    )
    years, factor = formatting.number(pattern.ages * steps.length / YEAR, 2), formatting.fixed(pattern.tail_factor, 3)
    text = text.format(years=years, factor=factor, share=formatting.change(share))
    if abs(share) > _MATERIAL_TAIL and development.choices.tail_factor is None:
        yield warning("development-tail", text + " " + _("It rests on the oldest steps alone: give one, if you can."))
    else:
        yield info("development-tail", text)


def _late_notes(development: Development) -> Iterator[Note]:
    book, grid = development.book, development.grid
    models = [group.unreported for group in development.groups.values() if group.run_off and group.unreported]
    missing = sum(each.expected_claims.sum() for each in models)
    if missing > 1e-4 * len(book):
        text = _(
            "About {count} claims were still unreported on {date}. They were allowed for, and add {change} to the cost."
        )
        change = formatting.percent(development.unreported_costs().sum() / (development.expected.sum() or np.inf))
        text = text.format(
            count=formatting.number(round(missing) if missing > 10 else missing, 3),
            date=day_text(book.date),
            change=change,
        )
        if any(each.costs_by_delay > 0.5 for each in models):
            text += " " + _("Late claims are of another size, and so the recent amounts were completed too.")
        yield info("counts-completed", text)
    for model in [each for each in models if each.reports.latest < len(grid)][:1]:
        text = _("The speed of reporting has changed, so it was measured on the claims since {date}.")
        yield info(REPORTING_CHANGED, text.format(date=day_text(grid.of_reports[model.reports.latest])))
    longest = max(models, key=lambda each: len(each.ages))
    if len(grid) > 2 and longest.shares[int(0.7 * (len(grid) - 1))] < 0.95:
        text = _("The longest delays are nearly as long as the history, so there may be longer ones, which it lacks.")
        yield warning("delays-beyond-history", text)
