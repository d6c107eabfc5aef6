"""The plasmon peak of a sampled spectrum."""

from typing import NamedTuple

import numpy as np

# Shorter wavelengths hold the interband transitions, not the plasmon.
PEAK_BEYOND_NM = 350.0


class Peak(NamedTuple):
    """NaN where there is none."""

    wavelength_nm: float = np.nan
    height: float = np.nan
    fwhm_nm: float = np.nan


def find_peak(wavelength_nm: np.ndarray, values: np.ndarray) -> Peak:
    """The highest local maximum beyond 350 nm, refined by a parabola, and its width at half that height."""
    inner = values[1:-1]
    tops = 1 + np.flatnonzero((inner > values[:-2]) & (inner >= values[2:]) & (wavelength_nm[1:-1] > PEAK_BEYOND_NM))
    if not tops.size:
        return Peak()
    top = tops[values[tops].argmax()]
    (x0, x1, x2), (y0, y1, y2) = wavelength_nm[top - 1 : top + 2], values[top - 1 : top + 2]
    slope = (y1 - y0) / (x1 - x0)
    curvature = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0)
    centre = (x0 + x1) / 2 - slope / (2 * curvature)
    height = y0 + (centre - x0) * (slope + curvature * (centre - x1))

    below = np.flatnonzero(values < height / 2)
    left, right = below[below < top], below[below > top]
    if not (left.size and right.size):
        return Peak(centre, height)
    rising, falling = [left[-1], left[-1] + 1], [right[0], right[0] - 1]
    blue, red = (np.interp(height / 2, values[pair], wavelength_nm[pair]) for pair in (rising, falling))
    return Peak(centre, height, red - blue)
