"""The page's forms, changes and messages, without a browser."""

import pytest

from nanoalloy import NanoalloyError, simulate
from nanoalloy.page import preview
from nanoalloy.page.changes import Change, changed
from nanoalloy.page.editing import content_of
from nanoalloy.page.form import form_of, parts_in
from nanoalloy.page.server import starts
from nanoalloy.page.wording import Wording
from nanoalloy.study.fields import Block, Fraction, Positive
from nanoalloy.study.loading import load_study
from nanoalloy.study.schema import Study

RECIPE = """\
# Tuesday's batch
format: 2
stocks:
  seeds: {particles: {diameter: 15 ± 1.5 nm, gold_fraction: 1, metal_mM: 0.25}}
  silver: 10 mM AgNO3   # fresh
protocol:
  steps:
    - add: 5 mL seeds
    - add: 60 µL silver   # slowly
    - wait_min: 10
    # the optics
optics:
  medium: water
"""
QUESTIONS = """\
sweep:
  protocol.steps.2.wait_min: [1, 2]
  stocks.silver.concentration: [5 mM, 10 mM]
design:
  target: {peak: 480 nm}
  free:
    protocol.steps.0.add.volume: [1 mL, 9 mL]
    protocol.steps[1].add.volume: [10 µL, 90 µL]
"""
PARTICLE = "format: 2\nparticle: {core: {diameter: 30 nm}, spread: 0.1}\n"
STEPS, SEEDS = ("protocol", "steps"), ("stocks", "seeds", "particles")
SILVER, WAIT = (*STEPS, 1, "add", "volume_mL"), (*STEPS, 2, "wait_s")


def implied(text, path):
    try:
        return preview.implied(text, path)
    except NanoalloyError:
        return None


def after(text, do, path=(), value=None):
    return changed(text, Study, Change(do=do, path=path, value=value), implied)


def parts_of(text, block=Study):
    return {tuple(part["path"]): part for part in parts_in(form_of(block, content_of(text)))}


def study_of(text):
    return load_study([], content_of(text))


def spectrum_of(text):
    return preview.simulated(preview.quick(content_of(text))[0]).columns("spectra")["absorbance_per_cm"]


def test_fields_show_numbers_in_the_units_that_were_written():
    fields = parts_of(RECIPE)
    shown = {path[-1]: (part["text"], part["unit"]) for path, part in fields.items() if part["kind"] == "number"}
    assert shown["wait_s"] == ("10", "min")
    assert shown["volume_mL"] == ("60", "µL")
    assert shown["diameter_nm"] == ("15 ± 1.5", "nm")
    assert shown["concentration_mM"] == ("10", "mM")
    assert fields[SILVER]["unitSize"] == 1e-3
    assert fields[*SEEDS, "gold_fraction"]["highest"] == 1


def test_steps_have_the_numbers_that_the_run_gives_them():
    text = RECIPE.replace("- add: 60", "- repeat: {times: 3, steps: [{note: a}, {wait: 1 s}]}\n    - add: 60")
    table = simulate(content_of(text)).protocol
    first_times = table[table["key"].str.contains("steps", na=False)].groupby("key")["step"].min().to_dict()
    assert {
        ".".join(map(str, path)): one["number"] for path, one in parts_of(text).items() if one.get("number")
    } == first_times


def test_a_new_key_of_the_schema_needs_no_code_here():
    class Bath(Block):
        depth_cm: Positive = 2.0
        share: Fraction = 0.5

    text = changed("depth: 30 mm\n", Bath, Change(do="add", path=["share"]), lambda *_: None)
    assert text == "depth: 30 mm\nshare: 0.5\n"
    assert parts_of(text, Bath)["depth_cm",]["unitSize"] == pytest.approx(0.1)


def test_a_change_touches_its_own_line_alone():
    assert after(RECIPE, "set", WAIT, "25 min") == RECIPE.replace("wait_min: 10", "wait_min: 25")
    text = after(RECIPE, "set", SILVER, "80 µL")
    (line,) = set(text.splitlines()) - set(RECIPE.splitlines())
    assert line.endswith("# slowly")
    assert study_of(text).protocol.steps[1].add.volume_mL == 0.08


def test_another_unit_or_a_bad_entry_keeps_its_field():
    assert study_of(after(RECIPE, "set", WAIT, "2 h")).protocol.steps[2].wait_s == 7200
    for bad in ("soon", ""):
        assert parts_of(after(RECIPE, "set", WAIT, bad))[WAIT]["text"] == bad


@pytest.mark.parametrize("mistyped", ["0,5", "1..5"])
def test_a_mistyped_number_keeps_its_unit(mistyped):
    field = parts_of(after(RECIPE, "set", WAIT, f"{mistyped} min"))[WAIT]
    assert (field["text"], field["unit"]) == (mistyped, "min")


@pytest.mark.parametrize(
    "shells", ["[&a {thickness: 2 nm, gold_fraction: 0}, *a]", "[&a {thickness: 2 nm, gold_fraction: 0}, {<<: *a}]"]
)
@pytest.mark.parametrize("edited", [0, 1])
def test_an_aliased_shell_leaves_its_twin_alone(shells, edited):
    text = after(f"particle:\n  shells: {shells}\n", "set", ("particle", "shells", edited, "thickness_nm"), "5 nm")
    assert [shell.thickness_nm for shell in study_of(text).particle.shells] == [[5, 2], [2, 5]][edited]


def test_names_that_look_like_numbers_stay_as_they_are():
    text = RECIPE.replace("  silver:", "  1.10:").replace("60 µL silver", "{stock: 1.10, volume: 60 µL}")
    text = after(after(text, "set", ("stocks", "1.10", "concentration_mM"), "5 mM"), "set", (*STEPS, 2, "name"), "010")
    study = study_of(after(text, "set", (*STEPS, 1, "add", "stock"), "1.10"))
    assert (study.stocks["1.10"].concentration_mM, study.protocol.steps[1].add.stock) == (5, "1.10")
    assert study.protocol.steps[2].name == "010"


def test_a_tab_before_a_comment_is_no_obstacle():
    text = after(RECIPE.replace("   # fresh", "\t# fresh").replace("format: 2", "format: 2\t"), "set", WAIT, "1 min")
    assert study_of(text).protocol.steps[2].wait_s == 60
    assert "# fresh" in text


def test_steps_are_added_moved_and_removed_and_the_comments_between_them_stay():
    text = after(after(RECIPE, "append", STEPS, "measure"), "move", (*STEPS, 3), 2)
    assert [step.measure for step in study_of(text).protocol.steps] == [None, None, "sample", None]
    text = after(text, "remove", (*STEPS, 3))
    assert len(study_of(text).protocol.steps) == 3
    assert all(comment in text for comment in ("# Tuesday", "# fresh", "# the optics"))


def test_a_protocol_that_is_only_its_steps_keeps_their_comments():
    text = after(RECIPE.replace("  steps:\n", ""), "set", WAIT, "1 min")
    assert study_of(text).protocol.steps[2].wait_s == 60
    assert "- add: 60 µL silver" in text
    assert "# slowly" in text


def test_a_moved_step_takes_its_comment_along():
    text = after(RECIPE, "move", (*STEPS, 1), 0)
    assert next(line for line in text.splitlines() if "# slowly" in line).split("#")[0].strip().endswith("silver")


def test_references_follow_a_move():
    study = study_of(after(after(RECIPE + QUESTIONS, "move", (*STEPS, 1), 0), "move", (*STEPS, 2), 1))
    assert study.design.free == {
        "protocol.steps.0.add.volume_mL": (0.01, 0.09),
        "protocol.steps.2.add.volume_mL": (1, 9),
    }
    assert study.sweep["protocol.steps.1.wait_s"] == ["1 min", "2 min"]


def test_references_follow_a_deletion_or_go_with_their_step():
    study = study_of(text := after(RECIPE + QUESTIONS, "remove", (*STEPS, 0)))
    assert study.design.free == {"protocol.steps.0.add.volume_mL": (0.01, 0.09)}
    assert "protocol.steps.1.wait_s" in study.sweep
    assert "sweep" not in after(after(text, "remove", (*STEPS, 1)), "remove", ("stocks", "silver"))


def test_references_follow_the_names_of_steps_and_stocks():
    name = (*STEPS, 1, "add", "name")
    text = after(after(RECIPE, "set", name, "shell"), "vary", SILVER, "design")
    for new, key in [("coat", "protocol.coat.volume_mL"), ("", "protocol.steps.1.add.volume_mL")]:
        assert content_of(after(text, "set", name, new))["design"]["free"] == {key: ["6 µL", "600 µL"]}
    study = study_of(after(RECIPE + QUESTIONS, "rename", ("stocks", "silver"), "old silver"))
    assert study.protocol.steps[1].add.stock == "old silver"
    assert "stocks.old silver.concentration_mM" in study.sweep
    with pytest.raises(NanoalloyError, match="not in use"):
        after(RECIPE, "rename", ("stocks", "silver"), "Seeds")


@pytest.mark.parametrize(
    "question", ["sweep: {recipes: doses.csv}", "fit: {spectra: {file: a.csv, recipes: doses.csv}}"]
)
def test_a_column_of_recipes_never_comes_to_mean_another_step(tmp_path, monkeypatch, question):
    monkeypatch.chdir(tmp_path)
    (table := tmp_path / "doses.csv").write_text("name,protocol.steps.1.add.volume_uL\nA,10\nB,20\n")
    text = RECIPE.replace("60 µL silver", "{stock: silver, volume: 60 µL, name: shell}") + question
    for do, place, to in [("move", 1, 0), ("remove", 0, None)]:
        with pytest.raises(NanoalloyError, match=r"column protocol\.steps\.1\.add"):
            after(text, do, (*STEPS, place), to)
    assert "wait" not in after(text, "remove", (*STEPS, 2))
    table.write_text("name,protocol.shell.volume_uL\nA,10\nB,20\n")
    assert content_of(after(text, "move", (*STEPS, 1), 0))["protocol"]["steps"][1] == {"add": "5 mL seeds"}


def test_a_stock_that_was_known_by_its_name_keeps_its_compound():
    text = RECIPE.replace("silver: 10 mM AgNO3", "AgNO3: 10 mM").replace("µL silver", "µL AgNO3")
    assert spectrum_of(after(text, "rename", ("stocks", "AgNO3"), "B")) == pytest.approx(spectrum_of(RECIPE))


def test_bounds_are_edited_and_widened_in_their_own_units():
    bounds = ("design", "free", "protocol.steps.2.wait_min")
    text = RECIPE + "design: {target: {peak: 480 nm}, free: {protocol.steps.2.wait_min: [1, 5]}}\n"
    assert (parts_of(text)[*bounds, 1]["text"], parts_of(text)[*bounds, 1]["unit"]) == ("5", "min")
    assert list(study_of(after(text, "set", (*bounds, 1), "1 h")).design.free.values()) == [(60, 3600)]
    assert list(study_of(after(text, "widen", bounds, [0])).design.free.values()) == [(6, 300)]


def test_a_new_stock_is_of_its_reagent_or_empty():
    assert not any(study_of(after(RECIPE, "stock", value="sodium citrate")).stocks["sodium citrate"].metals_mM)
    assert not any(study_of(after(RECIPE, "stock")).stocks["stock"].metals_mM)
    gold = after(
        after(RECIPE, "stock", value="chloroauric acid"), "set", ("stocks", "chloroauric acid", "concentration_mM"), "2"
    )
    assert study_of(gold).stocks["chloroauric acid"].metals_mM == (2, 0)


def additions_to(text):
    """All that the form's menus can add or switch to."""
    for part in parts_of(text).values():
        yield from (("add", offer["path"], None) for offer in part.get("alternatives", ()))
        if part["kind"] != "list":
            yield from (("add", offer["path"], None) for offer in part.get("offers", ()))
        else:
            yield from (
                ("append", part["path"], kind) for kind in [offer["path"][-1] for offer in part["offers"]] or [None]
            )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "text",
    [RECIPE, PARTICLE, starts()["paper"].read_text("utf-8").replace("[0.2, 0.5, 1, 2, 5]", "2")],
    ids=["recipe", "particle", "paper"],
)
def test_nothing_that_is_added_changes_the_result_unless_it_asks_for_a_value(text):
    before, unchanged = spectrum_of(text), 0
    for do, path, value in additions_to(text):
        new = after(text, do, path, value)
        added = [part for key, part in parts_of(new).items() if key not in parts_of(text)]
        assert added, (path, value)
        try:
            spectrum = spectrum_of(new)
        except NanoalloyError:
            assert any(part.get("text") == "" or part.get("parts") == [] for part in added), (path, value)
        else:
            assert spectrum == pytest.approx(before, rel=1e-3, abs=1e-4), (path, value)
            unchanged += 1
    assert unchanged > 5


@pytest.mark.parametrize("holder", [SEEDS, ("particle",)])
def test_each_kind_of_amount_is_converted(holder):
    text = start = RECIPE if holder == SEEDS else PARTICLE
    for kind in ("peak_absorbance", "particles_nM", "number_per_mL", "metal_mM"):
        text = after(text, "add", (*holder, kind))
        assert spectrum_of(text) == pytest.approx(spectrum_of(start), rel=1e-3)
    assert float(parts_of(text)[*holder, "metal_mM"]["text"]) == pytest.approx(0.25, rel=1e-3)


@pytest.mark.parametrize("name", starts())
def test_writing_each_field_back_as_it_is_shown_changes_no_start(name):
    text = written = starts()[name].read_text("utf-8")
    for path, part in parts_of(text).items():
        if part["kind"] in ("number", "text", "choice"):
            written = after(written, "set", path, f"{part['text']} {part.get('unit', '')}".strip())
    assert study_of(written).model_dump(exclude={"sweep"}) == study_of(text).model_dump(exclude={"sweep"})
    assert [part.get("text") for part in parts_of(written).values()] == [
        part.get("text") for part in parts_of(text).values()
    ]
    assert written.count("#") == text.count("#")


def test_the_papers_start_is_the_default_study():
    paper = simulate(starts()["paper"]).spectra
    assert paper["extinction_nm2"].tolist() == pytest.approx(simulate().spectra["extinction_nm2"].tolist(), rel=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("60 µL silver", "{stock: silver, volume: -1 mL}", "Add silver: volume"),
        ("10 mM AgNO3", "{compound: AgNO3}", "Stock silver: concentration"),
        (", metal_mM: 0.25", "", "Stock seeds"),
        ("gold_fraction: 1, ", "", "Stock seeds"),
        ("medium: water", "medium: oil", "Medium and optics: medium"),
    ],
)
def test_messages_name_the_field_and_no_key(old, new, name):
    content = content_of(RECIPE.replace(old, new))
    with pytest.raises(NanoalloyError) as refusal:
        simulate(content)
    (fault,) = map(Wording(Study, content).of_fault, refusal.value.faults)
    assert fault["name"].startswith(name)
    assert not set("`_{") & set(fault["name"] + fault["words"])


def test_file_names_and_plain_words_are_not_taken_for_keys():
    message = "seeds.csv and my_seeds/metal_mM.txt hold the seeds. The protocol is fine."
    assert Wording(Study, content_of(RECIPE + "seeds: {}")).of(message) == message


def test_keys_in_a_warning_get_their_fields_names_and_a_quoted_study_stays_as_it_is():
    wording = Wording(Study, content_of(RECIPE.replace("silver", "old silver")))
    example = "{core: {diameter_nm: 30}, shells: [{thickness_nm: 5}]}"
    assert wording.of(f"stocks.old silver: give metal_mM or growth.rate_nm_per_s, or `particle: {example}`.") == (
        f"Stock old silver: give “metal concentration” or “Growth: rate”, or “particle: {example}”."
    )


def test_each_of_several_faults_goes_to_its_own_field():
    content = content_of(RECIPE.replace("wait_min: 10", "wait_min: -1").replace("medium: water", "medum: oil"))
    with pytest.raises(NanoalloyError) as refusal:
        simulate(content)
    faults = map(Wording(Study, content).of_fault, refusal.value.faults)
    assert {fault["key"] for fault in faults} == {"protocol.steps.2.wait_s", "optics.medum"}
