"""The parts of the page that come from folders beside the tables: a fit, a design, the figures and other extras."""

import base64
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nanoalloy.figures.captions import caption
from nanoalloy.figures.words import as_set, heading, setting_in_words, significant, tuning_in_words, with_powers_of_ten
from nanoalloy.report.sheets import Column, column, plain_sheet, read_rows, short
from nanoalloy.results.layout import NOTES
from nanoalloy.results.sampling import first_to_last
from nanoalloy.results.stored import Row

TITLES = {
    "fit": "Fit",
    "design": "Design",
    "figures": "Across the sweep",
    "validation": "Against measured sols",
    "paper": "The paper's figures",
}
_MOST_IN_A_SENTENCE = 4
_FOUND = re.compile(r"([\w.]+) = ([-+.\de]+)(?:, (its \w+ bound)| \(95 %.*)?")


class Room:
    """What is left of the page for images, and what had to be left out."""

    def __init__(self, image_bytes: int, fitted_points: int) -> None:
        self.image_bytes, self.fitted_points = image_bytes, fitted_points
        self.left_out: list[str] = []


def section(name: str, folder: Path, room: Room) -> dict[str, Any] | None:
    parts: dict[str, Any] = {"name": name, "images": list(_images(name, folder, room)), "notes": [], "sheets": []}
    if name in ("fit", "design"):
        lines = (folder / NOTES).read_text("utf-8", "replace").splitlines() if (folder / NOTES).exists() else []
        found = [match for match in map(_FOUND.fullmatch, lines) if match]
        notes = [with_powers_of_ten(line) for line in lines if not _FOUND.fullmatch(line)]
        return parts | (_fit(folder, found, notes, room) if name == "fit" else _design(folder, found, notes))
    if name == "validation":
        parts["sheets"] = _titled("Absolute misses", plain_sheet(read_rows(folder / "misses.csv"), digits=2))
    return parts if parts["images"] else None


def _titled(title: str, sheet: list[Column]) -> list[dict[str, Any]]:
    return [{"title": title, "columns": sheet}] if sheet else []


def _images(name: str, folder: Path, room: Room) -> Iterator[dict[str, str]]:
    for path in sorted(folder.glob("*.png"), key=lambda path: (path.stem != "sweep_map", path.stem)):
        if name == "figures" and not path.name.startswith("sweep"):
            continue  # the page's own plots show these
        if (size := path.stat().st_size) > room.image_bytes:
            room.left_out.append(f"{folder.parent.name}/{name}/{path.name} is left out, to keep this page small.")
        else:
            room.image_bytes -= size
            yield {"caption": caption(path.stem), "png": base64.b64encode(path.read_bytes()).decode()}


def _named(keys: Sequence[str], found: Sequence[re.Match[str]]) -> Column:
    """Keys in words. Pointing at one shows its line of notes.txt, with the key as a study spells it."""
    lines = {match[1]: match[0] for match in found}
    return column("parameter", keys, list(map(heading, keys))) | {"hints": [lines.get(key, key) for key in keys]}


def estimate_in_words(value: float, low: float, high: float) -> tuple[str, str]:
    """The value and its interval, with as many digits as the interval's width warrants."""
    is_bounded = math.isfinite(high - low) and high > low and value
    digits = (
        min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(high - low)) + 2, 2), 6) if is_bounded else 3
    )
    value_text, low_text, high_text = (significant(number, digits, zeros=high > low) for number in (value, low, high))
    return value_text, f"{low_text} to {high_text}"


def _fit(folder: Path, found: list[re.Match[str]], notes: list[str], room: Room) -> dict[str, Any]:
    rows = read_rows(folder / "parameters.csv", texts=["parameter"])
    words = [
        estimate_in_words(*(math.nan if row[key] is None else row[key] for key in ("value", "low", "high")))
        for row in rows
    ]
    intervals = [interval for _, interval in words]
    sheet = [
        _named([row["parameter"] for row in rows], found),
        column("value", [row["value"] for row in rows], [value for value, _ in words]),
        column("interval", [f"{row['low']} to {row['high']}" for row in rows], intervals, "95 % interval"),
        column("identifiable", [row["identifiable"] for row in rows], title="Determined"),
    ]
    return {
        "verdict": _best(rows, [value for value, _ in words]) + tuning_in_words(len(rows)),
        "notes": [note for note in notes if not note.startswith("Nothing is free")],
        "sheets": _titled("Best values", sheet if rows else []),
        "spectra": _fitted_spectra(read_rows(folder / "spectra.csv", texts=["spectrum"]), room),
    }


def _best(rows: list[Row], values: list[str]) -> str:
    """What the data determine, if it fits in a sentence."""
    known = [
        setting_in_words(row["parameter"], value)
        for row, value in zip(rows, values, strict=True)
        if row["identifiable"] == "yes"
    ]
    if rows and not known:
        return "These data determine none of the free parameters. "
    return f"The best fit has {', '.join(known)}. " if 0 < len(known) <= _MOST_IN_A_SENTENCE else ""


def _fitted_spectra(rows: list[Row], room: Room) -> list[dict[str, Any]]:
    spectra = defaultdict(list)
    for row in rows:
        spectra[row["spectrum"]].append(row)
    names = list(spectra)
    if len(rows) > room.fitted_points:
        count = max(len(names) * room.fitted_points // len(rows), 1)
        names = [names[i] for i in first_to_last(len(names), count)]
        room.left_out.append(f"The fit shows {count} of its {len(spectra)} spectra; fit/spectra.csv has all.")
    curves = ("wavelength_nm", "measured", "model")
    return [
        {"name": name} | {key: short(np.array([row[key] for row in spectra[name]], float)) for key in curves}
        for name in names
    ]


def _design(folder: Path, found: list[re.Match[str]], notes: list[str]) -> dict[str, Any]:
    values = [float(match[2]) for match in found]
    texts = [as_set(value) + (f", {match[3]}" if match[3] else "") for value, match in zip(values, found, strict=True)]
    sheet = [_named([match[1] for match in found], found), column("value", values, texts)]
    dosing = plain_sheet(read_rows(folder / "dosing.csv", texts=["action", "what"]))
    for cells in dosing:
        cells["texts"] = list(map(with_powers_of_ten, cells["texts"]))
    return {
        "verdict": notes[0] if notes else "",
        "notes": notes[1:],
        "sheets": _titled("What to set", sheet if found else []) + _titled("Dosing sheet", dosing),
    }
