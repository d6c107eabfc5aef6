"""What a power-law solve leaves behind: polynomials in time, from which everything else follows."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# A History's `advance_edges`, `advance` and `rate`.
Tables = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class History:
    """Step k starts at times[k]. The last axis of each table multiplies the powers of 2θ − 1, θ from 0 to 1.

    Attributes:
        times: (steps + 1,)
        amount: (steps, components, powers), the concentrations times the dilution
        dilution: (steps, 2), by which a protocol has diluted the starting mixture
        rate: (steps, components, powers), G_i times the step's length
        births: (steps, powers), nuclei per time, times the step's length
        deposited: (steps, components), the amount that each step takes out of solution; explicit steps keep none
    """

    times: np.ndarray
    amount: np.ndarray
    dilution: np.ndarray
    rate: np.ndarray
    births: np.ndarray
    deposited: np.ndarray

    @classmethod
    def of_explicit_steps(cls, times: np.ndarray, concentrations: np.ndarray, rates: np.ndarray) -> "History":
        """For a scheme that holds the rates, shape (steps, components), through each step."""
        before, after = concentrations[:-1], concentrations[1:]
        return cls(
            times=times,
            amount=np.stack([after + before, after - before], axis=-1) / 2,
            dilution=np.tile([1.0, 0.0], (len(rates), 1)),
            rate=(np.diff(times)[:, None] * rates)[..., None],
            births=np.zeros((len(rates), 1)),
            deposited=np.empty((0, rates.shape[1])),
        )

    @cached_property
    def advance(self) -> np.ndarray:
        """(steps, powers): Λ = ∫ΣG dt since each step's start."""
        return self.rate.sum(axis=1) @ _integration(self.rate.shape[-1])

    @cached_property
    def advance_edges(self) -> np.ndarray:
        """Λ at `times`."""
        return np.concatenate([[0.0], np.maximum(self.advance.sum(axis=1), 0).cumsum()])

    def position(self, time: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The step and θ of each time."""
        step = self.times[1:-1].searchsorted(time, side="right")
        elapsed, length = time - self.times[step], self.times[step + 1] - self.times[step]
        return step, np.divide(elapsed, length, out=np.ones(np.shape(time)), where=length > 0)

    def concentrations(self, time: np.ndarray) -> np.ndarray:
        step, theta = self.position(time)
        amounts = evaluate(self.amount[step], theta[..., None])
        rounding = 1e-12 * (self.amount[..., 0].max(axis=0) + self.deposited.sum(axis=0))
        amounts = np.where((amounts < 0) & (amounts > -rounding), 0.0, amounts)
        return amounts / evaluate(self.dilution[step], theta)[..., None]

    def advance_at(self, time: ArrayLike) -> np.ndarray:
        step, theta = self.position(time)
        start, end = self.advance_edges[step], self.advance_edges[step + 1]
        return np.minimum(start + np.maximum(evaluate(self.advance[step], theta), 0) * (theta != 0), end)

    def rates_on_reaching(self, advance: np.ndarray) -> np.ndarray:
        """G_i over the step's mean ΣG, as Λ first rises to each value. At a standstill, that of the step's middle."""
        step = self.advance_edges[1:-1].searchsorted(np.maximum(advance, 1e-300))
        whole = np.diff(self.advance_edges)[step]
        polynomial, rate = self.advance[step] / whole[:, None], self.rate[step] / whole[:, None, None]
        theta = _reaching(polynomial, rate.sum(axis=1), (advance - self.advance_edges[step]) / whole)
        rates = np.maximum(np.vecdot(rate, _powers(theta, rate.shape[-1])[:, None]), 0)
        return np.where(rates.sum(axis=1, keepdims=True) > 1e-6, rates, np.maximum(rate[..., 0], 0))


@cache
def _integration(count: int) -> np.ndarray:
    """From a polynomial's `count` coefficients to those of its integral from θ = 0."""
    powers = np.arange(1, count + 1)
    return np.column_stack([-((-1.0) ** powers), np.eye(count)]) / (2 * powers[:, None])


def _reaching(polynomial: np.ndarray, slope: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The θ at which each polynomial, which rises from 0 to 1, reaches its target: Newton steps inside a bracket."""
    # Start from the parabola with the same ends and the same middle: θ + bend·θ·(1 − θ).
    bend, target = (4 * polynomial[:, 0] - 2).clip(-0.99, 0.99), target.clip(0, 1)
    theta = np.minimum(2 * target / (1 + bend + np.sqrt((1 + bend) ** 2 - 4 * bend * target)), 1)
    low, high = np.zeros(target.size), np.ones(target.size)
    for _ in range(60):
        powers = _powers(theta, polynomial.shape[-1])
        miss = np.vecdot(polynomial, powers) - target
        low, high = np.where(miss < 0, theta, low), np.where(miss < 0, high, theta)
        newton = theta - (abs(miss) > 1e-15) * miss / np.maximum(np.vecdot(slope, powers[:, :-1]), 1e-300)
        before, theta = theta, np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        if abs(theta - before).max(initial=0) < 1e-7:  # the error that is left is about its square
            break
    return theta


def _powers(theta: np.ndarray, count: int) -> np.ndarray:
    """For few points, this is several times as quick as Horner's rule."""
    return np.vander(2 * theta - 1, count, increasing=True)


def evaluate(coefficients: np.ndarray, theta: Any) -> np.ndarray:
    """Polynomials along the last axis, at θ."""
    x = 2 * theta - 1
    total = coefficients[..., -1] + 0 * x
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        total = total * x + coefficients[..., power]
    return total
