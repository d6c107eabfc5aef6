"""Moved."""

from nanoalloy.study.optical import PRESETS  # noqa: F401
from nanoalloy.study.recipe import FINAL_SPREAD, default_rate_spread  # noqa: F401
