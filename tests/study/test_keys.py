"""Units, presets, protocols, reactors and given particles, as keys; and studies that are written and read back."""

import shutil
import sys

import pytest

from nanoalloy import NanoalloyError
from nanoalloy.model.checks import checked_cases
from nanoalloy.results.writing import write_study
from nanoalloy.study.actions import duration_s, unrolled
from nanoalloy.study.axes import recipes_file
from nanoalloy.study.dotted import first_case, value_at, with_values
from nanoalloy.study.loading import load_study, to_yaml
from nanoalloy.study.optical import PRESETS
from nanoalloy.study.portable import portable
from nanoalloy.study.quantities import in_unit, unit_of
from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import expand, recipes
from support import ROOT, run

ADD = {"add": {"volume_mL": 1, "Au_mM": 25}}
VOLUME = "protocol.steps.0.add.volume_mL"
PARTICLE = {"particle": {"shells": [{"thickness_nm": 5, "gold_fraction": [1, 0]}]}}
LAMINAR = {"reactor": {"kind": "laminar", "residence_time_s": "2 min"}, "growth": {"ratios": 1}}
COLLOID = PRESETS["colloid"]


def protocol(*steps, **blocks):
    return {"seeds": {"metal_mM": 0.1}, "protocol": {"volume_mL": 10, "steps": steps}} | blocks


def repeat(times, *steps):
    return {"repeat": {"times": times, "steps": steps}}


def cases(raw):
    return [case for _, case in expand(load_study([], raw))]


@pytest.mark.parametrize(
    ("key", "typed", "number"),
    [
        *(("volume_mL", typed, 0.25) for typed in ("250 µL", "250 μL", "250ul", ".25 ml", "2.5e-4 L", "0.25 cm3")),
        ("Au_mM", "0.01 M", 10),
        ("Au_mM", "50 uM", 0.05),
        ("Au_mM", "2 mmol L-1", 2),
        ("wait_s", "1.5 min", 90),
        ("wait_s", "2 h", 7200),
        ("wait_s", "2hrs", 7200),
        ("reduction_per_s", "6 /min", 0.1),
        ("reduction_per_s", "6 min⁻¹", 0.1),
        ("number_per_mL", "1e15 per L", 1e12),
        ("number_per_mL", "1e11 particles/mL", 1e11),
        ("rate_per_mL_s", "60 /(mL min)", 1),
        ("rate_nm_per_s", "30 nm/min", 0.5),
        ("feed.0.mM_per_s", "60 µM/min", 0.001),
        ("optics.wavelength_nm.start", "0.4 µm", 400),
        ("optics.extra_damping_eV.Au", "150 meV", 0.15),
        ("path_cm", "2 mm", 0.2),
    ],
)
def test_units_as_people_type_them(key, typed, number):
    assert in_unit(typed, unit_of(key)) == number


def test_units_in_lists_ranges_and_bounds():
    sweep = {VOLUME: {"start": "250ul", "stop": "0.75 mL", "count": 3}, "protocol.steps.1.wait_s": ["1 min", 5]}
    design = {"free": {VOLUME: ["10 µL", 2]}, "target": {"mean_diameter_nm": "0.03 µm"}}
    study = load_study([], protocol(ADD, {"wait_s": 1}, sweep=sweep, design=design, optics={"times_s": ["1 h", 2]}))
    swept = [list(point.values.values())[:2] for point, _ in expand(study)]
    assert swept == [[volume, wait] for volume in (0.25, 0.5, 0.75) for wait in (60, 5)]
    assert (study.design.free[VOLUME], study.design.target.mean_diameter_nm) == ((0.01, 2), 30)
    assert study.optics.times_s == (3600, 2)


@pytest.mark.parametrize(
    "table",
    [
        f"name,{VOLUME}\na,250 µL\nb,1.5\n",
        f"name;{VOLUME}\na;0,25 mL\nb;1,5 mL\n",
        f"name,{VOLUME} (µL)\na,250\nb,1500\n",
        f"name,{VOLUME}\n,(µL)\na,250\nb,1500\n",
    ],
)
def test_units_in_a_table_of_recipes(tmp_path, table):
    (tmp_path / "recipes.csv").write_text(table, "utf-8")
    found = cases(protocol(ADD, sweep={"recipes": tmp_path / "recipes.csv"}))
    assert [value_at(case, VOLUME) for case in found] == [0.25, 1.5]


def test_pint_is_loaded_only_for_a_unit(tmp_path):
    code = (
        "import sys; from nanoalloy.study.loading import load_study\n"
        "for radius in '2', '2 nm', '20 Å':\n"
        "    load_study([], {'seeds': {'radius_nm': radius}}); print('pint' in sys.modules)"
    )
    assert run([sys.executable, "-c", code], tmp_path).split() == ["False", "False", "True"]


def test_a_protocol_unrolls_with_times_and_volumes():
    pump = {"add": {"volume_mL": "500 µL", "Ag_mM": 10, "over_s": "10 min"}}
    (case,) = cases(protocol(repeat(2, ADD, {"wait_s": 30}), {"measure": "gold"}, {"remove_mL": 5}, pump))
    inner = "protocol.steps.0.repeat.steps"
    assert [(a.key, a.kind, a.start_s, a.volume_mL, a.volume_after_mL) for a in unrolled(case)] == [
        (f"{inner}.0", "add", 0, 10, 11),
        (f"{inner}.1", "wait", 0, 11, 11),
        (f"{inner}.0", "add", 30, 11, 12),
        (f"{inner}.1", "wait", 30, 12, 12),
        ("protocol.steps.1", "measure", 60, 12, 12),
        ("protocol.steps.2", "remove", 60, 12, 7),
        ("protocol.steps.3", "add", 60, 7, 7.5),
    ]
    assert duration_s(case) == 660


def test_every_kind_of_step_says_what_it_does():
    steps = [{"together": [ADD, {"wait_s": 30}]}, {"wait_s": 0}, {"remove_mL": 2}, {"keep_mL": 5, "note": "cold"}]
    (case,) = cases(protocol(*steps, {"wash_mL": 4}, {"measure": "m"}, {"together": [{"note": "stir"}]}))
    assert [(a.kind, a.wait_s, a.removed_mL, a.is_wash, a.volume_after_mL) for a in unrolled(case)] == [
        ("add", 30, 0, False, 11),
        ("wait", 0, 0, False, 11),
        ("remove", None, 2, False, 9),
        ("keep", None, 4, False, 5),
        ("wash", None, 0, True, 4),
        ("measure", 0, 0, False, 4),
        ("note", None, 0, False, 4),
    ]
    assert [action.description for action in unrolled(case)][2:4] == ["Take out 2 mL", "Keep 5 mL (cold)"]


def test_a_protocol_starts_without_precursors_whatever_is_swept():
    (case,) = cases(
        protocol(ADD, sweep={"precursors.Ag": [{"order": 2}]}, precursors={"Au": {"concentration_mM": 0.3}})
    )
    assert (case.ratio, case.precursors.Au.concentration_mM, case.precursors.Ag.concentration_mM) == (1, 0.3, 0)


def test_a_given_key_wins_over_a_swept_preset():
    optics = {"surface_damping": 0, "extra_damping_eV": {"gold": "10 meV"}}
    plain, colloid = (
        case.optics for case in cases(PARTICLE | {"optics": optics, "sweep": {"optics.preset": [None, "colloid"]}})
    )
    assert (plain.material, colloid.material) == ("mcpeak", COLLOID["material"])
    assert plain.surface_damping == colloid.surface_damping == 0
    assert dict(plain.extra_damping_eV) == {"Au": 0.01, "Ag": 0}
    assert dict(colloid.extra_damping_eV) == {"Au": 0.01, "Ag": COLLOID["extra_damping_eV"]["Ag"]}


@pytest.mark.parametrize(("key", "gold"), [("", 0.2), (".silver", COLLOID["extra_damping_eV"]["Au"])])
def test_extra_damping_is_swept_for_both_metals_or_one(key, gold):
    raw = PARTICLE | {"optics": {"preset": "colloid"}, "sweep": {f"optics.extra_damping_eV{key}": "200 meV"}}
    ((point, case),) = expand(load_study([], raw))
    assert dict(case.optics.extra_damping_eV) == {"Au": gold, "Ag": 0.2}
    assert list(point.columns().values()) == [1, None, 0.2]


def test_a_later_size_or_amount_replaces_its_alternative():
    seeds = load_study([ROOT / "config.yaml"], {"seeds": {"diameter_nm": 3, "metal_mM": 0.1}}).seeds
    assert (seeds.radius_nm, seeds.diameter_nm) == (1.5, 3)
    sweep = {"seeds.radius_nm": 2, "seeds.number_per_mL": 1e9, "ratio": 1}
    (case,) = cases({"seeds": {"diameter_nm": 3, "metal_mM": 0.1}, "sweep": sweep})
    assert (case.seeds.diameter_nm, case.seeds.metal_mM, case.seeds.number_per_mL) == (4, None, 1e9)


def test_a_batch_keeps_its_place_among_residence_times():
    sweep = {"reactor.kind": "batch", "reactor.residence_time_s": ["1 min", 5], "ratio": 1}
    assert [point.values["reactor.residence_time_s"] for point, _ in expand(load_study([], {"sweep": sweep}))] == [
        60,
        5,
    ]


@pytest.mark.parametrize("kind", ["laminar", "batch"])
def test_batch_and_reactor_in_one_sweep(kind):
    raw = LAMINAR | {"reactor": LAMINAR["reactor"] | {"kind": kind}, "sweep": {"reactor.kind": ["batch", "stirred"]}}
    (point, batch), (_, stirred) = expand(load_study([], raw))
    assert (point.values["reactor.kind"], batch.reactor) == ("batch", None)
    assert (stirred.reactor.kind, stirred.reactor.residence_time_s) == ("stirred", 120)


def test_media_by_any_spelling():
    optics = load_study(
        [], {"optics": {"medium": "Ethylene_Glycol", "coating": {"thickness_nm": 1, "index": "PVP"}}}
    ).optics
    assert (optics.medium, optics.coating[0].index) == ("ethylene glycol", "pvp")


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (protocol(ADD, {"remove_mL": 12}), r"protocol.steps.1.remove_mL: .*12 mL.*holds 11 mL"),
        (protocol(repeat(3, {"wait_s": 5}, {"remove_mL": 4})), r"steps.0.repeat.steps.1.remove_mL: .*at 15 s"),
        (protocol(ADD, {"wait_s": "5 mL"}), "protocol.steps.1.wait_s: .*wrong kind, milliliter. Give a time"),
        (protocol({"add": {"volume_mL": 1, "Au_mM": "5 mm"}}), "steps.0.add.Au_mM: .*wrong kind"),
        (protocol({"add": {"volume_mL": "1 ML"}}), "small m"),
        (protocol({"add": {"volume_mL": "3 dollops"}}), "unknown unit"),
        (protocol({"wait_s": "1 h 30"}), "one number with one unit"),
        (protocol({"wait_s": "1 s**9**9**9"}), "one number with one unit"),
        (protocol({"wait_s": "1,5 min"}), "comma"),
        (protocol({"wait_s": "-1 min"}), "too small"),
        (protocol({"wait": 1}), "steps.0.wait: the number has no unit. Did you mean wait_s"),
        (protocol(repeat(2, {"add": {"volume": 1}})), "repeat.steps.0.add.volume: .*no unit. Did you mean volume_mL"),
        (protocol(ADD | {"wait_s": 1}), "steps.0: .*both add and wait_s"),
        (protocol({"measure": None}), "steps.0: the step is empty"),
        (protocol({"measure": "a"}, {"measure": "a"}), "steps.1.measure: two measurements are named 'a'"),
        (protocol(repeat(2000, repeat(2000, repeat(2000, ADD)))), "steps.0.repeat.steps.0: .*limit of 2000"),
        (protocol(ADD, sweep={"protocol.steps.0.wait_s": 1}), "steps.0 is `add`, not `wait_s`"),
        (protocol(ADD, sweep={VOLUME: {"start": "1 s", "stop": 2, "count": 2}}), f"{VOLUME}: .*wrong kind"),
        (protocol(ADD, fit={"free": {VOLUME: ["1 s", 2]}}), f"fit.free: {VOLUME}: .*wrong kind"),
        (protocol(ADD, sweep={"seeds.final_radius_nm": 9}), "seeds.final_radius_nm: .*changes nothing"),
        ({"optics": {"extra_damping_eV": {"Au": 1, "gold": 2}}}, "optics.extra_damping_eV: .*twice"),
        (protocol(ADD, seeds={}), "seeds.metal_mM: the amount of particles is missing"),
        (protocol({"wait_s": 9}, growth={"end_time_s": 5}), "growth.end_time_s: .*step 1 is not over"),
        (protocol(ADD, precursors={"Ag": {"feed": {"stop_s": 1, "mM_per_s": 1}}}), "precursors.Ag.feed"),
        (protocol(ADD, growth={"method": "algorithm1"}), "growth.method"),
        (protocol(ADD) | LAMINAR, "reactor: a `protocol`"),
        ({"seeds": {"radius_nm": 1, "diameter_nm": 2}}, "seeds: both radius_nm and diameter_nm"),
        ({"sweep": {"seeds.radius_nm": 1, "seeds.diameter_nm": 2}}, "both radius_nm and diameter_nm"),
        ({"particle": {"metal_mM": 1, "number_per_mL": 2}}, "particle: both"),
        ({"particle": {"shells": {"thickness_nm": 1, "gold_fraction": [0, 0.5, 1]}}}, r"\[inner, outer\]"),
        (PARTICLE | {"growth": {"ratios": 2}}, "growth: a given `particle`"),
        (PARTICLE | {"sweep": {"ratio": 2}}, "ratio: a given `particle`"),
        (PARTICLE | {"optics": {"times_s": 1}}, "optics.times_s"),
        ({"sweep": {"particle.spread": 0.1}}, "has no `particle`"),
        ({"reactor": {"kind": "stirred"}}, "reactor.residence_time_s: it is missing"),
        ({"reactor": {"kind": "measured"}}, "reactor.file: it is missing"),
        (LAMINAR | {"growth": {"end_time_s": 5}}, "growth.end_time_s"),
        (LAMINAR | {"optics": {"times_s": 5}}, "optics.times_s"),
        ({"optics": {"medium": "milk"}}, "optics.medium: .*ethanol"),
        ({"optics": {"coating": {"thickness_nm": 1, "index": "glass"}}}, "optics.coating.0.index: .*silica"),
        ({"optics": {"preset": "sol"}}, "optics.preset: .*colloid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_step_or_key(raw, words):
    with pytest.raises(NanoalloyError, match=words):
        checked_cases(load_study([], raw))


@pytest.mark.parametrize(
    "raw",
    [
        protocol(
            repeat(2, ADD, {"wait_s": "1 min"}), {"measure": "null"}, sweep={"protocol.steps.0.repeat.times": [1, 3]}
        ),
        {"seeds": {"diameter_nm": "13 nm"}, "sweep": {"seeds.radius_nm": ["1 nm", 2]}},
        {"seeds": {"radius_nm": 2}, "sweep": {"seeds.diameter_nm": [1, 2], "ageing.diffusion_length_nm": [0, 1]}},
        PARTICLE | {"sweep": {"particle.shells.0.gold_fraction": [0.5, [0, 1]], "particle.number_per_mL": 1e9}},
        PARTICLE | {"optics": {"preset": "colloid", "coating": {"thickness_nm": 1, "index": "silica"}}},
        {"optics": {"extra_damping_eV": {"Ag": 0.1}}, "sweep": {"optics.preset": ["null", "colloid"]}},
        {"optics": {"preset": "colloid"}, "sweep": {"recipes": "presets.csv"}},
        LAMINAR | {"sweep": {"reactor.kind": ["batch", "plug"]}},
        {"fit": {"spectra": {"file": "run.csv", "interval_s": "1 min"}, "free": {"seeds.radius_nm": ["5 Å", 2]}}},
    ],
)
def test_what_is_written_loads_back(tmp_path, raw):
    (tmp_path / "presets.csv").write_text("name,optics.preset\nideal,none\nreal,colloid\n")

    def reread(settings):
        (tmp_path / "study.yaml").write_text(to_yaml(settings), "utf-8")
        return load_study([tmp_path / "study.yaml"])

    study = load_study([], raw, tmp_path)
    expanded, dump = list(expand(study)), study.model_dump(mode="json")
    for again in (Study.model_validate(dump), reread(dump)):
        assert again == study
        assert list(expand(again)) == expanded
        for point, case in expanded:
            assert with_values(first_case(again), {k: v for k, v in point.values.items() if k != "name"}) == case
    for _, case in expanded:
        assert [again for _, again in expand(reread(case.settings()))] == [case]


@pytest.mark.parametrize("table_of", ["sweep", "fit"])
def test_a_study_moves_with_its_files(tmp_path, table_of):
    home, out = tmp_path / "home", tmp_path / "out"
    contents = {
        "lists/recipes.csv": "name,seeds.file\na,../tem/data.csv\n",
        "tem/data.csv": "1",
        "data.csv": "2",
        "uv/data.csv": "3",
    }
    for name, content in contents.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(content)
    raw = {"seeds": {"distribution": "table", "file": "data.csv"}, "fit": {"spectra": "uv/data.csv"}}
    table = {"recipes": "lists/recipes.csv"}
    raw |= {"sweep": table} if table_of == "sweep" else {"fit": {"spectra": table | {"file": "uv/data.csv"}}}
    study = load_study([], raw | {"output": out}, home)
    out.mkdir()
    write_study(out, *portable(study, out))
    shutil.rmtree(home)

    moved = load_study([out.rename(tmp_path / "moved") / "study.resolved.yaml"])
    (recipe,) = recipes(first_case(moved), moved.fit.spectra[0].recipes or recipes_file(moved.sweep["recipes"]))
    files = recipe["seeds.file"], moved.seeds.file, moved.fit.spectra[0].file
    assert [(tmp_path / file).read_text() for file in files] == ["1", "2", "3"]
    assert (tmp_path / moved.output).samefile(tmp_path / "moved")
