"""Moved to reading.tables.parsing."""

from nanoalloy.reading.tables.parsing import table_in

__all__ = ["table_in"]
