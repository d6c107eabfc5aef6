"""Particles as they came into the reactor."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


def each_with_each(slow: int, fast: int) -> tuple[np.ndarray, np.ndarray]:
    """For a product of two rules of these sizes, the index in each of them. The second varies fastest."""
    return np.divmod(np.arange(slow * fast), fast)


class Cores(NamedTuple):
    """Particles as they came in, all with the median growth rate.

    Attributes:
        radius: (particles,)
        fractions: (particles, components), of the volume
        birth: (particles,), the advance Λ at which each came in
        number: (particles,), how many each stands for, as if none had been withdrawn
    """

    radius: np.ndarray
    fractions: np.ndarray
    birth: np.ndarray
    number: np.ndarray

    @classmethod
    def none(cls, components: int) -> "Cores":
        """No particles, in a problem of so many `components`."""
        return cls(np.empty(0), np.empty((0, components)), np.empty(0), np.empty(0))

    @classmethod
    def of_states(cls, states: np.ndarray, numbers: np.ndarray) -> "Cores":
        """Particles that are there from Λ = 0 on, from their `states` (components, particles) and `numbers`."""
        fractions = np.concatenate([states[1:], 1 - states[1:].sum(axis=0, keepdims=True)]).T
        return cls(states[0], fractions, np.zeros(numbers.size), numbers)

    @property
    def factor(self) -> np.ndarray:
        """(particles,): κ = 1."""
        return np.ones(len(self.radius))

    def joined(self, other: "Cores") -> "Cores":
        """These, and then the `other` ones."""
        return Cores(*map(np.concatenate, zip(self, other, strict=True)))

    def with_factors(self, factors: Sequence[float] | np.ndarray, weights: Sequence[float] | np.ndarray) -> "Cohorts":
        """Each core with each of the `factors` κ, whose `weights` sum to one. κ varies fastest."""
        core, factor = each_with_each(len(self.radius), len(factors))
        radius, fractions, birth, number = (np.asarray(column)[core] for column in self)
        shares = np.asarray(weights)[factor]
        return Cohorts(radius, fractions, birth, number * shares, np.asarray(factors, dtype=float)[factor])


class Cohorts(NamedTuple):
    """`Cores` that each have their own `factor` κ on the growth rate, of shape (particles,)."""

    radius: np.ndarray
    fractions: np.ndarray
    birth: np.ndarray
    number: np.ndarray
    factor: np.ndarray

    def taken(self, which: np.ndarray | slice) -> "Cohorts":
        """The particles at these indices, or where this mask is true."""
        return Cohorts(*(column[which] for column in self))

    def scaled(self, scale: float | np.ndarray) -> "Cohorts":
        """With the numbers multiplied by `scale`: one value, or one for each particle."""
        return self._replace(number=self.number * scale)
