"""Reads a finished run into arrays. It does without pandas, whose import would double the time of a short job."""

import copy
import csv
import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import yaml

from nanoalloy.columns import column_type
from nanoalloy.errors import NanoalloyError
from nanoalloy.results.definitions import COLUMNS
from nanoalloy.results.layout import RESOLVED_STUDY, Table, checksum, empty_column, read_manifest, types_of
from nanoalloy.safe_csv import restored
from nanoalloy.steps.summary import derived

Row = dict[str, Any]  # empty cells are None


class StoredRun:
    """The run in the output folder `path`. Only the tables and the cases that are asked for are read."""

    def __init__(self, path: Path) -> None:
        self.path, self.manifest = path, read_manifest(path)

    def require_one_run(self) -> None:
        """Refuse a folder with a table that is not this run's, or was edited. This reads all tables whole."""
        for stored in self.manifest["tables"].values():
            path = self.path / stored["file"]
            if "checksum" in stored and not (path.is_file() and checksum(path) == stored["checksum"]):
                raise self._damaged(stored["file"])

    @property
    def swept(self) -> list[str]:
        """The swept keys, beside the ratio."""
        return [key for key in self.manifest["keys"] if key not in ("case", "ratio")]

    @cached_property
    def rows(self) -> list[Row]:
        """The summary, with a row for each case."""
        return rows_of(self.columns("summary"))

    @cached_property
    def study(self) -> dict[str, Any]:
        """The resolved study, as its YAML has it."""
        try:
            loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
            return dict(yaml.load((self.path / RESOLVED_STUDY).read_bytes(), loader))
        except (OSError, ValueError, TypeError, yaml.YAMLError):
            raise self._damaged(RESOLVED_STUDY) from None

    def setting(self, row: Row, key: str) -> Any:
        """The value of a dotted `key` or block in the case of this `row` of the summary. None if it has none."""
        name, *path = key.split(".")
        blocks = {name: copy.deepcopy(self.study.get(name))}
        for swept in self.swept:
            if swept.startswith(f"{name}.") and row[swept] is not None:
                _put(blocks, swept.split("."), row[swept])
        value = blocks[name]
        for part in path:
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def has(self, name: str) -> bool:
        """Whether the run wrote the table `name`."""
        return name in self.manifest["tables"]

    def columns(self, name: str, cases: Collection[int] | None = None, only: Sequence[str] | None = None) -> Table:
        """The table `name`, as an array for each of today's columns.

        One that an earlier release did not write is empty, unless it follows from the stored ones.

        Args:
            name: A key of COLUMNS.
            cases: The numbers of the cases whose rows are wanted, or None for all.
            only: The columns that are wanted beside `case`, or None for all.
        """
        types = self.manifest["keys"] | {column: column_type(column) for column in COLUMNS[name]}
        types = {column: kind for column, kind in types.items() if only is None or column in ("case", *only)}
        table = self._read(name, types, cases) if self.has(name) else {"case": np.empty(0, int)}
        if name == "summary" and only is None:
            table = derived(table) | table
        rows = table["case"].size
        return {column: table[column] if column in table else empty_column(types[column], rows) for column in types}

    def _read(self, name: str, types: dict[str, str], cases: Collection[int] | None) -> Table:
        """Those of the columns in `types` that the table's file has."""
        stored = self.manifest["tables"][name]
        path = self.path / stored["file"]
        try:
            if path.suffix == ".csv":
                return _arrays(_csv_table(path, types, stored["rows"]), cases, is_guarded=True)
            groups = _parquet_groups(path, types, stored["rows"], cases)
            parts = [_arrays(group, cases, is_guarded=False) for group in groups]
        except (OSError, ValueError, KeyError):
            raise self._damaged(stored["file"]) from None
        return {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}

    def _damaged(self, name: str) -> NanoalloyError:
        return NanoalloyError(
            f"{self.path / name} is missing or not as it was written. Run the study again to restore it."
        )


class RunInMemory(StoredRun):
    """A run that was never written. It has no `path`."""

    def __init__(
        self,
        tables: dict[str, Table],
        study: dict[str, Any],
        versions: dict[str, str],
        warnings: list[str],
        understood: list[str],
    ) -> None:
        self.tables, self.study = tables, study
        rows = {name: table["case"].size for name, table in tables.items() if table["case"].size}
        keys = {key: cells for key, cells in tables["summary"].items() if key not in COLUMNS["summary"]}
        self.manifest = {
            "versions": versions,
            "cases": rows["summary"] + rows.get("failures", 0),
            "keys": types_of(keys),
            "tables": {name: {"rows": count} for name, count in rows.items()},
            "warnings": warnings,
            "understood": understood,
        }

    def _read(self, name: str, types: dict[str, str], cases: Collection[int] | None) -> Table:
        table = self.tables[name]
        rows = slice(None) if cases is None else np.isin(table["case"], list(cases))
        return {column: cells[rows] for column, cells in table.items() if column in types}


def rows_of(table: Any) -> list[Row]:
    """Each row of a `Table` or a DataFrame, as a dict."""
    cells = ([None if cell != cell else cell for cell in table[name].tolist()] for name in table)
    names = list(table)
    return [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]


def of_case(table: Table, case: int) -> Table:
    """The rows that belong to the case with this number. The table's cases must be in order."""
    start, stop = np.searchsorted(table["case"], [case, case + 1])
    return {name: cells[start:stop] for name, cells in table.items()}


def _put(holder: Any, path: list[str], value: Any) -> None:
    """Set a swept `value`, as its table has it, at the `path` in nested blocks and lists."""
    place: Any = int(path[0]) if isinstance(holder, list) else path[0]
    if path[1:]:
        if isinstance(holder, dict) and not isinstance(holder.get(place), dict | list):
            holder[place] = {}
        _put(holder[place], path[1:], value)
        return
    if isinstance(value, str):  # lists, and numbers in a column with names, are stored as text
        with suppress(ValueError):
            value = json.loads(value)
    holder[place] = value


def _csv_table(path: Path, types: dict[str, str], rows: int) -> Any:
    import pyarrow.csv

    with path.open(encoding="utf-8", newline="") as file:
        header = next(csv.reader(file), [])
    present = [column for column in types if column in header or column == "case"]
    table = pyarrow.csv.read_csv(
        path,
        pyarrow.csv.ReadOptions(use_threads=False),
        pyarrow.csv.ParseOptions(newlines_in_values=True),
        pyarrow.csv.ConvertOptions(
            column_types={column: pyarrow.type_for_alias(types[column]) for column in present},
            include_columns=present,
            null_values=[""],
            strings_can_be_null=True,
        ),
    )
    if table.num_rows != rows:
        raise ValueError
    return table


def _parquet_groups(path: Path, types: dict[str, str], rows: int, cases: Collection[int] | None) -> Iterator[Any]:
    """One row group at a time, and only those that hold some of the cases."""
    import pyarrow.parquet

    with pyarrow.parquet.ParquetFile(path) as file:
        if file.metadata.num_rows != rows:
            raise ValueError
        present = [column for column in types if column in file.schema_arrow.names]
        groups = [group for group in range(file.num_row_groups) if _may_hold(file.metadata.row_group(group), cases)]
        for group in groups or [0]:  # without any, the first gives the empty columns
            yield file.read_row_group(group, present, use_threads=False)


def _may_hold(row_group: Any, cases: Collection[int] | None) -> bool:
    span = row_group.column(0).statistics  # of the column `case`
    if cases is None or not (span and span.has_min_max):
        return True
    return any(span.min <= case <= span.max for case in cases)


def _arrays(table: Any, cases: Collection[int] | None, is_guarded: bool) -> Table:
    """The rows of these `cases` in an Arrow table. Text `is_guarded` if `write_csv` wrote it."""
    wanted = slice(None) if cases is None else np.isin(_array(table["case"], False), list(cases))
    return {name: _array(table[name], is_guarded)[wanted] for name in table.column_names}


def _array(column: Any, is_guarded: bool) -> np.ndarray:
    """Not by `to_numpy`, which imports pandas."""
    if pyarrow.types.is_string(column.type) or pyarrow.types.is_large_string(column.type):
        return np.array([restored(cell) if cell and is_guarded else cell for cell in column.to_pylist()], object)
    if column.null_count or not len(column):
        return np.array(column.to_pylist(), int if pyarrow.types.is_integer(column.type) else float)
    return np.concatenate([np.from_dlpack(chunk) for chunk in column.chunks if len(chunk)])
