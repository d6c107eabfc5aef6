"""What users have stored keeps opening. The folders in stored/ are never rewritten."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from finished import GOLD, finished
from nanoalloy import NanoalloyError, load, plot, simulate
from nanoalloy.results.definitions import COLUMNS

FORMAT_1 = Path(__file__).parents[1] / "stored" / "format_1"


def test_results_and_study_of_format_1_open_whole():
    stored = load(FORMAT_1)
    written = json.loads((FORMAT_1 / "run.json").read_bytes())["tables"]
    for name, columns in COLUMNS.items():
        table = getattr(stored, name)
        assert len(table) == written.get(name, {"rows": 0})["rows"]
        assert tuple(table.columns[-len(columns) :]) == columns
    assert stored.summary["mean_diameter_nm"][0] == 2 * stored.summary["mean_radius_nm"][0]
    assert list(stored.summary["name"]) == ["=first"]
    with pytest.warns(UserWarning, match="1 of 2 cases failed"):
        again = simulate(FORMAT_1 / "study.resolved.yaml")
    for name in ("spectra", "kinetics", "uniform"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(again, name), rtol=1e-5)
    # A profile's radii follow the zones that the particle is divided into, so some may be new, and a few may be gone.
    old_nm, new_nm = (run.profiles["radius_nm"].round(6) for run in (stored, again))
    is_kept, at_old_radii = np.isin(old_nm, new_nm), again.profiles[np.isin(new_nm, old_nm)].reset_index(drop=True)
    assert is_kept.mean() > 0.9
    pd.testing.assert_frame_equal(stored.profiles[is_kept].reset_index(drop=True), at_old_radii, rtol=1e-5)


def test_released_columns_keep_their_order():
    for name in json.loads((FORMAT_1 / "run.json").read_bytes())["tables"]:
        released = [column for column in pd.read_csv(FORMAT_1 / f"{name}.csv") if column in COLUMNS[name]]
        assert released
        assert released == list(COLUMNS[name][: len(released)])


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "results")
    (folder / "run.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(NanoalloyError, match=r"format 99.*Upgrade"):
        load(folder)


def test_a_run_without_the_newer_columns_derives_those_that_it_can():
    stored = load(FORMAT_1)
    row, point = stored.summary.iloc[0], stored.spectra.iloc[0]
    assert row["particles_nM"] == pytest.approx(row["number_per_mL"] / 6.02214076e11)
    absorbance_per_nm2 = point["absorbance_per_cm"] / point["extinction_nm2"]
    assert row["peak_absorbance"] == pytest.approx(absorbance_per_nm2 * row["peak_extinction_nm2"])
    assert row["molar_extinction_per_M_cm"] * row["particles_nM"] * 1e-9 == pytest.approx(row["peak_absorbance"])
    assert row[["metal_mg_per_mL", "scattering_colour_hex", "field_enhancement"]].isna().all()
    assert stored.summary["scattering_colour_hex"].dtype == stored.summary["colour_hex"].dtype


def test_a_run_of_release_2_is_not_said_to_lack_a_comparison(tmp_path):
    """It stated no errors, so an empty one does not mean that no such particle has been measured."""
    folder = finished(tmp_path, GOLD)
    manifest = json.loads((folder / "run.json").read_bytes())
    del manifest["tables"]["bands"], manifest["tables"]["summary"]["checksum"]
    (folder / "run.json").write_text(json.dumps(manifest))
    summary = pd.read_csv(folder / "summary.csv")
    summary.loc[:, :"mean_diameter_nm"].to_csv(folder / "summary.csv", index=False)

    texts = [text.get_text() for text in plot(load(folder)).texts]
    assert f"{summary['dipole_peak_nm'][0]:.0f} nm (A = {summary['peak_absorbance'][0]:.2f})" in texts
    assert not [text for text in texts if "No particle like this" in text]
