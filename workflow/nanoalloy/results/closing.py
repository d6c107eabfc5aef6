"""What a run says last. Snakemake's own process imports this, so it does without pandas."""

import csv
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from nanoalloy.errors import NanoalloyError
from nanoalloy.results.layout import NOTES, REPORT, read_manifest
from nanoalloy.study.point import case_in_words

_MOST_ROWS = 12
_MOST_FAILURES = 5
_SHOWN = ("mean_diameter_nm", "surface_gold_fraction", "dipole_peak_nm", "half_width_nm", "colour_hex")


def closing_words(output: Path, extras: Sequence[str]) -> str:
    manifest = read_manifest(output)
    rows = _rows(output / "summary.csv", _MOST_ROWS)
    columns = [column for column in (*manifest["keys"], *_SHOWN) if any(row[column] for row in rows)]
    cells = [columns, *([_short(row[column], column in _SHOWN) for column in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "\nThe study as it is written:" if extras else "",
        *("  ".join(map(str.rjust, row, widths)) for row in cells),
    ]
    if (more := manifest["tables"]["summary"]["rows"] - _MOST_ROWS) > 0:
        lines.append(f"and {more} more in summary.csv")
    lines += [f"Warning: {message}" for message in manifest["warnings"]]
    for extra in extras:
        notes = output / extra / NOTES
        lines += ["", f"{extra}: {output / extra}"]
        lines += [f"  {note}" for note in notes.read_text("utf-8").splitlines()] if notes.exists() else []
    return "\n".join([*lines, "", f"Results are in {output}; open {REPORT} there.", ""])


def require_all_cases(output: Path) -> None:
    manifest = read_manifest(output)
    if "failures" not in manifest["tables"]:
        return
    lines = [f"{manifest['tables']['failures']['rows']} of {manifest['cases']} cases failed."]
    for row in _rows(output / "failures.csv", _MOST_FAILURES):
        cause = row.pop("cause")
        lines.append(f"  {case_in_words(row)}: {cause}")
    lines.append(f"failures.csv lists them all. The others' results are in {output}.")
    raise NanoalloyError("\n".join(lines))


def _rows(path: Path, most: int) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(islice(csv.DictReader(file), most))


def _short(cell: str, is_result: bool) -> str:
    try:
        return cell if cell.isdigit() else f"{round(float(cell), 4) if is_result else float(cell):.4g}"
    except ValueError:
        return (cell if len(cell) <= 30 else f"…{cell[-29:]}") or "-"
