"""Fits and designs of given particles, protocols, ageing and reactors, and of whole time series."""

import numpy as np
import pandas as pd
import pytest

from examples.fit.make_synthetic import SERIES, TRUTH, synthetic_series
from nanoalloy import NanoalloyError, simulate
from nanoalloy.inverse.design_answer import solve_design
from nanoalloy.inverse.fit_answer import solve_fit
from nanoalloy.inverse.measurements import measurements
from nanoalloy.inverse.space import space_of
from nanoalloy.inversion import check_inverse
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.dotted import first_case, value_at, with_values
from nanoalloy.study.loading import load_study

pytestmark = pytest.mark.filterwarnings("ignore:Defaults from the paper", "ignore:growth.rate_nm_per_s was left out")

OPTICS = {"optics": {"preset": "colloid", "wavelength_nm": {"start": 380, "stop": 750, "step": 5}}}
PARTICLE = OPTICS | {"particle": {"shells": {"thickness_nm": 2, "gold_fraction": 0}, "metal_mM": 0.1}}
GOLD_SEEDS = {"diameter_nm": 10, "gold_fraction": 1, "metal_mM": 0.1}
FLOW = OPTICS | {"seeds": GOLD_SEEDS, "growth": {"ratios": 3}, "reactor": {"kind": "stirred", "residence_time_s": 50}}
VOLUME = "protocol.steps.0.add.volume_mL"


def protocol(*steps):
    return OPTICS | {"seeds": GOLD_SEEDS, "protocol": {"volume_mL": 10, "steps": steps}}


def add(**keys):
    return {"add": {"volume_mL": 1} | keys}


def changed(raw, values):
    return with_values(first_case(load_study([], raw)), values).settings()


def noisy(name, rows):
    noise = np.random.default_rng(0).normal(0, 0.001, len(rows))
    return Spectrum(name, rows["wavelength_nm"].to_numpy(), rows["absorbance_per_cm"].to_numpy() + noise)


@pytest.mark.parametrize(
    ("raw", "key", "truth", "bounds"),
    [
        (PARTICLE, "particle.shells.0.thickness_nm", 4.5, [0, 10]),
        (PARTICLE, "optics.extra_damping_eV", 0.25, [0, "900 meV"]),
        (PARTICLE, "optics.extra_damping_eV.Ag", 0.2, [0, 1]),
        (PARTICLE, "ageing.diffusion_length_nm", 1.2, [0, 3]),
        (
            changed(PARTICLE, {"optics.coating": {"thickness_nm": 8, "index": "water"}}),
            "optics.coating.0.index",
            1.5,
            [1.3, 2],
        ),
        (protocol(add(Ag_mM=2)), VOLUME, 0.3, ["10 µL", 2]),
        (protocol({"repeat": {"times": 1, "steps": add(Ag_mM=0.2)}}), "protocol.steps.0.repeat.times", 3, [1, 5]),
        (FLOW, "reactor.residence_time_s", 200, ["10 s", "20 min"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fit_finds_the_value_that_made_its_spectrum(raw, key, truth, bounds):
    spectrum = noisy("t_5", simulate(changed(raw, {key: truth})).spectra)
    answer = solve_fit(
        load_study([], raw | {"fit": {"free": {key: bounds}, "starts": 2, "errors": "none"}}), [spectrum]
    )
    (found,) = answer.parameters.itertuples()
    assert found.value == pytest.approx(truth, rel=0.02)
    assert found.identifiable
    again = simulate(answer.table().attrs["study"]).spectra.set_index("wavelength_nm")["absorbance_per_cm"]
    assert again[answer.spectra["wavelength_nm"]].to_numpy() == pytest.approx(answer.spectra["model"], abs=1e-5)


def test_the_index_of_a_clear_core_is_fitted():
    core = {"diameter_nm": 60, "index": "medium"}
    raw = OPTICS | {"format": 2, "particle": {"core": core, "shells": {"thickness_nm": 12, "gold_fraction": 1}}}
    spectrum = noisy("sol", simulate(changed(raw, {"particle.core.index": 1.5})).spectra)
    answer = solve_fit(
        load_study([], raw | {"fit": {"free": {"particle.core.index": [1, 2]}, "starts": 1}}), [spectrum]
    )
    assert list(answer.parameters["value"]) == pytest.approx([1.5, 1], rel=0.01)  # and the scale


def test_a_study_without_a_rate_is_fitted_at_its_measures_and_takes_a_free_one(tmp_path):
    raw = protocol(add(Ag_mM=1, name="shell"), {"measure": "thin"}, add(Ag_mM=1), {"measure": "thick"}) | {"format": 2}
    made = simulate(changed(raw, {"protocol.shell.volume_mL": 0.4})).kinetics
    made.pivot(index="wavelength_nm", columns="sample", values="absorbance_per_cm").to_csv(file := tmp_path / "run.csv")
    fit = {"spectra": file, "free": {"protocol.shell.volume": ["50 µL", "2 mL"]}, "starts": 1, "errors": "none"}
    answer = solve_fit(load_study([], raw | {"fit": fit}))
    assert answer.parameters["value"][0] == pytest.approx(0.4, rel=1e-3)
    assert answer.study["growth"]["rate_nm_per_s"] is None

    fit["spectra"] = {"file": file, "column": "thin", "time_s": 60}
    with pytest.raises(NanoalloyError, match=r"time_s: growth.rate_nm_per_s is neither given nor free"):
        check_inverse(load_study([], raw | {"fit": fit}), "fit")
    study = load_study([], raw | {"fit": fit | {"free": {"growth.rate_nm_per_s": [0.1, 10]}}})
    assert [one.moment for one in measurements(space_of(study, study.fit), study.fit)] == [60]


def test_a_measure_is_told_from_the_dilution_at_the_same_time(tmp_path):
    raw = protocol(add(Ag_mM=2), {"wait_s": 200}, {"measure": "before"}, add(volume_mL=11), {"measure": "after"})
    made = simulate(raw | {"growth": {"rate_nm_per_s": 0.4}}).kinetics
    made.pivot(index="wavelength_nm", columns="sample", values="absorbance_per_cm").to_csv(file := tmp_path / "run.csv")
    for spectra in (file, {"file": file, "column": "after", "measure": "after"}):
        fit = {"spectra": spectra, "free": {"growth.rate_nm_per_s": [0.1, 3]}, "starts": 1}
        answer = solve_fit(load_study([], raw | {"fit": fit}))
        assert answer.parameters["value"][0] == pytest.approx(0.4, rel=1e-3)


def series_file(folder, *names):
    table = pd.DataFrame({"wavelength_nm": np.arange(400, 700, 10)} | dict.fromkeys(names, 0.5) | {names[0]: 0.0})
    table.to_csv(folder / "series.csv", index=False)
    return folder / "series.csv"


@pytest.mark.parametrize(
    ("names", "keys", "times_s"),
    [
        (["t_0", "t_30", "2 min"], {}, [0, 30, 120]),
        (["a", "b", "t_9"], {"start_s": 10, "interval_s": "1 min"}, [10, 70, 130]),
    ],
)
def test_the_times_of_a_series(tmp_path, names, keys, times_s):
    study = load_study([], {"fit": {"spectra": {"file": series_file(tmp_path, *names)} | keys}})
    assert [one.moment for one in measurements(space_of(study, study.fit), study.fit)] == times_s


@pytest.mark.parametrize(
    ("raw", "keys", "words"),
    [
        ({}, {}, "'a' gives no time.*start_s and interval_s"),
        ({}, {"time_s": 5}, "several samples. Name one with the key `column`"),
        ({}, {"time_s": 5, "measure": "x"}, "time_s and measure"),
        ({}, {"start_s": 5}, "start_s goes with interval_s"),
        ({}, {"column": "b", "measure": "x"}, "fit.spectra.0: measure: no step measures 'x'"),
        (protocol({"measure": "first"}), {"column": "b", "measure": "frist"}, "Did you mean first"),
        (PARTICLE, {"column": "b", "time_s": 5}, "fit.spectra.0: time_s: a given `particle`"),
        (FLOW, {"interval_s": 5}, "interval_s: a reactor's outflow is steady"),
    ],
)
def test_spectra_whose_moment_is_unclear_are_refused(tmp_path, raw, keys, words):
    with pytest.raises(NanoalloyError, match=words):
        check_inverse(
            load_study([], raw | {"fit": {"spectra": {"file": series_file(tmp_path, "a", "b")} | keys}}), "fit"
        )


@pytest.mark.slow
def test_sixty_noisy_spectra_give_the_ratio_and_the_rate(tmp_path):
    synthetic_series(seed=0).to_csv(tmp_path / "series.csv", index=False)
    answer = solve_fit(load_study([], SERIES, tmp_path))
    assert dict(answer.parameters[["parameter", "value"]].to_numpy()) == pytest.approx(TRUTH, rel=0.02)
    assert answer.spectra["spectrum"].nunique() == 60
    assert not any("misfits" in note for note in answer.notes)


@pytest.mark.parametrize(("target", "diameter_nm"), [({"mean_diameter_nm": 20}, 20), ({"shell_thickness_nm": 2.5}, 15)])
def test_the_stock_for_a_size_follows_from_the_balance_of_metal(target, diameter_nm):
    raw = protocol(add(Au_mM=25, over_s="2 min"), {"remove_mL": 3})
    answer = solve_design(load_study([], raw | {"design": {"free": {VOLUME: ["1 µL", 5]}, "target": target}}))
    volume_mL = 10 * 0.1 * ((diameter_nm / 10) ** 3 - 1) / 25
    assert answer.reached
    assert answer.table()["value"][0] == pytest.approx(volume_mL, rel=1e-3)
    sheet = answer.dosing.set_index("action")
    assert list(sheet.index) == ["start", "pump", "remove", "stop"]
    pump = sheet.loc["pump", ["stop_min", "volume_mL", "mL_per_min", "Au_mM"]]
    assert list(pump) == pytest.approx([2, volume_mL, volume_mL / 2, 25], rel=1e-3)
    assert sheet["flask_mL"]["stop"] == pytest.approx(7 + volume_mL, rel=1e-3)


def test_the_number_of_additions_is_designed():
    raw = protocol({"repeat": {"times": 1, "steps": [add(Au_mM=1), {"wait_s": 100}]}})
    block = {"free": {"protocol.steps.0.repeat.times": [1, 9]}, "target": {"mean_diameter_nm": 20}}
    assert list(solve_design(load_study([], raw | {"design": block})).parameters["value"]) == [7]  # 2³ − 1


@pytest.mark.parametrize(
    ("raw", "column", "key", "truth", "bounds"),
    [
        (
            OPTICS | {"particle": {"core": {"gold_fraction": 0}}},
            "dipole_peak_nm",
            "particle.core.diameter_nm",
            105,
            [20, 150],
        ),
        (OPTICS | {"particle": {}}, "half_width_nm", "optics.extra_damping_eV", 0.4, [0, 1]),
        (FLOW, "mean_diameter_nm", "reactor.residence_time_s", 120, [10, 1000]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_design_meets_a_column_of_the_summary(raw, column, key, truth, bounds):
    target = {column: simulate(changed(raw, {key: truth})).summary[column][0]}
    answer = solve_design(load_study([], raw | {"design": {"free": {key: bounds}, "target": target}}))
    assert answer.reached
    assert value_at(answer.case, key) == pytest.approx(truth, rel=0.01)
