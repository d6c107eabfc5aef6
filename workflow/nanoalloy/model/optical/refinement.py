"""A colloid's cross-sections, with more particles and thinner shells until they meet the tolerance.

Each family has its own sparse grid. They share one tolerance, so a family that adds little gets little work.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from nanoalloy.model.colloid import Family, Shells
from nanoalloy.model.optical.sparse_grid import CrossSections, SparseGrid

# Changes below this share of the tolerance are left out at first. If they add up to too much, it is halved.
_NEGLIGIBLE_SHARE = 1 / 4
_NEGLIGIBLE_ON_ONE_AXIS = 3 / 4  # where only one change is left out
_MOST_HALVINGS = 4


class Refined(NamedTuple):
    """The sum over a colloid's families, with its estimated error."""

    total: np.ndarray  # in nm² per mL, with the rows of `optics.AlloySpheres.summed`
    error: float  # as a share of the highest extinction that was asked for, and likewise of the highest field
    particles: list[Shells]  # together one quadrature over the colloid; some of their numbers are negative


def refined(
    families: list[Family], cross_sections: CrossSections, asked: np.ndarray, tolerance: float, with_field: bool = False
) -> Refined:
    """The sum over the `families`. Its error is above the tolerance only if the finest rules were not enough.

    Args:
        families: One or more.
        cross_sections: Mie theory for the particles of one rule.
        asked: Marks the wavelengths that the study asked for. The others only complete the colour.
        tolerance: As a share of the highest extinction at those wavelengths.
        with_field: Whether `cross_sections` also gives the two rows of the near field.
    """
    grids = [SparseGrid(family, cross_sections, 4 if with_field else 2, asked.size) for family in families]

    def total() -> np.ndarray:
        return reduce(np.add, [grid.total for grid in grids])

    def height(where: np.ndarray | slice = asked) -> float:
        """The highest extinction so far; never zero, so that it can divide."""
        scattering, absorption = total()[:2]
        return float((scattering + absorption)[where].max()) + 1e-300

    # A high band that was not asked for is held to the tolerance only as a share of its own height.
    highest = height()
    emphasis = np.tile(np.where(asked, 1.0, highest / height(slice(None))), (2, 1))
    if with_field:  # a share of its highest value counts as much as that share of the highest extinction
        emphasis = np.vstack([emphasis, asked * highest / total()[2:, asked].max(axis=1, keepdims=True)])
    for grid in grids:
        grid.emphasis = emphasis

    has_one_axis = sum(len(grid.axes) for grid in grids) == 1
    negligible = (_NEGLIGIBLE_ON_ONE_AXIS if has_one_axis else _NEGLIGIBLE_SHARE) * tolerance
    for _ in range(1 + _MOST_HALVINGS):
        while sum(grid.refine(negligible * highest) for grid in grids):  # not `any`: each grid takes its turn
            highest = height()
        # What is left out has either sign, and adds up like independent errors.
        error = float(np.sqrt(reduce(np.add, [grid.squared_errors() for grid in grids]).max())) / highest
        if error <= tolerance:
            break
        negligible /= 2
    particles = [rule for grid in grids for rule in grid.particles()]
    return Refined(total(), error, particles)
