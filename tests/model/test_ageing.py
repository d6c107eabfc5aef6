"""Diffusion in finished particles."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfc

from bench_references import assert_matches_reference
from nanoalloy import simulate
from nanoalloy.model.ageing.fick import diffused
from nanoalloy.model.particles import colloid_of, families_at
from nanoalloy.steps.growth import grow
from nanoalloy.study.dotted import first_case
from nanoalloy.study.loading import load_study
from support import COARSE, ROOT

CORE_SHELL = {"core": {"diameter_nm": 20, "gold_fraction": 1}, "shells": [{"thickness_nm": 5, "gold_fraction": 0}]}
GIVEN = {"particle": CORE_SHELL}
GROWN = {"seeds": {"radius_nm": 3, "gold_fraction": 1}, "growth": {"ratios": 4}}
MIXED = {
    "seeds": {"distribution": "lognormal", "radius_nm": 3, "number_per_mL": 1e12},
    "nucleation": {"rate_per_mL_s": 1e11},
    "growth": {"ratios": 4},
}


def aged(study, length_nm, **optics):
    return study | {"ageing": {"diffusion_length_nm": length_nm}, "optics": COARSE | optics}


def series(radius_nm, length_nm, core_nm=10, outer_nm=15):
    """Fick's law for a gold core in silver, by separation of variables: the modes are sin(λx)/x, with tan λ = λ."""
    roots = np.array([brentq(lambda z: np.sin(z) - z * np.cos(z), k * np.pi, (k + 0.5) * np.pi) for k in range(1, 400)])
    a, x = core_nm / outer_nm, np.asarray(radius_nm)[:, None] / outer_nm
    amplitudes = 2 * (np.sin(roots * a) - roots * a * np.cos(roots * a)) / (roots * np.sin(roots) ** 2)
    return a**3 + np.sinc(roots * x / np.pi) @ (amplitudes * np.exp(-((roots * length_nm / outer_nm) ** 2)))


def test_the_reference_of_an_aged_gradient():
    assert_matches_reference("ageing", 3e-5)


@pytest.mark.parametrize("length_nm", [0.1, 1, 4, 30])
def test_profiles_follow_the_series_solution(length_nm):
    results = simulate(aged(GIVEN, length_nm))
    expected = series(results.profiles["radius_nm"], length_nm)
    assert results.profiles["gold_fraction"].to_numpy() == pytest.approx(expected, abs=1e-7)
    assert results.summary["surface_gold_fraction"][0] == pytest.approx(expected[-1], abs=1e-7)
    assert np.abs(np.diff(expected)).max() < 0.08  # the table resolves the step


def test_over_a_very_short_length_the_interface_is_flat():
    middles = np.linspace(-5, 5, 101)
    edges_nm = 10 + 1e-4 * np.append(middles - 0.05, 5.05)
    (means,) = diffused(np.array([[10.0, 15]]), np.array([[1.0, 0]]), 1e-4, edges_nm[None])
    assert means == pytest.approx(erfc(middles / 2) / 2, abs=1e-4)


@pytest.mark.parametrize("length_nm", [0.02, 1, 1000])
@pytest.mark.parametrize("study", [{"particle": CORE_SHELL | {"spread": 0.2}}, MIXED])
def test_each_particle_keeps_its_gold_and_its_size(study, length_nm):
    fresh, old = (first_case(load_study([], aged(study, length))) for length in (0, length_nm))
    colloid = colloid_of(fresh, grow(fresh))
    for families in zip(families_at(fresh, colloid, None), families_at(old, colloid, None), strict=True):
        before, after = (
            family.shells(tuple(counts[-1] if len(counts) == 1 else counts[1] for counts in family.node_counts), 3)
            for family in families
        )
        held = [(np.diff(s.radii_nm**3, prepend=0) * s.gold_fraction).sum(axis=1) for s in (before, after)]
        assert held[1] == pytest.approx(held[0], rel=1e-10)
        assert after.radii_nm[:, -1] == pytest.approx(before.radii_nm[:, -1], rel=1e-14)
        assert np.array_equal(after.number_per_mL, before.number_per_mL)


@pytest.mark.parametrize("study", [GIVEN, GROWN])
def test_from_nothing_to_the_homogeneous_alloy(study):
    fresh = simulate(study | {"optics": COARSE})
    none, slight, mixed = (simulate(aged(study, length_nm)) for length_nm in (0, 1e-5, 100))
    assert none.spectra.equals(fresh.spectra)
    assert none.profiles.equals(fresh.profiles)
    extinction = fresh.spectra["extinction_nm2"].to_numpy()
    assert slight.spectra["extinction_nm2"].to_numpy() == pytest.approx(extinction, abs=1e-4 * extinction.max())
    assert mixed.spectra["extinction_nm2"].to_numpy() == pytest.approx(fresh.uniform["extinction_nm2"], rel=1e-6)
    assert mixed.profiles["gold_fraction"].to_numpy() == pytest.approx(fresh.summary["mean_gold_fraction"][0], rel=1e-6)


@pytest.mark.parametrize("length_nm", [0.03, 0.5])
def test_aged_spectra_meet_the_tolerance(length_nm):
    study = GROWN | {"seeds": GROWN["seeds"] | {"distribution": "lognormal"}}
    usual, finer = (simulate(aged(study, length_nm, tolerance=t, surface_damping=0.5)) for t in (1e-5, 1e-7))
    truth = finer.spectra["extinction_nm2"]
    assert (usual.spectra["extinction_nm2"] - truth).abs().max() / truth.max() <= 1e-5


def test_spectra_during_growth_are_not_aged():
    fresh, old = (simulate(aged(GROWN, length_nm, times_s=[30])) for length_nm in (0, 2))
    assert old.kinetics.equals(fresh.kinetics)
    assert not old.spectra.equals(fresh.spectra)


def test_in_the_example_two_bands_become_one_between_them():
    bands = simulate(ROOT / "examples/annealing/study.yaml").peaks
    (silver_nm, gold_nm), (alloy_nm,) = (bands["peak_nm"][bands["case"] == case] for case in (1, 5))
    assert silver_nm < alloy_nm < gold_nm
