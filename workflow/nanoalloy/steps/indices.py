"""Step 3: the alloy's optical constants on the study's wavelengths, for every gold fraction."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nanoalloy.errors import about, warn
from nanoalloy.reading.constants import material_tables
from nanoalloy.study.case import Case
from nanoalloy.study.schema import Optics
from optics.colour import VISIBLE_NM
from optics.materials import Alloy, alloy, wavelength_range_nm


@dataclass(frozen=True, eq=False)
class Indices(Alloy):
    """`asked` marks the wavelengths that were asked for; the others are there for the colour alone."""

    asked: np.ndarray


def indices(case: Case) -> Indices:
    """At the study's wavelengths, and at those that a colour needs."""
    asked = case.optics.wavelength_nm.grid()
    low, high = wavelength_range_nm(material_tables(case.optics))
    if low <= VISIBLE_NM[0] and VISIBLE_NM[-1] <= high:
        return indices_at(case.optics, asked, VISIBLE_NM)
    warn("optics.material: the tables do not cover 380 to 780 nm, so colour_hex is empty.")
    return indices_at(case.optics, asked)


def indices_at(optics: Optics, asked_nm: np.ndarray, also_nm: ArrayLike = ()) -> Indices:
    grid = np.union1d(asked_nm, also_nm)
    material = material_tables(optics)
    with about("optics.material"):
        mixture = alloy(material, grid)
    return Indices(grid, mixture.knots, mixture.coefficients, np.isin(grid, asked_nm))
