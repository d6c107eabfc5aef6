"""Moved."""

from nanoalloy.study.fit import Fit, FittedSpectrum, Free, KnownErrors, as_file  # noqa: F401
