import shutil
import sys

import numpy as np
import pandas as pd
import pytest

from examples.fit.make_synthetic import TRUTH, synthetic_spectra
from nanoalloy import load, simulate
from nanoalloy.results.definitions import COLUMNS
from support import ROOT, nanoalloy, run


def results_of(name, tmp_path, *targets):
    folder = shutil.copytree(ROOT / "examples" / name, tmp_path / name, ignore=shutil.ignore_patterns("results"))
    nanoalloy(tmp_path, "run", folder / "study.yaml", *targets)
    return folder / "results"


@pytest.mark.slow
def test_fit(tmp_path):
    results = results_of("fit", tmp_path, "fit")
    data = pd.read_csv(results.with_name("synthetic.csv"))
    assert data.to_numpy() == pytest.approx(synthetic_spectra(0).to_numpy(), abs=2e-5)
    found = pd.read_csv(results / "fit" / "parameters.csv", index_col="parameter")
    assert dict(found["value"]) == pytest.approx(TRUTH, rel=0.02)
    assert found["identifiable"].all()
    assert simulate(results / "fit" / "study.yaml").summary["ratio"][0] == pytest.approx(found["value"]["growth.ratio"])
    assert "The best fit, with 95 % intervals" in (results / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_peak_480(tmp_path):
    study = results_of("peak_480", tmp_path, "design") / "design" / "study.yaml"
    assert simulate(study).summary["peak_nm"][0] == pytest.approx(480, abs=1)


@pytest.mark.slow
def test_uniform_shell(tmp_path):
    folder = results_of("uniform_shell", tmp_path, "design") / "design"
    results = simulate(folder / "study.yaml")
    assert results.summary["ratio"][0] == 5
    radii = np.cbrt(np.linspace(5.001**3, results.profiles["radius_nm"].max() ** 3, 5000))
    gold = np.interp(radii, results.profiles["radius_nm"], results.profiles["gold_fraction"])
    assert np.mean(np.abs(gold - 0.5) <= 0.02) >= 0.95
    sheet = pd.read_csv(folder / "dosing.csv")
    assert sheet["volume_mL"].mul(sheet["Ag_mM"]).sum() == pytest.approx(5, rel=0.05)  # µmol, as of gold


@pytest.mark.slow
def test_sweep(tmp_path):
    results = results_of("sweep", tmp_path)
    peaks = load(results).summary.groupby("precursors.Ag.concentration_mM")["peak_nm"].mean()
    assert peaks.is_monotonic_decreasing
    assert (results / "figures" / "sweep_map.png").exists()


@pytest.mark.slow
def test_nucleation(tmp_path):
    numbers = load(results_of("nucleation", tmp_path)).kinetics_summary.groupby("case")["number_per_mL"]
    assert numbers.is_monotonic_increasing.all()
    assert (numbers.last() > 4e11).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("core_shell", "spectrum_case_1"),
        ("annealing", "composition_extinction"),
        ("batch_and_flow", "distribution"),
        ("titration", "protocol_*"),
        ("pumped_shell", "protocol_*"),
    ],
)
def test_the_workflow_and_python_agree_on_every_kind_of_study(tmp_path, name, figure):
    nanoalloy(tmp_path, "init", "--example", name)
    nanoalloy(tmp_path, "run")
    stored, direct = load(tmp_path / "results"), simulate(tmp_path / "study.yaml")
    for table in COLUMNS:
        pd.testing.assert_frame_equal(getattr(stored, table), getattr(direct, table), check_exact=True)
    assert list(tmp_path.glob(f"results/figures/{figure}.png"))
    assert "Nothing to be done" in nanoalloy(tmp_path, "run")


def test_rods(tmp_path):
    aspect_ratios = [
        float(line.split()[-1]) for line in run([sys.executable, ROOT / "examples/rods.py"], tmp_path).splitlines()[1:]
    ]
    assert aspect_ratios == sorted(aspect_ratios)
    assert aspect_ratios[-1] > 4 * aspect_ratios[0]


def test_nmc(tmp_path):
    layers = np.loadtxt(run([sys.executable, ROOT / "examples/nmc.py"], tmp_path).splitlines()[1:11])
    assert layers[0, 1:] == pytest.approx(np.array([0.8, 0.03, 0.09]) / 0.92, abs=0.006)
    assert layers[-2, 2] > 0.4
