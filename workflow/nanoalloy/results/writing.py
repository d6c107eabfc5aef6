"""Writes a run's tables in portions, so that memory does not grow with the number of cases."""

import json
import shutil
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from nanoalloy.results.builder import TableBuilder
from nanoalloy.results.definitions import COLUMNS
from nanoalloy.results.layout import FORMAT, MANIFEST, RESOLVED_STUDY, Table, checksum, table_file, types_of
from nanoalloy.safe_csv import write_csv
from nanoalloy.steps.values import Outcome
from nanoalloy.study.case import Point
from nanoalloy.versions import versions

_VALUES_PER_PORTION = 250_000


def write_tables(
    folder: Path,
    points: Sequence[Point],
    outcomes: Iterable[tuple[Outcome, Outcome]],
    expected: Collection[str],
    warnings: Sequence[str],
    understood: Sequence[str] = (),
) -> None:
    """Write a run's tables and its run.json.

    Args:
        folder: An existing folder.
        points: Each case's place in the sweep.
        outcomes: Each case's profile and spectra, in the same order.
        expected: The names of the tables that are written even if they have no rows.
        warnings: Those from before the steps ran. The steps' own are added.
        understood: The lines that say what the study was taken to mean.
    """
    builder = TableBuilder(points, warnings)
    with _Files(folder, len(points)) as files:
        for portion in _portions(builder, points, outcomes):
            for name, table in portion.items():
                if len(table["case"]) or (name in expected and name not in files.rows):
                    files.append(name, table)
    builder.require_results()
    manifest = {
        "format": FORMAT,
        "versions": versions(),
        "cases": len(points),
        "keys": types_of(builder.keys),
        "tables": {name: _entry(folder / table_file(name, len(points)), rows) for name, rows in files.rows.items()},
        "understood": list(understood),
        "warnings": builder.warnings,
        "kernel_check": builder.kernel_check and asdict(builder.kernel_check),
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", "utf-8")


def _entry(table: Path, rows: int) -> dict[str, Any]:
    return {"file": table.name, "rows": rows, "checksum": checksum(table)}


def write_study(folder: Path, text: str, copies: Mapping[Path, Path]) -> None:
    """Write the resolved study's `text` into `folder`. `copies` maps each file that it names to its place there."""
    for path, copy in copies.items():
        (folder / copy).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / copy)
    (folder / RESOLVED_STUDY).write_text(text, "utf-8")


def _portions(
    builder: TableBuilder, points: Sequence[Point], outcomes: Iterable[tuple[Outcome, Outcome]]
) -> Iterator[dict[str, Table]]:
    values = 0
    for point, (profile, spectra) in zip(points, outcomes, strict=True):
        builder.add(point, profile, spectra)
        values += 0 if spectra.failure else spectra.value.scattering_nm2.size
        if values >= _VALUES_PER_PORTION or point is points[-1]:
            yield builder.take()
            values = 0


class _Files(ExitStack):
    """The open file of each table: CSV, or Parquet for the curves of a large sweep."""

    def __init__(self, folder: Path, cases: int) -> None:
        super().__init__()
        self._folder, self._cases = folder, cases
        self._open: dict[str, Any] = {}
        self.rows: Counter[str] = Counter()

    def append(self, name: str, table: Table) -> None:
        path, is_new = self._folder / table_file(name, self._cases), name not in self._open
        self.rows[name] += len(table["case"])
        if path.suffix == ".csv":
            if is_new:
                self._open[name] = self.enter_context(path.open("w", encoding="utf-8", newline=""))
            write_csv(table, self._open[name], header=is_new)
            return

        portion = _as_arrow(table)
        if is_new:
            self._open[name] = self.enter_context(_parquet_writer(path, name, portion.schema))
        self._open[name].write_table(portion)


def _parquet_writer(path: Path, name: str, schema: Any) -> Any:
    import pyarrow.parquet

    repeating = [column for column in schema.names if column not in COLUMNS[name] or column == "wavelength_nm"]
    # Computed numbers do not compress, and readers look for cases alone.
    return pyarrow.parquet.ParquetWriter(
        path, schema, use_dictionary=repeating, compression="none", write_statistics=["case"]
    )


def _as_arrow(table: Table) -> Any:
    """NaN becomes an empty cell."""
    import pyarrow

    types = {column: pyarrow.large_string() for column, cells in table.items() if cells.dtype == object}
    return pyarrow.table({key: pyarrow.array(table[key], types.get(key), from_pandas=True) for key in table})
