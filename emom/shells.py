"""A particle's gradient as concentric shells, each with the composition of what was deposited in it.

The shells conserve mass, so a property computed on them has an error that is a series in the square of their
thickness, and can be extrapolated. That needs zones within which the composition is smooth.
"""

import numpy as np

from emom.laws import advance_between, grown_radius
from emom.layered import Layered

# Limits on a zone, as shares of the particle's volume: on the variance ∫(F − F̄)² dV that one shell would hide,
# and on what is left of it after extrapolating from one, two and four shells.
_MAX_VARIANCE = 2e-3
_MAX_REMAINDER = 2e-8
_MAX_HALVINGS = 40


def _divide(population: Layered, radius: float, birth: float, radii: np.ndarray, parts: int) -> np.ndarray:
    """Deposits in `parts` shells of equal thickness between each pair of `radii`, inner and outer."""
    faces = radii[:, :1] + (radii[:, 1:] - radii[:, :1]) * (np.arange(parts + 1) / parts)
    advance = birth + advance_between(radius, faces, population.n)
    bounds = np.empty((len(radii), parts, 2))
    bounds[..., 0], bounds[..., 1] = advance[:, :-1], advance[:, 1:]
    return population.deposits(radius, birth, bounds.reshape(-1, 2)).reshape(len(radii), parts, -1)


def _zone_radii(population: Layered, radius: float, birth: float, zones: np.ndarray) -> np.ndarray:
    edges = grown_radius(radius, np.maximum(zones - birth, 0), population.n)
    return np.column_stack([edges[:-1], edges[1:]])[edges[1:] > edges[:-1]]


# Sums a zone's four shells into one, two and four, and extrapolates from those in the squared thickness.
_GROUPS = np.vstack([np.ones(4), np.repeat(np.eye(2), 2, axis=1), np.eye(4)])
_EXTRAPOLATE = np.repeat([1, -20, 64], [1, 2, 4]) / 45


def smooth_zones(population: Layered, radius: float, time: float) -> np.ndarray:
    """Edges in Λ, from 0 to its value at `time`: where a feed switches, and between as the gradient needs.

    `radius` is that of a typical particle at time zero.
    """
    zones = population.history.advance_at(np.append(population.problem.switches(time), time))
    volume = 4 / 3 * np.pi * grown_radius(radius, zones[-1], population.n) ** 3
    pending, cuts = _zone_radii(population, radius, 0.0, zones), []
    for _ in range(_MAX_HALVINGS):
        if not len(pending):
            break
        quarters = _divide(population, radius, 0.0, pending, 4)
        grouped = _GROUPS @ quarters[..., :-1]
        resolved = np.sum(grouped**2, axis=-1) / (grouped.sum(axis=-1) + 1e-300)
        exact = quarters[..., -1].sum(axis=1)
        rough = (exact - resolved[:, 0] > _MAX_VARIANCE * volume) | (
            np.abs(exact - resolved @ _EXTRAPOLATE) > _MAX_REMAINDER * volume
        )
        cuts.append(pending[rough].sum(axis=1) / 2)
        pending = np.repeat(pending[rough], 2, axis=0)
        pending[::2, 1] = pending[1::2, 0] = cuts[-1]
    return np.union1d(zones, advance_between(radius, np.concatenate([[radius], *cuts]), population.n))


def shells(
    population: Layered, radius: float, fractions: np.ndarray, birth: float, zones: np.ndarray, parts: int
) -> tuple[np.ndarray, np.ndarray]:
    """Outer radii and compositions (layers, components), core first, with `parts` shells in each zone."""
    radii = _zone_radii(population, radius, birth, zones)
    if not len(radii):
        return np.array([radius]), fractions[None]
    volumes = _divide(population, radius, birth, radii, parts)[..., :-1].reshape(-1, fractions.size)
    outer = (radii[:, :1] + (radii[:, 1:] - radii[:, :1]) * (np.arange(1, parts + 1) / parts)).ravel()
    totals = volumes.sum(axis=1)
    filled = totals > 0
    return np.append(radius, outer[filled]), np.vstack([fractions, volumes[filled] / totals[filled, None]])
