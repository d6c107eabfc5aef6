"""The table of cases: what differs between them, and in one line what does not."""

from collections.abc import Mapping, Sequence
from typing import Any

from nanoalloy.columns import SUMMARY
from nanoalloy.model.bands import bands_in_words
from nanoalloy.report.sheets import Column, column
from nanoalloy.results.stored import Row
from nanoalloy.study.labels import quantity, rounded, told_apart, with_unit

# The other columns of the summary follow these, in the order of their declaration.
_FIRST = (
    "colour_hex",
    "mean_diameter_nm",
    "size_spread",
    "bands",
    "dipole_peak_nm",
    "half_width_nm",
    "peak_absorbance",
)
_RESULTS = (*_FIRST, *(name for name, declared in SUMMARY.items() if declared.is_listed and name not in _FIRST))


def case_table(rows: Sequence[Row], keys: Sequence[str], spellings: Mapping[str, str]) -> dict[str, Any]:
    """Of `described_rows`, with the `keys` that were set. `spellings` gives each swept key as the study has it."""
    columns = {"case": column("case", [row["case"] for row in rows])}
    for key in keys:
        values = [row.get(key) for row in rows]
        texts = told_apart(values)
        columns[key] = column(key, values, [texts[value] for value in values]) | {"spelling": spellings.get(key)}
    columns |= {key: _result(key, rows) for key in _RESULTS}
    if any(len(row["bands"]) != 1 or row["bands"][0].is_shoulder for row in rows):
        del columns["dipole_peak_nm"], columns["fwhm_nm"]  # of one band in one case, and of another in the next
        columns["half_width_nm"]["heading"] = "Reddest peak's half-width (nm)"
    else:
        del columns["bands"]
    if columns["uniform_peak_nm"]["texts"] == [rounded("peak_nm", row["peak_nm"]) for row in rows]:
        del columns["uniform_peak_nm"]
    differing = [cells for cells in columns.values() if len(set(cells["texts"])) > 1]
    alike = [cells for key, cells in columns.items() if key != "case" and len(set(cells["texts"])) == 1]
    return {"columns": differing, "alike": [_fact(cells) for cells in alike if cells["values"][0] is not None]}


def _result(key: str, rows: Sequence[Row]) -> Column:
    if key == "bands":
        return column(key, [bands_in_words(row[key], row["peak_error_nm"]) for row in rows])
    values = [row[key] for row in rows]
    if key == "dipole_peak_nm":
        errors = [f" ± {row['peak_error_nm']:.0f}" if row["peak_error_nm"] else "" for row in rows]
        return column(key, values, [rounded(key, nm) + error for nm, error in zip(values, errors, strict=True)])
    return column(key, values)


def _fact(cells: Column) -> list[str]:
    return [quantity(cells["key"]).label, with_unit(cells["key"], cells["texts"][0])]
