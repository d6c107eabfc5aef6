"""Step files: an npz for each batch, with a row for each case and a column for each field of the step's value.

A file's name lists the batches of the earlier steps that it was made from, and then its own: steps/profile/A-B.npz is
the batch B, made from steps/growth/A.npz. The rules find their inputs from that.

The columns `fingerprint`, `failure` and `warnings` say what a row holds. Where a field's arrays differ in size they are
padded, and the column `FIELD.shape` has their true shapes. Fields of a nested value are named `OUTER.INNER`.
"""

import json
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_type_hints

import numpy as np

from nanoalloy.atomic import atomically
from nanoalloy.errors import NanoalloyError
from nanoalloy.steps.values import Outcome

FORMAT = 3
STEPS_FOLDER = "steps"
BATCH_NAME = "[0-9a-f]{16}"  # a regular expression
_DAMAGE = (zipfile.BadZipFile, OSError, EOFError, KeyError, ValueError, RuntimeError)
_MOST_BYTES_HELD = 200_000_000
_Columns = Mapping[str, np.ndarray]


def step_files_in(folder: Path) -> list[Path]:
    """The files in a step's `folder` that have the names that we give. Any others there are the user's."""
    return sorted(path for path in folder.glob("*.npz") if re.fullmatch(rf"{BATCH_NAME}(-{BATCH_NAME})*", path.stem))


def fingerprints_in(path: Path) -> list[str]:
    """The fingerprint of each row of a step file. There are none if it cannot be opened, or is of another format."""
    try:
        with path.open("rb") as stream, np.load(stream) as file:
            return file["fingerprint"].tolist() if file["format"] == FORMAT else []
    except _DAMAGE:
        return []


def is_sound(path: Path) -> bool:
    """Whether every column of the step file is as it was written. This reads the whole file."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except _DAMAGE:
        return False


def write_outcomes(path: Path, outcomes: Mapping[str, Outcome]) -> None:
    """Write a step file with a row for each of the `outcomes`, which are given by their fingerprints."""
    rows = [{} if outcome.failure else dict(_cells(outcome.value)) for outcome in outcomes.values()]
    columns: dict[str, Any] = {
        "format": FORMAT,
        "fingerprint": list(outcomes),
        "failure": [outcome.failure or "" for outcome in outcomes.values()],
        "warnings": [json.dumps(outcome.warnings, ensure_ascii=False) for outcome in outcomes.values()],
    }
    for name in dict.fromkeys(name for row in rows for name in row):
        columns |= _stacked(name, {number: row[name] for number, row in enumerate(rows) if name in row}, len(rows))
    with atomically(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **columns)


def _cells(value: Any, prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """Each field of the dataclass `value`, under its column's name."""
    for name, nested in _layout(value.__class__).items():
        cell = getattr(value, name)
        yield prefix + name, np.asarray(cell is not None if nested else cell)
        if nested and cell is not None:
            yield from _cells(cell, f"{prefix}{name}.")


@cache
def _layout(kind: Any) -> dict[str, Any]:
    """A dataclass's fields, each with the dataclass that it holds, or None for an array or a scalar."""
    hints = get_type_hints(kind)
    return {
        field.name: next(filter(is_dataclass, [hints[field.name], *get_args(hints[field.name])]), None)
        for field in fields(kind)
    }


def _stacked(name: str, cells: Mapping[int, np.ndarray], rows: int) -> dict[str, np.ndarray]:
    """The column `name` with each of these `cells` in its row, and the column of their shapes if these differ."""
    shapes = {cell.shape for cell in cells.values()}
    largest = tuple(map(max, zip(*shapes, strict=True)))
    dtype = np.result_type(*{cell.dtype for cell in cells.values()})
    column = np.zeros((rows, *largest), dtype)
    if dtype.kind in "fc":
        column.fill(np.nan)
    for row, cell in cells.items():
        column[_place(row, cell.shape)] = cell
    if len(shapes) == 1:
        return {name: column}
    true_shapes = [cells[row].shape if row in cells else (0,) * len(largest) for row in range(rows)]
    return {name: column, f"{name}.shape": np.array(true_shapes)}


def _place(row: int, shape: Iterable[int]) -> Any:
    """Where in a padded column the cell of this `row` and `shape` is."""
    return row, *map(slice, shape)


class StepFiles:
    """The outcomes in the files of one step, by fingerprint. Only the files used last are held in memory.

    Args:
        paths: One step file or several.
        kind: The dataclass of that step's values.
    """

    def __init__(self, paths: str | Path | Iterable[str | Path], kind: type) -> None:
        self._kind = kind
        self._places: dict[str, tuple[Path, int]] = {}
        for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):
            if not (held := fingerprints_in(path)):
                raise _damaged(path)
            self._places |= {fingerprint: (path, row) for row, fingerprint in enumerate(held)}
        self._held: dict[Path, _Columns] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __getitem__(self, fingerprint: str) -> Outcome:
        path, row = self._places[fingerprint]
        columns = self._columns_of(path)
        if failure := columns["failure"].item(row):
            return Outcome(failure=failure)
        return Outcome(_value(self._kind, columns, row), warnings=json.loads(columns["warnings"].item(row)))

    def _columns_of(self, path: Path) -> _Columns:
        if path not in self._held:
            while sum(column.nbytes for file in self._held.values() for column in file.values()) > _MOST_BYTES_HELD:
                del self._held[next(iter(self._held))]
            try:
                with path.open("rb") as stream, np.load(stream) as file:
                    self._held[path] = dict(file)
            except _DAMAGE:
                raise _damaged(path) from None
        return self._held[path]


def _value(kind: Any, columns: _Columns, row: int, prefix: str = "") -> Any:
    """The dataclass of this `kind` in a `row`: the reverse of `_cells`."""
    values = {}
    for name, nested in _layout(kind).items():
        values[name] = _cell(columns, prefix + name, row)
        if nested:  # its own cell says whether it is there
            values[name] = _value(nested, columns, row, f"{prefix}{name}.") if values[name] else None
    return kind(**values)


def _cell(columns: _Columns, name: str, row: int) -> Any:
    column, shapes = columns[name], columns.get(f"{name}.shape")
    if shapes is not None:
        return np.ascontiguousarray(column[_place(row, shapes[row].tolist())])
    return column.item(row) if column.ndim == 1 else column[row]


def _damaged(path: Path) -> NanoalloyError:
    return NanoalloyError(f"The step file {path} is damaged or gone. Run again to recompute it.")
