"""What every kind of colloid tells of its particles."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

# Ladders of Gauss rules, by their number of nodes: over a smooth distribution, and where all particles are alike.
SIZE_NODES = (1, 3, 6, 12, 24, 48, 96, 192)
ONE_NODE = (1,)

STATISTICS_NODES = 32
DISTRIBUTION_NODES = 256

When = float | str | None  # a time in s, the name of a protocol's `measure`, or the end


class Shells(NamedTuple):
    """Particles of homogeneous layers, core first. A radius that repeats the one before is an empty layer."""

    radii_nm: np.ndarray  # (particles, layers), the outer radius of each
    gold_fraction: np.ndarray  # (particles, layers)
    number_per_mL: np.ndarray  # (particles,)

    def mixed(self) -> "Sizes":
        """Each particle's outer radius and mean composition."""
        cubes = self.radii_nm**3
        gold = (np.diff(cubes, prepend=0) * self.gold_fraction).sum(axis=1) / cubes[:, -1]
        return Sizes(self.radii_nm[:, -1], gold.clip(0, 1), self.number_per_mL)  # only rounding lies beyond


class Family(Protocol):
    """Particles of one origin. Each way in which they differ is an axis, with quadrature rules of its own."""

    @property
    def node_counts(self) -> tuple[tuple[int, ...], ...]:
        """For each axis, the ascending sizes of the rules to try; `ONE_NODE` if the particles do not differ in it."""

    @property
    def graded_zones(self) -> int:
        """How many layers each further part adds; 0 if there is no gradient, so that `parts` changes nothing."""

    def shells(self, nodes: tuple[int, ...], parts: int) -> Shells:
        """The product of one rule on each axis, with each smooth stretch of a gradient cut into `parts` layers.

        The error that the layers make is a series in 1/parts².
        """


class Typical(NamedTuple):
    """The particle that the table `profiles` shows."""

    core_nm: float
    edges_nm: np.ndarray  # between which the composition is smooth; within the first, it is homogeneous
    jumps_nm: np.ndarray  # the edges at which it may jump
    gold_fraction: Callable[[np.ndarray], np.ndarray]  # at radii in nm; on a jump, the inner value


class Sizes(NamedTuple):
    """Particles that sample a smooth distribution of radii, each with its mean composition."""

    radius_nm: np.ndarray
    gold_fraction: np.ndarray
    number_per_mL: np.ndarray


class Metal(NamedTuple):
    """Where the metals are. The last axis of each concentration is gold, silver."""

    time_s: np.ndarray
    dissolved_mM: np.ndarray  # at those times
    final_mM: np.ndarray  # dissolved, in the product
    solid_mM: np.ndarray  # in the product's particles


class Progress(NamedTuple):
    """How far a flask has got. Each array is (times,)."""

    time_s: np.ndarray
    leg: np.ndarray  # the stretch between two switches of the supply
    advance: np.ndarray  # Λ
    number_per_mL: np.ndarray
    mean_radius_nm: np.ndarray  # NaN while there are no particles


class Colloid(Protocol):
    """Particles that are given, grown in a flask, or leaving a reactor. Without a time, it is the product."""

    def families(self, when: When, tolerance: float) -> list[Family]:
        """Empty if there are no particles. The larger the spectrum's `tolerance`, the fewer zones they may have."""

    def progress(self, time_s: np.ndarray) -> Progress | None:
        """At times up to the end of growth. None if the particles are the same at all times."""

    def radii(self) -> tuple[np.ndarray, np.ndarray]:
        """A quadrature for the moments of the size: radii in nm, and numbers per mL."""

    def sizes(self) -> list[Sizes]: ...

    def typical(self) -> Typical: ...

    def metal(self) -> Metal: ...
