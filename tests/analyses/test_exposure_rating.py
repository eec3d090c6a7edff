import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

import agloss
from agloss import InputError
from agloss.analyses.pricing.tower import Layer, TowerField, parse_tower
from agloss.cli import main
from agloss.core.insurance.covers import Cover
from agloss.core.insurance.exposure_curves import ExposureCurve, RiskBand, exposure_cost
from tests.support import Outcome, practice_entry, reference_file, run

BANDS = [{"sum_insured": 400, "premium": 90}, {"sum_insured": 3000, "premium": 50}]


def rate(data=None, **options):
    study = {"format": 2, "analysis": "exposure-rating", "options": {"tower": "1000 xs 200"} | options}
    return Outcome(study | ({"data": data} if data else {}))


def damages(curve, size, rng):
    """By inverting Bernegger's distribution function."""
    b, g, above = curve.b, curve.g, np.maximum(rng.random(size), 1 / curve.g)
    return np.where(above > 1 / g, 1 - np.log(((1 - b) / above - 1 + g * b) / (g - 1)) / np.log(b), 1)


def test_swiss_res_curves():
    for c, known in practice_entry("mbbefd")["computed"]["curves"].items():
        curve = ExposureCurve.swiss_re(float(c))
        assert [curve.b, curve.g] == pytest.approx([known["b"], known["g"]], rel=1e-5)
        assert curve.below(np.array([0.1, 0.2, 0.5, 0.8])) == pytest.approx(known["G_at_10_20_50_80pct"], abs=1e-6)


@pytest.mark.parametrize(("b", "g"), [(1, 10), (0.1, 10), (5, 1), (3.7, 30), (1e-6, 5e3), (40, 2)])
def test_a_curve_is_the_limited_mean_of_its_own_distribution(b, g):
    curve = ExposureCurve(b, g)
    limited = [integrate.quad(lambda x: curve.reaching(np.array(x)), 0, top)[0] for top in (0.3, 1)]
    assert [curve.below(np.array(0.3)) * curve.mean, curve.mean] == pytest.approx(limited, rel=1e-6)
    assert curve.reaching(np.array(1.0)) == pytest.approx(1 / g)


def test_the_swiss_re_profile():
    known, index, path = practice_entry("mbbefd")["computed"], 457 / 550, reference_file("swiss_re_risk_profile.csv")
    layer = {"tower": None, "deductible": 1500 * index, "limit": 3500 * index, "loss_ratio": 55}
    for found in (rate(profile=path, **layer), rate({"file": path}, **layer)):
        assert found.tables["layers"][0]["expected_loss"] == pytest.approx(
            known["layer_loss_by_G_top_minus_G_bottom"], abs=0.1
        )
        band = next(row for row in found.tables["bands"] if row["sum_insured"] == 3500)
        assert band["ceded_share"] == pytest.approx(0.2, abs=0.01)
    vignette = RiskBand(3500, 1, ExposureCurve.swiss_re(4)).ceded_share(1500 * index, np.inf)
    assert vignette == pytest.approx(known["ceded_share_band_4000"], abs=1e-4)


def test_terms_on_the_aggregate_against_a_direct_simulation():
    curve, rng, periods = ExposureCurve.swiss_re(3), np.random.default_rng(1), 400_000
    counts = rng.poisson(900 / (1000 * curve.mean), periods)
    parts = np.clip(1000 * damages(curve, counts.sum(), rng) - 200, 0, 300)
    paid = np.clip(np.bincount(np.repeat(np.arange(periods), counts), parts, periods) - 50, 0, 600)
    cover = Cover(frozenset(), 200, 300, 50, share=0.5, reinstatements=1, reinstatement_rate=1)
    cost = exposure_cost([RiskBand(1000, 900, curve)], cover)
    direct = [paid.mean() / 2, 1 + np.minimum(paid, 300).mean() / 300, np.mean(paid > 0), np.mean(paid == 600)]
    assert list(vars(cost).values()) == pytest.approx(direct, rel=0.012)


def test_a_curve_comes_back_through_deductibles_and_total_losses(tmp_path):
    rng, truth = np.random.default_rng(2), ExposureCurve.swiss_re(2.5)
    sums = rng.choice([1e5, 4e5, 2e6], 30_000)
    claims = pd.DataFrame({"amount": sums * damages(truth, len(sums), rng), "insured": sums}).query("amount > 2000")
    found = run(tmp_path, claims, analysis="exposure-rating", data={"truncated_below": 2000}, sum_insured="insured")
    (row,) = found.tables["curve"]
    assert row["c"] == pytest.approx(2.5, abs=0.03) and row["mean"] == pytest.approx(truth.mean, rel=0.03)
    assert [row["b"], row["g"]] == pytest.approx([truth.b, truth.g], rel=0.1)


@pytest.mark.parametrize(
    "text",
    [
        "Sum insured,Premium\n400,90\n3000,50\n",
        'Band,No. of risks,Total sum insured,Premium,Rate\n"0 - 1,000",10,4000,90,2\n"1,001 - 5,000",2,6000,50,1\n',
        "From,To,Risks,Sum Insured,GWP\n0,1000,10,4000,90\n1000,5000,2,6000,50\nTotal,,12,10000,140\n",
        "Desde;Hasta;Prima;Siniestralidad\n0;800;90,0;60%\n800;5200;50,0;60%\n",
        "lower,upper,avg TIV,premium,loss ratio\n0,1000,400,90,60\n1000,,3000,50,60\n",
    ],
)
def test_profiles_as_they_come(text, tmp_path):
    (tmp_path / "profile.csv").write_text(text, encoding="utf-8")
    assert rate(profile=tmp_path / "profile.csv").tables["layers"] == rate(profile=BANDS).tables["layers"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"profile": [{"upper": 500, "premium": 1}, {"upper": 300, "premium": 1}]}, "band 2: It lies below 500"),
        ({"profile": [{"lower": 9, "upper": 5, "premium": 1}]}, "ends below its start"),
        ({"profile": [{"upper": 500, "sum_insured": 9000, "premium": 1}]}, "not their total"),
        ({"profile": [{"sum_insured": 5}]}, "no premium"),
        ({"profile": [{"premium": 5}]}, "no size"),
        ({"profile": BANDS, "loss_ratio": 0.6}, "in percent"),
        ({"profile": BANDS, "curve_b": 2}, "both its b and its g"),
        ({"profile": BANDS, "limit": 5}, "given twice"),
        ({"tower": "20 xs 10; 20 xs 25"}, "“20 xs 25” starts inside “20 xs 10”"),
        ({"tower": "0 xs 10"}, "cannot pay anything"),
        ({"tower": "20 to 10"}, "is not a layer"),
        ({}, "Paste a risk profile"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(agloss.InputError, match=words):
        rate(**options)


def test_a_layer_above_every_risk_and_an_option_with_no_effect_are_named():
    assert "layer-above-profile" in rate(profile=BANDS, tower="1m xs 1m").warnings
    assert "(curve_c)" in rate(profile=BANDS, curve_c=2, curve_b=3, curve_g=9).notes["option-unused"]


@pytest.mark.parametrize(
    ("text", "decimal", "layers"),
    [
        ("20 xs 10", ".", [(10, 20)]),
        ("30xs30, 20 XS 10", ".", [(10, 20), (30, 30)]),
        ("$1.5m x/s $500k + unlimited xs 2M", ".", [(5e5, 1.5e6), (2e6, None)]),
        ("2,000,000 excess of 1,000,000", ".", [(1e6, 2e6)]),
        ("1,5 millones en exceso de 500.000", ",", [(5e5, 1.5e6)]),
        ("EUR 5m x 0", ".", [(0, 5e6)]),
    ],
)
def test_layers_as_the_market_writes_them(text, decimal, layers):
    assert parse_tower(text, decimal) == tuple(Layer(*each) for each in layers)


@given(st.floats(0, 1e30), st.none() | st.floats(1e-30, 1e30))
def test_a_layer_is_read_back_as_it_is_written(deductible, limit):
    tower, field = (Layer(float(f"{deductible:.40f}"), limit),), TowerField()
    assert field.parse(field.dump(tower)) == tower


def test_a_faulty_band_in_a_file_is_named_with_no_advice_to_skip_it(tmp_path):
    (tmp_path / "profile.csv").write_text("sum insured,premium\n100,5\nabout 200,5\n300,5\n400,5\n")
    with pytest.raises(InputError, match=r"row 3 .*Correct it.$"):
        rate(profile=tmp_path / "profile.csv")


def test_a_profile_run_by_itself_is_not_questioned_as_if_it_were_claims(tmp_path, capsys):
    (tmp_path / "profile.csv").write_text("max_mpl,gross_premium\n150,33\n250,14\nlots,6\n400,3\n")
    assert main(["run", str(tmp_path / "profile.csv")]) == 2
    message = capsys.readouterr().err
    assert "“max_mpl”" in message and "row 4" in message and "forecast" not in message
