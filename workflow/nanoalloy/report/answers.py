"""The top of the page of a fit or a design: the answer, the values found, and the dosing sheet."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nanoalloy.columns import DOSING_ERROR
from nanoalloy.figures.descriptions import spoken_keys
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.report.sheets import Budget, Column, column, images, plain_sheet, read_rows, short, titled_sheet
from nanoalloy.results.layout import NOTES
from nanoalloy.results.stored import Row, StoredRun
from nanoalloy.study.labels import as_set, estimate_in_words, heading, significant, tuning_in_words, with_powers_of_ten

_CHANGES = ("diameter_change_nm", "peak_change_nm", "absorbance_change_per_cm")


def stored_answer(name: str, folder: Path, run: StoredRun, budget: Budget) -> dict[str, Any]:
    """The `answer` of the "fit" or "design" in that `folder`, with its figure."""
    texts = {"parameters": ["parameter"], "spectra": ["spectrum"], "dosing": ["action", "what", "step", "instruction"]}
    tables = {table: read_rows(folder / f"{table}.csv", columns) for table, columns in texts.items()}
    notes = (folder / NOTES).read_text("utf-8", "replace").splitlines() if (folder / NOTES).is_file() else []
    return answer(name, tables, notes, run, budget) | {"images": list(images(folder, "*.png", budget))}


def answer(
    name: str, tables: Mapping[str, list[Row]], notes: Sequence[str], run: StoredRun, budget: Budget
) -> dict[str, Any]:
    """What `showAnswer` draws.

    Args:
        name: "fit" or "design".
        tables: The rows of `parameters`, and of a fit's `spectra` or a design's `dosing`. Empty cells are None.
        notes: The answer's lines, of which the first is the verdict.
        run: A run of the study, which tells what its protocol's steps are called.
        budget: How many measured points the page may still hold.
    """
    rows = tables["parameters"]
    spoken = spoken_keys(run, [row["parameter"] for row in rows])
    verdict, *rest = [with_powers_of_ten(line) for line in notes] or [""]
    parts = {"verdict": verdict, "notes": rest}
    if name == "design":
        return parts | {"sheets": _design_sheets(rows, spoken), "dosing": _dosing(tables["dosing"])}
    return parts | {
        "remarks": _fit_remarks([row["parameter"] for row in rows]),
        "sheets": _fit_sheets(rows, spoken) if rows else [],
        "spectra": _fitted_spectra(tables["spectra"], budget),
    }


def _named(spoken: Mapping[str, str]) -> Column:
    """Keys in words. Pointing at one shows it as a study spells it."""
    return column("parameter", list(spoken), list(map(heading, spoken.values()))) | {"hints": list(spoken)}


def _fit_remarks(parameters: list[str]) -> list[str]:
    remarks = [tuning_in_words(len(parameters))] if parameters else []  # that nothing is free is in the notes
    if "scale" in parameters:
        remarks.append("Further down, absorbances are those of the study's own amount of metal, without the scale.")
    return remarks


def _fit_sheets(rows: list[Row], spoken: Mapping[str, str]) -> list[dict[str, Any]]:
    words = [
        estimate_in_words(*(math.nan if row[key] is None else row[key] for key in ("value", "low", "high")))
        for row in rows
    ]
    intervals = [interval.replace(" ", "\N{NO-BREAK SPACE}") for _, interval in words]
    values = [value if row["identifiable"] else "–" for row, (value, _) in zip(rows, words, strict=True)]
    sheet = [
        _named(spoken),
        column("value", [row["value"] for row in rows], values),
        column("interval", [f"{row['low']} to {row['high']}" for row in rows], intervals, "95 % interval"),
        column("identifiable", [row["identifiable"] for row in rows], title="Determined"),
        *plain_sheet([{"main_doubt": row.get("main_doubt")} for row in rows]),
    ]
    return titled_sheet("Best values", sheet)


def _fitted_spectra(rows: list[Row], budget: Budget) -> list[dict[str, Any]]:
    spectra = defaultdict(list)
    for row in rows:
        spectra[row["spectrum"]].append(row)
    names = list(spectra)
    if len(rows) > budget.fitted_points:
        names = [names[i] for i in first_to_last(len(names), max(len(names) * budget.fitted_points // len(rows), 1))]
        budget.left_out.append(f"The fit shows {len(names)} of its {len(spectra)} spectra; fit/spectra.csv has all.")
    budget.fitted_points -= min(len(rows), budget.fitted_points)
    curves = [key for key in ("wavelength_nm", "measured", "model", "with_errors") if rows and key in rows[0]]
    return [
        {"name": name} | {key: short(np.array([row[key] for row in spectra[name]], float)) for key in curves}
        for name in names
    ]


def _design_sheets(rows: list[Row], spoken: Mapping[str, str]) -> list[dict[str, Any]]:
    if not rows:  # earlier releases stored the values in the notes alone
        return []

    def cells(key: str, texts: list[str], title: str | None = None) -> Column:
        return column(key, [row[key] for row in rows], texts, title)

    found = [as_set(row["value"]) + (f", its {row['at_bound']} bound" if row["at_bound"] else "") for row in rows]
    written = [as_set(row["written"]) for row in rows]
    changes = [cells(key, [_signed(row[key]) for row in rows]) for key in _CHANGES]
    return [
        *titled_sheet("What to set", [_named(spoken), cells("value", found), cells("written", written, "As written")]),
        *titled_sheet(f"What {100 * DOSING_ERROR:g} % more of each would change", [_named(spoken), *changes]),
    ]


def _signed(change: float | None) -> str:
    if change is None:
        return "–"
    text = significant(round(change, 3), 2)
    return f"+{text}" if round(change, 3) > 0 else text


def _dosing(rows: list[Row]) -> dict[str, Any] | None:
    """The stocks to prepare and the steps to do, in sentences. The `columns` are for download."""
    if not rows:
        return None
    rows = [row | {"what": with_powers_of_ten(row["what"] or "")} for row in rows]
    # Earlier releases stored only numbers.
    lines = [(row, with_powers_of_ten(row["instruction"])) for row in rows if "instruction" in row]
    return {
        "stocks": [words for row, words in lines if row["action"] == "stock"],
        "steps": [
            {"label": row["step"], "words": words, "isNote": row["action"] == "note"}
            for row, words in lines
            if row["action"] != "stock"
        ],
        "columns": plain_sheet(rows),
    }
