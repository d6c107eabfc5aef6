"""What is told of a sample before any fit. The spectra are made up: spheres by miepython, the rest of bell curves."""

from functools import cache

import miepython
import numpy as np
import pytest

import optics
from nanoalloy import NanoalloyError
from nanoalloy.inverse.noise import usable_part
from nanoalloy.inverse.sizing.screening import screened
from nanoalloy.reading.spectra.reader import Spectrum

NM = np.arange(310.0, 801, 2)


@cache
def spheres(diameter_nm, gold_fraction):
    (epsilon,) = optics.alloy("mcpeak", NM).permittivity(gold_fraction, 1.0, diameter_nm / 2)
    extinction = miepython.efficiencies_mx(np.sqrt(epsilon).conj() / 1.333, np.pi * diameter_nm * 1.333 / NM)[0]
    return extinction / extinction.max()


def bell(centre_nm, width_nm, nm=NM):
    return np.exp(-(((nm - centre_nm) / width_nm) ** 2) / 2)


def sample(values, from_nm=0, nm=NM):
    return Spectrum("sample", nm[nm >= from_nm], values[nm >= from_nm])


def without_light(values, is_dark):
    noise = np.random.default_rng(0).normal(size=NM.size)
    return sample(np.where(is_dark, 0.2 + 0.03 * noise, values + 0.001 * noise))


GOLD_SALT = bell(395, 27) + 0.3 * bell(465, 30) + 0.05 * bell(550, 40) + 0.9 * bell(280, 25)


@pytest.mark.parametrize("noise", [0, 0.003, 0.02])
@pytest.mark.parametrize(("diameter_nm", "gold"), [(8, 0), (30, 0), (130, 0), (30, 0.5), (8, 1), (60, 1), (160, 1)])
def test_spheres_pass_whole_and_without_a_note(diameter_nm, gold, noise):
    found = screened(sample(spheres(diameter_nm, gold) + np.random.default_rng(1).normal(0, noise, NM.size)))
    assert found.notes == ()
    assert found.whole.wavelength_nm[[0, -1]] == pytest.approx(NM[[0, -1]], abs=4)


def test_silver_whose_band_is_lost_in_noise_is_refused_for_that_cause():
    with pytest.raises(NanoalloyError, match=r"only noise below 4(0[6-9]|1[0-4]) nm.* lamp .* top of the band is lost"):
        screened(without_light(spheres(14, 0), NM < 412))


def test_gold_is_kept_between_its_noisy_ends():
    found = screened(without_light(spheres(30, 1), (NM < 390) | (NM > 740)))
    assert found.whole.wavelength_nm[[0, -1]] == pytest.approx([410, 720], abs=8)
    assert found.peak.peak_nm == pytest.approx(NM[spheres(30, 1).argmax()], abs=3)
    (note,) = found.notes
    assert "only noise below 3" in note
    assert "and above 7" in note


def test_a_noisy_end_that_still_shows_the_band_is_kept():
    noisy = spheres(30, 0) + np.random.default_rng(0).normal(0, np.where(NM < 410, 0.02, 0.001))
    assert usable_part(sample(noisy))[1] == ""


def test_gold_salt_is_no_silver():
    with pytest.raises(NanoalloyError, match=r"no particles and no silver.* gold salt in CTAB"):
        screened(sample(GOLD_SALT))
    (note,) = screened(sample(GOLD_SALT, from_nm=350)).notes
    assert note.startswith("may hold no particles")


def test_silver_is_no_gold_salt_if_it_has_only_one_of_the_signs():
    silver = np.interp(NM, NM + 395 - NM[spheres(6, 0).argmax()], spheres(6, 0))
    assert screened(sample(silver + 0.9 * bell(290, 30))).notes == ()  # with a reagent that fills its window
    assert screened(sample(silver + 0.3 * bell(455, 35))).notes == ()  # with a shoulder


def test_a_film_may_hold_no_particles():
    (note,) = screened(sample(0.02 + 0.055 * bell(545, 60) + 0.012 * bell(605, 15))).notes
    assert note.startswith("may hold no gold or silver particles")


@pytest.mark.parametrize("length_band_nm", [700, 780, 950])
def test_rods_are_refused_wherever_their_second_band_lies(length_band_nm):
    nm = np.arange(400.0, 1101, 2)
    rods = 0.25 * bell(400, 90, nm) + 0.2 * bell(515, 22, nm) + bell(length_band_nm, 55, nm)
    with pytest.raises(NanoalloyError, match="gold rods"):
        screened(sample(rods, nm=nm))


def test_a_reading_that_was_scaled_up_from_a_short_path_is_not_saturated():
    dense = 7 * spheres(30, 1)
    with pytest.raises(NanoalloyError, match="saturated"):
        screened(sample(dense))
    assert screened(Spectrum("sample", NM, dense, saturated_above=150)).peak.height == pytest.approx(7, rel=0.01)
