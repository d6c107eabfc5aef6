"""`nanoalloy size`, on spectra computed by miepython. None was measured."""

import io
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from benchmarks.mismatches import Mismatch
from benchmarks.structures import particle, verdicts
from examples.size import make_synthetic
from examples.size.make_synthetic import TRUTH, synthetic_spectra
from examples.size.make_synthetic import WAVELENGTH_NM as NM
from nanoalloy import NanoalloyError, read_spectra, simulate, size
from nanoalloy.cli import main
from nanoalloy.inverse.haiss import haiss_diameter_nm
from nanoalloy.inverse.sizing.samples import Conditions, sized
from nanoalloy.inverse.sizing.stock import measured_sol
from nanoalloy.inverse.sizing.table import size_table
from nanoalloy.model.bands import dipole_band
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.validation.sols import measured_sols
from support import ROOT

EXAMPLE = ROOT / "examples" / "size" / "synthetic.csv"
CALIBRATED = [sol for sol in measured_sols() if "damping" in sol.tuned]
absorbance = cache(make_synthetic.absorbance)


def row_of(values, wavelength_nm=NM, **conditions):
    return size_table([sized(Spectrum("sol", wavelength_nm, values), Conditions(**conditions))]).iloc[0]


def bump(centre_nm, width_nm):
    return np.exp(-(((NM - centre_nm) / width_nm) ** 2) / 2)


def shifted(values, by_nm):
    return np.interp(NM - by_nm, NM, values)


def test_the_example_goes_from_spectra_to_sizes(tmp_path, capsys, monkeypatch):
    assert pd.read_csv(EXAMPLE).to_numpy() == pytest.approx(synthetic_spectra(0).to_numpy(), abs=2e-4)
    monkeypatch.chdir(tmp_path)
    main(["size", str(EXAMPLE), "--figure", "sizes.svg"])
    printed = capsys.readouterr().out
    assert printed.startswith(
        "sample,diameter_nm,diameter_low_nm,diameter_high_nm,gold_fraction,metal_mM,number_per_mL,misfit,note,haiss"
    )
    table = pd.read_csv(io.StringIO(printed), index_col="sample")
    diameter_nm, gold, metal_mM = np.transpose(list(TRUTH.values()))
    assert list(table["diameter_nm"][:2]) == pytest.approx(diameter_nm[:2], rel=0.06)
    assert table["diameter_low_nm"].iloc[2] < diameter_nm[2] < table["diameter_high_nm"].iloc[2]
    assert list(table["structure"]) == ["homogeneous"] * 3
    assert list(table["gold_fraction"]) == pytest.approx(gold, abs=0.01)
    assert list(table["metal_mM"]) == pytest.approx(metal_mM, rel=0.02)
    number_per_mL = metal_mM * 1e-6 * 10.24 / (np.pi / 6 * (diameter_nm * 1e-7) ** 3)
    assert list(table["number_per_mL"][:2]) == pytest.approx(number_per_mL[:2], rel=0.15)
    assert list(table["note"].str.contains("cannot tell the size", na=False)) == [False, False, True]
    assert list(table["haiss_diameter_nm"].notna()) == [True, False, False]
    assert [path.name for path in tmp_path.iterdir()] == ["sizes.svg"]


@pytest.mark.parametrize(("diameter_nm", "gold"), [(6, 1), (15, 1), (100, 1), (25, 0.9), (110, 0.6), (130, 0)])
def test_spheres_are_recovered_through_noise_and_an_offset(diameter_nm, gold):
    clean = absorbance(diameter_nm, gold, 0.2)
    row = row_of(clean + 0.1 * clean.max() + np.random.default_rng(1).normal(0, 0.002 * clean.max(), NM.size))
    assert row["diameter_nm"] == pytest.approx(diameter_nm, rel=0.07)
    assert row["gold_fraction"] == pytest.approx(gold, abs=0.02)
    assert row["metal_mM"] == pytest.approx(0.2, rel=0.04)
    assert "aggregated" not in row["note"]


def test_path_dilution_and_medium_count(tmp_path):
    file = tmp_path / "sol.csv"
    pd.DataFrame({"nm": NM, "sol": 0.2 * absorbance(60, 1, 0.3, "toluene"), "other": 1}).to_csv(file, index=False)
    (row,) = size(file, gold_fraction=1, path_cm="2 mm", dilution=10, medium="toluene", column="sol").itertuples()
    assert (row.diameter_nm, row.metal_mM) == pytest.approx((60, 3), rel=0.03)
    assert np.isnan(row.haiss_diameter_nm)
    assert list(tmp_path.iterdir()) == [file]


def test_a_path_in_the_heading_counts_unless_one_is_given(tmp_path):
    file = tmp_path / "sol.csv"
    pd.DataFrame({"Wavelength (nm)": NM, "1mm Absorbance": 0.1 * absorbance(40, 1, 2)}).to_csv(file, index=False)
    with pytest.warns(UserWarning, match="heading"):
        found_mM = [size(file, gold_fraction=1, path_cm=path)["metal_mM"][0] for path in (None, 1)]
    assert found_mM == pytest.approx([2, 0.2], rel=0.03)


def test_a_blank_is_subtracted_and_the_found_study_gives_the_spectrum_again(tmp_path):
    sol, blank = absorbance(50, 1, 0.2), 0.3 * bump(620, 60)
    pd.DataFrame({"nm": NM, "sol": sol + blank, "buffer": blank}).to_csv(tmp_path / "sols.csv", index=False)
    (study,) = size(tmp_path / "sols.csv", blank="buffer", gold_fraction=1).attrs["studies"]
    again = simulate(study).spectra
    assert np.interp(NM, again["wavelength_nm"], again["absorbance_per_cm"]) == pytest.approx(sol, abs=0.01)


def test_haiss_is_the_published_formula():
    spectrum = Spectrum("sol", NM, 0.5 + 0.4 * bump(520, 10))
    assert haiss_diameter_nm(spectrum) == pytest.approx(np.exp(3.00 * 1.8 - 2.20))
    assert np.isnan(haiss_diameter_nm(spectrum, baseline=0.4))


@pytest.mark.parametrize("gold", [None, 1])
def test_haiss_decides_for_small_gold_that_the_preset_fits_badly(gold):
    """As measured citrate gold differs from the preset: bluer, and higher in the blue."""
    values = shifted(absorbance(12, 1, 0.3), -5) + 0.06 * bump(440, 50)
    row = row_of(values, gold_fraction=gold)
    assert (row["gold_fraction"], row["note"]) == (1, "")
    assert row["diameter_nm"] == pytest.approx(row["haiss_diameter_nm"], rel=0.1)
    assert row["diameter_low_nm"] < 12 < row["diameter_high_nm"] < 3 * row["diameter_low_nm"]


@pytest.mark.slow
@pytest.mark.parametrize("sol", CALIBRATED, ids=lambda sol: f"{sol.metal}-{sol.diameter_nm:g}")
def test_intervals_hold_the_size_of_a_spectrum_bent_to_a_measured_peak_and_width(sol):
    def spectrum(damping):
        return absorbance(sol.diameter_nm, sol.gold_fraction, 0.1, damping=damping)

    width_nm = sol.measured.get("half_width_nm")
    damping = (
        brentq(lambda x: dipole_band(NM, spectrum(x)).half_width_nm - width_nm, 0.3, 2.5, xtol=0.05) if width_nm else 1
    )
    row = row_of(
        shifted(spectrum(damping), sol.measured["dipole_peak_nm"] - dipole_band(NM, spectrum(damping)).peak_nm)
    )
    assert row["diameter_low_nm"] <= sol.diameter_nm <= row["diameter_high_nm"]
    assert "aggregated" not in row["note"]


@pytest.mark.parametrize(
    "others",
    [
        lambda: 0.4 * absorbance(30, 1, 0.2, 1.9),  # a higher index shifts the band as a neighbour does
        lambda: 0.2 * bump(690, 45),
        lambda: 0.6 * bump(620, 110),
    ],
    ids=["pairs", "some rods", "clusters"],
)
def test_extinction_on_the_red_side_is_named(others):
    row = row_of(absorbance(30, 1, 0.2) + others())
    assert "aggregated or not spherical" in row["note"]
    assert not row["diameter_low_nm"] > 30


def test_a_blank_is_suggested_only_where_there_is_a_baseline():
    aggregated = absorbance(30, 1, 0.2) + 0.25 * bump(640, 60)
    assert "blank" not in row_of(aggregated, gold_fraction=1)["note"]
    assert "(or lacks its blank)" in row_of(aggregated + 0.2, gold_fraction=1)["note"]


def test_elongated_gold_is_not_taken_for_large_spheres():
    row = row_of(*mismatched("homogeneous", 21, 1, optics={"aspect_ratio": 1.3}), gold_fraction=1)
    assert row["note"].endswith("the band is broad, as with a wide spread of sizes or shapes")
    assert row["aspect_ratio"] == pytest.approx(1.3, abs=0.05)
    assert row["diameter_low_nm"] < 21 < row["diameter_high_nm"] < 40
    assert row["misfit"] < 0.01


def test_a_broad_sol_keeps_a_useful_interval():
    """Some of its particles are a little oblong, which shifts their band to the red."""
    parts = [shifted(absorbance(21, 1, mM), nm) for mM, nm in ((0.12, 0), (0.06, 20), (0.02, 45))]
    row = row_of(sum(parts), gold_fraction=1)
    assert "aggregated" not in row["note"]
    assert 7 < row["diameter_low_nm"] < 21 < row["diameter_high_nm"] < 4 * row["diameter_low_nm"]


def test_silver_with_a_band_far_to_the_blue_is_not_led_to_a_worse_fit():
    """The error of the band's position is large there, and its effect changes much from one step to the next."""
    silver = {"core": {"diameter_nm": 14, "gold_fraction": 0}, "metal_mM": 0.06}
    optics = {"material": "mcpeak", "aspect_ratio": 1.1, "wavelength_nm": {"start": 300, "stop": 850}}
    spectra = simulate({"format": 2, "particle": silver, "optics": optics}).spectra
    values = np.interp(NM + 10, spectra["wavelength_nm"], spectra["absorbance_per_cm"]) + 0.02 + 2e-5 * (NM - 330)
    row = row_of(values, gold_fraction=0)
    assert row["misfit"] < 0.03  # steps that are judged by the old effects end at 0.042
    assert row["note"].startswith("the spectrum cannot tell the size")


def mismatched(*particle_of, **blocks):
    study = {"format": 2, "particle": particle(*particle_of) | {"metal_mM": 0.1}} | blocks
    (spectrum,) = Mismatch("mcpeak", (1.4, 0.7), 2).spectra(study, np.random.default_rng(0))
    return spectrum.absorbance, spectrum.wavelength_nm


@pytest.mark.parametrize("structure", ["homogeneous", "silver on gold", "gold on silver"])
def test_the_structure_and_the_share_of_gold_are_found(structure):
    row = row_of(*mismatched(structure, 60, 0.5))
    assert row["structure"] == structure
    assert (row["diameter_nm"], row["gold_fraction"], row["metal_mM"]) == pytest.approx((60, 0.5, 0.1), rel=0.08)
    assert row["diameter_low_nm"] < 60 < row["diameter_high_nm"]
    assert "the gold fraction (0." in row["note"]
    layers_nm = [np.nan] * 2 if structure == "homogeneous" else [47.6, 6.2]
    assert list(row[["core_diameter_nm", "shell_nm"]]) == pytest.approx(layers_nm, rel=0.12, nan_ok=True)


def test_silver_on_gold_is_found_where_the_metals_have_mixed_a_little():
    row = row_of(*mismatched("silver on gold", 24, 0.6, ageing={"diffusion_length_nm": 0.4}))
    assert (row["structure"], row["gold_fraction"]) == ("silver on gold", pytest.approx(0.6, abs=0.05))
    assert 0.4 < row["gold_fraction_low"] < 0.6 <= row["gold_fraction_high"] < 0.75
    assert row["note"].startswith("the spectrum cannot tell the size")
    assert row["diameter_nm"] == round(row["diameter_nm"])
    assert f"({row['gold_fraction_low']:.2f} to {row['gold_fraction_high']:.2f})" in row["note"]


@pytest.mark.parametrize(("cavity_nm", "gold"), [(20, 0.5), (30, 0.8)])
def test_a_hollow_particle_does_not_pass_for_a_large_solid_one(cavity_nm, gold):
    shells = [{"thickness_nm": 6, "gold_fraction": gold}]
    hollow = {"core": {"diameter_nm": cavity_nm, "index": "medium"}, "shells": shells, "spread": 0.1, "metal_mM": 0.1}
    spectrum = simulate({"format": 2, "particle": hollow}).spectra
    row = row_of(spectrum["absorbance_per_cm"].to_numpy(), spectrum["wavelength_nm"].to_numpy() + 2)
    assert row["note"].startswith("the spectrum cannot tell the size")
    assert "may be hollow" in row["note"]
    assert pd.isna(row["structure"])
    assert row["diameter_low_nm"] < cavity_nm + 12


def test_the_structure_stays_empty_where_the_spectrum_cannot_tell():
    row = row_of(*mismatched("gold on silver", 28, 0.13))
    assert pd.isna(row["structure"])
    assert "does not show the structure" in row["note"]


@pytest.mark.slow
def test_no_structure_is_wrong_under_mismatches():
    table = verdicts(seed=2, count=24)
    is_right = table["structure"] == table["true_structure"]
    assert is_right.mean() >= 5 / 6
    assert table["structure"][~is_right].isna().all()


def test_a_terminal_gets_a_short_table(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    main(["size", str(EXAMPLE), "--column", "synthetic_C"])
    header, row, _, note, *_ = capsys.readouterr().out.splitlines()
    assert header.split()[:3] == ["sample", "structure", "diameter"]
    assert row.split()[:3] == ["synthetic_C", "homogeneous", "between"]
    assert note.startswith("synthetic_C: the spectrum cannot tell the size")


def test_a_dataframe_is_sized_as_its_file_is():
    expected, spectra = size(EXAMPLE, column="synthetic_A", gold_fraction=1), read_spectra(EXAMPLE)
    top = spectra["synthetic_A"].idxmax()
    assert expected["peak_nm"][0] == pytest.approx(spectra["wavelength_nm"][top], abs=3)
    assert expected["peak_absorbance"][0] == pytest.approx(spectra["synthetic_A"][top], rel=0.01)
    for table in (spectra, spectra.set_index("wavelength_nm").rename_axis(None)):
        pd.testing.assert_frame_equal(size(table, column="synthetic_A", gold_fraction=1), expected)
    results = simulate({"format": 2, "particle": {"core": {"diameter_nm": 70}, "spread": 0.08}})
    assert size(results.spectra, gold_fraction=1)["diameter_nm"][0] == pytest.approx(70, rel=0.01)
    with pytest.raises(NanoalloyError, match=r"^the DataFrame: "):
        size(pd.DataFrame({"colour": ["red", "blue"]}))


def test_a_stock_gets_its_size_and_amount_or_is_asked_for_its_size():
    with pytest.warns(UserWarning, match="Give the diameter if you know it"):
        assert measured_sol(Spectrum("sol", NM, absorbance(40, 1, 0.2)), 1) == pytest.approx((40, 0.2), rel=0.04)
    silver = Spectrum("sol", NM, absorbance(20, 0, 0.05))
    assert measured_sol(silver, 0, 20) == pytest.approx((20, 0.05), rel=0.02)
    with pytest.raises(NanoalloyError, match=r"cannot tell the size.*Give the particles' diameter"):
        measured_sol(silver, 0)


def test_a_spike_is_not_taken_for_aggregates():
    assert row_of(absorbance(30, 1, 0.2) + 0.3 * (NM == 656))["note"] == ""


def cut(low_nm, high_nm):
    inside = (low_nm <= NM) & (high_nm >= NM)
    return absorbance(30, 1, 0.2)[inside], NM[inside]


@pytest.mark.parametrize(
    ("spectrum", "words"),
    [
        (lambda: (np.zeros(NM.size), NM), "no plasmon band"),
        (lambda: (np.random.default_rng(0).normal(0.1, 0.001, NM.size), NM), "no plasmon band"),
        (lambda: ((400 / NM) ** 4, NM), "no plasmon band"),
        (lambda: (-absorbance(30, 1, 0.2), NM), "no plasmon band"),
        (lambda: (bump(555, 15) + 0.3 * bump(520, 15), NM), "no spheres"),
        (lambda: (absorbance(30, 1, 1.5), NM), "saturated"),
        (lambda: (absorbance(30, 1, 0.8).clip(max=2), NM), "saturated"),
        (lambda: cut(480, 560), "too narrow"),
        (lambda: cut(500, 520), "too narrow"),
        (lambda: (bump(500, 30), NM + 600), "too narrow"),
    ],
    ids=["zero", "noise", "turbid", "negative", "dye", "dark", "clipped", "short", "shorter", "infrared"],
)
def test_what_is_no_sol_gets_a_reason_and_no_size(spectrum, words):
    row = row_of(*spectrum())
    assert words in row["note"]
    assert row.drop(["sample", "note", "misfit"]).isna().all()


def test_a_wrong_gold_fraction_gets_no_size():
    assert "that gold fraction" in row_of(absorbance(30, 0, 0.05), gold_fraction=1)["note"]


def test_a_bad_sample_does_not_stop_the_others(tmp_path, capsys):
    gold = absorbance(30, 1, 0.2)
    columns = {"nm": NM, "Baseline": 0.1 + bump(520, 40) / 100, "dense": 9 * gold, "=$good$": gold}
    pd.DataFrame(columns).to_csv(tmp_path / "sols.csv", index=False)
    main(["size", str(tmp_path / "sols.csv"), "--gold-fraction", "1", "--figure", str(tmp_path / "sols.png")])
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="sample")
    assert dict(table["diameter_nm"].notna()) == {"Baseline": False, "dense": False, "'=$good$": True}
    assert "baseline" in table["note"]["Baseline"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gold_fraction": 50}, "gold_fraction"),
        ({"path_cm": 0}, "path_cm"),
        ({"dilution": 0.1}, "dilution"),
        ({"medium": "soup"}, "medium.*ethanol"),
        ({"colum": "A"}, "colum.*column"),
    ],
)
def test_bad_options_are_refused_by_name(keys, message):
    with pytest.raises(NanoalloyError, match=message):
        size(EXAMPLE, **keys)


@pytest.mark.parametrize("name", ["sizes.doc", "folder.png"])
def test_a_figure_that_cannot_be_written_is_refused_first(name, tmp_path, capsys):
    (tmp_path / "folder.png").mkdir()
    with pytest.raises(SystemExit):
        main(["size", str(EXAMPLE), "--figure", str(tmp_path / name)])
    printed = capsys.readouterr()
    assert (printed.out, printed.err[:16]) == ("", "Error: --figure:")
