"""Gathers the rows of many cases into tables. Without pandas, which a small study's job would wait for."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from nanoalloy.columns import column_type
from nanoalloy.errors import NanoalloyError
from nanoalloy.model.optical.kernel_check import KernelCheck
from nanoalloy.results.definitions import COLUMNS, Rows, rows_of_case
from nanoalloy.results.layout import Table, empty_column
from nanoalloy.steps.values import Outcome
from nanoalloy.study.case import Point

_MOST_WARNINGS_OF_A_KIND = 2
_NUMBER = re.compile(r"\d[\d.e+-]*")


class TableBuilder:
    """Gathers cases one by one, and hands over their rows in as many portions as are wanted."""

    def __init__(self, points: Sequence[Point], warnings: Sequence[str] = ()) -> None:
        cells = [point.columns() for point in points]
        names = dict.fromkeys(name for row in cells for name in row)
        self.keys = {name: _typed([row.get(name) for row in cells]) for name in names}  # each table's first columns
        self._cases = len(points)
        self._earlier_warnings = list(warnings)
        self._warnings: dict[str, dict[str, None]] = {}  # the steps', by their words without the numbers
        self.failures: list[str] = []
        self.kernel_check: KernelCheck | None = None  # the worst, where several machines have computed
        self._rows: dict[str, list[tuple[int, Rows]]] = {name: [] for name in COLUMNS}

    def add(self, point: Point, profile: Outcome, spectra: Outcome) -> None:
        """`spectra` carries the failure and the warnings of all steps."""
        if spectra.failure:
            self.failures.append(f"{point}: {spectra.failure}")
            self._rows["failures"].append((point.number, {"cause": [spectra.failure]}))
            return
        for message in spectra.warnings:
            if message not in self._earlier_warnings:
                self._warnings.setdefault(_NUMBER.sub("", message), {})[message] = None
        if self.kernel_check is None or spectra.value.kernel_check.difference > self.kernel_check.difference:
            self.kernel_check = spectra.value.kernel_check
        for name, rows in rows_of_case(profile.value, spectra.value):
            self._rows[name].append((point.number, rows))

    def require_results(self) -> None:
        if len(self.failures) == self._cases:
            raise NanoalloyError(f"No case could be computed. For {self.failures[0]}")

    @property
    def warnings(self) -> list[str]:
        """Of many that differ only in their numbers, as along a sweep, the first stands for all."""
        warnings = list(self._earlier_warnings)
        for first, *others in self._warnings.values():
            if len(others) < _MOST_WARNINGS_OF_A_KIND:
                warnings += [first, *others]
            else:
                warnings.append(f"{first} This warning comes {len(others)} more times, with other numbers.")
        return warnings

    def take(self) -> dict[str, Table]:
        """The rows added since the last call."""
        tables = {name: self._table(name, parts) for name, parts in self._rows.items()}
        self._rows = {name: [] for name in COLUMNS}
        return tables

    def _table(self, name: str, parts: list[tuple[int, Rows]]) -> Table:
        lengths = [len(rows[COLUMNS[name][0]]) for _, rows in parts]
        cases = np.repeat(np.array([number - 1 for number, _ in parts], dtype=int), lengths)
        table = {key: cells[cases] for key, cells in self.keys.items()}
        for column in COLUMNS[name]:
            empty = empty_column(column_type(column))
            table[column] = np.concatenate([rows[column] for _, rows in parts] or [empty], dtype=empty.dtype)
        return table


def _typed(cells: list[Any]) -> np.ndarray:
    """One type for a whole column: text as soon as one cell is, as where `medium` is water or 1.4."""
    if any(isinstance(cell, str) for cell in cells):
        return np.array([None if cell in (None, "") else str(cell) for cell in cells], dtype=object)
    return np.array(cells, dtype="int64" if all(isinstance(cell, int) for cell in cells) else "float64")
