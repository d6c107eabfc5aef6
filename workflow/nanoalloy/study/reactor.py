"""Moved."""

from nanoalloy.study.recipe import Reactor  # noqa: F401
