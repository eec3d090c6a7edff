import re
from collections import Counter
from datetime import date

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QAbstractButton, QDialogButtonBox, QMenu

from agloss.analyses.studies.catalogue import ANALYSES
from agloss.gui.help.window import HelpWindow
from agloss.gui.translation import speak
from agloss.gui.widgets import Fold
from agloss.project.contents import SavedAnalysis, Setup


@pytest.fixture(params=["es"])
def language(request, qapp):
    speak(qapp, request.param)
    yield
    speak(qapp, "en")


@pytest.fixture
def usuario(language, user):
    return user


def test_numbers_and_dates_are_shown_and_typed_in_spanish(usuario):
    usuario.open("fecha;cuantía\n" + "".join(f"{day}/01/2020;1.2{day},50\n" for day in range(13, 29)))
    cells = usuario.sheet.sheet
    assert [cells.index(0, column).data() for column in (0, 1)] == ["13/01/2020", "1.213,5"]
    usuario.type_in_cell(0, 0, "03/01/2020")
    usuario.menu("sample-chart")
    assert usuario.table.columns[0].text(0) == "2020-01-03" and "Hay 16 siniestros" in usuario.page.report.answer
    page = usuario.window.results.add(SavedAnalysis("x", ANALYSES["fit"], Setup(ANALYSES["fit"].options(), {})))
    usuario.fill(page.form.editors["observed_to"].line, "01/02/2020")
    usuario.fill(page.form.editors["rounding"].line, "0,5")
    assert (page.form.options().observed_to, page.form.options().rounding) == (date(2020, 2, 1), 0.5)


def test_qts_own_buttons_and_the_tutorial_are_in_spanish(usuario):
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
    assert box.buttons()[0].text() == "Aceptar"
    usuario.menu("tutorial")
    manual = usuario.dialog(HelpWindow)
    assert manual.browser.toPlainText().startswith("Un primer análisis")
    manual.browser.anchorClicked.emit(QUrl("../checks.md#events"))
    assert manual.topic == "checks.md#events"


def test_the_choice_of_language_is_remembered_and_confirmed_in_it(user):
    user.menu("language-es")
    assert user.window.preferences.read().language == "es" and "próxima vez" in user.dialog().text()


@pytest.mark.parametrize("language", ["en", "es"], indirect=True)
def test_no_menu_has_one_letter_for_two_items(usuario):
    for menu in (usuario.window.menuBar(), *usuario.window.findChildren(QMenu)):
        letters = Counter(found[1].lower() for each in menu.actions() if (found := re.search(r"&(\w)", each.text())))
        assert [letter for letter, count in letters.items() if count > 1] == [], [
            each.text() for each in menu.actions()
        ]


@pytest.mark.parametrize("language", ["en", "es"], indirect=True)
def test_every_form_fits_its_pane_in_a_small_window(usuario):
    usuario.open_tricky_claims()
    window = usuario.window
    window.resize(800, 600)
    window.tabs.setCurrentWidget(window.results)
    for analysis in ANALYSES.values():
        page = window.results.add(SavedAnalysis(analysis.name, analysis, Setup(analysis.options(), {})))
        page.options_toggle.setChecked(True)
        for fold in page.form.findChildren(Fold):
            fold.heading.setChecked(True)
        usuario.wait()
        pane = page.form.parent().parent()
        cut = [
            each.text()
            for each in page.form.findChildren(QAbstractButton)
            if each.isVisible() and each.width() < each.sizeHint().width()
        ]
        assert (page.form.parent().width() <= pane.width(), cut, window.width()) == (True, [], 800), analysis.name
        window.results.remove(page)


def test_a_long_step_in_progress_does_not_widen_the_window(usuario):
    usuario.run_quick_model()
    usuario.window.resize(800, 600)
    for progress in (usuario.page.progress, usuario.window.progress):
        progress.label.setText("Calculando los intervalos de confianza " * 5)
        progress.show()
    usuario.wait()
    assert usuario.window.width() == 800 and usuario.page.progress.label.width() > 100
