"""Compiled arithmetic on the polynomials of one time step.

Within a step, θ runs from 0 to 1, and a polynomial's coefficients multiply the powers of 2θ − 1.
"""

import numpy as np

from emom.numerics.compiled import helper


@helper
def value(coefficients: np.ndarray, theta: float) -> float:
    """By Horner's rule, on the even and the odd powers side by side: two short chains are faster than one long."""
    x, count = 2 * theta - 1, len(coefficients)
    even, odd = coefficients[count - 1] if count % 2 else 0.0, 0.0
    for pair in range(count // 2 - 1, -1, -1):
        even = even * (x * x) + coefficients[2 * pair]
        odd = odd * (x * x) + coefficients[2 * pair + 1]
    return even + x * odd


@helper
def steepest_slope(coefficients: np.ndarray) -> float:
    """An upper bound on the derivative by θ. It is above zero."""
    bound = 1e-300
    for power in range(1, len(coefficients)):
        bound += 2 * power * abs(coefficients[power])
    return bound


@helper
def locate(coefficients: np.ndarray, target: float, theta: float) -> float:
    """The θ at which a polynomial that rises from 0 reaches `target`, by bracketed Newton steps from `theta`."""
    low, high = 0.0, 1.0
    if not low < theta < high:
        theta = 0.5 * (low + high)
    for _ in range(60):
        total = slope = 0.0
        for power in range(len(coefficients) - 1, -1, -1):
            slope = slope * (2 * theta - 1) + total
            total = total * (2 * theta - 1) + coefficients[power]
        if abs(total - target) <= 4e-16 * abs(target) or high - low < 1e-15:
            break
        if total < target:
            low = theta
        else:
            high = theta
        change = (total - target) / (2 * slope)
        if not low < theta - change < high:
            theta = 0.5 * (low + high)
            continue
        theta -= change
        if abs(change) < 1e-8:  # the error that is left is about its square
            break
    return theta
