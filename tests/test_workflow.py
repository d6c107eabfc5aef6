"""Snakemake itself: what a run writes, and what it reruns."""

import json
import shutil
import sys

import pandas as pd
import pytest

import nanoalloy as api
from nanoalloy.results.layout import COLUMNS
from optics.datafiles import DATA
from support import COARSE, ROOT, jobs_in, nanoalloy, run, write_study

JOINT = dict.fromkeys(["tables", "overview_figures", "case_figures", "report_page", "publish", "all"], 1)


def assert_same_tables(ours, theirs):
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(theirs, name), check_exact=True)


def test_a_checkout_runs_its_default_study_and_reruns_only_what_an_edit_touches(tmp_path):
    for name in ("emom", "optics", "workflow", "data"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, tmp_path)

    def snakemake(*arguments):
        return run([sys.executable, "-P", "-m", "snakemake", "--cores", 2, *arguments], tmp_path)

    def steps_after_editing(name):
        before = (tmp_path / name).read_bytes()
        (tmp_path / name).write_bytes(before + b"\n")
        jobs = jobs_in(snakemake("--dry-run"))
        (tmp_path / name).write_bytes(before)
        return jobs.keys() & {"growth", "profile", "indices", "mie", "tables", "case_figures"}

    printed, results = snakemake(), tmp_path / "results"
    assert jobs_in(printed) == JOINT | {"growth": 5, "profile": 5, "indices": 1, "mie": 5}
    assert "430.6" in printed
    assert f"Results are in {results}" in printed
    assert len(list(results.glob("figures/*.png"))) == len(list(results.glob("figures/*.pdf"))) == 7
    assert json.loads((results / "run.json").read_text())["format"] == 1
    assert_same_tables(api.load(results), api.simulate(results / "study.resolved.yaml"))

    assert "Nothing to be done" in snakemake()
    added = snakemake("-n", "--config", "growth={ratios: [0.2, 0.5, 1, 2, 2.5, 5], rate_nm_per_s: 1e0}")
    assert jobs_in(added) == JOINT | {"growth": 1, "profile": 1, "mie": 1}
    assert jobs_in(snakemake("-n", "--config", "optics={medium: 1.4}")) == JOINT | {"mie": 5}
    assert steps_after_editing("data/rioux_Au050.csv") == {"indices", "mie", "tables", "case_figures"}
    assert steps_after_editing("emom/collocation.py") == {"growth", "profile", "mie", "tables", "case_figures"}
    assert steps_after_editing("workflow/nanoalloy/steps/peak.py") == {"mie", "tables", "case_figures"}
    assert steps_after_editing("workflow/nanoalloy/figures/style.py") == {"case_figures"}

    snakemake("--report", "snakemake.html")
    assert "Dissolved gold and silver over time" in (tmp_path / "snakemake.html").read_text("utf-8")


def test_studies_keep_apart_and_follow_their_own_tables(tmp_path):
    (tmp_path / "studies").mkdir()
    sizes, gold = tmp_path / "studies" / "tem.csv", tmp_path / "studies" / "gold.csv"
    sizes.write_text("radius_nm\n1\n2\n")
    shutil.copy(DATA / "mcpeak_Au100.csv", gold)
    blocks = {
        "seeds": {"distribution": "table", "file": "tem.csv", "gold_fraction": 1},
        "precursors": {"Ag": {"concentration_mM": 0}},
        "optics": COARSE | {"material": [{"gold_fraction": 1, "file": "gold.csv"}], "times_s": [10, 100]},
    }
    one, two = (write_study(tmp_path / "studies", f"{name}.yaml", output=name, **blocks) for name in ("one", "two"))
    nanoalloy(tmp_path, "run", one, "--cores", 1)
    run([sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c2", "--configfile", two], tmp_path)
    assert_same_tables(api.load(one.with_suffix("")), api.load(two.with_suffix("")))
    assert {"distribution.png", "kinetics_ratio_2.png"} < {p.name for p in one.with_suffix("").glob("figures/*")}
    assert "Nothing to be done" in nanoalloy(tmp_path, "run", one)

    gold.write_text(gold.read_text() + "1800,1,14\n")
    assert jobs_in(nanoalloy(tmp_path, "run", one, "-n")) == JOINT | {"indices": 1, "mie": 1}
    sizes.write_text("radius_nm\n1\n3\n")
    assert jobs_in(nanoalloy(tmp_path, "run", one, "-n"))["growth"] == 1


def test_a_sweep_runs_in_batches_shares_growth_and_extends_cheaply(tmp_path):
    sweep = {"seeds.final_radius_nm": {"start": 5, "stop": 55, "count": 101}, "optics.medium": ["water", 1.5]}
    study = write_study(tmp_path, sweep=sweep, batch_cases=101)
    assert jobs_in(nanoalloy(tmp_path, "run")) == JOINT | {"growth": 1, "profile": 1, "indices": 1, "mie": 2}
    assert len(pd.read_parquet(tmp_path / "results" / "spectra.parquet")) == 202 * 41
    assert len(list(tmp_path.glob("results/figures/*.png"))) == 5
    ours, theirs = api.load(tmp_path / "results"), api.simulate(study)
    pd.testing.assert_frame_equal(ours.spectra, theirs.spectra, check_exact=True)
    pd.testing.assert_frame_equal(ours.summary, theirs.summary, rtol=1e-12)

    sweep["seeds.final_radius_nm"] = {"start": 5, "stop": 60, "count": 111}
    write_study(tmp_path, sweep=sweep, batch_cases=101)
    assert jobs_in(nanoalloy(tmp_path, "run", "-n")) == JOINT | {"growth": 1, "profile": 1, "mie": 1}


def test_failed_cases_are_reported_and_the_others_kept(tmp_path):
    growth = {"ratios": 2, "method": "algorithm1"}
    write_study(tmp_path, growth=growth, sweep={"seeds.final_radius_nm": [0.1, 7], "growth.steps": [5, 5000]})
    for _ in range(2):
        printed = nanoalloy(tmp_path, "run", succeeds=False)
        assert "3 of 4 cases failed" in printed
        assert "case 3 (ratio = 2.0, seeds.final_radius_nm = 7.0, growth.steps = 5): growth.steps" in printed
    results = api.load(tmp_path / "results")
    assert list(results.summary["case"]) == [4]
    assert list(results.failures["case"]) == [1, 2, 3]


def test_a_bad_study_starts_no_job(tmp_path):
    write_study(tmp_path, seeds={"radius": 1})
    assert "Did you mean radius_nm?" in nanoalloy(tmp_path, "run", succeeds=False)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("target", ["fit", "design"])
def test_a_target_without_its_block_is_refused(tmp_path, target):
    assert f"no `{target}` block" in nanoalloy(tmp_path, "run", target, succeeds=False)


def test_init_never_overwrites(tmp_path):
    nanoalloy(tmp_path, "init")
    assert (tmp_path / "study.yaml").read_bytes() == (ROOT / "config.yaml").read_bytes()
    assert "exists already" in nanoalloy(tmp_path, "init", succeeds=False)
