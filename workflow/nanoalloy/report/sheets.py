"""Tables, curves and pictures as the page takes them."""

import base64
import csv
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from nanoalloy.figures.wanted import caption_file
from nanoalloy.results.stored import Row
from nanoalloy.safe_csv import restored
from nanoalloy.study.labels import as_set, heading, rounded

Column = dict[str, Any]


@dataclass
class Budget:
    """How much more the page may hold, and a sentence on each thing that had to be left out."""

    image_bytes: int = 1_900_000
    fitted_points: int = 40_000
    left_out: list[str] = field(default_factory=list)


def column(key: str, values: Sequence[Any], texts: Sequence[str] | None = None, title: str | None = None) -> Column:
    """The `texts` are shown, and the `values` sorted and downloaded. The `key` gives the rounding and the `title`."""
    if texts is None:
        texts = [rounded(key, _yes_or_no(value)) for value in values]
    return {"key": key, "heading": title or heading(key), "texts": texts, "values": list(map(_for_json, values))}


def plain_sheet(rows: Sequence[Row], digits: int = 4) -> list[Column]:
    """Rows with the same keys, with numbers to so many `digits`, and without the columns that hold nothing."""
    sheet = []
    for key in rows[0] if rows else ():
        values = [_for_json(row[key]) for row in rows]
        if any(values):
            sheet.append(column(key, values, [as_set(value, digits) for value in values]))
    return sheet


def titled_sheet(title: str, columns: list[Column]) -> list[dict[str, Any]]:
    """The sheet under its title, or nothing if it has no columns."""
    return [{"title": title, "columns": columns}] if columns else []


def short(values: np.ndarray) -> list[Any]:
    """A curve's `values` to five digits, which is finer than a plot. None for NaN."""
    is_finite = np.isfinite(values)
    sizes = np.abs(np.where(is_finite & (values != 0), values, 1))
    decimals = np.minimum(4 - np.floor(np.log10(sizes)), 22)  # higher powers of ten are not exact
    up, down = 10 ** np.maximum(decimals, 0), 10 ** np.maximum(-decimals, 0)
    digits = np.round(values * up / down) * down / up
    return list((digits if is_finite.all() else np.where(is_finite, digits, np.array(None))).tolist())


def images(folder: Path, pattern: str, budget: Budget) -> Iterator[dict[str, str]]:
    """The PNG files that match the `pattern`, with their captions, as far as the `budget` allows."""
    for path in sorted(folder.glob(pattern), key=lambda path: (path.stem != "sweep_map", path.stem)):
        if (size := path.stat().st_size) > budget.image_bytes:
            budget.left_out.append(f"{'/'.join(path.parts[-3:])} is left out, to keep this page small.")
        else:
            budget.image_bytes -= size
            yield {"caption": _caption(path.stem), "png": base64.b64encode(path.read_bytes()).decode()}


def _caption(figure: str) -> str:
    path = caption_file(figure)
    return " ".join(path.read_text("utf-8").split()) if path else ""


def read_rows(path: Path, texts: Sequence[str] = ()) -> list[Row]:
    """A small CSV file of a fit, a design or another extra; none if it is not there. `texts` are never numbers."""
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = csv.DictReader(file, restval="")
        return [{key: _cell(cell, key in texts) for key, cell in row.items() if key is not None} for row in rows]


def _cell(text: str, is_text: bool) -> Any:
    if is_text:
        return restored(text)
    try:
        return float(text)
    except ValueError:
        return {"": None, "True": True, "False": False}.get(text, restored(text))


def _yes_or_no(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


def _for_json(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, float):
        return float(f"{value:.8g}") if math.isfinite(value) else None
    return _yes_or_no(value)
