"""What a run says last."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from nanoalloy.columns import IDEAL_SPHERES, OF_APPLICATION, SUMMARY
from nanoalloy.errors import NanoalloyError
from nanoalloy.model.bands import NOT_COMPARED, bands_in_words, features_of
from nanoalloy.results.layout import NOTES, REPORT
from nanoalloy.results.stored import Row, StoredRun, rows_of
from nanoalloy.study.case import case_in_words
from nanoalloy.study.labels import rounded

_MOST_ROWS = 12
_MOST_FAILURES = 5
_LONGEST_CELL = 30
# Under shorter headings, to fit a terminal.
_SHOWN = {"mean_diameter_nm": "diameter_nm", "surface_gold_fraction": "surface_gold", "colour_hex": "colour"}


def closing_words(output: Path, extras: Sequence[str]) -> str:
    """The results in short, the warnings, and the notes of those `extras` that have any."""
    run = StoredRun(output)
    lines = ["\nThe study as it is written:" if extras else "", *_products(run), *_samples(run)]
    lines += [f"Warning: {message}" for message in run.manifest["warnings"]]
    for extra in extras:
        file = output / extra / NOTES
        notes = file.read_text("utf-8").splitlines() if file.exists() else []
        lines += ["", f"{extra}: {output / extra}", *(f"  {note}" for note in notes if note not in lines)]
    return "\n".join([*lines, "", f"Results are in {output}; open {REPORT} there.", ""])


def _products(run: StoredRun) -> Iterator[str]:
    summary = run.columns("summary")
    rows = rows_of({column: cells[:_MOST_ROWS] for column, cells in summary.items()})
    bands = rows_of(run.columns("bands", [row["case"] for row in rows]))
    varied = [key for key in run.manifest["keys"] if key in run.swept or len({row[key] for row in rows}) > 1]
    headings = {key: key for key in (*varied, *_SHOWN, *OF_APPLICATION)} | _SHOWN
    words = [_in_words(bands, row["peak_error_nm"], case=row["case"], moment="product") for row in rows]
    yield from _table(rows, headings, words)
    if (more := summary["case"].size - len(rows)) > 0:
        yield f"and {more} more in summary.csv"
    unknown = [row["peak_error_nm"] is None for row in rows if row["dipole_peak_nm"] is not None]
    if all(unknown):
        yield "A is the absorbance of 1 cm."
    else:
        yield "A is the absorbance of 1 cm. ± is the typical miss against measured sols."
    if any(unknown):
        yield f"Where there is no ±, {NOT_COMPARED}."
    if run.has("near_field"):
        yield IDEAL_SPHERES


def _samples(run: StoredRun) -> Iterator[str]:
    """A protocol's named samples, if there is one case."""
    if run.manifest["cases"] > 1:
        return
    rows = [row for row in rows_of(run.columns("kinetics_summary")) if row["sample"]]
    if rows:
        bands, shown = rows_of(run.columns("bands")), rows[:_MOST_ROWS]
        yield ""
        yield from _table(shown, {"sample": "sample"} | _SHOWN, [_in_words(bands, sample=r["sample"]) for r in shown])
    if len(rows) > _MOST_ROWS:
        yield f"and {len(rows) - _MOST_ROWS} more in kinetics_summary.csv"


def _in_words(bands: list[Row], error_nm: float | None = None, **of_spectrum: Any) -> str:
    """The bands of the one spectrum whose rows have these cells."""
    return bands_in_words(features_of(band for band in bands if of_spectrum.items() <= band.items()), error_nm)


def _table(rows: list[Row], headings: dict[str, str], bands: list[str]) -> Iterator[str]:
    """The lines of a table: those of the columns that are not empty, and then each row's bands."""
    columns = [column for column in headings if any(row.get(column) is not None for row in rows)]
    cells = [[headings[column] for column in columns]]
    cells += [[_short(column, row[column]) for column in columns] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line, last in zip(cells, ["bands", *bands], strict=True):
        yield "  ".join([*map(str.rjust, line, widths), last])


def _short(column: str, cell: Any) -> str:
    """A result has its declared digits, and a setting is written as a study would have it."""
    if cell is None:
        return "-"
    if column in SUMMARY:
        return rounded(column, cell)
    text = f"{cell:.4g}" if isinstance(cell, float) else str(cell)
    return text if len(text) <= _LONGEST_CELL else f"…{text[1 - _LONGEST_CELL :]}"


def require_all_cases(output: Path) -> None:
    """Refuse a run in which cases have failed, and give the first few causes."""
    run = StoredRun(output)
    if not (failures := rows_of(run.columns("failures"))):
        return
    lines = [f"{len(failures)} of {run.manifest['cases']} cases failed."]
    for row in failures[:_MOST_FAILURES]:
        cause = row.pop("cause")
        lines.append(f"  {case_in_words(row)}: {cause}")
    lines.append(f"failures.csv lists them all. The others' results are in {output}.")
    raise NanoalloyError("\n".join(lines))
