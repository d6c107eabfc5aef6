"""Which rule wrote which result file, and for which study.

Results have fixed names, so a name does not tell whether a file is current, old, edited or somebody else's. Each rule
therefore leaves a receipt, with the fingerprint of its work and the checksum of each file. Receipts are kept apart from
steps/, which users may delete.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from nanoalloy.atomic import atomically
from nanoalloy.dag.fingerprints import digest
from nanoalloy.errors import NanoalloyError
from nanoalloy.figures.wanted import caption_file
from nanoalloy.results.layout import EXTRAS, MANIFEST, NOTES, REPORT, RESOLVED_STUDY, checksum, read_manifest

RECEIPTS = ".nanoalloy"
UNKNOWN = ""  # in place of a checksum
RELEASE_1_CACHE = ".cache"  # release 0.1.0 kept its step files there, and one receipt for all rules
_RELEASE_2_RECEIPTS = "steps/made"


def receipt_file(results: str) -> str:
    """The path in the output folder of the receipt for these `results`, such as "tables" or "fit"."""
    return f"{RECEIPTS}/{results}.json"


@dataclass(frozen=True)
class Receipt:
    """`files` maps each path in the output folder to its checksum. A receipt that is missing or damaged is empty."""

    fingerprint: str | None
    files: Mapping[str, str]

    @classmethod
    def read(cls, path: Path) -> "Receipt":
        try:
            stored = json.loads(path.read_bytes())
            return cls(stored["key"], _inside_the_folder(stored["files"]))
        except (OSError, ValueError, TypeError, KeyError):
            return cls(None, {})

    def write(self, path: Path) -> None:
        with atomically(path) as draft:
            draft.write_text(
                json.dumps({"key": self.fingerprint, "files": self.files}, indent=2, sort_keys=True), "utf-8"
            )


def receipts_of(folder: Path, results: str) -> dict[Path, Receipt]:
    """All receipts in the output `folder` for these `results`: the last, and those of jobs that were cut short."""
    paths = [*(folder / RECEIPTS).glob(f"{results}.*json"), *(folder / _RELEASE_2_RECEIPTS).glob(f"{results}.json")]
    return {path: receipt for path in paths if (receipt := Receipt.read(path)).files}


def checksums_of(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """The checksums of those files of these `names` that are in `folder`."""
    return {name: checksum(folder / name) for name in names if (folder / name).is_file()}


def checksums_in_manifest(folder: Path) -> dict[str, str]:
    """What the run.json in `folder` says of its tables' files. It says nothing if it is missing or damaged."""
    try:
        tables = read_manifest(folder)["tables"].values()
    except NanoalloyError:
        return {}
    return _inside_the_folder({table["file"]: table.get("checksum", UNKNOWN) for table in tables})


def restore_lost_receipt(folder: Path) -> None:
    """If `folder` holds a run without a receipt for its tables, write one for all of that run's files that lack one."""
    if not receipts_of(folder, "tables"):
        claimed = {name for extra in EXTRAS for one in receipts_of(folder, extra).values() for name in one.files}
        if files := {name: known for name, known in _files_of_run(folder).items() if name not in claimed}:
            Receipt(None, files).write(folder / RECEIPTS / "tables.restored.json")


def _files_of_run(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return _files_in_release_1_ledger(folder)
    if not (tables := checksums_in_manifest(folder)):
        return {}
    files = {path.relative_to(folder).as_posix(): UNKNOWN for path in _named_like_results(folder) if path.is_file()}
    return files | tables


def _files_in_release_1_ledger(folder: Path) -> dict[str, str]:
    """It has digests. An unedited file gets its checksum instead, and an edited one keeps what no checksum equals."""
    ledger = _inside_the_folder(json.loads((folder / RELEASE_1_CACHE / "ledger.json").read_bytes()))
    unedited = [name for name in ledger if (folder / name).is_file() and digest(folder / name) == ledger[name]]
    return ledger | checksums_of(folder, unedited)


def _named_like_results(folder: Path) -> Iterator[Path]:
    yield from (folder / name for name in (MANIFEST, RESOLVED_STUDY, REPORT, "steps/cases.csv"))
    yield from folder.glob("study.files/**/*")
    yield from (
        path for path in folder.glob("figures/*") if path.suffix in (".png", ".pdf") and caption_file(path.stem)
    )
    for extra in ("fit", "design"):
        if (folder / extra / NOTES).exists() and (folder / extra / f"{extra}.png").exists():
            yield from [*folder.glob(f"{extra}/*"), *folder.glob(f"{extra}/found/**/*")]


def _inside_the_folder(files: Mapping[str, str]) -> dict[str, str]:
    """A folder may come from somebody else, and its receipts decide which files are moved."""
    return {name: str(files[name]) for name in files if not (Path(name).anchor or ".." in Path(name).parts)}
