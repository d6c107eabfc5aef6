"""What is only noise: in a spectrum, where its ends may be nothing else, and in a fit's residuals."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.signal import savgol_filter

from nanoalloy.reading.spectra.reader import Spectrum

RANGE_NM = (310.0, 800.0)  # all that tells of the particles; silver's window at 320 nm shows whether it lies outside
FEWEST_POINTS = 15  # that can show a band

# A point is rough if it lies further from the smoothed curve than this many times the usual, and than this
# absorbance. An end is noisy as far as this share of its points are rough; under the usual noise, 1 % are.
_ROUGH_OVER_USUAL, _ROUGH_ABSORBANCE, _ROUGH_POINTS = 4.0, 0.004, 0.3
_SMOOTHED_NM, _FEWEST_SMOOTHED = 12.0, 7  # narrower than any band
_SHORTEST_NOISY_NM, _FEWEST_NOISY_POINTS = 20.0, 8  # less may be a spike, or a change of lamps
_MOST_SIGNAL_IN_NOISE = 3.0  # the scatter of a noisy end's values, over their scatter about the smoothed curve
_DIM_NM = 20.0  # next to where no light arrives, there is too little for a true absorbance


def between(spectrum: Spectrum, low_nm: float, high_nm: float) -> Spectrum:
    """The part of the `spectrum` from one wavelength to another, both included."""
    kept = (low_nm <= spectrum.wavelength_nm) & (spectrum.wavelength_nm <= high_nm)
    return replace(spectrum, wavelength_nm=spectrum.wavelength_nm[kept], absorbance=spectrum.absorbance[kept])


def usable_part(spectrum: Spectrum) -> tuple[Spectrum, str]:
    """The `spectrum` without an end of 310 to 800 nm that is only noise, and a clause on what was cut off, or ""."""
    inside = between(spectrum, *RANGE_NM)
    nm, absorbance = inside.wavelength_nm, inside.absorbance
    low_nm, high_nm, ends = 0.0, np.inf, []
    if count := _noisy_start(nm, absorbance):
        low_nm = nm[count] + _DIM_NM
        ends.append(f"below {nm[count]:.0f} nm")
    if count := _noisy_start(-nm[::-1], absorbance[::-1]):
        high_nm = nm[-1 - count] - _DIM_NM
        ends.append(f"above {nm[-1 - count]:.0f} nm")
    usable = between(spectrum, low_nm, high_nm)
    if not ends or between(usable, *RANGE_NM).absorbance.size < FEWEST_POINTS:
        return spectrum, ""
    cause = "as where the lamp gives no light or the cuvette lets none through"
    return usable, f"there is only noise {' and '.join(ends)}, {cause}"


def _noisy_start(nm: np.ndarray, absorbance: np.ndarray) -> int:
    """How many of the first points are only noise: far rougher than the others, and with no trend above that."""
    if nm.size < 4 * _FEWEST_NOISY_POINTS:
        return 0
    window = int(np.clip(_SMOOTHED_NM / np.median(np.diff(nm)), _FEWEST_SMOOTHED, nm.size // 2)) | 1
    smooth = savgol_filter(absorbance, window, 2)
    scatter = np.abs(absorbance - smooth)
    is_rough = scatter > max(_ROUGH_OVER_USUAL * np.median(scatter), _ROUGH_ABSORBANCE)
    count = int(np.cumsum(np.append(0, is_rough[:-1] - _ROUGH_POINTS)).argmax())
    if count < _FEWEST_NOISY_POINTS or nm[count] - nm[0] < _SHORTEST_NOISY_NM:
        return 0
    about_level = np.abs(absorbance[:count] - np.median(absorbance[:count]))
    if np.median(about_level) > _MOST_SIGNAL_IN_NOISE * np.median(scatter[:count]):
        return 0
    # The steep rise out of the noise is rough too, but has left the noise's level.
    return int(np.flatnonzero(about_level <= np.median(about_level) * _MOST_SIGNAL_IN_NOISE)[-1]) + 1


def white_noise(values: np.ndarray) -> float:
    """White noise's σ, from second differences: these have σ·√6, and the median of their size is 0.6745 of that."""
    return float(np.median(np.abs(np.diff(values, 2))) / (0.6745 * np.sqrt(6)))


def systematic_rms(residuals: np.ndarray) -> float:
    """The RMS of the `residuals`, without the part that is white noise."""
    return math.sqrt(max(np.mean(residuals**2) - white_noise(residuals) ** 2, 0))


def points_as_one(residuals: np.ndarray, peak: float) -> float:
    """How many neighbouring points count as one: (1 + ρ)/(1 − ρ) if their correlation ρ is beyond chance."""
    if np.sqrt(np.mean(residuals**2)) < 1e-5 * peak:
        return 1.0
    rho = 1 - np.sum(np.diff(residuals) ** 2) / (2 * residuals @ residuals)
    if rho < 3 / np.sqrt(residuals.size):
        return 1.0
    # A smooth misfit under noise has little ρ but a long reach, which the sum over all lags shows.
    power = np.abs(np.fft.rfft(residuals, 2 * residuals.size)) ** 2
    lags = np.fft.irfft(power)[: residuals.size] / (residuals @ residuals)
    reach = 2 * lags[: np.argmax(np.append(lags, -1) < 0)].sum() - 1
    return float(min(max((1 + rho) / max(1 - rho, 1e-12), reach), residuals.size))


def spectra_as_one(rows: list[np.ndarray]) -> float:
    """How many successive spectra count as one, because they misfit alike: (1 + ρ)/(1 − ρ) again."""
    pairs = [(one, other) for one, other in pairwise(rows) if one.size == other.size]
    if not pairs:
        return 1.0
    rho = 2 * sum(one @ other for one, other in pairs) / (sum(a @ a + b @ b for a, b in pairs) + 1e-300)
    return float(np.clip((1 + rho) / max(1 - rho, 1e-12), 1, len(rows)))
