"""From a loss run to a reserve and a price, in the window."""

import pandas as pd
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from agloss.text.resources import example_study
from tests.gui.test_decisions import settle
from tests.support import simulated_claims

LOSS_RUN = example_study("open-claims").with_name("simulated_loss_run.csv")


def latest_valuation():
    return pd.read_csv(LOSS_RUN).query("`Valuation date` == '2025-12-31'").to_csv(index=False, lineterminator="\n")


def past_years(user):
    return user.page.report.history.table.rows[:-1]


def test_a_loss_run_is_developed_with_no_settings_and_gives_its_triangles_in_a_click(user):
    user.open(LOSS_RUN)
    user.press("Run the loss model")
    assert "as at 2025-12-31 · 1,636 rows" in user.page.view.basis.text()
    _year, _claims, recorded, as_if = past_years(user)[-1]
    assert as_if > 2 * recorded and "open-claims" not in {note.code for note in user.page.report.notes}
    user.menu("triangle")
    shown = [table.view.source.table.name for table in user.page.view.tables if table.isVisible()]
    assert {"triangle", "incurred", "counts"} <= set(shown)
    user.menu("open-claims")
    assert user.page.view.answer.text().startswith("On 2025-12-31, about ")


def test_one_valuation_asks_for_factors_which_can_be_pasted(user):
    user.open(latest_valuation())
    user.press("Run the loss model")
    user.press("Give development factors")
    editor = user.page.form.editors["development_factors"]
    assert editor.isVisible()
    QGuiApplication.clipboard().setText("2.5\r\n1.4\r\n1.1\r\n")
    editor.line.paste()
    user.menu("run")
    assert [as_if / recorded for _year, _claims, recorded, as_if in past_years(user)[-3:]] == pytest.approx(
        [1.1, 1.4, 2.5], rel=1e-3
    )


def test_factors_are_taken_from_a_triangle_in_the_project(user):
    user.open(LOSS_RUN)
    user.menu("triangle")
    factors = user.page.report.factors_to_ultimate
    user.menu("burning-cost")
    editor = user.page.form.editors["development_factors"]
    user.page.form.point_out("development_factors")
    user.press("Triangle…", editor)
    menu = user.dialog(QMenu)
    menu.actions()[0].trigger()
    menu.close()
    settle(user)
    assert editor.value() == factors and len(factors) == 8
    latest = user.page.report.tables[0].records()[-1]
    assert latest["as_if"] == pytest.approx(factors[0] * latest["recorded"])


def test_repeated_claim_numbers_are_asked_about(user):
    user.open(
        "Claim no,date,amount\n"
        + "".join(f"{row // 2},{2020 + row // 10}-03-0{1 + row // 2 % 5},100\n" for row in range(40))
    )
    user.press("Payments", user.window.sheet.question)
    user.press("Run the loss model")
    assert sum(claims for _year, claims, _recorded, _as_if in past_years(user)) == 20


def test_a_remedy_with_no_warning_stands_beside_its_note(user):
    claims = simulated_claims(300).sort_values("date").assign(status=["Closed"] * 299 + ["Open"])
    claims["report date"] = claims.date + pd.to_timedelta(claims.index % 20, "D")
    user.open(
        claims.assign(outstanding=claims.amount.where(claims.status == "Open", 0)).to_csv(
            index=False, lineterminator="\n"
        )
    )
    user.menu("open-claims")
    bar = user.page.view.verdict
    assert (bar.mood, bar.isVisible(), bar.more.isVisible()) == ("info", True, False)
    assert "open claims" in bar.label.text()
