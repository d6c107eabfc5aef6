"""The peers scatrs and scattnlay, and the particles that they are given."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scatrs import layered
from scattnlay import scattnlay

import emom
import optics
from nanoalloy.model.optical.average import Ensemble
from nanoalloy.model.particles import colloid_of, families_at
from nanoalloy.model.synthesis import Grown
from nanoalloy.steps.indices import indices
from nanoalloy.study.case import Case

WAVELENGTH_NM = np.arange(300.0, 801.0)
WATER = optics.water_index(WAVELENGTH_NM)
ALLOY = optics.alloy("mcpeak", WAVELENGTH_NM)


def scattnlay_extinction_nm2(radii_nm: np.ndarray, indices: np.ndarray) -> np.ndarray:
    sizes = np.outer(2 * np.pi * WATER / WAVELENGTH_NM, radii_nm)
    return scattnlay(sizes, np.ascontiguousarray((indices / WATER).T))[1] * np.pi * radii_nm[-1] ** 2


def scatrs_extinction_nm2(radii_nm: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """scatrs vouches for up to 16 layers. Beyond, the benchmark shows how well the two results agree."""
    sizes = np.outer(2 * np.pi * WATER / WAVELENGTH_NM, radii_nm)
    return layered.efficiencies(sizes, (indices / WATER).T, allow_unvalidated=True).q_ext * np.pi * radii_nm[-1] ** 2


def even_shells(population: emom.Layered, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Radii and indices of the particle grown from the one seed size, in shells of equal thickness."""
    radii, fractions = population.shells(population.seeds(1), population.history.advance_edges[[0, -1]], count)
    filled = np.diff(radii[0], prepend=0) > 0
    return radii[0, filled], ALLOY.index(fractions[0, filled, 0])


def gradient(radius_nm: float, layers: int = 200, repeats: int = 1) -> tuple[np.ndarray, ...]:
    """The arguments of `cross_sections` for silver turning to gold outwards, with each wavelength `repeats` times."""
    share = np.arange(1, layers + 1) / layers
    tables = (np.tile(table, repeats) for table in (ALLOY.index(share**2), WAVELENGTH_NM, WATER))
    return radius_nm * share, *tables


def one_spectrum() -> Callable[[], np.ndarray]:
    """The call whose time is the unit S: one scattnlay spectrum of 200 layers × 501 wavelengths."""
    return partial(scattnlay_extinction_nm2, *gradient(7)[:2])


def extinction_nm2(case: Case, grown: Grown, tolerance: float | None = None) -> np.ndarray:
    """Ours, for the finished particles of a case."""
    return (
        Ensemble(indices(case), case.optics, tolerance)
        .average(families_at(case, colloid_of(case, grown), None))
        .extinction
    )


def miss(values: np.ndarray, truth: np.ndarray) -> float:
    return float(np.abs(values - truth).max() / truth.max())
