"""Moved."""

from nanoalloy.study.labels import time_in_words, volume_in_words  # noqa: F401
