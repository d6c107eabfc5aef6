"""The final distribution over size and composition."""

import numpy as np

from emom.layered import Layered
from emom.solution import Solution

_BINS = 80
_NODES = 256
_TAIL = 1e-4


def size_distribution(population: Layered) -> np.ndarray:
    """Rows of radius in nm, mean gold fraction, and number per mL and nm, in bins of radius."""
    history, end_s = population.history, population.history.times[-1]
    solution = Solution(population.problem, history.times, history.concentrations, population)
    (radii, gold), numbers = solution.particles(end_s, _NODES)
    order = np.argsort(radii)
    low, high = np.interp([_TAIL, 1 - _TAIL], np.cumsum(numbers[order]) / numbers.sum(), radii[order])
    margin = 0.02 * (high - low) + 1e-6 * high
    edges = np.linspace(max(low - margin, 0), high + margin, _BINS + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    fractions = np.interp(centres, radii[order], gold[order])
    return np.array([centres, fractions, solution.marginal(end_s, 0, edges, _NODES)])
