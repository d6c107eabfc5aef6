"""Fits and designs, in this process. test_examples.py runs them through the workflow."""

import re

import numpy as np
import pytest

from nanoalloy import NanoalloyError, simulate
from nanoalloy.inverse.design_answer import solve_design
from nanoalloy.inverse.fit_answer import solve_fit
from nanoalloy.inversion import check_inverse
from nanoalloy.study.loading import load_study
from support import COARSE

pytestmark = pytest.mark.filterwarnings("ignore:Defaults from the paper")

OPTICS = {"material": "rioux", "wavelength_nm": {"start": 400, "stop": 750, "step": 5}}
BASE = {"growth": {"ratios": 2}, "optics": OPTICS}
GOLD = {"precursors": {"Ag": {"concentration_mM": 0}}}


@pytest.fixture
def fitted(tmp_path):
    def to_synthetic(truth, model=None, noise=0.003, factor=1, offset=0, **settings):
        table = simulate(truth).spectra[["wavelength_nm", "absorbance_per_cm"]].copy()
        errors = np.random.default_rng(0).normal(offset, noise, len(table))
        table["absorbance_per_cm"] = factor * table["absorbance_per_cm"] + errors
        table.to_csv(tmp_path / "run.csv", index=False)
        block = {"spectra": tmp_path / "run.csv", "starts": 4} | settings
        answer = solve_fit(load_study([], (model or truth) | {"fit": block}))
        return {row.parameter: row for row in answer.parameters.itertuples()}, " ".join(answer.notes)

    return to_synthetic


def test_scale_and_baseline_with_a_longer_path(fitted):
    estimates, notes = fitted(BASE, factor=0.8, offset=0.05, path_cm=2, scale=True, baseline=True, errors="none")
    assert estimates["scale"].low < 0.4 < estimates["scale"].high < 0.41
    assert 0.045 < estimates["baseline"].low < 0.05 < estimates["baseline"].high
    assert "misfits" not in notes


def test_one_noisy_final_spectrum_leaves_a_rival_and_no_rate(fitted):
    free = {"growth.ratio": [0.1, 10], "growth.rate_nm_per_s": [0.1, 5]}
    estimates, notes = fitted(BASE | {"growth": {"ratios": 1.5}}, noise=0.03, free=free)
    assert not estimates["growth.rate_nm_per_s"].identifiable
    assert re.search(r"rival minimum [^:]*: k\(Ag\)/k\(Au\) = 0\.", notes)
    assert notes.count("rival minimum") == 1


def test_size_trades_off_against_damping(fitted):
    truth = (
        BASE | GOLD | {"seeds": {"gold_fraction": 1, "final_radius_nm": 3}, "optics": OPTICS | {"surface_damping": 0.5}}
    )
    estimates, notes = fitted(
        truth, scale=True, free={"seeds.final_radius_nm": [2, 20], "optics.surface_damping": [0, 3]}
    )
    assert not estimates["seeds.final_radius_nm"].identifiable
    assert "strong correlation between the final radius and the surface damping" in notes


def test_a_wrong_model_is_called_so_and_widens_the_interval(fitted):
    free, widths = {"precursors.Ag.concentration_mM": [0.05, 0.2]}, []
    for material in ("rioux", "mcpeak"):
        estimates, notes = fitted(BASE, BASE | {"optics": OPTICS | {"material": material}}, free=free, errors="none")
        (estimate,) = estimates.values()
        widths.append(estimate.high - estimate.low)
        assert ("misfits" in notes) == (material == "mcpeak")
    assert widths[1] > 50 * widths[0]


def test_a_value_at_its_bound_is_reported(fitted):
    estimates, notes = fitted(BASE, free={"growth.ratio": [3, 5]})
    assert "ends at the lower bound of the rate ratio" in notes
    assert not estimates["growth.ratio"].identifiable


@pytest.mark.parametrize(
    ("free", "words"),
    [
        ({"growth.rate": [1, 2]}, "rate_nm_per_s"),
        ({"optics.material": [1, 2]}, "not a number"),
        ({"ratio": [-1, 2]}, "too small"),
    ],
)
def test_bad_free_keys(free, words):
    with pytest.raises(NanoalloyError, match=f"design.free: .*{words}"):
        check_inverse(load_study([], {"design": {"free": free, "target": {"peak_nm": 480}}}), "design")


@pytest.mark.parametrize(
    ("kind", "silver_mM"), [("fwhm_nm", 0.3), ("colour_hex", 0.03), ("spectrum", 0.1), ("composition", 0.1)]
)
def test_a_design_finds_the_recipe_that_made_its_target(tmp_path, kind, silver_mM):
    base = BASE | {"optics": {"material": "rioux", "wavelength_nm": {"start": 300, "stop": 780, "step": 4}}}
    made = simulate(base | {"precursors": {"Ag": {"concentration_mM": silver_mM}}})
    made.spectra[["wavelength_nm", "absorbance_per_cm"]].to_csv(tmp_path / "spectrum", index=False)
    made.profiles[["radius_nm", "gold_fraction"]].to_csv(tmp_path / "composition", index=False)
    target = {kind: made.summary[kind][0] if kind in made.summary else tmp_path / kind}
    found = solve_design(
        load_study([], base | {"design": {"free": {"precursors.Ag.concentration_mM": [0.01, 0.6]}, "target": target}})
    )
    assert found.reached
    assert found.case.precursors.Ag.concentration_mM == pytest.approx(silver_mM, rel=0.03)


def test_an_unreachable_target_gives_the_nearest():
    block = {"free": {"precursors.Ag.concentration_mM": [0, 0.2]}, "target": {"peak_nm": 700}, "starts": 2}
    found = solve_design(load_study([], BASE | {"optics": COARSE, "design": block}))
    assert not found.reached
    assert found.case.precursors.Ag.concentration_mM == 0
    assert found.outcome.peak.wavelength_nm == pytest.approx(517, abs=3)
