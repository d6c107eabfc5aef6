"""Kills, damage, full disks and awkward names."""

import errno
import os
import resource
import shutil
import signal
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import nanoalloy as api
from nanoalloy.dag import planning, publishing
from nanoalloy.dag.files import write_checksums
from nanoalloy.study.loading import load_study
from support import AS_USER, ENVIRONMENT, NANOALLOY, jobs_in, nanoalloy, run, write_study


def published(output):
    """All that users see, but for the files that name the folder."""
    paths = [*output.glob("*.csv"), *output.glob("figures/*"), output / "run.json"]
    return {path.name: path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    nanoalloy(folder, "run", write_study(folder))
    return folder / "results"


@pytest.fixture
def results(tmp_path, undisturbed):
    write_study(tmp_path)
    return shutil.copytree(undisturbed, tmp_path / "results")


def test_a_run_killed_at_each_step_ends_as_an_undisturbed_one(tmp_path, undisturbed):
    write_study(tmp_path)
    for step in ("growth", "profile", "mie", "tables", "overview", "report", "publish"):
        options = {"cwd": tmp_path, "env": ENVIRONMENT, "stderr": subprocess.DEVNULL, "start_new_session": True}
        with subprocess.Popen([*NANOALLOY, "run", "--cores", "1"], **options) as process:
            while not any(tmp_path.glob(f"results/logs/{step}/*")):
                assert process.poll() is None, step
            os.killpg(process.pid, signal.SIGKILL)
        if step == "growth":
            assert "nanoalloy run --cores 1 --unlock" in nanoalloy(tmp_path, "run", "--cores", 1, succeeds=False)
        nanoalloy(tmp_path, "run", "--unlock")
    nanoalloy(tmp_path, "run")
    assert published(tmp_path / "results") == published(undisturbed)
    assert not list(tmp_path.rglob("*.partial"))


def test_damaged_and_older_files_are_recomputed_and_edits_are_kept(tmp_path, results, undisturbed):
    mie, growth, indices = (next(results.glob(f".cache/{step}/*.zip")) for step in ("mie", "growth", "indices"))
    content = bytearray(mie.read_bytes())
    content[len(content) // 2] ^= 1
    mie.write_bytes(content)
    growth.write_bytes(growth.read_bytes()[:100])
    with zipfile.ZipFile(indices, "a") as archive:
        archive.comment = b"nanoalloy cache 0"
    (results / "summary.csv").write_text("my notes")
    with pytest.raises(api.NanoalloyError, match=r"summary.csv.*Run the study again"):
        api.load(results)

    assert {"mie", "growth", "indices"} < jobs_in(nanoalloy(tmp_path, "run")).keys()
    assert published(results) == published(undisturbed)
    assert (results / "summary.csv.1.bak").read_text() == "my notes"


def test_damaged_compiled_code_is_named(tmp_path, undisturbed):
    compiled = Path(os.environ["NUMBA_CACHE_DIR"])
    copy = shutil.copytree(compiled, tmp_path / compiled.name)
    for index in copy.rglob("*.nbi"):
        index.write_bytes(b"")
    environment = ENVIRONMENT | {"NUMBA_CACHE_DIR": str(copy)}
    assert f"{copy} is damaged" in nanoalloy(tmp_path, "run", write_study(tmp_path), succeeds=False, env=environment)


def test_a_disk_that_takes_no_more_leaves_earlier_results_whole(tmp_path, results, undisturbed):
    def no_large_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, resource.RLIM_INFINITY))

    write_study(tmp_path, growth={"ratios": 3})
    assert "Free some space" in nanoalloy(tmp_path, "run", succeeds=False, preexec_fn=no_large_files)
    assert published(results) == published(undisturbed)


def test_a_disk_that_fills_during_publication_changes_nothing(tmp_path, results, undisturbed, monkeypatch):
    study = load_study([write_study(tmp_path, output="results", growth={"ratios": 3})])
    plan = planning.plan_products(planning.plan_cases(study, []), [])
    for product in plan.products:
        (folder := results / plan.folder(product)).mkdir()
        (folder / ("summary.csv" if product == "tables" else f"{product}.txt")).write_text("new")
        write_checksums(folder)

    def copy_until_full(source, target):
        if source.name == "report.txt":
            raise OSError(errno.ENOSPC, "No space left on device")
        target.write_text("new")

    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with pytest.raises(OSError, match="No space"):
        publishing.publish(plan)
    assert published(results) == published(undisturbed)


def test_an_unwritable_folder_is_named(tmp_path, results, undisturbed):
    write_study(tmp_path, growth={"ratios": 3})
    run(["chmod", "-R", "a-w", results], tmp_path)
    printed = run([*AS_USER, *NANOALLOY, "run"], tmp_path, succeeds=False)
    run(["chmod", "-R", "u+w", results], tmp_path)
    assert f"Cannot use {results}" in printed
    assert "permissions" in printed
    assert published(results) == published(undisturbed)


def test_awkward_names_work_and_stay_text(tmp_path):
    folder = tmp_path / "=é 'a' \"b\" {c} $(touch hit) <script>"
    folder.mkdir()
    names = ["=1+1", "<script>alert(1)</script>", "$x^{$ 'é'", "007", "'=NA"]
    recipes = pd.DataFrame({"name": names, "ratio": range(1, 6)})
    recipes.to_csv(folder / "{my} recipes.csv", index=False)
    write_study(folder, output="out {put} `touch hit`; *", sweep={"recipes": "{my} recipes.csv"}, batch_cases=5)
    nanoalloy(folder, "run")

    output = folder / "out {put} `touch hit`; *"
    assert list(api.load(output).summary["name"]) == names
    assert "\n1,1.0,'=1+1," in (output / "summary.csv").read_text("utf-8")
    assert "<script>alert" not in (output / "report.html").read_text("utf-8")
    assert not list(tmp_path.rglob("hit"))
    assert "Nothing to be done" in nanoalloy(folder, "run")
