"""The report's sentences, headings and rounding."""

import numpy as np
import pytest

from nanoalloy.figures.descriptions import case_labels
from nanoalloy.figures.tracks import tracks
from nanoalloy.model.bands import Feature
from nanoalloy.report.outcome import outcome_in_words
from nanoalloy.report.sheets import short
from nanoalloy.study.labels import estimate_in_words, heading, rounded, told_apart, with_powers_of_ten

SILVER, MEDIUM = "precursors.Ag.concentration_mM", "optics.medium"
ALLOY = {
    "final_Ag_mM": 0.0,
    "peak_error_nm": None,
    "mean_diameter_nm": 20.0,
    "mean_gold_fraction": 0.5,
    "surface_gold_fraction": 0.5,
    "half_width_nm": 30.0,
}


def peak(nm, absorbance=1.25):
    return Feature(nm, absorbance, False)


def shoulder(nm, absorbance=0.55):
    return Feature(nm, absorbance, True)


def cases(peak_nm=None, **columns):
    """Rows from columns. `peak_nm` gives each case one peak, or none."""
    if peak_nm:
        columns["bands"] = [[peak(nm)] if nm else [] for nm in peak_nm]
    rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
    return [ALLOY | {"case": number} | row for number, row in enumerate(rows, 1)]


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("final_Ag_mM", 1.25e-21, "< 0.0001"),
        ("final_Ag_mM", -3e-19, "< 0.0001"),
        ("final_Ag_mM", 0.0, "0"),
        ("final_Au_mM", 0.012345, "0.0123"),
        ("number_per_mL", 1782472437176.3, "1.78 × 10¹²"),
        ("mean_diameter_nm", 13.99976, "14.0"),
        ("mean_diameter_nm", 99.97, "100"),
        ("end_time_s", 3123.4, "3120"),
        ("dipole_peak_nm", 440.997, "441.0"),
        ("surface_gold_fraction", -1e-17, "0.00"),
        ("half_width_nm", None, "–"),
        ("case", 10000, "10000"),
    ],
)
def test_rounding(key, value, text):
    assert rounded(key, value) == text


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("final_Au_mM", "Gold left over (mM)"),
        (SILVER, "Silver concentration (mM)"),
        ("precursors.Au.feed.1.mM_per_s", "Gold feed 2 rate (mM/s)"),
        ("growth.rate_nm_per_s", "Growth rate (nm/s)"),
        ("growth.size_exponent", "Growth size exponent"),
        ("particle.shells.0.thickness_nm", "Shell 1 thickness (nm)"),
        ("protocol.steps.2.add.over_s", "Step 3 pumping time (s)"),
        ("protocol.shell.volume_mL", "Shell volume (mL)"),
        ("protocol.ageing.wait_s", "Ageing wait (s)"),
        ("protocol.step 7.together.1.add.over_s", "Step 7 addition 2 pumping time (s)"),
        ("stocks.gold.concentration_mM", "Concentration in the gold stock (mM)"),
        ("stocks.seeds.particles.metal_mM", "Metal in the seeds stock (mM)"),
        ("optics.extra_damping_eV.Ag", "Extra damping of silver (eV)"),
        ("optics.aspect_ratio", "Aspect ratio"),
        ("nucleation.rate_per_mL_s", "Nucleation rate (per mL and s)"),
        ("molar_extinction_per_M_cm", "Molar extinction (M⁻¹ cm⁻¹)"),
        ("reactor.residence_time_s", "Residence time (s)"),
    ],
)
def test_headings_are_words_with_units(key, words):
    assert heading(key) == words


def test_settings_keep_the_digits_that_tell_them_apart():
    assert told_apart([0.2, 1 / 3]) == {0.2: "0.2", 1 / 3: "0.3333"}
    assert set(told_apart([1.33301, 1.33302]).values()) == {"1.33301", "1.33302"}


def test_swept_blocks_are_put_in_words():
    shells = '[{"thickness_nm": 2.0, "gold_fraction": [0.0, 1.0]}]'
    assert told_apart(["[]", shells]) == {"[]": "none", shells: "thickness 2 nm, gold fraction 0 to 1"}


def test_an_estimate_has_the_digits_that_its_interval_warrants():
    assert estimate_in_words(3.02194, 3.00642, 3.03753) == ("3.022", "3.006 to 3.038")
    assert estimate_in_words(3.02194, 0.1, 10.0) == ("3.0", "0.10 to 10")
    assert estimate_in_words(2.0, 2.0, 2.0) == ("2", "2 to 2")


def test_powers_of_ten_in_sentences():
    assert with_powers_of_ten("2.32e+11 seeds in run_1e+11") == "2.32 × 10¹¹ seeds in run_1e+11"
    assert with_powers_of_ten("(6.1e-05 mM)") == "(6.1 × 10⁻⁵ mM)"


def test_curves_are_short_and_true():
    values = np.random.default_rng(1).lognormal(0, 8, 1000)
    np.testing.assert_allclose(short(values), values, rtol=5e-5)
    assert short(np.array([1234567.8, 0.000123456, 0, np.nan])) == [1234600, 0.00012346, 0, None]


def test_recipes_go_by_their_names_and_by_what_is_swept_beside_them():
    rows = cases(name=["A", "A", "B", "B"], ratio=[1.0, 2.0, 1.0, 2.0], **{SILVER: [0.1, 0.1, 0.2, 0.2]})
    assert case_labels(rows, ["name", SILVER, "ratio"])[1] == "A, k(Ag)/k(Au) = 2"


def test_no_case_is_titled_by_a_ratio_that_does_not_set_it_apart():
    assert case_labels(cases(ratio=[1.0]), ["ratio"]) == ["Gold-silver particles"]
    gold = cases(ratio=[1.0, 2.0], mean_gold_fraction=[1.0, 1.0], final_Ag_mM=[0.0, 0.0])
    assert case_labels(gold, ["ratio"]) == ["Gold particles, case 1", "Gold particles, case 2"]
    gold[0] |= {"ratio": 0.0, "final_Ag_mM": 0.1}  # here the ratio is why no silver deposits
    assert case_labels(gold, ["ratio"])[0] == "k(Ag)/k(Au) = 0"


@pytest.mark.parametrize(
    ("spectra_nm", "tracks_nm"),
    [
        ([[400], [460], [520]], [[400, 460, 520]]),  # alloys
        ([[516], [365]], [[516], [365]]),  # a gold core's band is not a silver shell's
        ([[516], [384, 500], [396]], [[516, 500], [384, 396]]),
        ([[520, 790], [430, 530]], [[790], [520, 530], [430]]),  # the dipole leaves the range, and an octupole comes
        ([[400, 500], [440, 600]], [[500, 600], [400, 440]]),
        ([[400], [520], [400]], [[400, 520, 400]]),
        ([[500], [], [500]], [[500], [500]]),
    ],
)
def test_each_band_is_followed_by_itself(spectra_nm, tracks_nm):
    found = tracks([list(map(peak, bands_nm)) for bands_nm in spectra_nm])
    assert [[band.wavelength_nm for band in track.values()] for track in found] == tracks_nm


def test_the_dipole_of_growing_gold_is_not_taken_for_its_quadrupole():
    """Spheres of 80, 100, 150 and 220 nm in water. The last one's dipole lies beyond 800 nm."""
    dipole, quadrupole = tracks([[peak(547)], [peak(564)], [shoulder(532), peak(636)], [peak(572)]])
    assert (list(dipole), list(quadrupole)) == ([0, 1, 2], [2, 3])


def test_one_case():
    bands = [[peak(400.4), shoulder(494.4)]]
    rows = cases(bands=bands, peak_error_nm=[4.2], mean_gold_fraction=[0.42], surface_gold_fraction=[0.0])
    assert outcome_in_words(rows, []) == [
        "The particles are 20.0 nm across, 42 % gold overall, with a surface of silver.",
        "Their spectrum has a peak at 400 ± 4 nm (A = 1.25) and a shoulder at 494 nm (A = 0.55).",
    ]
    assert outcome_in_words(cases(mean_diameter_nm=[None]), []) == ["No particles form."]


def test_one_key_is_followed_in_its_order():
    rows = cases([430.0, 520.0, 470.0], mean_diameter_nm=[30.0, 20.0, 25.0], **{SILVER: [0.3, 0.0, 0.1]})
    assert outcome_in_words(rows, ["ratio", SILVER]) == [
        "As the silver concentration rises from 0 to 0.3 mM, "
        "the peak goes from 520 nm (A = 1.25) to 430 nm (A = 1.25).",
        "The diameter goes from 20.0 to 30.0 nm.",
    ]


@pytest.mark.parametrize(
    ("peaks_nm", "words"),
    [
        ([440.0, 470.0, 440.0], "the peak goes from 440 nm (A = 1.25) through 470 nm to 440 nm (A = 1.25)."),
        ([440.2, 440.3, 440.4], "the peak stays at 440 nm (A = 1.25)."),
        ([440.0, 450.0, None], "the peak (seen from 1 to 2) goes from 440 nm (A = 1.25) to 450 nm (A = 1.25)."),
        ([None] * 3, "there is no band in this range of wavelengths."),
    ],
)
def test_turns_rests_and_gaps(peaks_nm, words):
    first, second = outcome_in_words(cases(peaks_nm, ratio=[1.0, 2.0, 3.0]), ["ratio"])
    assert first == f"As the rate ratio k(Ag)/k(Au) rises from 1 to 3, {words}"
    assert second == "The diameter stays at 20.0 nm."


def test_a_headline_never_takes_one_band_for_another():
    bands = [[peak(516)], [peak(384), shoulder(490)], [peak(396, 2.25)]]
    assert outcome_in_words(cases(bands=bands, **{SILVER: [0.0, 0.1, 0.2]}), [SILVER])[0].endswith(
        "one band (seen from 0 to 0.1 mM) goes from 516 nm (A = 1.25) to a shoulder at 490 nm (A = 0.55); "
        "another (seen from 0.1 to 0.2 mM) goes from 384 nm (A = 1.25) to 396 nm (A = 2.25)."
    )
    assert outcome_in_words(cases(bands=bands, name=["A", "B", "C"]), ["name"])[0] == (
        "Across the 3 cases, the bands reach from 384 nm (A = 1.25) to 516 nm (A = 1.25); 1 case has more than one."
    )


def test_the_strongest_key_is_named_only_on_a_grid():
    grid = cases([500.0, 502.0, 440.0, 441.0], ratio=[1, 2, 1, 2], **{SILVER: [0.1, 0.1, 0.2, 0.2]})
    assert outcome_in_words(grid, ["ratio", SILVER])[0].endswith("and depends most on the silver concentration.")
    assert "depends" not in outcome_in_words([grid[0], grid[3]], ["ratio", SILVER])[0]


def test_names_are_told_by_their_extremes():
    rows = cases([520.0, 505.0, 535.0], **{MEDIUM: ["water", "air", "toluene"]})
    assert outcome_in_words(rows, [MEDIUM])[0].endswith(
        "from 505 nm (A = 1.25) for medium = air to 535 nm (A = 1.25) for medium = toluene."
    )
