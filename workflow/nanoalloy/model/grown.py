"""Moved to model.synthesis."""

from nanoalloy.model.synthesis import Grown

__all__ = ["Grown"]
