"""A wavelength axis: its unit and its order."""

import re

import numpy as np

import optics
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row
from nanoalloy.reading.tables.words import END, START, Words

_UNITS = {
    "nm": Words(rf"{START}nm{END}|nanomet"),
    "um": Words(rf"{START}[uµμ]m{END}|micro(n|met)"),
    "ev": Words(rf"{START}ev{END}"),
    "cm-1": Words(r"cm\^?[-⁻][1¹]|1/cm|wave[ _-]?number|wellenz"),
    "angstrom": Words(rf"{START}[ÅÅ]{END}|[aå]ngstr|(length|lambda|λ) ?[(\[]a[)\]]"),
    "m": Words(rf"(length|lambda|λ) ?[(\[/_] ?m{END}"),
}
_NM_PER_UNIT = {"um": 1e3, "angstrom": 0.1, "m": 1e9}
_NM_TIMES_UNIT = {"ev": optics.HC_EV_NM, "cm-1": 1e7}
_PLAUSIBLE_NM = (100, 5000)
_LEAST_STATED_NM = 20  # an axis that is headed nm, and lies below this, is in µm or eV after all
_LARGEST_JUMP = 0.25  # between two detectors, as a share of the largest value


def unit_in(label: str) -> str | None:
    """The unit of wavelength or energy that `label` names: nm, um, ev, cm-1, angstrom or m."""
    return next((unit for unit, pattern in _UNITS.items() if pattern.search(label)), None)


def is_energy(label: str) -> bool:
    """Whether `label` names a unit that falls as the wavelength rises."""
    return unit_in(label) in _NM_TIMES_UNIT


def stated_labels(preamble: list[Row]) -> tuple[str, str]:
    """The labels of the wavelengths and of the values, where the `preamble` over a table gives them; or else ""."""
    text = "\n".join(row.text for row in preamble)
    if graph := re.search(r"(?m)^#GR\W*\n(.*)\n(.*)", text):  # PerkinElmer's block of the axes
        return graph[1], graph[2]
    x, y = (re.search(rf"(?im)^\W*{axis}[ _-]?(?:units?|axis mode|axis|mode)[\s:=,;]+(.*)", text) for axis in "xy")
    mode = r"(?:(?:[a-z]+ )?(?:mode|type|ordinate)[\s:=,;]+)?"
    y = y or re.search(
        rf"(?im)^[#/;!\s]*{mode}(% ?t|t ?%|abs|%? ?(?:absorbance|transmi\w+|reflect\w+)[\s(\[%)\]]*)$", text
    )
    x = x or re.search(r"(?im)^\W*(nm|[uµμ]m|ev|angstroms?|1/cm)\W*$", text)
    # A header that could not be split into columns names both. With a number in it, it is a setting instead.
    last = text.rpartition("\n")[2]
    if not words.WAVELENGTH.search(last) or re.search(r"\d", re.sub(r"-1|1/|\d+ ?mm", "", last)):
        last = ""
    return x[1] if x else last, y[1] if y else last


def in_nm(values: np.ndarray, unit: str | None) -> np.ndarray:
    """The `values` (n,) of an axis in `unit`, as nm. Without a unit they must look like nm."""
    if not values.size or values.min() <= 0:
        raise NanoalloyError("needs wavelengths above zero. Check that the first column holds them.")
    typical = float(np.median(values))
    if (unit is None and not _PLAUSIBLE_NM[0] <= typical <= _PLAUSIBLE_NM[1]) or (
        unit == "nm" and typical < _LEAST_STATED_NM
    ):
        raise NanoalloyError(
            f"wavelengths around {typical:g} do not look like nm. Name the column 'wavelength', and settle its "
            "unit with the key `wavelength_unit`: nm, um, eV or cm-1."
        )
    with np.errstate(over="ignore"):
        if unit in _NM_TIMES_UNIT:
            return _NM_TIMES_UNIT[unit] / values
        return np.round(_NM_PER_UNIT[unit] * values, 9) if unit in _NM_PER_UNIT else values


def conversion(unit: str | None) -> list[str]:
    """What a file's account says of an axis in `unit`."""
    if unit is None:
        return ["wavelengths taken as nm"]
    symbol = {"um": "µm", "ev": "eV", "angstrom": "Å"}.get(unit, unit)
    return [] if unit == "nm" else [f"converted from {symbol}"]


def ascending(wavelength_nm: np.ndarray, lines: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort a scan: `wavelength_nm`, the `lines` of its points and its `columns` of values, each (n,).

    Returns the wavelengths and the columns, (1 + columns, m), and the wavelengths that were given twice and averaged.
    """
    rows = np.unique(np.column_stack([wavelength_nm, *columns]), axis=0)
    if not np.isfinite(rows).all():
        raise NanoalloyError("holds numbers too large to be a measurement. Check the file.")
    distinct, first, counts = np.unique(rows[:, 0], return_index=True, return_counts=True)
    if not (repeated := distinct[counts > 1]).size:
        return rows.T, repeated
    jumps = (np.maximum.reduceat(rows, first) - np.minimum.reduceat(rows, first))[:, 1:]
    too_large = jumps.max(axis=1) > _LARGEST_JUMP * np.abs(rows[:, 1:]).max()
    if too_large.any() or counts.max() > 2 or 2 * repeated.size > distinct.size or not are_in_order(wavelength_nm):
        at = distinct[too_large][0] if too_large.any() else repeated[0]
        raise NanoalloyError(
            f"has different values at the same wavelength, {at:g} nm, on lines "
            f"{' and '.join(map(str, lines[wavelength_nm == at][:2]))}. Give each scan its own column, or add a "
            "column that names the sample."
        )
    means = np.add.reduceat(rows[:, 1:], first) / counts[:, None]
    return np.vstack([distinct, means.T]), repeated


def are_in_order(wavelength_nm: np.ndarray) -> bool:
    """Whether `wavelength_nm` (n,) goes one way. Where two detectors overlap it may step back, and then go further."""
    x = wavelength_nm * np.sign(np.median(np.diff(wavelength_nm)))
    ends = np.append(x[:-1][np.diff(x) < 0], x[-1])
    return bool((np.diff(ends) > 0).all())
