"""Moved."""

from nanoalloy.study.labels import METAL_NAMES  # noqa: F401
