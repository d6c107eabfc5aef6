"""Compiled arithmetic on one step of a `History`.

Within a step, θ runs from 0 to 1, and a polynomial's coefficients multiply the powers of 2θ − 1.
"""

import numpy as np

from emom import laws
from emom.compiled import helper
from emom.quadrature import symmetric_rule

GAUSS_NODES = (symmetric_rule(8)[0] + 1) / 2
GAUSS_WEIGHTS = symmetric_rule(8)[1]

grown_radius = helper(laws.grown_radius)
advance_between = helper(laws.advance_between)


@helper
def value(coefficients: np.ndarray, theta: float) -> float:
    total = 0.0
    for power in range(coefficients.size - 1, -1, -1):
        total = total * (2 * theta - 1) + coefficients[power]
    return total


@helper
def volume_rate(radius: float, n: float) -> float:
    """dV/dΛ = 4π r^(n+2)."""
    return 4 * np.pi * (radius if n == -1 else radius * radius if n == 0 else radius ** (n + 2))


@helper
def reach(radius: float, n: float) -> float:
    """The advance over which a particle's `volume_rate` is smooth enough for one Gauss rule."""
    return (radius * radius if n == -1 else radius ** (1 - n)) / max(abs(1 - n), 1.0)


@helper
def first_panel(advance: np.ndarray, radius: float, n: float) -> float:
    """The width in θ of the panel next to a particle's youngest age; each further one may be twice as wide."""
    steepest = 1e-300
    for power in range(1, advance.size):
        steepest += 2 * power * abs(advance[power])
    return max(reach(radius, n) / steepest, 1e-15)


@helper
def locate(advance: np.ndarray, target: float, low: float) -> float:
    """The θ from `low` on at which a rising polynomial reaches `target`, by Newton steps inside a bracket."""
    high = 1.0
    theta = 0.5 * (low + high)
    for _ in range(60):
        total = slope = 0.0
        for power in range(advance.size - 1, -1, -1):
            slope = slope * (2 * theta - 1) + total
            total = total * (2 * theta - 1) + advance[power]
        if abs(total - target) <= 4e-16 * abs(target) or high - low < 1e-15:
            break
        low, high = (theta, high) if total < target else (low, theta)
        theta -= (total - target) / (2 * slope)
        if not low < theta < high:
            theta = 0.5 * (low + high)
    return theta
