import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import spherical_jn

import optics
from nanoalloy.model.bands import find_peak
from nanoalloy.study.optical import PRESETS
from optics.datafiles import columns
from optics.interpolation import cubic_spline, pchip

WAVELENGTH_NM = np.arange(300.0, 801.0)


def peak_nm(material, gold_fraction, diameter_nm):
    index = optics.alloy(material, WAVELENGTH_NM).index(gold_fraction)
    sphere = optics.cross_sections([diameter_nm / 2], index, WAVELENGTH_NM, optics.water_index(WAVELENGTH_NM))
    return find_peak(WAVELENGTH_NM, sphere.extinction).wavelength_nm


def test_alloy_peaks_of_the_three_models():
    assert peak_nm("mcpeak", 0.53, 13) == pytest.approx(447, abs=1)
    assert peak_nm("rioux", 0.53, 13) == pytest.approx(456, abs=1)
    with pytest.warns(UserWarning, match="unphysical"):
        assert peak_nm("mcpeak-linear", 0.53, 13) == pytest.approx(374.0, abs=0.1)  # by miepython


@pytest.mark.parametrize(("gold_fraction", "diameter_nm", "measured_nm"), [(0.53, 13, 467), (0.76, 16, 487)])
def test_rioux_is_nearest_to_the_colloids_of_wu_2025(gold_fraction, diameter_nm, measured_nm):
    rioux, mcpeak = (abs(peak_nm(name, gold_fraction, diameter_nm) - measured_nm) for name in ("rioux", "mcpeak"))
    assert rioux < min(mcpeak, 12)


@pytest.mark.parametrize(("material", "gold"), [("mcpeak", 0), ("mcpeak", 100), ("rioux", 30)])
def test_models_pass_through_their_tables(material, gold):
    wavelength_nm, n, k = columns(f"{material}_Au{gold:03}")[:, 31:60]
    assert optics.alloy(material, wavelength_nm).index(gold / 100)[0] == pytest.approx(n + 1j * k, rel=1e-10)


def test_own_tables_reproduce_a_cubic_in_any_order_of_fractions():
    def epsilon(f):
        return -4 + 3 * f**3 + 1j * (1 + f * f)

    indices = {f: np.sqrt(epsilon(f)) for f in (0, 0.2, 0.5, 0.9, 1)}
    tables = {f: np.array([[400, 600], [m.real] * 2, [m.imag] * 2]) for f, m in indices.items()}
    fractions = np.random.default_rng(0).uniform(0, 1, 30)
    assert optics.alloy(tables, 500).permittivity(fractions)[:, 0] == pytest.approx(epsilon(fractions))


def test_surface_damping_is_the_difference_of_two_drude_terms():
    alloy, energy, bulk = optics.alloy("rioux", 500), 1239.841984 / 500, 0.07 * 0.3 + 0.02 * 0.7
    expected = 81 / (energy * (energy + 1j * bulk)) - 81 / (energy * (energy + 1j * (bulk + 0.5 * 0.9215 / 4)))
    assert (alloy.permittivity(0.3, 0.5, 4) - alloy.permittivity(0.3)).item() == pytest.approx(expected)


def test_extra_damping_adds_to_the_surfaces_and_is_linear_in_the_gold_fraction():
    alloy, extra_eV = optics.alloy("rioux", WAVELENGTH_NM), 0.25 * 0.1 + 0.75 * 0.3
    as_surface = alloy.permittivity(0.25, 0.5 + extra_eV * 4 / 0.9215, 4)
    assert alloy.permittivity(0.25, 0.5, 4, (0.1, 0.3)) == pytest.approx(as_surface, rel=1e-12)


def test_screening_raises_the_plasma_frequency():
    alloy, energy, damping = optics.alloy("rioux", 500), 1239.841984 / 500, 0.07 * 0.6 + 0.02 * 0.4 + 0.5 * 0.9215 / 4
    change = alloy.permittivity(0.6, 0.5, 4, surface_screening_nm=0.2) - alloy.permittivity(0.6, 0.5, 4)
    assert change.item() == pytest.approx(-81 * 0.6**4 * 0.2 / 4 / (energy * (energy + 1j * damping)))


@pytest.mark.parametrize("radius_nm", [2.5, 5, 10])
def test_the_presets_screening_shifts_gold_as_the_hydrodynamic_model_does(radius_nm):
    """There, a small sphere has ε/(1 + δ) for ε, with δ = (ε/ε_bound − 1)·j₁(kR)/(kR·j₁′(kR))."""
    gold, energy, water = (
        optics.alloy("rioux", WAVELENGTH_NM),
        1239.841984 / WAVELENGTH_NM,
        optics.water_index(WAVELENGTH_NM),
    )
    local, screened = (
        gold.permittivity(1, 0.75, radius_nm, (0.14, 0), length_nm)[0]
        for length_nm in (0, PRESETS["colloid"]["surface_screening_nm"])
    )
    drive = energy * (energy + 1j * (0.07 + 0.14 + 0.75 * 0.9215 / radius_nm))
    bound = local + 81 / drive
    z = radius_nm * np.sqrt((drive - 81 / bound) / (3 / 5 * 0.9215**2))
    hydrodynamic = local / (1 + (local / bound - 1) * spherical_jn(1, z) / (z * spherical_jn(1, z, derivative=True)))
    local_nm, screened_nm, hydrodynamic_nm = (
        find_peak(WAVELENGTH_NM, (energy * (epsilon - water**2) / (epsilon + 2 * water**2)).imag).wavelength_nm
        for epsilon in (local, screened, hydrodynamic)
    )
    assert screened_nm - local_nm == pytest.approx(hydrodynamic_nm - local_nm, rel=1 / 3)
    assert screened_nm - local_nm < -2


@pytest.mark.parametrize("points", [2, 3, 4, 5, 40])
def test_the_interpolants_are_scipys(points):
    random = np.random.default_rng(points)
    x, y = random.uniform(0.1, 1, points).cumsum(), random.integers(0, 5, (50, points)).astype(float)
    at = np.linspace(x[0], x[-1], 200)
    assert pchip(x, y, at) == pytest.approx(PchipInterpolator(x, y, axis=1)(at), abs=1e-12)
    assert cubic_spline(x, y.T) == pytest.approx(CubicSpline(x, y.T).c[::-1].transpose(1, 0, 2), abs=1e-9)


# The handbooks' values for the sodium D line at 20 °C; PVP's is that of a film.
SODIUM_D = {
    "water": 1.333,
    "air": 1.0003,
    "ethanol": 1.361,
    "methanol": 1.329,
    "toluene": 1.497,
    "hexane": 1.375,
    "chloroform": 1.446,
    "ethylene glycol": 1.432,
    "glycerol": 1.474,
    "silica": 1.4585,
    "pvp": 1.527,
}


@pytest.mark.parametrize("name", optics.MEDIA)
def test_a_medium_has_its_known_index_and_normal_dispersion_without_steps(name):
    assert optics.medium_index(name, 589.3) == pytest.approx(SODIUM_D[name], abs=0.003)
    low, high = optics.wavelength_range_nm(name)
    slope = np.diff(optics.medium_index(name, np.arange(max(low, 300), high)))
    assert slope.max() <= 0
    assert np.abs(np.diff(slope)).max() < 5e-5


def test_beyond_its_measurements_a_medium_warns_and_keeps_the_last_index():
    with pytest.warns(UserWarning, match="chloroform is measured from 400 to 1700 nm"):
        outside, edge = optics.medium_index("chloroform", [300, 400])
    assert outside == edge
    with pytest.raises(optics.OpticsError, match="ethylene glycol, glycerol"):
        optics.medium_index("beer", 500)


def test_nothing_is_extrapolated():
    with pytest.raises(optics.OpticsError, match="300 to 1200"):
        optics.alloy("mcpeak", [250, 500])
    with pytest.raises(optics.OpticsError, match="Gold fractions"):
        optics.alloy("rioux", 500).index(1.1)
    with pytest.raises(optics.OpticsError, match="water"):
        optics.water_index(1500)


def test_colours():
    assert optics.colour_hex([380, 780], [-np.log10(0.184)] * 2) == "#777777"  # sRGB's middle grey
    assert optics.colour_hex([380, 780], [9, 9]) == "#000000"
    assert optics.colour_hex([380, 600, 605, 780], [9, 9, 0, 0])[3:] == "0000"
    assert optics.cielab([1, 0, 0]) == pytest.approx([53.24, 80.09, 67.20], abs=0.05)
