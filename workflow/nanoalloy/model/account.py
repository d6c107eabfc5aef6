"""Moved."""

from nanoalloy.model.understood import understood  # noqa: F401
