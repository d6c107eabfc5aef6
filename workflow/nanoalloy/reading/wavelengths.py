"""A table's wavelength axis: its column, unit and order."""

import re

import numpy as np

from nanoalloy.errors import NanoalloyError

HEADER = (
    r"^\W*(wave[ _-]?(length|number)|wellenl|longueur|longitud|lambda|λ|wl(?![a-z])|nm\W*$|[uµμ]m\W*$|nanomet|energy)"
)
_UNITS = {
    "nm": r"(?<![a-z])nm(?![a-z])|nanomet",
    "um": r"(?<![a-z])[uµμ]m(?![a-z])|micro(n|met)",
    "ev": r"(?<![a-z])ev(?![a-z])",
    "cm-1": r"cm\^?[-⁻][1¹]|1/cm|wave[ _-]?number",
}
_PLAUSIBLE_NM = (100, 5000)


def unit_in(label: str) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if re.search(pattern, label, re.IGNORECASE)), None)


def in_nm(values: np.ndarray, unit: str | None) -> np.ndarray:
    """Without a unit, only numbers that look like nm are taken as nm."""
    if not values.size or values.min() <= 0:
        raise NanoalloyError("needs wavelengths above zero. Check that the first column holds them.")
    typical = float(np.median(values))
    if (unit is None and not _PLAUSIBLE_NM[0] <= typical <= _PLAUSIBLE_NM[1]) or (unit == "nm" and typical < 20):
        raise NanoalloyError(
            f"wavelengths around {typical:g} do not look like nm. Name the column 'wavelength', and settle its "
            "unit with the key `wavelength_unit`: nm, um, eV or cm-1."
        )
    with np.errstate(over="ignore"):
        if unit in ("ev", "cm-1"):
            return (1239.841984 if unit == "ev" else 1e7) / values
        return np.round(1000 * values, 9) if unit == "um" else values


def ascending(wavelength_nm: np.ndarray, *columns: np.ndarray) -> np.ndarray:
    """Rows of wavelength and each column, sorted, with exact repeats dropped."""
    rows = np.unique(np.column_stack([wavelength_nm, *columns]), axis=0)
    if not np.isfinite(rows).all():
        raise NanoalloyError("holds numbers too large to be a measurement. Check the file.")
    if (repeated := rows[1:, 0][np.diff(rows[:, 0]) == 0]).size:
        raise NanoalloyError(
            f"has different values at the same wavelength, {repeated[0]:g} nm. Give each scan its own column or file."
        )
    return rows.T
