"""What a run writes, says and reruns."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nanoalloy as api
import optics
from nanoalloy.dag.resources import cases_per_batch
from nanoalloy.figures import catalogue
from nanoalloy.model.checks import checked_cases
from nanoalloy.results.definitions import COLUMNS
from nanoalloy.study.loading import load_study
from support import COARSE, ROOT, jobs_in, nanoalloy, run, snakemake, snapshot, write_study

JOINT = dict.fromkeys(["tables", "overview_figures", "case_figures", "report_page", "check_cases", "all"], 1)
GROWN = {"growth": 1, "profile": 1, "mie": 1}


def assert_same_tables(ours, theirs):
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(theirs, name), check_exact=True)


def rows_by_file(results, step):
    return sorted(len(np.load(path)["fingerprint"]) for path in results.glob(f"steps/{step}/*.npz"))


def test_the_default_study_says_little_and_writes_all(tmp_path):
    printed, results = nanoalloy(tmp_path, "run"), tmp_path / "results"
    assert len(printed.splitlines()) <= 40
    steps = [line.split()[0] for line in printed.splitlines() if line.endswith(" s")]
    assert steps.index("growth") < steps.index("profile") < steps.index("mie") < steps.index("tables")
    assert "431 " in printed
    assert f"Results are in {results}" in printed
    assert len(list(results.glob("figures/*.png"))) == len(list(results.glob("figures/*.pdf"))) == 7
    manifest = json.loads((results / "run.json").read_text("utf-8"))
    assert manifest["format"] == 1
    assert len(manifest["understood"]) > 2
    assert printed.startswith("\n".join(manifest["understood"]))
    assert api.load(results).understood == manifest["understood"]
    assert_same_tables(api.load(results), api.simulate(results / "study.resolved.yaml"))

    places = pd.read_csv(results / "steps/cases.csv").set_index(["case", "step"])
    file, row = places.loc[5, "mie"]
    stored = np.load(results / file)
    extinction_nm2 = (stored["scattering_nm2"] + stored["absorption_nm2"])[row, 0]
    assert extinction_nm2 == pytest.approx(api.load(results).spectra.query("case == 5")["extinction_nm2"].to_numpy())
    assert "Nothing to be done" in nanoalloy(tmp_path, "run")


@pytest.mark.slow
def test_a_checkout_reruns_only_what_an_edit_touches(tmp_path):
    for name in ("emom", "optics", "workflow", "data", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, tmp_path)

    def here(*arguments):
        return snakemake(tmp_path, *arguments, snakefile="Snakefile")

    def steps_after_editing(name):
        before = (tmp_path / name).read_bytes()
        (tmp_path / name).write_bytes(before + b"\n")
        jobs = jobs_in(here("--dry-run"))
        (tmp_path / name).write_bytes(before)
        return jobs.keys() & {"growth", "profile", "indices", "mie", "tables", "case_figures"}

    by_script = run([Path(sys.executable).with_name("snakemake"), "--cores", 2], tmp_path)
    assert jobs_in(by_script) == JOINT | GROWN | {"indices": 1}
    assert "Nothing to be done" in here()
    assert jobs_in(here("-n", "--config", "optics={medium: 1.4}")) == JOINT | {"mie": 1}
    assert steps_after_editing("data/rioux_Au050.csv") == {"indices", "mie", "tables", "case_figures"}
    assert steps_after_editing("emom/errors.py") == {"growth", "profile", "mie", "tables", "case_figures"}
    assert steps_after_editing("workflow/nanoalloy/steps/mie.py") == {"mie", "tables", "case_figures"}
    assert steps_after_editing("workflow/nanoalloy/figures/style.py") == {"case_figures"}

    here("--report", "snakemake.html")
    assert "Dissolved gold and silver over time" in (tmp_path / "snakemake.html").read_text("utf-8")

    (tmp_path / "config.yaml").write_text("seeds: {gold_fraction: 1}\n")
    here("results/summary.csv", "--configfile", write_study(tmp_path))
    assert api.load(tmp_path / "results").study["seeds"]["gold_fraction"] == 0.5


def test_a_new_ratio_computes_only_its_case_and_fewer_cases_cut_nothing(tmp_path, results):
    write_study(tmp_path, growth={"ratios": [1, 2, 3]})
    assert jobs_in(nanoalloy(tmp_path, "run", "results/summary.csv", "--verbose")) == GROWN | {"tables": 1}
    assert rows_by_file(results, "growth") == rows_by_file(results, "mie") == [1, 2]

    steps = snapshot(results / "steps" / "mie")
    write_study(tmp_path, growth={"ratios": [3]})
    assert jobs_in(nanoalloy(tmp_path, "run", "results/summary.csv", "--verbose")) == {"tables": 1}
    assert snapshot(results / "steps" / "mie") == steps
    assert list(api.load(results).summary["ratio"]) == [3]


@pytest.mark.slow
def test_a_forced_step_keeps_other_cases_and_clean_drops_only_unused_files(tmp_path, results):
    nanoalloy(tmp_path, "run", write_study(tmp_path, growth={"ratios": [1, 2, 3]}))
    nanoalloy(tmp_path, "run", write_study(tmp_path, growth={"ratios": [3]}), "--forceall")
    assert rows_by_file(results, "mie") == [1, 2]
    assert [path.name for path in results.glob("figures/spectrum*.png")] == ["spectrum_ratio_3.png"]

    assert "Dropped 3 step files" in nanoalloy(tmp_path, "clean")
    assert rows_by_file(results, "mie") == [2]
    assert "Nothing to be done" in nanoalloy(tmp_path, "run")


@pytest.mark.slow
@pytest.mark.parametrize("target", ["results/summary.csv", "all"])
def test_results_are_never_stale_without_snakemakes_records(tmp_path, results, target):
    for ratio in (3, 2, 3):
        snakemake(tmp_path, target, "--configfile", write_study(tmp_path, growth={"ratios": ratio}))
        assert list(api.load(results).summary["ratio"]) == [ratio]
        shutil.rmtree(tmp_path / ".snakemake")
    assert "Nothing to be done" in snakemake(tmp_path, target, "--configfile", "study.yaml")


def test_a_dry_run_changes_nothing(tmp_path, results):
    next(results.glob("steps/mie/*.npz")).write_bytes(b"damaged")
    (results / "summary.csv").write_text("edited")
    before = snapshot(results)
    assert jobs_in(nanoalloy(tmp_path, "run", "-n")) == JOINT | {"mie": 1}
    assert snapshot(results) == before
    nanoalloy(tmp_path, "run", "-n", "--config", "output=elsewhere")
    assert not (tmp_path / "elsewhere").exists()


def test_ratios_that_differ_in_the_last_digit_get_a_figure_each():
    cases = checked_cases(load_study([], {"growth": {"ratios": [0.3, 0.1 + 0.2]}}))
    assert list(catalogue.of_each_case(cases, False)) == ["spectrum_ratio_0.3", "spectrum_ratio_0.30000000000000004"]


@pytest.mark.slow
def test_studies_keep_apart_follow_their_own_tables_and_can_be_moved(tmp_path):
    (tmp_path / "studies").mkdir()
    sizes, gold = tmp_path / "studies" / "tem.csv", tmp_path / "studies" / "gold.csv"
    sizes.write_text("radius_nm\n1\n2\n")
    shutil.copy(optics.DATA_FOLDER / "mcpeak_Au100.csv", gold)
    blocks = {
        "seeds": {"distribution": "table", "file": "tem.csv", "gold_fraction": 1},
        "precursors": {"Ag": {"concentration_mM": 0}},
        "optics": COARSE | {"material": [{"gold_fraction": 1, "file": "gold.csv"}], "times_s": [10, 100]},
    }
    one, two = (write_study(tmp_path / "studies", f"{name}.yaml", output=name, **blocks) for name in ("one", "two"))
    printed = nanoalloy(tmp_path, "run", one, "--cores", 1)
    assert printed.count("Read tem.csv") == printed.count("Read gold.csv") == 1
    snakemake(tmp_path, "--configfile", two)
    first = api.load(one.with_suffix(""))
    assert_same_tables(first, api.load(two.with_suffix("")))
    assert {"distribution.png", "kinetics_ratio_2.png"} < {p.name for p in one.with_suffix("").glob("figures/*")}
    assert "Nothing to be done" in nanoalloy(tmp_path, "run", one)

    gold.write_text(gold.read_text() + "1800,1,14\n")
    assert jobs_in(nanoalloy(tmp_path, "run", one, "-n")) == JOINT | {"indices": 1, "mie": 1}
    sizes.write_text("radius_nm\n1\n3\n")
    assert jobs_in(nanoalloy(tmp_path, "run", one, "-n"))["growth"] == 1

    moved = one.with_suffix("").rename(tmp_path / "moved")
    shutil.rmtree(tmp_path / "studies")
    assert jobs_in(nanoalloy(tmp_path, "run", moved / "study.resolved.yaml", "--verbose")) == JOINT
    assert_same_tables(first, api.load(moved))
    assert not (tmp_path / "studies").exists()


@pytest.mark.slow
def test_a_sweep_runs_in_batches_shares_growth_and_extends_cheaply(tmp_path):
    sweep = {"seeds.final_radius_nm": {"start": 5, "stop": 55, "count": 101}, "optics.medium": ["water", 1.5]}
    study = write_study(tmp_path, sweep=sweep, batch_cases=101)
    assert jobs_in(nanoalloy(tmp_path, "run", "--verbose")) == JOINT | GROWN | {"indices": 1, "mie": 2}
    assert len(pd.read_parquet(tmp_path / "results" / "spectra.parquet")) == 202 * 41
    assert len(list(tmp_path.glob("results/figures/*.png"))) == 5
    ours, theirs = api.load(tmp_path / "results"), api.simulate(study)
    pd.testing.assert_frame_equal(ours.spectra, theirs.spectra, check_exact=True)
    pd.testing.assert_frame_equal(ours.summary, theirs.summary, rtol=1e-12)

    sweep["seeds.final_radius_nm"] = {"start": 5, "stop": 60, "count": 111}
    write_study(tmp_path, sweep=sweep, batch_cases=101)
    assert jobs_in(nanoalloy(tmp_path, "run", "-n")) == JOINT | GROWN


@pytest.mark.slow
def test_failed_cases_are_reported_and_the_others_kept(tmp_path):
    growth = {"ratios": 2, "method": "algorithm1"}
    write_study(tmp_path, growth=growth, sweep={"seeds.final_radius_nm": [0.1, 7], "growth.steps": [5, 5000]})
    figure = tmp_path / "results/figures/spectrum_case_4.png"
    for cores in (1, 1, 4):
        figure.unlink(missing_ok=True)
        printed = nanoalloy(tmp_path, "run", "--cores", cores, succeeds=False)
        assert figure.exists()
        assert "3 of 4 cases failed" in printed
        assert "case 3 (ratio = 2.0, seeds.final_radius_nm = 7.0, growth.steps = 5): growth.steps" in printed
    results = api.load(tmp_path / "results")
    assert list(results.summary["case"]) == [4]
    assert list(results.failures["case"]) == [1, 2, 3]


def test_a_bad_study_starts_no_job(tmp_path):
    (tmp_path / "study.yaml").write_text("growth: {ratios: 2}\nseeds:\n  radios_nm: 1\n")
    assert "seeds.radios_nm (line 3): unknown key" in nanoalloy(tmp_path, "run", succeeds=False)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("target", ["fit", "design"])
def test_a_target_without_its_block_is_refused(tmp_path, target):
    assert f"no `{target}` block" in nanoalloy(tmp_path, target, succeeds=False)


@pytest.mark.slow
def test_studies_that_snakemake_cannot_read_run_all_the_same(tmp_path):
    (tmp_path / "config.yaml").write_text("growth: {ratios: 7}\n")
    (tmp_path / "study.yaml").write_text("# nothing yet\n")
    printed = nanoalloy(tmp_path, "run", "results/summary.csv", "--config", "output=results")
    assert "study.yaml sets nothing, so this is the default study" in printed
    assert len(api.load(tmp_path / "results").summary) == 5
    (tmp_path / "study.yaml").write_text("growth: {ratios: 1}  # µ\n", "utf-16")
    nanoalloy(tmp_path, "run", "results/summary.csv")
    assert list(api.load(tmp_path / "results").summary["ratio"]) == [1]


def test_init_starts_from_the_preset_and_never_overwrites(tmp_path):
    nanoalloy(tmp_path, "init")
    assert load_study([tmp_path / "study.yaml"]).optics.preset == "colloid"
    assert "exists already" in nanoalloy(tmp_path, "init", succeeds=False)
    assert "run fit/study.yaml fit" in nanoalloy(tmp_path, "init", "fit/study.yaml", "--example", "fit")
    assert (tmp_path / "fit" / "synthetic.csv").exists()
    assert "annealing, batch_and_flow" in nanoalloy(tmp_path, "init", "other.yaml", "--example", "x", succeeds=False)


@pytest.mark.parametrize(("cases", "cores", "jobs"), [(400, 8, 1), (4000, 2, 2), (4000, 8, 8), (10_001, 2, 4)])
def test_each_core_gets_as_many_jobs_as_the_others(cases, cores, jobs):
    (checked,) = checked_cases(load_study([], {"growth": {"ratios": 1}}))
    assert -(-cases // cases_per_batch("mie", [checked.case] * cases, cores)) == jobs
