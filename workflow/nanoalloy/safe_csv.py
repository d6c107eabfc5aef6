"""CSV in which text stays text: what a spreadsheet would run as a formula gets an apostrophe in front."""

import csv
import re
from pathlib import Path
from typing import Any, TextIO

# Apostrophes that were there before are guarded too, so that reading can undo exactly one.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def restored(cell: str) -> str:
    """A cell's text as it was before `write_csv` guarded it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(table: Any, target: Path | TextIO, header: bool = True) -> None:
    """Write a DataFrame, or a dict of arrays, to a path or an open file; the columns' names only with `header`.

    Numbers keep all their digits, and what is missing is left empty.
    """
    if isinstance(target, Path):
        with target.open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file, header)
        return
    columns = dict(table.items())
    writer = csv.writer(target, lineterminator="\n")
    if header:
        writer.writerow(map(_guarded, columns))
    writer.writerows(zip(*map(_cells, columns.values()), strict=True))


def _cells(column: Any) -> list[Any]:
    cells = [None if cell != cell else cell for cell in column.tolist()]  # NaN is unequal to itself
    return list(map(_guarded, cells)) if column.dtype.kind in "OU" else cells
