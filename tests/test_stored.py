"""What users have stored keeps opening. The folders in stored/ are never rewritten."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from nanoalloy import NanoalloyError, load, simulate
from nanoalloy.results.layout import COLUMNS

FORMAT_1 = Path(__file__).with_name("stored") / "format_1"


def test_results_and_study_of_format_1_open_whole():
    stored = load(FORMAT_1)
    assert all(len(getattr(stored, name)) for name in COLUMNS)
    assert list(stored.summary["name"]) == ["=first"]
    with pytest.warns(UserWarning, match="1 of 2 cases failed"):
        again = simulate(FORMAT_1 / "study.resolved.yaml")
    for name in ("spectra", "kinetics", "uniform"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(again, name), rtol=1e-5)


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "results")
    (folder / "run.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(NanoalloyError, match=r"format 99.*Upgrade"):
        load(folder)
