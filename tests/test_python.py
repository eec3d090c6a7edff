"""agloss from Python: DataFrames in and out."""

from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest

import agloss
from tests.support import simulated_claims, study_of


@pytest.mark.parametrize("way", ["text", "typed", "indexed", "zoned"])
def test_a_dataframe_gives_what_its_file_does(tmp_path, way):
    claims = simulated_claims(200, sector=np.resize(["a", "b"], 200))
    study = study_of(tmp_path, claims, periods=1000)
    frame = pd.read_csv(tmp_path / "claims.csv", dtype=str) if way == "text" else agloss.read(tmp_path / "claims.csv")
    if way == "indexed":
        frame = frame.astype({"sector": "category", "amount": "Float64"}).set_index("date")
    elif way == "zoned":
        frame["date"] = frame.date.dt.tz_localize("Asia/Tokyo")
    before, expected = frame.copy(), agloss.run(study).to_dict()["tables"]
    assert agloss.run(study, claims=frame).to_dict()["tables"] == expected
    del study["data"]["file"]
    assert agloss.run(study, claims=frame).to_dict()["tables"] == expected and frame.equals(before)


def test_faulty_claims_get_a_message(tmp_path):
    study, frame = study_of(tmp_path, simulated_claims()), simulated_claims()
    frame.loc[2, "amount"] = np.inf
    with pytest.raises(agloss.InputError, match="not a number: row 3"):
        agloss.run(study, claims=frame)
    with pytest.raises(agloss.InputError, match="must be a pandas DataFrame"):
        agloss.run(study, claims="claims.csv")


def test_read_keeps_what_does_not_fit_and_guesses_nothing_in_doubt(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text(
        "Claims\n\nfecha;importe;ramo\n01/02/2020;1.200,5;a\n03/04/2020;2,5;\n05/04/2020;ver nota;b\n07/04/2020;3;b\n"
    )
    with pytest.raises(agloss.InputError, match="ambiguous"):
        agloss.read(path)
    frame = agloss.read(path, date_order="dmy")
    assert list(frame.importe) == [1200.5, 2.5, "ver nota", 3] and frame.fecha[0] == pd.Timestamp("2020-02-01")
    assert frame.ramo.isna().tolist() == [False, True, False, False] and frame.attrs["notes"]
    with pytest.raises(agloss.InputError, match="Did you mean “decimal”"):
        agloss.read(path, decimals=",")


def test_an_infinite_figure_is_inf_and_null_in_json():
    options = {"frequency": {"family": "poisson", "mean": 2}, "severity": {"family": "lomax", "shape": 1.5, "scale": 1}}
    result = agloss.run({"analysis": "compound", "options": options | {"methods": ["fft"]}})
    values = result.table("statistics").value
    assert np.isinf(values).any() and "statistics" in result.tables
    assert [row["value"] is None for row in result.to_dict()["tables"]["statistics"]] == list(~np.isfinite(values))


def test_a_result_shows_itself_with_the_users_text_as_text(tmp_path):
    result = agloss.run(study_of(tmp_path, simulated_claims(200, sector=np.resize(["<i>a", "b"], 200)), periods=1000))
    assert (
        "&lt;i&gt;a" in result._repr_html_() and "<i>" not in result._repr_html_() and "<table>" in result._repr_html_()
    )
    assert "expected to cost" in repr(result) and agloss.__version__ == version("agloss")
