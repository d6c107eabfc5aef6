"""CSV in which text stays text: what a spreadsheet would run as a formula gets an apostrophe in front."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

# Apostrophes that were there before are guarded too, so that reading can undo exactly one.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _restored(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(table: pd.DataFrame, target: Path | TextIO, header: bool = True) -> None:
    """Numbers keep all their digits."""
    texts = {name: cells.map(_guarded) for name, cells in table.items() if cells.dtype.kind == "O"}
    safe = pd.DataFrame(dict(table.items()) | texts).rename(columns=_guarded)
    safe.to_csv(target, index=False, header=header, lineterminator="\n")


def read_csv(path: Path, types: Mapping[str, str]) -> pd.DataFrame:
    """The inverse of `write_csv`, given each column's type."""
    table = pd.read_csv(path, dtype=dict(types), keep_default_na=False, na_values=[""])[list(types)]
    for name in (name for name, kind in types.items() if kind == "str"):
        table[name] = table[name].map(_restored, na_action="ignore").astype("str")
    return table
