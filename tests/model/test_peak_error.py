"""The error that is stated for a peak: where it comes from, which particles get one, and whether it holds."""

import numpy as np
import pandas as pd
import pytest

import optics
from nanoalloy import simulate
from nanoalloy.model.peak_error import KINDS, MODELS, PRESET
from nanoalloy.study.optical import PRESETS
from nanoalloy.validation.calibration import Constants, each_source_left_out
from nanoalloy.validation.misses import compared, errors_of_all_models, peak_errors, peaks_of
from nanoalloy.validation.sols import measured_sols
from support import COARSE

SOLS = measured_sols()
STORED = pd.read_csv(optics.DATA_FOLDER / "peak_errors.csv")
ERRORS_NM = STORED.set_index(["model", "particles"])["peak_error_nm"]


def particle(diameter_nm, gold_fraction=1, *shells, **keys):
    layers = [{"thickness_nm": thickness_nm, "gold_fraction": gold} for thickness_nm, gold in shells]
    return {"particle": {"core": {"diameter_nm": diameter_nm, "gold_fraction": gold_fraction}, "shells": layers} | keys}


def mixed(*sols):
    """Each sol is a diameter in nm, a gold fraction and a volume in mL."""
    particles = [{"diameter_nm": size, "gold_fraction": gold, "metal_mM": 0.25} for size, gold, _ in sols]
    return {
        "stocks": {f"sol{i}": {"particles": one} for i, one in enumerate(particles)},
        "protocol": [{"add": f"{volume} mL sol{i}"} for i, (*_, volume) in enumerate(sols)],
    }


def stated_nm(study, **light):
    return simulate({"format": 2, "optics": COARSE | light} | study).summary["peak_error_nm"][0]


def test_the_stored_errors_are_those_of_the_measured_sols():
    pd.testing.assert_frame_equal(STORED, errors_of_all_models(SOLS), check_dtype=False)
    assert len(STORED) == len(MODELS) * len(KINDS)


def test_an_error_is_the_root_mean_square_of_the_misses_of_its_kind():
    kind = KINDS[0].name
    table = pd.DataFrame(
        {"particles": [kind, kind, kind, None], "miss": [3, -10, np.nan, 99], "unit": "nm", "source": ""}
    )
    assert peak_errors(table).iloc[0].tolist() == [kind, 8, -3.5, -10, 2, 1]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)
def test_a_kind_reaches_little_beyond_its_measured_sols(kind):
    sizes_nm = [sol.diameter_nm + 2 * np.nan_to_num(sol.silver_shell_nm) for sol in SOLS if sol.kind == kind]
    assert np.nanmin(sizes_nm) <= 1.3 * kind.smallest_nm
    assert np.nanmax(sizes_nm) >= kind.largest_nm / 1.6


def test_four_in_five_peaks_of_a_source_left_out_lie_within_twice_the_error():
    peaks = each_source_left_out(SOLS, Constants(0.14, 0.43, 0.1)).dropna(subset="peak_error_nm")
    is_within = peaks["miss"].abs() <= 2 * peaks["peak_error_nm"]
    assert len(peaks) >= 45
    assert is_within.groupby(peaks["particles"]).mean().min() >= 0.8
    assert (peaks["miss"].abs() <= peaks["peak_error_nm"] / 2).mean() < 0.6  # nor are the errors far too wide


@pytest.mark.parametrize("material", ["rioux", "mcpeak"])
def test_with_twice_the_presets_constants_the_worst_error_of_that_material_still_holds(material):
    preset = PRESETS["colloid"]
    doubled = {key: 2 * preset[key] for key in ("surface_damping", "surface_screening_nm")}
    doubled["extra_damping_eV"] = {metal: 2 * damping for metal, damping in preset["extra_damping_eV"].items()}
    models = [name for name, keys in MODELS.items() if keys["material"] == material]
    errors_nm = ERRORS_NM[models].groupby("particles").max()
    assert stated_nm(particle(8), material=material, **doubled) == errors_nm["gold, 2.5 to 12 nm"]
    peaks = peaks_of(compared(SOLS, doubled | {"material": material}))
    assert (peaks["miss"].abs() <= 2 * peaks["particles"].map(errors_nm)).mean() >= 0.8


@pytest.mark.parametrize(
    ("study", "kind"),
    [
        (particle(5, spread=0.3), "gold, 2.5 to 12 nm"),
        (particle(10, 1, (15, 1), spread=0.1), "gold, 12 to 45 nm"),
        (particle(80, 1, (0, 0)), "gold, 45 to 110 nm"),
        (particle(5, 1, (25, 0)), "silver, 25 to 130 nm"),
        (particle(1, 1, (7, 0.6)), "homogeneous alloy, 10 to 25 nm"),
        (particle(16, 1, (2, 0)), "thin silver on gold, 12 to 35 nm"),
        (particle(19.2, 1, (11, 0)), "thick silver on gold, 35 to 110 nm"),
        (particle(19.2, 1, (35.5, 0), spread=0.14), "thick silver on gold, 35 to 110 nm"),  # under 1 % of gold
        (particle(90, 0.008), "silver, 25 to 130 nm"),
        (particle(16, 1, (2, 0)) | {"ageing": {"diffusion_length_nm": 5}}, "homogeneous alloy, 10 to 25 nm"),
    ],
)
def test_a_product_gets_the_error_of_its_kind(study, kind):
    assert stated_nm(study) == ERRORS_NM[PRESET, kind]


@pytest.mark.parametrize(
    ("study_format", "light", "model"),
    [
        (1, {}, "mcpeak"),
        (1, {"preset": "colloid"}, "preset colloid of format 1"),
        (2, {"preset": None, "material": "rioux"}, "rioux"),
        (2, {"medium": 1.333, "coating": [{"thickness_nm": 0, "index": 1.5}]}, PRESET),
    ],
)
def test_the_error_is_that_of_the_studys_optics(study_format, light, model):
    for diameter_nm, kind in ((8, "gold, 2.5 to 12 nm"), (60, "gold, 45 to 110 nm")):
        assert stated_nm(particle(diameter_nm) | {"format": study_format}, **light) == ERRORS_NM[model, kind]


HOLLOW = {
    "particle": {"core": {"diameter_nm": 20, "index": "medium"}, "shells": [{"thickness_nm": 9, "gold_fraction": 1}]}
}
OWN_TABLES = [{"gold_fraction": 1, "file": str(optics.DATA_FOLDER / "rioux_Au100.csv")}]


@pytest.mark.parametrize(
    ("study", "light"),
    [
        pytest.param(particle(2), {}, id="smaller"),
        pytest.param(particle(10, 0), {}, id="small silver"),
        pytest.param(particle(60, 0.6), {}, id="large alloy"),
        pytest.param(particle(15, 0.2), {}, id="alloy rich in silver"),
        pytest.param(particle(30, spread=0.4), {}, id="broad"),
        pytest.param(particle(1, 1, (7, [1, 0.3])), {}, id="graded"),
        pytest.param(particle(12, 0, (4, 1)), {}, id="gold on silver"),
        pytest.param(particle(16, 1, (8, 0)), {}, id="between thin and thick"),
        pytest.param(mixed((15, 1, 10), (120, 1, 4)), {}, id="a few large among many small"),
        pytest.param(mixed((20, 1, 10), (20, 0, 4)), {}, id="gold beside silver"),
        pytest.param(HOLLOW, {}, id="hollow"),
        pytest.param(particle(30), {"medium": "toluene"}, id="medium"),
        pytest.param(particle(30), {"coating": [{"thickness_nm": 5, "index": "silica"}]}, id="coated"),
        pytest.param(particle(30), {"extra_damping_eV": 0.5}, id="far more damping"),
        pytest.param(particle(30), {"material": OWN_TABLES}, id="own tables"),
    ],
)
def test_what_has_not_been_compared_gets_no_error(study, light):
    row = simulate({"format": 2, "optics": COARSE | light} | study).summary.iloc[0]
    assert np.isfinite(row["dipole_peak_nm"])
    assert np.isnan(row["peak_error_nm"])
