"""Before any fit: where a spectrum is usable, and whether it can be that of gold or silver spheres at all."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import savgol_filter

from nanoalloy.errors import NanoalloyError
from nanoalloy.inverse.noise import FEWEST_POINTS, RANGE_NM, between, usable_part, white_noise
from nanoalloy.model.bands import Band, Feature, bands_and_shoulders, find_bands
from nanoalloy.reading.spectra.reader import Spectrum

_SILVER_FROM_NM, _GOLD_FROM_NM = 330.0, 400.0  # further to the blue, leftover reagents absorb too
_GOLD_PEAKS_FROM_NM = 500.0
_BIN_NM = 4.0  # far narrower than a band
_BLUE_OF_PEAK_NM, _RED_OF_PEAK_NM = 30.0, 60.0  # so much of its flanks shows a band's width
_LEAST_SIGNAL_TO_NOISE = 10.0
_CLIPPED_FROM_ABSORBANCE, _CLIPPED_WIDTH_NM = 1.5, 12.0  # no band has so flat a top, but a detector's limit has
_SMOOTHED_BINS = 7
# Shares of the spectrum's span:
_SPIKE = 0.05
_MOST_NOISE_FOR_DETAIL = 0.004  # more noise makes false shoulders, so only the highest band is named
_LOWEST_BAND = 0.2

# The signs of other samples were set on three sols of rods, one gold salt and one film. Heights are shares of the
# highest band, above the spectrum's lowest point.
_RODS_WIDTH_BAND_NM, _RODS_WIDTH_BAND_HEIGHT = (495.0, 540.0), 0.8
_RODS_LENGTH_BAND_FROM_NM, _WATER_ABSORBS_FROM_NM = 640.0, 920.0
_RODS_VALLEY_HEIGHT, _RODS_VALLEY_IN_NOISE = 0.35, 8.0  # the latter is its depth, in σ of the noise
_SALT_PEAK_NM, _SALT_FLANK_NM = (385.0, 405.0), (440.0, 470.0, 500.0, 530.0)
_SALT_LOWEST_SHOULDER, _SALT_BULGE = 0.2, 1.07  # the bulge is 1 for a flank that falls exponentially
_SILVER_WINDOW_NM, _SALT_VALLEY_NM, _SALT_LEAST_RISE = 320.0, 342.0, 0.04
_DYE_BLUE_NM, _DYE_HIGHEST_SIDES = (350.0, 450.0), 0.12
_DYE_HIGHEST_FLOOR = 0.35  # a higher lowest point may be a baseline, which hides what the blue shows


class Screened(NamedTuple):
    """A spectrum in bins."""

    whole: Spectrum  # all that is usable, in which structures are compared
    for_size: Spectrum  # without the blue end, where a pure metal's size would suffer from the reagents
    peak: Band  # the highest
    notes: tuple[str, ...] = ()  # what was left out and why, and what else the sample may be


def screened(spectrum: Spectrum) -> Screened:
    """The usable part of a spectrum. A refusal's message is the sample's note."""
    if spectrum.is_blank:
        raise NanoalloyError("its name says that it is a baseline or a blank")
    usable, noisy_ends = usable_part(spectrum)
    if not noisy_ends:
        return _screened(spectrum)
    if usable.wavelength_nm[0] > spectrum.wavelength_nm[0] and _is_highest_at_start(_binned(_from(usable, 0))):
        raise NanoalloyError(
            f"{noisy_ends}. The top of the band is lost in it, and any peak beside it is false. Measure from 310 nm, "
            "with a lamp and a cuvette that are made for that"
        )
    try:
        found = _screened(usable)
    except NanoalloyError as refusal:
        raise NanoalloyError(f"{noisy_ends}. In the rest, {refusal}") from None
    return found._replace(notes=(f"{noisy_ends}; that part is left out", *found.notes))


def _is_highest_at_start(spectrum: Spectrum) -> bool:
    """Where it starts on silver's band. Further to the blue, gold too is highest at its start."""
    nm = spectrum.wavelength_nm
    return bool(nm[0] > _GOLD_FROM_NM and nm[spectrum.absorbance.argmax()] < nm[0] + _BLUE_OF_PEAK_NM)


def _screened(spectrum: Spectrum) -> Screened:
    """For a spectrum that has no noisy end."""
    nm = spectrum.wavelength_nm
    spans = f"it spans {nm[0]:.0f} to {nm[-1]:.0f} nm"
    inside = _from(spectrum, _SILVER_FROM_NM)
    binned = _binned(inside)
    if binned.absorbance.size < FEWEST_POINTS:
        raise NanoalloyError(f"too narrow a range or too few points: {spans}. Measure from 310 to 800 nm")
    _check_saturation(_from(inside, _GOLD_FROM_NM))
    _refuse_rods(_without_spikes(_binned(between(spectrum, _GOLD_FROM_NM, _WATER_ABSORBS_FROM_NM))))

    band = max(find_bands(binned.wavelength_nm, binned.absorbance), key=lambda band: band.height, default=Band())
    if not (band.height > 0 and np.ptp(binned.absorbance) > _LEAST_SIGNAL_TO_NOISE * white_noise(binned.absorbance)):
        raise NanoalloyError(f"no plasmon band stands out between 330 and 800 nm ({spans})")
    start_nm = _GOLD_FROM_NM if band.peak_nm > _GOLD_PEAKS_FROM_NM else _SILVER_FROM_NM
    _check_saturation(_from(inside, start_nm))
    first_nm = max(band.peak_nm - _BLUE_OF_PEAK_NM, RANGE_NM[0])
    last_nm = min(band.peak_nm + _RED_OF_PEAK_NM, RANGE_NM[1] - _BIN_NM)
    if nm[0] > first_nm or inside.wavelength_nm[-1] < last_nm:
        raise NanoalloyError(
            f"too narrow a range for its band at {band.peak_nm:.0f} nm: {spans}. "
            f"Measure at least from {first_nm:.0f} to {last_nm:.0f} nm"
        )
    whole = _from(spectrum, RANGE_NM[0])
    is_opaque_in_blue = whole.absorbance.max() > spectrum.saturated_above  # as plastic, or a reagent in excess
    for_size = _without_spikes(_from(binned, start_nm))
    whole = for_size if is_opaque_in_blue else _without_spikes(_binned(whole))
    doubts = _doubt_of_gold_salt(whole, band), _doubt_of_dye(whole, band)
    return Screened(whole, for_size, band, tuple(filter(None, doubts)))


def _refuse_rods(spectrum: Spectrum) -> None:
    """Gold rods have a low band for their width, and beyond a valley a higher one for their length.

    Large spheres have two bands too, but these overlap, and the bluer is about as high as the other.
    """
    nm, absorbance = spectrum.wavelength_nm, spectrum.absorbance - spectrum.absorbance.min()
    top, clear = absorbance.argmax(), _RODS_VALLEY_IN_NOISE * white_noise(absorbance)
    if nm[top] < _RODS_LENGTH_BAND_FROM_NM:
        return
    for band in find_bands(nm, absorbance):
        is_in_place = _RODS_WIDTH_BAND_NM[0] <= band.peak_nm <= _RODS_WIDTH_BAND_NM[1]
        if is_in_place and band.height < _RODS_WIDTH_BAND_HEIGHT * absorbance[top]:
            valley = median_filter(absorbance[(band.peak_nm < nm) & (nm < nm[top])], 3).min()
            if valley < min(_RODS_VALLEY_HEIGHT * absorbance[top], band.height - clear):
                raise NanoalloyError(
                    f"a band at {band.peak_nm:.0f} nm and a higher one far to its red are those of gold rods, or of "
                    "particles that are aggregated or not spherical in another way"
                )


def _doubt_of_gold_salt(spectrum: Spectrum, band: Band) -> str:
    """In CTAB, gold salt becomes AuBr₄⁻, whose band lies where silver's does. But it has a shoulder at 465 nm, where
    silver's flank sags, and it lacks silver's window at 320 nm. With both signs the sample is refused.
    """
    nm, absorbance = spectrum.wavelength_nm, spectrum.absorbance - spectrum.absorbance.min()
    if not _SALT_PEAK_NM[0] <= band.peak_nm <= _SALT_PEAK_NM[1]:
        return ""
    peak = np.interp(band.peak_nm, nm, absorbance)
    before, shoulder, after, tail = np.interp(_SALT_FLANK_NM, nm, absorbance / peak, right=np.nan)
    least = max(_SALT_BULGE * np.sqrt(before * after), _SALT_LOWEST_SHOULDER) + 2 * white_noise(absorbance) / peak
    if not (before > shoulder > least and tail < shoulder / 2):
        return ""
    signs = f"the band at {band.peak_nm:.0f} nm and its shoulder near 465 nm are those of unreduced gold salt in CTAB"
    if nm[0] > _SILVER_WINDOW_NM:
        return f"may hold no particles: {signs}. Measure from 310 nm to tell that from silver"
    in_window, in_valley = np.interp([_SILVER_WINDOW_NM, _SALT_VALLEY_NM], nm, absorbance / peak)
    if in_window - in_valley > _SALT_LEAST_RISE:
        raise NanoalloyError(f"it seems to hold no particles and no silver: {signs}")
    return ""


def _doubt_of_dye(spectrum: Spectrum, band: Band) -> str:
    """A solid sphere with its band beyond 500 nm is either rich in gold, which absorbs all through the blue, or so
    large that it scatters far into the red. A dye's band stands free on both sides.
    """
    nm, absorbance = spectrum.wavelength_nm, spectrum.absorbance
    blue, red = absorbance[(_DYE_BLUE_NM[0] <= nm) & (nm <= _DYE_BLUE_NM[1])], absorbance[nm > band.peak_nm]
    if band.peak_nm < _GOLD_PEAKS_FROM_NM or not (blue.size and red.size):
        return ""
    floor = absorbance.min()
    is_free = max(blue.min(), red.min()) - floor < _DYE_HIGHEST_SIDES * (band.height - floor)
    if not is_free or floor > _DYE_HIGHEST_FLOOR * band.height:
        return ""
    return (
        "may hold no gold or silver particles: it absorbs too little in the blue for solid spheres with a band at "
        f"{band.peak_nm:.0f} nm. A dye or a polymer film looks so, and so do hollow or flat particles"
    )


def measured_bands(usable: Screened) -> list[Feature]:
    """The bands and shoulders of the smoothed spectrum, without those that are low; or else its highest band alone."""
    smooth = savgol_filter(usable.whole.absorbance, _SMOOTHED_BINS, 2)
    found = bands_and_shoulders(usable.whole.wavelength_nm, smooth)
    if white_noise(usable.whole.absorbance) > _MOST_NOISE_FOR_DETAIL * np.ptp(smooth):
        found = sorted((one for one in found if not one.is_shoulder), key=lambda one: one.height)[-1:]
    else:
        found = [one for one in found if one.height - smooth.min() > _LOWEST_BAND * np.ptp(smooth)]
    has_band = any(not one.is_shoulder for one in found)
    return found if has_band else [Feature(usable.peak.peak_nm, usable.peak.height, False)]


def _from(spectrum: Spectrum, start_nm: float) -> Spectrum:
    return between(spectrum, start_nm, RANGE_NM[1])


def _binned(spectrum: Spectrum) -> Spectrum:
    """So that the time taken does not depend on the instrument's step."""
    _, bins, counts = np.unique(spectrum.wavelength_nm // _BIN_NM, return_inverse=True, return_counts=True)
    wavelength_nm, absorbance = (np.bincount(bins, v) / counts for v in (spectrum.wavelength_nm, spectrum.absorbance))
    return replace(spectrum, wavelength_nm=wavelength_nm, absorbance=absorbance)


def _without_spikes(spectrum: Spectrum) -> Spectrum:
    """A lamp's line is one bin wide, which no band is."""
    values, medians = spectrum.absorbance, median_filter(spectrum.absorbance, 3)
    return replace(spectrum, absorbance=np.where(abs(values - medians) > _SPIKE * np.ptp(medians), medians, values))


def _check_saturation(spectrum: Spectrum) -> None:
    highest = spectrum.absorbance.max(initial=0)
    at_top_nm = spectrum.wavelength_nm[spectrum.absorbance == highest]
    is_flat = highest >= _CLIPPED_FROM_ABSORBANCE and at_top_nm.size > 3 and np.ptp(at_top_nm) >= _CLIPPED_WIDTH_NM
    if highest > spectrum.saturated_above or is_flat:
        raise NanoalloyError(f"the detector is probably saturated, at an absorbance of {highest:.3g}. Dilute the sol")
