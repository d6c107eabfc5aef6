"""Moved to reading.optical_constants."""

from nanoalloy.reading.optical_constants import understand_constants

__all__ = ["understand_constants"]
