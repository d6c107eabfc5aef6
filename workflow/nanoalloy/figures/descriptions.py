"""What each case's particles are and how they came about, for figures and the report alike."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from nanoalloy.columns import SUMMARY
from nanoalloy.model.bands import Feature, features_of
from nanoalloy.results.stored import Row, StoredRun, rows_of
from nanoalloy.study.labels import as_set, capitalised, setting_in_words, told_apart, varying, with_step_label
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

_TRACE_MM = SUMMARY["final_Ag_mM"].floor
_TRACE_FRACTION = 5e-4  # less is 0.0 % in `alloy_in_words`


def described_rows(run: StoredRun) -> list[Row]:
    """The summary's rows, each with its `bands`, and with each swept key under its `spoken_keys` form too.

    `is_not_compared` says that a case has a peak, but that no measured sol tells its error.
    """
    spoken = spoken_keys(run, run.swept)
    bands: dict[int, list[Feature]] = defaultdict(list)
    for band in band_rows(run, "product"):
        bands[band["case"]] += features_of([band])
    rows = [row | {words: row[key] for key, words in spoken.items()} for row in run.rows]
    for row in rows:
        row["bands"] = bands[row["case"]]
        if run.has("bands"):
            row["is_not_compared"] = row["dipole_peak_nm"] is not None and row["peak_error_nm"] is None
        else:  # release 0.2 stated no errors, and 0.1 knew only the highest peak
            row["is_not_compared"] = False
            if not run.has("peaks"):
                row["dipole_peak_nm"] = row["peak_nm"]
    return rows


def band_rows(run: StoredRun, moment: str, cases: Collection[int] | None = None) -> list[Row]:
    """The rows of the table `bands` whose `moment` is "product", "kinetics" or "course", for some `cases` or all."""
    if not run.has("bands"):
        return _peaks_as_bands(run, moment, cases)
    table = run.columns("bands", cases, ("moment", "time_s", "sample", "shape", "wavelength_nm", "absorbance_per_cm"))
    is_wanted = table["moment"] == moment
    return rows_of({name: cells[is_wanted] for name, cells in table.items()})


def _peaks_as_bands(run: StoredRun, moment: str, cases: Collection[int] | None) -> list[Row]:
    """Releases 0.1 and 0.2 had no table `bands`. They stored peaks in other tables, and no shoulders."""
    if moment == "course":
        course = rows_of(run.columns("protocol_course", cases))
        peak = {"shape": "peak", "absorbance_per_cm": math.nan, "sample": None}
        return [row | peak | {"wavelength_nm": row["dipole_peak_nm"]} for row in course if row["dipole_peak_nm"]]
    of_product = "peaks" if run.has("peaks") else "summary"
    table = "kinetics_summary" if moment == "kinetics" else of_product
    final_per_mL = {row["case"]: row["number_per_mL"] for row in run.rows}
    bands = []
    for row in rows_of(run.columns(table, cases)):
        if row["peak_nm"] is not None:
            per_mL = row.get("number_per_mL", final_per_mL[row["case"]])
            absorbance = ABSORBANCE_PER_CM_PER_NM2_PER_ML * per_mL * row["peak_extinction_nm2"]
            bands.append(row | {"shape": "peak", "wavelength_nm": row["peak_nm"], "absorbance_per_cm": absorbance})
    return bands


def spoken_keys(run: StoredRun, keys: Iterable[str]) -> dict[str, str]:
    """For each of the `keys`, the one to put into words: `protocol.steps.1.wait_s` may be `protocol.step 5.wait_s`.

    Steps are numbered with repeats written out, so the number is looked up in the first case's table `protocol`.
    """
    rows = rows_of(run.columns("protocol", [run.rows[0]["case"]], ("key", "label")))[1:]  # after the start
    steps = [(row["key"], row["label"]) for row in rows if row["key"]]  # release 0.2 stored no keys
    return {key: with_step_label(key, steps) for key in keys}


def has_both_metals(row: Mapping[str, Any]) -> bool:
    """Whether the case has particles, and neither metal is a mere trace in them."""
    gold = row["mean_gold_fraction"]
    return gold is not None and _TRACE_FRACTION <= gold <= 1 - _TRACE_FRACTION


def is_pure_gold(row: Mapping[str, Any]) -> bool:
    """With no silver in the particles or beside them, so that the ratio of the two rates decides nothing."""
    return (row["mean_gold_fraction"] or 0) > 1 - _TRACE_FRACTION and (row["final_Ag_mM"] or 0) < _TRACE_MM


def case_labels(rows: Sequence[Mapping[str, Any]], keys: Sequence[str]) -> list[str]:
    """What sets each case apart: its name if it has one, or else those of the `keys` that differ, or else its metal."""
    keys = _keys_for_labels(rows, keys)
    texts = {key: told_apart(row.get(key) for row in rows) for key in keys}
    labels = []
    for row in rows:
        shown = [key for key in keys if row.get(key) is not None and not (key == "ratio" and is_pure_gold(row))]
        if shown:
            labels.append(", ".join(setting_in_words(key, texts[key][row[key]]) for key in shown))
        elif len(rows) > 1:
            labels.append(f"{_made_of(row)}, case {row['case']}")
        else:
            labels.append(_made_of(row))
    return labels


def _keys_for_labels(rows: Sequence[Mapping[str, Any]], keys: Sequence[str]) -> list[str]:
    """A recipe's name stands for its keys. Beside it remain only those that differ between cases of one name."""
    keys = varying(rows, keys) or [key for key in keys if key not in ("run", "ratio")]
    if "name" not in keys or not all(row.get("name") for row in rows):
        return keys

    def groups(by: Sequence[str]) -> int:
        return len({tuple(row.get(key) for key in by) for row in rows})

    names = [key for key in keys if key in ("run", "name")]
    return [key for key in keys if key in names or groups([*names, key]) > groups(names)]


def titled(label: str, row: Mapping[str, Any]) -> str:
    """A case's label with a capital, unless it starts with a name of the user's own."""
    return label if label.startswith(tuple(filter(None, (row.get("run"), row.get("name"))))) else capitalised(label)


def _made_of(row: Mapping[str, Any]) -> str:
    if row["mean_gold_fraction"] is None:
        return "No particles"
    if has_both_metals(row):
        return "Gold-silver particles"
    return "Gold particles" if row["mean_gold_fraction"] > 0.5 else "Silver particles"


def coatings(run: StoredRun, row: Row) -> list[dict[str, Any]]:
    """A case's coatings from the inside, each with its thickness_nm and index."""
    layers = run.setting(row, "optics.coating") or []
    return [layer for layer in ([layers] if isinstance(layers, dict) else layers) if layer["thickness_nm"]]


def clear_core(run: StoredRun, row: Row) -> str | None:
    """As "hollow core" or "core of silica". None if the core is metal."""
    index = run.setting(row, "particle.core.index")
    if index is None:
        return None
    if index == "medium":
        return "hollow core"
    return f"core of {index}" if isinstance(index, str) else f"clear core of index {as_set(float(index))}"


def laser(run: StoredRun, row: Row) -> tuple[float | None, str]:
    """The wavelength in nm at which a case's `application` is judged, and words for its mark in a plot."""
    if laser_nm := run.setting(row, "application.laser_nm"):
        return laser_nm, f"laser, {as_set(float(laser_nm))} nm"
    return row["peak_nm"], "" if row["peak_nm"] is None else f"laser at the peak, {row['peak_nm']:.0f} nm"


def has_clock(run: StoredRun, row: Row) -> bool:
    """Whether the study gives a growth rate. Without one, the model knows amounts but no course over time."""
    return run.setting(row, "growth.rate_nm_per_s") is not None


def reactor_kind(run: StoredRun, row: Row) -> str | None:
    """The `reactor.kind` of a case in flow. None for a batch."""
    reactor = run.setting(row, "reactor")
    kind = reactor.get("kind", "plug") if reactor else None
    return None if kind == "batch" else kind


def origin(run: StoredRun, row: Row) -> str:
    """How the particles of the case with this `row` of the summary came about, as "as grown"."""
    if run.setting(row, "ageing.diffusion_length_nm"):
        return "after ageing"
    if run.study.get("particle"):
        return "as given"
    return "outflow" if reactor_kind(run, row) else "as grown"


def reddest_peak(row: Row) -> Feature | None:
    """The one of a case's `bands` to which the summary's half-width and error belong."""
    return max((band for band in row["bands"] if not band.is_shoulder), default=None)
