"""Which recipe a design takes, what it says of it, and its dosing sheet."""

import math

import pytest

from nanoalloy import NanoalloyError, design, simulate
from nanoalloy.inverse.dosing.rounding import with_rounded_doses
from nanoalloy.inverse.dosing.sheet import dosing_sheet, printable
from nanoalloy.simulation import prepared
from nanoalloy.study.dotted import first_case

OPTICS = {"wavelength_nm": {"start": 330, "stop": 780, "step": 5}, "tolerance": 1e-4}
SEEDS = {"particles": {"diameter": "10 nm", "gold_fraction": 1, "metal": "0.1 mM"}}
STOCKS = {"seeds": SEEDS, "gold": {"compound": "HAuCl4·3H2O", "concentration": "1 % w/v"}}
GOLD_MM = 1e4 / 393.83


def recipe(*steps, stocks=STOCKS, **blocks):
    plain = {"format": 2, "growth": {"rate_spread": 0}, "optics": OPTICS}
    return plain | {"stocks": stocks, "protocol": {"steps": list(steps)}} | blocks


def dose(name, volume, stock="gold", **more):
    return {"add": {"stock": stock, "volume": volume, "name": name, **more}}


def designed(study, free, **target):
    return design(study | {"design": {"free": free, "target": target, "starts": 3}})


def test_of_the_recipes_that_reach_the_target_the_nearest_is_taken():
    """The size fixes gold over seeds. The nearest recipe in logarithms changes both by the same factor."""
    study = recipe(dose("seeding", "10 mL", "seeds"), dose("growth", "100 µL"))
    free = {"protocol.seeding.volume": ["1 mL", "30 mL"], "protocol.growth.volume": ["10 µL", "5 mL"]}
    found = designed(study, free, mean_diameter="20 nm")
    factor = math.sqrt(7 * 10 * 0.1 / (0.1 * GOLD_MM))
    assert list(found["parameter"]) == ["protocol.seeding.volume_mL", "protocol.growth.volume_mL"]
    assert list(found["value"]) == pytest.approx([10 / factor, 0.1 * factor], rel=0.01)
    assert list(found["written"]) == [10, 0.1]


def test_of_two_distant_recipes_the_nearer_is_taken():
    """A band is that wide both for small and for large silver."""
    for written_nm, is_small in ((8, True), (90, False)):
        study = {"format": 2, "particle": {"core": {"diameter_nm": written_nm, "gold_fraction": 0}}, "optics": OPTICS}
        found = designed(study, {"particle.core.diameter_nm": [2, 120]}, half_width_nm=50)
        assert found.attrs["reached"]
        assert (found["value"][0] < 30) == is_small


def test_the_outcome_and_the_effect_of_two_per_cent_are_stated():
    study = recipe({"add": "10 mL seeds"}, dose("growth", "100 µL"))
    found = designed(study, {"protocol.growth.volume": ["10 µL", "5 mL"]}, mean_diameter="20 nm")
    assert found["diameter_change_nm"][0] == pytest.approx(10 * (1 + 7 * 1.02) ** (1 / 3) - 20, rel=0.01)
    more = simulate(
        found.attrs["study"] | {"sweep": {"protocol.growth.volume_mL": [found["value"][0] * f for f in (1, 1.02)]}}
    )
    bands = more.bands.query("moment == 'product' and shape == 'peak'")
    assert found["absorbance_change_per_cm"][0] == pytest.approx(bands["absorbance_per_cm"].diff().iloc[-1], rel=0.02)
    notes = found.attrs["notes"]
    assert notes[0] == "The target is reached."
    assert f"diameter of 20.0 nm. Its bands, for 1 cm: {bands['wavelength_nm'].iloc[0]:.0f}" in notes[3]
    assert ("±" in notes[3].partition("There is no ±")[0]) != ("error is not known" in notes[3])
    assert "2 % too high, the diameter changes by +0.12 nm" in notes[4]


@pytest.mark.parametrize(
    ("diameter_nm", "words"),
    [(45, "mM of metal, and may well aggregate; its absorbance is"), (10.04, "growth adds 0.47 µL")],
)
def test_a_recipe_that_no_bench_would_use_is_called_so(diameter_nm, words):
    study = recipe({"add": "10 mL seeds"}, dose("growth", "100 µL"))
    found = designed(study, {"protocol.growth.volume": ["0.1 µL", "10 mL"]}, mean_diameter_nm=diameter_nm)
    assert found.attrs["reached"]
    assert "no bench would use" in found.attrs["notes"][0]
    assert words in found.attrs["notes"][0]


@pytest.mark.parametrize(
    ("step", "key", "bounds", "expected"),
    [
        (
            {"add": {"compound": "HAuCl4·3H2O", "mass": "1 mg", "name": "it"}},
            "protocol.it.mass",
            ["100 µg", "0.1 g"],
            7 * 0.39383,
        ),
        (dose("it", "1 mL"), "stocks.gold.concentration", ["0.01 % w/v", "2 % w/v"], 7 * 0.39383),
        (dose("it", "1 mL"), "stocks.seeds.particles.metal", ["10 µM", "1 mM"], GOLD_MM / 70),
        (dose("it", "1 mL"), "stocks.seeds.particles.diameter", ["2 nm", "15 nm"], 20 / (1 + GOLD_MM) ** (1 / 3)),
        ({"repeat": {"times": 1, "name": "it", "steps": [{"add": "1 µmol gold"}]}}, "protocol.it.times", [1, 9], 7),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_number_of_the_notebook_is_designed_by_its_name(step, key, bounds, expected):
    found = designed(recipe({"add": "10 mL seeds"}, step), {key: bounds}, mean_diameter="20 nm")
    assert found["value"][0] == pytest.approx(expected, rel=2e-3)


def test_the_wall_of_a_hollow_particle_is_designed():
    hollow = {"core": {"diameter_nm": 40, "index": "medium"}, "shells": [{"thickness_nm": 9, "gold_fraction": 1}]}
    study = {"format": 2, "particle": hollow, "optics": OPTICS}
    found = designed(study, {"particle.shells.0.thickness": ["2 nm", "20 nm"]}, dipole_peak="650 nm")
    assert simulate(found.attrs["study"]).summary["dipole_peak_nm"][0] == pytest.approx(650, abs=0.1)
    assert found.attrs["dosing"]["action"] == []


def test_the_sheet_says_what_to_weigh_and_what_to_do():
    stocks = STOCKS | {
        "silver": {"Ag_mM": 10},
        "ascorbic acid": {"concentration": "0.1 M"},
        "PVP": {"concentration": "1 mM"},
    }
    study = recipe(
        {"add": "45.678 mL water"},
        {"add": "5 mL seeds"},
        {"note": "heat to 90 °C"},
        {"add": "0.89815 mL ascorbic acid"},
        {"add": "4.567 µL PVP"},
        {"together": [dose("inner", "20 µL", over="2 min"), dose("outer", "2 mL", "silver", rate="6 mL/h")]},
        {"keep": "10 mL"},
        {"wash": "5 mL"},
        {"add": {"compound": "AgNO3", "mass": "1.2345 mg"}},
        {"measure": "last"},
        stocks=stocks,
    )
    sheet = dosing_sheet(with_rounded_doses(first_case(prepared(study))), math.nan)
    assert list(sheet["instruction"]) == [
        "Stock seeds: 10 nm particles of gold (0.1 mM metal, 1.96e+12 per mL). The recipe uses 5 mL.",
        "Stock ascorbic acid: 100 mM. Weigh 35.2 mg of C6H8O6, and make up to 2 mL. The recipe uses 898 µL.",
        "Stock PVP: 1 mM. To see what to weigh, give its formula as `compound`, or its concentration in mg/mL. "
        "The recipe uses 4.6 µL.",
        "Stock gold: 25.39 mM HAuCl4·3H2O. Weigh 10 mg of HAuCl4·3H2O, and make up to 1 mL. The recipe uses 20 µL.",
        "Stock silver: 10 mM Ag. Weigh 17 mg of AgNO3, and make up to 10 mL. The recipe uses 2 mL.",
        "Start with an empty flask.",
        "Add 45.7 mL of water.",
        "Add 5 mL of seeds.",
        "Note: heat to 90 °C.",
        "Add 898 µL of ascorbic acid.",
        "Add 4.6 µL of PVP.",
        "Pump in 20 µL of gold over 2 min. Set the pump to 10 µL/min.",
        "At the same time: Pump in 2 mL of silver over 20 min. Set the pump to 100 µL/min.",
        "Keep 10 mL.",
        "Spin down, and take the particles up in 5 mL.",
        "Add 1.23 mg of AgNO3.",
        "Measure last.",
        "Wait until the colour no longer changes.",
    ]
    steps = sheet[sheet["action"].isin(["add", "pump"])].set_index("what")
    assert steps["volume_mL"]["ascorbic acid"] == 0.898
    assert list(steps.loc["silver", ["stop_min", "mL_per_min", "Ag_mM"]]) == [20, 0.1, 10]
    assert sum(line.startswith("[ ] ") for line in printable(sheet, [])) == len(sheet)


def test_a_batch_is_dosed_in_concentrations():
    study = {"format": 2, "seeds": {"final_diameter": "15 nm"}, "precursors": {"Au": {"concentration": "0.25 mM"}}}
    sheet = dosing_sheet(first_case(prepared(study)), math.nan)
    assert list(sheet["action"]) == ["add", "add", "stop"]
    assert "Use no seeds" in sheet["instruction"][0]
    assert sheet["instruction"][1] == "Add gold salt to 0.25 mM, which is 25 µmol for each 100 mL."


@pytest.mark.parametrize(
    ("name", "stock", "weighed"),
    [
        ("SDS", "20 mM", "57.7 mg of "),  # 288.38 g/mol
        ("PVP", "5 mg/mL", "50 mg of PVP"),
        ("metal", {"compound": "Au", "concentration": "1 mg/mL"}, "20 mg of HAuCl4·3H2O"),  # 393.83 / 196.97
    ],
)
def test_what_is_weighed_comes_from_the_table_of_reagents(name, stock, weighed):
    study = recipe({"add": "10 mL seeds"}, {"add": f"8 mL {name}"}, stocks={"seeds": SEEDS, name: stock})
    line = dosing_sheet(first_case(prepared(study)), math.nan)["instruction"][1]
    assert f"Weigh {weighed}" in line
    assert "make up to 10 mL" in line


def test_an_unreachable_target_gives_the_bounds():
    study = recipe({"add": "10 mL seeds"}, dose("growth", "20 µL"))
    found = designed(study, {"protocol.growth.volume": ["10 µL", "50 µL"]}, mean_diameter="40 nm")
    assert not found.attrs["reached"]
    assert list(found.loc[0, ["at_bound", "lower_bound", "upper_bound"]]) == ["upper", 0.01, 0.05]
    assert "wider bounds may help: the growth volume may go from 10 µL to 50 µL." in " ".join(found.attrs["notes"])


GOLD = {"format": 2, "particle": {"core": {"diameter_nm": 20}}, "optics": OPTICS}
DIAMETER = "particle.core.diameter_nm"


def test_a_maximum_and_its_flat_range_are_those_of_a_fine_sweep():
    study = GOLD | {"application": {"laser_nm": 560}}
    found = design(study | {"design": {"free": {DIAMETER: [10, 150]}, "maximise": "field_enhancement"}})
    sweep = simulate(study | {"sweep": {DIAMETER: {"start": 30, "stop": 110, "count": 161}}}).summary
    field = sweep.set_index(DIAMETER)["field_enhancement"]
    flat = field.index[field >= 0.99 * field.max()]
    assert found.attrs["best"] == {"quantity": "field_enhancement", "value": pytest.approx(field.max(), rel=1e-4)}
    assert list(found.loc[0, ["value", "flat_from", "flat_to"]]) == pytest.approx(
        [field.idxmax(), flat[0], flat[-1]], abs=0.7
    )
    assert found["at_bound"][0] == ""
    assert found.attrs["notes"][0].startswith("The highest field enhancement at 560 nm is")


def test_a_target_beside_a_maximum_is_met_and_not_just_tolerated():
    """At 20 nm, the gold is seven times that of the seeds. The most particles then come from the most seeds."""
    study = recipe({"add": "50 mL water"}, dose("seeding", "10 mL", "seeds"), dose("growth", "100 µL"))
    free = {"protocol.seeding.volume": ["1 mL", "30 mL"], "protocol.growth.volume": ["10 µL", "5 mL"]}
    question = {"free": free, "maximize": "particles_nM", "target": {"mean_diameter": "20 nm"}, "starts": 2}
    found = design(study | {"design": question})
    assert found.attrs["reached"]
    assert list(found["value"]) == pytest.approx([30, 7 * 30 * 0.1 / GOLD_MM], rel=3e-3)
    assert list(found["at_bound"]) == ["upper", ""]
    assert "a better one may lie beyond it: the seeding volume may go from 1 mL to 30 mL." in " ".join(
        found.attrs["notes"]
    )
    assert "Add 30 mL of seeds." in found.attrs["dosing"]["instruction"]


def test_a_minimum_counts_repeats_and_leaves_alone_what_does_not_matter():
    """Equal growth in r² narrows the sizes, however much water there is."""
    seeds = {"seeds": {"particles": SEEDS["particles"] | {"spread": 0.1}}}
    rounds = {"repeat": {"times": 1, "name": "rounds", "steps": [{"add": "1 µmol gold"}]}}
    study = recipe({"add": "10 mL seeds"}, dose("more", "3 mL", "water"), rounds, stocks=STOCKS | seeds)
    free = {"protocol.more.volume": ["1 mL", "9 mL"], "protocol.rounds.times": [1, 3]}
    found = design(study | {"design": {"free": free, "minimise": "size_spread", "starts": 1}})
    assert list(found["value"]) == pytest.approx([3, 3])
    assert list(found.loc[0, ["flat_from", "flat_to"]]) == pytest.approx([1, 9])
    assert list(found["at_bound"]) == ["", "upper"]


def test_the_target_comes_before_the_maximum():
    question = {"free": {DIAMETER: [10, 30]}, "maximise": "field_enhancement", "target": {"peak_nm": 700}, "starts": 1}
    found = design(GOLD | {"design": question})
    assert (found.attrs["reached"], found["value"][0]) == (False, pytest.approx(30))
    assert "The field enhancement was not maximised, since the target comes first." in found.attrs["notes"]


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"maximise": "raman"}, "design.maximise: 'raman' is no number .* Choose from .*field_enhancement"),
        ({"minimise": "colour_hex"}, "design.minimise: 'colour_hex' is no number"),
        ({"maximise": "peak_nm", "minimise": "fwhm_nm"}, "both maximise and minimise"),
        ({"maximise": "peak", "target": {"peak_nm": 530}}, "design.target.peak_nm: that is also what you maximise"),
        ({}, "design.target: it is empty.*`maximise`"),
        ({"minimise": "end_time_s", "starts": 1}, "design.minimise: no recipe .* gives a value for end_time_s"),
    ],
)
def test_an_unclear_question_is_refused_by_key(question, words):
    with pytest.raises(NanoalloyError, match=words):
        design(GOLD | {"design": {"free": {DIAMETER: [10, 30]}} | question})


def test_an_amount_and_a_final_size_cannot_both_be_free():
    seeds = {"diameter": "10 nm", "gold_fraction": 1, "final_diameter": "20 nm"}
    study = {"format": 2, "seeds": seeds, "precursors": {"Au": {"concentration": "0.2 mM"}}, "optics": OPTICS}
    free = {"seeds.metal_mM": [0.001, 0.1]}
    found = designed(study, free, mean_diameter="30 nm")
    assert simulate(found.attrs["study"]).summary["mean_diameter_nm"][0] == pytest.approx(30, rel=1e-3)
    with pytest.raises(NanoalloyError, match=r"seeds\.final_diameter_nm: seeds\.metal_mM sets the number"):
        designed(study, free | {"seeds.final_diameter_nm": [20, 40]}, mean_diameter="30 nm")
