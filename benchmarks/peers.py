"""scattnlay, and the particles that it is given."""

import numpy as np
from scattnlay import scattnlay

import optics
from emom.layered import Layered
from emom.shells import shells

WAVELENGTH_NM = np.arange(300.0, 801.0)
WATER = optics.water_index(WAVELENGTH_NM)
ALLOY = optics.alloy("mcpeak", WAVELENGTH_NM)


def scattnlay_extinction_nm2(radii_nm: np.ndarray, indices: np.ndarray) -> np.ndarray:
    sizes = np.outer(2 * np.pi * WATER / WAVELENGTH_NM, radii_nm)
    return scattnlay(sizes, np.ascontiguousarray((indices / WATER).T))[1] * np.pi * radii_nm[-1] ** 2


def even_shells(population: Layered, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Radii and indices of the particle grown from the one seed size, in shells of equal thickness."""
    seeds, whole = population.seeds(1), population.history.advance_edges[[0, -1]]
    radii, fractions = shells(population, seeds.radius[0], seeds.fractions[0], 0.0, whole, count)
    return radii, ALLOY.index(fractions[:, 0])


def miss(values: np.ndarray, truth: np.ndarray) -> float:
    return float(np.abs(values - truth).max() / truth.max())
