"""The summary's everyday numbers, and the declaration that they all come from."""

import math
from dataclasses import replace

import pytest

from finished import APPLIED, finished
from nanoalloy import simulate
from nanoalloy.columns import OF_APPLICATION, QUANTITIES, USES
from nanoalloy.model.checks import checked_cases
from nanoalloy.results.builder import TableBuilder
from nanoalloy.results.closing import closing_words
from nanoalloy.simulation import outcomes_of, prepared
from nanoalloy.study.quantities import unit_of
from support import COARSE


def test_the_amounts_of_a_gold_sol_are_those_of_a_hand_calculation():
    particle = {"core": {"diameter_nm": 40, "gold_fraction": 1}, "metal_mM": 0.25}
    row = simulate({"format": 2, "particle": particle}).summary.iloc[0]
    atoms = math.pi / 6 * 40**3 * 59  # gold has 59 atoms in a nm³
    assert row["particles_nM"] == pytest.approx(0.25e6 / atoms, rel=0.01)
    assert row["metal_mg_per_mL"] == pytest.approx(0.25e-3 * 196.97, rel=0.001)
    assert row["peak_absorbance"] == pytest.approx(row["molar_extinction_per_M_cm"] * row["particles_nM"] * 1e-9)
    assert row["size_spread"] == 0
    assert row[list(OF_APPLICATION)].isna().all()


def test_the_size_spread_is_that_which_was_given():
    particle = {"core": {"diameter_nm": 40, "gold_fraction": 1}, "spread": 0.1}
    summary = simulate({"format": 2, "particle": particle, "optics": COARSE}).summary
    assert summary["size_spread"][0] == pytest.approx(0.1, rel=0.01)


def test_an_application_fills_every_column_and_is_printed(tmp_path):
    results = simulate(APPLIED)
    assert results.summary[list(USES)].notna().all(axis=None)
    assert results.near_field["wavelength_nm"].equals(results.spectra["wavelength_nm"])
    printed = closing_words(finished(tmp_path, APPLIED), [])
    assert f" {results.summary['field_enhancement'][0]:#.3g} " in printed
    assert printed.count("ideal spheres") == 1


def test_warnings_that_differ_only_in_their_numbers_do_not_crowd_out_others():
    cases = checked_cases(prepared(APPLIED))
    builder = TableBuilder([checked.point for checked in cases], ["Early."])
    for number, (checked, (profile, spectra)) in enumerate(zip(cases, outcomes_of(cases), strict=True)):
        warnings = ["Early.", f"They reach {number}.5 nm.", f"Step {number % 2} is odd."]
        builder.add(checked.point, profile, replace(spectra, warnings=warnings))
    assert builder.warnings == [
        "Early.",
        "They reach 0.5 nm. This warning comes 5 more times, with other numbers.",
        "Step 0 is odd.",
        "Step 1 is odd.",
    ]


def test_a_declared_unit_is_the_one_in_the_columns_name():
    """Columns declare their units, and study keys take theirs from the name. The two must not drift apart."""
    named = {name: unit_of(name) for name in QUANTITIES if unit_of(name) and not name.endswith("_cm")}
    assert len(named) > 25
    assert {name: QUANTITIES[name].unit.replace("per ", "1/") for name in named} == named
