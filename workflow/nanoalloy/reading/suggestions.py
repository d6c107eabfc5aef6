"""Moved to reading.account."""

from nanoalloy.reading.account import nearest

__all__ = ["nearest"]
