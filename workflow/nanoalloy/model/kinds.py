"""Moved to model.particles."""

from nanoalloy.model.particles import synthesis_of

__all__ = ["synthesis_of"]
