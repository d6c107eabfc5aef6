"""The final distribution over size and composition."""

import numpy as np

from emom.history import History
from emom.solution import Solution
from nanoalloy.steps.profile import population_of
from nanoalloy.study.case import Case

_BINS = 80
_NODES = 256
_TAIL = 1e-4


def size_distribution(case: Case, history: History) -> dict[str, np.ndarray] | None:
    """Number density and mean gold fraction in bins of radius; None where all particles have one size."""
    population, end_s = population_of(case, history), history.times[-1]
    solution = Solution(population.problem, history.times, history.concentrations, population)
    (radii, gold), numbers = solution.particles(end_s, _NODES)
    order = np.argsort(radii)
    if not radii.size or np.ptp(radii) < 1e-9 * radii.max():
        return None
    low, high = np.interp([_TAIL, 1 - _TAIL], np.cumsum(numbers[order]) / numbers.sum(), radii[order])
    margin = 0.02 * (high - low) + 1e-6 * high
    edges = np.linspace(max(low - margin, 0), high + margin, _BINS + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    return {
        "radius_nm": centres,
        "gold_fraction": np.interp(centres, radii[order], gold[order]),
        "number_per_mL_nm": solution.marginal(end_s, 0, edges, _NODES),
    }
