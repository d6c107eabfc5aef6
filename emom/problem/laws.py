"""How particles grow and are born."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emom.errors import EmomError, require_positive
from emom.numerics.quadrature import Rule, normal_rule
from emom.problem.distributions import TAIL, Distribution

_MEAN_NODES = 48


@dataclass(frozen=True)
class PowerLaw:
    """dr/dt = κ · ΣG_i · rⁿ with G_i = k_i · max(c_i − s_i, 0)^order_i; component i makes up G_i/ΣG of new volume.

    Attributes:
        rate_constants: k_i, one for each component.
        size_exponent: n.
        orders: One number for all components, or one for each.
        rate_spread: σ. Each particle keeps its own factor κ for life. ln κ is normal about 0 with the standard
            deviation σ, whatever the particle's size.
        fast: Take the limit in which all k_i are infinite, in the proportions given. Then all that is above its
            solubility deposits in each wait and pump, before each wash, and at the end. Doses that follow each other
            at once deposit together.
    """

    rate_constants: Sequence[float]
    size_exponent: float = -1.0
    orders: Sequence[float] | float = 1.0
    rate_spread: float = 0.0
    fast: bool = False

    def __post_init__(self) -> None:
        if np.shape(self.orders) not in ((), (len(self.rate_constants),)):
            raise EmomError("PowerLaw: give one order, or one for each rate constant.")
        for constant, order in zip(self.rate_constants, self.each_order.tolist(), strict=True):
            require_positive(self, zero_allowed=True, rate_constants=constant)
            require_positive(self, orders=order)
        if not math.isfinite(self.size_exponent):
            raise EmomError(f"PowerLaw: size_exponent is {self.size_exponent}; give a finite number.")
        require_positive(self, zero_allowed=True, rate_spread=self.rate_spread)
        if self.rate_spread and self.size_exponent >= 1:
            raise EmomError(
                "PowerLaw: with a spread of rates and a size exponent of 1 or more, the fastest particles outgrow any "
                "bound. Give a size exponent below 1, or a spread of 0."
            )

    @property
    def each_order(self) -> np.ndarray:
        """Shape (components,)."""
        return np.full(len(self.rate_constants), self.orders, dtype=float)

    def rates(self, surplus: np.ndarray) -> np.ndarray:
        """G_i, for the supersaturations c_i − s_i in `surplus`. Both have the shape (components,)."""
        return np.multiply(self.rate_constants, np.maximum(surplus, 0) ** np.asarray(self.orders))

    def factor_rule(self, count: int) -> Rule:
        """A Gauss rule of at most `count` factors κ, with weights that sum to one."""
        if not self.rate_spread:
            return np.array([1.0]), np.array([1.0])
        nodes, weights = normal_rule(count)
        counted = np.abs(nodes) <= TAIL
        return np.exp(self.rate_spread * nodes[counted]), weights[counted]

    def mean_gain(self, radii: Distribution, mean_radius: float) -> float:
        """The mean of r³ − r₀³ over seeds of these `radii`, once their mean radius has grown to `mean_radius`."""
        (seeds, shares), (factors, weights) = radii.rule(_MEAN_NODES), self.factor_rule(_MEAN_NODES)
        if not mean_radius > shares @ seeds:
            raise EmomError(f"The seeds' own mean radius is {shares @ seeds:.4g}. Give a final one above that.")
        n = self.size_exponent
        # By this advance, the slowest node has reached the mean radius. Past a blow-up, the mean counts as too large.
        low, high = 0.0, float(advance_between(seeds.min(), mean_radius, n) / factors.min())
        advance = float(advance_between(shares @ seeds, mean_radius, n))
        with np.errstate(all="ignore"):
            for _ in range(200):  # Newton's method, kept within a bracket
                grown = grown_radius(seeds[:, None], advance * factors, n)
                miss = shares @ grown @ weights - mean_radius
                if abs(miss) <= 1e-14 * mean_radius:
                    return float(shares @ (grown**3 - seeds[:, None] ** 3) @ weights)
                low, high = (advance, high) if miss < 0 else (low, advance)
                advance -= miss / (shares @ grown**n @ (factors * weights))
                if not low < advance <= high:
                    advance = (low + high) / 2
        raise EmomError("The largest seeds become infinite before the mean is that large. Lower the size exponent.")

    def velocity(self, surplus: np.ndarray, x: np.ndarray) -> np.ndarray:
        """dx/dt at κ = 1, for states x (components, particles): dr/dt, and df_i/dt = 3·(G_i − f_i·ΣG)·r^(n−1)."""
        rates = self.rates(surplus)
        power = x[0] ** (self.size_exponent - 1)
        return np.vstack([rates.sum() * x[0] * power, 3 * power * (rates[:-1, None] - rates.sum() * x[1:])])

    @staticmethod
    def volumes(x: np.ndarray) -> np.ndarray:
        """Each component's volume in spheres of state x. Both have the shape (components, particles)."""
        return 4 / 3 * np.pi * x[0] ** 3 * np.vstack([x[1:], 1 - x[1:].sum(axis=0)])


@dataclass(frozen=True)
class GrowthLaw:
    """Any growth law in any dimension, for states x of shape (dimensions, particles).

    Attributes:
        velocity: (supersaturation, x) → dx/dt, shaped like x. The first is c − solubility, one for each component.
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
