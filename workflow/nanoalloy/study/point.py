"""Moved."""

from nanoalloy.study.case import RATIO, Point, case_in_words  # noqa: F401
