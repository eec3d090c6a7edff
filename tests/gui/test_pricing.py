import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QFileDialog

from agloss.analyses.decisions import case
from agloss.gui.forms.distribution_editor import DistributionDialog
from agloss.gui.forms.profile_editor import ProfileDialog
from agloss.gui.forms.sector_grid import SectorGrid
from tests.gui.test_decisions import settle
from tests.support import reference_file, simulated_claims, small_study, study_of


def table(user, name):
    return pd.DataFrame(next(each for each in user.page.report.tables if each.name == name).records())


def click_menu(user, title, item):
    """Two clicks."""
    bar = user.window.menuBar()
    top = next(each for each in bar.actions() if each.text().replace("&", "") == title)
    user.qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.actionGeometry(top).center())
    menu = QApplication.activePopupWidget()
    action = next(each for each in menu.actions() if each.text().replace("&", "") == item)
    user.qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    user.wait()


def test_a_layer_is_priced_from_the_danish_file_in_five_clicks(user, monkeypatch):
    """Two to ask for a file, one to choose it, and two to ask for a price. The layer's line then has the focus."""
    path = reference_file("danish_fire.csv")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *arguments: (str(path), ""))
    click_menu(user, "File", "Open…")
    click_menu(user, "Analysis", "Price a layer")
    assert user.window.focusWidget() is user.page.form.editors["tower"].line
    monkeypatch.setattr(case, "fit_book", None)  # a change of terms must not fit again
    user.qtbot.keyClicks(user.window.focusWidget(), "20 xs 10")
    user.qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
    user.qtbot.keyClicks(user.window.focusWidget(), "1")
    settle(user)

    view, prices = user.page.view, table(user, "prices").set_index("method")
    assert view.answer.text().startswith("20 xs 10: a premium of 28.") and "rate on line of 14" in view.answer.text()
    assert "1 reinstatement at 100%" in view.detail.text()
    assert prices.expected_loss["burning-cost"] == pytest.approx(37.1, abs=0.05)
    assert view.key_table.visibleRegion().boundingRect().height() == view.key_table.height()
    assert view.key_table.natural_width() <= view.key_table.width()


def test_a_pasted_profile_adds_a_view_whose_weight_can_be_changed(user):
    user.open_study(small_study(user.folder, "layer-price"))
    form = user.page.form
    user.click(form.folds["Exposure rating"].heading)
    user.click(form.editors["profile"].button)
    dialog = user.dialog(ProfileDialog)
    QGuiApplication.clipboard().setText("Premium\tRisks\tUp to\n90,000\t400\t20,000\n50,000\t30\t10,000\n")
    user.press("Paste", dialog)
    user.press("OK", dialog)
    assert dialog.error.label.text().startswith("In band 2: It lies below 20,000")
    dialog.grid.item(1, 1).setText("100,000")
    user.press("OK", dialog)
    user.click(form.folds["The blend"].heading)
    user.fill(form.editors["exposure_weight"].line, "100")
    settle(user)
    prices = table(user, "prices").set_index("method")
    assert list(table(user, "bands").sum_insured) == [10_000, 60_000]
    assert prices.premium["selected"] == prices.premium["exposure"] > 0


def test_with_no_file_the_assumptions_are_in_view_and_priced(user):
    user.menu("layer-price")
    editors = user.page.form.editors
    assert editors["frequency"].isVisible() and editors["severity"].isVisible()
    user.fill(editors["tower"].line, "1k xs 2k")
    settle(user)
    # Four claims of a gamma with shape 2 and scale 500, whose mean excess over 500 t is 500 (2 + t) exp(−t).
    assert table(user, "prices").expected_loss[0] == pytest.approx(2000 * (6 * np.exp(-4) - 8 * np.exp(-6)), rel=1e-4)
    user.fill(editors["tower"].line, "1k to 2k")
    user.qtbot.waitUntil(user.page.error.isVisible)
    assert user.page.error.label.text().startswith("Layer: “1k to 2k” is not a layer")


def test_a_sector_gets_a_severity_of_its_own(user):
    user.open_study(small_study(user.folder, "programmes"))
    user.click(user.page.sector_button)
    grid = user.dialog(SectorGrid)
    user.click_cell(grid.view, [key for key, _spec in grid.model.options].index("severity"), 0)
    user.click(grid.view.indexWidget(grid.view.currentIndex()).button)
    dialog = user.dialog(DistributionDialog)
    user.choose(dialog.editor.source, "Typed")
    user.press("OK", dialog)
    user.press("OK", grid)
    settle(user)
    assert any("as typed: gamma (shape 2; scale 500" in note.text for note in user.page.report.notes)


def test_a_forecast_leads_to_the_price_of_its_layers(user):
    user.open_study(study_of(user.folder, simulated_claims(), layers=[2000, 5000], inflation=3))
    user.press("Price a layer", user.page.view)
    assert (
        user.page.view.answer.text().startswith("3,000 xs 2,000: a premium") and user.page.setup.options.inflation == 3
    )


def test_a_fitted_distribution_leads_to_a_new_loss_model_with_the_last_ones_options(user):
    user.open_study(study_of(user.folder, simulated_claims(), layers=[2000], tail="gpd", tail_threshold=3000))
    first = user.page
    user.menu("fit")
    user.choose(user.page.view.topics, "Weibull")
    user.press("Use in the loss model", user.page.view)
    options = user.page.setup.options
    assert (options.amount_model, options.layers) == ("weibull", (2000,)) and first.setup.options.tail == "gpd"
    assert list(table(user, "models").model.unique()) == ["weibull"] and len(user.window.results.pages) == 3
    assert "option-unused" not in {note.code for note in user.page.report.warnings}


def test_a_dragged_threshold_leads_to_the_loss_models_tail(user):
    user.open_study(study_of(user.folder, simulated_claims(), analysis="extreme-claims", bootstrap=0))
    user.page.view.chart.dragged.emit("threshold", 4321.0)
    settle(user)
    user.press("Use in the loss model", user.page.view)
    assert list(table(user, "tails").threshold) == [4321]


def test_a_risk_profile_opened_by_itself_is_rated_by_the_sheets_button(user):
    user.open("Sum insured,Premium\n1000,50\n5000,80\n20000,40\n")
    user.click(user.window.sheet.run_button)
    assert user.page.analysis.name == "exposure-rating" and "expected loss" in user.page.report.answer
