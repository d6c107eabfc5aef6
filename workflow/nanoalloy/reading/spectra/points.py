"""Which points of a trace are usable, and whether they can be a spectrum: many, in order, and smooth."""

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, counted, line_numbers, listed
from nanoalloy.reading.sequences import are_even
from nanoalloy.reading.spectra.roles import NOISE_ABSORBANCE
from nanoalloy.reading.spectra.traces import Trace, as_absorbance
from nanoalloy.reading.tables import words
from nanoalloy.reading.wavelengths import are_in_order

SATURATED_ABSORBANCE = 3.0
_OVERFLOW_CODE = 99.0  # and beyond: numbers that stand for "no reading" among absorbances
_FEW_POINTS, MANY_POINTS = 5, 10
NO_SPECTRUM = "It holds no spectrum, which has many wavelengths in order. Export the whole scans."


def usable_points(name: str, trace: Trace, quantity: str | None, account: Account) -> np.ndarray:
    """Marks (n,) for the points of `trace`. A cell with no reading costs its point, and a mistyped one is refused."""
    for i, cell in trace.unread.items():
        if any(map(str.isdigit, cell)) and not (words.OVERFLOW.fullmatch(cell) or words.MISSING.fullmatch(cell)):
            raise NanoalloyError(f"line {trace.lines[i]}, {name}: {cell[:40]!r} is not a number. Mend or delete it.")
    has_x, has_y = np.isfinite(trace.x), np.isfinite(trace.y)
    if quantity in (None, "absorbance") and np.nanmedian(np.abs(trace.y)) < SATURATED_ABSORBANCE:
        has_y &= np.abs(trace.y) < _OVERFLOW_CODE
    if (lost := np.flatnonzero(has_x & ~has_y)).size:
        cell = trace.unread.get(lost[0], f"{trace.y[lost[0]]:g}")
        cause = f"line {trace.lines[lost[0]]} has {repr(cell[:20]) if cell else 'none'}"
        at = listed((f"{x:g}" for x in trace.x[lost]), 4)
        warn(f"{name}: the value at {at} is missing and left out ({cause}).")
        account.left_out.append(f"{counted(lost.size, 'point')} of {name}")
    if (stray := np.flatnonzero(has_y & ~has_x)).size:
        lines = line_numbers(trace.lines[stray])
        warn(f"{name}: {stray.size} rows lack a value for the wavelength and are left out ({lines}).")
        account.left_out.append(f"{lines} (no wavelength)")
    opaque = has_x & has_y & np.isnan(as_absorbance(trace.y, quantity))
    if opaque.any():
        warn(f"{name}: {opaque.sum()} points transmit no light, so the detector is saturated; they are left out.")
        account.left_out.append(f"{counted(opaque.sum(), 'opaque point')} of {name}")
    return has_x & has_y & ~opaque


def doubts_about(x: np.ndarray, absorbance: np.ndarray) -> list[str]:
    """What speaks against the `absorbance` (n,) at the wavelengths `x` (n,), in the file's order, being a spectrum."""
    y = absorbance[np.argsort(x)]
    is_short, is_ordered = x.size < MANY_POINTS, are_in_order(x) and np.ptp(np.sign(np.diff(x[:3]))) < 2
    # For a smooth curve the second differences are far below its range. For random numbers they are half of it.
    roughest = max(NOISE_ABSORBANCE, np.ptp(np.percentile(y, [5, 95])) / 4)
    is_rough = not is_short and np.median(np.abs(np.diff(y, 2))) > roughest
    if not is_ordered and not are_even(x, within=1.05) and (is_short or is_rough):
        raise NanoalloyError(f"these are single readings, or peaks, at wavelengths in no order. {NO_SPECTRUM}")
    doubts = []
    if x.size < _FEW_POINTS or (is_short and not are_even(x, within=3.5)):
        doubts.append(f"there are only {x.size} wavelengths, which is few for a spectrum")
    if not is_ordered:
        doubts.append("the wavelengths are out of order, and are sorted. Check that they belong to one scan")
    if is_rough:
        doubts.append(
            "the values jump up and down, as a spectrum's do not. Check that they are one sample's absorbances"
        )
    return doubts
