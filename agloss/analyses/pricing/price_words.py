"""What the price of a layer says: its answer, its terms and its notes."""

from collections.abc import Iterator, Sequence

import numpy as np

from agloss.analyses.decisions.options import Basis, Expenses
from agloss.analyses.loss_model.unused import Void
from agloss.analyses.pricing.blend import METHOD_WORDS, Method
from agloss.analyses.pricing.options import LayerPriceOptions, Principle
from agloss.analyses.pricing.priced import PricedLayer
from agloss.text.formatting import exact, number, percent
from agloss.text.language import _, ngettext
from agloss.text.messages import Note, info, listed, quoted, warning

_DIGITS = 3
# Two views that each have this weight, and differ by this factor, are worth a warning.
_WEIGHTY, _FAR_APART = 0.15, 2.0
_LOADING_KEYS = dict(zip(Principle, ("loading", "sd_loading", "cost_of_capital"), strict=True))


def answer(tower: Sequence[PricedLayer]) -> str:
    name = tower[0].layer.name if len(tower) == 1 else _("The tower")
    premium, line = sum(each.price.premium for each in tower), sum(each.line for each in tower)
    text = _("{layer}: a premium of {premium}, a rate on line of {rate}")
    if not premium:
        text = _("{layer} cannot be priced, since nothing reaches it")
    elif np.isinf(premium):
        text = _("{layer} has no finite price under so heavy a tail")
    elif np.isnan(line):
        text = _("{layer}: a premium of {premium}")
    return text.format(
        layer=name[0].upper() + name[1:], premium=number(premium, _DIGITS), rate=percent(premium / line, _DIGITS)
    )


def figures(tower: Sequence[PricedLayer], period: str) -> str:
    loss = sum(each.cost.expected_loss for each in tower)
    parts = [
        _("Expected loss {loss}").format(loss=number(loss, _DIGITS)),
        _("chance of attaching {chance}").format(chance=percent(tower[0].cost.chance_attached)),
    ]
    if not np.isnan(exhausted := tower[-1].cost.chance_exhausted):
        parts.append(_("of exhausting {chance}").format(chance=percent(exhausted)))
    return " · ".join([*parts, period])


def terms(tower: Sequence[PricedLayer], options: LayerPriceOptions, expenses: float) -> str:
    layers = listed((each.layer.name for each in tower), most=len(tower))
    text = _("{layers} on each event") if options.basis is Basis.EVENT else _("{layers} on each claim")
    parts = [text.format(layers=layers), *_further_terms(options, expenses)]
    text = _("Terms: {terms}.") if len(tower) == 1 else _("Terms, alike for each layer: {terms}.")
    loading = {
        Principle.EXPECTED_VALUE: _("{rate}% of the expected loss"),
        Principle.STANDARD_DEVIATION: _("{rate}% of the standard deviation"),
        Principle.COST_OF_CAPITAL: _("{rate}% of the capital for a 1-in-200 period"),
    }[options.principle].format(rate=exact(getattr(options, _LOADING_KEYS[options.principle])))
    pricing = _(
        "The premium adds a loading of {loading}, and allows {brokerage}% for brokerage and {expenses}% for expenses."
    )
    pricing = pricing.format(loading=loading, brokerage=exact(options.brokerage), expenses=exact(options.expense_ratio))
    return f"{text.format(terms='; '.join(parts))} {pricing}"


def _further_terms(options: LayerPriceOptions, expenses: float) -> Iterator[str]:
    if options.sector:
        yield _("sector {name}").format(name=quoted(options.sector))
    if options.reinstatements:
        text = ngettext("{count} reinstatement at {rate}%", "{count} reinstatements at {rate}%", options.reinstatements)
        rate = 100 if options.reinstatement_premium is None else options.reinstatement_premium
        yield text.format(count=options.reinstatements, rate=exact(rate))
    elif options.reinstatements == 0:
        yield _("no reinstatement")
    elif not options.aggregate_limit:
        yield _("free reinstatements without limit")
    if options.aggregate_deductible:
        yield _("an aggregate deductible of {amount}").format(amount=exact(options.aggregate_deductible))
    if options.aggregate_limit:
        yield _("an aggregate limit of {amount}").format(amount=exact(options.aggregate_limit))
    if options.share is not None:
        yield _("a share of {share}").format(share=percent(options.share, 6))
    if expenses:
        text = _("claim expenses of {share} in addition")
        if options.expenses is Expenses.INSIDE:
            text = _("claim expenses of {share} inside the limit")
        yield text.format(share=percent(expenses, _DIGITS))


def detail(priced: PricedLayer, options: LayerPriceOptions) -> Iterator[str]:
    """Of a single layer."""
    ceded, price = priced.modelled.ceded, priced.price
    if price.with_reinstatements > price.premium * (1 + 1e-9):
        text = _("Reinstatements are expected to bring in {amount} on top of the premium at the start.")
        yield text.format(amount=number(price.with_reinstatements - price.premium, _DIGITS))
    if ceded.bounds and ceded.bounds[1] > ceded.bounds[0]:
        text = _("With {confidence}% confidence the model's expected loss is {lower} to {upper}.")
        lower, upper = (number(each, _DIGITS) for each in ceded.bounds)
        yield text.format(confidence=exact(options.confidence), lower=lower, upper=upper)
    rare = ceded.percentile(99.5)
    if rare > ceded.priced_mean:
        text = _("Once in 200 the layer would pay {rare}, which takes capital of {capital} beyond its expected loss.")
        yield text.format(rare=number(rare, _DIGITS), capital=number(rare - ceded.priced_mean, _DIGITS))


def layer_notes(tower: Sequence[PricedLayer]) -> Iterator[Note]:
    if unreached := [quoted(each.layer.name) for each in tower if not each.cost.expected_loss]:
        text = _("No method finds any loss in {layers}. Check its unit; or give a risk profile or a severity.")
        yield warning("layer-unreached", text.format(layers=listed(unreached)))
    on_model = [each for each in tower if each.cost.expected_loss and each.weights.get(Method.EXPOSURE, 0) < 0.5]
    if unseen := [quoted(each.layer.name) for each in on_model if each.past and not each.past.claims.any()]:
        text = _("No past claim reaches {layers}, so the price there rests on the model's tail alone.")
        yield warning("no-claims-in-layer", text.format(layers=listed(unseen)))
    for priced in tower:
        weighty = sorted(
            (priced.views[key].expected_loss, key) for key, own in priced.weights.items() if own >= _WEIGHTY
        )
        if weighty and weighty[-1][0] > _FAR_APART * weighty[0][0]:
            text = _("For {layer} the methods are far apart: {lower} gives {least}, and {higher} {most}.")
            (least, lower), (most, higher) = weighty[0], weighty[-1]
            names = {"lower": quoted(_(METHOD_WORDS[lower])), "higher": quoted(_(METHOD_WORDS[higher]))}
            amounts = {"least": number(least, _DIGITS), "most": number(most, _DIGITS)}
            yield warning("methods-differ", text.format(layer=priced.layer.name, **names, **amounts))
            break
    text = _(
        "A weight that is not given follows the claims that the layer could expect in the history. The burning cost "
        "has less where they are few, or where the book has moved; exposure rating has more where they are few."
    )
    if len(tower[0].weights) > 1:
        yield info("blend", text)


def price_voids(options: LayerPriceOptions) -> Iterator[Void]:
    others = tuple(key for principle, key in _LOADING_KEYS.items() if principle is not options.principle)
    yield Void(others, _("Another loading applies (principle)."))
    yield Void(("layers",), _("The layer is given by its attachment point and limit."), is_of_the_model=False)
    if options.basis is Basis.EVENT:
        yield Void(("profile",), _("Exposure curves are of single risks, and say nothing of events."))
    if options.profile is None:
        yield Void(("sum_insured",), _("They apply to a risk profile. Give one."))
