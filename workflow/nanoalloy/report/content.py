"""What the page shows, as plain data: the outcome, cases, settings, figures and notes."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from nanoalloy.columns import IDEAL_SPHERES
from nanoalloy.figures.descriptions import case_labels, clear_core, described_rows, is_pure_gold, spoken_keys, titled
from nanoalloy.figures.wanted import spread_evenly
from nanoalloy.report.answers import stored_answer
from nanoalloy.report.case_table import case_table
from nanoalloy.report.case_view import details, values_per_case
from nanoalloy.report.outcome import outcome_in_words
from nanoalloy.report.sheets import Budget, Column, column, images, plain_sheet, read_rows, titled_sheet
from nanoalloy.results.layout import FOUND, MANIFEST, RESOLVED_STUDY
from nanoalloy.results.stored import Row, StoredRun, rows_of
from nanoalloy.study.labels import significant, with_powers_of_ten

# With the `Budget`, these keep the page under 15 MB, of which the plotting library takes 5.
_MOST_CELLS = 190_000
_MOST_CURVE_VALUES = 350_000
_MOST_FAILURES = 200
_CASES_BEFORE_MOMENTS = 12  # spectra during growth are thinned before fewer cases than these are kept
_CASES_TO_COUNT_COLUMNS = 200  # only columns that differ are shown, and a sample tells which do
_NUMERICAL_ERROR_WORTH_TELLING = 1e-3
_IN_EARLIER_RELEASES = {"optics.aspect_ratio": "1.0"}  # what they computed, before they had the key
_ANSWERS = {"fit": "Fit", "design": "Design"}
_SECTIONS = {
    "figures": "Across the sweep",
    "validation": "Against measured sols",
    "paper": "The paper's figures",
}
# Each table's title, and whether it is folded away at first.
_VALIDATION_TABLES = {
    "peak_errors": ("The error that is stated for a peak", False),
    "misses": ("Mean and worst misses, for each model", True),
    "spreads": ("Spread of sizes after growth", True),
    "recipes": ("Diameters from published recipes", True),
    "sources": ("Who measured what", False),
}
_NOT_FROM_THE_FIT = (
    "This design does not use the values of the fit above. For one that does, run “nanoalloy design” on fit/study.yaml."
)


@dataclass(frozen=True)
class Source:
    """A run whose cases the page shows."""

    label: str
    run: StoredRun


@dataclass(frozen=True)
class Output:
    """A study's output `folder`, and the `parts` in it that belong to its run: figures, fit, design and so on."""

    label: str
    folder: Path
    parts: Sequence[str]

    @cached_property
    def found(self) -> dict[str, StoredRun]:
        """What a fit or a design found, as a run of its own. Earlier releases did not store that."""
        folders = {name: self.folder / name / FOUND for name in _ANSWERS if name in self.parts}
        return {name: StoredRun(folder) for name, folder in folders.items() if (folder / MANIFEST).is_file()}

    def sources(self, is_alone: bool) -> list[Source]:
        """What was found takes the place of the study as it is written, which was only the search's start."""
        found = [Source(name if is_alone else f"{self.label}: {name}", run) for name, run in self.found.items()]
        is_a_start = not is_alone and any(name in self.parts for name in _ANSWERS)
        return found or [Source(f"{self.label} as written" if is_a_start else self.label, StoredRun(self.folder))]


def content(outputs: Sequence[Output]) -> dict[str, Any]:
    """The data of a page about one output folder, or of one that compares several."""
    sources = [source for output in outputs for source in output.sources(len(outputs) == 1)]
    budget = Budget()
    spoken = [spoken_keys(source.run, source.run.swept) for source in sources]
    spellings = {words: key for keys in spoken for key, words in keys.items()}
    keys = ["run", "ratio", *spellings] if len(sources) > 1 else ["ratio", *spellings]
    rows = [_rows(source, budget) for source in sources]
    listed: list[Row] = []
    cases: dict[int, Any] = {}
    for source, its_rows in zip(sources, rows, strict=True):
        own, detailed = _what_fits(source, its_rows, keys, 1 / len(sources), budget.left_out)
        cases |= {len(listed) + i: detailed[row["case"]] for i, row in enumerate(own) if row["case"] in detailed}
        listed += own
    labels = case_labels(listed, keys)
    grids: dict[tuple[float, ...], int] = {}  # each is sent once
    for place, case in cases.items():
        case["label"] = titled(labels[place], listed[place])
        case["grid"] = grids.setdefault(tuple(case.pop("wavelength_nm")), len(grids))
    answers = list(_answers(outputs, budget))
    return {
        "answers": answers,
        "subject": _subject(outputs) if answers else None,
        "outcomes": _outcomes(sources, rows, keys, one_by_one=len(outputs) == 1),
        "count": len(listed),
        "table": case_table(listed, keys, spellings),
        "cases": cases,
        "grids": list(grids),
        "differences": _differences(sources) if len(outputs) > 1 else None,
        "sections": list(_sections(outputs, budget)),
        "runs": [_facts(source, [note for one in answers for note in one["notes"]]) for source in sources],
        "caveat": IDEAL_SPHERES,
        "leftOut": budget.left_out,
    }


def _rows(source: Source, budget: Budget) -> list[Row]:
    """Cases of pure gold that differ only in the ratio are alike, so the first stands for all.

    If there are no others, the ratio is left out.
    """
    rows, swept, seen = [], source.run.swept, set()
    for row in described_rows(source.run):
        if is_pure_gold(row):
            if (settings := tuple(row[key] for key in swept)) in seen:
                continue
            seen.add(settings)
        rows.append(row | {"run": source.label})
    if alike := len(source.run.rows) - len(rows):
        budget.left_out.append(
            f"{source.label}: without silver, the ratio of the two rates changes nothing. So {alike:,} of the "
            f"{len(source.run.rows):,} cases repeat others, and are not shown."
        )
    return [row | {"ratio": None} for row in rows] if len(seen) == len(rows) else rows


def _outcomes(sources: Sequence[Source], rows: Sequence[list[Row]], keys: list[str], one_by_one: bool) -> list[Any]:
    """Two sentences on all runs of a comparison together, and otherwise on each."""
    if not one_by_one:
        return [outcome_in_words([row for own in rows for row in own], keys)]
    outcomes = []
    for source, own in zip(sources, rows, strict=True):
        first, *rest = outcome_in_words(own, keys, clear_core(source.run, own[0]))
        outcomes.append([f"{source.label.capitalize()}: {first}" if len(sources) > 1 else first, *rest])
    return outcomes


def _subject(outputs: Sequence[Output]) -> dict[str, str]:
    """What the rest of a page is about, below its fit or design."""
    if len(outputs) > 1:
        return {"title": "The runs side by side", "words": ""}
    if not (found := outputs[0].found):
        return {"title": "The study as written, before any fit or design", "words": ""}
    return {
        "title": f"What the {' and the '.join(found)} found",
        "words": f"All that follows is computed with the values above. Its tables are in "
        f"{' and '.join(f'{name}/{FOUND}' for name in found)}; those beside this page are of the study as written.",
    }


def _what_fits(
    source: Source, rows: list[Row], keys: list[str], share: float, left_out: list[str]
) -> tuple[list[Row], dict[int, Any]]:
    """The rows that fit on a `share` of the page, and the details of as many of them as fit."""
    total, most_values = len(rows), share * _MOST_CURVE_VALUES
    columns = len(case_table(spread_evenly(rows, _CASES_TO_COUNT_COLUMNS), keys, {})["columns"])
    rows = spread_evenly(rows, int(share * _MOST_CELLS / max(columns, 1)))
    steady, during_growth = values_per_case(source.run)
    spare = most_values / min(total, _CASES_BEFORE_MOMENTS) - steady
    share_of_moments = min(max(spare, 0) / during_growth, 1) if during_growth else 1
    drawn = spread_evenly(rows, round(most_values / (steady + share_of_moments * during_growth)))
    if len(rows) < total:
        left_out.append(f"{source.label}: the table lists {len(rows):,} of {total:,} cases; summary.csv has all.")
    if len(drawn) < total:
        left_out.append(
            f"{source.label}: this page holds the curves of {len(drawn):,} of {total:,} cases, spread over the sweep; "
            "the tables in the output folder have all."
        )
    if share_of_moments < 1:
        left_out.append(f"{source.label}: the time slider skips some times; the table kinetics has all.")
    return rows, details(source.run, drawn, share_of_moments)


def _flattened(settings: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(settings, dict):
        for key, value in settings.items():
            yield from _flattened(value, f"{prefix}{key}.")
    elif isinstance(settings, list) and settings and isinstance(settings[0], dict):
        yield from _flattened(dict(enumerate(settings)), prefix)
    elif settings not in (None, []):
        yield prefix[:-1], settings if isinstance(settings, str) else json.dumps(settings, ensure_ascii=False)


def _differences(sources: Sequence[Source]) -> list[Column]:
    """A sheet of the settings in which the runs differ, under the keys that a study would spell."""
    settings = [_IN_EARLIER_RELEASES | dict(_flattened(source.run.study)) for source in sources]
    keys = dict.fromkeys(key for flat in settings for key in flat if key not in ("output", "format"))
    differing = [key for key in keys if len({flat.get(key) for flat in settings}) > 1]
    values = ([flat.get(key, "not set") for key in differing] for flat in settings)
    runs = (column("run", cells, title=source.label) for source, cells in zip(sources, values, strict=True))
    return [column("setting", differing), *runs]


def _parts(outputs: Sequence[Output], titles: dict[str, str]) -> Iterator[tuple[str, str, Output]]:
    """The name, the title and the output of each of these parts that there is."""
    for (name, title), output in product(titles.items(), outputs):
        if name in output.parts:
            yield name, f"{title}: {output.label}" if len(outputs) > 1 else title, output


def _answers(outputs: Sequence[Output], budget: Budget) -> Iterator[dict[str, Any]]:
    for name, title, output in _parts(outputs, _ANSWERS):
        run = output.found.get(name) or StoredRun(output.folder)
        parts = stored_answer(name, output.folder / name, run, budget) | {"title": title}
        yield parts | ({"remarks": [_NOT_FROM_THE_FIT]} if name == "design" and "fit" in output.parts else {})


def _sections(outputs: Sequence[Output], budget: Budget) -> Iterator[dict[str, Any]]:
    """The figures and tables in the folders beside a run's own tables."""
    for name, title, output in _parts(outputs, _SECTIONS):
        if name == "figures" and output.found:
            continue  # they show only the search's start
        # The page's own plots show the figures that are not of a sweep.
        figures = list(images(output.folder / name, "sweep*.png" if name == "figures" else "*.png", budget))
        sheets = list(_validation_sheets(output.folder / name)) if name == "validation" else []
        if figures or sheets:
            yield {"images": figures, "sheets": sheets, "title": title}


def _validation_sheets(folder: Path) -> Iterator[dict[str, Any]]:
    """A miss is given to a tenth of its unit, since the measurements are no finer."""

    def shown(key: str, cell: Any) -> Any:
        return round(cell, 1) if "miss" in key and isinstance(cell, float) else cell

    for table, (title, is_folded) in _VALIDATION_TABLES.items():
        rows = [{key: shown(key, cell) for key, cell in row.items()} for row in read_rows(folder / f"{table}.csv")]
        for sheet in titled_sheet(title, plain_sheet(rows, digits=3)):
            yield sheet | {"isFolded": is_folded}


def _facts(source: Source, notes: Sequence[str]) -> dict[str, Any]:
    """Warnings that stand among the `notes` of a fit or a design are not given again."""
    run = source.run
    failures = {name: cells[:_MOST_FAILURES] for name, cells in run.columns("failures").items()}
    error = max(row["spectrum_error"] or 0.0 for row in run.rows)
    return {
        "label": source.label,
        "cases": run.manifest["cases"],
        "failed": run.manifest["cases"] - len(run.rows),
        "understood": list(map(with_powers_of_ten, run.manifest.get("understood", []))),
        "numericalError": f"{significant(100 * error, 1)} %" if error > _NUMERICAL_ERROR_WORTH_TELLING else None,
        "warnings": [warning for warning in run.manifest["warnings"] if not any(warning in note for note in notes)],
        "failures": plain_sheet(rows_of(failures)),
        "study": (run.path / RESOLVED_STUDY).read_text("utf-8", "replace"),
        "versions": run.manifest["versions"],
    }
