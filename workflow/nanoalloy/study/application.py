"""Moved."""

from nanoalloy.study.optical import Application  # noqa: F401
