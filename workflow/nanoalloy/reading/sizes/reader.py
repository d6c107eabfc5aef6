"""Moved to reading.sizes.radii."""

from nanoalloy.reading.sizes.radii import read_sizes, understand_sizes

__all__ = ["read_sizes", "understand_sizes"]
