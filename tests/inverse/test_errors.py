"""A fit's intervals and notes when the sample or the instrument is not as the model has it."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.intervals import DIAMETER, METAL, RATIO, SHELL, TASKS, estimates
from benchmarks.mismatches import Mismatch
from nanoalloy import simulate
from nanoalloy.inverse.fit import fit
from nanoalloy.inverse.fit_answer import solve_fit
from nanoalloy.inverse.known_errors import known_errors
from nanoalloy.study.fit_keys import KnownErrors
from nanoalloy.study.loading import load_study

GOLD = {"format": 2, "particle": {"core": {"diameter_nm": 45, "gold_fraction": 1}, "metal_mM": 0.18}}
SHELLED = {"core": {"diameter_nm": 30, "gold_fraction": 1}, "shells": [{"thickness_nm": 3, "gold_fraction": 0}]}
FREE_GOLD = {DIAMETER: [5, 150], METAL: [0.01, 1]}


def fitted(sample, mismatch, study=None, **keys):
    spectra = mismatch.spectra(sample, np.random.default_rng(0))
    answer = solve_fit(load_study([], (study or sample) | {"fit": {"starts": 2} | keys}), spectra)
    return answer.parameters.set_index("parameter"), answer.notes


def holds(found, key, truth):
    return found["low"][key] <= truth <= found["high"][key]


@pytest.mark.parametrize("mismatch", [Mismatch(offset_nm=2), Mismatch("mcpeak")], ids=["offset", "constants"])
def test_an_interval_holds_the_truth_that_noise_alone_would_miss(mismatch):
    found, notes = fitted(GOLD, mismatch, free=FREE_GOLD)
    assert holds(found, DIAMETER, 45)
    assert holds(found, METAL, 0.18)
    assert len(notes) <= 5
    assert "metal concentration = 0.1" in " ".join(notes[:2])


def test_one_who_knows_better_narrows_the_interval():
    mismatch = Mismatch(offset_nm=2)
    widths = []
    for errors in ({}, {"spread": 0, "damping_eV": 0, "constants": 0}, "none"):
        found, _ = fitted(GOLD, mismatch, free=FREE_GOLD, errors=errors)
        widths.append(found["high"][DIAMETER] - found["low"][DIAMETER])
    assert widths[0] > 1.3 * widths[1] > 2 * widths[2]
    assert not holds(found, DIAMETER, 45)


def test_an_error_of_the_height_alone_is_that_of_the_amount():
    errors = dict.fromkeys(KnownErrors.model_fields, 0) | {"height": 0.1}
    found, notes = fitted(GOLD, Mismatch(), free={METAL: [0.1, 0.4]}, errors=errors)
    assert (found["low"][METAL], found["high"][METAL]) == pytest.approx((0.18 / 1.196, 0.18 / 0.804), rel=0.01)
    assert "lower fit.errors.height" in notes[1]


@pytest.mark.parametrize(("gold", "error_nm"), [(1, 2), (0.5, 5), (0, 8)])
def test_the_error_of_a_band_s_position_grows_with_the_share_of_silver(gold, error_nm):
    study = {"format": 2, "particle": {"core": {"diameter_nm": 70, "gold_fraction": gold}, "metal_mM": 0.1}}
    exact, _ = fit(load_study([], study | {"fit": {}}), Mismatch().spectra(study, np.random.default_rng(0)))
    (shift,) = (error for error in known_errors(exact, KnownErrors()) if error.name == "wavelength_nm")
    assert shift.effect == pytest.approx(error_nm * np.gradient(exact.model, exact.comparison.wavelength_nm))


def test_values_that_other_constants_mislead_are_corrected():
    sample = {"format": 2, "particle": SHELLED | {"metal_mM": 0.1}}
    free = {SHELL: [0.1, 20], METAL: [0.01, 1]}
    plain, plain_notes = fitted(sample, Mismatch("mcpeak"), free=free, errors="none")
    found, notes = fitted(sample, Mismatch("mcpeak"), free=free)
    assert abs(found["value"][SHELL] - 3) < 0.3 < abs(plain["value"][SHELL] - 3)
    assert all("likeliest cause is the optical constants" in " ".join(lines) for lines in (notes, plain_notes))
    assert f"closest curve alone would give shell 1 thickness = {plain['value'][SHELL]:.3g}" in " ".join(notes)


def test_elongation_is_allowed_for_and_the_fitted_study_gives_the_curve_again():
    small = {"format": 2, "particle": {"core": {"diameter_nm": 21, "gold_fraction": 1}, "metal_mM": 0.18}}
    spectra = Mismatch().spectra(small | {"optics": {"aspect_ratio": 1.3}}, np.random.default_rng(0))

    def answer(**errors):
        return solve_fit(load_study([], small | {"fit": {"free": FREE_GOLD, "starts": 2} | errors}), spectra)

    assert answer(errors="none", haiss_rule=False).parameters["value"][0] > 40
    found = answer()
    assert holds(found.parameters.set_index("parameter"), DIAMETER, 21)
    assert found.notes[0].startswith("These data do not determine the core diameter (95 % interval: ")
    assert "core diameter =" not in " ".join(found.notes)
    assert found.study["optics"]["aspect_ratio"] == pytest.approx(1.3, abs=0.05)
    again = simulate(found.study).spectra
    model = np.interp(found.spectra["wavelength_nm"], again["wavelength_nm"], again["absorbance_per_cm"])
    assert model == pytest.approx(found.spectra["model"], abs=1e-4)
    assert np.std(found.spectra["measured"] - found.spectra["with_errors"]) < 0.005 * model.max()


def test_nothing_is_identifiable_beside_a_band_that_no_error_explains():
    (clean,) = Mismatch().spectra(GOLD, np.random.default_rng(0))
    dye = 0.25 * np.exp(-(((clean.wavelength_nm - 680) / 15) ** 2))
    study = load_study([], GOLD | {"fit": {"free": {METAL: [0.01, 1]}, "starts": 1}})
    (without,), (beside,) = (
        solve_fit(study, [replace(clean, absorbance=clean.absorbance + more)]).parameters.itertuples()
        for more in (0, dye)
    )
    assert (without.identifiable, beside.identifiable) == (True, False)
    assert beside.high - beside.low > 1.3 * (without.high - without.low)


@pytest.mark.parametrize("study_format", [1, 2])
def test_an_unstated_amount_is_named_in_format_1_and_fitted_in_format_2(study_format):
    sample = {"format": study_format, "particle": SHELLED | {"metal_mM": 0.16}}
    study = {"format": study_format, "particle": SHELLED, "optics": {"preset": "colloid"}}
    found, notes = fitted(sample, Mismatch(), study, free={SHELL: [0.1, 20]})
    if study_format == 1:
        assert "`fit.scale: true`" in notes[1]
    else:
        assert dict(found["value"]) == pytest.approx({SHELL: 3, "scale": 0.16 / 0.25}, rel=0.02)


@pytest.mark.parametrize(
    ("blocks", "range_nm", "scale"),
    [
        ({"particle": SHELLED}, (400, 750), False),
        ({"format": 2, "particle": SHELLED}, (340, 750), True),
        ({"format": 2, "particle": SHELLED, "fit": {"scale": False}}, (340, 750), False),
        ({"format": 2, "particle": SHELLED | {"metal": "0.1 mM"}}, (340, 750), False),
        ({"format": 2, "particle": SHELLED, "fit": {"free": {"particle.metal": ["10 µM", "1 mM"]}}}, (340, 750), False),
        ({"format": 2, "particle": SHELLED, "fit": {"spectra": {"file": "a", "with": {METAL: 1}}}}, (340, 750), False),
        ({"format": 2, "seeds": {"final_diameter_nm": 15}}, (340, 750), False),
    ],
)
def test_the_range_and_the_scale_of_each_format_survive_being_written(blocks, range_nm, scale):
    study = load_study([], {"fit": {}} | blocks)
    for one in (study, load_study([], study.model_dump(mode="json"))):
        assert (one.fit.range_nm, one.fit.scale) == (range_nm, scale)


@pytest.mark.slow
def test_a_shell_and_a_ratio_stay_identifiable_under_every_mismatch():
    table = estimates(0, {name: TASKS[name] for name in ("shell", "series")})
    assert table["holds"].mean() >= 0.85
    assert table[table["parameter"].isin([SHELL, RATIO])]["identifiable"].mean() >= 0.85
