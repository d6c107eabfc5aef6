"""Format 2 and the notebook's words, as keys: what they mean, and how they are refused."""

import numpy as np
import pytest

from nanoalloy import NanoalloyError
from nanoalloy.errors import collected_warnings
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.flask.amounts import seed_radii
from nanoalloy.model.understood import understood
from nanoalloy.study.actions import additions, unrolled
from nanoalloy.study.dotted import first_case
from nanoalloy.study.keys import spoken_key
from nanoalloy.study.loading import load_study, to_yaml
from nanoalloy.study.sweep import expand
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEEDS = "seeds: {diameter: 15 nm, gold_fraction: 1, metal: 0.1 mM}"


@pytest.fixture
def load(tmp_path):
    def from_text(*texts):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.yaml").write_text(text, "utf-8")
        return load_study([tmp_path / f"{number}.yaml" for number in range(len(texts))])

    return from_text


def recipe(steps, stocks="silver: 10 mM AgNO3", more=""):
    return f"format: 2\n{SEEDS}\nstocks: {{{stocks}}}\nprotocol: {{volume: 10 mL, steps: [{steps}]}}\n{more}"


@pytest.mark.parametrize(
    "written", ["wait_s: 5400", "wait: 90 Min", "wait_min: 90", "wait_h: 1.5", "wait: 1 h 30 min", "wait_min: 1h30min"]
)
def test_one_key_in_every_spelling(load, written):
    assert load(recipe(written)).model_dump(mode="json")["protocol"]["steps"] == [{"wait_s": 5400}]


def test_the_rule_holds_in_every_block(load):
    plain = """
particle: {core: {diameter_nm: 30}, shells: {thickness_nm: 2, gold_fraction: 0.5}, number_per_mL: 1e9}
optics: {wavelength_nm: {start: 400}, extra_damping_eV: 0.1}
fit: {range_nm: [400, 700], path_cm: 0.2, free: {particle.core.diameter_nm: [10, 50], particle.spread: [0.05, 0.2]}}
"""
    typed = """
particle: {core: {diameter_um: 0.03}, shells: {thickness: 20 Å, gold_fraction: 50 %}, number_per_L: 1e12}
optics: {wavelength_um: {start: 0.4}, extra_damping: 100 meV}
fit: {range: [400 nm, 0.7 µm], path_mm: 2,
  free: {particle.core.diameter_um: [0.01, 0.05], particle.spread: [5 %, 20 %]}}
"""
    assert load(typed) == load(plain)


def test_a_later_file_replaces_a_key_in_any_spelling(load):
    study = load(recipe("add: 1 mL silver"), "protocol: {volume_uL: 500}\nseeds: {radius: 2 nm, particles_nM: 3}")
    assert (study.protocol.volume_mL, study.seeds.diameter_nm, study.seeds.metal_mM) == (0.5, 4, None)


@pytest.mark.parametrize(
    ("stock", "step", "gold_umol", "silver_umol", "volume_mL", "duration_s"),
    [
        ("g: {compound: HAuCl4·3H2O, concentration: 1 % w/v}", "1 mL g", 10_000 / 393.83, 0, 1, 0),
        ("g: {compound: HAuCl₄ x 4 H₂O, concentration: 10 mg in 5 mL}", "1 mL of G", 2000 / 411.85, 0, 1, 0),
        ("AgNO3: 10 mM", "2 mL AgNO3 at 6 mL/h", 0, 20, 2, 1200),
        ("gold: {concentration: 0.025 M}", "50 µmol gold over 1 min", 50, 0, 2, 60),
        ("s: 1 mM Ag2SO4", "{stock: s, volume_uL: 500, rate_uL_per_min: 100}", 0, 1, 0.5, 300),
        ("citrate: 1 %", "5 mL citrate", 0, 0, 5, 0),
        ("", "0.17 mg AgNO3", 0, 170 / 169.87, 0, 0),
        ("", "250 µL of 4 mM HAuCl4.3H2O", 1, 0, 0.25, 0),
        ("", "1 mL of AgNO3 (10 mM) over 1 min", 0, 10, 1, 60),
        ("s: 17 mg AgNO3 in 10 mL", "1 mL s", 0, 1700 / 169.87, 1, 0),
        ("", "10 mL of 1% sodium citrate", 0, 0, 10, 0),
        ("shell mix: 2 mM AgNO3", "1 mL of 2 mM shell mix", 0, 2, 1, 0),
        ("", "45mL Milli-Q water", 0, 0, 45, 0),
    ],
)
def test_what_an_addition_holds(load, stock, step, gold_umol, silver_umol, volume_mL, duration_s):
    (found,) = additions(first_case(load(recipe(f"add: {step}", stock))))
    assert (found.Au_umol, found.Ag_umol, found.volume_mL, found.duration_s) == pytest.approx(
        (gold_umol, silver_umol, volume_mL, duration_s), rel=1e-4
    )


@pytest.mark.parametrize("size", ["15 ± 1.5 nm", "15 nm +/- 10 %", "(0.015 ± 0.0015) µm"])
@pytest.mark.parametrize("distribution", ["null", "normal", "bump"])
def test_a_size_with_its_deviation_has_that_mean_and_deviation(load, size, distribution):
    radii, shares = seed_radii(load(f"seeds: {{diameter: {size}, distribution: {distribution}}}").seeds).rule(16)
    assert (2 * shares @ radii, np.sqrt(shares @ (2 * radii - 15) ** 2)) == pytest.approx((15, 1.5))


def test_the_formats_differ_in_their_defaults(load):
    text = "precursors: {Au: {concentration_mM: 0.25}}\nseeds: {final_diameter_nm: 15}\nfit: {}"
    old, new = load(text), load(f"format: 2\n{text}")
    assert (old.precursors.Ag.concentration_mM, new.precursors.Ag.concentration_mM) == (0.125, 0)
    assert (old.seeds.gold_fraction, new.seeds.gold_fraction) == (0.5, None)
    assert (len(old.growth.ratios), new.growth.ratios) == (5, (1,))
    assert (old.growth.rate_nm_per_s, new.growth.rate_nm_per_s) == (1, None)
    assert old.growth.rate_spread == 0 < new.growth.rate_spread
    assert (old.optics.preset, new.optics.preset) == (None, "colloid")
    assert old.fit.range_nm[0] == 400 > new.fit.range_nm[0]


def warnings_of(study):
    with collected_warnings() as found:
        checked_cases(study() if callable(study) else study)
    return " ".join(found)


SHELL = "protocol: {volume_mL: 10, steps: [{add: {volume_mL: 1, Ag_mM: 5}}, {wait_s: 1800}, {measure: shell}]}"


@pytest.mark.parametrize(
    ("text", "named", "not_named"),
    [
        ("precursors: {Au: {concentration_mM: 0.25}}", "precursors.Ag.concentration_mM is 0.125", "precursors.Au"),
        ("seeds: {diameter_nm: 15, metal_mM: 0.25}", "seeds.gold_fraction is 0.5", "seeds.final_radius_nm"),
        ("sweep: {seeds.gold_fraction: [0, 1]}", "seeds.final_radius_nm is 7", "seeds.gold_fraction"),
        (f"{SEEDS}\n{SHELL}", "growth.rate_nm_per_s was left out", "chemistry"),
        (recipe("add: 1 mL water"), "stocks.silver: no step adds it", "default"),
        ("format: 2\nseeds: {diameter: 15 nm, gold_fraction: 1, metal_mM: 2.4 nM}", "give particles_nM", "default"),
        (
            recipe("{add: 1 mL silver, name: s}", more="sweep: {protocol.s.volume_mL: [1, 2 µL]}"),
            "1 is read in mL",
            "2 is",
        ),
        ("format: 2\nparticle: {metal_nM: 2.4}", "molarity of the particles", "default"),
    ],
)
def test_warnings_name_the_key(load, text, named, not_named):
    found = warnings_of(lambda: load(text))
    assert named in found
    assert not_named not in found


def test_no_warning_where_no_default_decides(load):
    assert not warnings_of(load_study([ROOT / "config.yaml"]))
    assert not warnings_of(load(f"{SEEDS}\n{SHELL}\ngrowth: {{rate_nm_per_s: 1}}"))
    assert not warnings_of(load(f"{SEEDS}\n{SHELL}".replace(", {measure: shell}", "")))


def test_steps_have_one_name_or_number(load):
    steps = "note: go, repeat: {times: 2, steps: [{add: 1 mL silver, name: dose}, wait: 1 s, measure: m]}, keep: 1 mL"
    case = first_case(load(recipe(steps)))
    assert [action.label for action in unrolled(case)] == [
        *("step 1", "dose 1", "step 3", "step 4", "dose 2", "step 6", "step 7", "step 8")
    ]
    keys = ("dose.volume_mL", "steps.2.keep_mL", "steps.1.repeat.steps.1.wait_s", "steps.1.repeat.times", "volume_mL")
    assert [spoken_key(case, f"protocol.{key}") for key in keys] == [
        "protocol.dose.volume_mL",
        "protocol.step 8.keep_mL",
        "protocol.steps 3, 6.wait_s",
        "protocol.steps 2 to 7.repeat.times",
        "protocol.volume_mL",
    ]


def test_the_note_of_a_repeat_is_not_one_of_its_steps(load):
    case = first_case(load(recipe("{note: twice, repeat: {times: 2, steps: [wait: 1 s, add: 1 mL silver]}}")))
    assert spoken_key(case, "protocol.steps.0.repeat.steps.0.wait_s") == "protocol.steps 2, 4.wait_s"


NAMED = "add: {stock: silver, volume: 2 mL, rate: 6 mL/h, name: shell}, {wait: 1 min, name: rest}"


@pytest.mark.parametrize(
    ("sweep", "key", "values", "silver_umol", "end_s"),
    [
        ("protocol.shell.volume: [1 mL, 500 µL]", "protocol.shell.volume_mL", [1, 0.5], 5, 360),
        ("protocol.Shell.volume_uL: {start: 0, stop: 100, count: 2}", "protocol.shell.volume_mL", [0, 0.1], 1, 120),
        ("protocol.shell.over_min: 2", "protocol.shell.over_s", [120], 20, 180),
        ("protocol.rest.wait: 1 h", "protocol.rest.wait_s", [3600], 20, 4800),
        ("stocks.silver.concentration: 1 M", "stocks.silver.concentration_mM", [1000], 2000, 1260),
        ("stocks.silver.concentration: 0.17 %", "stocks.silver.concentration_mg_per_mL", [1.7], 20.015, 1260),
    ],
)
def test_steps_and_stocks_are_swept_by_name(load, sweep, key, values, silver_umol, end_s):
    points, cases = zip(*expand(load(recipe(NAMED, more=f"sweep:\n  {sweep}"))), strict=True)
    assert [point.columns()[key] for point in points] == values
    assert additions(cases[-1])[0].Ag_umol == pytest.approx(silver_umol, rel=1e-4)
    assert unrolled(cases[-1])[-1].stop_s == pytest.approx(end_s)


@pytest.mark.parametrize(
    "text",
    [
        recipe(NAMED, more="sweep: {protocol.shell.volume_uL: [1, 2], growth.size_exponent: [0, -1]}"),
        recipe("together: [add: 1 mL g over 1 min, add: 2 mg AgNO3], wash: 1 mL", "g: 1 % HAuCl4"),
        recipe("add: 1 mL g", "g: 1 % HAuCl4", "sweep: {stocks.g.compound: [HAuCl4, HAuCl4.3H2O]}"),
        recipe("add: 1 mL silver", more="sweep: {seeds.spread: [0, 10 %]}"),
        recipe("add: 1 mL silver", more="sweep: {seeds.diameter: [10 ± 1 nm, 20 ± 4 nm]}"),
        "sweep: {seeds.spread: [0.1, 0.2], precursors.Ag: [{order: 2}]}",
    ],
)
def test_a_resolved_study_has_the_same_cases(load, text):
    study = load(text)
    cases = [case for _, case in expand(study)]
    assert len(set(cases)) == len(cases)
    assert [case for _, case in expand(load(to_yaml(study.model_dump(mode="json"))))] == cases
    assert all(case.seeds.is_one_size == (not case.seeds.spread) for case in cases)
    alone = first_case(load(to_yaml(cases[-1].settings())))
    assert alone.settings() == cases[-1].settings()


EMPTY = "format: 2\nstocks: {s: {particles: {diameter: 9 nm, gold_fraction: 1, metal_mM: 1}}}\nprotocol: "


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (recipe("add: 1 mL silvr"), "steps.0.add.stock: there is no stock 'silvr'. Choose from water, silver"),
        *(
            (recipe("add: 1 mL g", f"g: {{compound: {formula}, concentration: 1 mM}}"), "stocks.g.compound.*formula")
            for formula in ("AgN03", "HAuCI4", "HAuCl43H2O", "gold bromide", "Ag(NO3")
        ),
        *(
            (recipe(f"add: {{compound: {formula}, mass: 1 mg}}"), "add.compound.*cannot be read as a formula")
            for formula in ("AgNo2", "HAuC14", "HAuC14·3H2O", "AuAc3", "Au(II)", "AuIII", "Au3")
        ),
        *((recipe(f"add: 1 mL of 1 mM {ion}"), "has a charge") for ion in ("Au2+", "AuCl4-", "AuCl₄⁻")),
        *((recipe(f"add: 1 mL of 1 mM {sol}"), "names a sol") for sol in ("AuNP", "AgNPs", "AgNW", "AuNP15")),
        *(
            (recipe("add: 1 mL water", f"{name}: {{concentration: 10 mM}}"), "would add no metal")
            for name in ("AuNP", "AgNP", "Au15", "AuAg", "GNPs", "Silbernitrat")
        ),
        (recipe("add: 1 µmol Au15"), "no stock 'Au15'"),
        ("format: 2\nparticle: {core: {diameter: 20 ± 12 nm}}", "give the median"),
        (recipe("add: 1 mL g", "g: 1 % HAuCl4·xH2O"), "leaves its water open"),
        (recipe("add: 1 mL gold", "gold: 1 % w/v"), "stocks.gold.compound.*salt or of the metal"),
        (recipe("add: 1 mL g", "g: 30 wt% HAuCl4"), "needs a density"),
        (recipe("add: 1 mL gold salt", "gold salt: 25 mM"), "stocks.gold salt.*would add no metal"),
        (recipe("add: 1 mL g", "g: {compound: AgNO3}"), "stocks.g.concentration.*missing"),
        (recipe("add: {stock: silver, mass: 1 mg}"), "add.mass_mg.*needs the `compound`"),
        (recipe("add: {compound: AgNO3, volume: 1 mL}"), "add.concentration.*missing"),
        (recipe("add: 1 mL of 1 mM gold bromide"), "add.compound.*formula"),
        (recipe("add: 1 mL of 1 mM mix", "mix: 2 mM AgNO3"), "the stock 'mix' has another concentration"),
        (recipe("add: 1 mL silver mix"), "no stock 'silver mix'.*`compound`"),
        (recipe("add: 5 g water"), "Give its volume"),
        (recipe("add: silver"), "how much and then of what"),
        (recipe("keep: 11 mL"), "steps.0.keep_mL: step 1 keeps 11 mL.*holds 10 mL"),
        (recipe("wash: 0 mL"), "steps.0.wash_mL.*empty"),
        (recipe("together: [keep: 1 mL]"), "together.0.*only `add` and `wait`"),
        (recipe("wait 30 min"), "has no key"),
        (recipe("{wait_s: 1, wait_min: 1}"), "wait_s is given twice"),
        (recipe("{wait_s: 1, name: a}, {wait_s: 1, name: A}"), "two steps are named"),
        (recipe(NAMED, more="sweep: {protocol.shel.volume: [1 mL]}"), "no step is named 'shel'.*shell, rest"),
        (recipe(NAMED, more="sweep: {protocol.shell.volume: [1, 2]}"), "no unit"),
        (recipe(NAMED, more="sweep: {protocol.shell.volume: [0,5 mL, 1,5 mL]}"), "decimal comma"),
        (recipe(NAMED, more="sweep: {protocol.rest.wait_s: 1, protocol.steps.1.wait_s: 2}"), "swept twice"),
        (recipe(NAMED, more="optics: {times_s: 5}"), "growth.rate_nm_per_s: .*optics.times_s"),
        (recipe(NAMED, more="nucleation: {rate_per_mL_s: 5}"), "growth.rate_nm_per_s: .*nucleation"),
        (EMPTY + "[measure: a, add: 1 mL s]", "steps.0.measure: .*still empty"),
        (EMPTY + "[add: 0 mL s]", "stays empty"),
        (EMPTY + f"[add: 1 mL s]\n{SEEDS}", "protocol.volume_mL: the flask starts empty"),
        (EMPTY.replace("format: 2", "") + "[add: 1 mL s]", "protocol.volume_mL: .*format: 2"),
        (EMPTY.replace("mM: 1", "mM: 1, peak_absorbance: 1") + "[]", "stocks.s.particles.*both metal_mM and peak"),
        ("format: 2\nseeds: {final_diameter: 15 nm, metal_mM: 1}", "seeds.final_diameter_nm: .*Keep one"),
        ("format: 2\nseeds: {diameter_nm: 15, metal_mM: 0.25}", "seeds.gold_fraction: it is missing"),
        ("format: 2\nseeds: {gold_fraction: 1, metal_mM: 0.25}", "seeds.diameter_nm: it is missing"),
        ("format: 2\nprecursors: {Au: {concentration_mM: 0.25}}", "seeds: .*final_diameter"),
    ],
    ids=lambda value: "" if "\n" in value else value[:30],
)
def test_refusals_give_the_key_and_the_remedy(load, text, words):
    with pytest.raises(NanoalloyError, match=words):
        checked_cases(load(text))


@pytest.mark.parametrize(
    ("step", "hint"),
    [
        ("heat: 90", "write it as a note"),
        ("temperature_C: 90", "write it as a note"),
        ("centrifuge: 10 min", "`wash: 5 mL`"),
        ("wait_mL: 3", "wait is a time"),
        ("wiat_min: 30", "Did you mean wait_min?"),
        ("add: {stock: silver, volume: 1 mL, flow_rate: 1 mL/h}", "A pump has `rate`"),
        ("Keep_L: 1", "Did you mean keep_L?"),
        ("measure_nm: 520", "Choose from"),
        ("mesure: a", "Did you mean measure?"),
        ("add: {volume_mL: 1, Cu_mM: 1}", "Choose from"),
        ("add: {volme_uL: 1}", "Did you mean volume_uL?"),
    ],
)
def test_a_hint_keeps_the_meaning(load, step, hint):
    with pytest.raises(NanoalloyError) as refusal:
        load(recipe(step))
    assert hint in str(refusal.value)
    assert ("Did you mean" in str(refusal.value)) == ("Did you mean" in hint)


@pytest.mark.parametrize(
    ("stock", "metals_mM"),
    [("AgNO3: 2 mM", (0, 2)), ("Ag2SO4: 2 mM", (0, 4)), ("HAuCl4·3H2O: 2 mM", (2, 0)), ("s: 2 mM AgC2H3O2", (0, 2))],
)
def test_a_usual_salt_is_known_by_its_name_and_another_by_its_formula(load, stock, metals_mM):
    (found,) = load(recipe("add: 1 mL water", stock)).stocks.values()
    assert found.metals_mM == metals_mM


def test_the_account_says_that_a_swept_size_is_a_median_and_gives_a_written_spread_of_rates(load):
    def account(more):
        stocks = "silver: 10 mM AgNO3, s: {particles: {diameter: 20 ± 6 nm, gold_fraction: 1, metal_mM: 1}}"
        study = load(recipe("add: 1 mL s, add: 1 mL silver", stocks, more))
        return "\n".join(understood(study, checked_cases(study)))

    assert "median" not in account("")
    swept = account("sweep: {stocks.s.particles.diameter: [20 nm]}")
    assert "20.9 ± 6.3 nm" in swept
    assert "stocks.s.particles is the median" in swept
    free = "design: {free: {stocks.s.particles.diameter: [9 nm, 30 nm]}, target: {mean_diameter: 25 nm}}"
    assert "stocks.s.particles is the median" in account(free)
    assert "(growth.rate_spread: 0.18)" in account("growth: {rate_spread: 0.18}")
    assert "rate_spread" not in account("growth: {rate_spread: 0}")
