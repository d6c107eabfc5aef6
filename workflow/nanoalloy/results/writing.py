"""Writes a run's tables in portions, so that memory does not grow with the number of cases."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from nanoalloy.dag.plan import Plan
from nanoalloy.dag.store import Cache
from nanoalloy.results.layout import COLUMNS, FORMAT, MANIFEST, RESOLVED_STUDY
from nanoalloy.results.safe_csv import write_csv
from nanoalloy.results.tables import TableBuilder
from nanoalloy.steps.pipeline import Outcome
from nanoalloy.study.case import first_case
from nanoalloy.study.loading import to_yaml
from nanoalloy.versions import versions

MOST_CASES_AS_CSV = 200
_ALWAYS_CSV = ("summary", "failures")
_ALWAYS_WRITTEN = ("summary", "spectra", "concentrations", "profiles")
_VALUES_PER_PORTION = 250_000


def write_tables(plan: Plan, folder: Path) -> None:
    builder = TableBuilder([entry.point for entry in plan.cases], plan.warnings)
    with _Files(folder, compact=len(plan.cases) > MOST_CASES_AS_CSV) as files:
        for portion in _portions(plan, builder):
            for name, table in portion.items():
                if len(table) or name in _ALWAYS_WRITTEN:
                    files.append(name, table)
    builder.require_results()
    manifest = {
        "format": FORMAT,
        "versions": versions(),
        "cases": len(plan.cases),
        "keys": {name: str(kind) for name, kind in builder.keys.dtypes.items()},
        "tables": {name: {"file": files.name_of(name), "rows": rows} for name, rows in files.rows.items()},
        "warnings": builder.warnings,
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n")
    (folder / RESOLVED_STUDY).write_text(to_yaml(plan.study.model_dump(mode="json")), "utf-8")


def _portions(plan: Plan, builder: TableBuilder) -> Iterator[dict[str, pd.DataFrame]]:
    base, values = first_case(plan.study), 0
    with Cache(plan) as cache:
        for entry in plan.cases:
            optics = base.with_values({k: v for k, v in entry.point.values.items() if k.startswith("optics.")}).optics
            outcomes = (
                Outcome(failure=entry.refusal) if entry.refusal else cache.read(step, entry.keys[step])
                for step in ("profile", "mie")
            )
            builder.add(entry.point, optics, *outcomes)
            values += optics.spectrum_values
            if values >= _VALUES_PER_PORTION or entry is plan.cases[-1]:
                yield builder.take()
                values = 0


class _Files(ExitStack):
    """The open file of each table: CSV, or Parquet for the curves of a large sweep."""

    def __init__(self, folder: Path, compact: bool) -> None:
        super().__init__()
        self._folder, self._compact = folder, compact
        self._open: dict[str, Any] = {}
        self.rows: Counter[str] = Counter()

    def name_of(self, table: str) -> str:
        return f"{table}.parquet" if self._compact and table not in _ALWAYS_CSV else f"{table}.csv"

    def append(self, name: str, table: pd.DataFrame) -> None:
        path, is_new = self._folder / self.name_of(name), name not in self._open
        self.rows[name] += len(table)
        if path.suffix == ".csv":
            if is_new:
                self._open[name] = self.enter_context(path.open("w", encoding="utf-8", newline=""))
            write_csv(table, self._open[name], header=is_new)
            return

        import pyarrow
        import pyarrow.parquet

        columns = pyarrow.Table.from_pandas(table, preserve_index=False, nthreads=1)
        if is_new:
            repeating = [*table.columns[: table.columns.size - len(COLUMNS[name])], "wavelength_nm"]
            writer = pyarrow.parquet.ParquetWriter(path, columns.schema, use_dictionary=repeating)
            self._open[name] = self.enter_context(writer)
        self._open[name].write_table(columns)
