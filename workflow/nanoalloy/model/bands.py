"""The plasmon bands of a sampled spectrum, and its shoulders, which bend it but have no maximum of their own.

The terminal, figures, reports and notes all speak of them in the words given here.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

# Interband transitions give maxima below 320 nm. Up to 350 nm, a thin shell of silver has a plasmon too. That one is
# taken as "the peak" only where there is no other.
PEAK_BEYOND_NM = 350.0
_PLASMON_BEYOND_NM = 320.0

# A maximum is a band if it stands out from its surroundings by this share of the spectrum's height; lesser ones are
# ripples of the tabulated constants. In the blue, gold's interband absorption has humps of up to 2.2 %.
_LEAST_PROMINENCE, _LEAST_PROMINENCE_IN_BLUE, _BLUE_BELOW_NM = 0.005, 0.025, 450.0
_LEAST_BULGE = 0.015  # of a shoulder, as a share of the spectrum's height
_FINEST_STEP_NM = 2.0  # at which shoulders are looked for
_SMOOTHING_NM = 5.0  # a Gaussian's standard deviation; it hides the ripples of tabulated optical constants

# A metal sphere's dipole resonates at a size parameter 2π·n·R/λ of up to about 1.1, however large it is.
_LARGEST_DIPOLE_SIZE_PARAMETER = 1.25

NO_BAND = "no band in this range of wavelengths"
NOT_COMPARED = "no particle like this has been compared with a measured one, so the peak's error is not known"


class Peak(NamedTuple):
    """A spectrum's highest maximum, with its full width at half that height. NaN where there is none."""

    wavelength_nm: float = np.nan
    height: float = np.nan
    fwhm_nm: float = np.nan


class Band(NamedTuple):
    """`half_width_nm` reaches from the peak to half its height on the red side. NaN where there is none."""

    peak_nm: float = np.nan
    height: float = np.nan
    half_width_nm: float = np.nan


class Feature(NamedTuple):
    """A band's maximum, or a shoulder."""

    wavelength_nm: float
    height: float
    is_shoulder: bool


def find_peak(wavelength_nm: np.ndarray, values: np.ndarray) -> Peak:
    """The highest local maximum beyond 350 nm, refined by a parabola, and its width at half that height.

    If there is none, a band between 320 and 350 nm is taken.
    """
    tops = _maxima(wavelength_nm, values, PEAK_BEYOND_NM)
    if not tops.size:
        tops = np.array(_band_tops(wavelength_nm, values, None), int)
    if not tops.size:
        return Peak()
    top = tops[values[tops].argmax()]
    centre, height = _vertex(wavelength_nm, values, top)
    red = _falls_to(height / 2, wavelength_nm[top:], values[top:])
    blue = _falls_to(height / 2, wavelength_nm[top::-1], values[top::-1])
    return Peak(centre, height, red - blue)


def find_bands(wavelength_nm: np.ndarray, values: np.ndarray, asked: np.ndarray | None = None) -> list[Band]:
    """The `main_bands` of a spectrum. The arguments are those of `all_bands`."""
    return main_bands(all_bands(wavelength_nm, values, asked))


def main_bands(bands: list[Band]) -> list[Band]:
    """The `bands` beyond 350 nm; if there is none, those between 320 and 350 nm."""
    return [band for band in bands if band.peak_nm > PEAK_BEYOND_NM] or bands


def all_bands(wavelength_nm: np.ndarray, values: np.ndarray, asked: np.ndarray | None = None) -> list[Band]:
    """The bands beyond 320 nm, from blue to red. One that runs into the next above half its height has no width.

    Args:
        wavelength_nm: Ascending, (wavelengths,).
        values: The spectrum at those wavelengths, in any unit. Heights have that unit too.
        asked: Marks the wavelengths that may place a band, if not all do. The others help to tell it from a ripple.
    """
    x, y = _only(asked, wavelength_nm, values)
    tops = _band_tops(wavelength_nm, values, asked)
    bands = []
    for top, following in zip(tops, [*tops[1:], x.size], strict=False):
        centre, height = _vertex(x, y, top)
        bands.append(Band(centre, height, _falls_to(height / 2, x[top:following], y[top:following]) - centre))
    return bands


def dipole_band(wavelength_nm: np.ndarray, values: np.ndarray, asked: np.ndarray | None = None) -> Band:
    """The reddest band."""
    bands = find_bands(wavelength_nm, values, asked)
    return bands[-1] if bands else Band()


def bands_and_shoulders(
    wavelength_nm: np.ndarray, values: np.ndarray, asked: np.ndarray | None = None, bands: list[Band] | None = None
) -> list[Feature]:
    """All that a reader would point to beyond 320 nm, from blue to red.

    The arguments are those of `all_bands`, and its `bands` if they have been found already.
    """
    x, y = _only(asked, wavelength_nm, values)
    bands = all_bands(wavelength_nm, values, asked) if bands is None else bands
    least_bulge = _LEAST_BULGE * _highest(wavelength_nm, values)
    found_nm = _shoulders_nm(x, y, [band.peak_nm for band in bands], least_bulge)
    shoulders = [Feature(at, float(np.interp(at, x, y)), True) for at in found_nm if at > _PLASMON_BEYOND_NM]
    return sorted([Feature(band.peak_nm, band.height, False) for band in bands] + shoulders)


def _shoulders_nm(
    wavelength_nm: np.ndarray, values: np.ndarray, peaks_nm: Sequence[float], least_bulge: float
) -> list[float]:
    """The wavelengths of the shoulders, in nm, from blue to red.

    A shoulder is a stretch that curves downwards, between two that curve upwards, and holds none of `peaks_nm`. A
    straight line joins the two neighbours where they curve most. The shoulder lies where the spectrum is highest
    above that line, and counts only if it is at least `least_bulge` above it, in the unit of `values`.
    """
    if wavelength_nm.size < 5:
        return []
    first_nm, second_nm, last_nm = float(wavelength_nm[0]), float(wavelength_nm[1]), float(wavelength_nm[-1])
    step_nm = max(second_nm - first_nm, _FINEST_STEP_NM)
    even_nm = np.arange(first_nm, last_nm + step_nm / 2, step_nm)
    even_nm, smooth = _smoothed(even_nm, np.interp(even_nm, wavelength_nm, values), step_nm)
    curvature = smooth[2:] - 2 * smooth[1:-1] + smooth[:-2]
    even_nm, smooth, is_concave = even_nm[1:-1], smooth[1:-1], curvature < 0
    edges = [0, *((is_concave[1:] != is_concave[:-1]).nonzero()[0] + 1).tolist(), curvature.size]

    shoulders_nm = []
    for before, first, last, after in zip(edges, edges[1:], edges[2:], edges[3:], strict=False):
        if not is_concave[first] or any(even_nm[first - 1] <= peak_nm <= even_nm[last] for peak_nm in peaks_nm):
            continue
        blue, red = before + curvature[before:first].argmax(), last + curvature[last:after].argmax()
        slope = (smooth[red] - smooth[blue]) / (red - blue)
        bulge = smooth[blue:red] - smooth[blue] - slope * np.arange(red - blue)
        if bulge.max() >= least_bulge:
            shoulders_nm.append(float(even_nm[blue + bulge.argmax()]))
    return shoulders_nm


def _smoothed(even_nm: np.ndarray, values: np.ndarray, step_nm: float) -> tuple[np.ndarray, np.ndarray]:
    """Without the ends, where the Gaussian would reach past the spectrum."""
    reach = min(int(2.5 * _SMOOTHING_NM / step_nm), (values.size - 1) // 2)
    weights = np.exp(-0.5 * (step_nm * np.arange(-reach, reach + 1) / _SMOOTHING_NM) ** 2)
    return even_nm[reach : values.size - reach], np.correlate(values, weights / weights.sum(), "valid")


def dipole_is_out_of_range(
    wavelength_nm: np.ndarray, values: np.ndarray, reddest_nm: float, circumference_nm: float
) -> bool:
    """Whether the dipole's band lies to the red of all bands that were found, the reddest of which may be NaN.

    Either the spectrum climbs again after that band, or the particles are too large for it to be their dipole.
    `circumference_nm` is 2π·n·R, with the medium's index n and the particles' mean radius R.
    """
    if circumference_nm / reddest_nm > _LARGEST_DIPOLE_SIZE_PARAMETER:
        return True
    beyond = values[wavelength_nm > np.fmax(reddest_nm, PEAK_BEYOND_NM)]
    climb = (beyond - np.minimum.accumulate(beyond)).max(initial=0)
    return bool(climb > _LEAST_PROMINENCE_IN_BLUE * _highest(wavelength_nm, values))


def _only(asked: np.ndarray | None, wavelength_nm: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return (wavelength_nm, values) if asked is None else (wavelength_nm[asked], values[asked])


def _highest(wavelength_nm: np.ndarray, values: np.ndarray) -> float:
    return values[wavelength_nm.searchsorted(PEAK_BEYOND_NM, "right") :].max(initial=0)


def _band_tops(wavelength_nm: np.ndarray, values: np.ndarray, asked: np.ndarray | None) -> list[int]:
    """The positions, among the wavelengths marked `asked`, of the maxima that stand out enough to be bands."""
    x, y = _only(asked, wavelength_nm, values)
    highest, tops = _highest(wavelength_nm, values), []
    for top in _maxima(x, y, _PLASMON_BEYOND_NM).tolist():
        least = highest * (_LEAST_PROMINENCE_IN_BLUE if x[top] < _BLUE_BELOW_NM else _LEAST_PROMINENCE)
        if y[top] >= least and _prominence(wavelength_nm, values, x[top - 1], x[top + 1]) >= least:
            tops.append(top)
    return tops


def _maxima(wavelength_nm: np.ndarray, values: np.ndarray, beyond_nm: float) -> np.ndarray:
    inner = values[1:-1]
    return 1 + ((inner > values[:-2]) & (inner >= values[2:]) & (wavelength_nm[1:-1] > beyond_nm)).nonzero()[0]


def _vertex(wavelength_nm: np.ndarray, values: np.ndarray, top: int) -> tuple[float, float]:
    """The place and the height of the parabola's top, through the maximum at `top` and its two neighbours."""
    (x0, x1, x2), (y0, y1, y2) = wavelength_nm[top - 1 : top + 2].tolist(), values[top - 1 : top + 2].tolist()
    slope = (y1 - y0) / (x1 - x0)
    curvature = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0)
    centre = (x0 + x1) / 2 - slope / (2 * curvature)
    return centre, y0 + (centre - x0) * (slope + curvature * (centre - x1))


def _falls_to(level: float, wavelength_nm: np.ndarray, values: np.ndarray) -> float:
    """Where values that start at a maximum first fall below `level`, or NaN."""
    below = (values < level).argmax()
    if not below:
        return math.nan
    (x0, x1), (y0, y1) = wavelength_nm[below - 1 : below + 1].tolist(), values[below - 1 : below + 1].tolist()
    return x0 + (x1 - x0) * (y0 - level) / (y0 - y1)


def _prominence(wavelength_nm: np.ndarray, values: np.ndarray, after_nm: float, before_nm: float) -> float:
    """How far the maximum between two wavelengths stands above the shallower of the valleys on its two sides."""
    first, last = wavelength_nm.searchsorted((after_nm, before_nm))
    top = first + values[first:last].argmax()
    return values[top] - max(_valley_floor(values[top:]), _valley_floor(values[top::-1]))


def _valley_floor(values: np.ndarray) -> float:
    """The lowest of `values` that start at a maximum, up to the first higher one or to their end."""
    is_higher = values > values[0]
    return values[: is_higher.argmax()].min() if is_higher.any() else values.min()


def features_of(rows: Iterable[Mapping[str, Any]]) -> list[Feature]:
    """From one spectrum's rows of the table `bands`. Their heights are absorbances of 1 cm."""
    return [Feature(row["wavelength_nm"], row["absorbance_per_cm"], row["shape"] == "shoulder") for row in rows]


def each_band_in_words(features: Sequence[Feature], error_nm: float | None = None) -> list[str]:
    """A phrase for each band or shoulder, whose height is its absorbance A. The error is that of the reddest band.

    >>> each_band_in_words([Feature(365.2, 1.024, False), Feature(482.0, 0.53, True)], 8.6)
    ['365 ± 9 nm (A = 1.02)', 'shoulder at 482 nm (A = 0.53)']
    """
    reddest = max((feature for feature in features if not feature.is_shoulder), default=None)
    phrases = []
    for feature in features:
        place = peak_in_words(feature.wavelength_nm, error_nm if feature is reddest else None)
        phrase = f"{place} ({absorbance_in_words(feature.height)})"
        phrases.append(f"shoulder at {phrase}" if feature.is_shoulder else phrase)
    return phrases


def bands_in_words(features: Sequence[Feature], error_nm: float | None = None) -> str:
    """The phrases of `each_band_in_words` in one line. Beside a shoulder, a peak is called a peak."""
    peak_at = "peak at " if any(feature.is_shoulder for feature in features) else ""
    phrases = zip(features, each_band_in_words(features, error_nm), strict=True)
    return "; ".join(phrase if feature.is_shoulder else peak_at + phrase for feature, phrase in phrases) or NO_BAND


def absorbance_in_words(absorbance: float) -> str:
    """With two decimals, or with two digits if it is small."""
    return f"A = {absorbance:.2f}" if absorbance >= 0.1 else f"A = {absorbance:#.2g}"


def peak_in_words(peak_nm: float, error_nm: float | None = None) -> str:
    """As "524 ± 4 nm". An error that is not known is None or NaN."""
    is_known = error_nm is not None and not math.isnan(error_nm)
    return f"{peak_nm:.0f}" + (f" ± {error_nm:.0f}" if is_known else "") + " nm"
