"""Moved to reading.sequences."""

from nanoalloy.reading.sequences import are_bins

__all__ = ["are_bins"]
