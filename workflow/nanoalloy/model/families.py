"""Grown particles of one origin, as a family that the spectrum is averaged over."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

import emom
from nanoalloy.model.colloid import ONE_NODE, SIZE_NODES, Shells
from nanoalloy.model.piecewise import Piecewise, Rule

ONE_FACTOR: Rule = (np.ones(1), np.ones(1))  # where all particles grow at the same rate


class Stays(NamedTuple):
    """A quadrature over when particles grew. Each array is (points,)."""

    first: np.ndarray  # the advance Λ at which they came
    last: np.ndarray  # and that at which they left, or are looked at
    amount: np.ndarray  # per mL, in the unit of `emom.Origin.born_at`


class GrownFamily:
    """Its axes are the size with which particles came, the factor κ on their growth rate, and their stay.

    Args:
        population: All the particles.
        origin: Those of this family.
        zones: The edges in Λ between which their composition is smooth.
        stays: Gives the quadrature for each count of `stay_nodes`.
        stay_nodes: The ladder of that axis.
        has_factors: False if the stays already hold the spread of growth rates.
    """

    def __init__(
        self,
        population: emom.Layered,
        origin: emom.Origin,
        zones: np.ndarray,
        stays: Callable[[int], Stays],
        stay_nodes: tuple[int, ...],
        has_factors: bool = True,
    ) -> None:
        self._population, self._origin, self._zones, self._stays = population, origin, zones, cache(stays)
        self._has_factors = has_factors and population.law.rate_spread > 0
        self._particles = cache(self._product)
        size_nodes = SIZE_NODES if origin.sizes_spread else ONE_NODE
        self.node_counts = size_nodes, SIZE_NODES if self._has_factors else ONE_NODE, stay_nodes
        self.graded_zones = 0 if population.history.is_homogeneous else zones.size - 1

    def shells(self, nodes: tuple[int, ...], parts: int) -> Shells:
        cohorts, zones = self._particles(*nodes)
        radii_nm, fractions = self._population.shells(cohorts, zones, parts if self.graded_zones else 1)
        return Shells(radii_nm, np.ascontiguousarray(fractions[..., 0]), cohorts.number)

    def _product(self, size_nodes: int, factor_nodes: int, stay_nodes: int) -> tuple[emom.Cohorts, np.ndarray]:
        """Each size with each factor and each stay, and for each such particle the zones up to its last advance."""
        first, last, amount = self._stays(stay_nodes)
        factors = self._population.law.factor_rule(factor_nodes) if self._has_factors else ONE_FACTOR
        cohorts = self._origin.born_at(first, amount, size_nodes).with_factors(*factors)
        zones = np.minimum(self._zones, last[:, None])
        zones[:, -1] = last
        return cohorts, zones.repeat(cohorts.number.size // last.size, axis=0)


def births_until(origin: emom.Origin, now: emom.Instant, zones: np.ndarray) -> Callable[[int], Rule] | None:
    """Rules over the particles that have come by `now`: their Λ at birth and their amount. None if there are none."""
    births, amounts = origin.arrivals(now)
    if not births.size:
        return None
    if not origin.comes_over_time:
        return lambda nodes: (births, amounts)
    by_radius = Piecewise(origin.radius_after(now.advance - births), amounts, origin.radius_after(now.advance - zones))

    def rule(nodes: int) -> Rule:
        radii_nm, amounts = by_radius.rule(nodes)
        return np.clip(now.advance - origin.advance_to(radii_nm), 0, now.advance), amounts

    return rule
