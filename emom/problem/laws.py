"""How particles grow and are born."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emom.errors import EmomError, require_positive


@dataclass(frozen=True)
class PowerLaw:
    """dr/dt = ΣG_i · rⁿ with G_i = k_i · max(c_i − s_i, 0)^order_i; component i makes up G_i/ΣG of new volume.

    `orders` is one number for all components, or one for each.
    """

    rate_constants: Sequence[float]
    size_exponent: float = -1.0
    orders: Sequence[float] | float = 1.0

    def __post_init__(self) -> None:
        if np.shape(self.orders) not in ((), (len(self.rate_constants),)):
            raise EmomError("PowerLaw: give one order, or one for each rate constant.")
        for constant, order in zip(self.rate_constants, self.each_order.tolist(), strict=True):
            require_positive(self, zero_allowed=True, rate_constants=constant)
            require_positive(self, orders=order)
        if not math.isfinite(self.size_exponent):
            raise EmomError(f"PowerLaw: size_exponent is {self.size_exponent}; give a finite number.")

    @property
    def each_order(self) -> np.ndarray:
        return np.full(len(self.rate_constants), self.orders, dtype=float)

    def rates(self, surplus: np.ndarray) -> np.ndarray:
        """G_i for concentrations `surplus` above solubility."""
        return np.multiply(self.rate_constants, np.maximum(surplus, 0) ** np.asarray(self.orders))

    def velocity(self, surplus: np.ndarray, x: np.ndarray) -> np.ndarray:
        """dr/dt as above, and df_i/dt = 3·(G_i − f_i·ΣG)·r^(n−1)."""
        rates = self.rates(surplus)
        power = x[0] ** (self.size_exponent - 1)
        return np.vstack([rates.sum() * x[0] * power, 3 * power * (rates[:-1, None] - rates.sum() * x[1:])])

    @staticmethod
    def volumes(x: np.ndarray) -> np.ndarray:
        """Each component's volume in spheres of state x."""
        return 4 / 3 * np.pi * x[0] ** 3 * np.vstack([x[1:], 1 - x[1:].sum(axis=0)])


@dataclass(frozen=True)
class GrowthLaw:
    """Any growth law in any dimension, for states x of shape (dimensions, particles).

    Attributes:
        velocity: (surplus, x) → dx/dt, shaped like x. `surplus` is c − solubility, one for each component.
        volumes: x → each component's volume in each particle, of shape (components, particles).
    """

    velocity: Callable[[np.ndarray, np.ndarray], np.ndarray]
    volumes: Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Nucleation:
    """Spheres of `radius` appear at `rate` · (Σ max(c_i − s_i, 0))^`order` per time and reactor volume.

    The sum is over the components that can grow. A nucleus has the composition being deposited at its birth.
    """

    rate: float
    radius: float
    order: float = 2.0

    def __post_init__(self) -> None:
        require_positive(self, zero_allowed=True, rate=self.rate, order=self.order)
        require_positive(self, radius=self.radius)


def grown_radius(radius: Any, advance: Any, n: float) -> Any:
    """(r₀^(1−n) + (1−n)Λ)^(1/(1−n)) for the advance Λ = ∫ΣG dt, in a form that holds its digits near n = 1."""
    if n == -1:
        return np.sqrt(radius * radius + 2 * advance)
    if n == 0:
        return radius + advance
    if n == 1:
        return radius * np.exp(advance)
    return radius * np.exp(np.log1p((1 - n) * advance * radius ** (n - 1)) / (1 - n))


def advance_between(radius: Any, grown: Any, n: float) -> Any:
    """The inverse of `grown_radius`: the advance Λ that takes `radius` to `grown`."""
    if n == -1:
        return (grown - radius) * (grown + radius) / 2
    if n == 0:
        return grown - radius
    log_ratio = np.log(grown / radius)
    if n == 1:
        return log_ratio
    return radius ** (1 - n) * np.expm1((1 - n) * log_ratio) / (1 - n)
