"""Moved to model.bands."""

from nanoalloy.model.bands import (
    NO_BAND,
    NOT_COMPARED,
    absorbance_in_words,
    bands_in_words,
    each_band_in_words,
    features_of,
    peak_in_words,
)

__all__ = [
    "NOT_COMPARED",
    "NO_BAND",
    "absorbance_in_words",
    "bands_in_words",
    "each_band_in_words",
    "features_of",
    "peak_in_words",
]
