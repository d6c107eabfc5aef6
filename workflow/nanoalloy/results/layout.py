"""What an output folder holds. A change here that old readers would stumble on needs a new `FORMAT`."""

import json
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from nanoalloy.errors import NanoalloyError

Table = dict[str, np.ndarray]  # by column; an empty cell is NaN, or None among text

FORMAT = 1
MANIFEST = "run.json"
RESOLVED_STUDY = "study.resolved.yaml"
REPORT = "report.html"
NOTES = "notes.txt"
FOUND = "found"  # in the folder of a fit or a design: the tables of a run with the values that it found
EXTRAS = ("fit", "design", "paper", "validation")

_MOST_CASES_AS_CSV = 200
_ALWAYS_CSV = ("summary", "failures")


def table_file(table: str, cases: int) -> str:
    """The name of a table's file, in a run with that many cases."""
    return f"{table}.parquet" if cases > _MOST_CASES_AS_CSV and table not in _ALWAYS_CSV else f"{table}.csv"


def types_of(table: Table) -> dict[str, str]:
    """The type of each column, as run.json names it: that of numpy, or "str"."""
    return {name: "str" if cells.dtype == object else str(cells.dtype) for name, cells in table.items()}


def empty_column(kind: str, rows: int = 0) -> np.ndarray:
    """So many empty cells, of a type as `types_of` names it. Whole numbers cannot be empty, so they have no rows."""
    return np.full(rows, None, object) if kind == "str" else np.full(rows, np.nan).astype(kind)


def read_manifest(folder: Path) -> dict[str, Any]:
    """The content of a finished run's run.json."""
    path = folder / MANIFEST
    if not path.is_file():
        raise NanoalloyError(
            f"{folder} holds no finished run: it has no {MANIFEST}. Name a study's `output`, or run the study again "
            "if it was interrupted."
        )
    try:
        manifest = json.loads(path.read_bytes())
        is_newer = manifest["format"] > FORMAT
        is_whole = is_newer or {"versions", "cases", "keys", "tables", "warnings"} <= manifest.keys()
    except (ValueError, KeyError, TypeError):
        is_newer = is_whole = False
    if not is_whole:
        raise NanoalloyError(f"{path} is damaged. Run the study again to restore it.")
    if is_newer:
        raise NanoalloyError(
            f"{path} has format {manifest['format']}, and this release reads up to {FORMAT}. Upgrade nanoalloy."
        )
    return manifest


def checksum(path: Path) -> str:
    """A file's size and CRC. That notices edits and damage, in files so large that a hash would take seconds.

    The line ends of a CSV file do not count, since git and other tools change them on the way to Windows.
    """
    size = crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            content = block.replace(b"\r", b"") if path.suffix == ".csv" else block
            size, crc = size + len(content), zlib.crc32(content, crc)
    return f"{size}-{crc:08x}"
