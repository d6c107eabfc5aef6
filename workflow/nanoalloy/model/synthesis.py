"""What every kind of colloid can say about itself before anything is computed, and what its growth gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

import emom
from nanoalloy.model.colloid import Colloid
from nanoalloy.model.flask.record import ProtocolRecord
from nanoalloy.study.case import Case


@dataclass(frozen=True, eq=False)
class Grown:
    """What the growth step gives.

    For a given particle, nothing grows: there is no history, and `end_time_s` is NaN. In a flow reactor,
    `end_time_s` is the mean residence time, and the history goes on to the longest.
    """

    history: emom.History | None
    end_time_s: float
    zones: np.ndarray  # the edges in Λ between which the typical particle's composition is smooth
    tank_nuclei_per_mL: float = 0.0  # in a stirred tank

    @classmethod
    def of(cls, particles: emom.Layered, end_s: float, tank_nuclei_per_mL: float = 0.0) -> "Grown":
        """Of solved `particles`, which are finished at the time `end_s`. The typical one is of their first origin."""
        first = particles.origins[0]
        zones = particles.zones(first.typical_radius, end_s, first.first_birth)
        return cls(particles.history, end_s, zones, tank_nuclei_per_mL)


@dataclass(frozen=True)
class Synthesis(ABC):
    """How a case's particles come about: they are given, grow in a flask, or leave a reactor.

    Other code asks these questions, and never which kind it has. `particles.synthesis_of` chooses the kind.
    """

    case: Case

    is_grown: ClassVar[bool] = True

    @property
    @abstractmethod
    def sizes_spread(self) -> bool:
        """Whether the finished particles differ in size."""

    @property
    def has_clock(self) -> bool:
        """Whether it is known how fast the particles grow. If not, no result is given over time."""
        return False

    @property
    @abstractmethod
    def why_no_time_course(self) -> str | None:
        """The reason why there are no spectra over time, or None if there are."""

    @property
    @abstractmethod
    def core_gold_fraction(self) -> float:
        """Of the typical particle's seed or core; NaN if it grew from a nucleus."""

    @property
    def clear_core(self) -> str | float | None:
        """The index, or the medium's name, of a core that is not of metal. It is each particle's first layer."""
        return None

    @property
    @abstractmethod
    def relative_work(self) -> float:
        """Roughly how long one spectrum takes, where a case of the default study takes 1."""

    @abstractmethod
    def check(self) -> None:
        """Refuse what can be seen to fail without computing it."""

    @abstractmethod
    def grow(self) -> Grown:
        """Solve the population balance, if there is one."""

    @abstractmethod
    def colloid(self, grown: Grown) -> Colloid:
        """The particles before ageing."""

    def assess(self, colloid: Colloid) -> ProtocolRecord | None:
        """Warn of chemistry that the model leaves out, and give the record of the protocol, if there is one."""
        return None
