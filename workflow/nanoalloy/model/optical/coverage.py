"""The sizes and wavelengths that the optical model covers."""

import math

import optics
from nanoalloy import limits
from nanoalloy.errors import wrong_key
from nanoalloy.model.optical.constants import material_of
from nanoalloy.study.optical import HOLLOW, Application, Optics

_ROUGH_INDEX = 1.33  # of any named medium, for the size limit alone
_SIZE_KEYS = {
    "seeds": "radius_nm, spread, final_radius_nm and number_per_mL",
    "particle": "core.diameter_nm and the shells' thickness_nm",
    "optics.coating": "thickness_nm",
}


def check_size(settings: Optics, radius_nm: float, key: str = "seeds") -> None:
    """Refuse a metal radius that is past the limit with its coatings, naming the block `key` that sets it."""
    medium = _ROUGH_INDEX if isinstance(settings.medium, str) else settings.medium
    largest_nm = limits.SIZE_PARAMETER * settings.wavelength_nm.start / (2 * math.pi * medium)
    coated_nm = radius_nm + sum(layer.thickness_nm for layer in settings.coating)
    if coated_nm > largest_nm:
        key = "optics.coating" if radius_nm <= largest_nm else key
        raise wrong_key(
            key,
            f"particles reach a radius of {coated_nm:.4g} nm, past the size parameter limit of "
            f"{limits.SIZE_PARAMETER}. Check {_SIZE_KEYS[key]}.",
        )


def check_optics(settings: Optics) -> None:
    """Refuse a study whose wavelengths reach outside the tables."""
    check_wavelengths(settings, settings.wavelength_nm.start, settings.wavelength_nm.stop, "optics.wavelength_nm")


def check_application(settings: Optics, application: Application | None) -> None:
    """Refuse a laser outside the tables, and a distance at which the field is no near field."""
    if application is None:
        return
    low, high = covered_nm(settings)
    if application.laser_nm is not None and not low <= application.laser_nm <= high:
        raise wrong_key(
            "application.laser_nm",
            f"{application.laser_nm:g} nm lies outside the tables of this material and medium. "
            f"Nothing is extrapolated: give a wavelength from {low:g} to {high:g} nm, or leave the key out to take "
            "the peak.",
        )
    if application.distance_nm > limits.DISTANCE_NM:
        raise wrong_key(
            "application.distance_nm",
            f"{application.distance_nm:g} nm is far beyond the near field. Give the distance "
            f"from the particle's surface, from 0 to {limits.DISTANCE_NM} nm.",
        )


def check_wavelengths(settings: Optics, start_nm: float, stop_nm: float, key: str) -> None:
    """Refuse a range of wavelengths that reaches outside the tables, naming the `key` that sets it."""
    low, high = covered_nm(settings)
    if start_nm < low or stop_nm > high:
        raise wrong_key(
            key,
            f"{start_nm:g} to {stop_nm:g} nm reaches outside the tables of this material and medium, "
            f"which cover {low:g} to {high:g} nm. Nothing is extrapolated: narrow the range.",
        )


def covered_nm(settings: Optics) -> tuple[float, float]:
    """The shortest and longest wavelength in nm. Of the media only water sets a limit; the others warn."""
    low, high = optics.wavelength_range_nm(material_of(settings))
    if "water" in named_media(settings):
        water_low, water_high = optics.wavelength_range_nm("water")
        return max(low, water_low), min(high, water_high)
    return low, high


def named_media(settings: Optics, clear_core: str | float | None = None) -> list[str]:
    """Those of the medium, the coatings and the core whose index is given by a name."""
    indices = settings.medium, *(layer.index for layer in settings.coating), clear_core
    return [index for index in indices if isinstance(index, str) and index != HOLLOW]
