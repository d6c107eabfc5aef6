"""Recipes in the notebook's words, against mass balances that are worked out here."""

import numpy as np
import pandas as pd
import pytest
import yaml

from nanoalloy import NanoalloyError, simulate
from nanoalloy.locations import START_STUDY
from nanoalloy.model.checks import checked_cases
from nanoalloy.results.definitions import COLUMNS, tables_of_all
from nanoalloy.study.loading import load_study, to_yaml
from support import COARSE, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

UMOL_PER_NM3 = 1 / 10.24e15
STOCKS = """
seeds: {particles: {diameter: 20 nm, gold_fraction: 1, metal: 0.2 mM}}
silver seeds: {particles: {diameter: 10 nm, gold_fraction: 0, metal: 0.1 mM}}
gold: 10 mM HAuCl4
silver: 10 mM AgNO3
"""


def followed(steps, **blocks):
    """The steps, in YAML, with the stocks above and particles that all grow alike."""
    study = {"format": 2, "stocks": yaml.safe_load(STOCKS), "protocol": yaml.safe_load(f"[{steps}]"), "optics": COARSE}
    return simulate(study | blocks | {"growth": {"rate_spread": 0} | blocks.get("growth", {})})


def example(name, **blocks):
    return simulate(yaml.safe_load((ROOT / "examples" / name / "study.yaml").read_bytes()) | blocks)


def test_jias_generations_give_their_mass_balance():
    samples = example("generations", growth={"rate_spread": 0}).kinetics_summary.set_index("sample")
    assert list(samples.index) == ["seeds", "first generation", "regrowth 1", "regrowth 2", "regrowth 3"]
    assert samples["mean_diameter_nm"].iloc[[0, 1, 4]].tolist() == pytest.approx([20, 28.9, 56.2], abs=0.05)


@pytest.mark.parametrize(
    ("seeds", "water", "gold", "diameter_nm"),
    [
        ({"diameter": "13.8 ± 1.7 nm", "metal": "38.1 µmol in 150 mL"}, "125 mL", "37 µmol", 43.4),
        ({"diameter": "10.7 nm", "metal": "0.665 mM"}, "20 mL", "13.4 µmol", 18.3),
    ],
    ids=["Krpetić", "Aziz"],
)
def test_published_regrowth_gives_its_mass_balance(seeds, water, gold, diameter_nm):
    stocks = {"seeds": {"particles": seeds | {"gold_fraction": 1}}}
    results = followed(f"add: {water} water, add: {gold} gold, add: 5 mL seeds", stocks=stocks)
    assert results.summary["mean_diameter_nm"][0] == pytest.approx(diameter_nm, rel=0.005)


EVERY_STEP = """
add: 2 mg AgNO3, add: 10 mL water, wait: 1 min, add: 5 mL seeds, note: heat, add: 1 mL silver at 6 mL/h, keep: 8 mL,
add: 2 mL silver seeds over 1 min, add: 100 µL gold, wash: 5 mL, measure: washed, remove: 1 mL,
together: [add: 20 µL gold over 2 min, add: 100 µL silver over 5 min, add: 1 mL seeds, wait: 6 min],
repeat: {times: 2, steps: [add: 0.1 mg AgNO3, wait: 1 min, measure: titration]}
"""


@pytest.mark.parametrize(
    "blocks",
    [
        {},
        {"growth": {"rate_spread": 0.2}, "precursors": {"Au": {"reduction": "0.01 /s"}}},
        {"growth": {"rate": "0.2 nm/s", "rate_spread": 0.2}, "precursors": {"Ag": {"solubility": "1 µM"}}},
    ],
)
def test_metal_balances_through_every_kind_of_step(blocks):
    results = followed(EVERY_STEP, optics=COARSE | {"tolerance": 1e-3}, **blocks)
    table, summary = results.protocol, results.summary.iloc[0]
    assert table["volume_mL"].iloc[-1] == pytest.approx(5.12)
    added = {"Au": 1 + 1 + 0.2 + 0.2, "Ag": 2200 / 169.8731 + 10 + 0.2 + 1}
    for metal, share in (("Au", summary["mean_gold_fraction"]), ("Ag", 1 - summary["mean_gold_fraction"])):
        found = sum(table[f"{metal}_{where}_umol"] for where in ("dissolved", "deposited", "taken_out"))
        assert found.to_numpy() == pytest.approx(table[f"{metal}_added_umol"], rel=1e-9, abs=1e-12)
        assert found.iloc[-1] == pytest.approx(added[metal], rel=1e-6)
        deposited = table[["Au_deposited_umol", "Ag_deposited_umol"]].iloc[-1]
        assert deposited[f"{metal}_deposited_umol"] == pytest.approx(share * deposited.sum(), rel=1e-9)
        assert table.loc[table["action"] == "wash", f"{metal}_dissolved_umol"].item() == 0
    assert results.kinetics_summary["sample"].tolist() == ["washed", "titration 1", "titration 2"]


def test_without_a_rate_a_sample_has_all_its_metal_and_nothing_is_given_over_time():
    results = followed("add: 5 mL seeds, add: 0.7 mL silver, measure: shell")
    assert results.kinetics_summary["mean_diameter_nm"][0] == pytest.approx(40)  # 1 µmol has become 8
    assert results.summary["mean_diameter_nm"][0] == pytest.approx(40)
    assert results.concentrations.empty
    assert results.protocol_course.empty
    assert np.isnan(results.summary["end_time_s"][0])
    filled = {name for name in COLUMNS if len(getattr(results, name))}
    assert filled == set(tables_of_all(checked_cases(load_study([], results.study))))


@pytest.mark.parametrize(("between", "surface_gold"), [("note: stir", 0.5), ("keep: 4 mL", 0.5), ("wait: 1 s", 0)])
def test_without_a_rate_only_a_wait_parts_two_shells(between, surface_gold):
    silver_uL = 100 * (4 / 5.1 if "keep" in between else 1)
    results = followed(f"add: 5 mL seeds, add: 100 µL gold, {between}, add: {silver_uL} µL silver")
    assert results.summary["surface_gold_fraction"][0] == pytest.approx(surface_gold, abs=1e-6)


def test_seeds_that_come_late_get_only_the_later_metal():
    results = followed("add: 5 mL seeds, add: 0.7 mL gold, wait: 1 min, add: 5 mL seeds")
    assert results.summary[["mean_radius_nm", "sd_radius_nm"]].iloc[0].tolist() == pytest.approx([15, 5])
    assert results.profiles["radius_nm"].max() == pytest.approx(20)


@pytest.mark.parametrize("rate_spread", [0, None])
@pytest.mark.parametrize(
    "recipe",
    [
        {"precursors": {"Au": {"concentration": "0.1 mM"}, "Ag": {"concentration": "0.3 mM"}}},
        {"protocol": yaml.safe_load("[add: 1 µmol gold, add: 9 mL water, keep: 3 mL, add: 1 mL of 1 mM AgNO3]")},
        {"protocol": yaml.safe_load("{volume: 9 mL, steps: [keep: 3 mL, add: 1 µmol gold, add: 3 µmol silver]}")},
    ],
)
def test_one_pot_reaches_its_mean_diameter_with_the_overall_composition(recipe, rate_spread):
    study = {"format": 2, "seeds": {"final_diameter": "15 nm"}, "growth": {"rate_spread": rate_spread}}
    results = simulate(study | recipe | {"optics": COARSE})
    assert results.summary["mean_diameter_nm"][0] == pytest.approx(15, rel=1e-6)
    assert results.summary["mean_gold_fraction"][0] == pytest.approx(0.25)
    assert results.profiles["gold_fraction"][0] == pytest.approx(0.25)
    assert not [text for text in results.warnings if "galvanic" in text]


def sol(**keys):
    return {"format": 2, "seeds": {"gold_fraction": 1} | keys}


def test_each_amount_of_a_sol_gives_its_number():
    def number(**amount):
        return simulate(sol(diameter="20 nm", **amount) | {"optics": COARSE}).summary["number_per_mL"][0]

    assert number(particles="2 nM") == pytest.approx(2e-12 * 6.02214076e23)
    assert number(metal="0.25 mM") == pytest.approx(0.25 / UMOL_PER_NM3 / (np.pi / 6 * 20**3))


def test_a_peak_absorbance_holds_for_each_swept_diameter_and_whatever_the_optics():
    swept = simulate(sol(spread="10 %", peak_absorbance=0.8) | {"sweep": {"seeds.diameter": ["15 nm", "60 nm"]}})
    beyond_interband = swept.spectra[swept.spectra["wavelength_nm"] > 480]
    assert beyond_interband.groupby("case")["absorbance_per_cm"].max().tolist() == pytest.approx([0.8, 0.8], rel=1e-3)

    optics = COARSE | {"preset": None, "medium": "toluene"}
    alone = simulate(sol(diameter="60 nm", spread=0.1, peak_absorbance=0.8) | {"optics": optics})
    assert alone.summary["number_per_mL"][0] == pytest.approx(swept.summary["number_per_mL"][1])
    assert alone.study["seeds"]["peak_absorbance"] is None
    assert simulate(alone.study).summary.equals(alone.summary)


@pytest.mark.parametrize("size", [{}, {"diameter": "50 nm"}])
def test_a_spectrum_gives_the_amount_and_the_size(tmp_path, size):
    spectrum = simulate(sol(diameter="50 nm", metal="0.3 mM")).spectra
    measured = {"wavelength (nm)": spectrum["wavelength_nm"], "absorbance": spectrum["absorbance_per_cm"] / 4}
    pd.DataFrame(measured).to_csv(tmp_path / "sol.csv", index=False)
    source = {"file": tmp_path / "sol.csv", "dilution": 2, "path": "5 mm"}
    seeds = simulate(sol(spectrum=source, **size) | {"optics": COARSE}).study["seeds"]
    assert (seeds["diameter_nm"], seeds["metal_mM"]) == pytest.approx((50, 0.3), rel=0.1)
    assert seeds["spectrum"] is None


@pytest.mark.parametrize(
    ("steps", "named"),
    [
        ("add: 5 mL silver seeds, note: stir, add: 50 µL gold", "step 3"),
        ("add: 5 mL water, add: 50 µL gold, add: 1 mL silver seeds", "step 3"),
        ("add: 5 mL seeds, add: 1 mL silver seeds, add: {stock: gold, volume: 5 µL, name: etch}", "etch"),
        ("add: 5 mL seeds, add: 50 µL gold, wait: 1 min, add: 1 mL silver seeds", None),
    ],
)
def test_the_galvanic_warning_calls_a_step_as_the_table_does(steps, named):
    results = followed(steps)
    assert [text.partition(":")[0] for text in results.warnings if "galvanic" in text] == ([named] if named else [])
    assert named is None or results.protocol.set_index("label")["step"][named] == 3


@pytest.mark.parametrize(
    ("seed_gold", "gold", "named"),
    [
        (0, {"concentration_mM": 0.1}, "precursors.Au.concentration_mM"),
        (1, {"feed": {"start_s": 50, "stop_s": 60, "mM_per_s": 0.01}}, "precursors.Au.feed.0"),
        (0, {}, None),
    ],
)
def test_the_galvanic_warning_without_a_protocol(seed_gold, gold, named):
    study = sol(diameter="10 nm", gold_fraction=seed_gold, metal="0.1 mM") | {"optics": COARSE}
    found = simulate(study | {"precursors": {"Au": gold, "Ag": {"concentration_mM": 0.1}}}).warnings
    galvanic = [text for text in found if "galvanic" in text]
    assert [text.partition(":")[0] for text in galvanic] == ([named] if named else [])
    for text in galvanic:  # its hint is a study that runs
        assert simulate(yaml.safe_load(text.split("`")[1])).summary["peak_nm"][0] > 520


@pytest.mark.parametrize("step", ["remove", "keep"])
def test_one_impossible_volume_fails_its_case_alone(step):
    steps = f"add: 50 mL seeds, {{{step}: 10 mL, name: share}}, add: 1 mL silver"
    results = followed(steps, sweep={f"protocol.share.{step}_mL": [10, 60, 20]})
    assert results.summary[f"protocol.share.{step}_mL"].tolist() == [10, 20]
    assert "but at 0 s the flask holds 50 mL" in results.failures["cause"].item()
    with pytest.raises(NanoalloyError, match="No case of the sweep"):
        followed(steps, sweep={f"protocol.share.{step}_mL": [60, 70]})


def test_the_account_gives_the_amounts_and_each_assumption():
    results = followed("add: 5 mL seeds, add: 100 µL gold, add: 1.7 mg AgNO3", growth={"rate_spread": None})
    account = "\n".join(results.understood)
    for words in ("start: empty", "Gold: 2 µmol", "Silver: 10.01 µmol", "in water; the preset colloid"):
        assert words in account
    assumed = [line.rpartition("(")[2] for line in results.understood if line.startswith("Assumed")]
    assert assumed == ["growth.rate_nm_per_s).", "growth.ratios: 1).", "growth.rate_spread: 0.18).", "nucleation)."]
    steps = "add: 5 mL seeds, add: 1 mL of 1 mM citrate, add: 0 mL silver, add: 9 µL gold, wait: 1 min, add: 1 mg AgNO3"
    in_turn = "\n".join(followed(steps, sweep={"protocol.steps.4.wait_s": 5}).understood)
    assert "growth.ratios" not in in_turn
    assert "protocol.steps.4.wait_s (step 5)" in in_turn
    assert "Of 1 mM citrate, only the volume counts" in in_turn


def test_citrate_gold_is_red_and_has_the_gold_that_was_weighed():
    results = example("citrate_gold")
    assert results.protocol["Au_deposited_umol"].iloc[-1] == pytest.approx(10_000 / 393.83, rel=1e-3)
    assert results.summary["peak_nm"][0] == pytest.approx(520, abs=4)
    assert not results.warnings


def test_the_alloys_peak_moves_with_their_gold():
    results = simulate(ROOT / "examples" / "alloy_series" / "study.yaml")
    assert results.summary["mean_gold_fraction"].tolist() == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert (np.diff(results.summary["dipole_peak_nm"]) > 15).all()
    assert not results.warnings


def test_the_titration_starts_from_the_seeds_optical_density():
    results = example("titration")
    seeds = results.kinetics[(results.kinetics["sample"] == "seeds") & (results.kinetics["wavelength_nm"] > 480)]
    assert seeds["absorbance_per_cm"].max() == pytest.approx(5 / 20.2, rel=1e-3)
    assert (np.diff(results.kinetics_summary["mean_diameter_nm"]) > 0.5).all()


def test_the_study_to_start_from_runs_with_each_of_its_suggestions(tmp_path):
    assert not simulate(START_STUDY).warnings
    for paragraph in START_STUDY.read_text("utf-8").split("\n\n")[4:]:
        block = yaml.safe_load("\n".join(line[2:] for line in paragraph.splitlines()[1:]))
        is_whole = {"particle", "seeds"} & set(block)
        (tmp_path / "more.yaml").write_text(to_yaml(block), "utf-8")
        load_study([tmp_path / "more.yaml"] if is_whole else [START_STUDY, tmp_path / "more.yaml"])
