"""Fits over several flasks, and the studies that fits and designs write."""

import shutil

import numpy as np
import pandas as pd
import pytest

from examples.vials.make_synthetic import FOLDER, TRUTH, synthetic_spectra
from nanoalloy import NanoalloyError, design, fit, load, simulate
from nanoalloy.inverse.fit_answer import solve_fit
from nanoalloy.inversion import check_inverse, write_fit
from nanoalloy.simulation import prepared
from support import nanoalloy

SHELL, DIAMETER = "particle.shells.0.thickness_nm", "particle.core.diameter_nm"
PARTICLE = {
    "format": 2,
    "particle": {"core": {"diameter_nm": 50}, "shells": [{"thickness_nm": 1, "gold_fraction": 0}], "metal_mM": 0.1},
    "optics": {"wavelength_nm": {"start": 340, "stop": 750, "step": 10}},
}


@pytest.fixture(scope="module")
def vials():
    """Shells of 2, 4 and 6 nm on 40 nm of gold."""
    spectra = simulate(PARTICLE | {"sweep": {SHELL: [2, 4, 6], DIAMETER: [40]}}).spectra
    return spectra.pivot(index="wavelength_nm", columns=SHELL, values="absorbance_per_cm").set_axis(list("ABC"), axis=1)


@pytest.fixture
def study_of(tmp_path, vials):
    def study(entries, recipes=""):
        vials.to_csv(tmp_path / "vials.csv")
        (tmp_path / "map.csv").write_text(recipes, "utf-8")
        files = {"file": tmp_path / "vials.csv"} | ({"recipes": tmp_path / "map.csv"} if recipes else {})
        return PARTICLE | {
            "fit": {"spectra": [files | entry for entry in entries], "free": {DIAMETER: [10, 90]}, "starts": 1}
        }

    return study


def test_flasks_by_with_and_by_a_table_give_one_answer(study_of):
    key = "particle.shells.0.thickness"
    by_hand = fit(study_of([{"column": name, "with": {key: f"{2 + 2 * i} nm"}} for i, name in enumerate("ABC")]))
    by_table = fit(study_of([{}], f"Name;{SHELL}\nc;6,0\nA;2,0\nB;4,0\n"))
    for found in (by_hand, by_table):
        assert found["value"][0] == pytest.approx(40, rel=1e-3)
        assert found.attrs["flasks"] == {"name": ["A", "B", "C"], SHELL: [2, 4, 6]}


def test_the_written_study_gives_each_flask_again(study_of, tmp_path):
    entries = [
        {"column": "A", "with": {SHELL: 2}},
        {"column": "B", "with": {SHELL: 4, "optics.medium": "ethanol"}},
        {"column": "C"},
    ]
    study = study_of(entries)
    answer = solve_fit(prepared(study | {"fit": study["fit"] | {"errors": "none"}}))
    write_fit(tmp_path / "draft", tmp_path / "fit", answer)
    (tmp_path / "draft").rename(tmp_path / "fit")
    for results in (simulate(tmp_path / "fit" / "study.yaml"), load(tmp_path / "fit" / "found")):
        assert list(results.summary[SHELL]) == [2, 4, 1]
        assert results.spectra["absorbance_per_cm"].to_numpy() == pytest.approx(answer.spectra["model"], abs=1e-6)


def test_samples_and_rows_without_a_partner_are_named(study_of):
    found = fit(study_of([{}], f"name,{SHELL}\nA,2\nB,4\nD,8\n"))
    assert set(found.attrs["spectra"]["spectrum"]) == {"A", "B"}
    assert [note[:12] for note in found.attrs["notes"][-2:]] == ["C: left out ", "D: in the ta"]


@pytest.mark.parametrize(
    ("entry", "recipes", "words"),
    [
        ({}, "", "several samples.*`recipes`"),
        (
            {"column": "A", "with": {DIAMETER: 30}},
            "",
            "fit.spectra.0: with: particle.core.diameter_nm is also in fit.free",
        ),
        ({"column": "A", "with": {"particle.shels.0.thickness_nm": 3}}, "", "with: .*Did you mean shells"),
        ({"column": "A", "with": {SHELL: [1, 2]}}, "", "needs one number"),
        ({"column": "A", "with": {SHELL: -1}}, "", "with: .*too small"),
        ({"column": "A", "with": {"optics.tolerance": 1e-3}}, "", "the same for all flasks"),
        ({}, f"{SHELL}\n2\n4\n", "map.csv: has no column `name`"),
        ({}, f"name,{SHELL}\nA,2\na,4\n", "two rows are named 'a'"),
        ({}, f"name,{SHELL}\nX,2\nY,4\n", "no row has the name of a sample"),
        ({"with": {SHELL: 1}}, f"name,{SHELL}\nA,2\nB,4\n", "both a column and a key of `with`"),
        ({"interval_s": 5}, f"name,{SHELL}\nA,2\n", "interval_s makes the samples one series"),
    ],
)
def test_unclear_flasks_are_refused(study_of, entry, recipes, words):
    with pytest.raises(NanoalloyError, match=words):
        check_inverse(prepared(study_of([entry], recipes)), "fit")


@pytest.mark.filterwarnings("ignore:Defaults from the paper")
@pytest.mark.parametrize(
    "recipe",
    [
        {"growth": {"ratios": 2}},
        {"format": 2, "seeds": {"final_diameter": "14 nm"}, "precursors": {"Au": {"concentration": "0.1 mM"}}},
    ],
    ids=["format 1", "format 2"],
)
def test_a_designed_study_gives_its_outcome_again(recipe):
    block = {"free": {"precursors.Ag.concentration": ["10 µM", "0.2 mM"]}, "target": {"peak": "480 nm"}, "starts": 1}
    found = design(recipe | {"design": block})
    again = simulate(found.attrs["study"]).spectra["absorbance_per_cm"]
    assert found.attrs["reached"]
    assert list(again) == pytest.approx(found.attrs["outcome"]["absorbance_per_cm"], abs=1e-9)


@pytest.mark.slow
def test_the_example_goes_from_vials_to_a_dosing_sheet(tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "vials", ignore=shutil.ignore_patterns("results"))
    assert pd.read_csv(folder / "vials.csv").to_numpy() == pytest.approx(synthetic_spectra(0).to_numpy(), abs=2e-4)
    nanoalloy(folder, "fit", "study.yaml")
    found = pd.read_csv(folder / "results/fit/parameters.csv", index_col="parameter")
    assert dict(found["value"]) == pytest.approx(TRUTH, rel=0.02)
    nanoalloy(folder, "design", "results/fit/study.yaml")
    sheet = pd.read_csv(folder / "results/fit/results/design/dosing.csv", index_col="step")
    # By the balance of metal: 3 mL of 0.31 mM gold, whose 18 nm cores get 4 nm of silver from a stock of 10 mM.
    assert sheet["volume_mL"]["shell"] == pytest.approx(3 * 0.31 * ((26 / 18) ** 3 - 1) / 10, rel=0.03)
    assert np.any(sheet["instruction"].str.contains("17 mg of AgNO3"))
