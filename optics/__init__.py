"""Optical constants of Au-Ag alloys, Mie theory for layered spheres, and the colour of a colloid."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from optics.colour import colour_hex
from optics.errors import OpticsError
from optics.materials import Alloy, alloy, water_index

if TYPE_CHECKING:
    from optics.mie import CrossSections, cross_sections

__all__ = ["Alloy", "CrossSections", "OpticsError", "alloy", "colour_hex", "cross_sections", "water_index"]


def __getattr__(name: str) -> Any:
    # Mie theory loads numba, which those who only want a table should not wait for.
    if name in __all__:
        return getattr(import_module("optics.mie"), name)
    raise AttributeError(f"module 'optics' has no attribute {name!r}")
