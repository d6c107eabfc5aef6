"""A folder is of one run or is known not to be, nothing old looks current, and nothing of the user's is lost."""

import errno
import json
import os
import shutil
from pathlib import Path

import pytest

from nanoalloy import NanoalloyError, load
from nanoalloy.cli import main
from nanoalloy.dag import publishing, receipts
from nanoalloy.dag.batches import drop_unused_steps
from nanoalloy.dag.publishing import ResultFiles
from nanoalloy.results.layout import checksum

BATCH = "0123456789abcdef"


def publish(folder, name, key, files, inputs=(), superseded=()):
    """Each file holds the key."""
    results = ResultFiles(name, key, folder, frozenset(inputs), {}, superseded)
    with results.replaced() as draft:
        for file in files:
            (draft / file).parent.mkdir(parents=True, exist_ok=True)
            (draft / file).write_text(key)
    return results


def visible(folder):
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: path.read_text() for name, path in files.items() if not name.startswith(".")}


TABLES = ("run.json", "spectra.csv", "summary.csv", "steps/cases.csv")


@pytest.fixture
def folder(tmp_path):
    """With the results of a study A."""
    publish(tmp_path, "tables", "A", [*TABLES, "kinetics.csv"])
    publish(tmp_path, "cases", "A", ["figures/kinetics.png"])
    publish(tmp_path, "fit", "A", ["fit/parameters.csv"])
    return tmp_path


def publish_b(folder, **options):
    return publish(folder, "tables", "B", TABLES, **{"superseded": ("cases", "fit")} | options)


def stop_at_move(monkeypatch, folder, number, error):
    """The move of a result with this number fails."""
    replace, moves = Path.replace, []

    def failing(source, target):
        if folder / ".nanoalloy" not in source.parents:
            moves.append(source)
            if len(moves) == number + 1:
                raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)


MOVES = 7 + 4  # out, and in


@pytest.mark.parametrize("move", range(MOVES))
def test_a_file_that_cannot_be_moved_leaves_the_folder_as_it_was(folder, monkeypatch, move):
    (folder / "spectra.csv").write_text("edited")
    before = visible(folder)
    stop_at_move(monkeypatch, folder, move, PermissionError(errno.EACCES, "It is in use"))
    with pytest.raises(NanoalloyError, match=r"cannot be replaced \(It is in use\).*Excel.*No result was") as refusal:
        publish_b(folder)
    assert visible(folder) == before
    assert not (folder / "earlier").exists()
    assert Path(str(refusal.value).partition(" cannot be")[0]).is_file()


@pytest.mark.parametrize("move", range(MOVES))
def test_a_kill_at_any_move_mixes_no_runs_and_the_next_job_recovers(folder, monkeypatch, move):
    with monkeypatch.context() as killed:
        stop_at_move(killed, folder, move, SystemExit())
        killed.setattr(publishing, "_undo", lambda moves: False)
        with pytest.raises(SystemExit):
            publish_b(folder)
    left = {name: key for name, key in visible(folder).items() if not name.startswith("earlier/")}
    assert len(set(left.values())) <= 1
    assert ("run.json" in left) == (move == 0)

    assert publish(folder, "tables", "C", TABLES, superseded=("cases", "fit")).are_current()
    assert {name for name in visible(folder) if not name.startswith("earlier/")} == set(TABLES)
    assert [path.read_text() for path in folder.glob("earlier/*/fit/parameters.csv")] == ["A"]


def test_an_old_fit_and_an_edited_table_are_moved_aside(folder, capsys):
    (folder / "kinetics.csv").write_text("edited")
    (folder / "summary.csv").write_text("my notes")
    (folder / "mine.csv").write_text("mine")
    publish_b(folder)
    kept = {"earlier/1/fit/parameters.csv": "A", "earlier/1/kinetics.csv": "edited", "summary.csv.1.bak": "my notes"}
    assert visible(folder) == dict.fromkeys(TABLES, "B") | kept | {"mine.csv": "mine"}
    assert not (folder / "fit").exists()
    said = capsys.readouterr().err
    assert f"to {folder / 'earlier' / '1'}: fit/, kinetics.csv." in said
    assert "kept as summary.csv.1.bak" in said


def test_without_step_files_what_is_no_longer_made_is_moved_aside_and_nothing_counts_as_edited(folder):
    shutil.rmtree(folder / "steps")
    publish_b(folder, superseded=("cases",))
    kept = {"earlier/1/kinetics.csv": "A", "earlier/1/figures/kinetics.png": "A", "fit/parameters.csv": "A"}
    assert visible(folder) == dict.fromkeys(TABLES, "B") | kept


def test_a_released_folder_without_receipts_is_moved_aside_whole(tmp_path):
    stored = Path(__file__).parents[1] / "stored" / "format_1"
    folder = shutil.copytree(stored, tmp_path / "results")
    publish_b(folder)
    assert {name for name in visible(folder) if not name.startswith("earlier/")} == {*TABLES, "recipes.csv"}
    assert load(folder / "earlier" / "1").spectra.equals(load(stored).spectra)


def test_the_receipts_of_the_last_release_are_read(folder):
    (folder / ".nanoalloy").rename(folder / "steps" / "made")
    publish_b(folder)
    assert visible(folder) == dict.fromkeys(TABLES, "B") | {"earlier/1/fit/parameters.csv": "A"}


def test_a_receipt_moves_nothing_outside_its_folder(tmp_path):
    (outside := tmp_path / "thesis.txt").write_text("mine")
    (receipt := tmp_path / "results/.nanoalloy/tables.json").parent.mkdir(parents=True)
    receipt.write_text(json.dumps({"key": "A", "files": dict.fromkeys(["../thesis.txt", str(outside)], "4-0")}))
    publish_b(tmp_path / "results")
    assert outside.read_text() == "mine"


def test_an_input_is_neither_replaced_nor_moved(folder):
    before = visible(folder)
    with pytest.raises(NanoalloyError, match=r"the study reads .*spectra.csv, and the run would write"):
        publish_b(folder, inputs=[(folder / "spectra.csv").resolve()])
    assert visible(folder) == before
    publish_b(folder, inputs=[(folder / "kinetics.csv").resolve()])
    assert visible(folder)["kinetics.csv"] == "A"


def test_load_and_compare_refuse_a_table_of_another_run(results, capsys):
    summary = results / "summary.csv"
    summary.write_bytes(summary.read_bytes().replace(b"\n", b"\r\n"))  # as git may do
    assert list(load(results).summary["ratio"]) == [2]
    summary.write_bytes(summary.read_bytes().replace(b"\n1,2.0,", b"\n1,3.0,"))
    with pytest.raises(NanoalloyError, match=r"summary\.csv is missing or not as it was written"):
        load(results)
    with pytest.raises(SystemExit):
        main(["compare", str(results), "-o", str(results / "compare.html")])
    assert "summary.csv is missing or not" in capsys.readouterr().err


def test_compare_keeps_a_page_that_is_not_its_own(results):
    (page := results.parent / "page.html").write_text("mine")
    for _ in range(2):
        main(["compare", str(results), "-o", str(page)])
    assert [path.read_text() for path in page.parent.glob("*.bak")] == ["mine"]


def test_a_new_table_is_read_for_its_checksum_only_once(results, monkeypatch):
    read, folder = [], results.parent / "other"
    monkeypatch.setattr(receipts, "checksum", lambda path: read.append(path.name) or checksum(path))
    tables = ResultFiles("tables", "A", folder, frozenset(), {})
    with tables.replaced() as draft:
        for path in [*results.glob("*.csv"), results / "run.json"]:
            shutil.copy(path, draft)
    assert read == ["run.json"]
    assert tables.are_current()


def test_a_checksum_sees_one_changed_byte(tmp_path):
    content = bytearray(os.urandom(1_500_000))
    (path := tmp_path / "spectra.parquet").write_bytes(content)
    before = checksum(path)
    content[-1] ^= 1
    path.write_bytes(content)
    assert checksum(path) != before


def test_clean_deletes_only_what_a_run_wrote(tmp_path):
    ours = [f"steps/mie/{BATCH}.npz", f"logs/mie/{BATCH}.log", ".tables.0a1b2c3d.partial/new/summary.csv"]
    ours += [f"steps/profile/{BATCH}-{BATCH}.npz", f"logs/profile/{BATCH}-{BATCH}.log"]
    ours += [f".cache/mie/{BATCH}.zip", f".cache/products/tables-{BATCH}/summary.csv", f".cache/plans/{BATCH}.json"]
    theirs = ["steps/mie/my_analysis.npz", "logs/mie/my_analysis.log", ".download.partial", "steps/mie/.a.partial"]
    theirs += [".cache/ledger.json", ".cache/mie/mine.zip", ".cache/plans/holiday.txt"]
    used = f"steps/growth/{BATCH}.npz"
    for name in (*ours, *theirs, used):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert "Dropped 3 step files" in drop_unused_steps(tmp_path, [used])
    assert {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()} == {*theirs, used}


FIT = ("fit/study.yaml", "fit/found/run.json")


@pytest.fixture
def designed(folder):
    """With a design that was run on the fit's study, and a file of the user's among its results."""
    publish(folder, "fit", "A", FIT)
    publish(folder / "fit/results", "design", "D", ["design/dosing.txt"])
    (folder / "fit/results/mine.csv").write_text("mine")
    return folder


def test_a_run_of_an_old_fit_leaves_with_it(designed):
    before = visible(designed / "fit")
    publish_b(designed)
    assert not (designed / "fit").exists()
    assert visible(designed / "earlier/1/fit") == before


def test_a_run_of_a_fit_stays_until_the_fit_has_another_answer(designed):
    before = visible(designed / "fit/results")
    publish(designed, "fit", "A", FIT)
    assert visible(designed / "fit/results") == before
    publish(designed, "fit", "B", FIT)
    assert visible(designed / "fit") == {"study.yaml": "B", "found/run.json": "B"}
    assert visible(designed / "earlier/1/fit/results") == before


def test_of_an_old_fits_run_only_what_the_study_reads_stays(designed):
    publish_b(designed, inputs=[(designed / "fit/results/mine.csv").resolve()])
    assert visible(designed / "fit") == {"results/mine.csv": "mine"}
    assert (designed / "earlier/1/fit/results/design/dosing.txt").read_text() == "D"
