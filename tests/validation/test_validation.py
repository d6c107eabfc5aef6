"""The defaults against measured sols, their calibration, and the target `validation`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import optics
from nanoalloy import simulate
from nanoalloy.model.peak_error import MODELS, PRESET
from nanoalloy.study.optical import PRESETS
from nanoalloy.study.recipe import FINAL_SPREAD, default_rate_spread
from nanoalloy.validation import FIGURES, TABLES, output
from nanoalloy.validation.calibration import Constants, calibrate, each_left_out
from nanoalloy.validation.growth import calibrate_final_spread, compared_recipes, measured_spreads, spread_misses
from nanoalloy.validation.misses import compared, mean_misses, peak_errors, peaks_of
from nanoalloy.validation.sols import ReferenceSol, measured_sols
from support import ROOT, nanoalloy, write_study

SOLS, SPREADS = measured_sols(), measured_spreads()
COLLOID, OF_FORMAT_1 = MODELS[PRESET], MODELS["preset colloid of format 1"]
AT_MOST = pd.Series(
    {
        "peak, gold": 4,
        "peak, silver": 9,
        "peak, alloys": 8,
        "half-width": 15,
        "peak extinction": 20,
        "peak, small gold": 4,
    }
)


@pytest.fixture(scope="module")
def comparison():
    return compared(SOLS, COLLOID)


def page(name):
    return (ROOT / name).read_text("utf-8")


def test_the_preset_is_what_the_calibration_gives():
    assert calibrate(SOLS).as_optics() == PRESETS["colloid"]


def test_the_preset_meets_its_targets_and_the_manual_has_its_misses(comparison):
    misses = mean_misses(comparison).set_index("figure")
    assert list(misses["values"][AT_MOST.index]) == [4, 8, 2, 10, 8, 8]
    assert (misses["mean_miss"][AT_MOST.index] <= AT_MOST).all()
    for row in misses.itertuples():
        assert f"| {row.values} | {row.mean_miss:.1f} {row.unit} | {row.worst_miss:.0f} {row.unit} |" in page(
            "docs/methods/validation.md"
        )
    for row in peak_errors(comparison).itertuples():
        line = f"{row.particles} | ± {row.peak_error_nm:.0f} nm | {row.peaks} | {row.sources} |"
        assert line in page("docs/colloids.md").lower()


def test_screening_mends_small_gold_and_leaves_the_other_sols_no_worse(comparison):
    tables = compared(SOLS, OF_FORMAT_1), comparison
    before, after = (mean_misses(table).set_index("figure")["mean_miss"] for table in tables)
    assert before["peak, small gold"] > 7 > 3 > after["peak, small gold"]
    others = ["peak, gold", "peak, silver", "peak, other gold", "peak, other alloys", "silver band of silver on gold"]
    assert (after[others] <= before[others] + 1e-9).all()
    of_all_before, of_all_after = (
        peaks_of(table).query("figure != 'peak, small gold'")["miss"].abs().mean() for table in tables
    )
    assert of_all_after < of_all_before
    peaks_nm = [
        ReferenceSol("", 1.0, size_nm, 0, {}).predicted(COLLOID)["dipole_peak_nm"] for size_nm in (3, 5, 10, 20)
    ]
    assert peaks_nm == sorted(peaks_nm)


@pytest.mark.parametrize("sweep", [{}, {"optics.preset": ["colloid"]}, {"optics.medium": ["water"]}])
def test_the_preset_of_format_1_has_no_screening(sweep):
    """The peak is that of the last release."""
    study = {"particle": {"core": {"diameter_nm": 5}}, "optics": {"preset": "colloid"}, "sweep": sweep}
    results = simulate(study)
    assert results.summary["dipole_peak_nm"][0] == pytest.approx(525.31508, abs=1e-5)
    assert simulate(results.study).summary.equals(results.summary)
    assert simulate(study | {"format": 2}).summary["dipole_peak_nm"][0] < 517


def test_ideal_spheres_are_about_half_as_wide_as_the_sols():
    widths = compared(SOLS[:12], MODELS["mcpeak"]).query("figure == 'half-width'").groupby("metal")["miss"].mean()
    assert dict(widths) == pytest.approx({"gold": -42, "silver": -49}, abs=1.5)


@pytest.mark.parametrize(
    ("light", "diameter_nm", "within_nm"),
    [
        *((OF_FORMAT_1, diameter_nm, 4) for diameter_nm in (35, 50, 65, 80, 100)),
        *((COLLOID, diameter_nm, 4) for diameter_nm in (25, 35, 50, 65, 80)),
        (COLLOID, 100, 5),  # with surface screening, the miss there is 4.6 nm
    ],
)
def test_gold_peaks_follow_a_curve_that_the_preset_was_not_tuned_on(light, diameter_nm, within_nm):
    """Haiss et al., Anal. Chem. 79, 4215 (2007), fitted to their own citrate sols."""
    peak_nm = ReferenceSol("", 1.0, diameter_nm, 0.08 * diameter_nm, {}).predicted(light)["dipole_peak_nm"]
    assert peak_nm == pytest.approx(512 + 6.53 * np.exp(0.0216 * diameter_nm), abs=within_nm)


def test_a_prediction_is_what_a_study_of_that_sol_gives():
    core = {"diameter_nm": 105 / np.hypot(1, 4 / 105), "gold_fraction": 0}
    results = simulate({"format": 2, "particle": {"core": core, "spread": 0.03808, "number_per_mL": 6.022e11}})  # 1 nM
    summary, predicted = results.summary.iloc[0], ReferenceSol("", 0.0, 105, 4, {}).predicted(COLLOID)
    assert (2 * summary["mean_radius_nm"], 2 * summary["sd_radius_nm"]) == pytest.approx((105, 4), rel=1e-3)
    dipole = results.bands[results.bands["shape"] == "peak"].iloc[-1]
    expected = [
        *summary[["dipole_peak_nm", "half_width_nm"]],
        dipole["extinction_nm2"],
        1e9 * dipole["absorbance_per_cm"],
    ]
    assert list(predicted.values())[:4] == pytest.approx(expected, rel=2e-3)


def test_a_sol_that_is_left_out_has_no_say():
    truth = Constants(0.3, 0.1, 0.0)
    made_up = [ReferenceSol("", gold, 30, 0, {}, tuned="damping and screening") for gold in (0.0, 0.5, 1.0)]
    sols = [replace(sol, measured=dict(list(sol.predicted(truth.as_optics()).items())[:3])) for sol in made_up]
    sols[1].measured["half_width_nm"] *= 1.5
    assert [constants == truth for _, constants in each_left_out(sols)] == [False, True, False]


@pytest.mark.slow
def test_the_default_spread_of_rates_is_what_the_calibration_gives():
    assert calibrate_final_spread(SPREADS) == FINAL_SPREAD
    assert [default_rate_spread(exponent) for exponent in (-1, 0, 1, 2)] == [0.18, 0.09, 0, 0]


@pytest.mark.parametrize("exponent", [-8, -1, 0, 0.75])
def test_the_default_meets_the_measured_spreads_as_the_closed_form_says(exponent):
    """Each particle ends with d = (d₀^(1 − n) + κ·advance)^(1/(1 − n))."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    shares, power = np.outer(weights, weights) / weights.sum() ** 2, 1 - exponent

    def spread(seed_nm, seed_sd_nm, mean_nm):
        variance = np.log1p((seed_sd_nm / seed_nm) ** 2)
        seeds = seed_nm / mean_nm * np.exp(np.sqrt(variance) * nodes[:, None] - variance / 2)

        def sizes(advance):
            return (seeds**power + advance * np.exp(default_rate_spread(exponent) * nodes)) ** (1 / power)

        advance = brentq(lambda advance: (shares * sizes(advance)).sum() - 1, 0, 2)
        return np.sqrt((shares * (sizes(advance) - 1) ** 2).sum())

    expected = [spread(*row) for row in SPREADS[["seed_diameter_nm", "seed_sd_nm", "diameter_nm"]].to_numpy()]
    misses = spread_misses(SPREADS, exponent, FINAL_SPREAD)
    assert misses.tolist() == pytest.approx(100 * (expected - SPREADS["sd_nm"] / SPREADS["diameter_nm"]), abs=0.02)
    assert misses.abs().mean() <= 3


def test_the_recipes_give_their_mass_balance():
    """That is for particles of one size. With a spread, the mean diameter is about 1 % less."""
    assert compared_recipes()["predicted_diameter_nm"].tolist() == pytest.approx([28.9, 56.2, 43.4, 18.3], rel=0.012)


def test_every_source_has_its_credit():
    used = {sol.source for sol in SOLS} | set(SPREADS["source"]) | set(compared_recipes()["source"])
    assert used == set(pd.read_csv(optics.DATA_FOLDER / "sources.csv")["source"])


@pytest.mark.slow
def test_the_tables_say_what_was_tuned_and_what_is_second_hand(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "measured_sols", lambda: [SOLS[i] for i in (0, 2, 4, 6, 22, 32, -1)])
    monkeypatch.setattr(output, "measured_spreads", lambda: SPREADS[:2])
    folder = tmp_path / "validation"
    output.write_validation(folder)
    names = {f"{name}.csv" for name in TABLES} | {f"{name}.{kind}" for name in FIGURES for kind in ("png", "pdf")}
    assert {path.name for path in folder.iterdir()} == names
    rows = pd.read_csv(folder / "predictions.csv")
    tuned = rows[rows["tuned_on_these"]].groupby("model")["source"].agg(set)
    assert tuned[PRESET] == {"tsvetkova", "nist", "evanoff", "peg"}
    assert tuned["preset colloid of format 1"] == {"tsvetkova", "nist", "evanoff"}
    assert not {"mcpeak", "rioux", output.LEFT_OUT} & set(tuned.index)
    assert set(rows["source"][~rows["second_hand"]]) == {"tsvetkova", "peg"}


@pytest.mark.slow
def test_the_target_holds_the_defaults_to_their_figures_even_on_sols_left_out(tmp_path):
    nanoalloy(tmp_path, "run", write_study(tmp_path), "validation")
    folder = tmp_path / "results" / "validation"
    misses = pd.read_csv(folder / "misses.csv", index_col=["model", "figure"])
    assert (misses.loc[output.LEFT_OUT, "mean_miss"][AT_MOST.index] <= AT_MOST).all()
    spreads = pd.read_csv(folder / "spreads.csv")
    assert (spreads["left_out_percent"] - spreads["measured_percent"]).abs().mean() <= 3
    assert "tuned on" in (tmp_path / "results" / "report.html").read_text("utf-8")
