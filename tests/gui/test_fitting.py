import pytest

from agloss.analyses.fitting.names import FAMILIES
from agloss.gui.forms.model_editors import MixtureDialog


def build(user, **components):
    dialog = user.dialog(MixtureDialog)
    for name, count in components.items():
        dialog.counts[FAMILIES[name]].setValue(count)
    user.press("OK", dialog)


def test_one_click_ranks_every_family_and_a_mixture_is_built_in_the_form(user):
    user.open_tricky_claims()
    user.menu("fit")
    view = user.page.view
    assert "best of 9 models" in view.answer.text()
    user.click_cell(view.overview, 3, 1)
    assert view.topics.currentText() == view.overview.source.table.text(3, 0)
    user.press("Add a model")
    build(user, exponential=2, poisson=1)
    assert "both a family of counts" in user.dialog(MixtureDialog).error.label.text()
    build(user, poisson=0, normal=1)
    user.menu("run")
    assert user.page.report.options["models"] == ["2 exponential + normal"]


def test_the_classical_total_needs_no_file(user):
    user.menu("compound")
    assert "expected to be 4,000" in user.page.view.answer.text()
    severity = user.page.form.editors["severity"]
    user.click(severity.add)
    user.choose(severity.parts[1].box, "Exponential")
    for part, name, text in ((0, "weight", "0.5"), (1, "weight", "0.4"), (1, "rate", "0.0005")):
        user.fill(severity.parts[part].lines[name], text)
    user.menu("run")
    assert "add up to 0.9" in user.page.error.label.text()
    user.fill(severity.parts[1].lines["weight"], "0.5")
    user.menu("run")
    assert "expected to be 6,000" in user.page.view.answer.text()


@pytest.mark.parametrize("choice", ["Gamma", "A mixture"])
def test_the_loss_model_draws_both_predictions(user, choice):
    user.run_quick_model()
    user.press("Fitted models")
    user.choose(user.page.form.editors["amount_model"].box, choice)
    if choice == "A mixture":
        build(user, gamma=1, exponential=1)
    user.menu("run")
    assert "Without fitted models" in [series.label for series in user.page.report.topics[0].charts[2].series]


def test_the_classical_total_after_a_fit_is_a_years_and_says_so(user):
    user.open_tricky_claims()
    user.menu("fit")
    user.menu("compound")
    assert user.page.report.answer.endswith("That is for the next year.")


def test_what_is_saved_is_what_the_form_shows(user):
    user.menu("compound")
    assert user.page.setup.options == user.page.form.options() and user.page.report


def test_the_quantile_plot_keeps_the_largest_claims(user):
    user.open("amount\n" + "".join(f"{claim**2}\n" for claim in range(1, 2001)))
    user.menu("fit")
    (chart,) = (each for each in user.page.report.topics[0].charts if each.name == "Q–Q")
    assert chart.series[1].y[-10:].tolist() == [claim**2 for claim in range(1991, 2001)]
