"""A run's tables as DataFrames, for Python."""

from dataclasses import dataclass, field
from functools import lru_cache
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from nanoalloy.results.definitions import COLUMNS
from nanoalloy.results.layout import Table
from nanoalloy.results.stored import RunInMemory, StoredRun
from nanoalloy.study.loading import normalised

_TEXT = pd.StringDtype(na_value=np.nan)


@dataclass(frozen=True, eq=False)
class Results:
    """A run's tables, with the columns of the files of the same names. Those that do not apply are empty.

    Attributes:
        study: The study with every default filled in.
        versions: Of the packages that computed it.
        warnings: What the run warned of.
        understood: A few lines on what the study says, and on what was assumed where it says nothing.
    """

    summary: pd.DataFrame
    spectra: pd.DataFrame = field(repr=False)
    concentrations: pd.DataFrame = field(repr=False)
    profiles: pd.DataFrame = field(repr=False)
    uniform: pd.DataFrame = field(repr=False)
    distribution: pd.DataFrame = field(repr=False)
    kinetics: pd.DataFrame = field(repr=False)
    kinetics_summary: pd.DataFrame = field(repr=False)
    failures: pd.DataFrame = field(repr=False)
    study: dict[str, Any] = field(repr=False)
    versions: dict[str, str] = field(repr=False)
    warnings: list[str]
    peaks: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    protocol: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    protocol_course: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    bands: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    understood: list[str] = field(repr=False, default_factory=list)
    near_field: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        before = "".join(f"<p>{escape(line)}</p>" for line in self.understood)
        after = "".join(f"<p><b>Warning:</b> {escape(message)}</p>" for message in self.warnings)
        return before + self.summary.dropna(axis="columns", how="all").to_html(index=False, max_rows=30) + after


def load(folder: str | PathLike[str]) -> Results:
    """The tables of a finished run, from its `output` folder."""
    run = StoredRun(Path(folder))
    run.require_one_run()
    tables = {name: run.columns(name) for name in COLUMNS}
    study, manifest = normalised(run.study, run.path.absolute()), run.manifest
    understood = manifest.get("understood", [])
    return results_of(RunInMemory(tables, study, manifest["versions"], manifest["warnings"], understood))


def results_of(run: RunInMemory) -> Results:
    """The tables of a `run` as DataFrames."""
    return Results(
        **{name: as_frame(table) for name, table in run.tables.items()},
        study=run.study,
        versions=run.manifest["versions"],
        warnings=run.manifest["warnings"],
        understood=run.manifest["understood"],
    )


def run_of(results: Results) -> RunInMemory:
    """`Results` in the place of a stored run, so that figures read both in one way."""
    tables = {name: _as_table(frame) for name in COLUMNS if len(frame := getattr(results, name))}
    return RunInMemory(tables, results.study, results.versions, results.warnings, results.understood)


def _as_table(frame: pd.DataFrame) -> Table:
    """Among text, an empty cell becomes None."""
    return {
        str(name): cells.to_numpy() if is_numeric_dtype(cells) else np.where(cells.isna(), np.array(None), cells)
        for name, cells in frame.items()
    }


def as_frame(table: Table) -> pd.DataFrame:
    """The same columns as a DataFrame, in which text has pandas' string type."""
    if len(table["case"]):
        return _frame(table)
    return _empty_frame(tuple((name, cells.dtype) for name, cells in table.items())).copy(deep=False)


@lru_cache
def _empty_frame(types: tuple[tuple[str, Any], ...]) -> pd.DataFrame:
    """Most tables of most studies are empty, and making them anew would add a sixth to a small study's time."""
    return _frame({name: np.empty(0, kind) for name, kind in types})


def _frame(table: Table) -> pd.DataFrame:
    typed = {name: pd.array(cells, dtype=_TEXT) if cells.dtype == object else cells for name, cells in table.items()}
    return pd.DataFrame(typed, copy=False)
