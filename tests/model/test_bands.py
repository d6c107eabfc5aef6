import numpy as np
import pytest

import optics
from nanoalloy import simulate
from nanoalloy.model.bands import Feature, bands_and_shoulders, bands_in_words, dipole_band, find_bands

WAVELENGTH_NM = np.arange(300.0, 1001.0)


def gaussian(centre_nm, half_width_nm):
    return 0.5 ** (((WAVELENGTH_NM - centre_nm) / half_width_nm) ** 2)


def extinction(material, gold_fraction, diameter_nm):
    spheres = optics.AlloySpheres(optics.alloy(material, WAVELENGTH_NM), "water")
    return spheres.summed([[diameter_nm / 2]], [[gold_fraction]], [1]).sum(axis=0)


def test_two_bands_have_their_places_heights_and_half_widths():
    values = 5 * gaussian(400.3, 12) + 2 * gaussian(600.6, 40)
    expected = np.array([[400.3, 5, 12], [600.6, 2, 40]])
    assert np.array(find_bands(WAVELENGTH_NM, values)) == pytest.approx(expected, abs=0.01)
    assert dipole_band(WAVELENGTH_NM, values) == pytest.approx(expected[1], abs=0.01)


def test_a_band_that_runs_into_the_next_or_past_the_end_has_no_width():
    values = gaussian(500, 30) + gaussian(580, 30) + gaussian(980, 30)
    assert np.isnan([band.half_width_nm for band in find_bands(WAVELENGTH_NM, values)]).tolist() == [True, False, True]


@pytest.mark.parametrize("material", ["mcpeak", "rioux"])
@pytest.mark.parametrize(("gold_fraction", "diameter_nm"), [(0, 5), (0, 20), (0.5, 20), (1, 5), (1, 40), (1, 100)])
def test_a_sphere_with_one_plasmon_has_one_band(material, gold_fraction, diameter_nm):
    assert len(find_bands(WAVELENGTH_NM, extinction(material, gold_fraction, diameter_nm))) == 1


def test_ripples_are_no_bands_even_where_they_are_all_that_was_asked_for():
    values, asked = gaussian(400, 20) + 1e-3 * (2 + np.sin(WAVELENGTH_NM / 3)), WAVELENGTH_NM > 600
    assert not find_bands(WAVELENGTH_NM, values, asked)
    assert np.isnan(dipole_band(WAVELENGTH_NM, values, asked)).all()


def test_large_silver_has_its_dipole_to_the_red_of_its_highest_peak():
    results = simulate({"particle": {"core": {"diameter_nm": 105, "gold_fraction": 0}, "metal_mM": 0.1}})
    (summary,) = results.summary.itertuples()
    assert summary.peak_nm == pytest.approx(400, abs=10)
    assert summary.dipole_peak_nm == pytest.approx(502, abs=15)  # measured by Evanoff and Chumanov
    assert results.peaks["peak_nm"].tolist() == [summary.peak_nm, summary.dipole_peak_nm]


def silver_on_gold(thickness_nm, **light):
    shells = [{"thickness_nm": thickness_nm, "gold_fraction": 0}]
    return simulate({"particle": {"core": {"diameter_nm": 13}, "shells": shells}, "optics": light})


@pytest.mark.parametrize("step_nm", [0.1, 1, 10])
def test_a_weak_band_on_the_flank_of_a_strong_one_is_a_shoulder(step_nm):
    wavelength_nm = np.arange(300, 800, step_nm)
    values = 0.5 ** (((wavelength_nm - 400) / 60) ** 2) + 0.15 * 0.5 ** (((wavelength_nm - 490) / 20) ** 2)
    band, shoulder = bands_and_shoulders(wavelength_nm, values)
    assert band == pytest.approx((400, 1, False), abs=0.01)
    assert shoulder.is_shoulder
    assert shoulder.wavelength_nm == pytest.approx(490, abs=6)


@pytest.mark.parametrize("material", ["mcpeak", "rioux"])
@pytest.mark.parametrize(("gold_fraction", "diameter_nm"), [(0, 20), (0.2, 20), (0.8, 20), (1, 2), (1, 40), (1, 100)])
def test_interband_humps_are_no_shoulders(material, gold_fraction, diameter_nm):
    assert len(bands_and_shoulders(WAVELENGTH_NM, extinction(material, gold_fraction, diameter_nm))) == 1


def test_a_lone_maximum_below_350_nm_is_the_peak():
    results = silver_on_gold(2)
    (summary,) = results.summary.itertuples()
    highest = results.spectra.loc[results.spectra["extinction_nm2"].idxmax()]
    assert summary.peak_nm == summary.dipole_peak_nm == pytest.approx(highest["wavelength_nm"], abs=0.5)
    assert summary.peak_nm < 350
    assert results.bands["shape"].tolist() == ["peak", "shoulder"]
    assert results.bands["absorbance_per_cm"][0] == pytest.approx(highest["absorbance_per_cm"], rel=1e-3)


def test_a_band_below_350_nm_is_listed_but_does_not_displace_the_peak():
    results = silver_on_gold(1)
    silver_nm, gold_nm = results.bands["wavelength_nm"]
    assert silver_nm < 350
    assert results.summary["peak_nm"].tolist() == results.peaks["peak_nm"].tolist() == [gold_nm]


def test_the_gold_band_stays_in_place_as_it_turns_into_a_shoulder():
    thin, thick = (silver_on_gold(thickness_nm, preset="colloid").bands for thickness_nm in (2.12, 2.14))
    assert thin["shape"].tolist() == ["peak", "peak"]
    assert thick["shape"].tolist() == ["peak", "shoulder"]
    assert thick["wavelength_nm"].to_numpy() == pytest.approx(thin["wavelength_nm"], abs=16)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("diameter_nm", "stop_nm"), [(173.5, 800), (260, 800), (120, 550)])
def test_a_dipole_beyond_the_range_is_warned_of_and_found_in_a_wider_one(diameter_nm, stop_nm):
    def silver(stop_nm):
        light = {"preset": "colloid", "medium": 1.49, "wavelength_nm": {"stop": stop_nm, "step": 5}}
        return simulate({"particle": {"core": {"diameter_nm": diameter_nm, "gold_fraction": 0}}, "optics": light})

    with pytest.warns(UserWarning, match="Raise optics.wavelength_nm.stop"):
        narrow = silver(stop_nm)
    assert silver(1200).summary["dipole_peak_nm"][0] > narrow.summary["dipole_peak_nm"][0] + 100


def test_the_error_goes_to_the_reddest_band_and_never_to_a_shoulder():
    features = [Feature(340, 0.5, False), Feature(486.4, 1.234, False), Feature(600, 0.1, True)]
    words = "peak at 340 nm (A = 0.50); peak at 486 ± 4 nm (A = 1.23); shoulder at 600 nm (A = 0.10)"
    assert bands_in_words(features, 4.2) == words
    assert bands_in_words(features, np.nan) == words.replace(" ± 4", "")
