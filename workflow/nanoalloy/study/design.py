"""Moved."""

from nanoalloy.study.design_keys import Design, Target  # noqa: F401
